//! Recursion that does not overflow the stack.
//!
//! Nothing says how large the caller's stack is, since it may be a coroutine's. So whatever needs
//! more than an ordinary function does runs on a stack that is mapped here.

// The targets that corosensei supports and that have native code. `Cargo.toml` lists the same.
cfg_select! {
    any(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")), all(windows, target_arch = "x86_64")) => {
        mod owned;
        pub use owned::with_room;
        use owned::with_room_if_possible;
    }
    _ => {
        /// This target cannot switch to a stack of known size, so this gives `work` back.
        pub fn with_room<R, F: FnOnce(usize) -> R>(_: usize, work: F) -> Result<R, F> {
            Err(work)
        }

        fn with_room_if_possible<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
            cfg_select! {
                target_family = "wasm" => { let _ = bytes; work() }
                _ => { stacker::maybe_grow(bytes, 16 * bytes, work) }
            }
        }
    }
}

/// What one level of a pass may use, in an unoptimised build.
const LEVEL_BYTES: usize = 128 << 10;

/// Runs one level of a pass that recurses on nesting, on a stack that has room for it.
///
/// If no stack can be mapped, it runs where it is.
#[inline]
pub fn descend<R>(level: impl FnOnce() -> R) -> R {
    with_room_if_possible(LEVEL_BYTES, level)
}
