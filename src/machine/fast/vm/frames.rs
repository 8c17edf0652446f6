//! The stacks of a run, and where it is in them.

use crate::machine::fast::words::Word;
use crate::runtime::Stop;

/// The memory that a run works in, kept from one run to the next.
#[derive(Debug, Default)]
pub(crate) struct Stacks {
    pub(super) slots: Vec<Word>,
    /// The first [`State::depth`] are in use.
    pub(super) callers: Vec<Caller>,
}

/// What a return restores.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Caller {
    /// The address of the call.
    pub(super) pc: u32,
    pub(super) to: u32,
    pub(super) frame: u32,
    /// The calls that this one stands for: itself, and the inlined ones around it.
    pub(super) calls: u32,
}

pub(super) struct State {
    pub(super) pc: usize,
    /// Where the running function's frame starts.
    pub(super) base: usize,
    pub(super) depth: usize,
    /// How many more calls may be in progress.
    pub(super) room: usize,
    /// What an operation of the runtime has just failed with.
    pub(super) failure: Option<Stop>,
}

impl State {
    #[inline(always)]
    pub(super) fn new(room: usize) -> State {
        State { pc: 0, base: 0, depth: 0, room, failure: None }
    }

    /// Leaves the running function, unless it is the program itself.
    #[inline(always)]
    pub(super) fn leave(&mut self, callers: &[Caller]) -> Option<Caller> {
        let caller = *callers.get(self.depth.wrapping_sub(1))?;
        self.depth -= 1;
        self.base -= caller.frame as usize;
        self.room += caller.calls as usize;
        Some(caller)
    }

    pub(super) fn stack_bytes(&self, top: usize) -> usize {
        top * size_of::<Word>() + self.depth * size_of::<Caller>()
    }
}

impl Stacks {
    /// Makes room for one more call, with its frame at `base`.
    #[cold]
    pub(super) fn grow(&mut self, base: usize, window: usize, depth: usize) {
        self.slots.resize(self.slots.len().max(base + base / 8 + 2 * window), 0);
        self.callers.resize(self.callers.len().max(depth + depth / 8 + 32), Caller::default());
    }
}
