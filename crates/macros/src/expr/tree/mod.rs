//! Writing the core as combinators, with the spans of the text, so that rustc's errors point into it.
//!
//! The front end leaves open what only Rust's types decide. rustc infers that from the combinators,
//! and is told the rest.

mod classes;
mod control;
mod emitter;
mod functions;
mod operations;
mod types;
mod weight;

use proc_macro2::{Span, TokenStream};
use quote::quote;
use stackwell_front::check::expr::{Expr, FunctionId};
use stackwell_front::check::{Accepted, Doubt, OpenThrowers};
use stackwell_front::syntax::Diagnostic;
use stackwell_front::{Type, descend};

use self::classes::Classes;
use self::emitter::Emitter;
use super::text::Text;
use super::tokens::{Extent, call, hole, list};

pub fn expression(accepted: &Accepted, text: &Text) -> Result<TokenStream, Diagnostic> {
    let (core, types) = (&accepted.program, accepted.types.as_ref().expect("it is typed"));
    let names = &accepted.draft.open.as_ref().expect("it is open").names;

    // An annotation can name data in a text that makes none.
    let mut all: Vec<_> = core.nodes.iter().map(|node| node.ty).collect();
    all.extend(core.functions.iter().map(|function| function.ty));
    let mut seen = std::collections::HashSet::new();
    while let Some(ty) = all.pop() {
        if types.kind(ty).is_compound() || types.kind(ty) == Type::Decimal {
            return Err(Diagnostic::new(Default::default(), "this text has a type of data"));
        }
        all.extend(seen.insert(types.class(ty)).then(|| types.parts(ty)).into_iter().flatten());
    }

    let classes = Classes::of(core, types);
    let opaque: Vec<_> = seen.into_iter().filter(|&ty| classes.is_opaque(ty)).collect();
    let mut doubts = Vec::new();
    for node in &core.nodes {
        if let Expr::Input(index) = node.expr
            && !names[index as usize].is_method
            && !doubts.contains(&Doubt::Evaluated(index))
        {
            doubts.push(Doubt::Evaluated(index));
            doubts.extend(classes.is_function(node.ty).then_some(Doubt::Called(index)));
        }
    }
    let throwers = OpenThrowers::of(core, types, names.len(), &doubts, &opaque);

    let mut emitter = Emitter::new(&classes, &throwers, names, text);
    let at = Extent::at(Span::call_site());
    let definitions = emitter.items();
    let mut body = descend(|| emitter.body(FunctionId::MAIN));
    if !definitions.is_empty() {
        body = call(at, quote!(support::items), [list(definitions, at), body]);
    }
    let root = core[FunctionId::MAIN].body;
    let at = if matches!(core[root].expr, Expr::Block(..)) { at } else { emitter.extent(root) };
    let (holes, (verdicts, body)) = (emitter.holes, emitter.sites.finish(body, at));
    let body = call(at, quote!(support::whole), [hole(quote!(_)), body]);
    Ok(quote!({ #holes #verdicts #body }))
}
