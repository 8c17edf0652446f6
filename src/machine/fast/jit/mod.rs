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
mod direct;
mod entry;
mod fetching;
mod function;
mod gate;
mod helpers;
mod link;
mod memory;
mod objects;
mod storage;
mod unit;

use std::fmt;

pub(crate) use self::compile::Runs;
use self::context::{Context, Image, Shared, Status};
use self::direct::Direct;
pub(crate) use self::direct::Formula;
use super::handover::{Door, Finished, Frame};
use super::words::{Runtime, Word};
use crate::runtime::lend::layout::Address;
use crate::runtime::{Limits, Stop, StopKind, with_room};

type Entry = unsafe extern "C" fn(*mut Shared<'_>) -> Word;
type LoopEntry = unsafe extern "C" fn(*mut Shared<'_>, *const Word, Word) -> Word;

/// A program's native code. Dropping it frees the code.
pub(crate) struct Jit {
    entry: Entry,
    image: Image,
    /// For each function with a loop, the offset of the form that starts there, if runs in progress may move here.
    loops: Option<Box<[Option<usize>]>>,
    inputs: usize,
    direct: Option<Direct>,
    fits_any_stack: bool,
}

impl Jit {
    /// `None`, with nothing run, if the code needs a stack and none can be mapped.
    #[inline(always)]
    pub(crate) fn run(&self, runtime: &mut Runtime<'_>) -> Option<Result<Word, Stop>> {
        if self.fits_any_stack {
            Some(self.enter(&mut Context::new(runtime, &self.image)))
        } else {
            self.run_deep(runtime)
        }
    }

    pub(crate) fn formula(&self) -> Option<Formula> {
        self.direct.as_ref().filter(|direct| direct.is_formula).map(|direct| Formula(direct.entry))
    }

    /// The value and the steps, if the program can run straight from the host's struct, and ends well.
    ///
    /// # Safety
    ///
    /// `root` is the address of a value of the type that the program was compiled for.
    #[inline(always)]
    pub(crate) unsafe fn run_direct(&self, root: Address, limits: &Limits) -> Option<(Word, u64)> {
        // SAFETY: as the caller promises, and `self` keeps the code mapped.
        unsafe { self.direct.as_ref()?.run(root, limits) }
    }

    /// Whether a run on this thread can hand its frames to [`Jit::finish`].
    pub(crate) fn takes_frames(&self) -> bool {
        self.loops.is_some() && with_room(self.image.room(), drop).is_ok()
    }

    /// Runs the rest of a call that `vm` has begun, in the program that this was compiled from.
    pub(crate) fn finish(&self, frame: Frame<'_>, runtime: &mut Runtime<'_>) -> Finished {
        let Frame { door: Door { function, at_loop }, slots, waiting, stack_bytes, room } = frame;
        assert!(runtime.inputs.len() >= self.inputs, "a run has every input that was declared");
        let mut context = Context::new(runtime, &self.image);
        context.adopt(waiting, room);
        let value = context.with_room(stack_bytes, |context| match at_loop {
            Some(number) => self.enter_loop(context, function as usize, number, slots),
            None => self.enter_function(context, function as usize, slots),
        });
        let Some(value) = value else { return Finished::Stopped(Stop::new(StopKind::Memory)) };
        match context.finish() {
            Ok(()) => Finished::Returned(value),
            Err(thrown) if context.shared.status == Status::Running => Finished::Threw(thrown),
            Err(stop) => Finished::Stopped(stop),
        }
    }

    fn enter_loop(
        &self,
        context: &mut Context<'_, '_>,
        function: usize,
        number: u32,
        slots: &[Word],
    ) -> Word {
        let offset = self.loops.as_ref().and_then(|loops| loops[function]);
        let start = self.image.code.at(offset.expect("code that takes frames has every door"));
        // SAFETY: as in `enter`. Both machines give a register the same slot, so `slots` has a word
        // of the right type for each one that is live.
        unsafe {
            let entry = std::mem::transmute::<*const u8, LoopEntry>(start);
            entry(std::ptr::from_mut(context).cast(), slots.as_ptr(), number.into())
        }
    }

    fn enter_function(
        &self,
        context: &mut Context<'_, '_>,
        function: usize,
        slots: &[Word],
    ) -> Word {
        let gated = self.image.tops[function].expect("code that takes frames has every door");
        let mut words = vec![context.shared.countdown as Word, context.shared.max_depth as Word];
        words.extend(&slots[..gated.words - words.len()]);
        // SAFETY: these are the function's arguments, since its parameters have the first slots.
        unsafe { context.call(gated, words.as_mut_ptr()) };
        context.shared.countdown = words[0] as i64;
        words[1]
    }

    #[inline(never)]
    fn run_deep(&self, runtime: &mut Runtime<'_>) -> Option<Result<Word, Stop>> {
        // This saves native code its first call for steps, which costs more than changing stacks.
        runtime.meter.prime();
        let run = |floor| {
            let mut context = Context::new(runtime, &self.image);
            context.place_on_stack(floor, 0);
            self.enter(&mut context)
        };
        with_room(self.image.room(), run).ok()
    }

    #[inline(always)]
    fn enter(&self, context: &mut Context<'_, '_>) -> Result<Word, Stop> {
        let inputs = context.runtime.inputs.len();
        assert!(inputs >= self.inputs, "a run has every input that was declared");
        // SAFETY: `entry` was compiled with this signature, and `self` keeps its memory mapped.
        // The context starts with its shared part.
        // The code reads the inputs counted above, the function table, and records that the
        // collector has kept. It stays above `stack_limit`, less the margin, and its helpers let
        // no panic unwind into it.
        let value = unsafe { (self.entry)(std::ptr::from_mut(context).cast()) };
        context.finish().map(|()| value)
    }
}

impl fmt::Debug for Jit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Jit").finish_non_exhaustive()
    }
}
