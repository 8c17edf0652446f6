//! Putting a program's own words in a message.

/// Program text in backticks, on one line, and cut short if it would swamp a message.
pub fn quote(text: &str) -> String {
    const MAX_CHARACTERS: usize = 80;
    let mut rest = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = rest.by_ref().take(MAX_CHARACTERS).collect();
    format!("`{shown}{}`", if rest.next().is_some() { "…" } else { "" })
}

/// The first few of `names`, each quoted.
pub fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(8).map(quote).collect();
    shown.join(", ") + if names.next().is_some() { " and more" } else { "" }
}

/// "no fields", "one field", "2 fields".
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("one {noun}"),
        _ => format!("{count} {noun}s"),
    }
}
