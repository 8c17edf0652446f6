//! The memory that generated code and its helpers share.

use std::any::Any;
use std::panic::resume_unwind;
use std::ptr;
use std::sync::atomic::AtomicBool;

use super::{Cause, Site};
use crate::machine::fast::words::{Input, Runtime, Word};
use crate::runtime::{Stop, StopKind};

/// What generated code polls while no interrupt can arrive.
pub(super) static NO_INTERRUPT: AtomicBool = AtomicBool::new(false);

/// What generated code reads and writes, by offset. Each field is one word.
#[repr(C)]
pub(super) struct Shared<'a> {
    /// Valid on entry, on exit and after a refuel. Negative means a throw or a stop.
    pub(super) countdown: i64,
    pub(super) max_depth: usize,
    /// The site that threw or stopped last.
    pub(super) site: usize,
    pub(super) status: Status,
    pub(super) stack_limit: usize,
    pub(super) inputs: *const Input<'a>,
    pub(super) functions: *const usize,
    /// The heap's records. Making one may move them.
    pub(super) records: *const Word,
    pub(super) roots: *const RootFrame,
    pub(super) interrupt: *const AtomicBool,
}

/// Generated code has a pointer to this, and passes it to helpers.
#[repr(C)]
pub(super) struct Context<'r, 'a> {
    pub(super) shared: Shared<'a>,
    pub(super) runtime: &'r mut Runtime<'a>,
    pub(super) reported: Option<Box<Report>>,
}

/// How the last helper ended, or that the run is stopping.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u64)]
pub(super) enum Status {
    Running = 0,
    Threw = 0b01,
    Stopped = 0b10,
}

pub(super) enum Report {
    Stop(Stop),
    /// From the host's own code, to go on unwinding once native code has been left.
    Panic(Box<dyn Any + Send>),
}

/// Heads a function's copies of the handles that it needs after a call or an allocation.
#[repr(C)]
pub(super) struct RootFrame {
    pub(super) caller: *const RootFrame,
    /// How many words follow.
    pub(super) len: usize,
}

impl<'a> Shared<'a> {
    #[inline]
    pub(super) fn new(inputs: &[Input<'a>]) -> Shared<'a> {
        Shared {
            countdown: 0,
            max_depth: 0,
            site: 0,
            status: Status::Running,
            stack_limit: 0,
            inputs: inputs.as_ptr(),
            functions: ptr::null(),
            records: ptr::null(),
            roots: ptr::null(),
            interrupt: &NO_INTERRUPT,
        }
    }
}

impl<'r, 'a> Context<'r, 'a> {
    #[inline]
    pub(super) fn new(
        runtime: &'r mut Runtime<'a>,
        functions: &[usize],
        stack_limit: usize,
    ) -> Self {
        let shared = Shared {
            countdown: runtime.meter.countdown as i64,
            max_depth: runtime.meter.limits.max_depth,
            stack_limit,
            functions: functions.as_ptr(),
            ..Shared::new(runtime.inputs)
        };
        Context { shared, runtime, reported: None }
    }

    /// Hands the countdown back to the meter, and says how the run ended.
    #[inline]
    pub(super) fn finish(&mut self, sites: &[Site]) -> Result<(), Stop> {
        if self.shared.countdown < 0 {
            return Err(self.stop(sites));
        }
        self.runtime.meter.countdown = self.shared.countdown as u64;
        Ok(())
    }

    #[cold]
    fn stop(&mut self, sites: &[Site]) -> Stop {
        self.runtime.meter.countdown = !self.shared.countdown as u64;
        let Site { span, cause } = &sites[self.shared.site];
        let stop = match (cause, self.reported.take().map(|report| *report)) {
            (_, Some(Report::Panic(payload))) => resume_unwind(payload),
            (Cause::Stop(kind), _) => Stop::new(*kind),
            (Cause::Throw(message), _) => {
                Stop::with_message(StopKind::Exception, String::clone(message))
            }
            (Cause::Reported, Some(Report::Stop(stop))) => stop,
            (Cause::Reported, None) => unreachable!("a helper that fails leaves a report"),
        };
        stop.at(*span)
    }
}
