//! How `vm` passes a run in progress to a faster machine, one frame at a time.
//!
//! The machines share words, the heap and the slot of each register. So nothing is converted or
//! done twice, and neither side needs to know what a frame holds.

#![cfg_attr(not(feature = "jit"), expect(dead_code))]

use super::words::{Runtime, Word};
use crate::runtime::{Meter, Stop};

pub(crate) trait Successor {
    /// Asked before each batch of steps, until it says yes.
    fn is_ready(&mut self, meter: &Meter<'_>) -> bool;

    /// Runs a frame until it leaves its function.
    fn finish(&mut self, frame: Frame<'_>, runtime: &mut Runtime<'_>) -> Finished;
}

/// A place where a frame can change machine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Door {
    pub(crate) function: u32,
    /// The head of the loop with this number, or else the function's start.
    pub(crate) at_loop: Option<u32>,
}

pub(crate) struct Frame<'a> {
    pub(crate) door: Door,
    pub(crate) slots: &'a [Word],
    /// The slots of its callers, which the collector must still see.
    pub(crate) waiting: &'a [Word],
    /// What those callers count for against the limit on memory.
    pub(crate) stack_bytes: usize,
    /// How many more calls may be in progress.
    pub(crate) room: usize,
}

pub(crate) enum Finished {
    Returned(Word),
    Threw(Stop),
    Stopped(Stop),
}
