//! Saying more about faults once the whole program has its types.

use std::mem::take;

use super::checker::Checker;
use super::members::{Miss, no_method};
use super::numbers;
use crate::check::draft::Form;
use crate::check::resolve::{Resolver, UnknownMethod};
use crate::syntax::Advice;
use crate::{Span, Type};

impl Checker<'_, '_> {
    #[cold]
    pub(super) fn reword_with_hindsight(&mut self) {
        let (Resolver { draft, faults, text, unknown_methods, .. }, types) =
            (&mut *self.resolver, &self.types);
        for (span, advice) in numbers::advise(draft, types, text, &self.clashes) {
            faults.at(span).into_iter().for_each(|fault| fault.advise(advice.clone()));
        }
        for UnknownMethod { receiver, name, whole } in take(unknown_methods) {
            let is_refused =
                name.text.ends_with("_mut") || matches!(name.text, "entry" | "and_modify");
            match draft[receiver].ty.filter(|&ty| types.table.known_kind(ty).is_some()) {
                Some(ty) if !is_refused && let Some(fault) = faults.at(name.span) => {
                    let miss = Miss { name: name.text, name_span: name.span, whole };
                    *fault = no_method(types, text, ty, miss, name.span);
                }
                Some(_) => {}
                None => faults.excuse(name.span, Span { start: 0, end: name.span.start }),
            }
        }
        for node in draft.nodes.iter().filter(|node| matches!(node.form, Form::Reported)) {
            let Some(fault) = faults.at(node.span).filter(|it| it.is_of_unknown_name()) else {
                continue;
            };
            let name = &text[node.span.range()];
            let is_quoted = fault.fixes().iter().any(|fix| fix.replacement().starts_with('"'));
            match node.ty.and_then(|ty| types.table.known_kind(ty)) {
                Some(Type::Str)
                    if fault.help().is_none() && name.starts_with(char::is_uppercase) =>
                {
                    fault.advise(
                        Advice::write(node.span, format!("\"{name}\""))
                            .because("text goes in quotes"),
                    );
                }
                Some(Type::Str) if fault.help().is_none() => {
                    fault.advise("if this is text, put it in double quotes".into());
                }
                Some(kind) if is_quoted && kind != Type::Str => {
                    fault.advise("declare it with `const` or `let`".into())
                }
                _ => {}
            }
        }
    }
}
