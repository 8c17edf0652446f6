//! The register machine of *Calculating Correct Compilers II*, and its compiler.

mod compile;
mod exec;
mod instruction;
#[cfg(test)]
mod laws;
mod view;

pub(crate) use compile::compile;
pub(crate) use exec::RegisterMachine;
pub(crate) use view::RegisterView;

use crate::machine::papers::calculated::Tree;

pub(crate) type RegisterCode = Tree<instruction::Inst>;
