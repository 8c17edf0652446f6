//! What a machine is given to run.

use std::ops::Deref;

use crate::check::expr::Resolved;
use crate::runtime::HostFunction;

/// A program in the core language, with the bodies of the host functions that it names.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(crate) core: Resolved,
    pub(crate) host_functions: Vec<HostFunction>,
}

impl Deref for Linked {
    type Target = Resolved;

    fn deref(&self) -> &Resolved {
        &self.core
    }
}
