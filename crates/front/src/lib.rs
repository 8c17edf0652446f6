//! Stackwell's front end: from text to a checked program in the core language.
//!
//! The loader and the macros of the `stackwell` crate share it. Use that crate: nothing here is
//! stable but what it exports.

#![forbid(unsafe_code)]

pub mod annotation;
pub mod check;
mod kind;
pub mod library;
pub mod primitive;
pub mod shape;
mod source;
mod stack;
pub mod syntax;
pub mod variant;
mod wire;

pub use kind::Type;
pub use source::{Position, Source, Span};
pub use stack::{descend, with_room};
