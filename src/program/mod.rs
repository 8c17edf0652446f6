//! The embedding API: loading text, and running it.

mod convert;
mod function;
mod loader;
mod script;

pub use convert::{Field, Output};
pub use function::{HostFn, HostResult, Parameter};
pub use loader::Loader;
pub use script::{Script, Unsupported};

mod sealed {
    pub trait Sealed<Marker = ()> {}
}
