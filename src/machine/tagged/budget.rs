//! The memory limit, for values that do not know which run they belong to.
//!
//! Machines only add up what they allocate. When that could be over the limit, a census measures
//! what is still live, so the cost of a census is spread over the allocation that led to it.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Closure, Resume, Tagged};
use crate::runtime::{Limits, Meter, StopKind};

/// The counts of an `Arc`, a `String` or `Vec` header, and the allocator's share.
const OBJECT_OVERHEAD: usize = 64;

/// One run's account of steps, time and memory.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget<'a> {
    pub(crate) meter: Meter<'a>,
    /// What the last census found, and all that was allocated since.
    heap_bytes: usize,
    next_census: usize,
}

impl<'a> Budget<'a> {
    pub(crate) fn new(limits: &'a Limits) -> Budget<'a> {
        Budget { meter: Meter::new(limits), heap_bytes: 0, next_census: limits.max_memory }
    }

    /// Accounts for a new string or closure that holds `bytes`.
    #[inline]
    pub(crate) fn allocate(&mut self, bytes: usize) {
        self.heap_bytes += bytes + OBJECT_OVERHEAD;
    }

    #[inline]
    pub(crate) fn census_due(&self, stack_bytes: usize) -> bool {
        self.heap_bytes + stack_bytes > self.next_census
    }

    /// Measures what `runs` hold between them, and fails if that is over the limit.
    #[cold]
    pub(crate) fn census<'r, M: Resume + 'r>(
        &mut self,
        runs: impl IntoIterator<Item = &'r M>,
    ) -> Result<(), StopKind> {
        let (mut stack_bytes, mut roots) = (0, Vec::new());
        for run in runs {
            stack_bytes += run.stack_bytes();
            run.for_each_value(&mut |value| roots.push(value));
        }
        self.heap_bytes = reachable_bytes(roots);
        let (live, limit) = (self.heap_bytes + stack_bytes, self.meter.limits.max_memory);
        // Without the margin, a run just under the limit would be measured at every allocation.
        self.next_census = limit.max(live + live / 8);
        if live > limit { Err(StopKind::Memory) } else { self.meter.poll() }
    }
}

fn reachable_bytes(mut pending: Vec<&Tagged>) -> usize {
    fn first_visit<T>(seen: &mut HashSet<usize>, object: &Arc<T>) -> bool {
        Arc::strong_count(object) == 1 || seen.insert(Arc::as_ptr(object).addr())
    }
    let (mut seen, mut bytes) = (HashSet::new(), 0);
    while let Some(value) = pending.pop() {
        match value {
            Tagged::Str(text) if first_visit(&mut seen, text) => {
                bytes += OBJECT_OVERHEAD + text.len();
            }
            Tagged::Closure(closure) if first_visit(&mut seen, closure) => {
                let Closure { captured, .. } = &**closure;
                bytes += OBJECT_OVERHEAD + size_of_val(captured.as_slice());
                pending.extend(captured);
            }
            _ => {}
        }
    }
    bytes
}
