//! A write to a path, as one instruction for each step.

use stackwell_front::library;

use super::Optimiser;
use super::data::Argument;
use super::ir::{Access, Instr, Operand, Part, Reg, Whole};
use super::known::{Known, Want};
use crate::check::TypeId;
use crate::machine::fast::words::Action;
use crate::runtime::primitive::{DataOp, Edit, Field, PathStep, Primitive, Write};
use crate::runtime::{Span, Type};

const INT: TypeId = TypeId::of(Type::Int);

/// Where the value at the end of a path so far is kept.
#[derive(Clone, Copy)]
enum Home {
    Variable(Reg),
    Part(Whole),
    /// A map, its type, and a place in it.
    Entry(Reg, TypeId, Operand),
}

impl Optimiser<'_> {
    pub(super) fn write(
        &mut self,
        (root, mut ty): (Reg, TypeId),
        write: &Write,
        arguments: Vec<Argument>,
        result: TypeId,
        span: Span,
    ) -> Option<Known> {
        // An operand that is the variable itself must be what that was before the write began.
        let arguments = arguments.into_iter().map(|(argument, ty)| {
            match Known::Word(self.operand(&argument)) {
                whole @ Known::Word(Operand::Reg(reg))
                    if reg == root && self.types.kind(ty).is_compound() =>
                {
                    (self.snapshot(whole), ty)
                }
                other => (other, ty),
            }
        });
        let (mut arguments, mut home) =
            (arguments.collect::<Vec<_>>().into_iter(), Home::Variable(root));
        for step in &write.path {
            let whole = self.enter(home, ty, span);
            let operand = if let PathStep::Field(_) = step { None } else { arguments.next() };
            (home, ty) = self.step(whole, ty, step, operand, span);
        }
        let mut arguments: Vec<_> = arguments.collect();
        let (given, changed) = match write.edit {
            Edit::Set => (Known::UNIT, self.operand(&arguments[0].0)),
            Edit::Update(op) => {
                let (old, kind) = (self.load(home, ty, span), self.types.kind(ty));
                let want = if let Home::Variable(variable) = home {
                    Want::Into(variable)
                } else {
                    Want::Value
                };
                let new = match library::extension(op.signature(), kind)
                    .filter(|_| kind == Type::Decimal)
                {
                    Some(row) => self.apply(
                        &Primitive::Table(row),
                        vec![(old.into(), ty), arguments.remove(0)],
                        ty,
                        want,
                        span,
                    )?,
                    None => {
                        let operands = [Operand::Reg(old), self.operand(&arguments[0].0)];
                        self.binary(op, kind, operands, false, want, span)?
                    }
                };
                (Known::UNIT, self.operand(&new))
            }
            Edit::Push => {
                let (list, item) = (self.enter(home, ty, span), self.operand(&arguments[0].0));
                self.out.push(Instr::Push { list, ty, item, span });
                (Known::UNIT, Operand::Reg(list))
            }
            edit => {
                let whole = self.enter(home, ty, span);
                arguments.insert(0, (whole.into(), ty));
                (
                    self.operate(Action::Edit(edit), &arguments, result, Want::Value, span).into(),
                    Operand::Reg(whole),
                )
            }
        };
        self.store(home, changed, ty, span);
        Some(given)
    }

    /// Where one step leads from `whole`, and the type there.
    fn step(
        &mut self,
        whole: Reg,
        ty: TypeId,
        step: &PathStep,
        operand: Option<Argument>,
        span: Span,
    ) -> (Home, TypeId) {
        let inner = self.types.parts(ty).last().copied().unwrap_or_default();
        let place = match (step, operand) {
            (&PathStep::Field(Field::At(at)), _) => {
                let (access, part) = (
                    Access { whole, part: Part::Field(at), throws: None },
                    self.types.fields(ty, 0)[at as usize],
                );
                return (Home::Part(Whole { access, ty, span }), part);
            }
            (PathStep::Index, Some((index, _))) if self.types.kind(ty) == Type::List => {
                let access = Access {
                    whole,
                    part: Part::Item(self.operand(&index)),
                    throws: Some(self.throws(span)),
                };
                return (Home::Part(Whole { access, ty, span }), inner);
            }
            (PathStep::Entry, Some((place, _))) => self.operand(&place),
            (step, key) => {
                let action = if let PathStep::Index = step {
                    Action::Find
                } else {
                    Action::Apply(Primitive::Table(DataOp::Seek))
                };
                let arguments: Vec<_> = [(whole.into(), ty)].into_iter().chain(key).collect();
                Operand::Reg(self.operate(action, &arguments, INT, Want::Value, span))
            }
        };
        (Home::Entry(whole, ty, place), inner)
    }

    /// The value at `home`, for changing. Only a variable's may still be shared.
    fn enter(&mut self, home: Home, ty: TypeId, span: Span) -> Reg {
        self.use_arena();
        let to = match home {
            Home::Variable(variable) => return variable,
            Home::Part(from) => {
                let to = self.out.register(self.types.kind(ty));
                self.out.push(Instr::Descend { to, ty, from });
                to
            }
            Home::Entry(..) => self.load(home, ty, span),
        };
        self.out.cursors.push(to);
        to
    }

    fn load(&mut self, home: Home, ty: TypeId, span: Span) -> Reg {
        match home {
            Home::Variable(variable) => variable,
            Home::Part(Whole { access, ty: whole, .. }) => {
                let to = self.out.register(self.types.kind(ty));
                self.load_part(to, access, [whole, ty], span);
                to
            }
            Home::Entry(map, map_type, place) => self.operate(
                Action::EnterEntry,
                &[(map.into(), map_type), (Known::Word(place), INT)],
                ty,
                Want::Value,
                span,
            ),
        }
    }

    fn store(&mut self, home: Home, value: Operand, ty: TypeId, span: Span) {
        match home {
            Home::Variable(variable) => _ = self.deliver(Known::Word(value), Want::Into(variable)),
            Home::Part(into) => self.out.push(Instr::Store { into, value }),
            Home::Entry(map, map_type, place) => {
                let arguments =
                    [(map.into(), map_type), (Known::Word(place), INT), (Known::Word(value), ty)];
                self.operate(Action::Edit(Edit::ReplaceEntry), &arguments, ty, Want::Value, span);
            }
        }
    }
}
