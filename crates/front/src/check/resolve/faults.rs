//! The errors that several parts of the resolver, and the checker, report.

use crate::Span;
use crate::check::draft::NodeId;
use crate::library::{self, DO_NOTHING, Function, Takes};
use crate::syntax::ast::{Name, Receiver};
use crate::syntax::{
    Advice, Diagnostic, counted, foreign, fragment, list, method_respelling, quote, refused,
    respelling,
};

pub(in crate::check) fn changes_a_copy(method: &str, receiver: Span) -> Diagnostic {
    Diagnostic::new(receiver, format!("`{method}` would change only a copy of this")).with_help(
        "put it in a `let mut` variable first; a method can change any field or element of one",
    )
}

/// A call that names no method.
pub(in crate::check) struct UnknownMethod<'a> {
    pub(in crate::check) receiver: NodeId,
    pub(in crate::check) name: Name<'a>,
    pub(in crate::check) whole: Span,
}

/// What can be said without knowing the receiver's type.
pub(super) fn unknown_method(name: Name<'_>) -> Diagnostic {
    let help = match name.text {
        text if text.ends_with("_mut") || text == "and_modify" => return refused(text, name.span),
        "entry" => {
            return Diagnostic::new(name.span, "`entry` cannot be used in this way").with_help(
                "on a path from a `mut` variable, follow it with `or_insert`, `or_insert_with` or \
                 `or_default`, as in `*m.entry(key).or_insert(0) += 1`",
            );
        }
        text if library::named(text).iter().any(|it| it.is_public && it.takes != Takes::Value) => {
            return Diagnostic::new(name.span, format!("`{text}` is a method of chains"))
                .with_help(format!(
                    "start one first: `.iter().{text}(…)`, or `.chars()` on a string"
                ));
        }
        text => {
            let methods = library::public().filter(|it| it.receiver != Receiver::None);
            let translated =
                foreign::methods(text).next().map(|ours| Advice::write(name.span, ours));
            translated.or_else(|| foreign::note(text).map(Advice::from)).or_else(|| {
                method_respelling(text, name.span, methods.map(|it| it.name).chain(DO_NOTHING))
            })
        }
    };
    Diagnostic::new(name.span, format!("there is no method {}", quote(name.text)))
        .with_any_help(help)
}

pub(in crate::check) fn wrong_arity(function: &Function, given: usize, span: Span) -> Diagnostic {
    let takes = counted(function.parameters.len(), "argument");
    let help = match (function.name, given) {
        ("round", 1) => foreign::note("round"),
        ("get", 2) => Some("for a default, write `.get(key).unwrap_or(default)`"),
        ("split", 0) => Some("write `.split_whitespace()`, or give the separator"),
        ("sort", 1) => Some("write `.sort_by(|a, b| a.cmp(b))` or `.sort_by_key(|x| …)`"),
        ("reduce", 2) => Some("with a first value, write `.fold(first, |so_far, x| …)`"),
        ("min" | "max", 0) => Some("for the items of a list, start a chain with `.iter()`"),
        _ => None,
    };
    Diagnostic::new(span, format!("`{}` takes {takes}, not {given}", function.name))
        .with_any_help(help)
}

pub(super) fn not_a_stage(name: Name<'_>) -> Diagnostic {
    let stages = || library::public().filter(|it| it.takes != Takes::Value).map(|it| it.name);
    let help = match name.text {
        text if foreign::methods(text).any(|it| it == "len") => Advice::write(name.span, "count"),
        "iter" => "this is a chain already: leave it out".into(),
        text if library::named(text).iter().any(|it| it.is_public) => {
            Advice::new("make a list first, with `.collect::<Vec<_>>()`")
                .replacing(name.span.before(), "collect::<Vec<_>>().")
        }
        text if let Some(ours) = foreign::methods(text).find(|it| stages().any(|own| own == *it)) => {
            Advice::write(name.span, ours)
        }
        text if let Some(near) = method_respelling(text, name.span, stages()) => near,
        text if text.ends_with("_mut") => return refused(text, name.span),
        _ => "its methods include `map`, `filter`, `any`, `all`, `find`, `sum`, `count` and `collect`".into(),
    };
    Diagnostic::new(name.span, format!("a chain has no method {}", quote(name.text)))
        .with_help(help)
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
        .with_any_help(respelling(name, span, known))
}

pub(super) fn no_consumer(text: &str, chain: Span) -> Diagnostic {
    let help = Advice::new(
        "end it with `.collect::<Vec<_>>()`, `.sum()` or the like, or loop over it with `for`",
    );
    // Only an index, a field or the end of the program says that a list is meant.
    let is_list = text.get(chain.range()).is_some_and(|it| it.ends_with(')') && !it.contains(".."))
        && matches!(fragment::next(text, chain).0, "[" | "." | "");
    let fix = is_list.then(|| (chain.after(), ".collect::<Vec<_>>()".to_owned()));
    Diagnostic::new(chain, "a chain or a range is not a value, and this one has no consumer")
        .with_help(help.replacing_all(fix))
}
