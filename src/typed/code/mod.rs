//! Stack code, indexed by the shapes of the stack before and after it.
//!
//! A stack is a frunk `HList`, top first. Each instruction is a type, and its [`Code`] impl is at
//! once its typing rule and its equation for `exec`. So code that would underflow, meet the wrong
//! type, or throw with no handler does not compile, and `exec` has nothing left to check.
//!
//! ```
//! use stackwell::typed::prelude::*;
//!
//! fn square<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
//!     dup().then(mul())
//! }
//!
//! let code = square().then(swap()).then(square()).then(add());
//! assert_eq!(code.exec(hlist![3, 4, "beneath"]), hlist![25, "beneath"]);
//! assert_eq!(code.to_string(), "DUP +++ MUL +++ SWAP +++ DUP +++ MUL +++ ADD");
//! ```

pub(super) mod boxed;
mod build;
pub(super) mod closure;
pub(super) mod control;
pub(super) mod display;
pub(super) mod instruction;
pub(super) mod items;
pub(super) mod label;
pub(super) mod sequence;
pub(super) mod unwind;

pub use boxed::{BoxedCode, Boxing};
pub use build::*;
pub use closure::{app, bind, bind_mut, call, lambda, lookup, ret, store};
pub use label::{jump, label_after, label_before};
pub use sequence::{Code, Instructions};
pub use unwind::{Caught, Han, HasHandler};
