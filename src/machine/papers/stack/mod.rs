//! The stack machine, and the three shapes of its code.
//!
//! ```text
//! Expr ── tree::compile ──────────────────────► tree code ────► `tree`
//!   └──── graph::compile ──► graph code ─┬─ unravel ──┘
//!                                        └─ linearise ──► linear code ──► `stack`
//! ```
//!
//! All three are made of one [`Inst`], and [`StackMachine`] says once what each instruction does.

mod context;
mod elements;
mod exec;
pub(crate) mod graph;
mod instruction;
mod label;
#[cfg(test)]
mod laws;
mod linear;
pub(crate) mod tree;
mod view;

pub(crate) use exec::{Code, StackMachine};
pub(crate) use instruction::Inst;
pub(crate) use label::GraphCode;
pub use label::{Builder, Label};
pub(crate) use linear::LinearCode;
pub(crate) use tree::TreeCode;
pub(crate) use view::StackView;
