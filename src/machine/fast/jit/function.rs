//! Translating one function: its entry, its exits, and its control flow.

use std::collections::HashMap;
use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, TrapCode, Value};
use cranelift_frontend::FunctionBuilder;

use super::context::{Cause, Site, Status};
use super::fetching::Marked;
use super::storage::Storage;
use super::unit::{Half, Start, Unit, machine_type};
use super::{direct, helpers, link};
use crate::machine::fast::optimise::ir::{Function, Instr, Label, Operand};
use crate::machine::fast::words::{RECORD_FIELDS, Word, word};
use crate::runtime::{Span, Type};

/// The offset of a field of the context.
macro_rules! field {
    ($name:ident) => {
        std::mem::offset_of!(super::context::Shared<'_>, $name) as i32
    };
}

pub(super) use field;

pub(super) struct Emitter<'e, 'u> {
    pub(super) unit: &'e mut Unit<'u>,
    pub(super) function: &'u Function,
    pub(super) builder: FunctionBuilder<'e>,
    pub(super) storage: Storage,
    labels: Vec<Option<Block>>,
    /// How many more calls may be in progress.
    pub(super) room: Value,
    /// For a function that Rust calls: the pinned register's value in Rust, to restore.
    outer_pinned: Option<Value>,
    /// The context, in a formula. That calls nothing, so it leaves the pinned register alone.
    unpinned: Option<Value>,
    /// The host's struct, in the form that reads the inputs from there.
    pub(super) direct_root: Option<Value>,
    /// In that form, the labels that a later instruction jumps to.
    heads: Vec<bool>,
    /// The values that are the address of an `Option`'s contents or 0, by its mark.
    pub(super) options: HashMap<Value, Marked>,
    /// Takes the complemented countdown, and returns it.
    abnormal_exit: Block,
    /// Whether the current block still needs its last instruction.
    is_open: bool,
}

impl<'e, 'u> Emitter<'e, 'u> {
    pub(super) fn emit(
        unit: &'e mut Unit<'u>,
        index: usize,
        start: Start,
        mut builder: FunctionBuilder<'e>,
    ) {
        let function = &unit.program.functions[index];
        let (entry, abnormal_exit) = (builder.create_block(), builder.create_block());
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        builder.seal_block(entry);
        let parameters = builder.block_params(entry).to_vec();
        let unpinned = (start == Start::Direct && unit.is_formula()).then(|| parameters[0]);
        let (countdown, room, outer_pinned) = if unpinned.is_some() {
            let unused = builder.ins().iconst(I64, 0);
            (unused, unused, None)
        } else if index == 0 || start == Start::Loop {
            let outer_pinned = builder.ins().get_pinned_reg(I64);
            builder.ins().set_pinned_reg(parameters[0]);
            let mut load = |offset| builder.ins().load(I64, FIXED, parameters[0], offset);
            let room = load(field!(max_depth));
            let countdown =
                builder.ins().load(I64, MemFlagsData::trusted(), parameters[0], field!(countdown));
            (countdown, room, Some(outer_pinned))
        } else {
            (parameters[0], parameters[1], None)
        };
        let mut this = Emitter {
            storage: Storage::new(function, unit.allocates, &mut builder),
            labels: vec![None; function.labels],
            is_open: true,
            unit,
            function,
            builder,
            room,
            outer_pinned,
            unpinned,
            direct_root: (start == Start::Direct).then(|| parameters[1]),
            heads: if start == Start::Direct { direct::heads(function) } else { Vec::new() },
            options: HashMap::new(),
            abnormal_exit,
        };
        if start == Start::Top && this.unit.checks_stack(index) {
            this.check_stack(index, &parameters);
        }
        this.set_countdown(countdown);
        this.link_roots();
        this.refresh_cells();
        match start {
            Start::Top | Start::Direct => {
                this.start_at_top(parameters.get(2..).unwrap_or_default())
            }
            Start::Loop => this.start_at_loop(parameters[1], parameters[2]),
        }
        for (instr, position) in function.code.iter().zip(1..) {
            this.instruction(instr);
            this.anchor(instr, position);
        }
        this.finish();
    }

    fn finish(mut self) {
        if self.is_open {
            // Only the end of a loop that nothing leaves gets here, and nothing reaches it.
            self.builder.ins().trap(TrapCode::unwrap_user(1));
        }
        let complemented = self.builder.append_block_param(self.abnormal_exit, I64);
        self.builder.set_cold_block(self.abnormal_exit);
        self.builder.switch_to_block(self.abnormal_exit);
        let complemented = self.overdrawn_as_spent(complemented);
        if self.unpinned.is_some() {
            self.store(complemented, field!(countdown));
        }
        self.leave(complemented, Operand::Const(0));
        self.builder.seal_all_blocks();
        self.builder.finalize(self.unit.isa.frontend_config());
    }

    fn instruction(&mut self, instr: &Instr) {
        match *instr {
            Instr::Label(label) => {
                let block = self.block(label);
                if self.is_open {
                    self.builder.ins().jump(block, &[]);
                }
                self.builder.switch_to_block(block);
                if self.heads.get(label.index()) == Some(&true) {
                    self.give_up_if_overdrawn();
                }
            }
            Instr::Copy { to, from } => {
                let value = self.read(from, self.type_of(to));
                self.write(to, value);
            }
            Instr::Input { to, index } => {
                let input = self.input(index, Half::Start, self.type_of(to));
                self.write(to, input);
            }
            Instr::Select { to, condition, a, b } => {
                let chosen = self.select(condition, [a, b], self.type_of(to));
                self.write(to, chosen);
            }
            Instr::Root { to } => {
                let root = self.root();
                self.write(to, root);
            }
            Instr::Fetch { to, from, fetch } => {
                let base = self.base(from);
                let value = self.fetch_at(base, fetch, self.type_of(to));
                self.write(to, value);
            }
            Instr::Unary { to, op, ty, a, span } => self.unary(to, op, ty, a, span),
            Instr::Binary { to, op, ty, a, b, span } => self.binary(to, op, ty, [a, b], span),
            Instr::DivideNatural { to, remainder, a, b } => {
                let quotient = self.divide_natural(remainder, a, b);
                self.write(to, quotient);
            }
            Instr::Jump(target) => {
                let block = self.block(target);
                self.builder.ins().jump(block, &[]);
            }
            Instr::Branch { test, when, target } => {
                let (target, next) = (self.block(target), self.builder.create_block());
                self.branch(test, when, target, next);
                self.continue_in(next);
            }
            Instr::Step(span) => self.step(span),
            Instr::Enter { level, span } => self.enter(level, span),
            Instr::Call(ref call) => self.call(call),
            Instr::Return(value) => {
                let countdown = self.countdown();
                self.leave(countdown, value);
            }
            Instr::Raise { ref message, span } => {
                self.mark_rare();
                self.note(Cause::Throw(Arc::clone(message)), span);
            }
            Instr::Unwind => self.unwind(),
            Instr::Poll { target } => self.poll(target),
            Instr::Mask { to, unblocked } => {
                let arguments = [self.read(unblocked, Type::Bool)];
                let before = self.call_with_context(helpers::mask as *const (), &arguments);
                self.write(to, before);
            }
            Instr::Record { to, function, ref fields, span } => {
                let mut arguments = vec![self.int(function.into())];
                let padded = fields.iter().copied().chain([Operand::Const(0); RECORD_FIELDS]);
                arguments.extend(padded.take(RECORD_FIELDS).map(|field| self.word(field)));
                let closure = self.try_helper(helpers::record as *const (), &arguments, span);
                self.write(to, closure);
            }
            Instr::Field { to, closure, index } => {
                let handle = self.word(Operand::Reg(closure));
                let record = self.builder.ins().band_imm_u(handle, word::MAX_PAYLOAD as i64);
                let offset = self
                    .builder
                    .ins()
                    .imul_imm_s(record, size_of::<[Word; RECORD_FIELDS]>() as i64);
                let records = self.load(field!(records));
                let address = self.builder.ins().iadd(records, offset);
                let (ty, offset) =
                    (machine_type(self.type_of(to)), i32::from(index) * size_of::<Word>() as i32);
                let value = self.builder.ins().load(ty, MemFlagsData::trusted(), address, offset);
                self.write(to, value);
            }
            Instr::Print { ty, value, span } => {
                let arguments = [self.int(ty as i64), self.word(value)];
                self.try_helper(helpers::print as *const (), &arguments, span);
            }
            Instr::Get { to } => {
                let value = self.try_helper(helpers::get as *const (), &[], Span::default());
                self.write(to, value);
            }
            Instr::Set(value) => {
                let arguments = [self.word(value)];
                self.try_helper(helpers::set as *const (), &arguments, Span::default());
            }
            _ => self.on_data(instr),
        }
        self.is_open = instr.falls_through();
    }

    fn leave(&mut self, countdown: Value, result: Operand) {
        self.unlink_roots();
        if self.unpinned.is_some() {
            let result = self.read(result, self.function.result);
            self.builder.ins().return_(&[result]);
            return;
        }
        let Some(outer_pinned) = self.outer_pinned else {
            let result = self.read(result, self.function.result);
            self.builder.ins().return_(&[countdown, result]);
            return;
        };
        let result = self.word(result);
        self.store(countdown, field!(countdown));
        self.builder.ins().set_pinned_reg(outer_pinned);
        self.builder.ins().return_(&[result]);
    }

    pub(super) fn step(&mut self, span: Span) {
        self.unit.takes_steps = true;
        if self.direct_root.is_none() {
            self.refuel_if_spent(span);
        }
        let countdown = self.countdown();
        let left = self.builder.ins().iadd_imm_s(countdown, -1);
        self.set_countdown(left);
    }

    fn refuel_if_spent(&mut self, span: Span) {
        let attempt = self.builder.create_block();
        self.builder.ins().jump(attempt, &[]);
        self.builder.switch_to_block(attempt);
        let countdown = self.countdown();
        let is_spent = self.builder.ins().icmp_imm_s(IntCC::Equal, countdown, 0);
        self.rarely(is_spent, |this, _| {
            let (number, signature) = this.unit.refuel();
            let refuel = link::import(this.builder.func, number, signature);
            this.builder.ins().call(refuel, &[]);
            this.stop_if_reported(span);
            let granted = this.load(field!(countdown));
            this.set_countdown(granted);
            this.builder.ins().jump(attempt, &[]);
        });
        self.builder.seal_block(attempt);
    }

    fn poll(&mut self, target: Label) {
        let flag = self.load(field!(interrupt));
        let pending = self.builder.ins().atomic_load(I8, MemFlagsData::trusted(), flag);
        self.rarely(pending, |this, next| {
            let target = this.block(target);
            let taken = this.call_with_context(helpers::take_interrupt as *const (), &[]);
            this.builder.ins().brif(taken, target, &[], next, &[]);
        });
    }

    /// Emits an out-of-line path for when `condition` holds. It may go back to the block given.
    pub(super) fn rarely(&mut self, condition: Value, path: impl FnOnce(&mut Self, Block)) {
        let (rare, next) = (self.builder.create_block(), self.builder.create_block());
        if self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
        {
            self.builder.set_cold_block(next);
        }
        self.builder.set_cold_block(rare);
        self.builder.ins().brif(condition, rare, &[], next, &[]);
        self.continue_in(rare);
        path(self, next);
        self.continue_in(next);
    }

    pub(super) fn mark_rare(&mut self) {
        // Cranelift refuses a cold entry.
        let entry = self.builder.func.layout.entry_block();
        if let Some(block) =
            self.builder.current_block().filter(|&block| entry.is_some_and(|it| it != block))
        {
            self.builder.set_cold_block(block);
        }
    }

    /// Goes on in a block that every jump to has been emitted.
    pub(super) fn continue_in(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    pub(super) fn stop_if(&mut self, condition: Value, cause: Cause, span: Span) {
        self.rarely(condition, |this, _| {
            this.note(cause, span);
            this.set_status(Status::Stopped);
            this.unwind();
        });
    }

    pub(super) fn stop_if_reported(&mut self, span: Span) {
        let status = self.load(field!(status));
        self.stop_if(status, Cause::Reported, span);
    }

    pub(super) fn note(&mut self, cause: Cause, span: Span) {
        let site = self.int(self.unit.sites.len() as i64);
        self.unit.sites.push(Site { span, cause });
        self.store(site, field!(site));
    }

    pub(super) fn set_status(&mut self, status: Status) {
        let status = self.int(status as i64);
        self.store(status, field!(status));
    }

    /// Leaves the function, throwing or stopping as the status says.
    pub(super) fn unwind(&mut self) {
        let countdown = self.countdown();
        let complemented = self.builder.ins().bnot(countdown);
        self.builder.ins().jump(self.abnormal_exit, &[complemented.into()]);
    }

    pub(super) fn block(&mut self, label: Label) -> Block {
        *self.labels[label.index()].get_or_insert_with(|| self.builder.create_block())
    }

    pub(super) fn context(&mut self) -> Value {
        self.unpinned.unwrap_or_else(|| self.builder.ins().get_pinned_reg(I64))
    }

    pub(super) fn load(&mut self, field: i32) -> Value {
        let context = self.context();
        self.builder.ins().load(I64, MemFlagsData::trusted(), context, field)
    }

    pub(super) fn store(&mut self, value: Value, field: i32) {
        let context = self.context();
        self.builder.ins().store(MemFlagsData::trusted(), value, context, field);
    }

    pub(super) fn int(&mut self, value: i64) -> Value {
        self.builder.ins().iconst(I64, value)
    }
}

/// Memory that does not change during a run, so a load of it can move to where it is needed.
pub(super) const FIXED: MemFlagsData = MemFlagsData::trusted().with_readonly().with_can_move();
