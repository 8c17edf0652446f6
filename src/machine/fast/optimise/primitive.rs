//! Primitives: folded if their operands are constant, and otherwise put in a cheap, regular form.

use std::mem::ManuallyDrop;
use std::sync::Arc;

use super::Optimiser;
use super::ir::{Comparison, Instr, Label, Operand, Test};
use super::known::{Known, Want};
use super::texts::borrowed_text;
use crate::check::expr::ExprId;
use crate::machine::fast::words::word::{self, Reference};
use crate::runtime::primitive::{Apply, BinaryOp, Failure, Fault, UnaryOp};
use crate::runtime::{Span, Type, Value, message};

/// Longer strings are left for the run, where they count against its limits.
const MAX_FOLDED_TEXT: usize = 256;

impl Optimiser<'_> {
    /// A literal may be emitted many times over, so a long one is stored only the first time.
    pub(super) fn literal(&mut self, id: ExprId, value: &Value<'_>) -> Known {
        if !matches!(value, Value::Str(text) if text.len() > MAX_FOLDED_TEXT) {
            return self.constant(value);
        }
        let known = self.long_literals.remove(&id).unwrap_or_else(|| self.constant(value));
        self.long_literals.insert(id, known.clone());
        known
    }

    fn constant(&mut self, value: &Value<'_>) -> Known {
        let Value::Str(text) = value else { return Known::constant(word::of_scalar(value)) };
        self.tables.literals.push(Box::from(&**text));
        Known::constant(Reference::Literal(self.tables.literals.len() - 1).word())
    }

    pub(super) fn unary(
        &mut self,
        op: UnaryOp,
        ty: Type,
        a: &Known,
        want: Want,
        span: Span,
    ) -> Known {
        match (op, borrowed_text(a)) {
            (UnaryOp::ToString, Some(_)) => return a.clone(),
            (UnaryOp::IsEmpty, Some((_, len))) => {
                let operands = [Operand::Reg(len), Operand::Const(0)];
                let is_empty = self.binary(BinaryOp::Eq, Type::Int, operands, false, want, span);
                return is_empty.expect("a comparison cannot throw");
            }
            _ => {}
        }
        let a = self.operand(a);
        if let Some(Ok(value)) = self.foldable(ty, a).and_then(|a| op.apply(&a)) {
            return self.constant(&value);
        }
        match (op, ty) {
            (UnaryOp::AsInt, Type::Int | Type::Bool)
            | (UnaryOp::AsFloat, Type::Float)
            | (UnaryOp::ToString, Type::Str) => return Known::Word(a),
            _ => {}
        }
        if let (UnaryOp::Not, Want::Test { when, target }) = (op, want) {
            // `a` is in a register, so one path goes on.
            self.branch_if_zero(a, when, target);
            return Known::bool(!when);
        }
        let to = self.destination(want, op.signature().result(ty));
        self.out.push(Instr::Unary { to, op, ty, a, span });
        to.into()
    }

    /// `after_remainder` says that `a` is the result of a `%`, and has no other use.
    pub(super) fn binary(
        &mut self,
        op: BinaryOp,
        ty: Type,
        [a, b]: [Operand; 2],
        after_remainder: bool,
        want: Want,
        span: Span,
    ) -> Option<Known> {
        if let Some(Ok(value)) = self.fold(op, ty, a, b) {
            return Some(self.constant(&value));
        }
        if op.signature().overload(ty).is_some_and(|overload| overload.failure == Failure::Divides)
        {
            if !matches!(b, Operand::Const(1..)) {
                let target =
                    self.throw_target(|| Arc::new(message::DIVISION_BY_ZERO.to_owned()), span);
                self.branch_if_zero(b, true, target)?;
            }
            match (op, b) {
                (BinaryOp::Div, Operand::Const(1)) => return Some(Known::Word(a)),
                (BinaryOp::Div, Operand::Const(u64::MAX)) => {
                    return Some(self.unary(UnaryOp::Neg, ty, &Known::Word(a), want, span));
                }
                (BinaryOp::Rem, Operand::Const(1 | u64::MAX)) => return Some(Known::constant(0)),
                _ => {}
            }
        }
        let ty = if matches!(ty, Type::Bool | Type::Unit) { Type::Int } else { ty };
        if let Want::Test { when, target } = want
            && let Some((test, holds)) = comparison(op, ty, a, b, span)
        {
            let may_fuse = after_remainder && matches!(a, Operand::Reg(_));
            let test = if may_fuse { self.divisibility(test) } else { test };
            self.out.push(Instr::Branch { test, when: when == holds, target });
            return Some(Known::bool(!when));
        }
        let (op, a, b) = regular(op, ty, a, b);
        let to = self.destination(want, op.signature().result(ty));
        self.out.push(Instr::Binary { to, op, ty, a, b, span });
        Some(to.into())
    }

    /// Jumps if whether `a` is 0 comes out as `when`.
    pub(super) fn branch_if_zero(&mut self, a: Operand, when: bool, target: Label) -> Option<()> {
        match a {
            Operand::Const(word) if (word == 0) == when => self.out.jump(target),
            Operand::Const(_) => Some(()),
            Operand::Reg(a) => {
                self.out.push(Instr::Branch { test: Test::Clear { a, bits: !0 }, when, target });
                Some(())
            }
        }
    }

    /// Turns `x % 2ⁿ == 0` into a test of bits, taking back the `%`.
    fn divisibility(&mut self, test: Test) -> Test {
        if let Test::Compare {
            op: Comparison::Equal,
            ty: Type::Int,
            a: left,
            b: Operand::Const(0),
            ..
        } = test
            && let Some(&Instr::Binary {
                to,
                op: BinaryOp::Rem,
                a: Operand::Reg(a),
                b: Operand::Const(b),
                ..
            }) = self.out.last()
            && left == Operand::Reg(to)
            && let divisor = (b as i64).unsigned_abs()
            && divisor.is_power_of_two()
        {
            self.out.retract_last();
            return Test::Clear { a, bits: divisor - 1 };
        }
        test
    }

    fn fold(
        &self,
        op: BinaryOp,
        ty: Type,
        a: Operand,
        b: Operand,
    ) -> Option<Result<Value<'static>, Fault>> {
        op.apply((&self.foldable(ty, a)?, &self.foldable(ty, b)?))
    }

    fn foldable(&self, ty: Type, operand: Operand) -> Option<Value<'_>> {
        let Operand::Const(word) = operand else { return None };
        if ty != Type::Str {
            return Some(ManuallyDrop::into_inner(word::scalar(ty, word)));
        }
        let Reference::Literal(index) = Reference::of(word)? else { return None };
        let text = &*self.tables.literals[index];
        (text.len() <= MAX_FOLDED_TEXT).then(|| text.into())
    }
}

/// `a op b` as a test, and the outcome of that test for which it is true.
///
/// Only the operands are swapped, never the relation, since NaN makes `!(a < b)` differ from `a >= b`.
fn comparison(op: BinaryOp, ty: Type, a: Operand, b: Operand, span: Span) -> Option<(Test, bool)> {
    let (relation, a, b) = match op {
        BinaryOp::Eq | BinaryOp::Ne if matches!(b, Operand::Reg(_)) => (Comparison::Equal, b, a),
        BinaryOp::Eq | BinaryOp::Ne => (Comparison::Equal, a, b),
        _ if ty == Type::Str => return None,
        BinaryOp::Lt => (Comparison::Less, a, b),
        BinaryOp::Gt => (Comparison::Less, b, a),
        BinaryOp::Le => (Comparison::LessOrEqual, a, b),
        BinaryOp::Ge => (Comparison::LessOrEqual, b, a),
        _ => return None,
    };
    Some((Test::Compare { op: relation, ty, a, b, span }, op != BinaryOp::Ne))
}

/// The same operation with any constant on the right, and in its cheapest exact form.
fn regular(op: BinaryOp, ty: Type, a: Operand, b: Operand) -> (BinaryOp, Operand, Operand) {
    use BinaryOp::{Add, Div, Mul, Sub, WrappingAdd, WrappingMul, WrappingSub};
    let constant = |value: Value<'_>| Operand::Const(word::of_scalar(&value));
    match (op, ty, a, b) {
        (Add | Mul | WrappingAdd | WrappingMul, Type::Int | Type::Float, Operand::Const(_), _) => {
            (op, b, a)
        }
        (_, _, _, Operand::Const(word)) => match (op, &*word::scalar(ty, word)) {
            (Sub, &Value::Int(n)) if n != i64::MIN => (Add, a, constant(Value::Int(-n))),
            (WrappingSub, &Value::Int(n)) => {
                (WrappingAdd, a, constant(Value::Int(n.wrapping_neg())))
            }
            (Sub, &Value::Float(x)) => (Add, a, constant(Value::Float(-x))),
            // Only a power of two has an exact reciprocal. Its fraction is the low 52 bits.
            (Div, &Value::Float(x))
                if word << 12 == 0 && x.is_normal() && x.recip().is_normal() =>
            {
                (Mul, a, constant(Value::Float(x.recip())))
            }
            _ => (op, a, b),
        },
        _ => (op, a, b),
    }
}
