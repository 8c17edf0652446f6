//! Monomorphic type inference.
//!
//! An overloaded operator narrows its operand to a set of types. A field or a method of a value
//! whose type is not known yet waits for it. So the order in which a program reveals its types does
//! not matter, and one pass is enough.

mod annotations;
mod blocks;
mod bounds;
mod calls;
mod checker;
mod conversions;
mod hindsight;
mod infer;
mod members;
mod mismatch;
mod numbers;
mod open;
mod operators;
mod patterns;
mod solved;
mod table;
mod waiting;

pub(super) use self::infer::infer;
pub use self::open::OPEN_STRUCT;
pub use self::solved::Types;
