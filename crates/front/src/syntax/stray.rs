//! What to say about text that is no token.

use super::advice::Advice;
use super::diagnostic::Diagnostic;
use super::tokens::{between_quotes, foreign_string};
use crate::Span;

/// Explains the character at `start`.
pub(super) fn stray(text: &str, start: usize) -> Diagnostic {
    let rest = &text[start..];
    let first = rest.chars().next().unwrap_or_default();
    let span = Span::new(start..start + first.len_utf8());
    let lookalike = |name: &str, called: &str, plain: &str| {
        let help = Advice::new(format!("a word processor may have put it here; write {called}"));
        Diagnostic::new(span, format!("unexpected {name} (U+{:04X})", u32::from(first)))
            .with_help(help.replacing(span, plain))
    };
    let sign = |name: &str, plain: &str| lookalike(name, &format!("`{plain}`"), plain);
    let unexpected = || Diagnostic::new(span, format!("unexpected character `{first}`"));
    match first {
        '"' | 'r' => {
            Diagnostic::new(span, "this string never ends").with_help("close it with `\"`")
        }
        '/' => Diagnostic::new(span, "this comment never ends").with_help("close it with `*/`"),
        '\'' | '`' => Diagnostic::new(span, "strings take double quotes")
            .with_help("write `\"text\"`; single quotes hold one character")
            .with_any_help(requoted(text, start).map(|(span, ours)| Advice::write(span, ours))),
        '#' => {
            unexpected().with_help(Advice::new("comments start with `//`").replacing(span, "//"))
        }
        '~' => Diagnostic::new(span, "there are no bit operators")
            .with_help("`!` is \"not\"; for a regular expression, write `s.is_match(r\"…\")`"),
        '$' | '€' | '£' | '¥' => {
            let help = Advice::new("leave it out: names and amounts have no sign before them");
            unexpected().with_help(help.replacing(span, ""))
        }
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => {
            let fault = lookalike("curly quote", "a straight `\"`", "\"");
            let help = fault.help().unwrap_or_default().to_owned();
            let both =
                requoted(text, start).map(|(span, ours)| Advice::new(help).replacing(span, ours));
            fault.with_any_help(both)
        }
        '\u{a0}' | '\u{202f}' | '\u{2007}' => {
            lookalike("non-breaking space", "an ordinary space", " ")
        }
        '\u{2212}' => sign("Unicode minus sign", "-"),
        '\u{2010}'..='\u{2015}' => sign("dash", "-"),
        '×' | '⋅' | '·' => sign("multiplication sign", "*"),
        '÷' => sign("division sign", "/"),
        '≤' => sign("less-or-equal sign", "<="),
        '≥' => sign("greater-or-equal sign", ">="),
        '≠' => sign("not-equal sign", "!="),
        '…' => sign("ellipsis", ".."),
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => {
            lookalike("invisible character", "nothing in its place", "")
        }
        '\u{ff01}'..='\u{ff5e}' => {
            sign("full-width character", &char::from((u32::from(first) - 0xfee0) as u8).to_string())
        }
        _ if first.is_whitespace() => lookalike("Unicode space", "an ordinary space", " "),
        _ if first.is_ascii_graphic() => unexpected(),
        _ => Diagnostic::new(span, format!("unexpected character U+{:04X}", u32::from(first))),
    }
}

/// The string in other quotes at `start`, in ours.
pub(super) fn requoted(text: &str, start: usize) -> Option<(Span, String)> {
    let whole = &text[start..start + foreign_string(&text[start..])?];
    let inside = between_quotes(whole).replace("\\\"", "\"").replace('"', "\\\"");
    let span = Span::new(start..start + whole.len());
    Some(match whole.chars().next() {
        Some('`') if inside.contains("${") => {
            (span, format!("format!(\"{}\")", inside.replace("${", "{")))
        }
        _ => (span, format!("\"{inside}\"")),
    })
}
