//! The operations that check their operands as they run.
//!
//! A stop of kind `Exception` from any of them is a throw, for the machine to catch if it can.

use std::sync::Arc;

use super::{Budget, Closure, Tagged};
use crate::runtime::primitive::{BinaryOp, Fault, UnaryOp};
use crate::runtime::{HostError, HostFunction, Stop, StopKind, Value};

pub(crate) fn unary(op: UnaryOp, a: &Tagged, budget: &mut Budget<'_>) -> Result<Tagged, Stop> {
    let Some(result) = op.apply(&a.value()) else {
        return Err(stuck(format!("`{}` cannot take {}", op.signature().spelling, describe(a))));
    };
    keep(result.map_err(Fault::into_stop)?, text_len(a), budget)
}

#[inline]
pub(crate) fn binary(
    op: BinaryOp,
    a: Tagged,
    b: &Tagged,
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    if let (&Tagged::Int(a), &Tagged::Int(b)) = (&a, b)
        && let Some(result) = op.apply((&Value::Int(a), &Value::Int(b)))
    {
        return result.map(Tagged::from).map_err(Fault::into_stop);
    }
    any_binary(op, a, b, budget)
}

fn any_binary(
    op: BinaryOp,
    mut a: Tagged,
    b: &Tagged,
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let read = text_len(&a) + text_len(b);
    if let (BinaryOp::Add, Tagged::Str(left), Tagged::Str(right)) = (op, &mut a, b) {
        if read > budget.meter.limits.max_memory {
            return Err(Stop::new(StopKind::Memory));
        }
        // Extending a string that nothing else holds keeps `a + b + …` linear.
        if let Some(unshared) = Arc::get_mut(left) {
            unshared.push_str(right);
            budget.allocate(right.len());
            budget.meter.work(right.len()).map_err(Stop::new)?;
            return Ok(a);
        }
    }
    let Some(result) = op.apply((&a.value(), &b.value())) else {
        let (spelling, a, b) = (op.signature().spelling, describe(&a), describe(b));
        return Err(stuck(format!("`{spelling}` cannot take {a} and {b}")));
    };
    keep(result.map_err(Fault::into_stop)?, read, budget)
}

/// A condition is a `bool`, or an integer of which 0 is false.
#[inline]
pub(crate) fn truth(condition: &Tagged) -> Result<bool, Stop> {
    match *condition {
        Tagged::Bool(value) => Ok(value),
        Tagged::Int(value) => Ok(value != 0),
        _ => Err(stuck(format!("a condition cannot be {}", describe(condition)))),
    }
}

/// The value of a `while` whose condition was this false value.
#[inline]
pub(crate) fn after_while(condition: &Tagged) -> Tagged {
    if let Tagged::Int(_) = condition { Tagged::Int(0) } else { Tagged::Unit }
}

/// What `set` and `put` write.
pub(crate) fn cell(value: &Tagged) -> Result<i64, Stop> {
    match *value {
        Tagged::Int(value) => Ok(value),
        _ => Err(stuck(format!("the cell cannot hold {}", describe(value)))),
    }
}

pub(crate) fn close(code: u32, captured: Vec<Tagged>, budget: &mut Budget<'_>) -> Tagged {
    budget.allocate(size_of_val(captured.as_slice()));
    Tagged::Closure(Arc::new(Closure { code, captured }))
}

#[inline]
pub(crate) fn callee(value: Tagged) -> Result<Arc<Closure>, Stop> {
    match value {
        Tagged::Closure(closure) => Ok(closure),
        other => Err(stuck(format!("{} cannot be called", describe(&other)))),
    }
}

/// What a call checks before its step, with `depth` calls already in progress.
#[inline]
pub(crate) fn enter(
    parameters: usize,
    arguments: usize,
    depth: usize,
    budget: &Budget<'_>,
) -> Result<(), Stop> {
    if parameters != arguments {
        Err(stuck(format!("a function of {parameters} parameter(s) got {arguments} argument(s)")))
    } else if depth >= budget.meter.limits.max_depth {
        Err(Stop::new(StopKind::Depth))
    } else {
        Ok(())
    }
}

pub(crate) fn call_host(
    function: &HostFunction,
    arguments: &[Tagged],
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let result = function.call(&arguments.iter().map(Tagged::value).collect::<Vec<_>>());
    budget.meter.poll().map_err(Stop::new)?;
    match result {
        Ok(value) => keep(value, 0, budget),
        Err(HostError::Throw(message)) => Err(Stop::with_message(StopKind::Exception, message)),
        Err(HostError::Stop(stop)) => Err(stop),
    }
}

#[cold]
pub(crate) fn stuck(reason: String) -> Stop {
    Stop::with_message(StopKind::Stuck, reason)
}

/// Accounts for a result, and for the `read` bytes of text that it was made from.
fn keep(result: Value<'_>, read: usize, budget: &mut Budget<'_>) -> Result<Tagged, Stop> {
    if let Value::Str(text) = &result {
        budget.allocate(text.len());
    }
    budget.meter.work(read).map_err(Stop::new)?;
    Ok(result.into())
}

fn text_len(value: &Tagged) -> usize {
    if let Tagged::Str(text) = value { text.len() } else { 0 }
}

fn describe(value: &Tagged) -> String {
    match value {
        Tagged::Closure(_) => "a function".to_owned(),
        other => format!("`{}`", other.value().ty()),
    }
}
