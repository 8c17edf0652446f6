//! What a run may spend.

use std::time::Duration;

use super::Handle;

/// What one run may spend. Past a limit it ends with a [`Stop`](crate::Stop) of that kind.
///
/// ```
/// use stackwell::{Limits, Script, Silent, StopKind};
///
/// let limits = Limits::new().fuel(100).max_memory(1 << 20);
/// let outcome = Script::compile("loop {}")?.run_with(&[], &mut Silent::new(), &limits);
/// assert_eq!(outcome.result().unwrap_err().kind(), StopKind::Fuel);
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Limits {
    pub(crate) fuel: u64,
    pub(crate) max_depth: usize,
    pub(crate) max_memory: usize,
    pub(crate) max_paths: u64,
    pub(crate) timeout: Option<Duration>,
    pub(crate) handle: Option<Handle>,
    /// The bytes allocated between collections of a small heap: few enough to stay in the cache.
    pub(crate) nursery: usize,
}

impl Limits {
    /// The limits of a run that names none.
    pub(crate) const DEFAULT: &'static Limits = &Limits::new();

    /// 10,000 calls in progress, 256 MiB and 10,000,000 paths, with no limit on steps or time.
    pub const fn new() -> Limits {
        Limits {
            fuel: u64::MAX,
            max_depth: 10_000,
            max_memory: 256 << 20,
            max_paths: 10_000_000,
            timeout: None,
            handle: None,
            nursery: 128 << 10,
        }
    }

    /// Allows this many steps. Every machine counts the same steps.
    pub fn fuel(self, steps: u64) -> Limits {
        Limits { fuel: steps, ..self }
    }

    /// Allows this many calls in progress.
    pub fn max_depth(self, calls: usize) -> Limits {
        Limits { max_depth: calls, ..self }
    }

    /// Allows about this many bytes of live strings, closures and stacks.
    pub fn max_memory(self, bytes: usize) -> Limits {
        Limits { max_memory: bytes, ..self }
    }

    /// Allows this many paths in a search.
    pub fn max_paths(self, paths: u64) -> Limits {
        Limits { max_paths: paths, ..self }
    }

    /// Allows this much time from the start of each run.
    pub fn timeout(self, time: Duration) -> Limits {
        Limits { timeout: Some(time), ..self }
    }

    /// Lets `handle` interrupt or cancel the run.
    pub fn handle(self, handle: &Handle) -> Limits {
        Limits { handle: Some(handle.clone()), ..self }
    }

    /// Makes `vm` and `jit` collect at every allocation, and overwrite what they free. For tests.
    #[doc(hidden)]
    pub fn collect_always(self) -> Limits {
        Limits { nursery: 0, ..self }
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.handle.as_ref().is_some_and(Handle::is_cancelled)
    }
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::new()
    }
}
