//! What is worked out before the run: constants, literal data, and the library's tests of literals.

use std::sync::Arc;

use super::Lowerer;
use super::variables::Bound;
use crate::Span;
use crate::check::draft::ConstId;
use crate::check::expr::{Constant, Decimal, Expr, ExprId, Literal, Operation};
use crate::primitive::{BinaryOp, DataOp, Primitive, UnaryOp};
use crate::syntax::Diagnostic;
use crate::variant::Variant;

#[derive(Clone, Copy)]
pub(super) enum ConstState {
    /// Or written out anew at each use, because it calls something.
    Unvisited,
    InProgress,
    Fixed(ExprId),
}

impl Lowerer<'_> {
    pub(super) fn constant(&mut self, constant: Constant) -> Expr {
        self.out.constants.push(constant);
        Expr::Constant(self.out.constants.len() as u32 - 1)
    }

    /// A record, or with no variant a list. It is a constant if its parts are.
    pub(super) fn build(&mut self, variant: Option<&Arc<Variant>>, parts: Vec<ExprId>) -> Expr {
        if !parts
            .iter()
            .all(|&part| matches!(self.out[part].expr, Expr::Literal(_) | Expr::Constant(_)))
        {
            return Expr::Apply(variant.cloned().map_or(Primitive::List, Primitive::Build), parts);
        }
        let parts = parts.into_iter().map(|part| match &self.out.nodes[part.index()].expr {
            Expr::Literal(literal) => {
                self.out.constants.push(Constant::Literal(literal.clone()));
                self.out.constants.len() as u32 - 1
            }
            Expr::Constant(index) => *index,
            _ => unreachable!("every part is constant"),
        });
        let parts = parts.collect();
        self.constant(match variant {
            Some(variant) => Constant::Record(Arc::clone(variant), parts),
            None => Constant::List(parts),
        })
    }

    pub(super) fn use_const(&mut self, id: ConstId, span: Span) -> ExprId {
        let value = match std::mem::replace(&mut self.consts[id.index()], ConstState::InProgress) {
            ConstState::Fixed(value) => value,
            ConstState::InProgress => {
                self.faults.report(|| {
                    Diagnostic::new(self.draft[id].span, "this constant is defined by itself")
                });
                self.unit(span)
            }
            ConstState::Unvisited => {
                let outer = std::mem::replace(&mut self.is_in_const, true);
                let value = self.expr(self.draft[id].value);
                self.is_in_const = outer;
                value
            }
        };
        if !matches!(self.out[value].expr, Expr::Literal(_) | Expr::Constant(_)) {
            self.consts[id.index()] = ConstState::Unvisited;
            return value;
        }
        self.consts[id.index()] = ConstState::Fixed(value);
        let copy = self.read_bound(Bound::Fixed(value));
        self.add(copy, span, self.out[value].ty)
    }

    /// `operation` on `first`, if both are plain enough, and it cannot fail.
    pub(super) fn fold(&mut self, first: ExprId, operation: &Operation) -> Option<Expr> {
        let literal = |id: ExprId| {
            if let Expr::Literal(literal) = &self.out[id].expr { Some(literal) } else { None }
        };
        let decimal = |id: ExprId| match self.out[id].expr {
            Expr::Constant(index)
                if let Constant::Decimal(value) = self.out.constants[index as usize] =>
            {
                Some(value)
            }
            _ => None,
        };
        let folded = match *operation {
            Operation::Unary(op) => unary(op, literal(first)?)?,
            Operation::Binary(op, right) => binary(op, literal(first)?, literal(right)?)?,
            Operation::Apply(Primitive::Table(DataOp::Greater), ref right) => {
                let (a, b) = (decimal(first)?, decimal(right[0])?);
                let scaled = |x: Decimal| {
                    x.mantissa().checked_mul(10_i128.pow(a.scale.max(b.scale) - x.scale))
                };
                Literal::Bool(scaled(a)? > scaled(b)?)
            }
            Operation::Apply(Primitive::Table(DataOp::ToDecimal), ref scale) => {
                let (&Literal::Int(n), &Literal::Int(scale @ 0..=28)) =
                    (literal(first)?, literal(scale[0])?)
                else {
                    return None;
                };
                return Some(
                    self.constant(Constant::Decimal(Decimal::new(n.into(), scale as u32))),
                );
            }
            _ => return None,
        };
        Some(Expr::Literal(folded))
    }
}

fn unary(op: UnaryOp, a: &Literal) -> Option<Literal> {
    Some(match (op, a) {
        (UnaryOp::Not, Literal::Bool(a)) => Literal::Bool(!a),
        (UnaryOp::Neg, Literal::Int(a)) => Literal::Int(a.checked_neg()?),
        (UnaryOp::Neg, Literal::Float(a)) => Literal::Float(-a),
        (UnaryOp::AsInt, Literal::Int(a)) => Literal::Int(*a),
        (UnaryOp::AsFloat, Literal::Int(a)) => Literal::Float(*a as f64),
        _ => return None,
    })
}

fn binary(op: BinaryOp, a: &Literal, b: &Literal) -> Option<Literal> {
    use Literal::{Bool, Float, Int};
    let order = match (a, b) {
        (Int(a), Int(b)) => a.cmp(b),
        (Float(a), Float(b)) => a.partial_cmp(b)?,
        _ => return None,
    };
    Some(match (op, a, b) {
        (BinaryOp::Lt, ..) => Bool(order.is_lt()),
        (BinaryOp::Le, ..) => Bool(order.is_le()),
        (BinaryOp::Gt, ..) => Bool(order.is_gt()),
        (BinaryOp::Ge, ..) => Bool(order.is_ge()),
        (BinaryOp::Add, Int(a), Int(b)) => Int(a.checked_add(*b)?),
        (BinaryOp::Sub, Int(a), Int(b)) => Int(a.checked_sub(*b)?),
        (BinaryOp::Mul, Int(a), Int(b)) => Int(a.checked_mul(*b)?),
        (BinaryOp::Div, Int(a), Int(b)) => Int(a.checked_div(*b)?),
        (BinaryOp::Rem, Int(a), Int(b)) => Int(a.checked_rem(*b)?),
        (BinaryOp::Add, Float(a), Float(b)) => Float(a + b),
        (BinaryOp::Sub, Float(a), Float(b)) => Float(a - b),
        (BinaryOp::Mul, Float(a), Float(b)) => Float(a * b),
        (BinaryOp::Div, Float(a), Float(b)) => Float(a / b),
        _ => return None,
    })
}
