//! Calls that may nest without end, on a native stack that never overflows.
//!
//! Making room costs more than a small call does, and would copy the callee's code. So a run keeps
//! the lowest address that is known to have room, and a call only compares with it.

use crate::runtime::{self, descend};

/// What one call may use before it makes the next.
const CALL_BYTES: usize = if cfg!(debug_assertions) { 512 << 10 } else { 128 << 10 };

/// What is safe to use of the room that [`descend`] makes.
const UNMEASURED_BYTES: usize = 16 << 10;

/// A gigabyte. Even with no limits, endless recursion ends before it takes all of the host's memory.
const MAX_STACKS: usize = 128;

/// What a run knows of the native stack that it is on.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    floor: usize,
    /// How many stacks the calls in progress have begun.
    stacks: usize,
}

impl Room {
    /// Nothing says how large the caller's stack is.
    pub const UNKNOWN: Room = Room { floor: usize::MAX, stacks: 0 };

    /// Whether the next call must go through [`extend`](Self::extend).
    #[inline(always)]
    pub fn is_low(&self) -> bool {
        position() < self.floor
    }

    /// Makes a call where there is room for it, if need be on a new stack. `None` is too deep.
    #[cold]
    #[inline(never)]
    pub fn extend<R>(self, call: impl FnOnce(Room) -> R) -> Option<R> {
        let (mut call, mut result) = (Some(call), None);
        self.make_room(&mut |room| result = call.take().map(|call| call(room)));
        result
    }

    /// Not generic, or each call would have its own code for changing stacks.
    #[inline(never)]
    fn make_room(self, call: &mut dyn FnMut(Room)) {
        if self.stacks == MAX_STACKS {
            return;
        }
        let measured = runtime::with_room(2 * CALL_BYTES, |end| {
            call(Room { floor: end + CALL_BYTES, stacks: self.stacks + 1 });
        });
        if measured.is_err() {
            descend(|| call(Room { floor: position().saturating_sub(UNMEASURED_BYTES), ..self }));
        }
    }
}

#[inline(always)]
fn position() -> usize {
    let here = std::mem::MaybeUninit::<u8>::uninit();
    here.as_ptr().addr()
}
