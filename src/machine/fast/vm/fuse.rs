//! Making one instruction of neighbours that often run together.
//!
//! No label lies between them, and a value that only passes from one to the next is never stored.

use super::instruction::{Op, Slot};
use super::translate::Translator;
use crate::machine::fast::optimise::ir::Operand::{Const, Reg as InReg};
use crate::machine::fast::optimise::ir::{Comparison, Instr, Label, Operand, Reg, Test};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Type};

impl<S: Slot> Translator<'_, S> {
    /// Emits one instruction for several at the start of `code`, and says how many.
    pub(super) fn fuse(&mut self, code: &[Instr]) -> Option<u32> {
        match *code {
            [Instr::Step(span), ref rest @ ..] => {
                let (op, fused) = self.end_of_turn(rest)?;
                self.emit(op, span);
                Some(1 + fused)
            }
            [
                Instr::Branch { test: Test::Clear { a, bits: u64::MAX }, when: true, target },
                ref next,
                ..,
            ] => {
                let (op, span) = self.guarded_division(a, target, next)?;
                self.emit(op, span);
                Some(2)
            }
            [
                Instr::Binary { to: product, op: BinaryOp::Mul, ty, a: InReg(a), b, span },
                Instr::Binary { to, op, a: left, b: right, span: second, .. },
                ..,
            ] if self.is_fleeting(product) && [left, right].contains(&InReg(product)) => {
                let product_first = left == InReg(product);
                let operands =
                    (self.slot(to), self.slot(a), b, if product_first { right } else { left });
                let op = self.product_then(op, ty, product_first, operands)?;
                self.emit(op, span).second = second;
                Some(2)
            }
            _ => None,
        }
    }

    /// `a * b`, combined with `c` by `op`.
    fn product_then(
        &self,
        op: BinaryOp,
        ty: Type,
        product_first: bool,
        (to, a, b, c): (S, S, Operand, Operand),
    ) -> Option<Op<S>> {
        let InReg(c) = c else {
            let (BinaryOp::Add, Type::Int, Const(n), Const(c)) = (op, ty, b, c) else {
                return None;
            };
            return Some(Op::MulNAddN { to, a, c: i32::try_from(c as i64).ok()?, n: n as i64 });
        };
        let c = self.slot(c);
        Some(match (op, ty, b) {
            (BinaryOp::Add, Type::Int, InReg(b)) => Op::MulAdd { to, a, b: self.slot(b), c },
            (BinaryOp::Add, Type::Int, Const(n)) => Op::MulNAdd { to, a, c, n: n as i64 },
            (BinaryOp::Add, Type::Float, InReg(b)) => Op::FMulAdd { to, a, b: self.slot(b), c },
            (BinaryOp::Sub, Type::Float, InReg(b)) if product_first => {
                Op::FMulSub { to, a, b: self.slot(b), c }
            }
            (BinaryOp::Sub, Type::Float, InReg(b)) => Op::FSubMul { to, a, b: self.slot(b), c },
            (BinaryOp::Add, Type::Float, Const(x)) => {
                Op::FMulXAdd { to, a, c, x: f64::from_bits(x) }
            }
            (BinaryOp::Mul, Type::Float, Const(x)) => {
                Op::FMulXMul { to, a, c, x: f64::from_bits(x) }
            }
            _ => return None,
        })
    }

    /// A jump to `zero` if `divisor` is 0, and then `next`, if that divides by it.
    fn guarded_division(
        &mut self,
        divisor: Reg,
        zero: Label,
        next: &Instr,
    ) -> Option<(Op<S>, Span)> {
        let (to, remainder, a, span) = match *next {
            Instr::DivideNatural { to, remainder, a, b } if b == InReg(divisor) => {
                (to, remainder, a, Span::default())
            }
            Instr::Binary {
                to,
                op: op @ (BinaryOp::Div | BinaryOp::Rem),
                ty: Type::Int,
                a,
                b,
                span,
            } if b == InReg(divisor) => (to, op == BinaryOp::Rem, a, span),
            _ => return None,
        };
        let (to, a, b, target) = (self.slot(to), self.read(a, 0), self.slot(divisor), zero.0);
        Some((
            if remainder {
                Op::RemOrJump { to, a, b, target }
            } else {
                Op::DivOrJump { to, a, b, target }
            },
            span,
        ))
    }

    /// One instruction for a step and the start of `code`, and how much of `code` that is.
    fn end_of_turn(&mut self, code: &[Instr]) -> Option<(Op<S>, u32)> {
        match *code {
            [Instr::Jump(target), ..] => Some((Op::StepJump { target: target.0 }, 1)),
            [
                Instr::Binary {
                    to, op: BinaryOp::WrappingAdd, a: InReg(counter), b: Const(1), ..
                },
                Instr::Branch {
                    test: Test::Compare { op: Comparison::Less, ty: Type::Int, a, b, .. },
                    when: true,
                    target,
                },
                ..,
            ] if to == counter && a == InReg(counter) && a != b => {
                let (a, target) = (self.slot(counter), target.0);
                let op = match b {
                    InReg(b) => Op::For { a, b: self.slot(b), target },
                    Const(n) => Op::ForN { a, target, n: n as i64 },
                };
                Some((op, 2))
            }
            [
                Instr::Branch {
                    test: test @ (Test::Clear { .. } | Test::Compare { ty: Type::Int, .. }),
                    when,
                    target,
                },
                ..,
            ] => {
                // Any constant that this loads is loaded again if the fusion is given up.
                let op = match self.branch(test, when, target.0).0 {
                    Op::JumpClear { when, a, target, bits } => {
                        Op::StepJumpClear { when, a, target, bits }
                    }
                    Op::JumpLess { when, a, b, target } => Op::StepJumpLess { when, a, b, target },
                    Op::JumpLessN { when, a, target, n } => {
                        Op::StepJumpLessN { when, a, target, n }
                    }
                    Op::JumpEqualN { when, a, target, n } => {
                        Op::StepJumpEqualN { when, a, target, n }
                    }
                    _ => return None,
                };
                Some((op, 1))
            }
            _ => None,
        }
    }
}
