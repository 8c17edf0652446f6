//! Loops, and the desugaring of `for`.

use std::mem::replace;

use super::Resolver;
use super::scope::{Local, Meaning};
use crate::check::expr::{Annotation, Expr, ExprId, Literal, Operation, Statement};
use crate::primitive::BinaryOp;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, For};
use crate::{Span, Type};

/// What a `break` or `continue` here would belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LoopContext {
    None,
    Condition,
    Body { breaks: bool },
}

impl<'a> Resolver<'a> {
    pub(super) fn while_loop(&mut self, condition: ast::Id, body: ast::Id) -> Expr {
        let outer = replace(&mut self.innermost_loop, LoopContext::Condition);
        let condition = self.expr(condition);
        self.innermost_loop = outer;
        Expr::While { condition, body: self.loop_body(body).0, bounded: false }
    }

    /// The body, and whether it has a `break`.
    pub(super) fn loop_body(&mut self, body: ast::Id) -> (ExprId, bool) {
        let outer = replace(&mut self.innermost_loop, LoopContext::Body { breaks: false });
        let body = self.expr(body);
        (body, replace(&mut self.innermost_loop, outer) == LoopContext::Body { breaks: true })
    }

    pub(super) fn jump(&mut self, jump: Expr, span: Span) -> Expr {
        let is_break = matches!(jump, Expr::Break);
        let place = match &mut self.innermost_loop {
            LoopContext::Body { breaks } => {
                *breaks |= is_break;
                return jump;
            }
            LoopContext::Condition => "in the condition of a `while`",
            LoopContext::None => "outside a loop of its own function",
        };
        let keyword = if is_break { "break" } else { "continue" };
        self.faults.report(|| Diagnostic::new(span, format!("`{keyword}` {place}")));
        jump
    }

    /// The counter advances before the body, so `continue` needs no special target:
    ///
    /// ```text
    /// for i in a..b { x }     let mut i = a - 1;  while { i += 1; i < b } { x }
    /// for i in a..=b { x }    let mut i = a - 1;  let mut more = a <= b;
    ///                         while more { i += 1; more = i < b; x }
    /// ```
    ///
    /// Here `a` and `b` have run once already, and the arithmetic wraps.
    pub(super) fn for_loop(&mut self, syntax: &'a For<'a>, span: Span) -> Expr {
        let mark = self.scopes.mark();
        let mut statements = Vec::new();
        let [start, end] = [syntax.start, syntax.end].map(|bound| {
            let value = self.expr(bound);
            self.let_temporary(&mut statements, value, Annotation::Plain(Type::Int))
        });
        let before_start = self.shift(start, BinaryOp::WrappingSub, span);
        let counter = self.let_temporary(&mut statements, before_start, Annotation::Absent);
        self.program.variables[counter.id.index()].counts_from =
            Some(self.scopes.access(start).place);
        let next = self.shift(counter, BinaryOp::WrappingAdd, span);
        let advance = self.store(counter, next, span);
        let below_end = self.compare(counter, BinaryOp::Lt, end, span);
        let (condition, mut prelude) = if syntax.inclusive {
            let any = self.compare(start, BinaryOp::Le, end, span);
            let more = self.let_temporary(&mut statements, any, Annotation::Absent);
            (self.read(more, span), vec![advance, self.store(more, below_end, span)])
        } else {
            (self.add(Expr::Block(vec![advance], below_end), span), Vec::new())
        };
        if syntax.variable.mutable {
            let value = self.read(counter, span);
            let binds = Some(self.bind(&syntax.variable).id);
            prelude.push(Statement { value, binds, annotation: Annotation::Absent });
        } else if let Some(name) = syntax.variable.name {
            self.program.variables[counter.id.index()].span = syntax.variable.span;
            self.scopes.define(name, Meaning::Local(counter));
        }
        let (mut body, _) = self.loop_body(syntax.body);
        if !prelude.is_empty() {
            body = self.add(Expr::Block(prelude, body), span);
        }
        self.scopes.restore(mark);
        Expr::Block(statements, self.add(Expr::While { condition, body, bounded: true }, span))
    }

    pub(super) fn let_temporary(
        &mut self,
        statements: &mut Vec<Statement>,
        value: ExprId,
        annotation: Annotation,
    ) -> Local {
        let local = self.temporary(self.program[value].span, false);
        statements.push(Statement { value, binds: Some(local.id), annotation });
        local
    }

    fn shift(&mut self, local: Local, op: BinaryOp, span: Span) -> ExprId {
        let (left, one) = (self.read(local, span), self.add(Expr::Literal(Literal::Int(1)), span));
        self.operation(left, Operation::Binary(op, one), span)
    }

    fn compare(&mut self, left: Local, op: BinaryOp, right: Local, span: Span) -> ExprId {
        let (left, right) = (self.read(left, span), self.read(right, span));
        self.operation(left, Operation::Binary(op, right), span)
    }

    fn store(&mut self, local: Local, value: ExprId, span: Span) -> Statement {
        let assign = self.assign(local, value);
        Statement::dropping(self.add(assign, span))
    }
}
