//! Calls: of functions, closures, host functions and helpers.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Inst, InstBuilder, MemFlagsData, Value};

use super::context::{Cause, Status};
use super::function::{Emitter, field};
use super::unit::{RARE_ARGUMENTS, Start, function_signature};
use super::{gate, helpers, link};
use crate::machine::fast::optimise::ir::{Call, Callee, Label};
use crate::machine::fast::words::{Word, word};
use crate::runtime::{Span, StopKind};

impl Emitter<'_, '_> {
    /// What any call does first, with `level` inlined calls in progress.
    pub(super) fn enter(&mut self, level: u8, span: Span) {
        if self.direct_root.is_some() {
            self.unit.direct_depth = self.unit.direct_depth.max(usize::from(level) + 1);
            return self.step(span);
        }
        let full = self.builder.ins().icmp_imm_u(
            IntCC::UnsignedLessThanOrEqual,
            self.room,
            i64::from(level),
        );
        self.stop_if(full, Cause::Stop(StopKind::Depth), span);
        self.step(span);
    }

    pub(super) fn call(&mut self, call: &Call) {
        let instruction = match call.callee {
            Callee::Host(index) => {
                self.call_host(index, call);
                return;
            }
            Callee::Function(index) => self.call_function(index as usize, call),
            Callee::Closure => self.call_closure(call),
        };
        let &[countdown, result] = self.builder.inst_results(instruction) else {
            unreachable!("a function returns the countdown and its value")
        };
        let failed = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, countdown, 0);
        self.set_countdown(countdown);
        self.refresh_cells();
        self.rarely(failed, |this, _| {
            let countdown = this.countdown();
            let restored = this.builder.ins().bnot(countdown);
            this.set_countdown(restored);
            this.throw_to(call.handler);
        });
        self.write(call.to, result);
    }

    fn call_function(&mut self, index: usize, call: &Call) -> Inst {
        let arguments = self.arguments(call);
        let callee = link::import(self.builder.func, index, self.unit.signature(index, Start::Top));
        self.builder.ins().call(callee, &arguments)
    }

    fn call_closure(&mut self, call: &Call) -> Inst {
        let arguments = self.arguments(call);
        let types = call.arguments.iter().map(|&(_, ty)| ty);
        let signature =
            self.builder.import_signature(function_signature(types, self.type_of(call.to)));
        let handle = arguments[arguments.len() - 1];
        let index = self.builder.ins().ushr_imm_u(handle, i64::from(word::INDEX_SHIFT));
        let index = self.builder.ins().band_imm_u(index, word::MAX_INDEX as i64);
        let offset = self.builder.ins().imul_imm_s(index, size_of::<usize>() as i64);
        self.unit.lends_context = true;
        let table = self.load(field!(functions));
        let entry = self.builder.ins().iadd(table, offset);
        let address = self.builder.ins().load(I64, MemFlagsData::trusted(), entry, 0);
        self.builder.ins().call_indirect(signature, address, &arguments)
    }

    /// Enters the call, and gives all that the callee takes.
    fn arguments(&mut self, call: &Call) -> Vec<Value> {
        self.enter(call.level, call.span);
        self.give_up_if_overdrawn();
        let room = self.builder.ins().iadd_imm_s(self.room, -1 - i64::from(call.level));
        let mut all = vec![self.countdown(), room];
        all.extend(call.arguments.iter().map(|&(argument, ty)| self.read(argument, ty)));
        all
    }

    fn call_host(&mut self, index: u32, call: &Call) {
        let space = self.operand_space(call.arguments.len());
        for (position, &(argument, _)) in call.arguments.iter().enumerate() {
            let word = self.word(argument);
            self.builder.ins().stack_store(I64, word, space, (position * size_of::<Word>()) as i32);
        }
        let address = self.builder.ins().stack_addr(I64, space, 0);
        let arguments = [self.int(index.into()), address, self.int(call.arguments.len() as i64)];
        let result = self.call_with_context(helpers::call_host as *const (), &arguments);
        self.throw_if_reported(call.handler, call.span);
        self.write(call.to, result);
    }

    pub(super) fn throw_if_reported(&mut self, handler: Option<Label>, span: Span) {
        let status = self.load(field!(status));
        self.rarely(status, |this, _| this.throw_reported(handler, span));
    }

    /// Throws or stops, as the helper just called has reported.
    pub(super) fn throw_reported(&mut self, handler: Option<Label>, span: Span) {
        self.note(Cause::Reported, span);
        // Past this point an exception is like any other, which leaves the status at `Running`.
        let status = self.load(field!(status));
        let status = self.builder.ins().band_imm_u(status, Status::Stopped as i64);
        self.store(status, field!(status));
        self.throw_to(handler);
    }

    /// Goes to `handler`, unless there is none or the run is stopping.
    fn throw_to(&mut self, handler: Option<Label>) {
        let Some(handler) = handler else { return self.unwind() };
        let (stopping, handler) = (self.load(field!(status)), self.block(handler));
        self.rarely(stopping, |this, _| this.unwind());
        self.builder.ins().jump(handler, &[]);
    }

    pub(super) fn call_helper(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        let signature = self.builder.import_signature(self.unit.helper_signature(arguments.len()));
        let address = self.int(helper.addr() as i64);
        let call = self.builder.ins().call_indirect(signature, address, arguments);
        self.builder.inst_results(call)[0]
    }

    /// Calls a helper that takes the context first.
    pub(super) fn call_with_context(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        self.unit.lends_context = true;
        let all = [&[self.context()], arguments].concat();
        let result = self.call_helper(helper, &all);
        self.refresh_cells();
        result
    }

    /// The same through a stub that saves every register, so that a call on a rare path costs the
    /// code around it nothing. The helper may take up to [`RARE_ARGUMENTS`].
    pub(super) fn call_rarely(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        (self.unit.lends_context, self.unit.calls_rarely) = (true, true);
        let (space, helper) =
            (self.operand_space(1 + RARE_ARGUMENTS), self.int(helper.addr() as i64));
        for (&word, offset) in [helper].iter().chain(arguments).zip(gate::offsets()) {
            self.builder.ins().stack_store(I64, word, space, offset);
        }
        let (number, signature) = self.unit.rare_stub();
        let stub = link::import(self.builder.func, number, signature);
        let words = self.builder.ins().stack_addr(I64, space, 0);
        self.builder.ins().call(stub, &[words]);
        self.refresh_cells();
        self.builder.ins().stack_load(I64, I64, space, 0)
    }

    /// Calls a helper that takes the context first, and stops the run if it fails.
    pub(super) fn try_helper(
        &mut self,
        helper: *const (),
        arguments: &[Value],
        span: Span,
    ) -> Value {
        let result = self.call_with_context(helper, arguments);
        self.stop_if_reported(span);
        result
    }
}
