//! A typed compiler on Rust's type system, and a fast embeddable language with the same meaning.

#![deny(unsafe_code)]

mod check;
mod machine;
mod runtime;
pub mod typed;

pub use machine::Machine;
pub use runtime::{
    Handle, Host, Limits, Outcome, Position, Recorder, Silent, Span, Stop, StopKind, Type, Value,
};
