//! What a call of the library means where there are no types to say.

use super::draft::{CallId, Target};
use super::resolve::{Composite, Resolver, wrong_arity};
use crate::Type;
use crate::annotation::Annotation;
use crate::library::{self, Body, Function};
use crate::syntax::Diagnostic;
use crate::syntax::ast::Receiver;

/// Decides every call, those in the templates that this copies too.
pub(super) fn decide(resolver: &mut Resolver<'_>) {
    resolver.draft.is_untyped = true;
    let mut next = 0;
    while let Some(call) = resolver.draft.calls.get(next) {
        match (&call.target, call.resolution) {
            (_, Some(_)) => {}
            (Target::Type(ty), _) => on_type(resolver, CallId(next as u32), &ty.clone()),
            _ => on_value(resolver, CallId(next as u32)),
        }
        next += 1;
    }
}

fn on_value(resolver: &mut Resolver<'_>, id: CallId) {
    let call = &resolver.draft[id];
    let is_place = matches!(call.target, Target::Place(_));
    let fits = |it: &&Function| {
        it.parameters.len() == call.arguments.len() && (is_place || it.receiver != Receiver::Place)
    };
    let functions: Vec<_> = call.candidates.iter().copied().filter(fits).collect();
    let is_scalar = |function: &Function| matches!(function.body, Body::Unary(_) | Body::Binary(_));
    match functions[..] {
        [] => resolver
            .faults
            .report(|| wrong_arity(call.candidates[0], call.arguments.len(), call.site.span)),
        // A machine looks in the table of data itself, for an operand that is no scalar.
        [first, ..]
            if is_scalar(first)
                && functions
                    .iter()
                    .all(|it| is_scalar(it) || matches!(it.body, Body::Table(_))) =>
        {
            resolver.decide(id, first);
        }
        [only] if !matches!(only.body, Body::Template(_)) => _ = resolver.decide(id, only),
        _ => resolver.decide_at_run_time(id, &functions),
    }
}

fn on_type(resolver: &mut Resolver<'_>, id: CallId, ty: &Annotation) {
    let (call, head) = (&resolver.draft[id], resolver.draft.head(ty));
    let (site, candidates) = (call.site, call.candidates.iter().copied());
    let is_natural = |ty: &Annotation| matches!(ty, Annotation::Natural);
    let exact = candidates.clone().find(|function| is_natural(&function.owner) && is_natural(head));
    let kind = head.kind(&resolver.draft.declarations);
    let composite = match *head {
        _ if call.candidates[0].name != "default" => None,
        Annotation::Declared(declaration) => Some(Composite::Declared(declaration)),
        Annotation::Applied(Type::Tuple, ref parts) => Some(Composite::Tuple(parts.clone())),
        Annotation::Array(ref item, length) => {
            Some(Composite::Array(Annotation::clone(item), length))
        }
        _ => None,
    };
    let is_decided = match (composite, exact.or_else(|| library::choose(candidates, kind?))) {
        (Some(composite), _) => resolver.decide_default(id, composite).is_some(),
        (None, Some(function)) if function.parameters.len() != call.arguments.len() => {
            return resolver
                .faults
                .report(|| wrong_arity(function, call.arguments.len(), site.span));
        }
        (None, Some(function)) => !resolver.decide(id, function).is_empty(),
        (None, None) => false,
    };
    if !is_decided {
        resolver.faults.report(|| {
            Diagnostic::new(
                site.span,
                format!("without types, nothing says what `{}` gives here", site.name),
            )
            .with_help(match site.name {
                "collect" => "say which, as in `collect::<Vec<_>>()`",
                "sum" | "product" | "parse" => "say which, as in `sum::<i64>()`",
                "concat" => "for strings, write `join(\"\")`; for lists, `iter().flatten()`",
                _ => "write the value itself, as in `unwrap_or(0)` or `or_insert(0)`",
            })
        });
    }
}
