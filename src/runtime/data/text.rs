//! The meanings of rows on strings that take more than a line.

use std::fmt::Display;
use std::str::FromStr;

#[cfg(feature = "regex")]
use stackwell_front::primitive::{Regex, RegexOp};

#[cfg(feature = "regex")]
use super::convert::{Give, Operand};
#[cfg(feature = "regex")]
use super::reader::{Made, Reader};
use super::work::Work;
use crate::runtime::Stop;

pub(super) fn all(text: &str, is_so: impl Fn(char) -> bool) -> bool {
    !text.is_empty() && text.chars().all(is_so)
}

/// The byte at which `part` first starts, from `start` on, or -1.
pub(super) fn find_from(text: &str, part: &str, start: usize) -> i64 {
    let found = text.get(start..).and_then(|rest| match part.as_bytes() {
        // Setting up a search for a string costs more than finding a near character.
        &[only] => rest.find(char::from(only)),
        _ => rest.find(part),
    });
    found.map_or(-1, |at| (start + at) as i64)
}

/// The byte after the characters from `start` on that are `skipped`.
#[inline]
pub(super) fn skip(text: &str, start: usize, skipped: impl Fn(char) -> bool) -> usize {
    let rest = text.get(start..).unwrap_or_default();
    // ASCII needs no decoding.
    let near = rest.bytes().take_while(|&byte| byte.is_ascii() && skipped(byte.into())).count();
    match rest.as_bytes().get(near) {
        Some(128..) => text.len() - rest[near..].trim_start_matches(skipped).len(),
        _ => text.len() - rest.len() + near,
    }
}

/// The byte at which the first white space from `start` on is, or the length.
#[inline]
pub(super) fn word_end(text: &str, mut start: usize) -> usize {
    const EACH: u64 = u64::MAX / 0xff;
    // Eight bytes at once, so that a word's length is no branch to guess.
    while let Some(&eight) = text.as_bytes().get(start..).and_then(<[u8]>::first_chunk) {
        let bytes = u64::from_le_bytes(eight);
        // The lowest bit of this is in the first byte that is not visible ASCII.
        let others = (bytes.wrapping_sub(EACH * u64::from(b'!')) | bytes) & (EACH * 0x80);
        start += others.trailing_zeros() as usize / 8;
        if others != 0 {
            break;
        }
    }
    skip(text, start, |c| !c.is_whitespace())
}

pub(super) fn replace(
    text: &str,
    from: &str,
    to: &str,
    work: &mut Work<'_, '_>,
) -> Result<String, Stop> {
    if to.len() > from.len() {
        work.room_for(text.matches(from).count(), to.len() - from.len())?;
    }
    Ok(text.replace(from, to))
}

pub(super) fn parse<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: T::Err| error.to_string())
}

#[cfg(feature = "regex")]
pub(super) fn search<'a, R: Reader<'a>>(
    op: RegexOp,
    regex: &Regex,
    operands: impl Iterator<Item = R>,
    work: &mut Work<'_, '_>,
) -> Result<Made<R::Owned>, Stop> {
    /// Reading a byte with a large expression can take as long as copying this many.
    const SLOWNESS: usize = 64;
    let mut operands = operands.map(<&str>::read);
    let (text, regex) = (operands.next().unwrap_or(Ok(""))?, &regex.compiled);
    work.spend(SLOWNESS.saturating_mul(text.len() + 1))?;
    Ok(match op {
        RegexOp::IsMatch => regex.is_match(text).give(),
        RegexOp::Captures => {
            let Some(found) = regex.captures(text) else { return Ok(None::<()>.give()) };
            work.fit(found.iter().flatten().map(|group| group.len()).sum())?;
            Some(Made::Texts(
                found.iter().map(|group| group.map_or("", |it| it.as_str()).to_owned()).collect(),
            ))
            .give()
        }
        RegexOp::ReplaceAll => {
            let with = operands.next().unwrap_or(Ok(""))?;
            let (groups, mut replaced, mut copied) = (with.matches('$').count(), String::new(), 0);
            for found in regex.captures_iter(text) {
                let whole = found.get_match();
                work.fit(
                    (replaced.len() + with.len())
                        .saturating_add(groups.saturating_mul(whole.len())),
                )?;
                // Each search may read on to the end of the text.
                work.spend(text.len() - copied + with.len())?;
                replaced += &text[copied..whole.start()];
                found.expand(with, &mut replaced);
                copied = whole.end();
            }
            (replaced + &text[copied..]).give()
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_ends_at_any_white_space_and_nothing_else() {
        for middle in ['\0', '\t', '\x1f', ' ', '!', '\x7f', '\u{85}', '\u{a0}', 'é', '\u{3000}'] {
            for (before, after) in (0..20).flat_map(|before| [0, 3, 9].map(|it| (before, it))) {
                let text = format!("  {}{middle}{}", "a".repeat(before), "b".repeat(after));
                let wanted = if middle.is_whitespace() { 2 + before } else { text.len() };
                assert_eq!(super::word_end(&text, 2), wanted, "{text:?}");
            }
        }
    }
}
