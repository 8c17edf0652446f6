//! The memory that generated code and its helpers share.

use std::any::Any;
use std::panic::resume_unwind;
use std::ptr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::gate::{Gate, Gated};
use super::memory::Code;
use crate::machine::fast::words::{Bump, Input, Runtime, Word};
use crate::runtime::lend::layout::Address;
use crate::runtime::{Span, Stop, StopKind, with_room};

/// What generated code polls while no interrupt can arrive.
pub(super) static NO_INTERRUPT: AtomicBool = AtomicBool::new(false);

/// What every run of a program's native code needs of it.
pub(super) struct Image {
    pub(super) code: Code,
    /// Each function's address, for calls through closures.
    pub(super) functions: Box<[usize]>,
    /// The functions that Rust may have to call.
    pub(super) tops: Box<[Option<Gated>]>,
    pub(super) sites: Vec<Site>,
    /// The stack that one frame of every function takes.
    pub(super) frames: usize,
    /// The stack that may be used below the last function to check it.
    pub(super) margin: usize,
}

/// A place where generated code can throw or stop.
pub(super) struct Site {
    pub(super) span: Span,
    pub(super) cause: Cause,
}

pub(super) enum Cause {
    Stop(StopKind),
    Throw(Arc<String>),
    /// A helper left the stop in the context.
    Reported,
}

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
    /// The arena's words. Any allocation may move them.
    pub(super) cells: *mut Word,
    pub(super) bump: *mut Bump,
    pub(super) roots: *const RootFrame,
    pub(super) interrupt: *const AtomicBool,
    /// The host's struct, if the run reads that in place.
    pub(super) root: Address,
    /// 1 if this is the start of a [`Context`], and 0 if it stands alone.
    pub(super) has_context: Word,
}

/// Generated code has a pointer to this, and passes it to helpers.
#[repr(C)]
pub(super) struct Context<'r, 'a> {
    pub(super) shared: Shared<'a>,
    pub(super) runtime: &'r mut Runtime<'a>,
    pub(super) image: &'r Image,
    pub(super) reported: Option<Box<Report>>,
    /// The slots of the frames that wait on `vm`.
    pub(super) waiting: &'r [Word],
    /// Where the run's first frame would be if all were on this stack, or 0 on the caller's stack.
    stack_origin: usize,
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

impl Image {
    /// The stack that the code needs in order to start.
    #[inline]
    pub(super) fn room(&self) -> usize {
        self.frames + self.margin
    }
}

impl<'a> Shared<'a> {
    #[inline]
    pub(super) fn alone() -> Shared<'a> {
        Shared {
            countdown: 0,
            max_depth: 0,
            site: 0,
            status: Status::Running,
            stack_limit: 0,
            inputs: ptr::null(),
            functions: ptr::null(),
            records: ptr::null(),
            cells: ptr::null_mut(),
            bump: ptr::null_mut(),
            roots: ptr::null(),
            interrupt: &NO_INTERRUPT,
            root: 0,
            has_context: 0,
        }
    }
}

impl<'r, 'a> Context<'r, 'a> {
    #[inline]
    pub(super) fn new(runtime: &'r mut Runtime<'a>, image: &'r Image) -> Self {
        let shared = Shared {
            countdown: runtime.meter.countdown as i64,
            max_depth: runtime.meter.limits.max_depth,
            functions: image.functions.as_ptr(),
            cells: runtime.heap.arena.cells.as_mut_ptr(),
            bump: &raw mut runtime.heap.arena.bump,
            inputs: runtime.inputs.as_ptr(),
            root: runtime.root(),
            has_context: 1,
            ..Shared::alone()
        };
        Context { shared, runtime, image, reported: None, waiting: &[], stack_origin: 0 }
    }

    /// Takes over a run that `vm` began. Whatever generated code caches of the runtime is set here.
    pub(super) fn adopt(&mut self, waiting: &'r [Word], room: usize) {
        (self.waiting, self.shared.max_depth) = (waiting, room);
        self.see_heap();
        self.see_mask();
    }

    /// Tells generated code where the heap is now.
    #[inline]
    pub(super) fn see_heap(&mut self) {
        self.shared.records = self.runtime.heap.records().as_ptr().cast();
        self.shared.cells = self.runtime.heap.arena.cells.as_mut_ptr();
        self.shared.bump = &raw mut self.runtime.heap.arena.bump;
    }

    /// Tells generated code which flag to poll now.
    #[inline]
    pub(super) fn see_mask(&mut self) {
        let handle = self.runtime.meter.limits.handle.as_ref().filter(|_| self.runtime.unblocked);
        self.shared.interrupt = handle.map_or(&NO_INTERRUPT, |handle| handle.interrupt_flag());
    }

    /// The stack that the run has in use.
    #[inline]
    pub(super) fn stack_bytes(&self) -> usize {
        self.stack_origin.saturating_sub(stack_pointer())
    }

    /// The stack that the run may use.
    #[inline]
    pub(super) fn stack_allowance(&self) -> usize {
        self.runtime.meter.limits.max_memory.saturating_add(self.image.frames)
    }

    /// Lets the code use this stack down to `floor`, with `used` bytes in use on others.
    #[inline(always)]
    pub(super) fn place_on_stack(&mut self, floor: usize, used: usize) {
        self.stack_origin = stack_pointer() + used;
        let allowed = self.stack_origin.saturating_sub(self.stack_allowance());
        self.shared.stack_limit = allowed.max(floor + self.image.margin);
    }

    /// Runs `work` on a stack that has room for the code, if there can be one.
    pub(super) fn with_room<R>(
        &mut self,
        used: usize,
        work: impl FnOnce(&mut Self) -> R,
    ) -> Option<R> {
        let outer = (self.stack_origin, self.shared.stack_limit);
        let result = with_room(self.image.room(), |floor| {
            self.place_on_stack(floor, used);
            work(self)
        });
        let result = result.ok();
        (self.stack_origin, self.shared.stack_limit) = outer;
        result
    }

    /// Calls a function through its gate.
    ///
    /// # Safety
    ///
    /// `gated` is of this context's image, `words` is its array and holds its arguments, and this is
    /// within [`Context::with_room`].
    pub(super) unsafe fn call(&mut self, gated: Gated, words: *mut Word) {
        let code = &self.image.code;
        // SAFETY: a gate has this signature. The rest is as the caller promises, and as for a run
        // from the start.
        unsafe {
            let gate = std::mem::transmute::<*const u8, Gate>(code.at(gated.gate));
            gate(ptr::from_mut(self).cast(), code.at(gated.function), words);
        }
    }

    /// Hands the countdown back to the meter, and says how the run ended.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<(), Stop> {
        if self.shared.countdown < 0 {
            return Err(self.stop());
        }
        self.runtime.meter.countdown = self.shared.countdown as u64;
        Ok(())
    }

    #[cold]
    fn stop(&mut self) -> Stop {
        self.runtime.meter.countdown = !self.shared.countdown as u64;
        let Site { span, cause } = &self.image.sites[self.shared.site];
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

#[inline(always)]
fn stack_pointer() -> usize {
    let here = 0_u8;
    (&raw const here).addr()
}
