//! What a machine is given to run.

use std::ops::Deref;

use crate::check::expr::Resolved;
use crate::runtime::HostFunction;
use crate::runtime::tagged::Tagged;

/// A program in the core language, with the bodies of the host functions that it names.
#[derive(Debug)]
pub(crate) struct Linked {
    pub(crate) core: Resolved,
    pub(crate) host_functions: Vec<HostFunction>,
    /// The values of [`Resolved::constants`].
    pub(crate) constants: Vec<Tagged>,
}

impl Linked {
    pub(crate) fn new(core: Resolved, host_functions: Vec<HostFunction>) -> Linked {
        Linked { constants: Tagged::constants(&core.constants), core, host_functions }
    }
}

impl Deref for Linked {
    type Target = Resolved;

    fn deref(&self) -> &Resolved {
        &self.core
    }
}
