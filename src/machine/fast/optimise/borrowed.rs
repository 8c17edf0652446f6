//! The host's data at known addresses: followed by loads, and lent only where a word is needed.

use std::rc::Rc;

use super::Optimiser;
use super::ir::{Comparison, Instr, Operand, Reg, Test};
use super::known::{Borrowed, Inside, Known, Optional, Record, Spot, Want};
use crate::check::TypeId;
use crate::machine::fast::words::{Action, Reach, Word, word};
use crate::runtime::lend::layout::{Fetch, Form, HostType, Number};
use crate::runtime::lend::{PlanId, stays_lent};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Type};

const INT: TypeId = TypeId::of(Type::Int);

impl Optimiser<'_> {
    /// An input, if it is read in place.
    pub(super) fn lent_input(&mut self, index: u32, ty: TypeId, span: Span) -> Option<Known> {
        let (plan, field) = (*self.plans?.inputs.get(index as usize)?)?;
        let root = self.root?;
        let (offset, host) = match (field, (root.form)()) {
            (None, _) => (0, root),
            (Some(at), Form::Struct(fields)) if at < fields.len() => fields[at],
            _ => {
                let reach = Action::Reach(Reach::Input(index));
                return Some(self.operate(reach, &[], ty, Want::Value, span).into());
            }
        };
        let base = self.out.register(Type::Int);
        self.out.push(Instr::Root { to: base });
        Some(self.arrive_at(Spot { base, offset, host, plan, ty, span }))
    }

    /// The value at `spot`. Whatever of this turns out not to be needed is dropped later.
    pub(super) fn arrive_at(&mut self, spot: Spot) -> Known {
        let (mut form, (mut base, mut offset), mut len) =
            ((spot.host.form)(), (spot.base, spot.offset), None);
        while let Form::Pointer { start, len: count, target, .. } = form {
            len = count.map(|count| self.fetch(base, count.shifted(offset), Type::Int));
            (base, offset, form) = (self.fetch(base, start.shifted(offset), Type::Int), 0, *target);
        }
        let (plan, kind) = (self.plan(spot.plan), self.types.kind(spot.ty));
        let inside = match (form, kind, len) {
            (Form::Number(number), Type::Int | Type::Float | Type::Bool, _) => {
                return self.number_at(base, offset, number, spot).into();
            }
            (Form::Optional { held, mark, payload }, Type::Option, _) => {
                let held = self.fetch(base, Fetch::Held(offset, held, mark), Type::Int);
                let (ty, plan) = (self.types.parts(spot.ty)[0], plan.parts[0]);
                let payload = Spot { base: held, offset: 0, host: payload, plan, ty, ..spot };
                self.check_payload(payload);
                return Known::Optional(Optional { ty: spot.ty, payload });
            }
            (Form::Text, Type::Str, Some(len)) => Inside::Text { start: base, len },
            (Form::Items { item, stride, len: own }, Type::List, len)
                if let Some(len) =
                    own.map(|it| Operand::Const(it as Word)).or(len.map(Operand::Reg)) =>
            {
                Inside::Items { len, stride, item }
            }
            (Form::Struct(fields), Type::Struct, _) => Inside::Struct(fields),
            (Form::Enum { position, variants }, Type::Enum, _)
                if variants.len() == plan.cases.len() =>
            {
                let position = self.fetch(base, Fetch::Call(offset, position), Type::Int);
                Inside::Enum { position, variants }
            }
            _ => return self.lend(spot, Want::Value).into(),
        };
        let loan = self.out.register(kind);
        self.out.push(Instr::Copy { to: loan, from: Operand::Const(0) });
        Known::Borrowed(Rc::new(Borrowed { spot, base, offset, inside, loan }))
    }

    /// A field of a struct, or of the variant with this tag.
    pub(super) fn borrowed_field(
        &mut self,
        whole: &Borrowed,
        tag: u32,
        at: u32,
        span: Span,
    ) -> Known {
        let cases = &self.plan(whole.spot.plan).cases;
        // A field of a variant that the host lacks is asked for only where no path leads.
        let Some(position) = cases.iter().position(|case| case.variant.tag == tag) else {
            return Known::UNIT;
        };
        let (theirs, plan) = cases[position].fields[at as usize];
        let (base, offset, host) = match &whole.inside {
            Inside::Struct(fields) => {
                (whole.base, whole.offset + fields[theirs].0, fields[theirs].1)
            }
            Inside::Enum { variants, .. } => {
                let (accessor, host) = variants[position][theirs];
                (self.fetch(whole.base, Fetch::Call(whole.offset, accessor), Type::Int), 0, host)
            }
            _ => unreachable!("only a record has fields"),
        };
        let ty = self.types.fields(whole.spot.ty, tag)[at as usize];
        self.arrive_at(Spot { base, offset, host, plan, ty, span })
    }

    /// An item of a list. With `is_checked`, it throws if there is none.
    pub(super) fn borrowed_item(
        &mut self,
        list: &Borrowed,
        index: Operand,
        is_checked: bool,
        span: Span,
    ) -> Known {
        let Inside::Items { len, stride, item: host } = list.inside else {
            unreachable!("only a list has items")
        };
        if is_checked {
            let [outside, inside] = [(); 2].map(|()| self.out.label());
            let a = Operand::Reg(self.register(&Known::Word(index), Type::Int));
            for (b, target) in [(Operand::Const(0), outside), (len, inside)] {
                let test = Test::Compare { op: Comparison::Less, ty: Type::Int, a, b, span };
                self.out.push(Instr::Branch { test, when: true, target });
            }
            self.out.place(outside);
            self.fail(Action::OutOfBounds, &[len, index].map(|it| (Known::Word(it), INT)), span);
            self.out.place(inside);
        }
        let distance = self.wrapping(BinaryOp::WrappingMul, index, Operand::Const(stride.into()));
        let base = self.wrapping(BinaryOp::WrappingAdd, Operand::Reg(list.base), distance);
        let base = self.register(&Known::Word(base), Type::Int);
        let (plan, ty) = (self.plan(list.spot.plan).parts[0], self.types.parts(list.spot.ty)[0]);
        self.arrive_at(Spot { base, offset: list.offset, host, plan, ty, span })
    }

    /// Which variant it is, if the host numbers them as the text does.
    pub(super) fn borrowed_tag(&self, record: &Borrowed) -> Option<Operand> {
        let Inside::Enum { position, .. } = record.inside else { return Some(Operand::Const(0)) };
        let mut cases = self.plan(record.spot.plan).cases.iter().zip(0..);
        cases.all(|(case, at)| case.variant.tag == at).then_some(Operand::Reg(position))
    }

    /// Its word, which is made the first time that a run needs it.
    pub(super) fn loan_of(&mut self, value: &Borrowed) -> Reg {
        let done = self.out.label();
        self.branch_if_zero(Operand::Reg(value.loan), false, done);
        self.lend(value.spot, Want::Into(value.loan));
        self.out.place(done);
        value.loan
    }

    /// An `Option` of the run's own, around what the host's holds.
    pub(super) fn copy_of(&mut self, Optional { ty, payload }: Optional) -> Reg {
        let to = self.out.register(Type::Option);
        self.out.push(Instr::Copy { to, from: Operand::Const(word::object(0, 0)) });
        self.if_held(payload, |this, held| {
            this.allocate(&Record::new(ty, 1, vec![held], payload.span), Want::Into(to));
        });
        to
    }

    /// Emits `then` for the case that an `Option` holds something.
    pub(super) fn if_held(&mut self, payload: Spot, then: impl FnOnce(&mut Self, Known)) {
        let done = self.out.label();
        self.branch_if_zero(Operand::Reg(payload.base), true, done);
        let held = self.arrive_at(payload);
        then(self, held);
        self.out.place(done);
    }

    pub(super) fn address(&mut self, Spot { base, offset, .. }: Spot) -> Operand {
        self.wrapping(BinaryOp::WrappingAdd, Operand::Reg(base), Operand::Const(offset.into()))
    }

    pub(super) fn wrapping(&mut self, op: BinaryOp, a: Operand, b: Operand) -> Operand {
        if (op, b) == (BinaryOp::WrappingAdd, Operand::Const(0)) {
            return a;
        }
        let value = self.binary(op, Type::Int, [a, b], false, Want::Value, Span::default());
        self.operand(&value.expect("wrapping arithmetic cannot throw"))
    }

    /// A value that a caller has given as its address.
    pub(super) fn receive_address(&mut self, host: HostType, plan: PlanId, ty: TypeId) -> Spot {
        let (base, span) = (self.out.parameter(Type::Int), Span::default());
        Spot { base, offset: 0, host, plan, ty, span }
    }

    fn number_at(&mut self, base: Reg, offset: u32, number: Number, spot: Spot) -> Reg {
        let value = self.fetch(base, Fetch::Load(offset, number), self.types.kind(spot.ty));
        if number == Number::U64 {
            let (a, b, target) = (Operand::Reg(value), Operand::Const(0), self.out.label());
            let test = Test::Compare { op: Comparison::Less, ty: Type::Int, a, b, span: spot.span };
            self.out.push(Instr::Branch { test, when: false, target });
            self.fail(Action::TooLarge, &[], spot.span);
            self.out.place(target);
        }
        value
    }

    /// `eval` reads what an `Option` holds as soon as it reaches one, which may stop the run.
    fn check_payload(&mut self, payload: Spot) {
        let kind = self.types.kind(payload.ty);
        let is_safe = match (payload.host.form)().target() {
            Form::Number(number) => *number != Number::U64,
            Form::Text => true,
            _ => stays_lent(kind) || kind == Type::Decimal,
        };
        if !is_safe {
            self.if_held(payload, |_, _| {});
        }
    }

    fn fetch(&mut self, from: Reg, fetch: Fetch, kind: Type) -> Reg {
        let to = self.out.register(kind);
        self.out.push(Instr::Fetch { to, from, fetch });
        to
    }

    fn lend(&mut self, spot: Spot, want: Want) -> Reg {
        let address = [(Known::Word(self.address(spot)), INT)];
        self.operate(
            Action::Reach(Reach::At(spot.host, spot.plan)),
            &address,
            spot.ty,
            want,
            spot.span,
        )
    }
}
