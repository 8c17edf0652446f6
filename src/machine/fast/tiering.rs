//! When to pay for native code.
//!
//! A program starts on `vm`. Once it has taken enough steps that compiling would have paid, over
//! one run or many, it moves to `jit` for good. A run that is in progress then starts again, with
//! its effects so far replayed from a record. So a short run never waits for the compiler, and a
//! long one loses only about as much time as compiling takes.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Fast;
use super::replay::Replay;
use crate::machine::Machine;
use crate::machine::fast::jit::Jit;
use crate::machine::fast::optimise::ir;
use crate::machine::fast::vm::Stacks;
use crate::machine::fast::words::{Input, Runtime, Word};
use crate::runtime::Stop;

/// About half of what compiling costs, in instructions run on `vm`: for any program, and for each
/// of its own instructions. A run that has lasted that long is likely to last as long again.
const FIXED_COST: usize = 100_000;
const COST_PER_INSTRUCTION: usize = 5_000;

#[derive(Debug)]
pub(super) struct Native {
    code: OnceLock<Result<Jit, String>>,
    /// The steps to take on `vm` before compiling, or `None` to stay there.
    worth_after: Option<u64>,
    /// The steps taken on `vm` so far. Threads may lose each other's updates.
    heat: AtomicU64,
}

impl Native {
    pub(super) fn new(program: &ir::Program) -> Native {
        let worth_after = program.instructions_per_step().filter(|_| Jit::optimises(program));
        let worth_after = worth_after
            .map(|step| ((FIXED_COST + COST_PER_INSTRUCTION * program.size()) / step) as u64);
        Native { code: OnceLock::new(), worth_after, heat: AtomicU64::new(0) }
    }
}

impl Fast {
    /// Fails with the reason if there can be no native code.
    pub(crate) fn compile_native(&self) -> Result<(), String> {
        self.jit().map(drop).map_err(Clone::clone)
    }

    /// The machine that a run would start on, left to itself.
    pub(crate) fn automatic(&self) -> Machine {
        let is_native =
            self.native.worth_after.is_some() && matches!(self.native.code.get(), Some(Ok(_)));
        if is_native { Machine::Jit } else { Machine::Vm }
    }

    /// See [`Jit::run_alone`].
    #[inline(always)]
    pub(super) fn run_alone(&self, machine: Option<Machine>, inputs: &[Input<'_>]) -> Option<Word> {
        match (machine, self.native.code.get()) {
            (Some(Machine::Jit), Some(Ok(jit))) => jit.run_alone(inputs),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn execute(
        &self,
        machine: Option<Machine>,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        match (machine, self.native.worth_after, self.native.code.get()) {
            (Some(Machine::Jit), _, Some(Ok(jit))) | (None, Some(_), Some(Ok(jit))) => {
                jit.run(runtime)
            }
            (None, Some(worth_after), None) => self.warm_up(worth_after, runtime, stacks),
            _ => self.vm.run(runtime, stacks),
        }
    }

    fn jit(&self) -> Result<&Jit, &String> {
        self.native.code.get_or_init(|| Jit::compile(&self.program)).as_ref()
    }

    #[inline(never)]
    fn warm_up(
        &self,
        worth_after: u64,
        outer: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        let heat = self.native.heat.load(Relaxed);
        if heat >= worth_after
            && let Ok(jit) = self.jit()
        {
            return jit.run(outer);
        }
        let mut meter = outer.meter;
        meter.start_trial(worth_after.saturating_sub(heat));
        let is_behind = Cell::new(false);
        let mut replay = Replay::new(outer.host, &is_behind);
        let mut trial = Runtime { meter, host: &mut replay, heap: outer.heap, ..*outer };
        let result = self.vm.run(&mut trial, stacks);
        self.native.heat.store(heat.saturating_add(trial.meter.steps()), Relaxed);
        if !result.as_ref().is_err_and(|stop| trial.meter.ended_trial(stop.kind())) {
            outer.meter.count_as(&trial.meter);
            return result;
        }
        outer.heap.clear();
        replay.rewind();
        let replaying = Some(&is_behind);
        let mut again = Runtime { replaying, host: &mut replay, heap: outer.heap, ..*outer };
        let result = match self.jit() {
            Ok(jit) => jit.run(&mut again),
            Err(_) => self.vm.run(&mut again, stacks),
        };
        outer.meter.count_as(&again.meter);
        result
    }
}
