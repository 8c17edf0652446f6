//! Choosing the fastest instruction for a primitive or a test.

use super::division::Reciprocal;
use super::instruction::{Op, Slot};
use super::translate::Translator;
use crate::machine::fast::optimise::ir::Operand::{Const, Reg as InReg};
use crate::machine::fast::optimise::ir::{Comparison, Operand, Reg, Test};
use crate::runtime::primitive::{BinaryOp, UnaryOp};
use crate::runtime::{Span, Type};

impl<S: Slot> Translator<'_, S> {
    pub(super) fn unary(&mut self, to: Reg, op: UnaryOp, ty: Type, a: Operand) -> Op<S> {
        let (to, a) = (self.slot(to), self.read(a, 0));
        match (op, ty) {
            (UnaryOp::Neg, Type::Int) => Op::MulN { to, a, n: -1 },
            (UnaryOp::Neg, Type::Float) => Op::FMulX { to, a, x: -1.0 },
            (UnaryOp::Abs, Type::Int) => Op::Abs { to, a },
            (UnaryOp::Abs, Type::Float) => Op::FAbs { to, a },
            (UnaryOp::Not, Type::Bool) => Op::Not { to, a },
            (UnaryOp::Sqrt, Type::Float) => Op::Sqrt { to, a },
            (UnaryOp::AsFloat, Type::Int) => Op::ToFloat { to, a },
            (UnaryOp::AsInt, Type::Float) => Op::ToInt { to, a },
            _ => Op::Unary { op, ty, to, a },
        }
    }

    pub(super) fn binary(
        &mut self,
        to: Reg,
        op: BinaryOp,
        ty: Type,
        a: Operand,
        b: Operand,
    ) -> Op<S> {
        let result = op.signature().result(ty);
        let (to, a) = (self.slot(to), self.read(a, 0));
        if let Const(word) = b
            && let Some(op) = with_constant(op, ty, to, a, word)
        {
            return op;
        }
        let b = self.read(b, 1);
        match (op, ty) {
            (BinaryOp::Add, Type::Int) => Op::Add { to, a, b },
            (BinaryOp::Sub, Type::Int) => Op::Sub { to, a, b },
            (BinaryOp::Mul, Type::Int) => Op::Mul { to, a, b },
            (BinaryOp::Div, Type::Int) => Op::Div { to, a, b },
            (BinaryOp::Rem, Type::Int) => Op::Rem { to, a, b },
            (BinaryOp::WrappingAdd, Type::Int) => Op::WrappingAdd { to, a, b },
            (BinaryOp::WrappingMul, Type::Int) => Op::WrappingMul { to, a, b },
            (BinaryOp::Add, Type::Float) => Op::FAdd { to, a, b },
            (BinaryOp::Sub, Type::Float) => Op::FSub { to, a, b },
            (BinaryOp::Mul, Type::Float) => Op::FMul { to, a, b },
            (BinaryOp::Div, Type::Float) => Op::FDiv { to, a, b },
            (BinaryOp::Add, Type::Str) => Op::Concat { to, a, b },
            (_, Type::Int) if result != Type::Str => Op::OnIntegers { op, to, a, b },
            _ => Op::Binary { op, ty, to, a, b },
        }
    }

    pub(super) fn divide_natural(
        &mut self,
        to: Reg,
        remainder: bool,
        a: Operand,
        b: Operand,
    ) -> Op<S> {
        match b {
            Const(power) if power.is_power_of_two() => {
                let (to, a, shift) = (self.slot(to), self.read(a, 0), power.ilog2() as u8);
                if remainder {
                    Op::And { to, a, bits: power - 1 }
                } else {
                    Op::ShiftRight { to, a, shift }
                }
            }
            _ => self.binary(
                to,
                if remainder { BinaryOp::Rem } else { BinaryOp::Div },
                Type::Int,
                a,
                b,
            ),
        }
    }

    pub(super) fn branch(&mut self, test: Test, when: bool, target: u32) -> (Op<S>, Span) {
        match test {
            Test::Clear { a, bits } => {
                (Op::JumpClear { when, a: self.slot(a), target, bits }, Span::default())
            }
            Test::Is { a, tag } => {
                (Op::JumpIs { when, a: self.slot(a), tag, target }, Span::default())
            }
            Test::Bytes { a, literal } => {
                (Op::JumpBytes { when, a: self.slot(a), literal, target }, Span::default())
            }
            Test::Compare { op, ty: Type::Float, a, b, span } => {
                (self.compare_floats(op, a, b, when, target), span)
            }
            Test::Compare { ty: Type::Str, a, b, span, .. } => {
                (self.compare_texts(a, b, when, target), span)
            }
            Test::Compare { op, a, b, span, .. } => {
                (self.compare_integers(op, a, b, when, target), span)
            }
        }
    }

    fn compare_integers(
        &mut self,
        op: Comparison,
        a: Operand,
        b: Operand,
        when: bool,
        target: u32,
    ) -> Op<S> {
        // Integers are totally ordered, so `a <= b` is `!(b < a)`, and `n < b` is `!(b < n + 1)`.
        match (op, a, b) {
            (Comparison::LessOrEqual, ..) => {
                self.compare_integers(Comparison::Less, b, a, !when, target)
            }
            (Comparison::Less, Const(n), InReg(b)) if let Some(n) = (n as i64).checked_add(1) => {
                Op::JumpLessN { when: !when, a: self.slot(b), target, n }
            }
            (Comparison::Less, _, Const(n)) => {
                Op::JumpLessN { when, a: self.read(a, 0), target, n: n as i64 }
            }
            (Comparison::Equal, _, Const(n)) => {
                Op::JumpEqualN { when, a: self.read(a, 0), target, n: n as i64 }
            }
            (Comparison::Less, ..) => {
                Op::JumpLess { when, a: self.read(a, 0), b: self.read(b, 1), target }
            }
            (Comparison::Equal, ..) => {
                Op::JumpEqual { when, a: self.read(a, 0), b: self.read(b, 1), target }
            }
        }
    }

    fn compare_floats(
        &mut self,
        op: Comparison,
        a: Operand,
        b: Operand,
        when: bool,
        target: u32,
    ) -> Op<S> {
        let float = f64::from_bits;
        match (op, a, b) {
            (Comparison::Less, InReg(a), Const(x)) => {
                Op::JumpFLessX { when, a: self.slot(a), target, x: float(x) }
            }
            (Comparison::LessOrEqual, InReg(a), Const(x)) => {
                Op::JumpFAtMostX { when, a: self.slot(a), target, x: float(x) }
            }
            (Comparison::Less, Const(x), InReg(b)) => {
                Op::JumpFMoreX { when, a: self.slot(b), target, x: float(x) }
            }
            _ => {
                let (a, b) = (self.read(a, 0), self.read(b, 1));
                match op {
                    Comparison::Less => Op::JumpFLess { when, a, b, target },
                    Comparison::LessOrEqual => Op::JumpFAtMost { when, a, b, target },
                    Comparison::Equal => Op::JumpFEqual { when, a, b, target },
                }
            }
        }
    }

    fn compare_texts(&mut self, a: Operand, b: Operand, when: bool, target: u32) -> Op<S> {
        if let (Const(a), Const(b)) = (a, b)
            && let Some((input, literal)) = self.tables.short_comparison(a, b)
        {
            return Op::JumpInputIs { when, input: input as u32, literal: literal as u32, target };
        }
        Op::JumpTextEqual { when, a: self.read(a, 0), b: self.read(b, 1), target }
    }
}

fn with_constant<S>(op: BinaryOp, ty: Type, to: S, a: S, word: u64) -> Option<Op<S>> {
    let (n, x, shift) = (word as i64, f64::from_bits(word), word.trailing_zeros() as u8);
    let is_power = n > 1 && word.is_power_of_two();
    let small = u32::try_from(n).ok().filter(|&n| n > 1);
    Some(match (op, ty) {
        (BinaryOp::Add, Type::Int) => Op::AddN { to, a, n },
        (BinaryOp::Mul, Type::Int) => Op::MulN { to, a, n },
        (BinaryOp::Div, Type::Int) if is_power => Op::DivPow2 { to, a, shift },
        (BinaryOp::Rem, Type::Int) if is_power => Op::RemPow2 { to, a, shift },
        (BinaryOp::Div, Type::Int) => Op::DivN { to, a, by: Reciprocal::of(small?) },
        (BinaryOp::Rem, Type::Int) => Op::RemN { to, a, n: small?, by: Reciprocal::of(small?) },
        (BinaryOp::WrappingAdd, Type::Int) => Op::WrappingAddN { to, a, n },
        (BinaryOp::WrappingMul, Type::Int) => Op::WrappingMulN { to, a, n },
        (BinaryOp::Add, Type::Float) => Op::FAddX { to, a, x },
        (BinaryOp::Mul, Type::Float) => Op::FMulX { to, a, x },
        (BinaryOp::Div, Type::Float) => Op::FDivX { to, a, x },
        _ => return None,
    })
}
