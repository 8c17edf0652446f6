//! Guessing which name was meant.

/// Longer names are not compared, which bounds the cost of a guess.
const MAX_LENGTH: usize = 64;

/// The candidate that `name` is most likely a slip for, as a hint.
pub fn closest<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<String> {
    let letters = |text: &str| text.to_lowercase().chars().collect::<Vec<char>>();
    let typed = Some(letters(name)).filter(|typed| typed.len() <= MAX_LENGTH)?;
    let tolerance = (typed.len() + 1) / 3;
    let (_, best) = candidates
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 2 * tolerance)
        .map(|candidate| (edits(&typed, &letters(candidate)), candidate))
        .filter(|&(edits, _)| edits <= tolerance)
        .min()?;
    Some(format!("did you mean `{best}`?"))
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
