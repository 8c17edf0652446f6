//! Finding the quote or the brace that was left open, however far off the parser noticed.

use super::advice::Advice;
use super::diagnostic::Diagnostic;
use super::lexer::{Lexer, Token};
use super::stray::stray;
use super::tokens::{has_line_break, lenient};
use crate::Span;

/// `faults`, with an open quote or brace in place of those that may only follow from it.
pub(super) fn blame(text: &str, mut faults: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if let Some(cause) = open_string(text, &faults).or_else(|| open_brace(text)) {
        let start = cause.span().start;
        faults.retain(|fault| fault.span().start < start && fault.span().end <= start);
        faults.push(cause);
    }
    faults
}

/// A string that lacks its closing quote ends at the next one's opening quote.
fn open_string(text: &str, faults: &[Diagnostic]) -> Option<Diagnostic> {
    let (mut likely, mut possible, mut curly) = (None, None, None);
    let unpaired = |start: usize, string: &str| {
        let at = string.find(['“', '”']).filter(|_| string.matches(['“', '”']).count() % 2 == 1);
        at.map(|at| start + at)
    };
    for (token, span) in lenient(text, 0) {
        let (start, after) = (span.range().start, &text[span.range().end..]);
        match token {
            Token::Str if text[start..].starts_with('"') => {
                let is_long = text[span.range()].contains(['\r', '\n']);
                let next = Lexer::at(text, span.range().end).next().1;
                let is_astray =
                    faults.iter().any(|it| it.span() == next || it.span() == span.after());
                let touches_word = after.starts_with(char::is_alphanumeric);
                curly = curly.or(unpaired(start, &text[span.range()]));
                if is_long && is_astray && touches_word && likely.is_none() {
                    return Some(stray(text, curly.filter(|&at| at > start).unwrap_or(start)));
                }
                let ends_well = after.starts_with([';', ',', ')', '.', '\r', '\n']);
                likely = likely.or((touches_word || (is_long && !ends_well)).then_some(start));
                possible = possible.or((is_long && is_astray).then_some(start));
            }
            Token::Invalid if text[start..].starts_with('"') => {
                let line = text[start..].split(['\r', '\n']).next().unwrap_or_default();
                let curly = curly.or(unpaired(start, line));
                return Some(stray(text, curly.or(likely).or(possible).unwrap_or(start)));
            }
            Token::Invalid if text[start..].starts_with(['/', 'r']) => {
                return Some(stray(text, start));
            }
            _ => {}
        }
    }
    None
}

struct Open {
    span: Span,
    /// That of the line that its statement starts on.
    indent: usize,
    /// Whether the layout shows what it holds: on its own line, or further in.
    is_laid_out: Option<bool>,
}

/// The parser pairs a `}` with the nearest `{`. The indentation shows which was meant.
fn open_brace(text: &str) -> Option<Diagnostic> {
    let (mut open, mut outgrown) = (Vec::<Open>::new(), None);
    let (mut previous, mut indent, mut statement_indent) =
        ((Token::Semicolon, Span::default()), 0, 0);
    for (token, span) in lenient(text, 0) {
        let starts_line = previous.1.end == 0 || has_line_break(text, previous.1, span);
        if starts_line {
            let gap = &text[previous.1.range().end..span.range().start];
            indent = gap.len() - gap.trim_end_matches([' ', '\t']).len();
            let is_new = matches!(
                previous.0,
                Token::Semicolon | Token::Comma | Token::OpenBrace | Token::CloseBrace
            );
            statement_indent = if is_new { indent } else { statement_indent.min(indent) };
        }
        if let Some(innermost) = open.last_mut() {
            let is_inside = !starts_line || indent > innermost.indent;
            let closes = token == Token::CloseBrace && indent == innermost.indent;
            if *innermost.is_laid_out.get_or_insert(is_inside) && !is_inside && !closes {
                outgrown = outgrown.or(Some((innermost.span, innermost.indent, previous.1, span)));
            }
        }
        match token {
            Token::OpenBrace => {
                open.push(Open { span, indent: statement_indent, is_laid_out: None })
            }
            Token::CloseBrace => drop(open.pop()),
            _ => {}
        }
        previous = (token, span);
    }
    let last = open.pop()?;
    let fault = |span| Diagnostic::new(span, "this `{` is never closed");
    let Some((span, indent, end, outside)) = outgrown else {
        return Some(fault(last.span).with_help(closing(text, last.span, last.indent, previous.1)));
    };
    let fault = fault(span).with_related(outside, "the indentation says that this is outside it");
    Some(fault.with_help(closing(text, span, indent, end)))
}

/// Closes the brace at `open` after the token at `last`.
fn closing(text: &str, open: Span, indent: usize, last: Span) -> Advice {
    let help = Advice::new("close it with `}`");
    if !has_line_break(text, open, last) {
        return help.replacing(last.after(), " }");
    }
    let rest = &text[last.range().end..];
    let line_end = last.range().end + rest.find(['\r', '\n']).unwrap_or(rest.len());
    let at =
        if text[last.range().end..line_end].contains("/*") { last.range().end } else { line_end };
    help.replacing(Span::new(at..at), format!("\n{}}}", " ".repeat(indent.min(80))))
}
