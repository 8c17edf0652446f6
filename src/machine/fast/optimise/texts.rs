//! Tests of the host's strings against literals, made where the strings are.

use super::Optimiser;
use super::ir::{Comparison, Instr, Label, Operand, Reg, Test};
use super::known::{Inside, Known, Want};
use crate::check::TypeId;
use crate::machine::fast::words::word::Reference;
use crate::machine::fast::words::{SHORT_LITERAL, Word};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Type};

/// Among more literals than this, a table is faster than testing each.
const FEW_LITERALS: usize = 12;

impl Optimiser<'_> {
    /// `a op b`, on values that may not be words yet.
    pub(super) fn combine(
        &mut self,
        (op, ty): (BinaryOp, Type),
        [a, b]: [&Known; 2],
        after_remainder: bool,
        want: Want,
        span: Span,
    ) -> Option<Known> {
        use BinaryOp::{EndsWith, Eq, Ne, StartsWith};
        let swapped = matches!(op, Eq | Ne) && borrowed_text(b).is_some();
        let (text, literal) = if swapped { (b, a) } else { (a, b) };
        if let (Eq | Ne | StartsWith | EndsWith, Some(text)) = (op, borrowed_text(text))
            && let Some(literal) = self.short_literal(literal)
        {
            return self
                .decide(op != Ne, want, |this, holds| this.test_text(op, text, literal, holds));
        }
        let operands = [self.operand(a), self.operand(b)];
        self.binary(op, ty, operands, after_remainder, want, span)
    }

    /// Whether a string of the host's is among a few literals, if that is what these are.
    pub(super) fn among_few(
        &mut self,
        text: &Known,
        literals: &[Word],
        want: Want,
    ) -> Option<Option<Known>> {
        let text = borrowed_text(text).filter(|_| literals.len() <= FEW_LITERALS)?;
        let literals = literals.iter().map(|&word| self.short_literal(&Known::constant(word)));
        let literals = literals.collect::<Option<Vec<_>>>()?;
        Some(self.decide(true, want, |this, holds| {
            literals
                .into_iter()
                .for_each(|literal| this.test_text(BinaryOp::Eq, text, literal, holds));
        }))
    }

    fn short_literal(&self, value: &Known) -> Option<u32> {
        let &Known::Word(Operand::Const(word)) = value else { return None };
        let Reference::Literal(index) = Reference::of(word)? else { return None };
        (self.tables.literals[index].len() <= SHORT_LITERAL).then_some(index as u32)
    }

    /// The `bool` that is `taken` if the code of `tests` jumps to its label.
    fn decide(
        &mut self,
        taken: bool,
        want: Want,
        tests: impl FnOnce(&mut Self, Label),
    ) -> Option<Known> {
        if let Want::Test { when, target } = want
            && when == taken
        {
            tests(self, target);
            return Some(Known::bool(!taken));
        }
        let (join, holds) = (self.join(TypeId::of(Type::Bool), want), self.out.label());
        tests(self, holds);
        self.arrive_with(join, Known::bool(!taken));
        let last = self.out.place(holds).map(|()| Known::bool(taken));
        self.meet(join, last)
    }

    /// Jumps to `holds` if the text equals the literal, or starts or ends with it, as `op` says.
    fn test_text(&mut self, op: BinaryOp, (start, len): (Reg, Reg), literal: u32, holds: Label) {
        let (size, fails) =
            (self.tables.literals[literal as usize].len() as Word, self.out.label());
        let (relation, when) = match op {
            BinaryOp::Eq | BinaryOp::Ne => (Comparison::Equal, false),
            _ => (Comparison::Less, true),
        };
        let (a, b, span) = (Operand::Reg(len), Operand::Const(size), Span::default());
        let test = Test::Compare { op: relation, ty: Type::Int, a, b, span };
        self.out.push(Instr::Branch { test, when, target: fails });
        let mut at = Operand::Reg(start);
        for distance in [a, Operand::Const(size.wrapping_neg())] {
            if op == BinaryOp::EndsWith {
                at = self.wrapping(BinaryOp::WrappingAdd, at, distance);
            }
        }
        let test = Test::Bytes { a: self.register(&Known::Word(at), Type::Int), literal };
        self.out.push(Instr::Branch { test, when: true, target: holds });
        self.out.place(fails);
    }
}

/// The start and the length of a string of the host's.
pub(super) fn borrowed_text(value: &Known) -> Option<(Reg, Reg)> {
    let Known::Borrowed(value) = value else { return None };
    if let Inside::Text { start, len } = value.inside { Some((start, len)) } else { None }
}
