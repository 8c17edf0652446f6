//! The embedding API: loading text, and running it.

mod convert;
mod function;
mod inputs;
mod loader;
mod script;
mod typed_program;

pub use convert::{Field, Output};
pub use function::{HostFn, HostResult, Parameter};
pub use inputs::Inputs;
pub use loader::Loader;
pub use script::{Script, Unsupported};
pub use typed_program::Program;

mod sealed {
    pub trait Sealed<Marker = ()> {}
}
