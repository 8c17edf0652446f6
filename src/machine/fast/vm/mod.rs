//! `vm`: register bytecode over untagged slots. Only its reads of the host's memory are `unsafe`.

mod cpu;
mod dispatch;
mod division;
mod execute;
mod frames;
mod fuse;
mod handlers;
mod instruction;
mod objects;
mod runs;
mod select;
mod translate;

use std::fmt;
use std::sync::Arc;

use self::dispatch::Threaded;
pub(crate) use self::frames::Stacks;
use self::instruction::Slot;
use self::translate::Layout;
use super::handover::{Door, Successor};
use super::optimise::ir;
use super::words::{Runtime, Word};
use crate::runtime::{Span, Stop};

/// A program's bytecode, in the compact encoding if every frame fits it.
#[derive(Debug)]
pub(crate) enum Vm {
    Narrow(Bytecode<u8>),
    Wide(Bytecode<u32>),
}

#[derive(Clone, Debug)]
pub(crate) struct Bytecode<S: Slot> {
    code: Vec<Threaded<S>>,
    /// For each instruction, what only a slow path needs.
    sites: Vec<Site>,
    /// Where each function starts.
    entries: Vec<u32>,
    /// Where a frame can change machine, in order of address.
    doors: Vec<(u32, Door)>,
    /// Whether this is the copy that has a `Door` at each of them.
    has_doors: bool,
    /// The slots of the first frame that start as inputs, and which ones.
    inputs: Vec<(S, u32)>,
    messages: Vec<Arc<String>>,
    /// How many slots a frame can name.
    window: usize,
}

#[derive(Clone, Copy, Debug)]
struct Site {
    span: Span,
    /// Of the second operation, in an instruction that fuses two that can fail.
    second: Span,
    /// Where a call's exception goes, if not out of the function.
    handler: Option<u32>,
    /// The size of the frame, which bounds what the collector scans.
    frame: u32,
}

impl Vm {
    pub(crate) fn new(program: &ir::Program) -> Vm {
        let layouts: Vec<Layout> = program.functions.iter().map(Layout::of).collect();
        match layouts.iter().map(|layout| layout.window).max().unwrap_or(0) {
            ..=instruction::NARROW_WINDOW => {
                Vm::Narrow(translate::translate(program, &layouts, instruction::NARROW_WINDOW))
            }
            window => Vm::Wide(translate::translate(program, &layouts, window)),
        }
    }

    /// Runs to the end, or until `successor` is ready to take over.
    #[inline(always)]
    pub(crate) fn run(
        &self,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
        successor: Option<&mut dyn Successor>,
    ) -> Result<Word, Stop> {
        match self {
            Vm::Narrow(bytecode) => bytecode.run(runtime, stacks, successor),
            Vm::Wide(bytecode) => bytecode.run_wide(runtime, stacks, successor),
        }
    }

    /// How many instructions there are.
    pub(crate) fn size(&self) -> usize {
        match self {
            Vm::Narrow(bytecode) => bytecode.sites.len(),
            Vm::Wide(bytecode) => bytecode.sites.len(),
        }
    }
}

impl Bytecode<u32> {
    /// Rare, so not worth a second inlined copy in every caller.
    #[inline(never)]
    fn run_wide(
        &self,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
        successor: Option<&mut dyn Successor>,
    ) -> Result<Word, Stop> {
        self.run(runtime, stacks, successor)
    }
}

impl fmt::Display for Vm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Vm::Narrow(bytecode) => bytecode.fmt(f),
            Vm::Wide(bytecode) => bytecode.fmt(f),
        }
    }
}

impl<S: Slot> fmt::Display for Bytecode<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (slot, input) in &self.inputs {
            writeln!(f, "input {input} is in slot {slot:?}")?;
        }
        for (index, message) in self.messages.iter().enumerate() {
            writeln!(f, "message {index} is {message:?}")?;
        }
        let mut entries = self.entries.iter().enumerate().peekable();
        for ((op, site), address) in self.code.iter().zip(&self.sites).zip(0..) {
            if let Some((function, _)) = entries.next_if(|&(_, &entry)| entry == address) {
                writeln!(f, "function {function}:")?;
            }
            write!(f, "{address:>6}: {op:?}")?;
            site.handler.map_or(Ok(()), |handler| write!(f, " or throw to {handler}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
