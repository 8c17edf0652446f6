//! The parts of Rust that the language leaves out, and what to write instead.

use super::Diagnostic;
use crate::Span;

const BY_PATH: &str = "write to a path from a `mut` variable, as in `v[i].count += 1`";

/// The error for `feature`, which is a keyword, a method's name, `&mut`, `label` or `generic`.
pub fn refused(feature: &str, span: Span) -> Diagnostic {
    let named = format!("`{feature}` is");
    let (subject, help) = match feature {
        "impl" => (&*named, "write a `fn` that takes the value as its first parameter"),
        "trait" => (&*named, "use an `enum` and `match`, or pass a closure"),
        "mod" => (&*named, "put the items in the text itself"),
        "static" => (&*named, "use `const`"),
        "&mut" | "ref mut" => (
            &*named,
            "write to a path from a `mut` variable, as in `v[i].count += 1`; \
             a function takes a value and returns the new one",
        ),
        "label" => ("loop labels are", "move the loops into a `fn` and `return`, or set a flag"),
        "generic" => ("generic items are", "write the item for one type"),
        "discriminant" => ("explicit discriminants are", "give the number with a `match`"),
        "impl Iterator" => (&*named, "use a `Vec`, and `.collect()` the chain"),
        "and_modify" => (&*named, "write to the entry, as in `*m.entry(k).or_insert(0) += 1`"),
        _ if feature.ends_with("_mut") => (&*named, BY_PATH),
        _ => (&*named, "leave it out"),
    };
    Diagnostic::new(span, format!("{subject} not supported")).with_help(help)
}
