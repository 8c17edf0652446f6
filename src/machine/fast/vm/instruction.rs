//! The instruction set.

use std::cell::Cell;
use std::fmt::Debug;
use std::ops::Index;

use super::division::Reciprocal;
use crate::machine::fast::words::{RECORD_FIELDS, Word};
use crate::runtime::Type;
use crate::runtime::lend::layout::{Accessor, Number};
use crate::runtime::primitive::{BinaryOp, UnaryOp};

pub(super) const NARROW_WINDOW: usize = 1 << u8::BITS;

/// How many arguments a call copies itself. Others are put in place beforehand.
pub(super) const COPIED_ARGUMENTS: usize = 3;

/// How many operands an instruction on data names itself.
pub(super) const DIRECT_OPERANDS: usize = 4;

/// An index into the running function's frame.
pub(crate) trait Slot: Copy + Debug + PartialEq + 'static {
    /// The frame and what lies beyond it.
    type Window: Index<usize, Output = Cell<Word>> + ?Sized;

    fn new(index: u32) -> Self;
    fn index(self) -> usize;
    /// `None` if the stack is too short.
    fn window(stack: &[Cell<Word>], base: usize, size: usize) -> Option<&Self::Window>;
}

/// A `u8` cannot miss an array of 256, so these slots need no bounds checks.
impl Slot for u8 {
    type Window = [Cell<Word>; NARROW_WINDOW];

    fn new(index: u32) -> u8 {
        index as u8
    }

    #[inline(always)]
    fn index(self) -> usize {
        usize::from(self)
    }

    #[inline(always)]
    fn window(stack: &[Cell<Word>], base: usize, _: usize) -> Option<&Self::Window> {
        stack.get(base..)?.first_chunk()
    }
}

impl Slot for u32 {
    type Window = [Cell<Word>];

    fn new(index: u32) -> u32 {
        index
    }

    #[inline(always)]
    fn index(self) -> usize {
        self as usize
    }

    #[inline(always)]
    fn window(stack: &[Cell<Word>], base: usize, size: usize) -> Option<&Self::Window> {
        stack.get(base..base + size)
    }
}

/// `to` is written after `a`, `b` and `c` are read. `n` and `x` are constants. A conditional jump
/// is taken if its test comes out as `when`.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(super) enum Op<S> {
    Move { to: S, a: S },
    Load { to: S, word: Word },
    Input { to: S, index: u32 },
    /// `a` unless `c` is 0, and otherwise `b`.
    Select { to: S, a: S, b: S, c: S },

    Add { to: S, a: S, b: S },
    Sub { to: S, a: S, b: S },
    Mul { to: S, a: S, b: S },
    Div { to: S, a: S, b: S },
    Rem { to: S, a: S, b: S },
    /// These jump if `b` is 0.
    DivOrJump { to: S, a: S, b: S, target: u32 },
    RemOrJump { to: S, a: S, b: S, target: u32 },
    AddN { to: S, a: S, n: i64 },
    MulN { to: S, a: S, n: i64 },
    /// `a * b + c`, where either operation may overflow.
    MulAdd { to: S, a: S, b: S, c: S },
    MulNAdd { to: S, a: S, c: S, n: i64 },
    MulNAddN { to: S, a: S, c: i32, n: i64 },
    And { to: S, a: S, bits: Word },
    ShiftRight { to: S, a: S, shift: u8 },
    DivPow2 { to: S, a: S, shift: u8 },
    RemPow2 { to: S, a: S, shift: u8 },
    DivN { to: S, a: S, by: Reciprocal },
    RemN { to: S, a: S, by: Reciprocal, n: u32 },
    Abs { to: S, a: S },
    Not { to: S, a: S },
    /// Any other primitive on two integers.
    OnIntegers { op: BinaryOp, to: S, a: S, b: S },
    WrappingAdd { to: S, a: S, b: S },
    WrappingMul { to: S, a: S, b: S },
    WrappingAddN { to: S, a: S, n: i64 },
    WrappingMulN { to: S, a: S, n: i64 },

    FAdd { to: S, a: S, b: S },
    FSub { to: S, a: S, b: S },
    FMul { to: S, a: S, b: S },
    FDiv { to: S, a: S, b: S },
    FAddX { to: S, a: S, x: f64 },
    FMulX { to: S, a: S, x: f64 },
    FDivX { to: S, a: S, x: f64 },
    /// `a * b + c`. These round twice, as the two instructions would.
    FMulAdd { to: S, a: S, b: S, c: S },
    /// `a * b - c`
    FMulSub { to: S, a: S, b: S, c: S },
    /// `c - a * b`
    FSubMul { to: S, a: S, b: S, c: S },
    /// `a * x + c`
    FMulXAdd { to: S, a: S, c: S, x: f64 },
    /// `a * x * c`
    FMulXMul { to: S, a: S, c: S, x: f64 },
    FAbs { to: S, a: S },
    Sqrt { to: S, a: S },
    ToFloat { to: S, a: S },
    ToInt { to: S, a: S },

    /// Any primitive that has no instruction of its own.
    Unary { op: UnaryOp, ty: Type, to: S, a: S },
    Binary { op: BinaryOp, ty: Type, to: S, a: S, b: S },
    Concat { to: S, a: S, b: S },

    Jump { target: u32 },
    JumpClear { when: bool, a: S, target: u32, bits: Word },
    JumpLess { when: bool, a: S, b: S, target: u32 },
    JumpEqual { when: bool, a: S, b: S, target: u32 },
    JumpLessN { when: bool, a: S, target: u32, n: i64 },
    JumpEqualN { when: bool, a: S, target: u32, n: i64 },
    JumpFLess { when: bool, a: S, b: S, target: u32 },
    JumpFAtMost { when: bool, a: S, b: S, target: u32 },
    JumpFEqual { when: bool, a: S, b: S, target: u32 },
    JumpFLessX { when: bool, a: S, target: u32, x: f64 },
    JumpFAtMostX { when: bool, a: S, target: u32, x: f64 },
    JumpFMoreX { when: bool, a: S, target: u32, x: f64 },
    JumpIs { when: bool, a: S, tag: u32, target: u32 },
    JumpTextEqual { when: bool, a: S, b: S, target: u32 },
    JumpInputIs { when: bool, input: u32, literal: u32, target: u32 },
    /// On whether the host's memory at `a` starts with a literal.
    JumpBytes { when: bool, a: S, literal: u32, target: u32 },

    Step,
    /// These take a step, and then act as the jump of the same name.
    StepJump { target: u32 },
    StepJumpClear { when: bool, a: S, target: u32, bits: Word },
    StepJumpLess { when: bool, a: S, b: S, target: u32 },
    StepJumpLessN { when: bool, a: S, target: u32, n: i64 },
    StepJumpEqualN { when: bool, a: S, target: u32, n: i64 },
    /// Takes a step, adds 1 to `a`, and jumps while it is below the end.
    For { a: S, b: S, target: u32 },
    ForN { a: S, target: u32, n: i64 },

    Enter { level: u8 },
    Call { to: S, call: Transfer<S>, entry: u32 },
    CallClosure { to: S, call: Transfer<S>, closure: S },
    /// The arguments start at `first`.
    CallHost { to: S, first: S, index: u32 },
    Return { a: S },
    ReturnWord { word: Word },
    Raise { message: u32 },
    Unwind,
    Poll { target: u32 },
    Mask { to: S, a: S },

    Record { to: S, fields: [S; RECORD_FIELDS], function: u32 },
    Field { to: S, a: S, index: u8 },

    /// `flags` are those of the header.
    Build { to: S, fields: [S; DIRECT_OPERANDS], count: u8, flags: u8, tag: u32 },
    /// The fields start at `first`.
    BuildMany { to: S, first: S, flags: u8, count: u32, tag: u32 },
    Tag { to: S, a: S },
    Part { to: S, a: S, at: u32 },
    /// The first field of `a` if that is this variant, and otherwise `b`.
    PartOr { to: S, a: S, b: S, tag: u32 },
    /// Throws if the list has no such item.
    Item { to: S, a: S, index: S },
    ItemAt { to: S, a: S, index: S },
    /// These first copy the object in `a` if it is shared, for which they need its type.
    SetPart { a: S, b: S, at: u32, ty: u32 },
    SetItem { a: S, index: S, b: S, ty: u32 },
    Push { a: S, b: S, ty: u32 },
    /// These do the same for the part that they load.
    OwnPart { to: S, a: S, at: u32, types: [u32; 2] },
    OwnItem { to: S, a: S, index: S, types: [u32; 2] },
    Share { a: S },
    /// Marks `a` as shared if `b` is.
    Inherit { a: S, b: S },
    /// Any more operands are where they would be if all were in order from `first` on.
    Operate { to: S, operands: [S; DIRECT_OPERANDS], first: S, index: u32 },

    /// The address of the host's struct.
    Root { to: S },
    /// These read the host's memory, at an offset from the address in `a`.
    Fetch { to: S, a: S, number: Number, offset: u32 },
    Follow { to: S, a: S, offset: u32, accessor: Accessor },

    Print { ty: Type, a: S },
    Get { to: S },
    Set { a: S },

    /// Each of these stands for a run of the instructions above.
    MoveJump { to: S, a: S, target: u32 },
    LoadJump { to: S, target: u32, word: Word },
    EnterJumpLessN { level: u8, when: bool, a: S, target: u32, n: i64 },
    EnterJumpIs { level: u8, when: bool, a: S, tag: u32, target: u32 },
    /// These add 1 to `a`, take a step, and jump on `b`.
    CountJumpLess { when: bool, a: S, b: S, c: S, target: u32 },
    CountJumpLessN { when: bool, a: S, b: S, target: u32, n: i64 },
    CountJumpEqualN { when: bool, a: S, b: S, target: u32, n: i64 },
    /// `c * d + a * b`
    FAddProducts { to: S, a: S, b: S, c: S, d: S },
    /// `a * b - c * d`
    FSubProducts { to: S, a: S, b: S, c: S, d: S },
    NextItem { to: S, a: S, index: S },
    NextItemEnter { to: S, a: S, index: S, level: u8 },
    ItemPart { to: S, a: S, index: S, next: S, at: u32 },
    PartJumpIs { when: bool, to: S, a: S, at: u16, tag: u16, target: u32 },
    Parts { to: S, a: S, next: S, b: S, at: u32, second: u32 },
    /// These load a field into `old`, combine that with `b` into `to`, and store that back.
    AddToPart { old: S, to: S, a: S, b: S, at: u32 },
    FAddToPart { old: S, to: S, a: S, b: S, at: u32 },
    FSubFromPart { old: S, to: S, a: S, b: S, at: u32 },

    /// Hands the frame to a faster machine. Only the copy of the code that a moving run makes has it.
    Door,
    /// Pads the end of the code. Nothing reaches it.
    End,
}

static_assertions::assert_eq_size!(Op<u8>, [u64; 2]);

#[derive(Clone, Copy, Debug)]
pub(super) struct Transfer<S> {
    pub(super) arguments: [S; COPIED_ARGUMENTS],
    /// The caller's slot that becomes the callee's first.
    pub(super) frame: S,
    /// How many inlined calls are in progress in the caller.
    pub(super) level: u8,
}

impl<S> Op<S> {
    pub(super) fn target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Op::Jump { target }
            | Op::DivOrJump { target, .. }
            | Op::RemOrJump { target, .. }
            | Op::JumpClear { target, .. }
            | Op::JumpLess { target, .. }
            | Op::JumpEqual { target, .. }
            | Op::JumpLessN { target, .. }
            | Op::JumpEqualN { target, .. }
            | Op::JumpFLess { target, .. }
            | Op::JumpFAtMost { target, .. }
            | Op::JumpFEqual { target, .. }
            | Op::JumpFLessX { target, .. }
            | Op::JumpFAtMostX { target, .. }
            | Op::JumpFMoreX { target, .. }
            | Op::JumpIs { target, .. }
            | Op::JumpTextEqual { target, .. }
            | Op::JumpInputIs { target, .. }
            | Op::JumpBytes { target, .. }
            | Op::StepJump { target }
            | Op::StepJumpClear { target, .. }
            | Op::StepJumpLess { target, .. }
            | Op::StepJumpLessN { target, .. }
            | Op::StepJumpEqualN { target, .. }
            | Op::For { target, .. }
            | Op::ForN { target, .. }
            | Op::Poll { target } => Some(target),
            _ => None,
        }
    }
}
