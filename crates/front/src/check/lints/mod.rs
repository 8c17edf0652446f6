//! Warnings: what a program may do, but is unlikely to mean.
//!
//! The other passes note [`Suspect`]s as they go, so a program with none costs nothing here.

mod activity;
mod dropped;

use self::activity::Activities;
pub(super) use self::activity::Program;
use super::draft::{Draft, Form, Operation};
use super::suspect::Suspect;
use crate::primitive::BinaryOp;
use crate::syntax::ast::Allowance;
use crate::syntax::{Advice, Diagnostic, MAX_DIAGNOSTICS, fragment, quote};
use crate::{Span, Type};

/// The name of each warning, as rustc or Clippy has it.
const LINTS: [&str; 8] = [
    "unused_must_use",
    "unused_variables",
    "unreachable_code",
    "unreachable_patterns",
    "dead_code",
    "integer_division",
    "unconditional_panic",
    "indexing_slicing",
];

/// How many of those are in the group `unused`.
const UNUSED: usize = 5;

/// The first few, in source order.
pub(super) fn warnings(
    program: Program<'_>,
    mut suspects: Vec<Suspect>,
    allowances: &[Allowance<'_>],
) -> Vec<Diagnostic> {
    if suspects.is_empty() {
        return Vec::new();
    }
    suspects.sort_by_key(|suspect| place(program.draft, suspect).1);
    // A guard may be lowered more than once.
    suspects.dedup_by_key(|suspect| place(program.draft, suspect));
    let (mut allowances, mut allowed_until) = (allowances.iter().peekable(), [0; LINTS.len()]);
    let (mut activities, mut quotients) = (Activities::new(program), None);
    let each = suspects.iter().filter_map(|suspect| {
        let (lint, span) = place(program.draft, suspect);
        while let Some(allowance) = allowances.next_if(|it| it.span.start <= span.start) {
            for (name, until) in LINTS.iter().zip(&mut allowed_until) {
                let is_in_group = allowance.lint == "warnings" || (allowance.lint == "unused" && LINTS[..UNUSED].contains(name));
                if is_in_group || allowance.lint == *name {
                    *until = allowance.span.end.max(*until);
                }
            }
        }
        let warning = match *suspect {
            _ if LINTS.iter().zip(allowed_until).any(|(name, until)| *name == lint && span.start < until) => return None,
            Suspect::Statement { value, is_last } => dropped::statement(&mut activities, value, is_last)?,
            Suspect::NoElse(ref values) => dropped::branches(&mut activities, values)?,
            Suspect::LoopBody(value) => dropped::loop_body(&mut activities, value)?,
            Suspect::CastQuotient(quotient, cast) => {
                quotients.get_or_insert_with(|| integer_quotients(program)).binary_search(&quotient).ok()?;
                let fix = fragment::widened(program.text, quotient, Type::Float);
                let help = fix.map(|(_, floats)| {
                    let inside = floats.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
                    let inside = inside.filter(|_| fragment::with_parentheses(program.text, quotient) != quotient);
                    let written = fragment::fitted(program.text, cast, inside.unwrap_or(&floats).to_owned());
                    Advice::write(cast, written).because("convert before dividing")
                });
                Diagnostic::new(span, "this division drops its fraction before the cast").with_any_help(help)
            }
            Suspect::NegativeIndex(index) => {
                program.types.filter(|types| program.draft[index].ty.is_some_and(|ty| types.is_natural(ty)))?;
                Diagnostic::new(span, "a negative index throws, and does not count from the end")
                    .with_help("write `v[v.len() - 1]`, or `v.last()`")
            }
            Suspect::AssignedKey(_) => Diagnostic::new(span, "assigning to a key that the map lacks throws")
                .with_help("`insert(key, value)` adds the key, or replaces its value"),
            Suspect::Unused(_) => {
                let name = &program.text[span.range()];
                Diagnostic::new(span, format!("{} is never used", quote(name)))
                    .with_help("use it or remove it; a name that starts with `_` may go unused")
            }
            Suspect::Unreachable(_, cause) => {
                Diagnostic::new(span, "this code cannot be reached").with_related(cause, "nothing runs after this")
            }
            Suspect::Arm(_) => Diagnostic::new(span, "this arm cannot be reached")
                .with_help("the arms before it match all that it does"),
            Suspect::IdleMain(_) => Diagnostic::new(span, "nothing calls `main`").with_help(
                "it is called only in a text made of items alone: move the statements into it, or call it",
            ),
        };
        Some(warning.of_lint(lint))
    });
    each.take(MAX_DIAGNOSTICS).collect()
}

/// Its lint, and where it is.
fn place(draft: &Draft, suspect: &Suspect) -> (&'static str, Span) {
    match *suspect {
        Suspect::Statement { value, .. } | Suspect::LoopBody(value) => {
            ("unused_must_use", draft[value].span)
        }
        Suspect::NoElse(ref values) => ("unused_must_use", draft[values[0]].span),
        Suspect::NegativeIndex(index) => ("unconditional_panic", draft[index].span),
        Suspect::AssignedKey(span) => ("indexing_slicing", span),
        Suspect::Unused(local) => ("unused_variables", draft[local].span),
        Suspect::Unreachable(span, _) => ("unreachable_code", span),
        Suspect::Arm(span) => ("unreachable_patterns", span),
        Suspect::IdleMain(function) => ("dead_code", draft[function].span),
        Suspect::CastQuotient(_, cast) => ("integer_division", cast),
    }
}

/// Where integers are divided, in order.
fn integer_quotients(Program { draft, types, .. }: Program<'_>) -> Vec<Span> {
    let links = draft.nodes.iter().flat_map(|node| match &node.form {
        Form::Chain(_, links) => &links[..],
        _ => &[],
    });
    let divisions =
        links.filter(|link| matches!(link.operation, Operation::Binary(BinaryOp::Div, _)));
    let of_integers =
        divisions.filter(|link| types.is_some_and(|types| types.kind(link.ty) == Type::Int));
    let mut spans: Vec<_> = of_integers.map(|link| link.span).collect();
    spans.sort_unstable();
    spans
}
