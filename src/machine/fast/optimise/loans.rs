//! Reading a part of a word that may be a loan. A type that the host never lends needs no test.

use super::Optimiser;
use super::ir::{Access, Instr, Operand, Part, Reg, Test};
use super::known::{Known, Want};
use crate::check::TypeId;
use crate::machine::fast::words::{Action, Reach, word};
use crate::runtime::lend::{Plan, PlanId, stays_lent};
use crate::runtime::{Span, Type};

impl<'a> Optimiser<'a> {
    pub(super) fn plan(&self, id: PlanId) -> &'a Plan {
        &self.plans.expect("only code that borrows has plans")[id]
    }

    /// Loads a part of an object of the type `whole`, which may be a loan.
    pub(super) fn load_part(
        &mut self,
        to: Reg,
        from: Access,
        [whole, part]: [TypeId; 2],
        span: Span,
    ) {
        if !self.may_be_lent(whole) {
            return self.out.push(Instr::Load { to, from });
        }
        let (own, done) = (self.out.label(), self.out.label());
        let test = Test::Clear { a: from.whole, bits: word::LENT };
        self.out.push(Instr::Branch { test, when: true, target: own });
        let mut operands = vec![(Known::Word(Operand::Reg(from.whole)), whole)];
        let reach = match from.part {
            Part::Field(at) => Reach::Field(at),
            Part::Item(index) => {
                operands.push((Known::Word(index), TypeId::of(Type::Int)));
                Reach::Item
            }
        };
        self.operate(Action::Reach(reach), &operands, part, Want::Into(to), span);
        self.out.push(Instr::Jump(done));
        self.out.place(own);
        self.out.push(Instr::Load { to, from });
        self.out.place(done);
    }

    pub(super) fn may_be_lent(&self, ty: TypeId) -> bool {
        let Some(plans) = self.plans else { return false };
        plans.ids().any(|plan| stays_lent(plans[plan].kind) && self.resembles(plan, ty, 2))
    }

    /// Whether a plan may be of the type `ty`, going by their outer few `levels`.
    fn resembles(&self, id: PlanId, ty: TypeId, levels: u32) -> bool {
        let Some(plan) = self.plans.map(|plans| &plans[id]) else { return false };
        let mut parts = plan.parts.iter().zip(self.types.parts(ty));
        plan.kind == self.types.kind(ty)
            && match (self.types.declaration(ty), plan.cases.first()) {
                (Some(declaration), Some(case)) => declaration.name == case.variant.owner,
                _ => levels == 0 || parts.all(|(&plan, &ty)| self.resembles(plan, ty, levels - 1)),
            }
    }
}
