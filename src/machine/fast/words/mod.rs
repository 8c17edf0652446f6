//! What `vm` and `jit` share at run time: untagged words, the heap behind them, and a run's state.

mod heap;
mod input;
mod runtime;
pub(crate) mod word;

pub(crate) use heap::{Heap, RECORD_FIELDS, record_starts};
pub use input::Input;
pub(crate) use runtime::{Runtime, Tables};
pub(crate) use word::Word;
