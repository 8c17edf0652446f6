//! Other languages' statements.

use std::ops::Range;

use super::slip::{Rewrite, Slip};
use crate::syntax::advice::Advice;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::lexer::Token;
use crate::syntax::tokens::Level;
use crate::syntax::wording::quote;

pub(super) fn recognise(slip: &Slip<'_>) -> Option<Diagnostic> {
    leading(slip).or_else(|| inner(slip))
}

fn unknown(slip: &Slip<'_>, keyword: usize) -> String {
    format!("there is no keyword {}", quote(slip.word(keyword)))
}

/// What the statement's first word gives away.
fn leading(slip: &Slip<'_>) -> Option<Diagnostic> {
    let (at, found) = (slip.at, slip.token(slip.at));
    let instead = |help: &'static str| slip.explain(0..1, unknown(slip, 0), help);
    let replace =
        |ours: &str| slip.rewrite(0..1, unknown(slip, 0), "", || Some((0..1, ours.into())));
    let declares =
        slip.token(1) == Token::Name && matches!(slip.token(2), Token::Equals | Token::Colon);
    let is_keyword = at == 1 && slip.follows_keyword();
    match slip.word(0) {
        "=" if at == 0 => {
            let help = Advice::new("leave it out").replacing(slip.span(0), "");
            slip.explain(0..1, "a formula does not start with `=`", help)
        }
        "-" if slip.word(1) == "-" && slip.touches(1) && !slip.touches(2) => {
            slip.rewrite(0..2, "a comment starts with `//`", "", || Some((0..2, "//".into())))
        }
        "var" | "int" | "float" | "double" | "auto" | "local" if at == 1 && declares => {
            replace("let mut")
        }
        "val" | "final" if at == 1 && declares => replace("let"),
        "const" if at == 2 && found == Token::Equals => {
            let help = Advice::new("give its type, as in `const N: i64 = 1;`, or write `let`");
            slip.explain(0..2, "a `const` needs a type", help.replacing(slip.span(0), "let"))
        }
        _ if at == 1 && slip.text(1..3) == ":=" => {
            slip.rewrite(1..3, slip.no_operator(1..3), "", || {
                Some((0..3, format!("let {} =", slip.word(0))))
            })
        }
        "def" | "function" | "func" | "fun" if is_keyword => {
            instead("declare a function with `fn`, as in `fn double(n: i64) -> i64 { n * 2 }`")
        }
        "class" | "interface" if is_keyword => {
            instead("declare data with `struct`, and each method as a `fn`")
        }
        "import" | "from" if is_keyword => {
            instead("leave it out: the whole library is there already")
        }
        "elif" | "elseif" | "elsif" if at == 1 || found == Token::OpenBrace => replace("else if"),
        "switch" if at == 1 || found == Token::OpenBrace => {
            instead("write `match x { 1 => a, 2 | 3 => b, _ => c }`")
        }
        "do" | "until" | "repeat" if is_keyword => {
            instead("write `while c { … }`, or `loop { … }` with a `break`")
        }
        "foreach" => instead("write `for x in items { … }`"),
        _ if is_keyword && slip.is(0, "select") => instead(
            "query a list with a chain: `rows.iter().filter(|r| …).map(|r| …).collect::<Vec<_>>()`",
        ),
        "print" | "assert" if is_keyword => {
            let call = if slip.word(0) == "print" { "print" } else { "assert!" };
            let message = format!("`{call}` needs parentheses");
            slip.rewrite(0..1, message, &format!("{call}(x)"), || {
                let value = slip.after(1, Level::Logic)?;
                Some((0..value.end, format!("{call}({})", slip.text(value))))
            })
        }
        "for" if slip.token(1) == Token::OpenParen && slip.closer(1) > Some(at) => {
            let message = "a `for` takes a name, `in`, and a range or a collection";
            slip.rewrite(0..1, message, "for i in 0..n { … }", || for_loop(slip))
        }
        "for" if slip.word(at) == "of" => slip.respell(at..at + 1, "in"),
        "if" | "while" | "for" if found == Token::Colon && slip.starts_line(at + 1) => {
            let help = "write `if c { … } else { … }`; indentation means nothing";
            slip.explain(at..at + 1, "a block goes in braces, with no `:` before it", help)
        }
        _ => None,
    }
}

/// `for (let i = 0; i < n; i++)` and `for (const x of xs)`.
fn for_loop(slip: &Slip<'_>) -> Rewrite {
    let (close, name) = (slip.closer(1)?, 2 + usize::from(slip.is(2, "let var const int")));
    let variable = slip.word(name);
    let source = if slip.is(name + 1, "of in") {
        slip.text(name + 2..close).to_owned()
    } else {
        let first =
            slip.after(name + 2, Level::Sum).filter(|it| slip.word(it.end + 1) == variable)?;
        let last = slip.after(first.end + 3, Level::Sum)?;
        let step: String = (last.end + 1..close).map(|at| slip.word(at)).collect();
        let dots = match (slip.word(first.end + 2), step.replacen(variable, "", 1).as_str()) {
            ("<", "++" | "+=1") => "..",
            ("<=", "++" | "+=1") => "..=",
            _ => return None,
        };
        format!("{}{dots}{}", slip.text(first), slip.text(last))
    };
    Some((0..close + 1, format!("for {variable} in {source}")))
}

/// Forms that may also be a part of an expression.
fn inner(slip: &Slip<'_>) -> Option<Diagnostic> {
    let (at, before) = (slip.at, slip.back(1));
    // `try { x }` reads as a struct, so the fault may be as late as the `catch`.
    let tried =
        slip.opener(before).filter(|_| slip.is(at, "catch")).and_then(|it| it.checked_sub(1));
    let keyword = tried.or(slip.follows_keyword().then_some(before)).unwrap_or(slip.len());
    match slip.word(keyword) {
        "throw" | "raise" => {
            let message = format!("there is no {} statement", quote(slip.word(keyword)));
            slip.rewrite(keyword..at, message, "throw(\"message\")", || {
                let thrown =
                    slip.after(at + usize::from(slip.word(at) == "new"), Level::Operand)?;
                let text = thrown
                    .clone()
                    .find(|&it| slip.token(it) == Token::Str)
                    .filter(|_| thrown.len() <= 4)?;
                Some((keyword..thrown.end, format!("throw({})", slip.word(text))))
            })
        }
        "try" => {
            slip.rewrite(keyword..keyword + 1, unknown(slip, keyword), "catch(x, fallback)", || {
                let first = block(slip, keyword + 1).filter(|it| slip.is(it.end, "catch"))?;
                let binding = slip.after(first.end + 1, Level::Operand);
                let second = block(slip, binding.map_or(first.end + 1, |it| it.end))?;
                let whole = keyword..second.end;
                Some((whole, format!("catch({}, {})", bare(slip, first), bare(slip, second))))
            })
        }
        "new" if slip.token(at) == Token::Name => {
            let help = "write `Name { field: value }`, `Vec::new()` or `BTreeMap::new()`";
            slip.explain(keyword..at, unknown(slip, keyword), help)
        }
        "typeof" => slip.explain(
            keyword..at,
            unknown(slip, keyword),
            crate::syntax::foreign::note("typeof")?,
        ),
        _ if slip.is(keyword, "case") => {
            let example = "if a { x } else if b { y } else { z }";
            slip.rewrite(keyword..at, unknown(slip, keyword), example, || cases(slip, keyword))
        }
        _ if slip.is(at, "then do") => {
            let example = "if c { a } else { b }";
            slip.rewrite(at..at + 1, "the body goes in braces", example, || {
                let then = slip.after(at + 1, Level::Logic).filter(|it| slip.is(it.end, "else"))?;
                let other = slip.after(then.end + 1, Level::Logic)?;
                let end = other.end + usize::from(slip.is(other.end, "end"));
                Some((
                    at..end,
                    format!("{{ {} }} else {{ {} }}", slip.text(then), slip.text(other)),
                ))
            })
        }
        _ if slip.is(at, "elif elseif elsif") => {
            slip.rewrite(at..at + 1, unknown(slip, at), "", || Some((at..at + 1, "else if".into())))
        }
        _ => None,
    }
}

fn block(slip: &Slip<'_>, open: usize) -> Option<Range<usize>> {
    (slip.token(open) == Token::OpenBrace).then_some(open..slip.closer(open)? + 1)
}

/// A block's text, without its braces if it is one expression.
fn bare<'s>(slip: &Slip<'s>, block: Range<usize>) -> &'s str {
    let inside = slip.after(block.start + 1, Level::Logic).filter(|it| it.end + 1 == block.end);
    slip.text(inside.unwrap_or(block))
}

/// `CASE WHEN a THEN x ELSE y END`
fn cases(slip: &Slip<'_>, start: usize) -> Rewrite {
    let (mut next, mut text) = (start + 1, String::new());
    while slip.is(next, "when") {
        let then = slip.outermost(next..slip.len()).find(|&it| slip.is(it, "then"))?;
        let value = slip.after(then + 1, Level::Logic)?;
        text +=
            &format!("if {} {{ {} }} else ", slip.text(next + 1..then), slip.text(value.clone()));
        next = value.end;
    }
    let last = slip.after(next + 1, Level::Logic)?;
    let is_whole = !text.is_empty() && slip.is(next, "else") && slip.is(last.end, "end");
    is_whole.then(|| (start..last.end + 1, format!("{text}{{ {} }}", slip.text(last))))
}
