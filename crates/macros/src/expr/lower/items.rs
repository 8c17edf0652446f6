//! `fn` items, and the jumps out of loops and functions.

use std::mem::{replace, take};

use proc_macro2::Span;
use syn::{Error, FnArg, ItemFn, Pat, Result, Stmt};

use super::{Lowering, leaf};
use crate::expr::ast::{Annotation, Expr, Extent, Form, Item, LabelId, Variable, VariableId};

/// Where `break`, `continue` and `return` go from the text being lowered.
#[derive(Clone, Copy, Default)]
pub(super) struct Targets {
    pub(super) end: Option<LabelId>,
    pub(super) next: Option<LabelId>,
    function: LabelId,
}

impl Lowering {
    /// Puts a block's `fn`s in scope, and gives the index and the variable of each.
    pub(super) fn items(&mut self, text: &[Stmt]) -> Result<Vec<(usize, VariableId)>> {
        let functions = text.iter().filter_map(|statement| match statement {
            Stmt::Item(syn::Item::Fn(function)) => Some(function),
            _ => None,
        });
        let (outer, mut declared) = (self.scope.len(), Vec::new());
        for function in functions {
            let name = &function.sig.ident;
            if self.find(name).is_some_and(|id| self.scope[outer..].contains(&id)) {
                return Err(Error::new_spanned(name, format!("`{name}` is defined twice")));
            }
            let variable =
                self.bind(Variable { name: Some(name.clone()), mutable: false, annotation: None });
            self.item_of.insert(variable, self.items.len());
            declared.push((self.items.len(), variable));
            self.items.push(None);
        }
        Ok(declared)
    }

    pub(super) fn item(
        &mut self,
        index: usize,
        variable: VariableId,
        text: &ItemFn,
    ) -> Result<Item> {
        let signature = &text.sig;
        let is_plain = quote::ToTokens::to_token_stream(signature).to_string().starts_with("fn");
        if !is_plain || !signature.generics.params.is_empty() {
            return Err(leaf::data(signature));
        }
        let patterns = signature.inputs.iter().map(|input| match input {
            FnArg::Typed(typed) => Ok(Pat::Type(typed.clone())),
            FnArg::Receiver(receiver) => Err(leaf::data(receiver)),
        });
        let patterns = patterns.collect::<Result<Vec<_>>>()?;
        let result = leaf::result(&signature.output)?.unwrap_or(Annotation::Unit);
        let closures = take(&mut self.closures);
        let outer = self.open_item.replace((index, self.variables.len()));
        let (parameters, body) = self.binder(&patterns, |this| {
            let body = this.function_body(|this| this.block(&text.block))?;
            Ok(this.node(body.extent, Form::Ascribe(result, Box::new(body))))
        })?;
        (self.closures, self.open_item) = (closures, outer);
        Ok(Item { variable, parameters, body: *body })
    }

    /// A use of the item with this index. A closure sees no items, so it captures one as a value.
    pub(super) fn mention(&mut self, index: usize, extent: Extent) -> Form {
        self.mentions.extend(self.open_item.map(|(own, _)| (own as u32, index as u32)));
        if self.closures.is_empty() {
            return Form::Item(index);
        }
        let (copy, value) = (self.variables.len(), self.node(extent, Form::Item(index)));
        self.variables.push(Variable { name: None, mutable: false, annotation: None });
        self.closures[0].items.push(super::Statement { binds: Some(copy), value });
        self.closures.iter_mut().for_each(|closure| closure.captures.push(copy));
        Form::Variable(copy)
    }

    pub(super) fn function_body(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let function = self.label();
        let outer = replace(&mut self.targets, Targets { function, ..Targets::default() });
        let body = body(self)?;
        self.targets = outer;
        Ok(self.labelled(function, body))
    }

    /// A loop, which `form` makes of its lowered body.
    pub(super) fn turns(
        &mut self,
        extent: Extent,
        form: impl FnOnce(&mut Self) -> Result<Form>,
    ) -> Result<Expr> {
        let (outer, end) = (self.targets, self.label());
        self.pending_end.push(end);
        let form = form(self)?;
        self.pending_end.pop();
        self.targets = outer;
        let whole = self.node(extent, form);
        Ok(self.labelled(end, whole))
    }

    /// The body of the loop that [`Lowering::turns`] is lowering.
    pub(super) fn turn(&mut self, text: &syn::Block) -> Result<Expr> {
        let next = self.label();
        self.targets =
            Targets { end: self.pending_end.last().copied(), next: Some(next), ..self.targets };
        let body = self.block(text)?;
        if !self.is_left[next] {
            return Ok(body);
        }
        let unit = self.unit(body.extent.last);
        let body = self.after(body, unit);
        Ok(self.labelled(next, body))
    }

    pub(super) fn jump(
        &mut self,
        target: Option<LabelId>,
        keyword: &str,
        span: Span,
    ) -> Result<Form> {
        let label = target
            .ok_or_else(|| Error::new(span, format!("`{keyword}` outside of a loop's body")))?;
        self.is_left[label] = true;
        Ok(Form::Exit(label, Box::new(self.unit(span))))
    }

    pub(super) fn leave(&mut self, text: &syn::ExprReturn) -> Result<Form> {
        let value = match &text.expr {
            Some(value) => self.expr(value)?,
            None => self.unit(text.return_token.span),
        };
        self.is_left[self.targets.function] = true;
        Ok(Form::Exit(self.targets.function, Box::new(value)))
    }

    fn label(&mut self) -> LabelId {
        self.is_left.push(false);
        self.is_left.len() - 1
    }

    fn labelled(&mut self, label: LabelId, body: Expr) -> Expr {
        if self.is_left[label] {
            self.node(body.extent, Form::Label(label, Box::new(body)))
        } else {
            body
        }
    }
}
