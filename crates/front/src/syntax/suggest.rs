//! Guessing which name was meant.

use super::advice::Advice;
use super::foreign::is_rust_lookalike;
use super::scan::names;
use crate::Span;

/// Longer names are not compared, which bounds the cost of a guess.
const MAX_LENGTH: usize = 64;

/// The candidate that `name` is most likely a slip for.
fn nearest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // `startsWith` and `starts_with` are no distance apart.
    let letters =
        |text: &str| text.to_lowercase().chars().filter(|&c| c != '_').collect::<Vec<_>>();
    let typed = letters(Some(name).filter(|name| name.len() <= 4 * MAX_LENGTH)?);
    let tolerance = (typed.len() + 1) / 3;
    let (_, best) = candidates
        .filter(|it| *it != name && it.len().abs_diff(name.len()) <= 2 * tolerance + 1)
        .filter(|_| typed.len() <= MAX_LENGTH)
        .map(|candidate| (edits(&typed, &letters(candidate)), candidate))
        .filter(|&(edits, _)| edits <= tolerance)
        .min()?;
    Some(best)
}

/// The same, as a hint.
pub fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    nearest(name, candidates).map(|best| format!("did you mean `{best}`?"))
}

/// The same, with the fix for the name at `span`.
pub fn respelling<'a>(
    name: &str,
    span: Span,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<Advice> {
    let best = nearest(name, candidates)?;
    let is_keyword = names(best).next().is_none() && !matches!(best, "true" | "false");
    let spelt = if is_keyword { format!("r#{best}") } else { best.to_owned() };
    Some(Advice::new(format!("did you mean `{spelt}`?")).replacing(span, spelt))
}

/// The same for a method. Whoever writes `sinh` has made no slip, and does not want `sin`.
pub fn method_respelling<'a>(
    name: &str,
    span: Span,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<Advice> {
    if is_rust_lookalike(name) {
        return Some("Rust has it, but this language's library does not".into());
    }
    respelling(name, span, candidates)
}

/// How many insertions, deletions, replacements and swaps of neighbours turn `a` into `b`.
fn edits(a: &[char], b: &[char]) -> usize {
    let mut last: Vec<usize> = (0..=b.len()).collect();
    let (mut before_last, mut row) = (last.clone(), last.clone());
    for i in 0..a.len() {
        row[0] = i + 1;
        for j in 0..b.len() {
            let replace = last[j] + usize::from(a[i] != b[j]);
            row[j + 1] = replace.min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(before_last[j - 1] + 1);
            }
        }
        (before_last, last, row) = (last, row, before_last);
    }
    last[b.len()]
}
