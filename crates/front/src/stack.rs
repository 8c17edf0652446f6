//! Recursion that does not overflow the stack.

/// Runs one level of a pass that recurses on nesting, moving to a fresh stack if this one is low.
///
/// Nesting is limited, but an unoptimised build can need more than a small thread has.
#[inline]
pub fn descend<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
