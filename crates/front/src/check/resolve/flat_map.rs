//! The closure of a `flat_map`, whose body is put in line so that its chain stays lazy.

use std::mem::take;

use super::Resolver;
use super::pipeline::{InlinedClosure, Pipeline, Stage};
use super::scope::Local;
use crate::check::draft::{Binder, LocalId, Statement};
use crate::check::expr::FunctionKind;
use crate::library::{self, DO_NOTHING, Takes};
use crate::syntax::ast::{self, Suffix, Syntax};

impl Resolver<'_> {
    /// Adds `flat_map(closure)` to `pipeline`, if the closure ends in a chain, which stays lazy.
    /// Otherwise any chains that it may give are marked to be collected.
    pub(super) fn nest(&mut self, pipeline: &mut Pipeline, closure: ast::Id) -> bool {
        let ast = self.ast;
        let (Syntax::Closure(function), span) = (&ast[closure].0, ast[closure].1) else {
            return false;
        };
        let (items, tail) = match &ast[function.body].0 {
            Syntax::Block(items, Some(tail)) => (&items[..], *tail),
            _ => (&[][..], function.body),
        };
        let ([parameter], true) = (&function.parameters[..], self.is_chain(tail)) else {
            self.collect_results(function.body);
            return false;
        };
        self.inlined.push(InlinedClosure { depth: self.scopes.depth() + 1, copies: Vec::new() });
        let (parameter, mut inner) = self.apart(FunctionKind::Closure, |this| {
            let mut prelude = Vec::new();
            let (parameter, annotation) =
                this.parameter(parameter, this.scopes.mark(), &mut prelude);
            let typed = this.read(parameter, span);
            prelude.insert(0, Statement { annotation, ..Statement::dropping(typed) });
            prelude.extend(this.statements(items));
            let mut inner = this.iterated(tail);
            inner.prelude.splice(..0, prelude);
            (parameter, inner)
        });
        for (original, copy) in self.inlined.pop().into_iter().flat_map(|closure| closure.copies) {
            pipeline.prelude.push(Statement::new(Binder::Local(copy), self.read(original, span)));
        }
        inner.item = self.share(take(&mut inner.item));
        let item = std::mem::replace(&mut pipeline.item, inner.item.clone());
        pipeline.stages.push(Stage::Nested { parameter, item, inner: Box::new(inner), span });
        pipeline.plain = None;
        true
    }

    /// The variable to read for `local`: its copy, if a closure in line captures it.
    pub(super) fn reach(&mut self, local: Local) -> LocalId {
        let captures = |closure: &InlinedClosure| local.owner < closure.depth;
        let outermost = self
            .inlined
            .iter()
            .position(captures)
            .filter(|_| local.mutable && self.template.is_none());
        let Some(outermost) = outermost else { return local.id };
        let known =
            self.inlined[outermost].copies.iter().find(|(original, _)| *original == local.id);
        known.map(|&(_, copy)| copy).unwrap_or_else(|| {
            let copy = self.temporary(self.draft[local.id].span);
            self.inlined[outermost].copies.push((local.id, copy));
            copy
        })
    }

    pub(super) fn is_in_inlined_closure(&self) -> bool {
        self.inlined.last().is_some_and(|closure| closure.depth == self.scopes.depth())
    }

    fn collect_results(&mut self, body: ast::Id) {
        let mut pending = vec![body];
        while let Some(id) = pending.pop() {
            match &self.ast[id].0 {
                Syntax::Block(_, value) => pending.extend(value),
                Syntax::If(arms, otherwise) => {
                    pending.extend(arms.iter().map(|arm| &arm.1).chain(otherwise))
                }
                Syntax::Match(_, cases) => pending.extend(cases.iter().map(|case| case.body)),
                _ => _ = self.collected.insert(id),
            }
        }
    }

    /// Whether `id` is a chain with no consumer.
    fn is_chain(&self, id: ast::Id) -> bool {
        let is_range = |id: ast::Id| matches!(self.ast[id].0, Syntax::Range(_));
        let Syntax::Chain(first, suffixes) = &self.ast[id].0 else { return is_range(id) };
        suffixes.iter().fold(is_range(*first), |is_chain, (suffix, _)| match suffix {
            Suffix::Method(call) if DO_NOTHING.contains(&call.name.text) => is_chain,
            Suffix::Method(call) => library::named(call.name.text)
                .iter()
                .any(|it| it.emits && (is_chain || it.takes == Takes::Value)),
            _ => false,
        })
    }
}
