//! A typed compiler on Rust's type system, and a fast embeddable language with the same meaning.

#![deny(unsafe_code)]

mod check;
pub mod code;
pub mod effects;
pub mod interactive;
mod machine;
mod program;
mod runtime;
mod syntax;
pub mod typed;

pub use check::{Effect, Effects};
pub use machine::Machine;
#[doc(hidden)]
pub use machine::untagged::Input;
pub use program::{
    Field, HostFn, HostResult, Inputs, Loader, Output, Parameter, Program, Script, Unsupported,
};
pub use runtime::{
    Handle, Host, Limits, Outcome, Position, Recorder, Silent, Span, Stop, StopKind, Type, Value,
};
#[cfg(feature = "macros")]
pub use stackwell_macros::Inputs;
pub use syntax::{Diagnostic, LoadError};
