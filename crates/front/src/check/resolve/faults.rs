//! The errors that several parts of the resolver, and the checker, report.

use crate::Span;
use crate::library::{self, DO_NOTHING, Function, Takes};
use crate::syntax::ast::{Name, Receiver};
use crate::syntax::{Diagnostic, closest, list, quote, refused};

pub(in crate::check) fn changes_a_copy(method: &str, receiver: Span) -> Diagnostic {
    Diagnostic::new(receiver, format!("`{method}` would change only a copy of this")).with_help(
        "put it in a `let mut` variable first; a method can change any field or element of one",
    )
}

pub(super) fn unknown_method(name: Name<'_>) -> Diagnostic {
    let help = match name.text {
        text if text.ends_with("_mut") || text == "and_modify" => return refused(text, name.span),
        "entry" => {
            Some("on a path from a `mut` variable, write `.entry(key).or_insert(value)`".to_owned())
        }
        text if library::named(text).iter().any(|it| it.is_public && it.takes != Takes::Value) => {
            return Diagnostic::new(name.span, format!("`{text}` is a method of chains"))
                .with_help(format!(
                    "start one first: `.iter().{text}(…)`, or `.chars()` on a string"
                ));
        }
        text => {
            let methods = library::public().filter(|it| it.receiver != Receiver::None);
            closest(text, methods.map(|method| method.name).chain(DO_NOTHING))
        }
    };
    Diagnostic::new(name.span, format!("there is no method {}", quote(name.text)))
        .with_any_help(help)
}

pub(in crate::check) fn wrong_arity(function: &Function, given: usize, span: Span) -> Diagnostic {
    let takes = match function.parameters.len() {
        0 => "no arguments".to_owned(),
        1 => "one argument".to_owned(),
        count => format!("{count} arguments"),
    };
    Diagnostic::new(span, format!("`{}` takes {takes}, not {given}", function.name))
}

pub(super) fn not_a_stage(name: Name<'_>) -> Diagnostic {
    let help = match name.text {
        "len" => "write `.count()`",
        "iter" => "this is a chain already: leave it out",
        text if library::named(text).iter().any(|it| it.is_public) => {
            "make a list first, with `.collect::<Vec<_>>()`"
        }
        _ => return unknown_method(name),
    };
    Diagnostic::new(name.span, format!("a chain has no method `{}`", name.text)).with_help(help)
}

pub(in crate::check) fn no_field(
    owner: &str,
    names: &[std::sync::Arc<str>],
    name: &str,
    span: Span,
) -> Diagnostic {
    let known = names.iter().map(|known| &**known);
    Diagnostic::new(span, format!("{owner} has no field {}", quote(name)))
        .with_any_help(
            (!names.is_empty()).then(|| format!("its fields are {}", list(known.clone()))),
        )
        .with_any_help(closest(name, known))
}
