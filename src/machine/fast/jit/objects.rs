//! The instructions on data. Reads, writes and allocation are in line, and the rest call helpers.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};

use super::function::{Emitter, field};
use super::helpers;
use super::unit::machine_type;
use crate::check::TypeId;
use crate::machine::fast::optimise::ir::{
    Access, Instr, Needs, Operand, Operate, Part, Reg, Whole,
};
use crate::machine::fast::words::{Bump, FIRST_ITEM, Word, header, word};
use crate::runtime::Span;
use crate::runtime::lend::layout::address_of;

const WORD: i32 = size_of::<Word>() as i32;
const TRUSTED: MemFlagsData = MemFlagsData::trusted();

impl Emitter<'_, '_> {
    pub(super) fn on_data(&mut self, instr: &Instr) {
        match *instr {
            Instr::Tag { to, from } => {
                let tag = self.tag(from);
                self.write(to, tag);
            }
            Instr::Share { value, if_shared } => {
                let flag = match if_shared {
                    Some(whole) => {
                        let header = self.cell(whole, 0);
                        self.builder.ins().band_imm_u(header, header::SHARED as i64)
                    }
                    None => self.int(header::SHARED as i64),
                };
                let (object, header) = (self.object(value), self.cell(value, 0));
                let marked = self.builder.ins().bor(header, flag);
                self.builder.ins().store(TRUSTED, marked, object, 0);
            }
            Instr::Build { to, tag, header, ref fields, span } => {
                self.build(to, tag, header, fields, span)
            }
            Instr::Load { to, from } => {
                self.check_index(from);
                let ((address, offset), ty) = (self.part(from), machine_type(self.type_of(to)));
                let value = self.builder.ins().load(ty, TRUSTED, address, offset);
                self.write(to, value);
            }
            Instr::FieldOr { to, record, tag, otherwise } => {
                let (found, field) = (self.tag(record), self.cell(record, 1));
                let is_it = self.builder.ins().icmp_imm_u(IntCC::Equal, found, i64::from(tag));
                let otherwise = self.word(otherwise);
                let chosen = self.builder.ins().select(is_it, field, otherwise);
                self.write(to, chosen);
            }
            Instr::Store { into, value } => {
                self.check_index(into.access);
                self.own(into.access.whole, into.ty, into.span);
                let ((address, offset), value) = (self.part(into.access), self.stored(value));
                self.builder.ins().store(TRUSTED, value, address, offset);
            }
            Instr::Descend { to, ty, from } => self.descend(to, ty, from),
            Instr::Push { list, ty, item, span } => self.push(list, ty, item, span),
            Instr::Operate(ref operate) => self.operate(operate),
            _ => unreachable!("{instr:?} is not on data"),
        }
    }

    pub(super) fn tag(&mut self, record: Reg) -> Value {
        let handle = self.word(Operand::Reg(record));
        let high = self.builder.ins().ushr_imm_u(handle, i64::from(word::INDEX_SHIFT));
        self.builder.ins().band_imm_u(high, word::MAX_INDEX as i64)
    }

    fn build(&mut self, to: Reg, tag: u32, header: Word, fields: &[Operand], span: Span) {
        let (size, attempt) = (header::size(header) as i64, self.builder.create_block());
        self.builder.ins().jump(attempt, &[]);
        self.builder.switch_to_block(attempt);
        let bump = self.load(field!(bump));
        let [next, end] = [offset_of!(Bump, next), offset_of!(Bump, end)]
            .map(|offset| self.builder.ins().load(I64, TRUSTED, bump, offset as i32));
        let after = self.builder.ins().iadd_imm_s(next, size);
        let is_full = self.builder.ins().icmp(IntCC::UnsignedGreaterThan, after, end);
        self.rarely(is_full, |this, _| {
            let size = this.int(size);
            this.call_rarely(helpers::reserve as *const (), &[size]);
            this.stop_if_reported(span);
            this.builder.ins().jump(attempt, &[]);
        });
        self.builder.seal_block(attempt);
        self.builder.ins().store(TRUSTED, after, bump, offset_of!(Bump, next) as i32);
        let object = self.address(next);
        for (&field, index) in [Operand::Const(header)].iter().chain(fields).zip(0..) {
            let value = self.stored(field);
            self.builder.ins().store(TRUSTED, value, object, index * WORD);
        }
        let handle = self.builder.ins().bor_imm_u(next, word::object(tag, 0) as i64);
        self.write(to, handle);
    }

    fn descend(&mut self, to: Reg, ty: TypeId, Whole { access, ty: outer, span }: Whole) {
        self.check_index(access);
        self.own(access.whole, outer, span);
        let ((address, offset), done) = (self.part(access), self.builder.create_block());
        let inner = self.builder.ins().load(I64, TRUSTED, address, offset);
        let is_shared = self.is_shared(inner);
        self.rarely(is_shared, |this, _| {
            let copy = this.copy(inner, ty, 0, span);
            let (address, offset) = this.part(access);
            this.builder.ins().store(TRUSTED, copy, address, offset);
            this.builder.ins().jump(done, &[copy.into()]);
        });
        self.builder.ins().jump(done, &[inner.into()]);
        let own = self.builder.append_block_param(done, I64);
        self.continue_in(done);
        self.write(to, own);
    }

    fn push(&mut self, list: Reg, ty: TypeId, item: Operand, span: Span) {
        let (header, len) = (self.cell(list, 0), self.cell(list, 1));
        // With the mark flipped to the top, one comparison asks for both room and no mark.
        let size = self.builder.ins().ishl_imm_u(header, i64::from(header::SHARED.leading_zeros()));
        let needed = self.builder.ins().iadd_imm_s(len, FIRST_ITEM as i64);
        let needed =
            self.builder.ins().ishl_imm_u(needed, i64::from(header::SHARED.leading_zeros()));
        let must_copy = self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, size, needed);
        self.rarely(must_copy, |this, next| {
            let handle = this.word(Operand::Reg(list));
            let grown = this.copy(handle, ty, 1, span);
            this.write(list, grown);
            this.builder.ins().jump(next, &[]);
        });
        let (object, item, longer) =
            (self.object(list), self.stored(item), self.builder.ins().iadd_imm_s(len, 1));
        let offset = self.builder.ins().imul_imm_s(len, i64::from(WORD));
        let address = self.builder.ins().iadd(object, offset);
        self.builder.ins().store(TRUSTED, item, address, FIRST_ITEM as i32 * WORD);
        self.builder.ins().store(TRUSTED, longer, object, WORD);
    }

    fn operate(&mut self, &Operate { to, index, ref operands, changes, needs, throws }: &Operate) {
        let space = self.operand_space(operands.len());
        for (&operand, position) in operands.iter().zip(0..) {
            let value = self.stored(operand);
            self.builder.ins().stack_store(I64, value, space, position * WORD);
        }
        // The program outlives its native code.
        let (program, index) = (self.unit.program, index as usize);
        let arguments = [
            self.context(),
            self.int(program.runs[index] as usize as i64),
            self.int(address_of(&program.tables.operations[index]) as i64),
            self.builder.ins().stack_addr(I64, space, 0),
            self.int(operands.len() as i64),
        ];
        let result = if needs == Needs::Heap {
            self.call_with_context(helpers::operate as *const (), &arguments[1..])
        } else {
            self.unit.may_give_up = true;
            self.unit.lends_context |= needs == Needs::Reading;
            if needs == Needs::Report {
                self.mark_rare();
            }
            self.call_helper(helpers::consult as *const (), &arguments)
        };
        self.throw_if_reported(throws.handler, throws.span);
        if let (true, Some(&Operand::Reg(whole))) = (changes, operands.first()) {
            let changed = self.builder.ins().stack_load(I64, I64, space, 0);
            self.write(whole, changed);
        }
        self.write(to, result);
    }

    /// Throws unless a list has the item that `access` asks for.
    fn check_index(&mut self, Access { whole, part, throws }: Access) {
        let (Part::Item(index), Some(throws)) = (part, throws) else { return };
        let (index, len) = (self.word(index), self.cell(whole, 1));
        let is_outside = self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, len);
        self.rarely(is_outside, |this, _| {
            this.call_rarely(helpers::out_of_bounds as *const (), &[len, index]);
            this.throw_reported(throws.handler, throws.span);
        });
    }

    /// Makes the object in `reg` one that nothing else holds.
    fn own(&mut self, reg: Reg, ty: TypeId, span: Span) {
        if self.function.cursors.binary_search(&reg).is_ok() {
            return;
        }
        let handle = self.word(Operand::Reg(reg));
        let is_shared = self.is_shared(handle);
        self.rarely(is_shared, |this, next| {
            let copy = this.copy(handle, ty, 0, span);
            this.write(reg, copy);
            this.builder.ins().jump(next, &[]);
        });
    }

    fn copy(&mut self, handle: Value, ty: TypeId, more: i64, span: Span) -> Value {
        let arguments = [handle, self.int(ty.0.into()), self.int(more)];
        let copy = self.call_rarely(helpers::own as *const (), &arguments);
        self.stop_if_reported(span);
        copy
    }

    fn is_shared(&mut self, handle: Value) -> Value {
        let object = self.address_of(handle);
        let header = self.builder.ins().load(I64, TRUSTED, object, 0);
        self.builder.ins().band_imm_u(header, header::SHARED as i64)
    }

    /// The address of a part, and a further offset.
    fn part(&mut self, Access { whole, part, .. }: Access) -> (Value, i32) {
        let object = self.object(whole);
        match part {
            Part::Field(at) => (object, (1 + at as i32) * WORD),
            Part::Item(index) => {
                let index = self.word(index);
                let offset = self.builder.ins().imul_imm_s(index, i64::from(WORD));
                (self.builder.ins().iadd(object, offset), FIRST_ITEM as i32 * WORD)
            }
        }
    }

    fn cell(&mut self, reg: Reg, index: i32) -> Value {
        let object = self.object(reg);
        self.builder.ins().load(I64, TRUSTED, object, index * WORD)
    }

    fn object(&mut self, reg: Reg) -> Value {
        let handle = self.word(Operand::Reg(reg));
        self.address_of(handle)
    }

    fn address_of(&mut self, handle: Value) -> Value {
        let low = self.builder.ins().ireduce(I32, handle);
        let place = self.builder.ins().uextend(I64, low);
        self.address(place)
    }

    fn address(&mut self, place: Value) -> Value {
        let (cells, offset) = (self.cells(), self.builder.ins().imul_imm_s(place, i64::from(WORD)));
        self.builder.ins().iadd(cells, offset)
    }

    /// `operand` as it is, with no move between kinds of register.
    fn stored(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Reg(reg) => self.read(operand, self.type_of(reg)),
            Operand::Const(_) => self.word(operand),
        }
    }
}
