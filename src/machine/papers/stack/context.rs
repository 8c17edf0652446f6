//! What the stack compilers know of an expression's surroundings: enough to jump out of them.

use super::Inst;
use crate::check::expr::{FunctionId, FunctionKind, Interrupts, Operation};
use crate::machine::papers::calculated::Operands;
use crate::runtime::Span;

#[derive(Clone, Copy, Debug)]
pub(super) struct Context<L> {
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
    held: Held,
}

impl<L: Copy> Context<L> {
    /// At the start of a function of this kind.
    pub(super) fn new(kind: FunctionKind) -> Context<L> {
        Context { held: Held::default(), innermost: None, in_function: kind != FunctionKind::Main }
    }

    /// With more elements on the stack.
    pub(super) fn above(mut self, elements: usize) -> Context<L> {
        self.held.elements += elements as u32;
        self
    }

    pub(super) fn binding(mut self, lets: u32) -> Context<L> {
        self.held.lets += lets;
        self
    }

    pub(super) fn looping(self, again: L, exit: Option<L>, span: Span) -> Context<L> {
        Context { innermost: Some(Loop { again, exit, span, held: self.held }), ..self }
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
    }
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
