//! Answering a machine's pauses from a [`Host`].

use super::{Budget, Pause, Reply, Resume};
use crate::runtime::{Host, Limits, Outcome, Stop, StopKind, Value};

/// Follows the leftmost path to its end.
pub(crate) fn first<M: Resume>(
    mut run: M,
    host: &mut dyn Host,
    limits: &Limits,
) -> Outcome<Value<'static>> {
    let mut budget = Budget::new(limits);
    let result = follow(&mut run, host, &mut budget);
    Outcome::new(result, budget.meter.steps())
}

fn follow<M: Resume>(
    run: &mut M,
    host: &mut dyn Host,
    budget: &mut Budget<'_>,
) -> Result<Value<'static>, Stop> {
    let mut reply = Reply::Proceed;
    loop {
        let pause = run.resume(std::mem::replace(&mut reply, Reply::Proceed), budget)?;
        let stop = |kind| Stop::new(kind).at(run.span());
        match pause {
            Pause::Done(value) => return Ok(value.value().into_owned()),
            Pause::Print(value) => host.print(&value.value()).map_err(stop)?,
            Pause::Get => reply = Reply::Cell(host.get()),
            Pause::Set(value) => host.set(value),
            Pause::Fail => return Err(stop(StopKind::NoResult)),
            Pause::Step => budget.meter.step().map_err(stop)?,
            Pause::Interruptible if budget.meter.take_interrupt() => reply = Reply::Interrupt,
            Pause::Choose | Pause::Interruptible | Pause::Measure => {}
        }
        if budget.census_due(run.stack_bytes()) {
            budget.census([&*run]).map_err(stop)?;
        }
    }
}
