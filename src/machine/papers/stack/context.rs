//! What the stack compilers know of an expression's surroundings: enough to jump out of them.

use std::sync::Arc;

use super::Inst;
use crate::check::expr::{
    ExprId, FunctionId, FunctionKind, Interrupts, LabelId, Operation, Turns, Var,
};
use crate::machine::papers::calculated::Operands;
use crate::runtime::Span;
use crate::runtime::primitive::Write;

#[derive(Clone, Copy, Debug)]
pub(super) struct Context<'c, L> {
    /// The innermost label.
    labels: Option<&'c Labelled<'c, L>>,
    held: Held,
    innermost: Option<Loop<L>>,
    in_function: bool,
}

/// What the running call has on the stack and in the environment.
#[derive(Clone, Copy, Debug, Default)]
struct Held {
    elements: u32,
    lets: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Loop<L> {
    /// Where `continue` goes.
    pub(super) again: L,
    /// Where `break` goes, if the loop can end.
    exit: Option<L>,
    pub(super) span: Span,
    pub(super) metered: bool,
    held: Held,
}

/// A label, and those around it.
#[derive(Debug)]
pub(super) struct Labelled<'c, L> {
    id: LabelId,
    end: L,
    held: Held,
    outer: Option<&'c Labelled<'c, L>>,
}

impl<'c, L: Copy> Context<'c, L> {
    /// At the start of a function of this kind.
    pub(super) fn new(kind: FunctionKind) -> Self {
        Context {
            labels: None,
            held: Held::default(),
            innermost: None,
            in_function: kind != FunctionKind::Main,
        }
    }

    /// With more elements on the stack.
    pub(super) fn above(mut self, elements: usize) -> Self {
        self.held.elements += elements as u32;
        self
    }

    pub(super) fn binding(mut self, lets: u32) -> Self {
        self.held.lets += lets;
        self
    }

    pub(super) fn looping(self, again: L, exit: Option<L>, span: Span) -> Self {
        Context {
            innermost: Some(Loop { again, exit, span, metered: true, held: self.held }),
            ..self
        }
    }

    /// With the innermost loop's turns as `turns` says.
    pub(super) fn turning(self, turns: Turns) -> Self {
        Context {
            innermost: self.innermost.map(|this| Loop { metered: turns.metered, ..this }),
            ..self
        }
    }

    /// The label `id`, which ends at `end`, for [`Context::inside`].
    pub(super) fn label(&self, id: LabelId, end: L) -> Labelled<'c, L> {
        Labelled { id, end, held: self.held, outer: self.labels }
    }

    pub(super) fn inside(self, label: &'c Labelled<'c, L>) -> Self {
        Context { labels: Some(label), ..self }
    }

    /// Leaves everything inside the label `id` but the top value, and gives where the label ends.
    pub(super) fn exit(
        &self,
        id: LabelId,
    ) -> (impl DoubleEndedIterator<Item = Inst<L>> + use<L>, L) {
        let mut around = std::iter::successors(self.labels, |label| label.outer);
        let label = around.find(|label| label.id == id).expect("an exit is inside its label");
        (
            leave(self.held.elements - label.held.elements, self.held.lets - label.held.lets),
            label.end,
        )
    }

    pub(super) fn innermost(&self) -> Loop<L> {
        self.innermost.expect("`break` and `continue` are in a loop")
    }

    /// Leaves everything inside the innermost loop but the top value.
    pub(super) fn leave_body(&self) -> impl DoubleEndedIterator<Item = Inst<L>> + use<L> {
        let outer = self.innermost().held;
        leave(self.held.elements - outer.elements, self.held.lets - outer.lets)
    }

    /// Ends the function, or the program, with the top value.
    pub(super) fn leave_function(&self) -> impl DoubleEndedIterator<Item = Inst<L>> + use<L> {
        leave(self.held.elements, 0).chain([if self.in_function { Inst::Ret } else { Inst::Halt }])
    }
}

impl<L> Loop<L> {
    pub(super) fn exit(self) -> L {
        self.exit.expect("a loop with a `break` has an exit")
    }
}

fn leave<L>(elements: u32, lets: u32) -> impl DoubleEndedIterator<Item = Inst<L>> {
    let drop = (elements > 0).then_some(Inst::Drop(elements));
    drop.into_iter().chain(unbind(lets))
}

pub(super) fn unbind<L>(lets: u32) -> Option<Inst<L>> {
    (lets > 0).then_some(Inst::Unbind(lets))
}

/// The instruction that finishes `operation` once its operands are on the stack.
pub(super) fn apply<L>(operation: &Operation) -> Inst<L> {
    match operation {
        Operation::Unary(op) => Inst::Unary(*op),
        Operation::Binary(op, _) => Inst::Binary(*op),
        Operation::Call(arguments) => Inst::App(arguments.len() as u32),
        Operation::Apply(primitive, others) => {
            Inst::Apply(others.len() as u32 + 1, Arc::new(primitive.clone()))
        }
    }
}

/// The instruction for the expression `user`, which is `var`.
pub(super) fn read<L>(operands: &Operands<'_>, user: ExprId, var: Var) -> Inst<L> {
    (if var.is_last { Inst::Take } else { Inst::Lookup })(operands.variable(user, var))
}

/// The instruction for the expression `user`, once its `count` operands are on the stack.
pub(super) fn write<L>(
    operands: &Operands<'_>,
    user: ExprId,
    var: Var,
    write: &Write,
    count: usize,
) -> Inst<L> {
    Inst::Write(count as u32, Arc::new((operands.variable(user, var), write.clone())))
}

pub(super) fn mask<L>(interrupts: Interrupts) -> Inst<L> {
    match interrupts {
        Interrupts::Blocked => Inst::Block,
        Interrupts::Unblocked => Inst::Unblock,
    }
}

/// The instruction that makes a value of the function `id`, whose code is at `entry`.
pub(super) fn function<L>(operands: &Operands<'_>, id: FunctionId, entry: L) -> Inst<L> {
    let lambda = operands.lambda(id);
    if operands.is_item(id) {
        Inst::Fun(lambda.parameters, entry)
    } else {
        Inst::Abs(lambda, entry)
    }
}
