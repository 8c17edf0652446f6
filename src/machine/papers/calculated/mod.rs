//! What the calculated target languages share: addresses, operands and tree-shaped code.

mod notation;
mod operand;
mod tree;
pub(crate) mod view;

pub(crate) use notation::{Branch, Instruction, Notation};
pub(crate) use operand::{Constant, Lambda, Mnemonic, Operands, Variable};
pub(crate) use tree::Tree;
pub(crate) use view::{View, shorten};

use std::fmt;

/// Which instruction of some code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Address(pub(crate) u32);

impl Address {
    /// The limit on source size keeps code within `u32`.
    pub(crate) fn new(index: usize) -> Address {
        Address(u32::try_from(index).unwrap_or(u32::MAX))
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
