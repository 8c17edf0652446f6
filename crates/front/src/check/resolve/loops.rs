//! Loops, jumps, and the desugaring of `for`.

use std::mem::replace;

use super::Resolver;
use super::pipeline::Sink;
use super::scope::Meaning;
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Arm, Binder, Form, LocalId, NodeId, Operation, Statement};
use crate::check::expr::{LabelId, Literal, Turns};
use crate::primitive::BinaryOp;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Pattern, Range, Syntax};

/// What a `break` or `continue` here would belong to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LoopContext {
    None,
    Condition,
    Body {
        breaks: bool,
    },
    /// A `for` over a chain, which may be several loops. Labels are made when first needed.
    Chain {
        exit: Option<LabelId>,
        next: Option<LabelId>,
    },
}

impl<'a> Resolver<'a> {
    /// `while let p = x { body }` is `loop { if let p = x { body } else { break } }`.
    pub(super) fn while_loop(&mut self, condition: ast::Id, body: ast::Id, span: Span) -> Form {
        let mark = self.scopes.mark();
        let (conditions, _) =
            self.within(LoopContext::Condition, |this| this.conditions(condition));
        let (body, _) = self.loop_body(body);
        self.scopes.restore(mark);
        if !self.has_let(condition) {
            let in_library = self.template.is_some();
            let turns = Turns { bounded: in_library, metered: !in_library };
            return Form::While { condition: conditions[0].value, body, turns };
        }
        let (then, leave) = (self.dropped(body), self.add(Form::Break, span));
        Form::Loop {
            body: self.add(Form::If(vec![Arm { conditions, then }], Some(leave)), span),
            breaks: true,
        }
    }

    pub(super) fn endless_loop(&mut self, body: ast::Id, span: Span) -> Form {
        let (body, breaks) = self.loop_body(body);
        if self.template.is_none() {
            return Form::Loop { body, breaks };
        }
        let condition = self.literal(Literal::Bool(true), span);
        Form::While { condition, body, turns: Turns { bounded: false, metered: false } }
    }

    /// The body, and whether it has a `break`.
    fn loop_body(&mut self, body: ast::Id) -> (NodeId, bool) {
        let (body, context) =
            self.within(LoopContext::Body { breaks: false }, |this| this.body(body));
        (body, context == LoopContext::Body { breaks: true })
    }

    pub(super) fn within<T>(
        &mut self,
        context: LoopContext,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> (T, LoopContext) {
        let outer = replace(&mut self.innermost_loop, context);
        (inside(self), replace(&mut self.innermost_loop, outer))
    }

    pub(super) fn jump(&mut self, is_break: bool, span: Span) -> Form {
        let place = match self.innermost_loop {
            LoopContext::Body { breaks } => {
                self.innermost_loop = LoopContext::Body { breaks: breaks || is_break };
                return if is_break { Form::Break } else { Form::Continue };
            }
            LoopContext::Chain { mut exit, mut next } => {
                let label = *if is_break { &mut exit } else { &mut next }
                    .get_or_insert_with(|| self.label());
                self.innermost_loop = LoopContext::Chain { exit, next };
                return Form::Exit(label, self.unit(span));
            }
            LoopContext::Condition => "in the condition of a `while`",
            LoopContext::None => "outside a loop of its own function",
        };
        let keyword = if is_break { "break" } else { "continue" };
        self.fault(|| Diagnostic::new(span, format!("`{keyword}` {place}")))
    }

    pub(super) fn for_loop(
        &mut self,
        pattern: ast::PatternId,
        source: ast::Id,
        body: ast::Id,
        span: Span,
    ) -> Form {
        if let Syntax::Range(Range { start: Some(start), end: Some(end), inclusive }) =
            self.ast[source].0
        {
            return self.counting_loop(pattern, [start, end], inclusive, body, span);
        }
        let (pipeline, mark) = (self.iterated(source), self.scopes.mark());
        let binder = self.binder(pattern, None);
        let (body, jumps) =
            self.within(LoopContext::Chain { exit: None, next: None }, |this| this.body(body));
        self.scopes.restore(mark);
        let LoopContext::Chain { exit, next } = jumps else { return Form::Reported };
        let body = self.labelled(next, body, span);
        let stages = self.run_stages(pipeline.stages, Sink { binder, item: pipeline.item, body });
        let mut statements = pipeline.prelude;
        statements.push(Statement::dropping(self.labelled(exit, stages, span)));
        Form::Block(statements, None)
    }

    /// `'label: { body; }`
    fn labelled(&mut self, label: Option<LabelId>, body: NodeId, span: Span) -> NodeId {
        let body = self.dropped(body);
        label.map_or(body, |label| self.add(Form::Label(label, body), span))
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
    fn counting_loop(
        &mut self,
        pattern: ast::PatternId,
        bounds: [ast::Id; 2],
        inclusive: bool,
        body: ast::Id,
        span: Span,
    ) -> Form {
        let (mark, mut statements) = (self.scopes.mark(), Vec::new());
        let integer = self.share(Annotation::integer());
        let [start, end] = bounds.map(|bound| {
            let value = self.expr(bound);
            let local = self.let_temporary(&mut statements, value, integer.clone());
            self.draft[local].is_temporary = false;
            local
        });
        let before_start = self.shift(start, BinaryOp::WrappingSub, span);
        let counter = self.let_temporary(&mut statements, before_start, Annotation::Absent);
        self.draft[counter].counts_from = Some(start);
        let next = self.shift(counter, BinaryOp::WrappingAdd, span);
        let advance = self.store(counter, next, span);
        let below_end = self.compare(counter, BinaryOp::Lt, end, span);
        let (condition, mut prelude) = if inclusive {
            let any = self.compare(start, BinaryOp::Le, end, span);
            let more = self.let_temporary(&mut statements, any, Annotation::Absent);
            (self.read(more, span), vec![advance, self.store(more, below_end, span)])
        } else {
            (self.after(vec![advance], below_end, span), Vec::new())
        };
        if let Pattern::Name { name, mutable: false, inner: None } = self.ast[pattern].0 {
            self.draft[counter].span = name.span;
            self.scopes.define(name.text, Meaning::Local(self.own(counter, false)));
        } else if let binder @ (Binder::Local(_) | Binder::Pattern(..)) = self.binder(pattern, None)
        {
            prelude.push(Statement::new(binder, self.read(counter, span)));
        }
        let (body, _) = self.loop_body(body);
        let body = self.after(prelude, body, span);
        self.scopes.restore(mark);
        let turns = Turns { bounded: true, metered: true };
        Form::Block(statements, Some(self.add(Form::While { condition, body, turns }, span)))
    }

    fn shift(&mut self, local: LocalId, op: BinaryOp, span: Span) -> NodeId {
        let (left, one) = (self.read(local, span), self.literal(Literal::Int(1), span));
        self.operation(left, Operation::Binary(op, one), span)
    }

    pub(super) fn compare(
        &mut self,
        left: LocalId,
        op: BinaryOp,
        right: LocalId,
        span: Span,
    ) -> NodeId {
        let (left, right) = (self.read(left, span), self.read(right, span));
        self.operation(left, Operation::Binary(op, right), span)
    }

    fn store(&mut self, local: LocalId, value: NodeId, span: Span) -> Statement {
        self.changes(local);
        Statement::dropping(self.add(Form::Assign(local, value), span))
    }
}
