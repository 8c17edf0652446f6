//! The values of typed code, and the operations on them that `eval` and `exec` share.

pub mod data;
pub mod function;
pub mod lift;
pub mod operation;
pub mod primitive;
pub mod text;
