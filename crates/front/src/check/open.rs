//! Open programs: the texts of `expr!`, in which a name that nothing defines is Rust's.
//!
//! Each such name is an input whose type starts unknown. Its uses decide as much of it as they can,
//! and rustc checks the rest.

use super::draft::{Draft, Form, Operation, Reading};
use super::resolve::Resolver;
use super::{Accepted, lower, types};
use crate::Span;
use crate::library::Body;
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Diagnostics};

/// Checks an open program. An input's node covers the Rust text that it stands for.
pub fn open(ast: &Ast<'_>, reading: Reading) -> Result<Accepted, Diagnostics> {
    let mut resolver = Resolver::open(ast, reading);
    if reading != Reading::Data && !keep_to_scalars(&mut resolver.draft) {
        return Err(Diagnostic::new(Span::default(), "this text uses data").into());
    }
    let types = types::infer(&mut resolver, None);
    lower::lower(resolver, Some(types))
}

/// Whether the draft has only forms on scalars and functions. Its methods become operators, which
/// need not know their operands' type.
fn keep_to_scalars(draft: &mut Draft) -> bool {
    let Draft { nodes, calls, patterns, .. } = draft;
    let as_operator = |operation: &mut Operation| {
        if let Operation::Method(id) = *operation {
            let call = &calls[id.index()];
            let operator =
                call.candidates.iter().find_map(|it| match (it.body, &*call.arguments) {
                    (Body::Unary(op), []) => Some(Operation::Unary(op)),
                    (Body::Binary(op), &[right]) => Some(Operation::Binary(op, right)),
                    _ => None,
                });
            operator.into_iter().for_each(|operator| *operation = operator);
        }
        matches!(operation, Operation::Unary(_) | Operation::Binary(..) | Operation::Call(_))
    };
    let is_scalar = |form: &mut Form| match form {
        Form::Chain(_, links) => links.iter_mut().all(|link| as_operator(&mut link.operation)),
        Form::Literal(_) | Form::Var(_) | Form::Input(_) | Form::Const(_) | Form::Typed(..) => true,
        Form::Function(_) | Form::Assign(..) | Form::All(_) | Form::Any(_) | Form::If(..) => true,
        Form::Block(..) | Form::While { .. } | Form::Loop { .. } => true,
        Form::Break | Form::Continue | Form::Return(_) | Form::Throw(_) | Form::Catch(..) => true,
        Form::Print(_) | Form::Get | Form::Set(_) | Form::Put(..) => true,
        _ => false,
    };
    patterns.is_empty() && nodes.iter_mut().map(|node| &mut node.form).all(is_scalar)
}
