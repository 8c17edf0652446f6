//! From syntax to a program that machines can run: names, types and effects.

mod cycles;
mod effects;
pub(crate) mod expr;
mod resolve;
mod types;

pub(crate) use cycles::Graph;
pub(crate) use effects::analyse;
pub use effects::{Effect, Effects};
pub(crate) use resolve::{Environment, free_names, is_effect, resolve};
pub(crate) use types::{TypeId, Types, infer};
