//! What every machine shares: values, primitives, the host, limits and stops.

mod handle;
mod host;
mod host_function;
mod limits;
mod meter;
pub(crate) mod primitive;
mod source;
mod stop;
mod value;

pub use handle::Handle;
pub use host::{Host, Recorder, Silent};
pub(crate) use host_function::{HostError, HostFunction};
pub use limits::Limits;
pub(crate) use meter::Meter;
pub(crate) use source::Source;
pub use source::{Position, Span};
pub(crate) use stop::message;
pub use stop::{Outcome, Stop, StopKind};
pub use value::{Type, Value};

/// Runs one level of a pass that recurses on nesting, moving to a fresh stack if this one is low.
///
/// Nesting is limited, but an unoptimised build can need more than a small thread has.
#[inline]
pub(crate) fn descend<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
