//! Reaching a run from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Interrupts or cancels, from any thread, the runs whose [`Limits`](crate::Limits) hold it.
///
/// ```
/// use stackwell::{Handle, Limits, Script, Silent, Value};
///
/// let script = Script::compile("catch(unblock(loop {}), 7)")?;
/// let handle = Handle::new();
/// let limits = Limits::new().handle(&handle);
/// std::thread::spawn(move || handle.interrupt());
/// assert_eq!(script.run_with(&[], &mut Silent::new(), &limits).into_result()?, Value::Int(7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Handle(Arc<Flags>);

#[derive(Debug, Default)]
struct Flags {
    interrupted: AtomicBool,
    cancelled: AtomicBool,
}

impl Handle {
    /// A handle with nothing pending.
    pub fn new() -> Handle {
        Handle::default()
    }

    /// Delivers one interrupt, which acts as `throw("interrupted")`.
    ///
    /// It waits until a run is inside `unblock`, and only that run receives it.
    pub fn interrupt(&self) {
        self.0.interrupted.store(true, Relaxed);
    }

    /// Stops every run that holds this handle, now and until [`reset`](Handle::reset).
    ///
    /// A program can neither catch nor block this.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Handle::cancel) is in force.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// Withdraws a cancellation and any waiting interrupt, so that the handle can be used again.
    pub fn reset(&self) {
        self.0.interrupted.store(false, Relaxed);
        self.0.cancelled.store(false, Relaxed);
    }

    /// Set while an interrupt waits. The fast machines poll it directly.
    #[inline]
    pub(crate) fn interrupt_flag(&self) -> &AtomicBool {
        &self.0.interrupted
    }

    #[inline]
    pub(crate) fn take_interrupt(&self) -> bool {
        // Reading first keeps the common case free of a locked instruction.
        self.0.interrupted.load(Relaxed) && self.0.interrupted.swap(false, Relaxed)
    }
}
