//! When to pay for native code, and who pays.
//!
//! A program starts on `vm`. Once it has taken enough steps that compiling would have paid, over
//! one run or many, one run orders the code. Every other carries on, and each moves to `jit` when
//! it finds the code there.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::background;
use super::handover::{Finished, Frame, Successor};
use super::jit::{Jit, Runs};
use super::optimise::ir;
use super::vm::{Stacks, Vm};
use super::words::{Runtime, Word};
use crate::machine::Machine;
use crate::runtime::{Meter, Stop, StopKind};

/// About half of what compiling costs, in instructions run on `vm`: for any program, and for each
/// of its own instructions. A run that has lasted that long is likely to last as long again.
const FIXED_COST: usize = 100_000;
const COST_PER_INSTRUCTION: usize = 5_000;

/// The most instructions that a run compiles itself, which bounds the pause that it can add.
const BRIEF: usize = 128;

/// A program's optimised code, and its native code once that is wanted.
#[derive(Debug)]
pub(super) struct Tiers {
    pub(super) program: ir::Program,
    /// Set only with finished code, so that no thread waits for another to compile.
    code: OnceLock<Jit>,
    /// The steps to take on `vm` before compiling, or `None` to stay there.
    worth_after: Option<u64>,
    /// The steps taken on `vm` so far. Threads may lose each other's updates.
    heat: AtomicU64,
    /// It stays set if compiling fails, so that is tried once.
    is_ordered: AtomicBool,
}

/// One run that began before the native code was there.
struct Warming<'a> {
    tiers: &'a Arc<Tiers>,
    worth_after: u64,
    /// The steps of this run that are already in the heat.
    counted: u64,
}

impl Tiers {
    pub(super) fn new(program: ir::Program) -> Arc<Tiers> {
        let worth_after = program.instructions_per_step().filter(|_| Jit::optimises(&program));
        let worth_after = worth_after
            .map(|step| ((FIXED_COST + COST_PER_INSTRUCTION * program.size()) / step) as u64);
        let (code, heat, is_ordered) = Default::default();
        Arc::new(Tiers { program, code, worth_after, heat, is_ordered })
    }

    /// Fails with the reason if there can be no native code.
    pub(super) fn compile_now(&self) -> Result<(), String> {
        if self.code.get().is_none() {
            // If the program has run on `vm`, one of those runs may still be going.
            let runs = if self.heat.load(Relaxed) > 0 { Runs::InProgress } else { Runs::New };
            let _ = self.code.set(Jit::compile(&self.program, runs, &|| true)?);
        }
        Ok(())
    }

    /// The machine that a run would start on, left to itself.
    pub(super) fn automatic(&self) -> Machine {
        let is_native = self.worth_after.is_some() && self.code.get().is_some();
        if is_native { Machine::Jit } else { Machine::Vm }
    }

    #[inline(always)]
    pub(super) fn native(&self) -> Option<&Jit> {
        self.code.get()
    }

    /// Whether a run that is left to itself may ever be native.
    pub(super) fn may_move(&self) -> bool {
        self.worth_after.is_some()
    }

    #[inline(always)]
    pub(super) fn run(
        self: &Arc<Tiers>,
        machine: Option<Machine>,
        vm: &Vm,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        match (machine, self.worth_after) {
            (Some(Machine::Jit), _) | (None, Some(_)) if let Some(jit) = self.code.get() => {
                jit.run(runtime).unwrap_or_else(|| without_stack(machine, vm, runtime, stacks))
            }
            (None, Some(worth_after)) => self.warm_up(worth_after, vm, runtime, stacks),
            _ => vm.run(runtime, stacks, None),
        }
    }

    #[inline(never)]
    fn warm_up(
        self: &Arc<Tiers>,
        worth_after: u64,
        vm: &Vm,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
    ) -> Result<Word, Stop> {
        let mut warming = Warming { tiers: self, worth_after, counted: 0 };
        let result = vm.run(runtime, stacks, Some(&mut warming));
        warming.count(&runtime.meter);
        result
    }

    /// Has the code made: here if that is brief and the run has no deadline to miss.
    #[cold]
    fn order(self: &Arc<Tiers>, has_deadline: bool) {
        if self.is_ordered.swap(true, Relaxed) {
            return;
        }
        if !has_deadline && self.program.size() <= BRIEF {
            return self.fulfil(&|| true);
        }
        let waiting = Arc::downgrade(self);
        let job = move || {
            if let Some(tiers) = waiting.upgrade() {
                tiers.fulfil(&|| Arc::strong_count(&tiers) > 1);
            }
        };
        if background::submit(job).is_err() {
            // Threads may be scarce only for now, so this is tried again after as many steps.
            self.heat.store(0, Relaxed);
            self.is_ordered.store(false, Relaxed);
        }
    }

    fn fulfil(&self, is_wanted: &dyn Fn() -> bool) {
        if self.code.get().is_none()
            && let Ok(jit) = Jit::compile(&self.program, Runs::InProgress, is_wanted)
        {
            let _ = self.code.set(jit);
        }
    }
}

#[cold]
fn without_stack(
    machine: Option<Machine>,
    vm: &Vm,
    runtime: &mut Runtime<'_>,
    stacks: &mut Stacks,
) -> Result<Word, Stop> {
    match machine {
        Some(_) => Err(Stop::new(StopKind::Memory)),
        None => vm.run(runtime, stacks, None),
    }
}

impl Warming<'_> {
    /// Adds this run's latest steps to the heat, and says whether it is time to order the code.
    fn count(&mut self, meter: &Meter<'_>) -> bool {
        if self.tiers.is_ordered.load(Relaxed) {
            return false;
        }
        let heat = self.tiers.heat.load(Relaxed).saturating_add(meter.steps() - self.counted);
        self.counted = meter.steps();
        self.tiers.heat.store(heat, Relaxed);
        heat >= self.worth_after
    }
}

impl Successor for Warming<'_> {
    fn is_ready(&mut self, meter: &Meter<'_>) -> bool {
        if self.count(meter) {
            self.tiers.order(meter.limits.timeout.is_some());
        }
        self.tiers.code.get().is_some_and(Jit::takes_frames)
    }

    fn finish(&mut self, frame: Frame<'_>, runtime: &mut Runtime<'_>) -> Finished {
        self.tiers.code.get().expect("the code was ready").finish(frame, runtime)
    }
}
