//! A run as a lazy tree of effects: the free monad of the paper's §5.2.

use std::fmt;
use std::mem::replace;
use std::sync::Arc;

use crate::Script;
use crate::machine::runner::Runner;
use crate::machine::tagged::search::Search;
use crate::machine::tagged::{Budget, Pause, Reply, Resume};
use crate::runtime::{Limits, Outcome, Source, Stop, StopKind, Value};

/// The rest of a run. Nothing happens until it is resumed, and a clone is a fork.
///
/// ```
/// use stackwell::effects::Next;
/// use stackwell::{Limits, Script, Value};
///
/// // The first three lines of a program that never ends.
/// let script = Script::compile("let mut n = 1; loop { n = print(n) * 2; }")?;
/// let limits = Limits::new();
/// let (mut run, mut lines) = (script.start(&[], &limits)?, Vec::new());
/// while lines.len() < 3 {
///     run = match run.resume() {
///         Next::Print(value, rest) => {
///             lines.push(value);
///             rest
///         }
///         Next::Step(rest) => rest,
///         other => unreachable!("{other:?}"),
///     };
/// }
/// assert_eq!(lines, [1, 2, 4].map(Value::Int));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use = "a run does nothing until it is resumed"]
pub struct Run<'a>(pub(super) Box<Paused<'a>>);

#[derive(Clone)]
pub(super) struct Paused<'a> {
    pub(super) runner: Runner<'a>,
    pub(super) reply: Reply,
    pub(super) budget: Budget<'a>,
    pub(super) source: &'a Arc<Source>,
}

/// What a [`Run`] does next, and the rest of it. [`Run`] has an example.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub enum Next<'a> {
    /// It has ended, with a value or a stop.
    Done(Outcome<Value<'static>>),
    /// `print`.
    Print(Value<'static>, Run<'a>),
    /// `get`.
    Get(Reading<'a>),
    /// `set` or `put`.
    Set(i64, Run<'a>),
    /// `choose`: its left branch and its right.
    Choose(Run<'a>, Run<'a>),
    /// `fail`.
    Fail,
    /// It has taken a step: the papers' `Later`.
    Step(Run<'a>),
}

/// A run that waits to be told what the cell holds.
///
/// ```
/// use stackwell::effects::Next;
/// use stackwell::{Limits, Script, Silent, Value};
///
/// let (script, limits) = (Script::compile("get() + 1")?, Limits::new());
/// let Next::Get(reading) = script.start(&[], &limits)?.resume() else { unreachable!() };
/// for n in [1, 10] {
///     let outcome = reading.clone().give(n).first(&mut Silent::new());
///     assert_eq!(outcome.into_result()?, Value::Int(n + 1));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reading<'a>(Run<'a>);

impl Script {
    /// Starts a run that pauses at each effect. The clock of a timeout starts now.
    ///
    /// `vm` and `jit` cannot pause, so a script that is on one of those starts on `stack`. This
    /// fails only if `inputs` are not as declared. [`Run`] has an example.
    pub fn start<'a>(&'a self, inputs: &[Value<'_>], limits: &'a Limits) -> Result<Run<'a>, Stop> {
        let inputs = &self.check_inputs(inputs)?;
        let loaded = &*self.loaded;
        let runner = loaded.tagged.start(&loaded.program, self.machine(), inputs);
        let (budget, source) = (Budget::new(limits), &loaded.source);
        Ok(Run(Box::new(Paused { runner, reply: Reply::Proceed, budget, source })))
    }
}

impl<'a> Run<'a> {
    /// Runs to the next effect. That takes finite time, since a program cannot loop without a step.
    ///
    /// Each fork has its own count of steps, and the whole of the memory limit.
    pub fn resume(mut self) -> Next<'a> {
        let result = match self.pause() {
            Ok(Pause::Print(value)) => return Next::Print(value.value().into_owned(), self),
            Ok(Pause::Get) => return Next::Get(Reading(self)),
            Ok(Pause::Set(value)) => return Next::Set(value, self),
            Ok(Pause::Choose) => {
                self.0.runner.share();
                return Next::Choose(self.clone(), self.reply(Reply::Right));
            }
            Ok(Pause::Fail) => return Next::Fail,
            Ok(Pause::Step) => return Next::Step(self),
            Ok(Pause::Interruptible | Pause::Measure) => unreachable!("`pause` passes over these"),
            Ok(Pause::Done(value)) => Ok(value.value().into_owned()),
            Err(stop) => Err(stop),
        };
        Next::Done(Outcome::new(result, self.steps()).within(self.0.source))
    }

    /// The steps taken so far.
    pub fn steps(&self) -> u64 {
        self.0.budget.meter.steps()
    }

    pub(super) fn into_search(self) -> (Search<'a, Runner<'a>>, &'a Arc<Source>) {
        let Paused { runner, reply, mut budget, source } = *self.0;
        budget.watch_steps = false;
        (Search::new(runner, reply, budget), source)
    }

    fn reply(mut self, reply: Reply) -> Run<'a> {
        self.0.reply = reply;
        self
    }

    fn pause(&mut self) -> Result<Pause, Stop> {
        let Paused { runner, reply, budget, .. } = &mut *self.0;
        budget.watch_steps = true;
        loop {
            let pause = runner.resume(replace(reply, Reply::Proceed), budget)?;
            account(&pause, runner, budget).map_err(|kind| Stop::new(kind).at(runner.span()))?;
            if !matches!(pause, Pause::Interruptible | Pause::Measure) {
                return Ok(pause);
            }
        }
    }
}

/// Charges `pause` to the budget of a run whose forks, if it has any, are its caller's concern.
fn account(pause: &Pause, runner: &Runner<'_>, budget: &mut Budget<'_>) -> Result<(), StopKind> {
    match pause {
        Pause::Done(_) | Pause::Fail => return Ok(()),
        Pause::Step => budget.meter.step()?,
        Pause::Print(value) => budget.print(value)?,
        Pause::Choose => budget.meter.poll()?,
        _ => {}
    }
    if budget.census_due(runner.stack_bytes()) { budget.census(runner, []) } else { Ok(()) }
}

impl<'a> Reading<'a> {
    /// The rest of the run, in which `get()` gave `value`.
    pub fn give(self, value: i64) -> Run<'a> {
        self.0.reply(Reply::Cell(value))
    }
}

impl fmt::Debug for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Run").field("steps", &self.steps()).finish_non_exhaustive()
    }
}

static_assertions::assert_impl_all!(Run<'static>: Send, Sync);
