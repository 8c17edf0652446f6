//! The operations that check their operands as they run.
//!
//! A stop of kind `Exception` from any of them is a throw, for the machine to catch if it can.

use std::borrow::Cow;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use stackwell_front::library;

use super::{Budget, Closure, Entry, Environment, Pause, Tagged};
use crate::check::expr::Place;
use crate::runtime::data::{self, Reader, Work};
use crate::runtime::primitive::{Apply, BinaryOp, Fault, Primitive, Signature, UnaryOp};
use crate::runtime::{HostFunction, Stop, StopKind, Value, message};

pub(crate) fn unary(op: UnaryOp, a: &Tagged, budget: &mut Budget<'_>) -> Result<Tagged, Stop> {
    let Some(result) = op.apply(&a.value()) else {
        return extended(op.signature(), &[a], budget);
    };
    keep(result.map_err(Fault::into_stop)?, a.text_len(), budget)
}

/// The common case of [`binary`]: if both operands are numbers that `op` takes, writes the result
/// over `a`.
#[inline(always)]
pub(crate) fn arithmetic(op: BinaryOp, a: &mut Tagged, b: &Tagged) -> Result<bool, Fault> {
    // Numbers need no drop, and dropping a `Value` is a call.
    let number = ManuallyDrop::new;
    let result = match (&*a, b) {
        (&Tagged::Int(a), &Tagged::Int(b)) => {
            op.apply((&number(Value::Int(a)), &number(Value::Int(b))))
        }
        (&Tagged::Float(a), &Tagged::Float(b)) => {
            op.apply((&number(Value::Float(a)), &number(Value::Float(b))))
        }
        _ => None,
    };
    let result = match *ManuallyDrop::new(result) {
        Some(Ok(Value::Int(value))) => Tagged::Int(value),
        Some(Ok(Value::Float(value))) => Tagged::Float(value),
        Some(Ok(Value::Bool(value))) => Tagged::Bool(value),
        Some(Err(fault)) => return Err(fault),
        _ => return Ok(false),
    };
    std::mem::forget(std::mem::replace(a, result));
    Ok(true)
}

pub(crate) fn binary(
    op: BinaryOp,
    mut a: Tagged,
    b: &Tagged,
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    if arithmetic(op, &mut a, b).map_err(Fault::into_stop)? {
        return Ok(a);
    }
    let read = a.text_len() + b.text_len();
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
        return extended(op.signature(), &[&a, b], budget);
    };
    keep(result.map_err(Fault::into_stop)?, read, budget)
}

/// A scalar primitive on operands that it has no overload for. Untyped code, or a path's `+=`, may
/// mean a row of the table of data.
fn extended(
    signature: &Signature,
    operands: &[&Tagged],
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let kind = operands[0].view().kind();
    let is_data = matches!(operands[0], Tagged::Data(_)) || matches!(signature.name, "min" | "max");
    match library::extension(signature, kind).filter(|_| is_data) {
        Some(op) => apply(&Primitive::Table(op), operands.iter().copied(), budget),
        None => {
            let described: Vec<_> = operands.iter().map(|operand| describe(operand)).collect();
            Err(stuck(format!("`{}` cannot take {}", signature.spelling, described.join(" and "))))
        }
    }
}

pub(crate) fn apply<'a>(
    primitive: &Primitive,
    operands: impl Iterator<Item = &'a Tagged>,
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let (mut operands, mut bytes) = (operands, 0);
    let made = budget
        .with_borrowed(|table, work| table.apply(primitive, &Vec::from_iter(&mut operands), work))
        .unwrap_or_else(|| data::apply(primitive, operands, &mut Work::new(&mut budget.meter)))?;
    let value = Tagged::make(made, &mut |size| {
        budget.allocate(size);
        bytes += size;
    });
    budget.meter.work(bytes).map_err(Stop::new).map(|()| value)
}

/// Stops the run if `pause` would show the host a value that is too large to write out.
#[inline]
pub(crate) fn showable(pause: &Pause, budget: &mut Budget<'_>) -> Result<(), Stop> {
    match pause {
        Pause::Print(value @ Tagged::Data(_)) | Pause::Done(value @ Tagged::Data(_)) => {
            data::measure(value, &mut Work::new(&mut budget.meter))
        }
        _ => Ok(()),
    }
}

/// Before `x = a + b` on strings: lets go of `x`, so that if it is `a`, [`binary`] extends it in
/// place. Joining strings cannot throw, so nothing sees the gap.
pub(crate) fn release(op: BinaryOp, a: &Tagged, b: &Tagged, x: &mut Tagged) {
    if let (BinaryOp::Add, Tagged::Str(_), Tagged::Str(_)) = (op, a, b) {
        *x = Tagged::Unit;
    }
}

/// A condition is a `bool`, or an integer of which 0 is false.
#[inline]
pub(crate) fn truth(condition: &Tagged) -> Result<bool, Stop> {
    match *condition {
        Tagged::Bool(value) => Ok(value),
        Tagged::Int(value) => Ok(value != 0),
        _ => Err(cannot(condition, "a condition cannot be ", "")),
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
        _ => Err(cannot(value, "the cell cannot hold ", "")),
    }
}

/// Makes a function value, which copies the variables at `captures`.
#[inline]
pub(crate) fn close(
    entry: Entry,
    captures: impl ExactSizeIterator<Item = Place>,
    env: &Environment,
    budget: &mut Budget<'_>,
) -> Tagged {
    if captures.len() == 0 {
        return Tagged::Function(entry);
    }
    let captured: Vec<_> = captures.map(|place| env.lookup(place).clone()).collect();
    budget.allocate(size_of_val(captured.as_slice()));
    Tagged::Closure(Arc::new(Closure::new(entry, captured)))
}

/// Checks a call whose callee and `arguments` were the last values bound in `env`, with `depth`
/// calls already in progress. Gives the callee's code.
#[inline(always)]
pub(crate) fn callee(
    env: &Environment,
    arguments: u32,
    depth: usize,
    budget: &Budget<'_>,
) -> Result<u32, Stop> {
    let Entry { code, parameters } = match env.recent(arguments) {
        Tagged::Function(entry) => *entry,
        Tagged::Closure(closure) => closure.entry,
        other => return Err(cannot(other, "", " cannot be called")),
    };
    if parameters != arguments {
        Err(wrong_arity(parameters, arguments))
    } else if depth >= budget.meter.limits.max_depth {
        Err(Stop::new(StopKind::Depth))
    } else if env.len() > Environment::CAPACITY {
        Err(Stop::new(StopKind::Memory))
    } else {
        Ok(code)
    }
}

#[cold]
pub(crate) fn throw(message: &str) -> Stop {
    Stop::with_message(StopKind::Exception, message.to_owned())
}

#[cold]
pub(crate) fn interrupt() -> Stop {
    Stop::with_message(StopKind::Exception, message::INTERRUPTED)
}

pub(crate) fn call_host(
    function: &HostFunction,
    arguments: &[Tagged],
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let copies: Vec<_>;
    let arguments = if budget.borrowed.is_none() {
        arguments
    } else {
        copies = arguments.iter().map(|it| budget.release(it.clone())).collect::<Result<_, _>>()?;
        &copies
    };
    for data in arguments.iter().filter(|it| matches!(it, Tagged::Data(_))) {
        data::measure(data, &mut Work::new(&mut budget.meter))?;
    }
    let result = function.call(&arguments.iter().map(Tagged::value).collect::<Vec<_>>());
    budget.meter.poll().map_err(Stop::new)?;
    let value = keep(result?, 0, budget)?;
    let mut pending = Vec::from_iter(matches!(value, Tagged::Data(_)).then_some(&value));
    while let Some(part) = pending.pop() {
        budget.allocate(size_of::<Tagged>() * part.parts().count() + part.text_len());
        pending.extend(part.parts().filter(|it| it.is_shared()));
    }
    Ok(value)
}

#[cold]
pub(crate) fn stuck(reason: impl Into<Cow<'static, str>>) -> Stop {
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

#[cold]
fn cannot(value: &Tagged, before: &str, after: &str) -> Stop {
    stuck(format!("{before}{}{after}", describe(value)))
}

#[cold]
fn wrong_arity(parameters: u32, arguments: u32) -> Stop {
    stuck(format!("a function of {parameters} parameter(s) got {arguments} argument(s)"))
}

pub(super) fn describe(value: &Tagged) -> String {
    value.view().describe()
}
