//! What every machine shares: values, primitives, the host, limits and stops.

mod clock;
pub(crate) mod data;
pub(crate) mod fingerprint;
mod handle;
mod host;
mod host_function;
pub(crate) mod lend;
mod limits;
mod meter;
pub(crate) mod primitive;
pub(crate) mod schema;
#[cfg(feature = "serde")]
mod serde;
mod stop;
pub(crate) mod tagged;
mod value;

#[cfg(feature = "serde")]
pub use self::serde::DataError;
pub(crate) use clock::Instant;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use clock::set_clock;
pub use handle::Handle;
pub use host::{Host, Recorder, Silent};
pub(crate) use host_function::{HostError, HostFunction};
pub use limits::Limits;
pub(crate) use meter::Meter;
pub use schema::Schema;
pub use stackwell_front::{Position, Span, Type};
pub(crate) use stackwell_front::{Source, descend, with_room};
pub(crate) use stop::message;
pub use stop::{Outcome, Stop, StopKind};
pub use value::{Data, Value};
