//! The stack machine's instructions, generic in how they refer to other code (*Beyond Trees* §3.4).

use std::fmt;
use std::sync::Arc;

use crate::machine::papers::calculated::{
    Address, Branch, Constant, Instruction, Lambda, Mnemonic, Variable,
};
use crate::machine::tagged::Tagged;
use crate::runtime::HostFunction;
use crate::runtime::primitive::{BinaryOp, Primitive, UnaryOp, Write};

/// An instruction without its continuation. [`StackMachine`](super::StackMachine) gives the meaning.
#[derive(Clone, Debug)]
#[repr(u8)]
pub(crate) enum Inst<L> {
    Halt,
    Push(Tagged),
    Pop,
    /// Removes this many elements from under the top value, to jump out of an expression.
    Drop(u32),
    Unary(UnaryOp),
    Binary(BinaryOp),
    /// With this many operands.
    Apply(u32, Arc<Primitive>),

    Input(u32),
    Lookup(Variable),
    /// `LOOKUP`, for the last time.
    Take(Variable),
    Assign(Variable),
    /// With this many operands.
    Write(u32, Arc<(Variable, Write)>),
    Bind,
    Unbind(u32),

    Abs(Arc<Lambda>, L),
    /// A `fn` item with this many parameters.
    Fun(u32, L),
    /// A call with this many arguments.
    App(u32),
    Ret,
    Host(u32, Arc<HostFunction>),

    Jpz(L),
    Jpbz(L),
    /// Jumps, leaving this `bool`, if that is the condition's truth: `ANDALSO` and `ORELSE`.
    Decide(bool, L),
    /// Graph and linear code only. It takes a step if it jumps backward.
    Jmp(L),
    /// Tree code only: what a backward jump unravels to.
    Rec(L),
    Loop,
    /// Goes back to the start of one of the library's loops, and takes no step.
    Again(L),
    Step,

    Throw(Arc<String>),
    Mark(L),
    Unmark,
    Block,
    Unblock,
    Reset,

    Print,
    Get,
    Set,
    Put,
    /// Holds the right branch. The continuation is the left.
    Or(L),
    Fail,
}

impl<L> Inst<L> {
    /// Whether control can pass to the next instruction.
    pub(crate) fn continues(&self) -> bool {
        use Inst::*;
        !matches!(self, Halt | Ret | Jmp(_) | Rec(_) | Again(_) | Loop | Throw(_) | Fail)
    }

    /// Whether its label is a function's entry, to which only a call goes.
    pub(crate) fn makes_function(&self) -> bool {
        matches!(self, Inst::Abs(..) | Inst::Fun(..))
    }

    pub(crate) fn label(&self) -> Option<&L> {
        use Inst::*;
        match self {
            Abs(_, l) | Fun(_, l) | Jpz(l) | Jpbz(l) | Decide(_, l) => Some(l),
            Jmp(l) | Rec(l) | Again(l) | Mark(l) | Or(l) => Some(l),
            _ => None,
        }
    }

    pub(crate) fn map<M>(self, relabel: impl FnOnce(L) -> M) -> Inst<M> {
        use Inst::*;
        match self {
            Abs(lambda, l) => Abs(lambda, relabel(l)),
            Fun(parameters, l) => Fun(parameters, relabel(l)),
            Jpz(l) => Jpz(relabel(l)),
            Jpbz(l) => Jpbz(relabel(l)),
            Decide(truth, l) => Decide(truth, relabel(l)),
            Jmp(l) => Jmp(relabel(l)),
            Rec(l) => Rec(relabel(l)),
            Again(l) => Again(relabel(l)),
            Mark(l) => Mark(relabel(l)),
            Or(l) => Or(relabel(l)),
            Halt => Halt,
            Push(value) => Push(value),
            Pop => Pop,
            Drop(count) => Drop(count),
            Unary(op) => Unary(op),
            Binary(op) => Binary(op),
            Input(index) => Input(index),
            Lookup(variable) => Lookup(variable),
            Assign(variable) => Assign(variable),
            Apply(count, primitive) => Apply(count, primitive),
            Take(variable) => Take(variable),
            Write(count, write) => Write(count, write),
            Step => Step,
            Bind => Bind,
            Unbind(count) => Unbind(count),
            App(arguments) => App(arguments),
            Ret => Ret,
            Host(arguments, function) => Host(arguments, function),
            Loop => Loop,
            Throw(message) => Throw(message),
            Unmark => Unmark,
            Block => Block,
            Unblock => Unblock,
            Reset => Reset,
            Print => Print,
            Get => Get,
            Set => Set,
            Put => Put,
            Fail => Fail,
        }
    }

    /// As a line of assembly: with its label, and with no brackets around a negative number.
    pub(crate) fn assembly(&self) -> String
    where
        L: fmt::Display,
    {
        self.label().map_or_else(|| format!("{self:#}"), |label| format!("{self} {label}"))
    }
}

impl Instruction for Inst<Address> {
    const HALT: Self = Inst::Halt;

    fn continues(&self) -> bool {
        Inst::continues(self)
    }

    fn branch(&self) -> Option<Branch> {
        self.label().map(|&target| match self {
            Inst::Or(_) => Branch::Right(target),
            Inst::Rec(_) | Inst::Again(_) => Branch::Named('c', target),
            Inst::Fun(..) => Branch::Named('f', target),
            _ => Branch::Left(target),
        })
    }
}

impl<L> fmt::Display for Inst<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Inst::Halt => f.write_str("HALT"),
            Inst::Push(value) => f.write_str("PUSH ").and_then(|()| Constant(value).fmt(f)),
            Inst::Pop => f.write_str("POP"),
            Inst::Drop(count) => write!(f, "DROP {count}"),
            Inst::Unary(op) => Mnemonic(op.signature()).fmt(f),
            Inst::Binary(op) => Mnemonic(op.signature()).fmt(f),
            Inst::Input(index) => write!(f, "INPUT {index}"),
            Inst::Lookup(variable) => write!(f, "LOOKUP {}", variable.index),
            Inst::Assign(variable) => write!(f, "ASSIGN {}", variable.index),
            Inst::Apply(count @ 2.., primitive) if is_variadic(primitive) => {
                write!(f, "{primitive} {count}")
            }
            Inst::Apply(_, primitive) => primitive.fmt(f),
            Inst::Take(variable) => write!(f, "TAKE {}", variable.index),
            Inst::Write(_, write) => write!(f, "WRITE {}{}", write.0.index, write.1),
            Inst::Again(_) => f.write_str("AGAIN"),
            Inst::Step => f.write_str("STEP"),
            Inst::Bind => f.write_str("BIND"),
            Inst::Unbind(count) => write!(f, "UNBIND {count}"),
            Inst::Abs(lambda, _) => lambda.fmt(f),
            Inst::Fun(parameters, _) => write!(f, "FUN {parameters}"),
            Inst::App(1) => f.write_str("APP"),
            Inst::App(arguments) => write!(f, "APPN {arguments}"),
            Inst::Ret => f.write_str("RET"),
            Inst::Host(arguments, function) => write!(f, "HOST {:?} {arguments}", function.name),
            Inst::Jpz(_) => f.write_str("JPZ"),
            Inst::Jpbz(_) => f.write_str("JPBZ"),
            Inst::Decide(truth, _) => f.write_str(if *truth { "ORELSE" } else { "ANDALSO" }),
            Inst::Jmp(_) => f.write_str("JMP"),
            Inst::Rec(_) => f.write_str("REC"),
            Inst::Loop => f.write_str("LOOP"),
            Inst::Throw(message) if message.is_empty() => f.write_str("THROW"),
            Inst::Throw(message) => write!(f, "THROW {message:?}"),
            Inst::Mark(_) => f.write_str("MARK"),
            Inst::Unmark => f.write_str("UNMARK"),
            Inst::Block => f.write_str("BLOCK"),
            Inst::Unblock => f.write_str("UNBLOCK"),
            Inst::Reset => f.write_str("RESET"),
            Inst::Print => f.write_str("PRINT"),
            Inst::Get => f.write_str("GET"),
            Inst::Set => f.write_str("SET"),
            Inst::Put => f.write_str("PUT"),
            Inst::Or(_) => f.write_str("OR"),
            Inst::Fail => f.write_str("FAIL"),
        }
    }
}

fn is_variadic(primitive: &Primitive) -> bool {
    matches!(primitive, Primitive::Build(_) | Primitive::List | Primitive::Format(_))
}
