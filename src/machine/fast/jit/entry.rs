//! How a function starts: from its arguments, or from a frame of `vm` at the head of a loop.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, TrapCode, Value};
use cranelift_frontend::Switch;

use super::context::Cause;
use super::function::{Emitter, field};
use super::storage::stack_words;
use super::unit::Half;
use super::{gate, helpers};
use crate::machine::fast::optimise::liveness::loop_positions;
use crate::machine::fast::words::Word;
use crate::runtime::StopKind;

impl Emitter<'_, '_> {
    pub(super) fn start_at_top(&mut self, arguments: &[Value]) {
        for (&reg, &argument) in self.function.parameters.iter().zip(arguments) {
            self.write(reg, argument);
        }
        for &(reg, index) in &self.function.inputs {
            let input = self.input(index, Half::Start, self.type_of(reg));
            self.write(reg, input);
        }
    }

    /// Loads what is live at the head of the loop with this `number`, and goes there.
    pub(super) fn start_at_loop(&mut self, slots: Value, number: Value) {
        let doors: Vec<_> =
            self.function.loops.iter().map(|_| self.builder.create_block()).collect();
        let (mut switch, nowhere) = (Switch::new(), self.builder.create_block());
        doors.iter().zip(0..).for_each(|(&door, number)| switch.set_entry(number, door));
        switch.emit(&mut self.builder, number, nowhere);
        self.continue_in(nowhere);
        self.builder.ins().trap(TrapCode::unwrap_user(1));
        let heads = self.function.loops.iter().zip(loop_positions(self.function));
        for (door, (extent, (position, _))) in doors.into_iter().zip(heads) {
            self.continue_in(door);
            for (reg, slot) in self.storage.live_at(position) {
                let offset = (slot * size_of::<Word>()) as i32;
                let word = self.builder.ins().load(I64, MemFlagsData::trusted(), slots, offset);
                self.write(reg, word);
            }
            let head = self.block(extent.start);
            self.builder.ins().jump(head, &[]);
        }
        // Nothing reaches the code before the first loop, and Cranelift drops it.
        let top = self.builder.create_block();
        self.continue_in(top);
    }

    /// If the stack is low, has the whole call made again on another, and returns what that gives.
    pub(super) fn check_stack(&mut self, index: usize, parameters: &[Value]) {
        let top = self.builder.ins().get_stack_pointer(I64);
        let limit = self.load(field!(stack_limit));
        let is_low = self.builder.ins().icmp(IntCC::UnsignedLessThan, top, limit);
        self.rarely(is_low, |this, _| {
            let signature = this.builder.func.signature.clone();
            let words = stack_words(&mut this.builder, gate::words_for(&signature));
            for (&parameter, offset) in parameters.iter().zip(gate::offsets()) {
                this.builder.ins().stack_store(I64, parameter, words, offset);
            }
            this.note(Cause::Stop(StopKind::Memory), this.function.span);
            let arguments = [this.int(index as i64), this.builder.ins().stack_addr(I64, words, 0)];
            this.call_with_context(helpers::call_on_new_stack as *const (), &arguments);
            let results: Vec<_> = (signature.returns.iter().zip(gate::offsets()))
                .map(|(result, at)| {
                    this.builder.ins().stack_load(I64, result.value_type, words, at)
                })
                .collect();
            this.builder.ins().return_(&results);
        });
    }
}
