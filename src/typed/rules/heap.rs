//! The memory that rules hold, and recursion on data of any depth.
//!
//! A value is freed where no context is at hand, and never leaves its thread. So the thread keeps
//! the count of live bytes, and a run is charged for what that has grown by since it began.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};

use super::flow::{Halt, Sure, work};
use crate::StopKind;
use crate::runtime::descend;
use crate::typed::run::context::{Context, Mode};

/// What an allocation takes besides its contents: its counts, and the allocator's header.
pub(super) const OVERHEAD: usize = 24;

/// How many levels of data fit in the room that [`descend`] makes.
const LEVELS: usize = if cfg!(debug_assertions) { 8 } else { 32 };

thread_local! {
    static LIVE: Cell<usize> = const { Cell::new(0) };
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Bytes that count as live until this is dropped.
pub(super) struct Charge(usize);

/// The contents of an allocation. They count as live, and may be of any depth when dropped.
pub(super) struct Held<T>(
    /// `None` only while it is dropped.
    Option<T>,
);

#[inline(always)]
pub(super) fn live() -> usize {
    LIVE.get()
}

#[inline(always)]
fn exchange(freed: usize, taken: usize) {
    LIVE.set(LIVE.get().wrapping_sub(freed).wrapping_add(taken));
}

/// Fails if the run, with `more` bytes, would be over its memory limit.
#[inline(always)]
pub(super) fn room<M: Mode>(cx: &mut Context<M>, more: usize) -> Sure<(), M> {
    if M::LIMITED {
        // A run that is suspended on this thread may have freed what was in the base.
        let held = live().wrapping_sub(cx.ledger.base).cast_signed().max(0).cast_unsigned();
        if held.saturating_add(more) > cx.meter.limits.max_memory {
            return Err(Halt::of(StopKind::Memory));
        }
    }
    work(cx, more)
}

/// The capacity to which a buffer of items of `bytes` each grows, to hold `needed` of them.
///
/// It doubles where the limit allows, and otherwise takes half of what is left.
pub(super) fn grown<M: Mode>(
    cx: &mut Context<M>,
    capacity: usize,
    needed: usize,
    bytes: usize,
) -> Sure<usize, M> {
    let bytes = bytes.max(1);
    room(cx, (needed - capacity).saturating_mul(bytes))?;
    let held = live().wrapping_sub(cx.ledger.base);
    let spare = if M::LIMITED { cx.meter.limits.max_memory.saturating_sub(held) } else { !0 };
    Ok(needed.max(capacity + capacity.max(4).min(spare / 2 / bytes)))
}

/// Fails if a result nests too deeply for the host's own recursion, which will drop it.
#[inline]
pub(super) fn shallow<M: Mode>(cx: &Context<M>) -> Sure<(), M> {
    if DEPTH.get() > cx.meter.limits.max_depth { Err(Halt::of(StopKind::Depth)) } else { Ok(()) }
}

/// Walks one level of data.
#[inline(always)]
pub(super) fn nested<R>(level: impl FnOnce() -> R) -> R {
    /// Leaves the level, even after a panic.
    struct Leave(usize);

    impl Drop for Leave {
        #[inline(always)]
        fn drop(&mut self) {
            DEPTH.set(self.0);
        }
    }

    #[cold]
    #[inline(never)]
    fn with_room<R>(level: impl FnOnce() -> R) -> R {
        let (mut level, mut result) = (Some(level), None);
        lower(&mut || result = level.take().map(|level| level()));
        result.expect("the level has run")
    }

    /// Not generic, or each type of a rule would have its own code for changing stacks.
    #[inline(never)]
    fn lower(level: &mut dyn FnMut()) {
        descend(level);
    }

    let outer = Leave(DEPTH.get());
    DEPTH.set(outer.0 + 1);
    if outer.0 % LEVELS == LEVELS - 1 { with_room(level) } else { level() }
}

impl Charge {
    #[inline]
    pub(super) fn new(bytes: usize) -> Charge {
        exchange(0, bytes);
        Charge(bytes)
    }

    #[inline]
    pub(super) fn set(&mut self, bytes: usize) {
        exchange(std::mem::replace(&mut self.0, bytes), bytes);
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        exchange(self.0, 0);
    }
}

impl<T> Held<T> {
    #[inline(always)]
    pub(super) fn new(contents: T) -> Held<T> {
        exchange(0, size_of::<T>() + OVERHEAD);
        Held(Some(contents))
    }
}

impl<T> Deref for Held<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it has not been dropped")
    }
}

impl<T> DerefMut for Held<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("it has not been dropped")
    }
}

impl<T> Drop for Held<T> {
    #[inline]
    fn drop(&mut self) {
        exchange(size_of::<T>() + OVERHEAD, 0);
        nested(|| self.0 = None);
    }
}
