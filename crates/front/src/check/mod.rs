//! From syntax to a program that machines can run: names, types and effects.

mod cycles;
mod effects;
pub mod expr;
mod resolve;
mod types;

pub use cycles::Graph;
pub use effects::analyse;
pub use effects::{Effect, Effects};
pub use resolve::{Environment, free_names, is_effect, resolve};
pub use types::{TypeId, Types, infer};
