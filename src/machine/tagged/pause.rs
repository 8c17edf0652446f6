//! A machine performs no effect itself: it pauses, and whoever drives it replies.

use super::{Budget, Holds, Tagged};
use crate::runtime::{Span, Stop};

/// Why a machine paused.
#[derive(Debug)]
pub(crate) enum Pause {
    Done(Tagged),
    Print(Tagged),
    /// Wants [`Reply::Cell`].
    Get,
    Set(i64),
    /// Takes the left branch, unless the reply is [`Reply::Right`].
    Choose,
    Fail,
    /// About to take a step, which the driver counts. See [`Budget::step_quietly`].
    Step,
    /// [`Reply::Interrupt`] delivers an interrupt here. See [`Budget::watch_interrupts`].
    Interruptible,
    /// Enough was allocated that the driver should measure what is live.
    Measure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    /// Starts a run, or goes on with it.
    Proceed,
    Cell(i64),
    Right,
    Interrupt,
}

/// A run that can be paused and resumed. Cloning one forks it.
pub(crate) trait Resume: Clone + Holds {
    /// Runs to the next pause. After `Done`, `Fail` or a stop, the run is over.
    fn resume(&mut self, reply: Reply, budget: &mut Budget<'_>) -> Result<Pause, Stop>;

    /// The expression that paused.
    fn span(&self) -> Span;

    /// The size of the machine's own stacks, in constant time.
    fn stack_bytes(&self) -> usize;

    /// Makes the next `clone` cheap, and returns about how many bytes it will add.
    fn share(&mut self) -> usize;

    /// A copy of this run, charged to `budget`.
    fn fork(&mut self, budget: &mut Budget<'_>) -> Self {
        budget.allocate(size_of::<Self>() + self.share());
        self.clone()
    }
}
