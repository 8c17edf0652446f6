//! Rewriting a piece of a program that has been parsed, for a fix.

use std::ops::Range;

use super::lexer::Token;
use super::tokens::{Level, Tokens, lenient};
use crate::primitive::BinaryOp;
use crate::{Span, Type};

/// The expression at `span`, in parentheses if a method could not follow it otherwise.
pub fn receiver(text: &str, span: Span) -> String {
    let whole = || format!("({})", &text[span.range()]);
    Tokens::within(text, span).map_or_else(whole, |it| it.grouped(0..it.len(), Level::Operand))
}

/// The token after `span`, or nothing at the end of the text.
pub fn next(text: &str, span: Span) -> (&str, Span) {
    let span = lenient(text, span.range().end).next().map_or(span.after(), |(_, span)| span);
    (&text[span.range()], span)
}

/// The first token after `span` that closes no parenthesis.
pub fn operator_after(text: &str, span: Span) -> (&str, Span) {
    let mut later = lenient(text, span.range().end);
    let found = later.find(|(token, _)| *token != Token::CloseParen);
    let span = found.map_or(span.after(), |(_, span)| span);
    (&text[span.range()], span)
}

/// Whether the expression at `span` has a `/` in its arithmetic.
pub fn divides(text: &str, span: Span) -> bool {
    Tokens::within(text, span).is_some_and(|tokens| has_division(&tokens, 0..tokens.len()))
}

/// The number literal `written`, as one of type `to`.
pub fn literal_as(written: &str, to: Type) -> Option<String> {
    let digits = written.strip_prefix('-').unwrap_or(written);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    if written.len() > 30 || !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    match to {
        _ if !is_digits(whole) || !is_digits(fraction) => None,
        Type::Decimal => Some(format!("dec!({written})")),
        Type::Float if digits.contains('.') => Some(written.to_owned()),
        Type::Float => Some(format!("{written}.0")),
        Type::Int if fraction.bytes().all(|byte| byte == b'0') => {
            written.split('.').next().map(str::to_owned)
        }
        _ => None,
    }
}

/// The integer expression at `span` as an `f64` or a `Decimal`, and what that replaces. Each operand
/// of a division is converted, and not its result, which has lost its fraction.
pub fn widened(text: &str, span: Span, to: Type) -> Option<(Span, String)> {
    let span = with_parentheses(text, span);
    let tokens = Tokens::within(text, span)?;
    let whole = widen(&tokens, 0..tokens.len(), to);
    // Rust reads the `f64 <` of a cast as the start of a list of types.
    let needs_group = whole.ends_with(" as f64") && matches!(next(text, span).0, "<" | ".");
    Some((span, if needs_group { format!("({whole})") } else { whole }))
}

/// `span`, and the parentheses around it unless they are a call's.
pub fn with_parentheses(text: &str, span: Span) -> Span {
    let Range { start, end } = span.range();
    let is_callee = |c: char| c.is_alphanumeric() || "_)]!>".contains(c);
    let is_opened = text[..start].strip_suffix('(').is_some_and(|it| !it.ends_with(is_callee));
    if is_opened && text[end..].starts_with(')') { Span::new(start - 1..end + 1) } else { span }
}

/// `replacement`, in parentheses if what is around `span` would take it apart.
pub fn fitted(text: &str, span: Span, replacement: String) -> String {
    let before = text[..span.range().start].trim_end();
    let is_assigned =
        before.strip_suffix('=').is_some_and(|it| !it.ends_with(['=', '!', '<', '>']));
    let is_after_operator = before.ends_with(|c| "+-*/%<>=!&".contains(c)) && !is_assigned;
    let is_free =
        !is_after_operator && matches!(next(text, span).0, "" | ")" | "]" | "}" | "{" | "," | ";");
    if is_free { replacement } else { receiver(&replacement, Span::new(0..replacement.len())) }
}

/// For the `a?` at `span`, the `a?.b` that it starts, and that with JavaScript's meaning.
pub fn optional_chain(text: &str, span: Span) -> Option<(Span, String)> {
    let (tokens, mark) =
        Tokens::around(text, span.range().start, Span::new(span.range().end - 1..span.range().end));
    let whole = tokens.after(0, Level::Operand).filter(|it| it.end > mark)?;
    Some((tokens.extent(whole.clone()), mapped(&tokens, whole)?))
}

/// `a?.b?.c` as `a.and_then(|it| it.b).map(|it| it.c)`.
pub(super) fn mapped(tokens: &Tokens<'_>, whole: Range<usize>) -> Option<String> {
    let is_mark =
        |&at: &usize| tokens.token(at) == Token::Question && tokens.token(at + 1) == Token::Dot;
    let marks: Vec<usize> = tokens.outermost(whole.clone()).filter(is_mark).collect();
    let mut text = tokens.text(whole.start..*marks.first()?).to_owned();
    for (index, mark) in marks.iter().enumerate() {
        let (method, end) =
            marks.get(index + 1).map_or(("map", whole.end), |&next| ("and_then", next));
        text += &format!(".{method}(|it| it{})", tokens.text(mark + 1..end));
    }
    Some(text)
}

fn widen(tokens: &Tokens<'_>, part: Range<usize>, to: Type) -> String {
    let (written, inside) = (tokens.text(part.clone()), tokens.ungrouped(part.clone()));
    if let Some(literal) = literal_as(written, to) {
        return literal;
    } else if !has_division(tokens, part.clone()) {
        return match to {
            Type::Decimal => format!("Decimal::from({})", tokens.text(inside)),
            _ => format!("{} as f64", tokens.grouped(part, Level::Prefix)),
        };
    } else if inside != part {
        return format!("({})", widen(tokens, inside, to));
    }
    let pieces = operands(tokens, part.clone()).into_iter().map(|operand| {
        let widened = widen(tokens, operand.clone(), to);
        let is_last = operand.end == part.end;
        if is_last { widened } else { format!("{widened} {} ", tokens.word(operand.end)) }
    });
    pieces.collect()
}

fn has_division(tokens: &Tokens<'_>, part: Range<usize>) -> bool {
    let inside = tokens.ungrouped(part.clone());
    match &operands(tokens, inside.clone())[..] {
        [_] => inside != part && has_division(tokens, inside),
        all => all.iter().any(|it| {
            let divides =
                it.end < inside.end && tokens.token(it.end) == Token::Operator(BinaryOp::Div);
            divides || has_division(tokens, it.clone())
        }),
    }
}

/// The operands of a run of sums and products. Any other expression is one.
fn operands(tokens: &Tokens<'_>, part: Range<usize>) -> Vec<Range<usize>> {
    let (mut all, mut start) = (Vec::new(), part.start);
    for at in tokens.outermost(part.clone()) {
        match tokens.level(at) {
            Some(Level::Sum | Level::Product) if at > start => {
                all.push(start..at);
                start = at + 1;
            }
            Some(Level::Prefix | Level::Operand) => {}
            _ => return Vec::from([part]),
        }
    }
    all.push(start..part.end);
    all
}
