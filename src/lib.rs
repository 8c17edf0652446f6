//! A typed compiler on Rust's type system, and a fast embeddable language with the same meaning.
//!
//! | To | Start at |
//! |---|---|
//! | write expressions and stack code that rustc checks | [`typed`] |
//! | load a rule from text, and call it with a struct | [`Program`] |
//! | do that with a schema known only at run time | [`Script`] |
//! | offer functions to rules, or deny them effects | [`Loader`] |
//! | bound a run, or give its effects a meaning | [`Limits`], [`Host`], [`effects`] |
//! | see and compare the machines' code | [`code`] |
//! | build a prompt | [`interactive`] |
//!
//! ```
//! use stackwell::typed::prelude::*;
//!
//! // An `i64` that cannot throw. Without the `catch`, `eval` would not compile.
//! assert_eq!(catch(val(1) + throw(), val(2)).eval(), 2);
//!
//! // The same from text, checked when it is loaded.
//! let program = stackwell::Program::<(), i64>::compile("catch(1 + throw(), 2)")?;
//! assert_eq!(program.run(&())?, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The features `macros` (`expr!`, `include_rules!` and the derives), `jit` (native code), `decimal`,
//! `regex`, `serde` and `cli` (the command) are on by default. `cli` brings `parallel`, for searching
//! on several threads.

#![deny(unsafe_code)]

pub mod code;
pub mod effects;
pub mod interactive;
mod machine;
mod program;
mod runtime;
pub mod typed;

pub use check::{Effect, Effects};
pub use machine::Machine;
#[doc(hidden)]
pub use machine::fast::words::Input;
#[doc(hidden)]
pub use program::derive as __derive;
pub use program::{
    Field, HostFn, HostResult, Inputs, Loader, Output, Parameter, Program, Script, Test,
    Unsupported,
};
#[cfg(feature = "serde")]
pub use runtime::DataError;
#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use runtime::set_clock;
pub use runtime::{
    Data, Handle, Host, Limits, Outcome, Position, Recorder, Schema, Silent, Span, Stop, StopKind,
    Type, Value,
};
#[cfg(feature = "decimal")]
pub use rust_decimal::Decimal;
use stackwell_front::{check, syntax};
/// Compiles a file of rules into the program. Its path starts at the directory of `Cargo.toml`.
///
/// The file's structs and enums become Rust types. Each `fn` becomes a Rust function that returns
/// an [`Exp`](typed::Exp), whose type says whether it may throw. What the loader would reject does
/// not compile, and editing the file rebuilds the crate.
///
/// ```
/// mod shipping {
///     stackwell::include_rules!("examples/shipping.sw");
/// }
/// use shipping::{Line, Order, Tier};
///
/// let lines = vec![Line { sku: "tea".into(), cents: 450, quantity: 2 }];
/// let order = Order { lines, tier: Tier::Basic, coupon: None };
/// assert_eq!(shipping::main(&order).eval().cents, 1395);
/// ```
#[cfg(feature = "macros")]
pub use stackwell_macros::include_rules;
#[cfg(feature = "macros")]
pub use stackwell_macros::{Inputs, Output};
pub use syntax::{Diagnostic, Fix, LoadError};

#[cfg(all(doctest, feature = "macros"))]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/tutorial.md")]
#[doc = include_str!("../docs/messages.md")]
struct Manual;
