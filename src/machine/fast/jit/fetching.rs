//! Reading the inputs, and the host's memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};

use super::function::{Emitter, FIXED, field};
use super::unit::{Half, machine_type};
use crate::machine::fast::optimise::ir::{Operand, Reg};
use crate::machine::fast::words::Input;
use crate::runtime::Type;
use crate::runtime::lend::layout::{Fetch, Mark, Number};

/// Nothing writes the host's data during a run, but a test may be what makes an address valid.
const BORROWED: MemFlagsData = MemFlagsData::new().with_notrap().with_readonly();

/// An `Option` of the host's whose mark has been read.
#[derive(Clone, Copy)]
pub(super) struct Marked {
    pub(super) is_some: Value,
    /// Where its contents are, or would be.
    address: Value,
}

impl Emitter<'_, '_> {
    pub(super) fn input(&mut self, index: u32, half: Half, ty: Type) -> Value {
        self.unit.inputs.insert(index);
        if let Some(root) = self.direct_root {
            return self.fetch_at(root, self.unit.places[&index][half as usize], ty);
        }
        let context = self.context();
        let inputs = self.builder.ins().load(I64, FIXED, context, field!(inputs));
        let within = [offset_of!(Input<'_>, word), offset_of!(Input<'_>, len)][half as usize];
        let offset = index as usize * size_of::<Input<'_>>() + within;
        self.builder.ins().load(machine_type(ty), FIXED, inputs, offset as i32)
    }

    pub(super) fn root(&mut self) -> Value {
        self.direct_root.unwrap_or_else(|| {
            let context = self.context();
            self.builder.ins().load(I64, FIXED, context, field!(root))
        })
    }

    pub(super) fn fetch_at(&mut self, base: Value, fetch: Fetch, ty: Type) -> Value {
        let (offset, number) = match fetch {
            Fetch::Load(offset, number) => (offset as i32, number),
            Fetch::Held(offset, _, mark) if let Some(mark) = mark() => {
                return self.held(base, offset, mark);
            }
            Fetch::Call(offset, accessor) | Fetch::Held(offset, accessor, _) => {
                let address = self.builder.ins().iadd_imm_u(base, i64::from(offset));
                return self.call_helper(accessor.0 as *const (), &[address]);
            }
        };
        let load = self.builder.ins();
        match number {
            Number::I8 => load.sload8(I64, BORROWED, base, offset),
            Number::U8 => load.uload8(I64, BORROWED, base, offset),
            Number::I16 => load.sload16(I64, BORROWED, base, offset),
            Number::U16 => load.uload16(I64, BORROWED, base, offset),
            Number::I32 => load.sload32(BORROWED, base, offset),
            Number::U32 => load.uload32(BORROWED, base, offset),
            Number::F32 => {
                let value = load.load(F32, BORROWED, base, offset);
                self.builder.ins().fpromote(F64, value)
            }
            Number::I64 | Number::U64 | Number::F64 | Number::Pointer => {
                load.load(machine_type(ty), BORROWED, base, offset)
            }
        }
    }

    /// The address of what the `Option` at this offset holds, or 0.
    fn held(&mut self, base: Value, offset: u32, mark: Mark) -> Value {
        let found = self.fetch_at(base, Fetch::Load(offset + mark.offset, mark.number), Type::Int);
        let is_some = self.builder.ins().icmp_imm_u(IntCC::NotEqual, found, mark.none as i64);
        let address = self.builder.ins().iadd_imm_u(base, i64::from(offset + mark.payload));
        let nothing = self.int(0);
        let held = self.builder.ins().select(is_some, address, nothing);
        self.options.insert(held, Marked { is_some, address });
        held
    }

    /// What is known of a register that [`Emitter::held`] has just written.
    pub(super) fn marked(&mut self, reg: Reg) -> Option<Marked> {
        let value = self.word(Operand::Reg(reg));
        self.options.get(&value).copied()
    }

    /// The address in a register, which is not 0.
    pub(super) fn base(&mut self, reg: Reg) -> Value {
        self.marked(reg).map_or_else(|| self.word(Operand::Reg(reg)), |option| option.address)
    }

    pub(super) fn select(&mut self, condition: Reg, [a, b]: [Operand; 2], ty: Type) -> Value {
        let condition = match self.marked(condition) {
            // A `None` has room for its contents, so that can be read in place of nothing.
            Some(option) if [a, b] == [Operand::Reg(condition), Operand::nothing()] => {
                return option.address;
            }
            Some(option) => option.is_some,
            None => self.word(Operand::Reg(condition)),
        };
        let [a, b] = [a, b].map(|operand| self.read(operand, ty));
        self.builder.ins().select(condition, a, b)
    }

    /// Whether a string input is `literal`. It may instead jump to `unequal`.
    pub(super) fn input_is(&mut self, input: u32, literal: &[u8], unequal: Block) -> Value {
        let len = self.input(input, Half::Len, Type::Int);
        let same_length = self.builder.ins().icmp_imm_u(IntCC::Equal, len, literal.len() as i64);
        let compare = self.builder.create_block();
        self.builder.ins().brif(same_length, compare, &[], unequal, &[]);
        self.continue_in(compare);
        let text = self.input(input, Half::Start, Type::Int);
        self.starts_with(text, literal)
    }

    /// Whether the memory at `text`, which is long enough, starts with `literal`.
    pub(super) fn starts_with(&mut self, text: Value, literal: &[u8]) -> Value {
        let ty = [I64, I32, I16]
            .into_iter()
            .find(|ty| ty.bytes() as usize <= literal.len())
            .unwrap_or(I8);
        let (width, mut difference) = (ty.bytes() as usize, self.builder.ins().iconst(ty, 0));
        // The last piece overlaps the one before it, so that no load passes the end.
        for start in (0..literal.len()).step_by(width).map(|start| start.min(literal.len() - width))
        {
            let mut piece = [0; 8];
            piece[..width].copy_from_slice(&literal[start..start + width]);
            let found = self.builder.ins().load(ty, BORROWED, text, start as i32);
            let expected = self.builder.ins().iconst(ty, i64::from_le_bytes(piece));
            let bits = self.builder.ins().bxor(found, expected);
            difference = self.builder.ins().bor(difference, bits);
        }
        self.builder.ins().icmp_imm_u(IntCC::Equal, difference, 0)
    }
}
