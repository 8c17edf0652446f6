//! The values of number and string literals, by Rust's rules.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::ast::{Decimal, Literal};
use super::{Advice, Diagnostic};
use crate::Span;

/// Reads a number token, or gives `None` if it is malformed. `span` includes any minus.
pub(super) fn number(
    token: &str,
    negative: bool,
    span: Span,
) -> Result<Option<Literal>, Diagnostic> {
    let (radix, digits) = match token.as_bytes() {
        [b'0', b'x', ..] => (16, &token[2..]),
        [b'0', b'o', ..] => (8, &token[2..]),
        [b'0', b'b', ..] => (2, &token[2..]),
        _ => (10, token),
    };
    let (digits, is_float) = match (
        digits.strip_suffix("i64").or(digits.strip_suffix("usize")),
        digits.strip_suffix("f64"),
    ) {
        (Some(digits), _) => (digits, false),
        (_, Some(digits)) if radix == 10 => (digits, true),
        _ => (digits, radix == 10 && digits.contains(['.', 'e', 'E'])),
    };
    let digits: Cow<'_, str> =
        if digits.contains('_') { digits.replace('_', "").into() } else { digits.into() };
    if is_float {
        return match digits.parse::<f64>().ok() {
            Some(f64::INFINITY) => Err(Diagnostic::new(span, "number out of range for `f64`")),
            value => Ok(value.map(|value| Literal::Float(if negative { -value } else { value }))),
        };
    }
    let value = match u64::from_str_radix(&digits, radix) {
        Ok(magnitude) if negative => 0_i64.checked_sub_unsigned(magnitude),
        Ok(magnitude) => i64::try_from(magnitude).ok(),
        Err(_) if !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix)) => None,
        Err(_) => return Ok(None),
    };
    value.map(|value| Some(Literal::Int(value))).ok_or_else(|| {
        Diagnostic::new(span, "number out of range for `i64`").with_help(format!(
            "integers run from {} to {}",
            i64::MIN,
            i64::MAX
        ))
    })
}

/// Reads the number in `dec!(…)`, or gives `None` if no `Decimal` is exactly that.
pub(super) fn decimal(token: &str, negative: bool) -> Option<Decimal> {
    let digits = token.replace('_', "");
    let (digits, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let scale = (fraction.len() as i64).checked_sub(exponent.parse().ok()?)?;
    let shift = 10_i128.checked_pow(u32::try_from(scale.min(0).unsigned_abs()).ok()?)?;
    let mantissa = [whole, fraction].concat().parse::<i128>().ok()?.checked_mul(shift)?;
    let scale = u32::try_from(scale.max(0)).ok().filter(|&scale| scale <= Decimal::MAX_SCALE)?;
    (mantissa <= Decimal::MAX_MANTISSA)
        .then(|| Decimal::new(if negative { -mantissa } else { mantissa }, scale))
}

/// Where some `bytes` of a string's value are written, given its `literal` in `text`.
pub fn span_within(text: &str, literal: Span, bytes: Range<usize>) -> Span {
    let Some(token) = text.get(literal.range()) else { return literal };
    let Some(quote) = token.find('"') else { return literal };
    let written_at = |offset: usize| {
        let (mut rest, mut read) = (&token[quote + 1..], 0);
        loop {
            let after_backslash = rest.strip_prefix('\\').filter(|_| quote == 0);
            let (length, after) = match after_backslash {
                Some(after) if after.starts_with(['\r', '\n']) => (0, after.trim_ascii_start()),
                _ if read >= offset => break,
                Some(after) if let Some((c, after)) = escape(after) => (c.len_utf8(), after),
                _ if let Some(after) = rest.strip_prefix("\r\n") => (1, after),
                _ if let Some(c) = rest.chars().next() => (c.len_utf8(), &rest[c.len_utf8()..]),
                _ => break,
            };
            (rest, read) = (after, read + length);
        }
        literal.range().end - rest.len()
    };
    Span::new(written_at(bytes.start)..written_at(bytes.end))
}

/// Reads `r"…"` or `r#"…"#`.
pub(super) fn raw_string(token: &str) -> Literal {
    let quoted = token[1..].trim_matches('#');
    Literal::Str(Arc::new(quoted[1..quoted.len() - 1].replace("\r\n", "\n").replace('\r', "\n")))
}

/// Reads `"…"`. A line break in it is `\n`, however the file ends its lines.
pub(super) fn string(token: &str, span: Span) -> Result<Literal, Diagnostic> {
    let mut rest = &token[1..token.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some(special) = rest.find(['\\', '\r']) {
        text.push_str(&rest[..special]);
        let (marker, after) = rest[special..].split_at(1);
        rest = if marker == "\r" {
            text.extend((!after.starts_with('\n')).then_some('\n'));
            after
        } else if after.starts_with(['\r', '\n']) {
            after.trim_start_matches([' ', '\t', '\r', '\n'])
        } else {
            let (escaped, rest) = escape(after).ok_or_else(|| {
                let start = span.range().end - 1 - after.len();
                let length = after.chars().next().map_or(0, char::len_utf8);
                Diagnostic::new(Span::new(start - 1..start + length), "invalid escape")
                    .with_help(escapes(token, span))
            })?;
            text.push(escaped);
            rest
        };
    }
    text.push_str(rest);
    Ok(Literal::Str(Arc::new(text)))
}

/// A string with no valid escape is likely to be a regular expression or a path.
fn escapes(token: &str, span: Span) -> Advice {
    let help =
        Advice::new(r#"the escapes are \n \r \t \\ \0 \' \" \x7F and \u{1F600}; r"…" has none"#);
    let is_escape =
        |after: &str| after.is_empty() || after.starts_with(|c| "nrt0'\"xu\r\n".contains(c));
    let is_raw = token.starts_with('"') && !token.split('\\').skip(1).any(is_escape);
    help.replacing_all(is_raw.then(|| (span.before(), "r".to_owned())))
}

/// The character that the text after a backslash stands for, and what follows it.
fn escape(text: &str) -> Option<(char, &str)> {
    let code_point = |digits: &str| {
        let well_formed = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        char::from_u32(u32::from_str_radix(digits, 16).ok().filter(|_| well_formed)?)
    };
    let (letter, rest) = text.split_at_checked(1)?;
    match letter {
        "n" => Some(('\n', rest)),
        "r" => Some(('\r', rest)),
        "t" => Some(('\t', rest)),
        "0" => Some(('\0', rest)),
        "\\" | "'" | "\"" => Some((letter.chars().next()?, rest)),
        "x" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            Some((code_point(digits).filter(char::is_ascii)?, rest))
        }
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            let escaped = code_point(&digits.replace('_', "")).filter(|_| !digits.starts_with('_'));
            Some((escaped?, rest))
        }
        _ => None,
    }
}
