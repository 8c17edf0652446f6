//! Threaded code: each instruction holds its handler, and each handler ends by calling the next.
//!
//! An optimised build makes those calls jumps. Each handler then has a branch of its own to predict,
//! and the machine's state stays in registers. Rust does not promise that, so a chain of calls has a
//! budget, and returns when that is spent.

use std::cell::Cell;
use std::fmt;

use super::Bytecode;
use super::cpu::{Cpu, Leave};
use super::frames::{Caller, Stacks, State};
use super::handlers::handler;
use super::instruction::{Op, Slot};
use crate::machine::fast::words::{Runtime, Word};

/// How many handlers may call one another before they return.
const BUDGET: u32 = if cfg!(sibling_calls) { 1024 } else { 4 };

/// The most instructions that one stands for. This many more end the code, so that one check of
/// its length serves a whole handler.
pub(super) const LONGEST_RUN: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct Threaded<S: Slot> {
    pub(super) op: Op<S>,
    run: Handler<S>,
}

/// Takes the code from its own instruction on, the frame, the countdown of steps and the budget.
pub(super) type Handler<S> =
    for<'c> fn(&'c [Threaded<S>], &'c <S as Slot>::Window, u64, u32, &mut Core<'c, '_, S>);

/// The state that is not passed in registers.
pub(super) struct Core<'c, 'a, S: Slot> {
    pub(super) code: &'c [Threaded<S>],
    pub(super) bytecode: &'c Bytecode<S>,
    pub(super) stack: &'c [Cell<Word>],
    pub(super) callers: &'c mut [Caller],
    pub(super) runtime: &'c mut Runtime<'a>,
    pub(super) state: &'c mut State,
    /// It is not returned, since a call that gives two words is not made a jump.
    exit: Exit,
}

/// Why the handlers returned. Unless it says so, the instruction at `pc` has had no effect.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Done(Word),
    /// The budget is spent.
    Pause,
    Overflow,
    /// In the second of two fused operations.
    SecondOverflow,
    Depth,
    NeedsSteps,
    /// For a frame that starts here.
    NeedsStack(u64),
    /// The instruction is done, and a collection is due.
    NeedsCollection,
    /// With the stop or exception in [`State::failure`].
    Failed,
    /// The frame is for the successor.
    Door,
    /// The instruction is the outer loop's.
    Other,
}

impl<S: Slot> Threaded<S> {
    pub(super) fn new(op: Op<S>) -> Threaded<S> {
        Threaded { op, run: handler(&op) }
    }
}

impl<S: Slot> fmt::Debug for Threaded<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.op.fmt(f)
    }
}

impl<S: Slot> Bytecode<S> {
    #[inline(always)]
    pub(super) fn dispatch(
        &self,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Exit {
        let stack = Cell::from_mut(&mut stacks.slots[..]).as_slice_of_cells();
        let Some(slots) = S::window(stack, state.base, self.window) else {
            return Exit::NeedsStack(state.base as u64);
        };
        let (ahead, countdown) = (&self.code[state.pc..], runtime.meter.countdown);
        let (code, callers) = (&self.code[..], &mut stacks.callers[..]);
        let core =
            &mut Core { code, bytecode: self, stack, callers, runtime, state, exit: Exit::Pause };
        (ahead[0].run)(ahead, slots, countdown, BUDGET, core);
        core.exit
    }
}

/// All of a handler but the meaning of its instruction.
#[inline(always)]
pub(super) fn perform<'c, 'a, S: Slot>(
    (ahead, slots, countdown, budget): (&'c [Threaded<S>], &'c S::Window, u64, u32),
    core: &mut Core<'c, 'a, S>,
    meaning: impl FnOnce(&mut Cpu<'_, 'c, 'a, S>, &'c Op<S>) -> Result<(), Leave>,
) {
    let Some([this, ..]) = ahead.first_chunk::<{ LONGEST_RUN + 1 }>() else {
        return leave(ahead, countdown, Exit::Other, core);
    };
    let mut cpu = Cpu { ahead, slots, countdown, core };
    let ended = meaning(&mut cpu, &this.op);
    let Cpu { ahead, slots, countdown, core } = cpu;
    match ended {
        Ok(()) => proceed(&ahead[1..], slots, countdown, budget, core),
        Err(Leave::Jump(to)) if (to as usize) < core.code.len() => {
            proceed(&core.code[to as usize..], slots, countdown, budget, core)
        }
        Err(Leave::Jump(_)) => leave(ahead, countdown, Exit::Other, core),
        Err(Leave::Exit(exit)) => leave(ahead, countdown, exit, core),
    }
}

#[inline(always)]
fn proceed<'c, S: Slot>(
    ahead: &'c [Threaded<S>],
    slots: &'c S::Window,
    countdown: u64,
    budget: u32,
    core: &mut Core<'c, '_, S>,
) {
    match budget.wrapping_sub(1) {
        0 => leave(ahead, countdown, Exit::Pause, core),
        budget => (ahead[0].run)(ahead, slots, countdown, budget, core),
    }
}

#[inline(always)]
fn leave<S: Slot>(ahead: &[Threaded<S>], countdown: u64, exit: Exit, core: &mut Core<'_, '_, S>) {
    std::hint::cold_path();
    core.state.pc = core.code.len() - ahead.len();
    core.runtime.meter.countdown = countdown;
    core.exit = exit;
}
