//! `jit`: native code, through Cranelift.
//!
//! Generated code keeps the [`Context`] in a pinned register. A function takes the step countdown,
//! how many more calls may be in progress, and its arguments. It returns the countdown and its
//! value. If it throws or stops, the countdown comes back complemented, and so negative.

#![allow(unsafe_code)]

mod arithmetic;
mod calls;
mod compile;
mod context;
mod function;
mod helpers;
mod storage;

use std::fmt;
use std::sync::{Arc, Mutex};

use cranelift_jit::JITModule;

use self::context::{Context, Shared};
use super::words::{Input, Runtime, Word};
use crate::runtime::{Span, Stop, StopKind};

/// Stack left for the runtime and for host functions, below the deepest frame.
const STACK_RESERVE: usize = 256 << 10;

/// The most stack that a run maps, whatever its limits allow.
const MAX_STACK: usize = 4 << 30;

/// A program with no calls and a frame up to this size runs on any stack, as a Rust function would.
const SMALL_FRAME: usize = 2 << 10;

type Entry = unsafe extern "C" fn(*mut Shared<'_>) -> Word;

/// A program's native code. Dropping it frees the code.
pub(crate) struct Jit {
    entry: Entry,
    /// Each function's address, for calls through closures.
    functions: Box<[usize]>,
    sites: Vec<Site>,
    stack: StackUse,
    inputs: usize,
    /// Whether the code calls nothing that uses the run's state, and fits any stack.
    is_self_contained: bool,
    _memory: Code,
}

/// A place where generated code can throw or stop.
struct Site {
    span: Span,
    cause: Cause,
}

enum Cause {
    Stop(StopKind),
    Throw(Arc<String>),
    /// A helper left the stop in the context.
    Reported,
}

#[derive(Clone, Copy, Default)]
struct StackUse {
    /// One frame of every function.
    all_frames: usize,
    largest_frame: usize,
    /// The largest frame that can repeat, or 0 if no call can.
    per_call: usize,
}

/// The mutex is never contended. It is there because a module is not `Sync`.
struct Code(Mutex<Option<JITModule>>);

impl Jit {
    #[inline(always)]
    pub(crate) fn run(&self, runtime: &mut Runtime<'_>) -> Result<Word, Stop> {
        if self.stack.per_call == 0 && self.stack.all_frames <= SMALL_FRAME {
            self.enter(runtime, 0)
        } else {
            self.run_deep(runtime)
        }
    }

    /// The value, if the program needs only its inputs and ends with one. Such a program has no
    /// effect, so one that does not can be run again to learn why.
    #[inline(always)]
    pub(crate) fn run_alone(&self, inputs: &[Input<'_>]) -> Option<Word> {
        if !self.is_self_contained || inputs.len() < self.inputs {
            return None;
        }
        let mut shared = Shared::new(inputs);
        // SAFETY: as in `enter`. No helper is given the context, so only this part of it is needed.
        let value = unsafe { (self.entry)(&raw mut shared) };
        (shared.countdown >= 0).then_some(value)
    }

    /// Runs on a stack that holds all the calls that the limits allow.
    #[inline(never)]
    fn run_deep(&self, runtime: &mut Runtime<'_>) -> Result<Word, Stop> {
        let limits = runtime.meter.limits;
        let repeated = self.stack.per_call.saturating_mul(limits.max_depth);
        let frames = self.stack.all_frames + repeated.min(limits.max_memory).min(MAX_STACK);
        // A function checks the stack only after it has made its own frame, and a leaf never does.
        let needed = frames + 2 * self.stack.largest_frame + STACK_RESERVE;
        stacker::maybe_grow(needed + STACK_RESERVE / 8, needed + 4 * STACK_RESERVE, || {
            let here = 0_u8;
            self.enter(
                runtime,
                std::ptr::from_ref(&here).addr().saturating_sub(frames + SMALL_FRAME),
            )
        })
    }

    #[inline(always)]
    fn enter(&self, runtime: &mut Runtime<'_>, stack_limit: usize) -> Result<Word, Stop> {
        assert!(runtime.inputs.len() >= self.inputs, "a run has every input that was declared");
        let mut context = Context::new(runtime, &self.functions, stack_limit);
        // SAFETY: `entry` was compiled with this signature, and `self` keeps its memory mapped.
        // The context starts with its shared part.
        // The code reads the inputs counted above, the function table, and records that the
        // collector has kept. It stays above `stack_limit`, less the reserve, and its helpers let
        // no panic unwind into it.
        let value = unsafe { (self.entry)((&raw mut context).cast()) };
        context.finish(&self.sites).map(|()| value)
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.0.get_mut().ok().and_then(Option::take) {
            // SAFETY: the code is reached only through the `Jit` that owns this, and a run borrows
            // that `Jit`, so none is in progress and none can start.
            unsafe { module.free_memory() }
        }
    }
}

impl fmt::Debug for Jit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jit").finish_non_exhaustive()
    }
}
