//! Where a function's registers live, and showing the collector those that hold handles.

use std::mem::offset_of;

use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value,
};
use cranelift_frontend::{FunctionBuilder, Variable};

use super::context::RootFrame;
use super::function::{Emitter, field};
use super::unit::{LARGE_FUNCTION, machine_type};
use crate::machine::fast::optimise::ir::{Function, Instr, Operand, Reg};
use crate::machine::fast::optimise::liveness::{Interval, Liveness, Slots};
use crate::machine::fast::words::Word;
use crate::runtime::Type;

/// Cranelift's SSA builder needs memory for variables times blocks, so further slots are on the stack.
const MAX_VARIABLES: u32 = 128;

pub(super) struct Storage {
    slots: Slots,
    /// For each slot that has them, its variable for integers and its variable for floats.
    variables: Vec<[Variable; 2]>,
    /// A word for every slot. It is the home of those that have no variables.
    spilled: StackSlot,
    /// In a large function it is on the stack: each of its values would otherwise stay live until
    /// a rare path at the far end, which makes allocating registers quadratic.
    countdown: Home,
    /// Where the arena is, if the function uses it and is not large.
    cells: Option<Variable>,
    /// Where operands go on their way to a helper, and how many fit.
    operands: Option<(StackSlot, usize)>,
    liveness: Liveness,
    /// Handles are copied here when written. The collector moves nothing, so they are never read back.
    roots: Option<(Slots, StackSlot)>,
}

#[derive(Clone, Copy)]
enum Home {
    Variable(Variable),
    Stack(StackSlot, i32),
}

impl Storage {
    pub(super) fn new(
        function: &Function,
        allocates: bool,
        builder: &mut FunctionBuilder<'_>,
    ) -> Storage {
        let liveness = Liveness::of(function);
        let slots = liveness.slots(|_| true);
        let is_large = function.code.len() > LARGE_FUNCTION;
        let countdown = if is_large {
            Home::Stack(stack_words(builder, 1), 0)
        } else {
            Home::Variable(builder.declare_var(I64))
        };
        let in_variables = if is_large { 0 } else { slots.count.min(MAX_VARIABLES) };
        let variables =
            (0..in_variables).map(|_| [I64, F64].map(|ty| builder.declare_var(ty))).collect();
        let is_used = in_variables < slots.count || !function.loops.is_empty();
        let spilled = stack_words(builder, if is_used { slots.count as usize } else { 0 });
        let roots =
            allocates.then(|| root_slots(function, &liveness)).filter(|roots| roots.count > 0);
        let roots = roots.map(|roots| {
            let words = size_of::<RootFrame>() / size_of::<Word>() + roots.count as usize;
            (roots, stack_words(builder, words))
        });
        let cells = (!is_large && function.code.iter().any(Instr::is_on_data))
            .then(|| builder.declare_var(I64));
        Storage { slots, variables, spilled, countdown, cells, operands: None, liveness, roots }
    }

    /// The registers that are live at a label, and their slots, which are the same on `vm`.
    pub(super) fn live_at(&self, position: u32) -> Vec<(Reg, usize)> {
        self.liveness.across(position).map(|reg| (reg, self.slot(reg))).collect()
    }

    fn home(&self, reg: Reg, ty: Type) -> Home {
        match self.variables.get(self.slot(reg)) {
            Some(pair) => Home::Variable(pair[usize::from(ty == Type::Float)]),
            None => self.spilled_word(reg),
        }
    }

    fn spilled_word(&self, reg: Reg) -> Home {
        Home::Stack(self.spilled, (self.slot(reg) * size_of::<Word>()) as i32)
    }

    fn slot(&self, reg: Reg) -> usize {
        self.slots.get(reg).expect("every register that is used has a slot") as usize
    }
}

pub(super) fn stack_words(builder: &mut FunctionBuilder<'_>, words: usize) -> StackSlot {
    let bytes = (words * size_of::<Word>()) as u32;
    builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, bytes, 3))
}

/// Slots for the handles that are live across something that may collect.
fn root_slots(function: &Function, liveness: &Liveness) -> Slots {
    let may_collect =
        |instr: &Instr| matches!(instr, Instr::Call(_)) || function.allocates_at(instr);
    let positions = function.code.iter().zip(1..).filter(|(instr, _)| may_collect(instr));
    let collections: Vec<u32> = positions.map(|(_, position)| position).collect();
    liveness.slots(|reg| {
        let Interval { start, end, .. } = liveness.interval(reg);
        let next = collections.get(collections.partition_point(|&position| position <= start));
        // An instruction on data may collect before it has used its operands.
        let is_needed =
            |&at: &u32| at < end || (at == end && function.code[at as usize - 1].is_on_data());
        function.registers[reg.index()].is_handle() && next.is_some_and(is_needed)
    })
}

impl Emitter<'_, '_> {
    pub(super) fn type_of(&self, reg: Reg) -> Type {
        self.function.registers[reg.index()]
    }

    /// Where the arena is now.
    pub(super) fn cells(&mut self) -> Value {
        self.unit.lends_context = true;
        match self.storage.cells {
            Some(cells) => self.builder.use_var(cells),
            None => self.load(field!(cells)),
        }
    }

    /// Follows anything that may have moved the arena.
    pub(super) fn refresh_cells(&mut self) {
        if let Some(cells) = self.storage.cells {
            let address = self.load(field!(cells));
            self.builder.def_var(cells, address);
        }
    }

    /// Room on the stack for `count` words, until the next call of this.
    pub(super) fn operand_space(&mut self, count: usize) -> StackSlot {
        let words = count.max(4);
        let space = self.storage.operands.filter(|&(_, size)| size >= words);
        self.storage
            .operands
            .insert(space.unwrap_or_else(|| (stack_words(&mut self.builder, words), words)))
            .0
    }

    pub(super) fn countdown(&mut self) -> Value {
        self.fetch(self.storage.countdown, Type::Int)
    }

    pub(super) fn set_countdown(&mut self, value: Value) {
        self.put(self.storage.countdown, value);
    }

    /// `operand` in the machine type for `ty`.
    pub(super) fn read(&mut self, operand: Operand, ty: Type) -> Value {
        let reg = match operand {
            Operand::Const(word) if ty == Type::Float => {
                return self.builder.ins().f64const(f64::from_bits(word));
            }
            Operand::Const(word) => return self.int(word as i64),
            Operand::Reg(reg) => reg,
        };
        let own = self.type_of(reg);
        let value = self.fetch(self.storage.home(reg, own), own);
        self.reinterpret(value, ty)
    }

    /// The bits of `operand`, whatever its type.
    pub(super) fn word(&mut self, operand: Operand) -> Value {
        self.read(operand, Type::Int)
    }

    /// `value` may be in `to`'s own machine type, or be its bits.
    pub(super) fn write(&mut self, to: Reg, value: Value) {
        let value = self.reinterpret(value, self.type_of(to));
        self.put(self.storage.home(to, self.type_of(to)), value);
        if let Some((roots, frame)) = &self.storage.roots
            && let Some(root) = roots.get(to)
        {
            self.builder.ins().stack_store(I64, value, *frame, root_offset(root));
        }
    }

    /// Makes a value that a later loop needs be computed here. Cranelift computes a value where it
    /// is first used, and fails to hoist it back out of a loop that has a way out in a branch.
    pub(super) fn anchor(&mut self, instr: &Instr, position: u32) {
        let (Instr::Unary { to, .. } | Instr::Binary { to, .. } | Instr::DivideNatural { to, .. }) =
            *instr
        else {
            return;
        };
        let Interval { start, enters_loop, .. } = self.storage.liveness.interval(to);
        if enters_loop && start == position {
            let value = self.read(Operand::Reg(to), self.type_of(to));
            self.put(self.storage.spilled_word(to), value);
        }
    }

    pub(super) fn link_roots(&mut self) {
        let Some((count, frame)) =
            self.storage.roots.as_ref().map(|(roots, frame)| (roots.count, *frame))
        else {
            return;
        };
        let (caller, len, empty) = (self.load(field!(roots)), self.int(count.into()), self.int(0));
        self.builder.ins().stack_store(I64, caller, frame, offset_of!(RootFrame, caller) as i32);
        self.builder.ins().stack_store(I64, len, frame, offset_of!(RootFrame, len) as i32);
        for root in 0..count {
            self.builder.ins().stack_store(I64, empty, frame, root_offset(root));
        }
        let address = self.builder.ins().stack_addr(I64, frame, 0);
        self.store(address, field!(roots));
    }

    pub(super) fn unlink_roots(&mut self) {
        if let Some((_, frame)) = self.storage.roots {
            let caller = self.builder.ins().stack_load(
                I64,
                I64,
                frame,
                offset_of!(RootFrame, caller) as i32,
            );
            self.store(caller, field!(roots));
        }
    }

    fn fetch(&mut self, home: Home, ty: Type) -> Value {
        match home {
            Home::Variable(variable) => self.builder.use_var(variable),
            Home::Stack(slot, offset) => {
                self.builder.ins().stack_load(I64, machine_type(ty), slot, offset)
            }
        }
    }

    fn put(&mut self, home: Home, value: Value) {
        match home {
            Home::Variable(variable) => self.builder.def_var(variable, value),
            Home::Stack(slot, offset) => {
                _ = self.builder.ins().stack_store(I64, value, slot, offset)
            }
        }
    }

    fn reinterpret(&mut self, value: Value, ty: Type) -> Value {
        if self.builder.func.dfg.value_type(value) == machine_type(ty) {
            return value;
        }
        self.builder.ins().bitcast(machine_type(ty), MemFlagsData::new(), value)
    }
}

fn root_offset(root: u32) -> i32 {
    (size_of::<RootFrame>() + root as usize * size_of::<Word>()) as i32
}
