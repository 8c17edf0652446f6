//! The forms that bind names: blocks and functions.

use std::mem::{replace, take};

use super::Resolver;
use super::loops::LoopContext;
use super::scope::{Mark, Meaning};
use crate::annotation::Annotation;
use crate::check::draft::{Binder, FnId, Form, Function, LocalId, NodeId, Role, Statement};
use crate::check::expr::{FunctionKind, TypeId};
use crate::check::suspect::Suspect;
use crate::syntax::ast::{self, Binding, Item};
use crate::syntax::{Diagnostic, quote};
use crate::{Span, Type};

impl<'a> Resolver<'a> {
    pub(super) fn block(
        &mut self,
        id: ast::Id,
        items: &'a [Item<'a>],
        value: Option<ast::Id>,
    ) -> NodeId {
        let (mark, span) = (self.scopes.mark(), self.ast[id].1);
        let statements = self.statements(items);
        let is_root = id == self.ast.root && self.template.is_none();
        let entry =
            if is_root { self.entry(mark, statements.is_empty() && value.is_none()) } else { None };
        self.check_reach(items, &statements, value);
        if let (Some(Suspect::Statement { value: dropped, is_last }), Some(last), None) =
            (self.suspects.last_mut(), statements.last(), value)
        {
            *is_last |= *dropped == last.value;
        }
        let value = value.map(|value| self.expr(value));
        if is_root && entry.is_none() && self.draft.functions.len() > 1 {
            self.suspects.extend(self.scopes.unused_item("main").map(Suspect::IdleMain));
        }
        self.scopes.restore(mark);
        match entry.or(value) {
            Some(value) => self.after(statements, value, span),
            None if statements.is_empty() => self.unit(span),
            None => self.add(Form::Block(statements, None), span),
        }
    }

    /// Leaves what they define in scope.
    pub(super) fn statements(&mut self, items: &'a [Item<'a>]) -> Vec<Statement> {
        let mut next = self.declare_items(items);
        let mut statements = Vec::with_capacity(items.len());
        for item in items {
            match *item {
                Item::Let { ref binding, value, otherwise: None }
                    if self.alias_entry(binding, value, &mut statements) => {}
                Item::Let { ref binding, value, otherwise } => {
                    let (value, otherwise) = (self.expr(value), otherwise.map(|it| self.expr(it)));
                    let annotation = self.annotation(binding.ty.as_ref());
                    let binder = match otherwise {
                        Some(_) => Binder::Pattern(self.pattern(binding.pattern), otherwise),
                        None => self.binder(binding.pattern, None),
                    };
                    statements.push(Statement { annotation, ..Statement::new(binder, value) });
                }
                Item::Expr { value, semicolon: true } => {
                    let node = self.expr(value);
                    let given = self.given_value(value, node);
                    self.suspects
                        .extend(given.map(|value| Suspect::Statement { value, is_last: false }));
                    statements.push(Statement::dropping(node));
                }
                Item::Expr { value, semicolon: false } => statements.push(Statement {
                    annotation: Annotation::Plain(Type::Unit),
                    role: Role::Unterminated,
                    ..Statement::dropping(self.expr(value))
                }),
                _ => self.define_item(item, &mut next),
            }
        }
        statements
    }

    /// Gives a function its identity, so that it can be named before it is defined.
    pub(super) fn declare_function(&mut self, kind: FunctionKind, span: Span) -> FnId {
        self.draft.functions.push(Function {
            parameters: Vec::new(),
            result: Annotation::Absent,
            body: NodeId(0),
            attributes: Vec::new(),
            ty: TypeId::default(),
            kind,
            span,
        });
        FnId(self.draft.functions.len() as u32 - 1)
    }

    pub(super) fn define_function(&mut self, id: FnId, syntax: &'a ast::Function<'a>) {
        self.in_function(id, |this| {
            let (mark, mut unpacking) = (this.scopes.mark(), Vec::new());
            let parameters =
                syntax.parameters.iter().map(|it| this.parameter(it, mark, &mut unpacking));
            this.draft[id].parameters = parameters.collect();
            this.draft[id].result = match (&syntax.result, this.draft[id].kind) {
                (None, FunctionKind::Item) => Annotation::Plain(Type::Unit),
                (result, _) => this.annotation(result.as_ref()),
            };
            let body = this.expr(syntax.body);
            this.after(unpacking, body, this.draft[body].span)
        });
    }

    /// A pattern that is more than a name adds a statement to `unpacking`.
    pub(super) fn parameter(
        &mut self,
        binding: &'a Binding<'a>,
        since: Mark,
        unpacking: &mut Vec<Statement>,
    ) -> (LocalId, Annotation) {
        let (annotation, span) =
            (self.annotation(binding.ty.as_ref()), self.ast[binding.pattern].1);
        let binder = self.binder(binding.pattern, Some(since));
        let Binder::Local(local) = binder else {
            let whole = self.temporary(span);
            if let Binder::Pattern(..) = binder {
                unpacking.push(Statement::new(binder, self.read(whole, span)));
            }
            return (whole, annotation);
        };
        (local, annotation)
    }

    /// Resolves the body of the function `id`.
    pub(super) fn in_function(&mut self, id: FnId, body: impl FnOnce(&mut Self) -> NodeId) {
        self.draft[id].body = self.apart(self.draft[id].kind, body);
    }

    /// Resolves code that the loops around it do not reach into, nor the variables if it is an item.
    pub(super) fn apart<T>(&mut self, kind: FunctionKind, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer =
            (replace(&mut self.innermost_loop, LoopContext::None), take(&mut self.is_in_const));
        self.scopes.open_function(kind);
        let mark = self.scopes.mark();
        let result = body(self);
        self.scopes.restore(mark);
        self.scopes.close_function();
        (self.innermost_loop, self.is_in_const) = outer;
        result
    }

    /// A closure of `arity` parameters, for something that is named but is not a value itself.
    pub(super) fn wrapper(
        &mut self,
        arity: usize,
        span: Span,
        body: impl FnOnce(&mut Self, Vec<NodeId>) -> NodeId,
    ) -> NodeId {
        let id = self.declare_function(FunctionKind::Closure, span);
        self.in_function(id, |this| {
            let locals: Vec<_> = (0..arity).map(|_| this.temporary(span)).collect();
            this.draft[id].parameters = locals.iter().map(|&it| (it, Annotation::Absent)).collect();
            let arguments = locals.iter().map(|&local| this.read(local, span)).collect();
            body(this, arguments)
        });
        self.add(Form::Function(id), span)
    }

    /// Defines a name that may not have been defined since `mark`.
    pub(super) fn define_once(&mut self, since: Mark, name: ast::Name<'a>, meaning: Meaning) {
        if self.scopes.is_defined_since(since, meaning.space(), name.text) {
            self.faults.report(|| defined_twice(name));
        }
        self.scopes.define(name.text, meaning);
    }
}

pub(super) fn defined_twice(name: ast::Name<'_>) -> Diagnostic {
    Diagnostic::new(name.span, format!("{} is defined twice", quote(name.text)))
}
