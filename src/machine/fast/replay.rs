//! Starting a run again without the host seeing any effect twice.

use std::cell::Cell;
use std::collections::VecDeque;

use crate::runtime::{Host, StopKind, Value};

/// Passes effects to a host. After [`Replay::rewind`], it answers those again by itself.
///
/// A run is determined by the answers that it gets, so it repeats the same effects in order.
pub(super) struct Replay<'a> {
    host: &'a mut dyn Host,
    /// How many effects this attempt has had.
    effects: u64,
    /// How many effects the first attempt had, once there is a second.
    recorded: Option<u64>,
    /// Whether the second attempt has yet to repeat some of those.
    is_behind: &'a Cell<bool>,
    /// The last value written or read.
    cell: i64,
    /// The reads that gave something else, by their number. An ordinary cell has at most one.
    surprises: VecDeque<(u64, i64)>,
}

impl<'a> Replay<'a> {
    pub(super) fn new(host: &'a mut dyn Host, is_behind: &'a Cell<bool>) -> Replay<'a> {
        Replay { host, effects: 0, recorded: None, is_behind, cell: 0, surprises: VecDeque::new() }
    }

    pub(super) fn rewind(&mut self) {
        self.is_behind.set(self.effects > 0);
        (self.recorded, self.effects, self.cell) = (Some(self.effects), 0, 0);
    }

    /// Counts an effect, and says whether the host has yet to see it.
    fn is_new(&mut self) -> bool {
        self.effects += 1;
        self.is_behind.set(self.recorded.is_some_and(|recorded| self.effects < recorded));
        self.recorded.is_none_or(|recorded| self.effects > recorded)
    }
}

impl Host for Replay<'_> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        if self.is_new() { self.host.print(value) } else { Ok(()) }
    }

    fn get(&mut self) -> i64 {
        if self.is_new() {
            let expected = std::mem::replace(&mut self.cell, self.host.get());
            if self.cell != expected && self.recorded.is_none() {
                self.surprises.push_back((self.effects, self.cell));
            }
        } else if let Some((_, value)) =
            self.surprises.pop_front_if(|(effect, _)| *effect == self.effects)
        {
            self.cell = value;
        }
        self.cell
    }

    fn set(&mut self, value: i64) {
        self.cell = value;
        if self.is_new() {
            self.host.set(value);
        }
    }
}
