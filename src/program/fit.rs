//! Whether values can cross between a host's type and a text's declaration of it.

use std::collections::HashSet;

use stackwell_front::shape::{Case, Declared, Shape, ShapeId, Shapes};
use stackwell_front::variant::Fields;

use crate::runtime::{Span, Type};
use crate::syntax::{Diagnostic, closest, list};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Flow {
    ToProgram,
    ToHost,
}

/// A type of the host's, the text's in its place, and what to blame if they differ.
pub(super) struct Pair {
    pub(super) host: ShapeId,
    pub(super) text: ShapeId,
    pub(super) flow: Flow,
    pub(super) what: String,
    pub(super) span: Span,
}

pub(super) fn check(
    host: &Shapes,
    text: &Shapes,
    mut pending: Vec<Pair>,
) -> Result<(), Diagnostic> {
    let mut seen = HashSet::new();
    pending.reverse();
    while let Some(pair) = pending.pop() {
        if !seen.insert((pair.host, pair.text, pair.flow)) {
            continue;
        }
        let (theirs, ours) = (&host[pair.host], &text[pair.text]);
        let fits = match (theirs, ours) {
            (Shape::Any, _) | (_, Shape::Any) => continue,
            (Shape::Declared(theirs), Shape::Declared(ours)) if theirs.kind == ours.kind => {
                declarations(theirs, ours, &pair, &mut pending)?;
                continue;
            }
            (Shape::Array(_, m), Shape::Array(_, n)) => m == n,
            (_, Shape::Array(..)) if pair.flow == Flow::ToProgram => false,
            _ => theirs.kind() == ours.kind() && theirs.parts().len() == ours.parts().len(),
        };
        if !fits {
            let (theirs, ours) = (host.name(pair.host), text.name(pair.text));
            let message = format!("{} is `{ours}` here, but the host's is `{theirs}`", pair.what);
            return Err(
                Diagnostic::new(pair.span, message).with_help("declare it as the host does")
            );
        }
        // Keys that the host tells apart must stay apart.
        if let (Shape::Applied(Type::Map | Type::Set, theirs), Shape::Applied(_, ours)) =
            (theirs, ours)
        {
            let what = format!("a key of {}", pair.what);
            pending.push(Pair { host: theirs[0], text: ours[0], flow: Flow::ToHost, what, ..pair });
        }
        let parts = theirs.parts().into_iter().zip(ours.parts());
        pending.extend(parts.map(|(host, text)| {
            let what = format!("a part of {}", pair.what.trim_start_matches("a part of "));
            Pair { host, text, what, ..pair }
        }));
    }
    Ok(())
}

fn declarations(
    theirs: &Declared,
    ours: &Declared,
    pair: &Pair,
    pending: &mut Vec<Pair>,
) -> Result<(), Diagnostic> {
    for case in &ours.cases {
        match theirs.case_for(&case.variant.name) {
            Some(original) => fields(original, case, pair, pending)?,
            None if case.variant.wire.is_other && pair.flow == Flow::ToProgram => {}
            None => {
                let names = theirs.cases.iter().map(|it| &*it.variant.name);
                let name = &case.variant.name;
                let message = format!("the host's `{}` has no variant `{name}`", theirs.name);
                return Err(unknown(case.span, message, name, names));
            }
        }
    }
    match theirs.cases.iter().find(|it| ours.case_for(&it.variant.name).is_none()) {
        Some(case) if pair.flow == Flow::ToProgram => {
            let message =
                format!("the host may give `{}`, which is not declared here", case.variant);
            Err(Diagnostic::new(ours.span, message)
                .with_help("add it, or a variant marked `#[serde(other)]` to stand for the rest"))
        }
        _ => Ok(()),
    }
}

fn fields(
    theirs: &Case,
    ours: &Case,
    pair: &Pair,
    pending: &mut Vec<Pair>,
) -> Result<(), Diagnostic> {
    let (original, variant) = (&theirs.variant, &ours.variant);
    let are_named =
        matches!((&original.fields, &variant.fields), (Fields::Named(_), Fields::Named(_)));
    if variant.wire.is_other && pair.flow == Flow::ToProgram && variant.kind == Type::Enum {
        return Ok(());
    }
    if !are_named && original.fields != variant.fields {
        let form = match &original.fields {
            Fields::Unit => "no fields".to_owned(),
            Fields::Positional(count) => format!("{count} field(s) without names"),
            Fields::Named(_) => "named fields".to_owned(),
        };
        return Err(Diagnostic::new(ours.span, format!("the host's `{original}` has {form}")));
    }
    let names = || original.fields.names().iter().map(|name| &**name);
    for (at, &(text, span)) in ours.fields.iter().enumerate() {
        let name = variant.fields.names().get(at).map_or(at.to_string(), |it| it.to_string());
        let Some(at) = (if are_named { original.fields.position(&name) } else { Some(at) }) else {
            let message = format!("the host's `{original}` has no field `{name}`");
            return Err(unknown(span, message, &name, names()));
        };
        let (what, host) = (format!("the field `{name}` of `{variant}`"), theirs.fields[at].0);
        let span = if span == Span::default() { pair.span } else { span };
        pending.push(Pair { host, text, flow: pair.flow, what, span });
    }
    match names().find(|name| variant.fields.position(name).is_none()) {
        Some(name) if pair.flow == Flow::ToHost => Err(Diagnostic::new(
            ours.span,
            format!("the host needs the field `{name}` of `{variant}`"),
        )
        .with_help("a key, or a type that goes to the host, must have all its fields")),
        _ => Ok(()),
    }
}

fn unknown<'a>(
    span: Span,
    message: String,
    name: &str,
    known: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    let help = closest(name, known.clone()).unwrap_or_else(|| format!("it has {}", list(known)));
    Diagnostic::new(span, message).with_help(help)
}
