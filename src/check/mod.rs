//! From syntax to a program that machines can run: names, types and effects.

pub(crate) mod expr;
