//! Primitives and tests. One that has no native form here goes through a helper, so the table of
//! primitives can grow without this file.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::context::Cause;
use super::function::Emitter;
use super::helpers;
use crate::machine::fast::optimise::ir::{Comparison, Operand, Reg, Test};
use crate::runtime::primitive::{BinaryOp, Failure, Signature, UnaryOp};
use crate::runtime::{Span, StopKind, Type};

impl Emitter<'_, '_> {
    pub(super) fn unary(&mut self, to: Reg, op: UnaryOp, ty: Type, operand: Operand, span: Span) {
        let a = self.read(operand, ty);
        let result = match (op, ty) {
            (UnaryOp::Neg | UnaryOp::Abs, Type::Int) => {
                self.overflow_when(IntCC::Equal, a, i64::MIN, span);
                if op == UnaryOp::Neg {
                    self.builder.ins().ineg(a)
                } else {
                    self.builder.ins().iabs(a)
                }
            }
            (UnaryOp::Not, Type::Bool) => self.builder.ins().bxor_imm_u(a, 1),
            (UnaryOp::AsFloat, Type::Int) => self.builder.ins().fcvt_from_sint(F64, a),
            (UnaryOp::AsInt, Type::Float) => self.builder.ins().fcvt_to_sint_sat(I64, a),
            (UnaryOp::Neg, Type::Float) => self.builder.ins().fneg(a),
            (UnaryOp::Abs, Type::Float) => self.builder.ins().fabs(a),
            (UnaryOp::Sqrt, Type::Float) => self.builder.ins().sqrt(a),
            (UnaryOp::Floor, Type::Float) => self.builder.ins().floor(a),
            (UnaryOp::Ceil, Type::Float) => self.builder.ins().ceil(a),
            _ if is_plain_float_function(op.signature(), ty) => {
                let arguments = [self.int(op as i64), self.word(operand)];
                self.call_helper(helpers::float_unary as *const (), &arguments)
            }
            (UnaryOp::Len, _) => self.try_helper(helpers::char_count as *const (), &[a], span),
            (UnaryOp::ToString, Type::Int) => {
                self.try_helper(helpers::integer_text as *const (), &[a], span)
            }
            _ => {
                let arguments = [self.int(op as i64), self.int(ty as i64), self.word(operand)];
                let helper = if self.type_of(to) == Type::Str {
                    helpers::unary_text
                } else {
                    helpers::unary
                };
                self.try_helper(helper as *const (), &arguments, span)
            }
        };
        self.write(to, result);
    }

    pub(super) fn binary(
        &mut self,
        to: Reg,
        op: BinaryOp,
        ty: Type,
        operands: [Operand; 2],
        span: Span,
    ) {
        let native = match ty {
            Type::Int => self.on_integers(op, operands, span),
            Type::Float => self.on_floats(op, operands),
            _ => None,
        };
        let result = native.unwrap_or_else(|| {
            let ([a, b], code) = (operands.map(|operand| self.word(operand)), self.int(op as i64));
            if is_plain_float_function(op.signature(), ty) {
                return self.call_helper(helpers::float_binary as *const (), &[code, a, b]);
            }
            if (op, ty) == (BinaryOp::Add, Type::Str) {
                return self.try_helper(helpers::concat as *const (), &[a, b], span);
            }
            let ty = self.int(ty as i64);
            self.try_helper(helpers::binary as *const (), &[code, ty, a, b], span)
        });
        self.write(to, result);
    }

    fn on_integers(&mut self, op: BinaryOp, operands: [Operand; 2], span: Span) -> Option<Value> {
        let [a, b] = operands.map(|operand| self.word(operand));
        let constant =
            if let Operand::Const(word) = operands[1] { Some(word as i64) } else { None };
        let (result, overflowed) = match (op, constant) {
            // Cranelift does not branch on the overflow flag itself, so one comparison is cheaper.
            (BinaryOp::Add, Some(n)) => {
                let (past, bound) = match n {
                    0.. => (IntCC::SignedGreaterThan, i64::MAX - n),
                    _ => (IntCC::SignedLessThan, i64::MIN - n),
                };
                self.overflow_when(past, a, bound, span);
                return Some(self.builder.ins().iadd(a, b));
            }
            (BinaryOp::Mul, Some(n @ 2..)) => {
                let (least, most) = (i64::MIN / n, i64::MAX / n);
                let above_least = self.builder.ins().iadd_imm_s(a, -least);
                self.overflow_when(
                    IntCC::UnsignedGreaterThan,
                    above_least,
                    most.wrapping_sub(least),
                    span,
                );
                return Some(self.builder.ins().imul(a, b));
            }
            (BinaryOp::Add, _) => self.builder.ins().sadd_overflow(a, b),
            (BinaryOp::Sub, _) => self.builder.ins().ssub_overflow(a, b),
            (BinaryOp::Mul, _) => self.builder.ins().smul_overflow(a, b),
            (BinaryOp::Div | BinaryOp::Rem, None) => {
                return Some(self.divide_signed(op, a, b, span));
            }
            _ => return self.on_integers_unchecked(op, a, b),
        };
        self.stop_if(overflowed, Cause::Stop(StopKind::Overflow), span);
        Some(result)
    }

    fn on_integers_unchecked(&mut self, op: BinaryOp, a: Value, b: Value) -> Option<Value> {
        let relation = match op {
            BinaryOp::Div => return Some(self.builder.ins().sdiv(a, b)),
            BinaryOp::Rem => return Some(self.builder.ins().srem(a, b)),
            BinaryOp::WrappingAdd => return Some(self.builder.ins().iadd(a, b)),
            BinaryOp::WrappingSub => return Some(self.builder.ins().isub(a, b)),
            BinaryOp::WrappingMul => return Some(self.builder.ins().imul(a, b)),
            BinaryOp::Min => return Some(self.builder.ins().smin(a, b)),
            BinaryOp::Max => return Some(self.builder.ins().smax(a, b)),
            _ => relations(op)?.0,
        };
        let holds = self.builder.ins().icmp(relation, a, b);
        Some(self.builder.ins().uextend(I64, holds))
    }

    pub(super) fn divide_natural(&mut self, remainder: bool, a: Operand, b: Operand) -> Value {
        let (is_constant, a, b) = (matches!(b, Operand::Const(_)), self.word(a), self.word(b));
        let unsigned = |this: &mut Self| this.divide_unsigned(remainder, a, b);
        if is_constant { unsigned(self) } else { self.divide(remainder, a, b, unsigned) }
    }

    fn divide_signed(&mut self, op: BinaryOp, a: Value, b: Value, span: Span) -> Value {
        self.divide(op == BinaryOp::Rem, a, b, |this| {
            if op == BinaryOp::Rem {
                return this.builder.ins().srem(a, b);
            }
            let is_least = this.builder.ins().icmp_imm_s(IntCC::Equal, a, i64::MIN);
            this.rarely(is_least, |this, next| {
                this.overflow_when(IntCC::Equal, b, -1, span);
                this.builder.ins().jump(next, &[]);
            });
            this.builder.ins().sdiv(a, b)
        })
    }

    /// Most operands fit 32 bits, where division is faster and cannot overflow.
    fn divide(
        &mut self,
        remainder: bool,
        a: Value,
        b: Value,
        in_full: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let [narrow, wide, done] = [(); 3].map(|()| self.builder.create_block());
        let result = self.builder.append_block_param(done, I64);
        let either = self.builder.ins().bor(a, b);
        let high_bits = self.builder.ins().ushr_imm_u(either, 32);
        self.builder.ins().brif(high_bits, wide, &[], narrow, &[]);

        self.builder.set_cold_block(wide);
        self.continue_in(wide);
        let value = in_full(self);
        self.builder.ins().jump(done, &[value.into()]);

        self.continue_in(narrow);
        let [a, b] = [a, b].map(|operand| self.builder.ins().ireduce(I32, operand));
        let value = self.divide_unsigned(remainder, a, b);
        let value = self.builder.ins().uextend(I64, value);
        self.builder.ins().jump(done, &[value.into()]);

        self.continue_in(done);
        result
    }

    fn divide_unsigned(&mut self, remainder: bool, a: Value, b: Value) -> Value {
        if remainder { self.builder.ins().urem(a, b) } else { self.builder.ins().udiv(a, b) }
    }

    fn on_floats(&mut self, op: BinaryOp, operands: [Operand; 2]) -> Option<Value> {
        let [a, b] = operands.map(|operand| self.read(operand, Type::Float));
        Some(match op {
            BinaryOp::Add => self.builder.ins().fadd(a, b),
            BinaryOp::Sub => self.builder.ins().fsub(a, b),
            BinaryOp::Mul if operands[1] == Operand::Const(2.0_f64.to_bits()) => {
                self.builder.ins().fadd(a, a)
            }
            BinaryOp::Mul => self.builder.ins().fmul(a, b),
            BinaryOp::Div => self.builder.ins().fdiv(a, b),
            BinaryOp::Min | BinaryOp::Max => {
                let (low, high) = if op == BinaryOp::Min { (b, a) } else { (a, b) };
                let b_wins = self.builder.ins().fcmp(FloatCC::LessThan, low, high);
                let winner = self.builder.ins().select(b_wins, b, a);
                let a_is_nan = self.builder.ins().fcmp(FloatCC::Unordered, a, a);
                self.builder.ins().select(a_is_nan, b, winner)
            }
            _ => {
                let holds = self.builder.ins().fcmp(relations(op)?.1, a, b);
                self.builder.ins().uextend(I64, holds)
            }
        })
    }

    fn overflow_when(&mut self, relation: IntCC, value: Value, bound: i64, span: Span) {
        let overflows = self.builder.ins().icmp_imm_s(relation, value, bound);
        self.stop_if(overflows, Cause::Stop(StopKind::Overflow), span);
    }

    /// Ends the block with a jump to `target` if `test` comes out as `when`, and to `next` if not.
    pub(super) fn branch(&mut self, test: Test, when: bool, target: Block, next: Block) {
        let holds = match test {
            Test::Clear { a, bits: u64::MAX } if let Some(option) = self.marked(a) => {
                self.builder.ins().icmp_imm_u(IntCC::Equal, option.is_some, 0)
            }
            Test::Clear { a, bits } => {
                let a = self.word(Operand::Reg(a));
                let set =
                    if bits == !0 { a } else { self.builder.ins().band_imm_s(a, bits as i64) };
                self.builder.ins().icmp_imm_s(IntCC::Equal, set, 0)
            }
            Test::Is { a, tag } => {
                let found = self.tag(a);
                self.builder.ins().icmp_imm_u(IntCC::Equal, found, i64::from(tag))
            }
            Test::Bytes { a, literal } => {
                let text = self.word(Operand::Reg(a));
                self.starts_with(
                    text,
                    self.unit.program.tables.literals[literal as usize].as_bytes(),
                )
            }
            Test::Compare { ty: Type::Str, a, b, span, .. } => {
                self.texts_equal(a, b, if when { next } else { target }, span)
            }
            Test::Compare { op, ty, a, b, .. } => {
                let (a, b) = (self.read(a, ty), self.read(b, ty));
                let (integers, floats) = match op {
                    Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
                    Comparison::LessOrEqual => {
                        (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual)
                    }
                    Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
                };
                match ty {
                    Type::Float => self.builder.ins().fcmp(floats, a, b),
                    _ => self.builder.ins().icmp(integers, a, b),
                }
            }
        };
        // Cranelift visits a branch's first block last. It stops hoisting out of a loop once it has
        // visited a block outside it, so the way out has to be the first.
        let jumps =
            if when { holds } else { self.builder.ins().icmp_imm_u(IntCC::Equal, holds, 0) };
        self.builder.ins().brif(jumps, target, &[], next, &[]);
    }

    /// Whether two strings are equal. It may instead jump to `unequal`.
    fn texts_equal(&mut self, a: Operand, b: Operand, unequal: Block, span: Span) -> Value {
        let tables = &self.unit.program.tables;
        if let (Operand::Const(a), Operand::Const(b)) = (a, b)
            && let Some((input, literal)) = tables.short_comparison(a, b)
        {
            return self.input_is(input as u32, tables.literals[literal].as_bytes(), unequal);
        }
        let arguments = [self.word(a), self.word(b)];
        self.try_helper(helpers::texts_equal as *const (), &arguments, span)
    }
}

fn is_plain_float_function(signature: &Signature, ty: Type) -> bool {
    let overload = signature.overload(ty).filter(|_| ty == Type::Float);
    overload
        .is_some_and(|overload| overload.failure == Failure::Total && overload.result != Type::Str)
}

fn relations(op: BinaryOp) -> Option<(IntCC, FloatCC)> {
    Some(match op {
        BinaryOp::Eq => (IntCC::Equal, FloatCC::Equal),
        BinaryOp::Ne => (IntCC::NotEqual, FloatCC::NotEqual),
        BinaryOp::Lt => (IntCC::SignedLessThan, FloatCC::LessThan),
        BinaryOp::Le => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        BinaryOp::Gt => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        BinaryOp::Ge => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        _ => return None,
    })
}
