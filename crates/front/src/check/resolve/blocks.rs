//! The forms that bind names: blocks and functions.

use std::mem::replace;

use super::Resolver;
use super::loops::LoopContext;
use super::scope::{Local, Mark, Meaning};
use crate::Span;
use crate::check::expr::{
    Annotation, Expr, ExprId, Function, FunctionId, FunctionKind, Statement, VarId, Variable,
};
use crate::syntax::ast::{self, Binding, Item};
use crate::syntax::{Diagnostic, quote};

impl<'a> Resolver<'a> {
    pub(super) fn block(
        &mut self,
        items: &'a [Item<'a>],
        value: Option<ast::Id>,
        span: Span,
    ) -> ExprId {
        let mark = self.scopes.mark();
        let mut next_item = self.program.functions.len() as u32;
        for item in items {
            if let Item::Fn(name, _) = item {
                self.check_unique(mark, name.text, name.span);
                let id = self.declare_function(FunctionKind::Item, name.span);
                self.scopes.define(name.text, Meaning::Item(id));
            }
        }
        let mut statements = Vec::with_capacity(items.len());
        for item in items {
            match item {
                Item::Let(binding, value) => {
                    let value = self.expr(*value);
                    let binds = binding.name.map(|_| self.bind(binding).id);
                    statements.push(Statement {
                        value,
                        binds,
                        annotation: binding.annotation.clone(),
                    });
                }
                Item::Fn(_, ast::Function { parameters, result, body }) => {
                    self.define_function(FunctionId(next_item), parameters, result, *body);
                    next_item += 1;
                }
                &Item::Expr { value, semicolon } => {
                    let annotation =
                        if semicolon { Annotation::Absent } else { Annotation::Unterminated };
                    statements.push(Statement { value: self.expr(value), binds: None, annotation });
                }
            }
        }
        let value = match value {
            Some(value) => self.expr(value),
            None => self.unit(span),
        };
        self.scopes.restore(mark);
        if statements.is_empty() { value } else { self.add(Expr::Block(statements, value), span) }
    }

    /// Gives a function its identity, so that it can be named before it is defined.
    pub(super) fn declare_function(&mut self, kind: FunctionKind, span: Span) -> FunctionId {
        self.program.functions.push(Function {
            kind,
            parameters: Vec::new(),
            result: Annotation::Absent,
            captures: Vec::new(),
            body: ExprId(0),
            span,
        });
        FunctionId(self.program.functions.len() as u32 - 1)
    }

    pub(super) fn define_function(
        &mut self,
        id: FunctionId,
        parameters: &'a [Binding<'a>],
        result: &Annotation,
        body: ast::Id,
    ) {
        let outer_loop = replace(&mut self.innermost_loop, LoopContext::None);
        self.scopes.open_function(self.program[id].kind);
        let mark = self.scopes.mark();
        let parameters = parameters.iter().map(|binding| {
            if let Some(name) = binding.name {
                self.check_unique(mark, name, binding.span);
            }
            (self.bind(binding).id, binding.annotation.clone())
        });
        let parameters = parameters.collect();
        let body = self.expr(body);
        self.scopes.restore(mark);
        let function = &mut self.program.functions[id.index()];
        function.captures = self.scopes.close_function();
        (function.parameters, function.result, function.body) = (parameters, result.clone(), body);
        self.innermost_loop = outer_loop;
    }

    pub(super) fn bind(&mut self, binding: &Binding<'a>) -> Local {
        let local = self.temporary(binding.span, binding.mutable);
        if let Some(name) = binding.name {
            self.scopes.define(name, Meaning::Local(local));
        }
        local
    }

    /// A variable that no name refers to yet.
    pub(super) fn temporary(&mut self, span: Span, mutable: bool) -> Local {
        let id = VarId(self.program.variables.len() as u32);
        self.program.variables.push(Variable { span, assigned: false, counts_from: None });
        self.scopes.allocate(id, mutable)
    }

    fn check_unique(&mut self, since: Mark, name: &str, span: Span) {
        if self.scopes.is_defined_since(since, name) {
            self.faults
                .report(|| Diagnostic::new(span, format!("{} is defined twice", quote(name))));
        }
    }
}
