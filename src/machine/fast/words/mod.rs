//! What `vm` and `jit` share at run time: untagged words, the heap behind them, and a run's state.
//!
//! Data crosses to and from the host in `transfer`. A `Script`'s input is copied in when
//! `Action::Input` first reads it, and a `Program`'s is read in place by `loans`.
//! `typed` shows words to the library as a `Reader`, so each operation is written once.

mod arena;
mod heap;
mod input;
mod loans;
mod maps;
mod objects;
mod operations;
mod rows;
mod runtime;
mod tables;
mod texts;
mod transfer;
mod typed;
pub(crate) mod word;

#[cfg(feature = "jit")]
pub(crate) use arena::Bump;
pub(crate) use arena::{FIRST_ITEM, header};
pub(crate) use heap::{Heap, RECORD_FIELDS, record_starts};
pub use input::Input;
pub(crate) use objects::{Objects, leaf_flag};
pub(crate) use rows::code_for;
pub(crate) use runtime::{Run, Runtime};
pub(crate) use tables::{Action, Operation, Reach, SHORT_LITERAL, Tables};
pub(crate) use transfer::{export, import};
pub(crate) use word::Word;
