//! What a run has spent, and which of its pauses the driver cares to see.
//!
//! Values do not know which run they belong to, so machines only add up what they allocate. When
//! that could be over the limit, a census measures what is still live. The cost of a census is
//! thus spread over the allocation that led to it.

use super::census::{OBJECT_OVERHEAD, live_bytes};
use super::loans::{Borrowed, OnThread};
use super::{Resume, Tagged};
use crate::runtime::data::Work;
use crate::runtime::{Limits, Meter, Stop, StopKind};

/// One run's account of steps, time and memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget<'a> {
    pub(crate) meter: Meter<'a>,
    /// Whether to pause at every step, and not only when the meter needs attention.
    pub(crate) watch_steps: bool,
    /// Whether to pause wherever an interrupt could arrive, and leave the handle's alone.
    pub(crate) watch_interrupts: bool,
    /// The host's data, if the run reads any in place.
    pub(crate) borrowed: Option<&'a OnThread<'a>>,
    /// What the last census found besides the run's own stacks, and all allocated since.
    heap_bytes: usize,
    next_census: usize,
    /// A census is due before this much is live.
    ceiling: usize,
    /// What the last census found.
    measured: usize,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Budget<'a> {
        Budget {
            meter: Meter::new(limits),
            watch_steps: false,
            watch_interrupts: false,
            borrowed: None,
            heap_bytes: 0,
            next_census: limits.max_memory,
            ceiling: limits.max_memory,
            measured: 0,
        }
    }

    /// Takes a step if the driver need not know. Otherwise the machine must pause for it.
    #[inline]
    pub(crate) fn step_quietly(&mut self) -> bool {
        let quiet = self.meter.countdown > 0 && !self.watch_steps;
        self.meter.countdown -= u64::from(quiet);
        quiet
    }

    /// Accounts for a new object that holds `bytes`.
    #[inline]
    pub(crate) fn allocate(&mut self, bytes: usize) {
        self.heap_bytes += bytes + OBJECT_OVERHEAD;
    }

    /// Accounts for an object that has grown by `bytes`.
    #[inline]
    pub(crate) fn grow(&mut self, bytes: usize) {
        self.heap_bytes += bytes;
    }

    /// Does `work` with the host's data, if the run reads any in place.
    #[inline]
    pub(crate) fn with_borrowed<T>(
        &mut self,
        work: impl FnOnce(&dyn Borrowed, &mut Work<'_, '_>) -> Result<T, Stop>,
    ) -> Option<Result<T, Stop>> {
        let table = self.borrowed?.get();
        let result = work(table, &mut Work::new(&mut self.meter));
        self.allocate(table.take_allocated());
        Some(result)
    }

    /// `value`, in a form that may leave the run.
    #[inline]
    pub(crate) fn release(&mut self, value: Tagged) -> Result<Tagged, Stop> {
        self.with_borrowed(|table, work| table.copy(&value, work)).unwrap_or(Ok(value))
    }

    /// Accounts for the time that it takes to print `value`.
    pub(crate) fn print(&mut self, value: &Tagged) -> Result<(), StopKind> {
        // A line costs about as much as this many bytes of it.
        const LINE: usize = 256;
        self.meter.work(LINE + value.text_len())
    }

    #[inline]
    pub(crate) fn census_due(&self, stack_bytes: usize) -> bool {
        self.heap_bytes + stack_bytes > self.next_census
    }

    /// Measures what `run` and its `forks` hold between them, and fails if that is over the limit.
    #[cold]
    pub(crate) fn census<'r, M: Resume>(
        &mut self,
        run: &'r M,
        forks: impl IntoIterator<Item = &'r M>,
    ) -> Result<(), StopKind> {
        let live = live_bytes(forks.into_iter().chain([run]));
        (self.measured, self.heap_bytes) = (live, live.saturating_sub(run.stack_bytes()));
        // Without the margin, a run just under the limit would be measured at every allocation.
        self.next_census = self.ceiling.max(live + live / 8);
        if live > self.meter.limits.max_memory { Err(StopKind::Memory) } else { self.meter.poll() }
    }

    /// Asks for a census before `bytes` are live, though the limit is higher.
    #[cfg(feature = "parallel")]
    pub(crate) fn measure_by(&mut self, bytes: usize) {
        (self.ceiling, self.next_census) = (bytes, bytes);
    }

    /// What the last census found.
    #[cfg(feature = "parallel")]
    pub(crate) fn measured(&self) -> usize {
        self.measured
    }
}
