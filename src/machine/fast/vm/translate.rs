//! From the optimiser's code to bytecode: frames, calls and addresses.

use std::sync::Arc;

use super::dispatch::{LONGEST_RUN, Threaded};
use super::instruction::{COPIED_ARGUMENTS, DIRECT_OPERANDS, Op, Slot, Transfer};
use super::{Bytecode, Site};
use crate::machine::fast::handover::Door;
use crate::machine::fast::optimise::ir::{Call, Callee, Function, Instr, Operand, Program, Reg};
use crate::machine::fast::optimise::liveness::{Liveness, Slots};
use crate::machine::fast::words::{RECORD_FIELDS, Tables};
use crate::runtime::Span;
use crate::runtime::lend::layout::Fetch;

/// A frame holds the function's registers. Past it go the arguments of a call, which become the
/// callee's first slots, and constants on their way into an instruction.
pub(super) struct Layout {
    liveness: Liveness,
    slots: Slots,
    /// How many slots the function names, in its frame and past it.
    pub(super) window: usize,
}

pub(super) struct Translator<'a, S: Slot> {
    out: &'a mut Bytecode<S>,
    code: &'a mut Vec<Op<S>>,
    layout: &'a Layout,
    pub(super) tables: &'a Tables,
    /// The position of the instruction being translated, as [`Liveness`] counts.
    position: u32,
}

impl Layout {
    pub(super) fn of(function: &Function) -> Layout {
        let liveness = Liveness::of(function);
        let slots = liveness.slots(|_| true);
        let arguments = function.code.iter().map(|instr| match instr {
            Instr::Call(call) => call.arguments.len(),
            Instr::Build { fields, .. } => fields.len(),
            Instr::Operate(operate) => operate.operands.len(),
            _ => 0,
        });
        let beyond =
            arguments.fold(RECORD_FIELDS.max(COPIED_ARGUMENTS).max(DIRECT_OPERANDS), usize::max);
        Layout { window: slots.count as usize + beyond, liveness, slots }
    }
}

pub(super) fn translate<S: Slot>(
    program: &Program,
    layouts: &[Layout],
    window: usize,
) -> Bytecode<S> {
    let size = program.functions.iter().map(|function| function.code.len()).sum();
    let mut code = Vec::with_capacity(size + LONGEST_RUN);
    let mut out = Bytecode {
        code: Vec::new(),
        sites: Vec::with_capacity(size),
        entries: Vec::with_capacity(layouts.len()),
        doors: Vec::new(),
        has_doors: false,
        inputs: Vec::new(),
        messages: Vec::new(),
        window,
    };
    for (function, layout) in program.functions.iter().zip(layouts) {
        Translator { out: &mut out, code: &mut code, layout, tables: &program.tables, position: 1 }
            .function(function);
    }
    for op in &mut code {
        if let Op::Call { entry, .. } = op {
            *entry = out.entries[*entry as usize];
        }
    }
    super::runs::join_runs(&mut code);
    code.extend([Op::End; LONGEST_RUN]);
    out.code = code.iter().map(|&op| Threaded::new(op)).collect();
    out
}

impl<S: Slot> Translator<'_, S> {
    fn function(&mut self, function: &Function) {
        let entry = self.code.len();
        self.out.entries.push(entry as u32);
        for &(reg, index) in &function.inputs {
            self.out.inputs.push((self.slot(reg), index));
        }
        let mut addresses = vec![u32::MAX; function.labels];
        while let rest @ [instr, ..] = &function.code[self.position as usize - 1..] {
            if let Instr::Label(label) = instr {
                addresses[label.index()] = self.code.len() as u32;
            }
            self.position += self.fuse(rest).unwrap_or_else(|| {
                self.instruction(instr);
                1
            });
        }
        let targets = self.code[entry..].iter_mut().filter_map(Op::target_mut);
        let handlers = self.out.sites[entry..].iter_mut().filter_map(|site| site.handler.as_mut());
        targets.chain(handlers).for_each(|label| *label = addresses[*label as usize]);
        self.note_doors(function.loops.iter().map(|extent| addresses[extent.start.index()]));
    }

    /// Notes the doors of the function just translated, whose loops start at `heads`.
    fn note_doors(&mut self, heads: impl Iterator<Item = u32>) {
        let (Bytecode { entries, doors, .. }, code) = (&mut *self.out, &*self.code);
        let function = entries.len() as u32 - 1;
        let top = (function > 0).then(|| (entries[function as usize], None));
        // A loop that nothing reaches may have no code left.
        let heads = heads.zip((0..).map(Some)).filter(|&(head, _)| (head as usize) < code.len());
        let places = top.into_iter().chain(heads);
        doors.extend(places.map(|(address, at_loop)| (address, Door { function, at_loop })));
    }

    fn instruction(&mut self, instr: &Instr) {
        let nowhere = Span::default();
        let (op, span) = match *instr {
            Instr::Label(_) => return,
            Instr::Copy { to, from } => return self.copy(self.slot(to), from),
            Instr::Call(ref call) => return self.call(call),
            Instr::Input { to, index } => (Op::Input { to: self.slot(to), index }, nowhere),
            Instr::Select { to, condition, a, b } => {
                let (a, b) = (self.read(a, 0), self.read(b, 1));
                (Op::Select { to: self.slot(to), a, b, c: self.slot(condition) }, nowhere)
            }
            Instr::Root { to } => (Op::Root { to: self.slot(to) }, nowhere),
            Instr::Fetch { to, from, fetch } => {
                let (to, a) = (self.slot(to), self.slot(from));
                match fetch {
                    Fetch::Load(offset, number) => (Op::Fetch { to, a, number, offset }, nowhere),
                    Fetch::Call(offset, accessor) | Fetch::Held(offset, accessor, _) => {
                        (Op::Follow { to, a, offset, accessor }, nowhere)
                    }
                }
            }
            Instr::Unary { to, op, ty, a, span } => (self.unary(to, op, ty, a), span),
            Instr::Binary { to, op, ty, a, b, span } => (self.binary(to, op, ty, a, b), span),
            Instr::DivideNatural { to, remainder, a, b } => {
                (self.divide_natural(to, remainder, a, b), nowhere)
            }
            Instr::Jump(target) => (Op::Jump { target: target.0 }, nowhere),
            Instr::Branch { test, when, target } => self.branch(test, when, target.0),
            Instr::Step(span) => (Op::Step, span),
            Instr::Enter { level, span } => (Op::Enter { level }, span),
            Instr::Return(Operand::Reg(a)) => (Op::Return { a: self.slot(a) }, nowhere),
            Instr::Return(Operand::Const(word)) => (Op::ReturnWord { word }, nowhere),
            Instr::Raise { ref message, span } => {
                self.out.messages.push(Arc::clone(message));
                (Op::Raise { message: self.out.messages.len() as u32 - 1 }, span)
            }
            Instr::Unwind => (Op::Unwind, nowhere),
            Instr::Poll { target } => (Op::Poll { target: target.0 }, nowhere),
            Instr::Mask { to, unblocked } => {
                (Op::Mask { to: self.slot(to), a: self.read(unblocked, 0) }, nowhere)
            }
            Instr::Record { to, function, ref fields, span } => {
                // A spare field repeats the last one, so that it keeps nothing else alive.
                let field = |index: usize| self.read(fields[index.min(fields.len() - 1)], index);
                let fields = std::array::from_fn(field);
                (Op::Record { to: self.slot(to), fields, function }, span)
            }
            Instr::Field { to, closure, index } => {
                (Op::Field { to: self.slot(to), a: self.slot(closure), index }, nowhere)
            }
            Instr::Print { ty, value, span } => (Op::Print { ty, a: self.read(value, 0) }, span),
            Instr::Get { to } => (Op::Get { to: self.slot(to) }, nowhere),
            Instr::Set(value) => (Op::Set { a: self.read(value, 0) }, nowhere),
            _ => return self.on_data(instr),
        };
        self.emit(op, span);
    }

    fn call(&mut self, call: &Call) {
        let (to, frame) = (self.slot(call.to), self.beyond(0));
        let copied = if let Callee::Host(_) = call.callee { 0 } else { COPIED_ARGUMENTS };
        let (mut arguments, mut last) = (std::array::from_fn(|index| self.beyond(index)), frame);
        for (index, &(argument, _)) in call.arguments.iter().enumerate() {
            if index < copied {
                last = self.read(argument, index);
                arguments[index] = last;
            } else {
                last = self.beyond(index);
                self.copy(last, argument);
            }
        }
        let transfer = Transfer { arguments, frame, level: call.level };
        let op = match call.callee {
            Callee::Function(entry) => Op::Call { to, call: transfer, entry },
            Callee::Closure => Op::CallClosure { to, call: transfer, closure: last },
            Callee::Host(index) => Op::CallHost { to, first: frame, index },
        };
        self.emit(op, call.span).handler = call.handler.map(|label| label.0);
    }

    pub(super) fn copy(&mut self, to: S, from: Operand) {
        let op = match from {
            Operand::Reg(reg) if self.slot(reg) == to => return,
            Operand::Reg(reg) => Op::Move { to, a: self.slot(reg) },
            Operand::Const(word) => Op::Load { to, word },
        };
        self.emit(op, Span::default());
    }

    pub(super) fn emit(&mut self, op: Op<S>, span: Span) -> &mut Site {
        self.code.push(op);
        self.out.sites.push_mut(Site {
            span,
            second: span,
            handler: None,
            frame: self.layout.slots.count,
        })
    }

    pub(super) fn slot(&self, reg: Reg) -> S {
        S::new(self.layout.slots.get(reg).expect("every register that is used has a slot"))
    }

    /// A slot that holds `operand`. A constant is loaded into the `spare`th one past the frame.
    pub(super) fn read(&mut self, operand: Operand, spare: usize) -> S {
        let Operand::Reg(reg) = operand else {
            self.copy(self.beyond(spare), operand);
            return self.beyond(spare);
        };
        self.slot(reg)
    }

    /// Whether `reg` only carries a value from this instruction to the next.
    pub(super) fn is_fleeting(&self, reg: Reg) -> bool {
        let interval = self.layout.liveness.interval(reg);
        (interval.start, interval.end, interval.reads) == (self.position, self.position + 1, 1)
    }

    pub(super) fn beyond(&self, index: usize) -> S {
        S::new(self.layout.slots.count + index as u32)
    }
}
