//! Reading the inputs, and the host's memory.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I16, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};

use super::function::{Emitter, FIXED, field};
use super::unit::{Half, machine_type};
use crate::machine::fast::words::Input;
use crate::runtime::Type;
use crate::runtime::lend::layout::{Fetch, Number};

/// Nothing writes the host's data during a run, but a test may be what makes an address valid.
const BORROWED: MemFlagsData = MemFlagsData::new().with_notrap().with_readonly();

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
            Fetch::Call(offset, accessor) => {
                let address = self.builder.ins().iadd_imm_u(base, i64::from(offset));
                return self.call_helper(accessor.0 as *const (), &[address]);
            }
        };
        let stored = match number {
            Number::I8 | Number::U8 => I8,
            Number::I16 | Number::U16 => I16,
            Number::I32 | Number::U32 => I32,
            Number::F32 => F32,
            Number::I64 | Number::U64 | Number::F64 | Number::Pointer => machine_type(ty),
        };
        let value = self.builder.ins().load(stored, BORROWED, base, offset);
        match number {
            Number::I8 | Number::I16 | Number::I32 => self.builder.ins().sextend(I64, value),
            Number::U8 | Number::U16 | Number::U32 => self.builder.ins().uextend(I64, value),
            Number::F32 => self.builder.ins().fpromote(F64, value),
            _ => value,
        }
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
