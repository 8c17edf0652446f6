//! Rust functions that programs call by name, with their Rust types erased.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{Stop, StopKind, Value};
use crate::check::expr::HostSignature;

type Body = dyn Fn(&[Value<'_>]) -> Result<Value<'static>, HostError> + Send + Sync;

/// A named Rust function. Calling one takes no step.
#[derive(Clone)]
pub(crate) struct HostFunction {
    /// Only one that `throws` may return [`HostError::Throw`].
    pub(crate) signature: HostSignature,
    pub(crate) body: Arc<Body>,
}

#[derive(Debug)]
pub(crate) enum HostError {
    /// An exception with this message, which the program may catch.
    Throw(String),
    /// The end of the run. The machine gives it the call's span.
    Stop(Stop),
}

impl From<HostError> for Stop {
    fn from(error: HostError) -> Stop {
        match error {
            HostError::Throw(message) => Stop::with_message(StopKind::Exception, message),
            HostError::Stop(stop) => stop,
        }
    }
}

impl HostFunction {
    /// Calls the body if the arguments fit. A panic becomes a stop, so it never crosses a machine.
    pub(crate) fn call(&self, arguments: &[Value<'_>]) -> Result<Value<'static>, HostError> {
        if !arguments.iter().map(Value::ty).eq(self.parameters.iter().copied()) {
            let message = format!("`{}` cannot take these arguments", self.name);
            return Err(HostError::Stop(Stop::with_message(StopKind::Stuck, message)));
        }
        catch_unwind(AssertUnwindSafe(|| (self.body)(arguments))).unwrap_or_else(|payload| {
            let reason = payload.downcast_ref::<String>().map(String::as_str);
            let reason = reason.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
            let message = format!("`{}` panicked: {reason}", self.name);
            Err(HostError::Stop(Stop::with_message(StopKind::Panic, message)))
        })
    }
}

impl std::ops::Deref for HostFunction {
    type Target = HostSignature;

    fn deref(&self) -> &HostSignature {
        &self.signature
    }
}

impl fmt::Debug for HostFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:?} -> {:?}", self.name, self.parameters, self.result)
    }
}
