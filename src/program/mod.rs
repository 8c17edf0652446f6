//! The embedding API: loading text, and running it.

mod boundary;
mod convert;
pub mod derive;
mod describe;
mod fields;
mod fit;
mod function;
mod inputs;
mod layout;
mod lending;
mod load;
mod loader;
mod outputs;
mod reads;
mod script;
mod test;
mod typed_load;
mod typed_program;

pub use convert::{Field, Output};
pub use function::{HostFn, HostResult, Parameter};
pub use inputs::Inputs;
pub use loader::Loader;
pub use script::{Script, Unsupported};
pub use test::Test;
pub use typed_program::Program;

mod sealed {
    pub trait Sealed<Marker = ()> {}
}
