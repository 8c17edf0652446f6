//! The instructions that can be written by hand.

use std::fmt;
use std::sync::Arc;

use crate::machine::papers::stack::Inst;
use crate::runtime::Value;
use crate::runtime::primitive::{BinaryOp, UnaryOp};

/// An instruction of the stack machine. `L` is how it refers to other code: by address in
/// [`Linear`](super::Linear) code, and by [`Label`](super::Label) in a [`Graph`](super::Graph).
///
/// Variables and functions come only from compiling a program.
///
/// ```
/// use stackwell::code::{Linear, Op};
///
/// let max = Op::primitive("max").unwrap();
/// assert_eq!(Linear::new([Op::push(1), Op::push(2), max, Op::halt()]).run()?, 2.into());
/// # Ok::<(), stackwell::Stop>(())
/// ```
#[derive(Clone, Debug)]
pub struct Op<L>(pub(super) Inst<L>);

macro_rules! constructors {
    ($($(#[$doc:meta])+ $name:ident($($label:ident)?) = $inst:expr;)*) => {$(
        $(#[$doc])+
        pub fn $name($($label: L)?) -> Op<L> {
            Op($inst)
        }
    )*};
}

impl<L> Op<L> {
    /// `PUSH value`. [`Value::Function`] stands for no particular function, and is pushed as `()`.
    pub fn push<'a>(value: impl Into<Value<'a>>) -> Op<L> {
        Op(Inst::Push(value.into().into()))
    }

    /// The operator, cast or method that listings call `name`, in either case: `sub`, `LT`, `sqrt`.
    pub fn primitive(name: &str) -> Option<Op<L>> {
        let unary = UnaryOp::ALL.iter().map(|&op| (op.signature(), Inst::Unary(op)));
        let binary = BinaryOp::ALL.iter().map(|&op| (op.signature(), Inst::Binary(op)));
        let mut all = unary.chain(binary);
        all.find(|(signature, _)| signature.name.eq_ignore_ascii_case(name)).map(|it| Op(it.1))
    }

    constructors! {
        /// `HALT`: ends the run with the top value.
        halt() = Inst::Halt;
        /// `POP`: drops the top value.
        pop() = Inst::Pop;
        /// `ADD`: replaces the top two values by their sum.
        add() = Inst::Binary(BinaryOp::Add);
        /// `JMP`: jumps. Going backward, by this or any other instruction, takes a step.
        jmp(target) = Inst::Jmp(target);
        /// `JPZ`: pops a condition, and jumps if it is false or 0.
        jpz(target) = Inst::Jpz(target);
        /// `JPBZ`: as `JPZ`, but leaves `()` or 0 if it jumps.
        jpbz(target) = Inst::Jpbz(target);
        /// `THROW`: unwinds the stack to a handler.
        throw() = Inst::Throw(Arc::default());
        /// `MARK`: pushes a handler.
        mark(handler) = Inst::Mark(handler);
        /// `UNMARK`: removes the handler under the top value.
        unmark() = Inst::Unmark;
        /// `BLOCK`: pushes the interrupt status, and blocks interrupts.
        block() = Inst::Block;
        /// `UNBLOCK`: pushes the interrupt status, and unblocks interrupts.
        unblock() = Inst::Unblock;
        /// `RESET`: goes back to the status under the top value, and removes it.
        reset() = Inst::Reset;
        /// `PRINT`: prints the top value, and leaves it.
        print() = Inst::Print;
        /// `GET`: pushes the cell's value.
        get() = Inst::Get;
        /// `SET`: writes the top value to the cell, and leaves it.
        set() = Inst::Set;
        /// `PUT`: pops the top value into the cell.
        put() = Inst::Put;
        /// `OR`: either goes on or jumps.
        or(right) = Inst::Or(right);
        /// `FAIL`: ends this path with no result.
        fail() = Inst::Fail;
    }
}

impl fmt::Display for Op<u32> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.assembly())
    }
}
