//! Values that are worked out for nothing.

use super::activity::{Activities, Activity, Program};
use crate::check::draft::{Binder, Form, Link, NodeId, Operation};
use crate::primitive::BinaryOp;
use crate::syntax::{Advice, Diagnostic, fragment};
use crate::{Span, Type};

/// Whether `value` is something, and working it out does no more than `most`.
fn is_wasted(activities: &mut Activities<'_>, value: NodeId, most: Activity) -> bool {
    let is_something = match activities.program.kind(value) {
        Some(kind) => kind != Type::Unit,
        // Without types, a branch or a call may give `()`.
        None => match &activities.program.draft[value].form {
            Form::Chain(_, links) => {
                !matches!(links.last(), Some(Link { operation: Operation::Call(_), .. }))
            }
            form => matches!(
                form,
                Form::Literal(_) | Form::Var(_) | Form::Input(_) | Form::All(_) | Form::Any(_)
            ),
        },
    };
    is_something && activities.of(value) <= most
}

/// `value;`, which may be there to throw.
pub(super) fn statement(
    activities: &mut Activities<'_>,
    value: NodeId,
    is_last: bool,
) -> Option<Diagnostic> {
    if !is_wasted(activities, value, Activity::None) {
        return None;
    }
    let (program, span) = (activities.program, activities.program.draft[value].span);
    let help = stored(program, value).unwrap_or_else(|| {
        let (_, semicolon) = fragment::operator_after(program.text, span);
        match fragment::next(program.text, semicolon).0 {
            "" if is_last => Advice::new("to make it the program's value, remove the `;`")
                .replacing(semicolon, ""),
            _ if is_last => "to make it the block's value, remove the `;`".into(),
            _ => "keep it with `let`, or remove it".into(),
        }
    });
    Some(
        Diagnostic::new(span, "this value is dropped, and working it out has no effect")
            .with_help(help),
    )
}

/// The assignment that `x == 5;` or `s.trim();` is likely to be meant as, if the variable is `mut`.
fn stored(program: Program<'_>, value: NodeId) -> Option<Advice> {
    let Program { draft, text, .. } = program;
    let Form::Chain(first, links) = &draft[value].form else { return None };
    let Form::Var(local) = draft[*first].form else { return None };
    let (whole, name) = (draft[value].span, draft[*first].span);
    if !text[..draft[local].span.range().start].trim_end().ends_with("mut")
        || whole.start != name.start
    {
        return None;
    } else if let [Link { operation: Operation::Binary(BinaryOp::Eq, _), .. }] = links[..] {
        return Some(
            Advice::new("to assign, write `=`").replacing(fragment::next(text, name).1, "="),
        );
    }
    let assignment = format!("{} = {}", &text[name.range()], &text[whole.range()]);
    let types = program.types?;
    let is_alike = types.name(draft[value].ty?) == types.name(draft[*first].ty?);
    is_alike.then(|| {
        Advice::write(whole, assignment).because("it gives a new value, and changes nothing")
    })
}

/// The blocks of an `if` with no `else`.
pub(super) fn branches(activities: &mut Activities<'_>, values: &[NodeId]) -> Option<Diagnostic> {
    let mut wasted = values.to_vec();
    wasted.retain(|&value| is_wasted(activities, value, Activity::Checks));
    let (program, first) = (activities.program, *wasted.first()?);
    let help = if is_result(program, first) {
        let returns = wasted.iter().map(|&it| {
            (
                fragment::with_parentheses(program.text, program.draft[it].span).before(),
                "return ".to_owned(),
            )
        });
        Advice::new("to end with this value, write `return`").replacing_all(returns)
    } else {
        "add an `else`, with the value for the other cases".into()
    };
    let message = "this value is dropped, since its `if` has no `else`";
    Some(Diagnostic::new(program.draft[first].span, message).with_help(help))
}

/// Whether `value` is in a statement of a function that goes on to give another of its kind.
fn is_result(program: Program<'_>, value: NodeId) -> bool {
    let (draft, span) = (program.draft, program.draft[value].span);
    let holds = |it: Span| it.start <= span.start && span.end <= it.end;
    let bodies = draft.functions.iter().map(|function| &draft[function.body]);
    let innermost =
        bodies.filter(|body| holds(body.span)).min_by_key(|body| body.span.range().len());
    let Some(Form::Block(statements, Some(last))) = innermost.map(|body| &body.form) else {
        return false;
    };
    program.kind(*last) == program.kind(value)
        && statements
            .iter()
            .any(|it| matches!(it.binder, Binder::Nothing) && holds(draft[it.value].span))
}

pub(super) fn loop_body(activities: &mut Activities<'_>, value: NodeId) -> Option<Diagnostic> {
    is_wasted(activities, value, Activity::Checks).then(|| {
        Diagnostic::new(
            activities.program.draft[value].span,
            "this value is dropped, since a loop has none",
        )
        .with_help(
            "keep it in a `let mut` variable, or build a list with `.iter().map(…).collect()`",
        )
    })
}
