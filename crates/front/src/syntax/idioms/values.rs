//! Other languages' ways to write a function, a collection, a string or a number.

use super::slip::{Rewrite, Slip};
use crate::Span;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::lexer::Token;
use crate::syntax::tokens::{Level, Tokens, between_quotes};

pub(super) fn recognise(slip: &Slip<'_>) -> Option<Diagnostic> {
    const CLOSURE: &str = "a closure's parameters go between bars";
    let (at, before, open) = (slip.at, slip.back(1), slip.opener(slip.at));
    let is_in = |bracket| open.is_some_and(|open| slip.token(open) == bracket);
    match slip.token(at) {
        _ if slip.word(before) == "lambda" && slip.follows_keyword() => {
            slip.rewrite(before..at, CLOSURE, "|x| x + 1", || {
                let colon = (at..slip.len()).find(|&it| slip.token(it) == Token::Colon)?;
                let whole = before..slip.after(colon + 1, Level::Logic)?.end;
                Some((
                    whole.clone(),
                    format!("|{}| {}", slip.text(at..colon), slip.text(colon + 1..whole.end)),
                ))
            })
        }
        Token::FatArrow | Token::Arrow if slip.ends_operand(before) => match arrow_function(slip) {
            closure @ Some(_) => slip.rewrite(at..at + 1, CLOSURE, "", || closure),
            None if slip.token(at) == Token::FatArrow && compares(slip) => {
                slip.respell(at..at + 1, ">=")
            }
            None => None,
        },
        Token::OpenBrace
            if slip
                .opener(before)
                .is_some_and(|it| slip.word(it.wrapping_sub(1)) == "function") =>
        {
            slip.rewrite(at..at + 1, CLOSURE, "|x| x + 1", || None)
        }
        Token::For if is_in(Token::OpenBracket) || is_in(Token::OpenParen) => {
            let example = "xs.iter().filter(|x| x > 0).map(|x| x * 2).collect::<Vec<_>>()";
            slip.rewrite(at..at + 1, "there are no comprehensions", example, || {
                comprehension(slip, open?)
            })
        }
        Token::Colon if is_in(Token::OpenBracket) && slip.ends_operand(open?.wrapping_sub(1)) => {
            let inside = open? + 1..slip.closer(open?)?;
            let has_choice = inside.clone().any(|it| slip.token(it) == Token::Question);
            let is_plain = !inside.clone().any(|it| it != at && slip.is(it, "- :"));
            let rewrite = || is_plain.then(|| (at..at + 1, "..".into()));
            (!has_choice).then(|| {
                slip.rewrite(at..at + 1, "a slice takes a range", "v[1..v.len() - 1]", rewrite)
            })?
        }
        Token::Colon
            if at == 1
                && let Some(fault) = braced_entries(slip) =>
        {
            Some(fault)
        }
        Token::Str | Token::Char if slip.word(before) == "f" && slip.touches(at) => {
            slip.rewrite(before..at + 1, "there are no f-strings", "format!(\"{n} items\")", || {
                let inside = between_quotes(slip.word(at));
                Some((before..at + 1, format!("format!(\"{inside}\")")))
                    .filter(|_| !inside.contains('"'))
            })
        }
        Token::Dot if slip.token(at + 1) == Token::Number && slip.touches(at + 1) => {
            let whole = format!("0{}", slip.text(at..at + 2));
            slip.rewrite(at..at + 2, "a number starts with a digit", "", || {
                Some((at..at + 2, whole))
            })
        }
        Token::Comma
            if [before, at + 1].iter().all(|&it| slip.token(it) == Token::Number)
                && slip.touches(at + 1) =>
        {
            let help = "write `1_000` for a thousand, and `1.5` for one and a half";
            slip.explain(at..at + 1, "a number has no comma in it", help)
        }
        _ if slip.word(at) == "/"
            && matches!(slip.word(before), "(" | "=" | "," | "")
            && slip.touches(at + 1) =>
        {
            slip.rewrite(
                at..at + 1,
                "a regular expression is a string",
                "s.is_match(r\"^\\d+$\")",
                || None,
            )
        }
        _ => None,
    }
}

/// `x => e` and `(a, b) => e`, unless they are more likely to be comparisons.
fn arrow_function(slip: &Slip<'_>) -> Rewrite {
    let head = slip.before(slip.at, Level::Logic)?;
    let names = slip.ungrouped(head.clone());
    let is_list = names.clone().all(|it| matches!(slip.token(it), Token::Name | Token::Comma));
    let body = match slip.token(slip.at + 1) {
        Token::OpenBrace => slip.at + 1..slip.closer(slip.at + 1)? + 1,
        _ => slip.after(slip.at + 1, Level::Logic)?,
    };
    let is_used = body.clone().any(|it| slip.word(it) == slip.word(names.start));
    let is_condition = slip.is(head.start.wrapping_sub(1), "if while");
    let closure = format!("|{}| {}", slip.text(names.clone()), slip.text(body.clone()));
    (is_list && !is_condition && (is_used || names != head))
        .then_some((head.start..body.end, closure))
}

/// Whether a `=>` is likelier to be `>=` than an arm of a `match` whose `,` is missing.
fn compares(slip: &Slip<'_>) -> bool {
    let left = slip.before(slip.at, Level::Sum);
    left.is_some_and(|it| {
        it.clone().any(|at| slip.token(at) == Token::Name)
            && !it.skip(1).any(|at| slip.starts_line(at))
    })
}

/// `[e for x in xs if c]`, and `sum(e for x in xs)`.
fn comprehension(slip: &Slip<'_>, open: usize) -> Rewrite {
    let (at, close) = (slip.at, slip.closer(open)?);
    let find = |token| slip.outermost(at + 1..close).find(|&it| slip.token(it) == token);
    let (within, guard) =
        (find(Token::In).filter(|_| find(Token::For).is_none())?, find(Token::If));
    let (pattern, value) = (slip.grouped(at + 1..within, Level::Operand), slip.text(open + 1..at));
    let source = slip.grouped(within + 1..guard.unwrap_or(close), Level::Operand);
    let mut chain = format!("{source}.iter()");
    if let Some(guard) = guard {
        chain += &format!(".filter(|{pattern}| {})", slip.text(guard + 1..close));
    }
    let map = if value == pattern { String::new() } else { format!(".map(|{pattern}| {value})") };
    let (start, end) = match (slip.token(open), slip.word(open.wrapping_sub(1))) {
        (Token::OpenBracket, _) => (open, format!("{map}.collect::<Vec<_>>()")),
        (_, test @ ("any" | "all")) => (open - 1, format!(".{test}(|{pattern}| {value})")),
        (_, "sum") => (open - 1, format!("{map}.sum()")),
        _ => return None,
    };
    Some((start..close + 1, chain + &end))
}

/// `{ "a": 1 }` or `{ a: 1 }`, which the parser has taken for a block.
fn braced_entries(inside: &Slip<'_>) -> Option<Diagnostic> {
    let brace = inside.source[..inside.span(0).range().start].trim_end().strip_suffix('{')?.len();
    let slip =
        Slip { tokens: Tokens::around(inside.source, brace, Span::new(brace..brace)).0, at: 2 };
    if slip.token(1) == Token::Name {
        let help = "declare it, as in `struct Point { x: i64 }`, and write `Point { x: 1 }`";
        return slip.explain(1..3, "a record needs the name of its `struct`", help);
    }
    slip.rewrite(1..3, "a map is not written in braces", "BTreeMap::from([(\"a\", 1)])", || {
        let (close, mut entries, mut next) = (slip.closer(0)?, Vec::new(), 1);
        while next < close {
            let key =
                slip.after(next, Level::Sum).filter(|it| slip.token(it.end) == Token::Colon)?;
            let end = slip
                .outermost(key.end..close)
                .find(|&it| slip.token(it) == Token::Comma)
                .unwrap_or(close);
            entries.push(format!("({}, {})", slip.text(key.clone()), slip.text(key.end + 1..end)));
            next = end + 1;
        }
        Some((0..close + 1, format!("BTreeMap::from([{}])", entries.join(", "))))
    })
}
