//! Counting steps, and noticing the clock and the handle.

use super::{Handle, Instant, Limits, StopKind};

/// Steps between looks at the clock and the handle.
const STEPS_PER_POLL: u64 = 2048;

/// Bytes of string work between such looks, which bounds a run that takes few steps.
const WORK_PER_POLL: usize = 1 << 18;

/// One run's account against its [`Limits`].
///
/// Steps are granted in batches, so a step is one decrement whichever limits are set. Fast machines
/// keep the countdown in a register, and store it back before they use the meter.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meter<'a> {
    /// Steps granted and not yet taken.
    pub(crate) countdown: u64,
    granted: u64,
    work: usize,
    deadline: Option<Instant>,
    pub(crate) limits: &'a Limits,
}

impl<'a> Meter<'a> {
    /// Starts the clock.
    #[inline]
    pub(crate) fn new(limits: &'a Limits) -> Meter<'a> {
        let deadline = limits.timeout.and_then(|time| Instant::now().checked_add(time));
        Meter { countdown: 0, granted: 0, work: 0, deadline, limits }
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.granted - self.countdown
    }

    #[inline]
    pub(crate) fn step(&mut self) -> Result<(), StopKind> {
        if self.countdown == 0 {
            self.refuel()?;
        }
        self.countdown -= 1;
        Ok(())
    }

    /// Grants at least one more step. Called when the countdown is zero.
    #[cold]
    #[inline(never)]
    pub(crate) fn refuel(&mut self) -> Result<(), StopKind> {
        let batch = (self.limits.fuel - self.granted).min(STEPS_PER_POLL);
        if batch == 0 {
            return Err(StopKind::Fuel);
        }
        self.poll()?;
        self.granted += batch;
        self.countdown += batch;
        Ok(())
    }

    /// Grants the first batch ahead of need, unless a handle or the clock could tell the difference.
    #[cfg(feature = "jit")]
    #[inline]
    pub(crate) fn prime(&mut self) {
        if self.granted == 0 && self.deadline.is_none() && self.limits.handle.is_none() {
            self.granted = self.limits.fuel.min(STEPS_PER_POLL);
            self.countdown = self.granted;
        }
    }

    /// Accounts for work that takes time but no step, such as reading `bytes` of text.
    #[inline]
    pub(crate) fn work(&mut self, bytes: usize) -> Result<(), StopKind> {
        self.work += bytes;
        if self.work < WORK_PER_POLL {
            return Ok(());
        }
        self.work = 0;
        self.poll()
    }

    /// Fails if the run was cancelled or is out of time.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), StopKind> {
        if self.limits.is_cancelled() {
            Err(StopKind::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(StopKind::Timeout)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    pub(crate) fn has_interrupt(&self) -> bool {
        let flag = self.limits.handle.as_ref().map(Handle::interrupt_flag);
        flag.is_some_and(|flag| flag.load(std::sync::atomic::Ordering::Relaxed))
    }

    /// Takes the waiting interrupt, if there is one.
    #[inline]
    pub(crate) fn take_interrupt(&self) -> bool {
        self.limits.handle.as_ref().is_some_and(Handle::take_interrupt)
    }
}
