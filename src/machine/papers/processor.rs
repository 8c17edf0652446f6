//! The fetch-and-execute loop, which makes a resumable run of any machine that has instructions.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::check::expr::Interrupts;
use crate::machine::papers::calculated::Address;
use crate::machine::tagged::{Budget, Census, Holds, Pause, Reply, Resume, Tagged, operation};
use crate::runtime::primitive::Fault;
use crate::runtime::{Span, Stop, StopKind};

/// A machine's configuration, and the equations that take it to the next.
pub(crate) trait Exec: Clone + Hash + Holds {
    /// The papers' `exec`, from `at` until an instruction traps, or for just one instruction.
    ///
    /// Leaves `at` at the last that ran, and gives the address of the next.
    fn exec<const ONE: bool>(
        &mut self,
        at: &mut Address,
        budget: &mut Budget<'_>,
    ) -> Result<Address, Trap>;

    /// The papers' `fail`: goes to the innermost handler, if there is one.
    fn fail(&mut self) -> Option<Address>;

    /// Takes the result of `GET`.
    fn give(&mut self, value: Tagged);

    fn status(&mut self) -> &mut Status;

    fn span(&self, at: Address) -> Span;

    /// As [`Resume::stack_bytes`].
    fn stack_bytes(&self) -> usize;

    /// As [`Resume::share`].
    fn share(&mut self) -> usize;
}

/// Why an instruction did not simply go on to another.
#[derive(Debug)]
pub(crate) enum Trap {
    /// Goes on from this address afterwards.
    Pause(Pause, Address),
    Choose(Address, Address),
    /// These two are kept apart from `Stop` so that a caught exception allocates nothing.
    Throw(Arc<String>),
    Fault(Fault),
    /// Any other exception, or the end of the run.
    Stop(Stop),
}

/// Whether an interrupt may arrive.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Status {
    pub(crate) interrupts: Interrupts,
    /// The next instruction has paused for an interrupt already, and got none.
    offered: bool,
}

/// A run of `M`.
#[derive(Clone, Debug)]
pub(crate) struct Processor<M> {
    pub(crate) machine: M,
    /// The instruction that ran last.
    pub(crate) at: Address,
    next: Address,
    /// Where [`Reply::Right`] goes.
    right: Address,
}

impl Status {
    pub(crate) const BLOCKED: Status = Status { interrupts: Interrupts::Blocked, offered: false };

    /// The papers' `⊕ inter s i`, for an instruction that starts a subexpression.
    #[inline(always)]
    pub(crate) fn inter(&mut self, at: Address, budget: &Budget<'_>) -> Result<(), Trap> {
        match self.interrupts {
            Interrupts::Blocked => Ok(()),
            Interrupts::Unblocked if budget.watch_interrupts => {
                self.offered = !self.offered;
                if self.offered { Err(Trap::Pause(Pause::Interruptible, at)) } else { Ok(()) }
            }
            Interrupts::Unblocked if budget.meter.take_interrupt() => {
                Err(Trap::Stop(operation::interrupt()))
            }
            Interrupts::Unblocked => Ok(()),
        }
    }
}

/// The papers' `Later (exec c …)`.
#[inline(always)]
pub(crate) fn later(c: Address, budget: &mut Budget<'_>) -> Result<Address, Trap> {
    if budget.step_quietly() { Ok(c) } else { Err(Trap::Pause(Pause::Step, c)) }
}

/// The step into a function, which is when stacks can outgrow the memory limit.
#[inline(always)]
pub(crate) fn call(c: Address, stacks: usize, budget: &mut Budget<'_>) -> Result<Address, Trap> {
    if budget.census_due(stacks) { Err(Trap::Pause(Pause::Step, c)) } else { later(c, budget) }
}

/// Pauses before `c` if enough has been allocated that it is time for a census.
#[inline(always)]
pub(crate) fn allocated(c: Address, budget: &Budget<'_>) -> Result<(), Trap> {
    if budget.census_due(0) { Err(Trap::Pause(Pause::Measure, c)) } else { Ok(()) }
}

impl<M: Exec> Processor<M> {
    pub(crate) fn new(machine: M, entry: Address) -> Processor<M> {
        Processor { machine, at: entry, next: entry, right: entry }
    }

    /// Finishes the instruction that paused.
    pub(crate) fn accept(&mut self, reply: Reply) -> Result<(), Stop> {
        match reply {
            Reply::Proceed => {}
            Reply::Cell(value) => self.machine.give(Tagged::Int(value)),
            Reply::Right => self.next = self.right,
            Reply::Interrupt => {
                self.machine.status().offered = false;
                self.trap(Trap::Stop(operation::interrupt()))?;
            }
        }
        Ok(())
    }

    /// Runs until an instruction traps, or for just one instruction.
    pub(crate) fn run<const ONE: bool>(
        &mut self,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Pause>, Stop> {
        self.at = self.next;
        match self.machine.exec::<ONE>(&mut self.at, budget) {
            Ok(next) => self.next = next,
            Err(Trap::Pause(ref pause, _))
                if let Err(stop) = operation::showable(pause, budget) =>
            {
                return Err(stop.at(self.span()));
            }
            Err(trap) => return self.trap(trap),
        }
        Ok(None)
    }

    fn trap(&mut self, trap: Trap) -> Result<Option<Pause>, Stop> {
        match trap {
            Trap::Pause(pause, next) => {
                self.next = next;
                Ok(Some(pause))
            }
            Trap::Choose(left, right) => {
                (self.next, self.right) = (left, right);
                Ok(Some(Pause::Choose))
            }
            Trap::Throw(message) => self.throw(|| operation::throw(&message)),
            Trap::Fault(fault @ Fault::DivisionByZero) => self.throw(|| fault.into_stop()),
            Trap::Fault(fault) => Err(fault.into_stop().at(self.span())),
            Trap::Stop(stop) if stop.kind() == StopKind::Exception => self.throw(|| stop),
            Trap::Stop(stop) => Err(stop.at(self.span())),
        }
    }

    fn throw(&mut self, uncaught: impl FnOnce() -> Stop) -> Result<Option<Pause>, Stop> {
        self.next = self.machine.fail().ok_or_else(|| uncaught().at(self.span()))?;
        Ok(None)
    }
}

impl<M: Exec> Resume for Processor<M> {
    fn resume(&mut self, reply: Reply, budget: &mut Budget<'_>) -> Result<Pause, Stop> {
        self.accept(reply)?;
        loop {
            if let Some(pause) = self.run::<false>(budget)? {
                return Ok(pause);
            }
        }
    }

    fn span(&self) -> Span {
        self.machine.span(self.at)
    }

    fn stack_bytes(&self) -> usize {
        self.machine.stack_bytes()
    }

    fn share(&mut self) -> usize {
        self.machine.share()
    }
}

impl<M: Holds> Holds for Processor<M> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.machine.weigh(census);
    }
}

impl<M: Hash> Hash for Processor<M> {
    /// `right` is either stale or follows from `at`.
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.machine, self.at, self.next).hash(state);
    }
}

impl From<Stop> for Trap {
    #[inline]
    fn from(stop: Stop) -> Trap {
        Trap::Stop(stop)
    }
}
