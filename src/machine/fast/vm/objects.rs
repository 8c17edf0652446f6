//! The instructions on data: choosing them, and their slow paths.

use super::Bytecode;
use super::frames::{Stacks, State};
use super::instruction::{DIRECT_OPERANDS, Op, Slot};
use super::translate::Translator;
use crate::machine::fast::optimise::ir::{Access, Instr, Operand, Operate, Part, Throws, Whole};
use crate::machine::fast::words::{FIRST_ITEM, Runtime, word};
use crate::runtime::data::out_of_bounds;
use crate::runtime::{Span, Stop};

impl<S: Slot> Translator<'_, S> {
    /// Emits an instruction on data.
    pub(super) fn on_data(&mut self, instr: &Instr) {
        let nowhere = Span::default();
        match *instr {
            Instr::Tag { to, from } => {
                _ = self.emit(Op::Tag { to: self.slot(to), a: self.slot(from) }, nowhere)
            }
            Instr::Share { value, if_shared: None } => {
                _ = self.emit(Op::Share { a: self.slot(value) }, nowhere)
            }
            Instr::Share { value, if_shared: Some(whole) } => {
                self.emit(Op::Inherit { a: self.slot(value), b: self.slot(whole) }, nowhere);
            }
            Instr::Build { to, tag, header, ref fields, span } => {
                let (to, flags) = (self.slot(to), (header >> 32) as u8);
                let op = match fields.len() {
                    count @ ..=DIRECT_OPERANDS => Op::Build {
                        to,
                        fields: self.operands(fields),
                        count: count as u8,
                        flags,
                        tag,
                    },
                    count => {
                        fields
                            .iter()
                            .enumerate()
                            .for_each(|(index, &field)| self.copy(self.beyond(index), field));
                        Op::BuildMany { to, first: self.beyond(0), count: count as u32, flags, tag }
                    }
                };
                self.emit(op, span);
            }
            Instr::Load { to, from: Access { whole, part, throws } } => {
                let (to, a) = (self.slot(to), self.slot(whole));
                let op = match (part, throws) {
                    (Part::Field(at), _) => Op::Part { to, a, at },
                    (Part::Item(index), None) => Op::ItemAt { to, a, index: self.read(index, 0) },
                    (Part::Item(index), Some(_)) => Op::Item { to, a, index: self.read(index, 0) },
                };
                self.throwing(op, throws, nowhere);
            }
            Instr::FieldOr { to, record, tag, otherwise } => {
                let (to, a, b) = (self.slot(to), self.slot(record), self.read(otherwise, 0));
                self.emit(Op::PartOr { to, a, b, tag }, nowhere);
            }
            Instr::Store {
                into: Whole { access: Access { whole, part, throws }, ty, span },
                value,
            } => {
                let (a, b, ty) = (self.slot(whole), self.read(value, 1), ty.0);
                let op = match part {
                    Part::Field(at) => Op::SetPart { a, b, at, ty },
                    Part::Item(index) => Op::SetItem { a, index: self.read(index, 0), b, ty },
                };
                self.throwing(op, throws, span);
            }
            Instr::Descend {
                to,
                ty: inner,
                from: Whole { access: Access { whole, part, throws }, ty, span },
            } => {
                let (to, a, types) = (self.slot(to), self.slot(whole), [ty.0, inner.0]);
                let op = match part {
                    Part::Field(at) => Op::OwnPart { to, a, at, types },
                    Part::Item(index) => Op::OwnItem { to, a, index: self.read(index, 0), types },
                };
                self.throwing(op, throws, span);
            }
            Instr::Push { list, ty, item, span } => {
                let op = Op::Push { a: self.slot(list), b: self.read(item, 0), ty: ty.0 };
                self.emit(op, span);
            }
            Instr::Operate(ref operate) => {
                let Operate { to, index, ref operands, throws, .. } = **operate;
                let (direct, others) = operands.split_at(operands.len().min(DIRECT_OPERANDS));
                others
                    .iter()
                    .zip(DIRECT_OPERANDS..)
                    .for_each(|(&operand, index)| self.copy(self.beyond(index), operand));
                let op = Op::Operate {
                    to: self.slot(to),
                    operands: self.operands(direct),
                    first: self.beyond(0),
                    index,
                };
                self.throwing(op, Some(throws), nowhere);
            }
            _ => unreachable!("{instr:?} is not on data"),
        }
    }

    fn operands(&mut self, operands: &[Operand]) -> [S; DIRECT_OPERANDS] {
        std::array::from_fn(|index| {
            operands.get(index).map_or(self.beyond(index), |&operand| self.read(operand, index))
        })
    }

    fn throwing(&mut self, op: Op<S>, throws: Option<Throws>, span: Span) {
        self.emit(op, throws.map_or(span, |throws| throws.span)).handler =
            throws.and_then(|it| it.handler).map(|label| label.0);
    }
}

impl<S: Slot> Bytecode<S> {
    /// Does what a handler could not, so that the instruction can be tried again.
    pub(super) fn prepare(
        &self,
        op: Op<S>,
        state: &State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        let slots = &mut stacks.slots[state.base..];
        let (a, types, more, offset) = match op {
            Op::Build { count, .. } => {
                return self.make_room(1 + usize::from(count), state, stacks, runtime);
            }
            Op::BuildMany { count, .. } => {
                return self.make_room(1 + count as usize, state, stacks, runtime);
            }
            Op::Item { a, index, .. }
            | Op::ItemPart { a, index, .. }
            | Op::SetItem { a, index, .. }
            | Op::OwnItem { a, index, .. }
                if slots[index.index()]
                    >= runtime.heap.arena.cells[word::place(slots[a.index()]) + 1] =>
            {
                let len = runtime.heap.arena.cells[word::place(slots[a.index()]) + 1];
                return Err(out_of_bounds(len as usize, slots[index.index()] as i64));
            }
            Op::SetPart { a, ty, .. } | Op::SetItem { a, ty, .. } => (a, [ty, 0], 0, None),
            Op::Push { a, ty, .. } => (a, [ty, 0], 1, None),
            Op::OwnPart { a, at, types, .. } => (a, types, 0, Some(1 + at as usize)),
            Op::OwnItem { a, index, types, .. } => {
                (a, types, 0, Some(FIRST_ITEM + slots[index.index()] as usize))
            }
            _ => unreachable!("{op:?} needs nothing prepared"),
        };
        let [outer, inner] = types.map(crate::check::TypeId);
        slots[a.index()] = runtime.own(slots[a.index()], outer, more)?;
        if let Some(cell) = offset.map(|offset| word::place(slots[a.index()]) + offset) {
            runtime.heap.arena.cells[cell] =
                runtime.own(runtime.heap.arena.cells[cell], inner, 0)?;
        }
        self.collect_if_due(state, stacks, runtime)
    }

    fn make_room(
        &self,
        size: usize,
        state: &State,
        stacks: &Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        self.collect_if_due(state, stacks, runtime)?;
        runtime.reserve(size)
    }
}
