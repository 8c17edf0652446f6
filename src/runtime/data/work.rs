//! Bounds on the time and memory of one operation.

use crate::runtime::{Meter, Stop, StopKind};

/// What a value counts for towards the size of another, besides any text.
pub(super) const VALUE_BYTES: usize = 8;

/// One operation's account with its run's meter.
pub(crate) struct Work<'m, 'l> {
    meter: &'m mut Meter<'l>,
}

impl<'m, 'l> Work<'m, 'l> {
    #[inline]
    pub(crate) fn new(meter: &'m mut Meter<'l>) -> Self {
        Work { meter }
    }

    /// Accounts for the time that it takes to read or write `bytes`.
    #[inline]
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<(), Stop> {
        self.meter.work(bytes).map_err(Stop::new)
    }

    /// Fails if one value of this size would be over the memory limit.
    #[inline]
    pub(crate) fn fit(&self, bytes: usize) -> Result<(), Stop> {
        if bytes > self.meter.limits.max_memory.min(isize::MAX as usize) {
            Err(Stop::new(StopKind::Memory))
        } else {
            Ok(())
        }
    }

    /// `count`, if that many things of `bytes` each may be made.
    pub(crate) fn room_for(&mut self, count: usize, bytes: usize) -> Result<usize, Stop> {
        self.fit(count.saturating_mul(bytes))?;
        self.spend(count * bytes).map(|()| count)
    }

    /// Adds `bytes` to the size of a value being walked, which may have few parts, used many times.
    #[inline]
    pub(super) fn walk(&mut self, size: &mut usize, bytes: usize) -> Result<(), Stop> {
        *size += bytes;
        self.fit(*size)?;
        self.spend(bytes)
    }
}

#[cold]
pub(super) fn thrown(message: impl Into<String>) -> Stop {
    Stop::with_message(StopKind::Exception, message.into())
}

#[cold]
pub(super) fn stuck(reason: impl Into<String>) -> Stop {
    Stop::with_message(StopKind::Stuck, reason.into())
}
