//! What a typed run carries besides its stack and variables: the host, and the account of limits.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::bit::{Bit, Exception};
use super::depth::Room;
use crate::runtime::{Instant, Meter};
use crate::{Host, Limits, Outcome, Silent, Stop, StopKind, Value};

/// For the parts of a free run that cannot be generic in the mode.
const UNLIMITED: &Limits = &Limits {
    max_depth: usize::MAX,
    max_memory: usize::MAX,
    handle: None,
    timeout: None,
    fuel: u64::MAX,
    max_paths: u64::MAX,
    nursery: 0,
};

/// Whether a run keeps to limits. It is a type, so that a run without them pays for none.
pub trait Mode {
    /// Whether steps, depth and memory are counted.
    const LIMITED: bool;
    /// How a stop travels out of the run.
    type Stop;

    /// Sends a stop on its way.
    fn stop(stop: Stop) -> Self::Stop;

    /// The stop that was sent.
    fn stopped(stop: Self::Stop) -> Stop;
}

/// The mode of `eval` and `exec`: nothing is counted, and a stop is a panic.
#[derive(Debug)]
pub enum Free {}

/// The mode of their twins: everything is counted, and a stop is a value.
#[derive(Debug)]
pub enum Limited {}

/// Why control left early: an exception on its way to a handler, a value on its way to a label of
/// the scope, or the end of the run.
#[derive(Debug)]
pub enum Exit<E, S, J = Infallible> {
    Escape(E),
    Leave(J),
    Stop(S),
}

/// The result of running anything whose exceptions travel as `E`.
pub type Flow<T, E, M, J = Infallible> = Result<T, Exit<E, <M as Mode>::Stop, J>>;

/// The result of running anything whose exception bit is `X`.
pub type Eval<T, X, M, J = Infallible> = Flow<T, <X as Bit>::Thrown, M, J>;

/// One run.
#[allow(missing_debug_implementations, reason = "a host need not be `Debug`")]
pub struct Context<'h, 'a, M> {
    host: &'h mut dyn Host,
    pub(in crate::typed) meter: Meter<'a>,
    /// What loaded programs share. A free run gives them the defaults, as `Program::run` does.
    for_programs: &'a Limits,
    /// Known only if there is a timeout.
    started: Option<Instant>,
    depth: usize,
    pub(in crate::typed) room: Room,
    /// The bytes of live strings and closures. Made on first use, as most runs have none.
    live: Option<Arc<AtomicUsize>>,
    pub(in crate::typed) ledger: Ledger,
    mode: PhantomData<M>,
}

/// The account of a compiled-in rule's data.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ledger {
    /// The thread's count of live bytes when the rule began.
    pub(in crate::typed) base: usize,
    /// The unshared size so far of the value being compared, printed or returned.
    pub(in crate::typed) walked: usize,
}

/// Memory that counts against a run's limit until this is dropped.
#[derive(Debug)]
pub struct Charge {
    live: Arc<AtomicUsize>,
    bytes: usize,
}

impl Mode for Free {
    const LIMITED: bool = false;
    type Stop = Infallible;

    #[cold]
    #[inline(never)]
    fn stop(stop: Stop) -> Infallible {
        panic!("{stop}")
    }

    #[inline]
    fn stopped(stop: Infallible) -> Stop {
        match stop {}
    }
}

impl Mode for Limited {
    const LIMITED: bool = true;
    type Stop = Stop;

    #[inline]
    fn stop(stop: Stop) -> Stop {
        stop
    }

    #[inline]
    fn stopped(stop: Stop) -> Stop {
        stop
    }
}

impl<E, S> Exit<E, S> {
    /// The same exit, among any labels.
    #[inline(always)]
    pub(in crate::typed) fn map<F, J>(self, escape: impl FnOnce(E) -> F) -> Exit<F, S, J> {
        match self {
            Exit::Escape(thrown) => Exit::Escape(escape(thrown)),
            Exit::Stop(stop) => Exit::Stop(stop),
        }
    }
}

impl<'h> Context<'h, 'static, Free> {
    #[inline(always)]
    pub(in crate::typed) fn free(host: &'h mut Silent) -> Self {
        Context { for_programs: Limits::DEFAULT, ..Context::new(host, UNLIMITED) }
    }
}

impl<'h> Context<'h, '_, Limited> {
    pub(in crate::typed) fn unlimited(host: &'h mut Silent) -> Self {
        Context::new(host, UNLIMITED)
    }

    /// Ends the run. An exception that got this far is uncaught.
    #[inline]
    pub(in crate::typed) fn outcome<T, X: Bit>(self, result: Eval<T, X, Limited>) -> Outcome<T> {
        let result = result.map_err(|exit| match exit {
            Exit::Escape(thrown) => X::uncaught(thrown),
            Exit::Stop(stop) => stop,
        });
        Outcome::new(result, self.meter.steps())
    }
}

impl<'h, 'a, M: Mode> Context<'h, 'a, M> {
    #[inline(always)]
    pub(in crate::typed) fn new(host: &'h mut dyn Host, limits: &'a Limits) -> Self {
        let started = limits.timeout.map(|_| Instant::now());
        let meter = Meter::new(limits);
        Context {
            host,
            meter,
            for_programs: limits,
            started,
            depth: 0,
            room: Room::UNKNOWN,
            live: None,
            ledger: Ledger::default(),
            mode: PhantomData,
        }
    }

    #[inline(always)]
    pub(in crate::typed) fn stop<T, E, J>(stop: Stop) -> Flow<T, E, M, J> {
        Err(Exit::Stop(M::stop(stop)))
    }

    #[inline(always)]
    pub(in crate::typed) fn throw<T, X: Bit>(exception: Exception) -> Eval<T, X, M> {
        match X::raise(exception) {
            Ok(thrown) => Err(Exit::Escape(thrown)),
            Err(stop) => Self::stop(stop),
        }
    }

    #[inline(always)]
    fn check<E, J>(result: Result<(), StopKind>) -> Flow<(), E, M, J> {
        match result {
            Ok(()) => Ok(()),
            Err(kind) => Self::stop(Stop::new(kind)),
        }
    }

    #[inline(always)]
    pub(in crate::typed) fn step<E, J>(&mut self) -> Flow<(), E, M, J> {
        if M::LIMITED { Self::check(self.meter.step()) } else { Ok(()) }
    }

    /// Accounts for reading `bytes` of text, which takes time but no step.
    #[inline(always)]
    pub(in crate::typed) fn work<E>(&mut self, bytes: usize) -> Flow<(), E, M> {
        if M::LIMITED { Self::check(self.meter.work(bytes)) } else { Ok(()) }
    }

    /// Starts a call. [`leave`](Self::leave) ends it, however the body does.
    #[inline(always)]
    pub(in crate::typed) fn enter<E>(&mut self) -> Flow<(), E, M> {
        if M::LIMITED {
            if self.depth >= self.meter.limits.max_depth {
                return Self::check(Err(StopKind::Depth));
            }
            self.step()?;
            self.depth += 1;
        }
        Ok(())
    }

    #[inline(always)]
    pub(in crate::typed) fn leave(&mut self) {
        if M::LIMITED {
            self.depth -= 1;
        }
    }

    pub(in crate::typed) fn charge<E>(&mut self, bytes: usize) -> Flow<Option<Charge>, E, M> {
        if !M::LIMITED {
            return Ok(None);
        }
        let charge = Charge { live: Arc::clone(self.live.get_or_insert_default()), bytes };
        if charge.live.fetch_add(bytes, Relaxed) + bytes > self.meter.limits.max_memory {
            return Self::stop(Stop::new(StopKind::Memory));
        }
        self.work(bytes)?;
        Ok(Some(charge))
    }

    #[inline(always)]
    pub(in crate::typed) fn print<E>(&mut self, value: &Value<'_>) -> Flow<(), E, M> {
        if let Value::Str(text) = value {
            self.work(text.len())?;
        }
        Self::check(self.host.print(value))
    }

    #[inline(always)]
    pub(in crate::typed) fn host(&mut self) -> &mut dyn Host {
        self.host
    }

    /// Runs what cannot be generic in the mode: a call through a trait object, which may nest deeply.
    pub(in crate::typed) fn as_limited<T, E>(
        &mut self,
        run: impl FnOnce(&mut Context<'_, '_, Limited>) -> Flow<T, E, Limited>,
    ) -> Flow<T, E, M> {
        let Context { meter, for_programs, started, depth, room, ledger, .. } = *self;
        let live = self.live.take();
        let mut inner = Context {
            host: self.host,
            meter,
            for_programs,
            started,
            depth,
            room,
            live,
            ledger,
            mode: PhantomData,
        };
        let result = if room.is_low() { inner.deeper(run) } else { run(&mut inner) };
        self.live = inner.live;
        self.meter = inner.meter;
        result.map_err(|exit| match exit {
            Exit::Escape(thrown) => Exit::Escape(thrown),
            Exit::Stop(stop) => Exit::Stop(M::stop(stop)),
        })
    }

    /// Makes a call that the native stack may have no room for.
    #[inline(always)]
    pub(in crate::typed) fn deeper<T, E>(
        &mut self,
        call: impl FnOnce(&mut Context<'_, '_, M>) -> Flow<T, E, M>,
    ) -> Flow<T, E, M> {
        let result = self.room.extend(move |room| {
            let outer = std::mem::replace(&mut self.room, room);
            let result = call(self);
            self.room = outer;
            result
        });
        result.unwrap_or_else(|| Self::stop(Stop::new(StopKind::Depth)))
    }

    /// Runs a loaded program on this host with what is left of the limits, and takes its steps.
    pub(in crate::typed) fn delegate<T, X: Bit>(
        &mut self,
        run: impl FnOnce(&mut dyn Host, &Limits) -> Outcome<T>,
    ) -> Eval<T, X, M> {
        let mut left = self.for_programs.clone();
        left.fuel -= self.meter.steps();
        left.max_depth = left.max_depth.saturating_sub(self.depth);
        let live = self.live.as_ref().map_or(0, |live| live.load(Relaxed));
        left.max_memory = left.max_memory.saturating_sub(live);
        left.timeout =
            left.timeout.zip(self.started).map(|(all, at)| all.saturating_sub(at.elapsed()));

        let outcome = run(self.host, &left);
        for _ in 0..outcome.steps() {
            self.step()?;
        }
        outcome.into_result().or_else(|stop| match stop.kind() {
            StopKind::Exception => {
                Self::throw::<T, X>(Exception::Message(stop.message().to_owned().into()))
            }
            _ => Self::stop(stop),
        })
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.live.fetch_sub(self.bytes, Relaxed);
    }
}
