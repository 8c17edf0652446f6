//! Closures and `fn` items.

use std::mem::{replace, take};

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use stackwell_front::check::Graph;
use stackwell_front::check::expr::{Expr, FunctionId, FunctionKind};

use super::emitter::{Emitter, Label, Slot};
use crate::expr::tokens::{Extent, ascribe, call, hole, list, local, numeral};

impl Emitter<'_> {
    pub(super) fn is_closure(&self, id: FunctionId) -> bool {
        self.core[id].kind == FunctionKind::Closure
    }

    /// Declares each `fn`, and gives their definitions.
    pub(super) fn items(&mut self) -> Vec<TokenStream> {
        let (core, mut definitions) = (self.core, Vec::new());
        let all = (0..core.functions.len() as u32).map(FunctionId);
        let items: Vec<_> = all.filter(|&id| core[id].kind == FunctionKind::Item).collect();
        let mentions =
            items.iter().flat_map(|&id| self.mentioned(id).into_iter().map(move |to| (id.0, to.0)));
        let recursive = Graph::new(core.functions.len(), mentions.collect()).on_cycle();
        self.is_in_item = true;
        for (index, id) in items.into_iter().enumerate() {
            let (at, name) = (self.extent(core[id].body), local("item", id.index()));
            // rustc cannot find a bit that depends on itself.
            let (define, bit) = match recursive[id.index()] {
                true => (quote!(define_recursive), self.bit(|it| it.functions[id.index()])),
                false => (quote!(define), hole(quote!(_))),
            };
            let (parameters, body) = self.function(id, Vec::new(), at);
            let (index, result) = (numeral(index), local("result", id.index()));
            let declared =
                call(at, quote!(support::item::<#index, _, _, _>), [parameters, result, bit]);
            self.holes.extend(quote!(let #name = #declared;));
            if self.is_captured(id) {
                let (value, unknown) = (Slot::Item(id).hole(), hole(quote!(_)));
                self.holes.extend(quote!(let #value = #unknown;));
            }
            definitions.push(quote_spanned!(at.last=> #name.#define(#body)));
        }
        self.is_in_item = false;
        definitions
    }

    pub(super) fn item_value(&self, id: FunctionId, at: Extent) -> TokenStream {
        if self.is_closure(self.function) {
            return self.read(Slot::Item(id), at);
        }
        let item = local("item", id.index());
        quote_spanned!(at.last=> #item.value())
    }

    pub(super) fn closure(&mut self, id: FunctionId, at: Extent) -> TokenStream {
        let items = self.mentioned(id);
        let unbound = if self.is_closure(self.function) { &[][..] } else { &items };
        self.scope.extend(unbound.iter().copied().map(Slot::Item));
        let variables = self.core[id].captures.iter().map(|var| Slot::Variable(var.id));
        let captures: Vec<_> = variables.chain(items.iter().copied().map(Slot::Item)).collect();
        let captured = list(captures.iter().map(|&slot| self.read(slot, at)).collect(), at);
        self.scope.truncate(self.scope.len() - unbound.len());

        let (parameters, body) = self.function(id, captures, at);
        let lambda = call(at, quote!(support::lambda), [parameters]);
        let closure = quote_spanned!(at.last=> #lambda.capture(#captured).body(#body));
        unbound.iter().rfold(closure, |body, &item| {
            let value = ascribe(Slot::Item(item).hole(), self.item_value(item, at), at);
            call(at, quote!(let_), [value, body])
        })
    }

    /// The holes for a function's parameters, and its body.
    fn function(
        &mut self,
        id: FunctionId,
        captures: Vec<Slot>,
        at: Extent,
    ) -> (TokenStream, TokenStream) {
        let parameters = &self.core[id].parameters;
        parameters.iter().for_each(|&parameter| self.declare(parameter, true));
        let own = parameters.iter().copied().map(Slot::Variable);
        let holes = list(own.clone().map(Slot::hole).collect(), at);
        let scope = replace(&mut self.scope, own.chain(captures).rev().collect());
        let (labels, outer) = (take(&mut self.labels), replace(&mut self.function, id));

        // A parameter is immutable, so one that changes is copied to a `let mut`.
        let changed = parameters.iter().copied().filter(|&it| self.core[it].assigned);
        let mut copies = Vec::new();
        for slot in changed.map(Slot::Variable).collect::<Vec<_>>() {
            copies.push(self.read(slot, at));
            self.scope.push(slot);
        }
        let body = self.sheltered(|this| this.body(id));
        (self.scope, self.labels, self.function) = (scope, labels, outer);
        (
            holes,
            copies.into_iter().rfold(body, |body, copy| call(at, quote!(let_mut), [copy, body])),
        )
    }

    pub(super) fn body(&mut self, id: FunctionId) -> TokenStream {
        let (function, types) = (&self.core[id], self.classes.types);
        let (at, result) = (self.extent(function.body), types.result(function.ty));
        let returns = self.has(function.body, |_| true, |it| matches!(it, Expr::Return(_)));
        let is_stated =
            id != FunctionId::MAIN && (!self.is_closure(id) || types.is_decided(result));
        let name = local("result", id.index());
        if returns || is_stated {
            self.declare_hole(&name, result, false);
        }
        let label = returns.then_some(Label::Return);
        let body = self.labelled(label, at, |this| this.expr(function.body));
        if returns || is_stated { ascribe(name, body, at) } else { body }
    }

    /// The items that a function, or a closure in it, names.
    fn mentioned(&self, id: FunctionId) -> Vec<FunctionId> {
        let (mut items, mut pending) = (Vec::new(), vec![self.core[id].body]);
        while let Some(node) = pending.pop() {
            match self.core[node].expr {
                Expr::Function(it) if self.is_closure(it) => pending.push(self.core[it].body),
                Expr::Function(it) if !items.contains(&it) => items.push(it),
                ref expr => expr.for_each_child(|child| pending.push(child)),
            }
        }
        items
    }

    fn is_captured(&self, item: FunctionId) -> bool {
        let mut all = (0..self.core.functions.len() as u32).map(FunctionId);
        all.any(|id| self.is_closure(id) && self.mentioned(id).contains(&item))
    }
}
