//! How a rule fails, and its account of steps and time.
//!
//! A function that cannot throw fails with a [`Halt`], and any other with a [`Raised`]. Only the
//! first converts to the second, so rustc checks the exception bit of each function.

use std::convert::Infallible;

use crate::typed::run::context::{Context, Exit, Mode};
use crate::{Stop, StopKind};

/// The end of the run.
pub struct Halt<M: Mode>(pub(super) M::Stop);

/// An exception, or the end of the run.
pub struct Raised(pub(super) Stop);

/// The result of what cannot throw.
pub type Sure<T, M> = Result<T, Halt<M>>;

impl<M: Mode> Halt<M> {
    #[inline]
    pub(super) fn new(stop: Stop) -> Self {
        Halt(M::stop(stop))
    }

    #[cold]
    pub(super) fn of(kind: StopKind) -> Self {
        Halt::new(Stop::new(kind))
    }

    #[inline(always)]
    pub(super) fn exited(exit: Exit<Infallible, M::Stop>) -> Self {
        let Exit::Stop(stop) = exit;
        Halt(stop)
    }
}

impl<M: Mode> From<Halt<M>> for Raised {
    #[inline(always)]
    fn from(halt: Halt<M>) -> Raised {
        Raised(M::stopped(halt.0))
    }
}

#[cold]
pub fn thrown(message: &str) -> Raised {
    Raised(Stop::with_message(StopKind::Exception, message.to_owned()))
}

#[cold]
pub fn stuck<M: Mode>(_: &Context<M>, reason: &'static str) -> Halt<M> {
    Halt::new(Stop::with_message(StopKind::Stuck, reason))
}

/// An operation that the checker has found not to throw where it is.
#[inline(always)]
pub(super) fn sure<T, M: Mode>(result: Result<T, Raised>) -> Sure<T, M> {
    match result {
        Ok(value) => Ok(value),
        Err(raised) => Err(Halt::new(raised.0)),
    }
}

#[inline(always)]
pub fn step<M: Mode>(cx: &mut Context<M>) -> Sure<(), M> {
    cx.step().map_err(Halt::exited)
}

/// Accounts for the time that it takes to read or write `bytes`.
#[inline(always)]
pub fn work<M: Mode>(cx: &mut Context<M>, bytes: usize) -> Sure<(), M> {
    cx.work(bytes).map_err(Halt::exited)
}

pub fn get<M: Mode>(cx: &mut Context<M>) -> i64 {
    cx.host().get()
}

pub fn set<M: Mode>(cx: &mut Context<M>, value: i64) {
    cx.host().set(value);
}
