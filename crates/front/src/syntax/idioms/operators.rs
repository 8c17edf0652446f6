//! Other languages' operators.

use std::ops::Range;

use super::slip::{Rewrite, Slip};
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::lexer::Token;
use crate::syntax::tokens::{Level, between_quotes};
use crate::syntax::{foreign, fragment};

pub(super) fn recognise(slip: &Slip<'_>) -> Option<Diagnostic> {
    word(slip).or_else(|| signs(slip)).or_else(|| choice(slip))
}

fn word(slip: &Slip<'_>) -> Option<Diagnostic> {
    let (at, before) = (slip.at, slip.back(1));
    if slip.is(before, "not") && !slip.ends_operand(slip.back(2)) {
        return slip.rewrite(before..at, slip.no_operator(before..at), "!done", || {
            let operand = slip.after(at, Level::Comparison)?;
            Some((before..operand.end, format!("!{}", slip.grouped(operand, Level::Prefix))))
        });
    } else if !slip.ends_operand(before) && slip.token(before) != Token::CloseBrace {
        return None;
    }
    let verb = at + usize::from(slip.is(at, "not"));
    let (culprit, bang) = (at..verb + 1, if verb > at { "!" } else { "" });
    // `build` is given the left operand, and gives where the right one ends.
    let infix = |example, build: &dyn Fn(Range<usize>) -> Option<(usize, String)>| {
        slip.rewrite(culprit.clone(), slip.no_operator(culprit.clone()), example, || {
            let left = slip.before(at, Level::Sum)?;
            build(left.clone()).map(|(end, text)| (left.start..end, format!("{bang}{text}")))
        })
    };
    let receiver = |tokens| slip.grouped(tokens, Level::Operand);
    match &*slip.word(verb).get(..slip.word(verb).len().min(40))?.to_ascii_lowercase() {
        "in" => infix("[1, 2].contains(&x)", &|item| {
            let all = slip.after(verb + 1, Level::Range)?;
            let inside = slip.ungrouped(all.clone());
            let is_list = slip.outermost(inside.clone()).any(|it| slip.token(it) == Token::Comma)
                || (inside != all && inside.len() == 1 && slip.token(inside.start) != Token::Name);
            let list =
                if is_list { format!("[{}]", slip.text(inside)) } else { receiver(all.clone()) };
            Some((all.end, format!("{list}.contains(&{})", slip.grouped(item, Level::Prefix))))
        }),
        "between" => infix("(low..=high).contains(&x)", &|item| {
            let low = slip.after(verb + 1, Level::Sum).filter(|low| slip.is(low.end, "and"))?;
            let high = slip.after(low.end + 1, Level::Sum)?;
            let range = format!("{}..={}", slip.text(low), slip.text(high.clone()));
            Some((high.end, format!("({range}).contains(&{})", slip.grouped(item, Level::Prefix))))
        }),
        "like" => infix("s.starts_with(\"A\")", &|text| {
            let is_string = matches!(slip.token(verb + 1), Token::Str | Token::Char);
            let pattern = is_string.then(|| between_quotes(slip.word(verb + 1)))?;
            let part =
                Some(pattern.trim_matches('%')).filter(|it| !it.contains(['%', '_', '"']))?;
            let method = match (pattern.starts_with('%'), pattern.ends_with('%')) {
                (true, true) => "contains",
                (true, false) => "ends_with",
                (false, true) => "starts_with",
                (false, false) => return None,
            };
            Some((verb + 2, format!("{}.{method}(\"{part}\")", receiver(text))))
        }),
        "is" if verb == at => {
            let last = at + 1 + usize::from(slip.is(at + 1, "not"));
            if !slip.is(last, "none null nil") {
                return slip.respell(at..last, if last > at + 1 { "!=" } else { "==" });
            }
            let test = if last > at + 1 { "is_some" } else { "is_none" };
            infix("x.is_none()", &|left| Some((last + 1, format!("{}.{test}()", receiver(left)))))
        }
        "and" if verb == at => slip.respell(culprit, "&&"),
        "or" if verb == at => slip.respell(culprit, "||"),
        _ if slip.starts_line(at) || slip.after(verb + 1, Level::Operand).is_none() => None,
        "mod" | "modulo" if verb == at => slip.respell(culprit, "%"),
        "div" if verb == at => slip.respell(culprit, "/"),
        "eq" | "equals" if verb == at => slip.respell(culprit, "=="),
        name => {
            let tests = ["contains", "starts_with", "ends_with", "is_match"];
            let method = foreign::methods(name).find(|method| tests.contains(method))?;
            infix("s.contains(\"text\")", &|left| {
                let right = slip.after(verb + 1, Level::Sum)?;
                Some((right.end, format!("{}.{method}({})", receiver(left), slip.text(right))))
            })
        }
    }
}

fn signs(slip: &Slip<'_>) -> Option<Diagnostic> {
    let (at, before) = (slip.at, slip.back(1));
    let no_bits = |help| slip.explain(at..at + 1, "there are no bit operators", help);
    match (if slip.touches(at) { slip.word(before) } else { "" }, slip.word(at)) {
        ("==" | "!=", "=") => slip.respell(before..at + 1, slip.word(before)),
        ("<", ">") => slip.respell(before..at + 1, "!="),
        ("=", "<") => slip.respell(before..at + 1, "<="),
        ("<", "<" | "<=") | (">", ">" | ">=") => no_bits("multiply or divide by a power of two"),
        ("*", "*") => power(slip, before..at + 1, slip.no_operator(before..at + 1)),
        (_, "^") => {
            power(slip, at..at + 1, "there are no bit operators, and `^` is no power".into())
        }
        ("+", "+") if slip.ends_operand(slip.back(2)) => step(slip, before..at + 1, " += 1"),
        _ if slip.word(before) == "-" && slip.word(slip.back(2)) == "-" && slip.touches(before) => {
            step(slip, at - 2..at, " -= 1")
        }
        _ if slip.word(before) == "%"
            && slip.touches(before)
            && slip.token(slip.back(2)) == Token::Number =>
        {
            let message = "`%` is the remainder of a division, and not a percentage";
            slip.rewrite(at - 2..at, message, "total * 0.10", || {
                Some((at - 2..at, hundredth(slip.word(at - 2))?))
            })
        }
        (_, sign @ ("&" | "|")) if slip.ends_operand(before) => {
            let is_test = |side: Option<Range<usize>>| {
                side.is_some_and(|side| {
                    let mut top = slip.outermost(slip.ungrouped(side));
                    top.any(|it| slip.level(it) == Some(Level::Comparison))
                })
            };
            let is_text = |it| slip.token(it) == Token::Str;
            let (left, right) =
                (slip.before(at, Level::Comparison), slip.after(at + 1, Level::Comparison));
            let message = "there are no bit operators";
            if is_test(left) || is_test(right) {
                slip.rewrite(at..at + 1, message, "", || Some((at..at + 1, sign.repeat(2))))
            } else if sign == "&" && (is_text(before) || is_text(at + 1)) {
                slip.rewrite(at..at + 1, "`&` does not join strings", "", || {
                    Some((at..at + 1, "+".into()))
                })
            } else {
                no_bits("`&&` is \"and\", `||` is \"or\", and `+` joins strings")
            }
        }
        _ => None,
    }
}

fn power(slip: &Slip<'_>, sign: Range<usize>, message: String) -> Option<Diagnostic> {
    slip.rewrite(sign.clone(), message, "n.pow(2)", || {
        let (base, exponent) =
            (slip.before(sign.start, Level::Operand)?, slip.after(sign.end, Level::Operand)?);
        let is_float = |it: usize| slip.token(it) == Token::Number && slip.word(it).contains('.');
        let method = match () {
            // A tower of powers groups from the right.
            () if slip.word(exponent.end) == "^"
                || slip.text(exponent.end..exponent.end + 2) == "**" =>
            {
                return None;
            }
            () if exponent.clone().any(is_float) => "powf",
            () if base.clone().any(is_float) => "powi",
            () => "pow",
        };
        let (whole, exponent) = (base.start..exponent.end, slip.text(slip.ungrouped(exponent)));
        Some((whole, format!("{}.{method}({exponent})", slip.text(base))))
    })
}

/// `x++`, which has a fix only where its value is not used.
fn step(slip: &Slip<'_>, sign: Range<usize>, ours: &str) -> Option<Diagnostic> {
    slip.rewrite(sign.clone(), slip.no_operator(sign.clone()), &format!("n{ours}"), || {
        let target = slip.before(sign.start, Level::Operand).filter(|it| it.start == 0)?;
        Some((0..sign.end, format!("{}{ours}", slip.text(target))))
    })
}

/// `number` with its point two places to the left.
fn hundredth(number: &str) -> Option<String> {
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let is_plain = number.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let padded = is_plain.then(|| format!("{whole:0>3}"))?;
    let (whole, moved) = padded.split_at(padded.len() - 2);
    Some(format!("{whole}.{moved}{fraction}"))
}

/// `c ? a : b`, `a ?? b` and `a if c else b`.
fn choice(slip: &Slip<'_>) -> Option<Diagnostic> {
    const EXAMPLE: &str = "if c { a } else { b }";
    let at = slip.at;
    if slip.token(at) == Token::If
        && let Some(test) = slip.after(at + 1, Level::Logic)
        && slip.token(test.end) == Token::Else
    {
        return slip.rewrite(at..at + 1, "an `if` comes before its values", EXAMPLE, || {
            conditional(slip, test.clone(), slip.before(at, Level::Logic)?, test.end + 1)
        });
    }
    let start = slip.opener(at).map_or(0, |open| open + 1);
    let is_mark = |&it: &usize| slip.token(it) == Token::Question && !slip.ends_operand(it);
    let is_near = |&it: &usize| it + 1 == at || slip.token(at) == Token::Colon;
    let mark = slip.outermost(start..at).filter(is_mark).filter(is_near).last()?;
    let is_doubled = slip.touches(mark) && slip.token(mark - 1) == Token::Question;
    if is_doubled || slip.token(mark + 1) == Token::Colon {
        let sign = if is_doubled { mark - 1..mark + 1 } else { mark..mark + 2 };
        return slip.rewrite(
            sign.clone(),
            slip.no_operator(sign.clone()),
            "a.unwrap_or(b)",
            || {
                let (left, right) =
                    (slip.before(sign.start, Level::Sum)?, slip.after(sign.end, Level::Logic)?);
                let method =
                    if slip.token(right.end) == Token::Question { "or" } else { "unwrap_or" };
                let whole = left.start..right.end;
                let left = fragment::mapped(slip, left.clone())
                    .unwrap_or_else(|| slip.grouped(left, Level::Operand));
                Some((whole, format!("{left}.{method}({})", slip.text(right))))
            },
        );
    }
    slip.rewrite(mark..mark + 1, "there is no operator `? :`", EXAMPLE, || {
        let then =
            slip.after(mark + 1, Level::Logic).filter(|it| slip.token(it.end) == Token::Colon)?;
        conditional(slip, slip.before(mark, Level::Logic)?, then.clone(), then.end + 1)
    })
}

/// An `if`, with an `else if` for each further choice from `rest` on.
fn conditional(
    slip: &Slip<'_>,
    test: Range<usize>,
    then: Range<usize>,
    mut rest: usize,
) -> Rewrite {
    let arm = |test, then| {
        format!("if {} {{ {} }} else ", slip.text(slip.ungrouped(test)), slip.text(then))
    };
    let (start, mut text) = (test.start.min(then.start), arm(test, then));
    loop {
        let first = slip.after(rest, Level::Logic)?;
        let second = slip.after(first.end + 1, Level::Logic);
        rest = second.as_ref().map_or(rest, |it| it.end + 1);
        text += &match (slip.token(first.end), slip.token(rest - 1)) {
            (Token::Question, Token::Colon) => arm(first, second?),
            (Token::If, Token::Else) => arm(second?, first),
            (Token::Question | Token::OpenBrace, _) => return None,
            _ => return Some((start..first.end, format!("{text}{{ {} }}", slip.text(first)))),
        };
    }
}
