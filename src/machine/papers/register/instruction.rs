//! The register machine's instructions.

use std::fmt;
use std::sync::Arc;

use crate::check::expr::Interrupts;
use crate::machine::papers::calculated::{
    Address, Branch, Constant, Instruction, Lambda, Mnemonic, Variable,
};
use crate::machine::tagged::Tagged;
use crate::runtime::HostFunction;
use crate::runtime::primitive::{BinaryOp, Primitive, UnaryOp, Write};

/// A register of the running call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reg(pub(super) u32);

/// An instruction without its continuation. [`RegisterMachine`](super::RegisterMachine) gives the
/// meaning.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(crate) enum Inst {
    Halt,
    Load(Tagged),
    Store(Reg),
    Unary(UnaryOp),
    /// The left operand is in the register.
    Binary(BinaryOp, Reg),
    /// This many operands start in the register, and the last is in the accumulator.
    Apply(Reg, u32, Arc<Primitive>),

    Input(u32),
    Lookup(Variable),
    /// `LOOKUP`, for the last time.
    Take(Variable),
    Assign(Variable),
    /// With its operands as for `Apply`.
    Write(Reg, u32, Arc<(Variable, Write)>),
    Bind,
    Unbind(u32),

    Abs(Arc<Lambda>, Address),
    /// A `fn` item with this many parameters.
    Fun(u32, Address),
    /// Stores a callee.
    Stc(Reg),
    /// The callee is in the register. Its arguments follow, the last in the accumulator.
    App(Reg, u32),
    Ret,
    /// The arguments start in the register, and the last is in the accumulator.
    Host(Reg, u32, Arc<HostFunction>),

    Jpz(Address),
    Jpbz(Address),
    /// Jumps, leaving this `bool`, if that is the condition's truth: `ANDALSO` and `ORELSE`.
    Decide(bool, Address),
    Rec(Address),
    Loop,
    /// Goes back to the start of one of the library's loops, and takes no step.
    Again(Address),
    Step,

    Throw(Arc<String>),
    /// Saves the handler before it in the register.
    Mark(Reg, Address),
    Unmark,
    /// Goes back to the handler that was saved in the register, however many came since.
    Restore(Reg),
    /// `BLOCK` and `UNBLOCK`, which save the status before them in the register.
    Mask(Interrupts, Reg),
    Reset(Reg),

    Print,
    Get,
    Set,
    /// Holds the right branch. The continuation is the left.
    Or(Address),
    Fail,
}

impl Reg {
    pub(super) const FIRST: Reg = Reg(0);

    pub(super) fn next(self) -> Reg {
        self.after(1)
    }

    pub(super) fn after(self, count: usize) -> Reg {
        Reg(self.0 + count as u32)
    }
}

impl Inst {
    /// Whether it is the first of some expression's code, where an interrupt may arrive.
    #[inline(always)]
    pub(super) fn starts_expression(&self) -> bool {
        use Inst::*;
        matches!(self, Load(_) | Input(_) | Lookup(_) | Abs(..) | Fun(..) | Host(_, 0, _))
            || matches!(self, Take(_) | Apply(_, 0, _) | Step)
            || matches!(self, Loop | Throw(_) | Mark(..) | Mask(..) | Get | Or(_) | Fail)
    }
}

impl Instruction for Inst {
    const HALT: Inst = Inst::Halt;

    fn continues(&self) -> bool {
        use Inst::*;
        !matches!(self, Halt | Ret | Rec(_) | Again(_) | Loop | Throw(_) | Fail)
    }

    fn branch(&self) -> Option<Branch> {
        use Inst::*;
        match *self {
            Abs(_, c) | Jpz(c) | Jpbz(c) | Decide(_, c) | Mark(_, c) => Some(Branch::Left(c)),
            Or(c) => Some(Branch::Right(c)),
            Rec(c) | Again(c) => Some(Branch::Named('c', c)),
            Fun(_, c) => Some(Branch::Named('f', c)),
            _ => None,
        }
    }
}

impl fmt::Display for Inst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Inst::Halt => f.write_str("HALT"),
            Inst::Load(value) => write!(f, "LOAD {}", Constant(value)),
            Inst::Store(Reg(r)) => write!(f, "STORE {r}"),
            Inst::Unary(op) => Mnemonic(op.signature()).fmt(f),
            Inst::Binary(op, Reg(r)) => write!(f, "{} {r}", Mnemonic(op.signature())),
            Inst::Input(index) => write!(f, "INPUT {index}"),
            Inst::Lookup(variable) => write!(f, "LOOKUP {}", variable.index),
            Inst::Assign(variable) => write!(f, "ASSIGN {}", variable.index),
            Inst::Apply(_, ..2, primitive) => primitive.fmt(f),
            Inst::Apply(Reg(r), count, primitive) => write!(f, "{primitive} {r} {count}"),
            Inst::Take(variable) => write!(f, "TAKE {}", variable.index),
            Inst::Write(Reg(r), count, write) => {
                write!(f, "WRITE {}{} {r} {count}", write.0.index, write.1)
            }
            Inst::Again(_) => f.write_str("AGAIN"),
            Inst::Step => f.write_str("STEP"),
            Inst::Bind => f.write_str("BIND"),
            Inst::Unbind(count) => write!(f, "UNBIND {count}"),
            Inst::Abs(lambda, _) => lambda.fmt(f),
            Inst::Fun(parameters, _) => write!(f, "FUN {parameters}"),
            Inst::Stc(Reg(r)) => write!(f, "STC {r}"),
            Inst::App(Reg(r), 1) => write!(f, "APP {r}"),
            Inst::App(Reg(r), arguments) => write!(f, "APPN {r} {arguments}"),
            Inst::Ret => f.write_str("RET"),
            Inst::Host(Reg(r), count, function) => {
                write!(f, "HOST {:?} {r} {count}", function.name)
            }
            Inst::Jpz(_) => f.write_str("JPZ"),
            Inst::Jpbz(_) => f.write_str("JPBZ"),
            Inst::Decide(truth, _) => f.write_str(if *truth { "ORELSE" } else { "ANDALSO" }),
            Inst::Rec(_) => f.write_str("REC"),
            Inst::Loop => f.write_str("LOOP"),
            Inst::Throw(message) if message.is_empty() => f.write_str("THROW"),
            Inst::Throw(message) => write!(f, "THROW {message:?}"),
            Inst::Mark(Reg(r), _) => write!(f, "MARK {r}"),
            Inst::Unmark => f.write_str("UNMARK"),
            Inst::Restore(Reg(r)) => write!(f, "RESTORE {r}"),
            Inst::Mask(Interrupts::Blocked, Reg(r)) => write!(f, "BLOCK {r}"),
            Inst::Mask(Interrupts::Unblocked, Reg(r)) => write!(f, "UNBLOCK {r}"),
            Inst::Reset(Reg(r)) => write!(f, "RESET {r}"),
            Inst::Print => f.write_str("PRINT"),
            Inst::Get => f.write_str("GET"),
            Inst::Set => f.write_str("SET"),
            Inst::Or(_) => f.write_str("OR"),
            Inst::Fail => f.write_str("FAIL"),
        }
    }
}
