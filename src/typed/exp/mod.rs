//! Expressions, indexed by their type and by whether they may throw.

pub mod boxed;
pub mod build;
pub mod capture;
pub mod expression;
pub mod items;
pub mod label;
pub mod lambda;
pub mod lift;
pub mod node;
pub mod number;
pub mod operators;
pub mod term;
mod throw;
