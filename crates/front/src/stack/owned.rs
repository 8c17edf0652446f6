//! Stacks that each thread maps when it first needs them, and keeps.

use std::cell::Cell;

use corosensei::stack::{DefaultStack, Stack};

/// As much as a main thread has. Only the pages that are touched take memory.
const STACK_BYTES: usize = 8 << 20;

/// Covers the guard pages, which a stack's bounds include, and the frames of the switch itself.
const GUARD_BYTES: usize = 128 << 10;

/// The usable addresses of a stack.
#[derive(Clone, Copy)]
struct Extent {
    floor: usize,
    len: usize,
}

thread_local! {
    /// The stack last switched to. A host function may have left it since, for a coroutine's.
    static CURRENT: Cell<Extent> = const { Cell::new(Extent::NONE) };

    /// With two, work that keeps crossing the end of the first maps nothing either.
    static SPARE: [Cell<Option<Box<DefaultStack>>>; 2] = const { [const { Cell::new(None) }; 2] };
}

impl Extent {
    const NONE: Extent = Extent { floor: 0, len: 0 };

    #[inline]
    fn of(stack: &DefaultStack) -> Extent {
        let floor = stack.limit().get() + GUARD_BYTES;
        Extent { floor, len: stack.base().get() - floor }
    }

    /// The bytes below the caller, if it is running in this extent.
    #[inline(always)]
    fn room(self) -> Option<usize> {
        let here = 0_u8;
        Some((&raw const here).addr().wrapping_sub(self.floor)).filter(|&room| room < self.len)
    }
}

/// Runs `work` with at least `bytes` of stack, and tells it the lowest address that it may use.
///
/// Gives `work` back if that needs a new stack and none can be mapped.
#[inline(always)]
pub fn with_room<R, F: FnOnce(usize) -> R>(bytes: usize, work: F) -> Result<R, F> {
    let current = CURRENT.get();
    let outer = match current.room() {
        Some(room) if room >= bytes => return Ok(work(current.floor)),
        Some(_) => current,
        // It may be another coroutine's, and be unmapped by the time that this returns.
        None => Extent::NONE,
    };
    switch(outer, bytes, work)
}

#[inline]
pub(super) fn with_room_if_possible<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    if CURRENT.get().room().is_some_and(|room| room >= bytes) {
        work()
    } else {
        elsewhere(bytes, work)
    }
}

/// Out of line, so that it adds nothing to the frame of each level of a recursion.
#[inline(never)]
fn elsewhere<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    with_room(bytes, |_| work()).unwrap_or_else(|work| work(0))
}

#[inline(always)]
fn switch<R, F: FnOnce(usize) -> R>(outer: Extent, bytes: usize, work: F) -> Result<R, F> {
    /// Makes this the current stack again, even after a panic.
    struct Restore(Extent);

    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            CURRENT.set(self.0);
        }
    }

    // `SPARE` is gone only while the thread is ending.
    let spare = SPARE.try_with(|[first, second]| first.take().or_else(|| second.take()));
    let spare = spare.ok().flatten().filter(|stack| Extent::of(stack).len >= bytes);
    let Some(mut stack) = spare.or_else(|| map(bytes)) else { return Err(work) };
    let extent = Extent::of(&stack);
    let result = {
        let _restore = Restore(outer);
        CURRENT.set(extent);
        corosensei::on_stack(&mut *stack, || work(extent.floor))
    };
    let _ = SPARE.try_with(|[first, second]| {
        if let Some(displaced) = first.replace(Some(stack)) {
            second.set(Some(displaced));
        }
    });
    Ok(result)
}

/// Settles for a small stack where addresses are scarce.
#[cold]
fn map(bytes: usize) -> Option<Box<DefaultStack>> {
    let least = 2 * (bytes + GUARD_BYTES);
    let stack = DefaultStack::new(least.max(STACK_BYTES)).or_else(|_| DefaultStack::new(least));
    stack.ok().map(Box::new)
}
