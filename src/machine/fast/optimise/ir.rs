//! The optimiser's output: typed three-address code, which `vm` and `jit` each translate.
//!
//! Registers are unlimited, and may be assigned more than once. Code is in source order, so a
//! register is live from its first mention to its last, widened only by [`Function::loops`].

use std::ops::Range;
use std::sync::Arc;

use crate::check::TypeId;
use crate::check::expr::FunctionId;
use crate::machine::fast::words::{Run, Tables, Word};
use crate::runtime::lend::layout::{Fetch, HostType, address_of};
use crate::runtime::primitive::{BinaryOp, UnaryOp};
use crate::runtime::{Span, Type};

#[derive(Debug)]
pub(crate) struct Program {
    /// The first is the program itself.
    pub(crate) functions: Vec<Function>,
    pub(crate) tables: Tables,
    /// The code for each of the operations in `tables`.
    pub(crate) runs: Vec<Run>,
    /// The Rust type that holds the inputs, if there is one.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) root: Option<HostType>,
}

#[derive(Debug)]
pub(crate) struct Function {
    /// What it is a form of.
    pub(crate) source: FunctionId,
    /// A function that is called through a closure with captures takes that closure last.
    pub(crate) parameters: Vec<Reg>,
    /// Scalar inputs to load on entry.
    pub(crate) inputs: Vec<(Reg, u32)>,
    pub(crate) result: Type,
    pub(crate) registers: Vec<Type>,
    /// The registers that hold a step of a write, in order. Nothing else holds their objects.
    pub(crate) cursors: Vec<Reg>,
    pub(crate) labels: usize,
    pub(crate) code: Vec<Instr>,
    /// Each loop's first label, and a label just past it, in order of their start.
    pub(crate) loops: Vec<Range<Label>>,
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reg(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Reg(Reg),
    Const(Word),
}

#[derive(Debug)]
#[rustfmt::skip]
pub(crate) enum Instr {
    Copy { to: Reg, from: Operand },
    /// Reads a scalar input. A string input is a constant handle.
    Input { to: Reg, index: u32 },
    /// `a` unless `condition` is 0, and otherwise `b`.
    Select { to: Reg, condition: Reg, a: Operand, b: Operand },
    Unary { to: Reg, op: UnaryOp, ty: Type, a: Operand, span: Span },
    /// An integer divisor is never 0 here, and a constant one is never 1 or -1.
    Binary { to: Reg, op: BinaryOp, ty: Type, a: Operand, b: Operand, span: Span },
    /// `a / b` or `a % b`, where `a` is not negative and `b` is positive. It cannot fail.
    DivideNatural { to: Reg, remainder: bool, a: Operand, b: Operand },

    Label(Label),
    Jump(Label),
    /// Jumps if `test` comes out as `when`.
    Branch { test: Test, when: bool, target: Label },
    Step(Span),
    /// Starts an inlined call, `level` inlined calls deep: checks the depth, then takes a step.
    Enter { level: u8, span: Span },
    Call(Box<Call>),
    Return(Operand),

    /// Notes the exception that is being thrown, for the case that nothing catches it.
    Raise { message: Arc<String>, span: Span },
    /// Leaves the function with the exception last noted.
    Unwind,
    /// Jumps if an interrupt arrives.
    Poll { target: Label },
    /// Sets whether interrupts are unblocked, and gives what it was.
    Mask { to: Reg, unblocked: Operand },

    /// Makes a closure of `function` whose first record has these fields.
    Record { to: Reg, function: u32, fields: Vec<Operand>, span: Span },
    Field { to: Reg, closure: Reg, index: u8 },

    /// Makes an object of the arena.
    Build { to: Reg, tag: u32, header: Word, fields: Vec<Operand>, span: Span },
    Tag { to: Reg, from: Reg },
    Load { to: Reg, from: Access },
    /// The first field of a record if that is this variant. Any object has a word to read there.
    FieldOr { to: Reg, record: Reg, tag: u32, otherwise: Operand },
    Store { into: Whole, value: Operand },
    /// Loads a part of type `ty` in order to write to it, and so copies it too if it is shared.
    Descend { to: Reg, ty: TypeId, from: Whole },
    /// May put another object in `list`.
    Push { list: Reg, ty: TypeId, item: Operand, span: Span },
    /// Marks an object as shared: always, or if another is.
    Share { value: Reg, if_shared: Option<Reg> },
    Operate(Box<Operate>),

    /// The address of the host's struct.
    Root { to: Reg },
    /// Reads the host's memory, from the address in a register.
    Fetch { to: Reg, from: Reg, fetch: Fetch },

    Print { ty: Type, value: Operand, span: Span },
    Get { to: Reg },
    Set(Operand),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Test {
    /// `<`, `<=` or `==`. `bool` and `()` compare as `i64`, and strings only by `==`.
    Compare { op: Comparison, ty: Type, a: Operand, b: Operand, span: Span },
    /// Whether none of these bits is set.
    Clear { a: Reg, bits: Word },
    /// Whether a record is this variant.
    Is { a: Reg, tag: u32 },
    /// Whether the host's memory at this address starts with a literal.
    Bytes { a: Reg, literal: u32 },
}

/// A part of an object.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub(crate) whole: Reg,
    pub(crate) part: Part,
    /// For an item that the list may not have.
    pub(crate) throws: Option<Throws>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// A list's first is its length.
    Field(u32),
    Item(Operand),
}

/// An access for writing. If the object is shared, a copy takes its place in the register first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Whole {
    pub(crate) access: Access,
    pub(crate) ty: TypeId,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Throws {
    /// With none, an exception leaves the function.
    pub(crate) handler: Option<Label>,
    pub(crate) span: Span,
}

/// Runs one of [`Tables::operations`].
#[derive(Debug)]
pub(crate) struct Operate {
    pub(crate) to: Reg,
    pub(crate) index: u32,
    pub(crate) operands: Vec<Operand>,
    /// Whether it may put another object in its first operand's register.
    pub(crate) changes: bool,
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) needs: Needs,
    pub(crate) throws: Throws,
}

/// How much of a run's state an operation needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needs {
    /// It always throws or stops, and needs the state only to say why.
    Report,
    /// It allocates nothing.
    Reading,
    Heap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    LessOrEqual,
    Equal,
}

#[derive(Debug)]
pub(crate) struct Call {
    /// Not written if the call throws.
    pub(crate) to: Reg,
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<(Operand, Type)>,
    /// Where an exception goes. With none, it leaves this function.
    pub(crate) handler: Option<Label>,
    /// How many inlined calls are in progress.
    pub(crate) level: u8,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Function(u32),
    /// The closure that is the last argument.
    Closure,
    /// Takes no step and no depth.
    Host(u32),
}

impl Reg {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Label {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Operand {
    /// The address that is read in place of the number that a `None` lacks.
    pub(crate) fn nothing() -> Operand {
        static NOTHING: u64 = 0;
        Operand::Const(address_of(&NOTHING))
    }

    pub(crate) fn reg(self) -> Option<Reg> {
        if let Operand::Reg(reg) = self { Some(reg) } else { None }
    }
}

/// Calls `$visit` with a reference to each register that `$instr` reads: a mutable one, with `mut`.
macro_rules! visit_reads {
    ($instr:expr, $visit:ident $(, $mut:tt)?) => {{
        let mut each = |operand: &$($mut)? Operand| {
            if let Operand::Reg(reg) = operand {
                $visit(reg);
            }
        };
        match $instr {
            Instr::Copy { from: a, .. }
            | Instr::Unary { a, .. }
            | Instr::Return(a)
            | Instr::Mask { unblocked: a, .. }
            | Instr::Print { value: a, .. }
            | Instr::Set(a) => each(a),
            Instr::Binary { a, b, .. }
            | Instr::DivideNatural { a, b, .. }
            | Instr::Branch { test: Test::Compare { a, b, .. }, .. } => {
                [a, b].into_iter().for_each(each);
            }
            Instr::Branch { test: Test::Clear { a, .. } | Test::Is { a, .. } | Test::Bytes { a, .. }, .. }
            | Instr::Fetch { from: a, .. }
            | Instr::Field { closure: a, .. }
            | Instr::Tag { from: a, .. }
            | Instr::Share { value: a, if_shared: None } => $visit(a),
            Instr::Select { condition, a, b, .. } => {
                [a, b].into_iter().for_each(each);
                $visit(condition);
            }
            Instr::Share { value, if_shared: Some(whole) } => {
                [value, whole].into_iter().for_each($visit);
            }
            Instr::Call(call) => {
                (&$($mut)? call.arguments).into_iter().for_each(|(argument, _)| each(argument));
            }
            Instr::Record { fields, .. } | Instr::Build { fields, .. } => {
                fields.into_iter().for_each(each);
            }
            Instr::Operate(operate) => (&$($mut)? operate.operands).into_iter().for_each(each),
            Instr::Load { from: access, .. }
            | Instr::Descend { from: Whole { access, .. }, .. } => {
                if let Part::Item(index) = &$($mut)? access.part {
                    each(index);
                }
                $visit(&$($mut)? access.whole);
            }
            Instr::Store { into: Whole { access, .. }, value } => {
                if let Part::Item(index) = &$($mut)? access.part {
                    each(index);
                }
                each(value);
                $visit(&$($mut)? access.whole);
            }
            Instr::Push { list: whole, item: other, .. }
            | Instr::FieldOr { record: whole, otherwise: other, .. } => {
                each(other);
                $visit(whole);
            }
            _ => {}
        }
    }};
}

impl Instr {
    pub(crate) fn written(&self) -> Option<Reg> {
        match self {
            Instr::Copy { to, .. }
            | Instr::Input { to, .. }
            | Instr::Select { to, .. }
            | Instr::Root { to }
            | Instr::Fetch { to, .. }
            | Instr::Unary { to, .. }
            | Instr::Binary { to, .. }
            | Instr::DivideNatural { to, .. }
            | Instr::Mask { to, .. }
            | Instr::Record { to, .. }
            | Instr::Field { to, .. }
            | Instr::Build { to, .. }
            | Instr::Tag { to, .. }
            | Instr::Load { to, .. }
            | Instr::FieldOr { to, .. }
            | Instr::Descend { to, .. }
            | Instr::Get { to } => Some(*to),
            Instr::Operate(operate) => Some(operate.to),
            Instr::Call(call) => Some(call.to),
            _ => None,
        }
    }

    pub(crate) fn for_each_read(&self, mut visit: impl FnMut(Reg)) {
        let mut visit = |reg: &Reg| visit(*reg);
        visit_reads!(self, visit)
    }

    pub(crate) fn for_each_read_mut(&mut self, mut visit: impl FnMut(&mut Reg)) {
        visit_reads!(self, visit, mut)
    }

    pub(crate) fn target_mut(&mut self) -> Option<&mut Label> {
        match self {
            Instr::Jump(target) | Instr::Branch { target, .. } | Instr::Poll { target } => {
                Some(target)
            }
            Instr::Call(call) => call.handler.as_mut(),
            Instr::Operate(operate) => operate.throws.handler.as_mut(),
            Instr::Load { from: access, .. }
            | Instr::Descend { from: Whole { access, .. }, .. }
            | Instr::Store { into: Whole { access, .. }, .. } => {
                access.throws.as_mut()?.handler.as_mut()
            }
            _ => None,
        }
    }

    pub(crate) fn target(&self) -> Option<Label> {
        match self {
            Instr::Jump(target) | Instr::Branch { target, .. } | Instr::Poll { target } => {
                Some(*target)
            }
            Instr::Call(call) => call.handler,
            Instr::Operate(operate) => operate.throws.handler,
            Instr::Load { from: access, .. }
            | Instr::Descend { from: Whole { access, .. }, .. }
            | Instr::Store { into: Whole { access, .. }, .. } => access.throws?.handler,
            _ => None,
        }
    }

    /// Whether it works on the arena.
    #[cfg(feature = "jit")]
    pub(crate) fn is_on_data(&self) -> bool {
        use Instr::*;
        matches!(
            self,
            Build { .. }
                | Tag { .. }
                | Load { .. }
                | FieldOr { .. }
                | Store { .. }
                | Descend { .. }
                | Push { .. }
                | Share { .. }
                | Operate(_)
        )
    }

    /// Whether the next instruction can run after this one.
    pub(crate) fn falls_through(&self) -> bool {
        !matches!(self, Instr::Jump(_) | Instr::Return(_) | Instr::Unwind)
    }
}
