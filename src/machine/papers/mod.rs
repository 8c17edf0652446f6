//! The papers' machines: stack and register, and what they share.

pub(crate) mod calculated;
pub(crate) mod processor;
pub(crate) mod register;
pub(crate) mod stack;
#[cfg(test)]
pub(crate) mod testing;
