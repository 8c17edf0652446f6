//! What a paused `eval` is made of.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use super::Eval;
use crate::check::expr::{Arm, ExprId, Interrupts, LabelId, Link, Place, Statement};
use crate::machine::tagged::{Caller, Census, Holds, Scope, Tagged};
use crate::runtime::primitive::{BinaryOp, Primitive, Write};
use crate::runtime::{Span, Stop};

/// What happens next.
#[derive(Clone, Debug, Hash)]
pub(super) enum Control {
    /// An interrupt may arrive; if none does, the expression runs.
    Start(ExprId),
    Eval(ExprId),
    Give(Tagged),
    Leave(Exit),
    Choose(ExprId, ExprId),
}

#[derive(Clone, Debug)]
pub(super) enum Exit {
    Throw(Stop),
    Break,
    Continue,
    Return(Tagged),
    Label(LabelId, Tagged),
}

/// What waits for the value of the running expression.
#[derive(Clone, Debug)]
pub(super) enum Frame<'a> {
    Links(&'a [Link]),
    Right(BinaryOp, Tagged, Span),
    Arguments(Callee<'a>, Vec<Tagged>, &'a [ExprId], Span),
    /// The first operand is running. If it is `decisive`, so is the whole.
    Logic {
        decisive: bool,
        operands: &'a [ExprId],
    },
    /// The first statement is running.
    Statements(&'a [Statement], ExprId),
    /// Forgets the variables bound since.
    Scope(Scope),
    Assign(Place),
    /// The first arm's condition is running.
    Arms(&'a [Arm], ExprId),
    Condition(ExprId, Loop),
    Body(Loop),
    Return,
    Label(LabelId),
    Exit(LabelId),
    Handler(ExprId),
    Print(Span),
    Set(Span),
    Put(ExprId, Span),
    Restore(Interrupts),
    Caller(Caller),
}

#[derive(Clone, Debug)]
pub(super) enum Callee<'a> {
    Value(Tagged),
    Host(u32),
    Primitive(&'a Primitive),
    Write(Place, &'a Write),
}

#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Loop {
    pub(super) condition: Option<ExprId>,
    pub(super) body: ExprId,
    pub(super) span: Span,
    pub(super) metered: bool,
}

impl Holds for Eval<'_> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.env.weigh(census);
        self.frames.weigh(census);
        if let Control::Give(value) | Control::Leave(Exit::Return(value) | Exit::Label(_, value)) =
            &self.control
        {
            value.weigh(census);
        }
    }
}

impl Holds for Frame<'_> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        if let Frame::Right(_, value, _) | Frame::Arguments(Callee::Value(value), ..) = self {
            value.weigh(census);
        }
        if let Frame::Arguments(_, done, ..) = self {
            done.iter().for_each(|value| value.weigh(census));
        }
    }
}

impl Hash for Eval<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.control, &self.frames, &self.env, self.interrupts).hash(state);
    }
}

impl Hash for Exit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        discriminant(self).hash(state);
        match self {
            Exit::Return(value) => value.hash(state),
            Exit::Label(label, value) => (label, value).hash(state),
            _ => {}
        }
    }
}

impl Hash for Frame<'_> {
    /// A part of the program is known by its address.
    fn hash<H: Hasher>(&self, state: &mut H) {
        discriminant(self).hash(state);
        match self {
            Frame::Links(links) => std::ptr::hash(*links, state),
            Frame::Logic { operands, .. } => std::ptr::hash(*operands, state),
            Frame::Statements(statements, _) => std::ptr::hash(*statements, state),
            Frame::Arms(arms, _) => std::ptr::hash(*arms, state),
            Frame::Right(op, left, _) => (op, left).hash(state),
            Frame::Arguments(callee, done, later, _) => {
                // The operands say where in the program this is, and so which other callee.
                let value = if let Callee::Value(value) = callee { Some(value) } else { None };
                (value, done, std::ptr::from_ref(*later)).hash(state);
            }
            Frame::Label(label) | Frame::Exit(label) => label.hash(state),
            Frame::Scope(scope) => scope.hash(state),
            Frame::Assign(place) => place.hash(state),
            Frame::Condition(_, this) | Frame::Body(this) => this.hash(state),
            Frame::Handler(next) | Frame::Put(next, _) => next.hash(state),
            Frame::Restore(interrupts) => interrupts.hash(state),
            Frame::Caller(caller) => caller.hash(state),
            Frame::Return | Frame::Print(_) | Frame::Set(_) => {}
        }
    }
}
