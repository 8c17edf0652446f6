//! The function being built.

use std::ops::Range;
use std::sync::Arc;

use super::counting::drop_flags;
use super::ir::{Function, Instr, Label, Operand, Reg};
use super::signs::divide_unsigned;
use super::tidy::tidy;
use crate::check::expr::FunctionId;
use crate::runtime::{Span, Type};

#[derive(Default)]
pub(super) struct Builder {
    pub(super) parameters: Vec<Reg>,
    pub(super) inputs: Vec<(Reg, u32)>,
    pub(super) loops: Vec<Range<Label>>,
    /// The variable of each `for`, and where it starts.
    pub(super) counters: Vec<(Reg, Operand)>,
    pub(super) cursors: Vec<Reg>,
    /// Whether interrupts have been polled since anything that could let one in or take long.
    pub(super) polled: bool,
    code: Vec<Instr>,
    /// Paths that throw, kept out of the way until the end.
    rare: Vec<Instr>,
    registers: Vec<Type>,
    /// Which registers are variables that something assigns to.
    variables: Vec<bool>,
    /// Which labels something jumps to.
    targeted: Vec<bool>,
}

impl Builder {
    /// With room for a function of about `size` operations.
    pub(super) fn new(size: usize) -> Builder {
        Builder {
            code: Vec::with_capacity(size),
            registers: Vec::with_capacity(size),
            targeted: Vec::with_capacity(size),
            ..Builder::default()
        }
    }

    pub(super) fn register(&mut self, ty: Type) -> Reg {
        self.registers.push(ty);
        Reg(self.registers.len() as u32 - 1)
    }

    pub(super) fn parameter(&mut self, ty: Type) -> Reg {
        let reg = self.register(ty);
        self.parameters.push(reg);
        reg
    }

    pub(super) fn variable(&mut self, ty: Type) -> Reg {
        let reg = self.register(ty);
        self.variables.resize(reg.index(), false);
        self.variables.push(true);
        reg
    }

    pub(super) fn is_variable(&self, reg: Reg) -> bool {
        self.variables.get(reg.index()) == Some(&true)
    }

    pub(super) fn type_of(&self, reg: Reg) -> Type {
        self.registers[reg.index()]
    }

    pub(super) fn label(&mut self) -> Label {
        self.targeted.push(false);
        Label(self.targeted.len() as u32 - 1)
    }

    pub(super) fn is_targeted(&self, label: Label) -> bool {
        self.targeted[label.index()]
    }

    pub(super) fn push(&mut self, mut instr: Instr) {
        if let Some(target) = instr.target_mut() {
            self.targeted[target.index()] = true;
        }
        self.polled &= !matches!(
            instr,
            Instr::Label(_)
                | Instr::Call(_)
                | Instr::Operate(_)
                | Instr::Mask { .. }
                | Instr::Print { .. }
                | Instr::Set(_)
        );
        self.code.push(instr);
    }

    /// Ends a path. The `None` is for `?`.
    pub(super) fn jump<T>(&mut self, target: Label) -> Option<T> {
        self.push(Instr::Jump(target));
        None
    }

    /// Places `label` if something jumps to it, and says whether that is so.
    pub(super) fn place(&mut self, label: Label) -> Option<()> {
        self.is_targeted(label).then(|| self.push(Instr::Label(label)))
    }

    /// Places `label` where a path may also fall into it, and says whether any path goes on.
    pub(super) fn merge(&mut self, falling: Option<()>, label: Label) -> Option<()> {
        self.place(label).or(falling)
    }

    /// A label that notes an exception, and then goes to `handler` or leaves the function.
    pub(super) fn raising(
        &mut self,
        message: Arc<String>,
        span: Span,
        handler: Option<Label>,
    ) -> Label {
        let label = self.label();
        handler.inspect(|handler| self.targeted[handler.index()] = true);
        let onward = handler.map_or(Instr::Unwind, Instr::Jump);
        self.rare.extend([Instr::Label(label), Instr::Raise { message, span }, onward]);
        label
    }

    pub(super) fn last(&self) -> Option<&Instr> {
        self.code.last()
    }

    pub(super) fn retract_last(&mut self) {
        self.code.pop();
    }

    pub(super) fn finish(mut self, source: FunctionId, result: Type, span: Span) -> Function {
        self.code.append(&mut self.rare);
        let Builder { parameters, inputs, registers, cursors, code, loops, .. } = self;
        let labels = self.targeted.len();
        let mut function = Function {
            source,
            parameters,
            inputs,
            result,
            registers,
            cursors,
            labels,
            code,
            loops,
            span,
        };
        self.counters.sort_unstable_by_key(|&(counter, _)| counter);
        drop_flags(&mut function, &self.counters);
        tidy(&mut function);
        divide_unsigned(&mut function, &self.counters);
        function
    }
}
