//! The papers' code: see it, trace it, compare the machines that run it, or write it by hand.
//!
//! | To | Use |
//! |---|---|
//! | print a script's code | [`Script::listing`](crate::Script::listing) |
//! | see the stack's type at each instruction | [`Script::shapes`](crate::Script::shapes) |
//! | watch a machine run it | [`Script::trace`](crate::Script::trace) |
//! | run it on every machine | [`Script::compare`](crate::Script::compare) |
//! | write stack code with addresses | [`Linear`] |
//! | check that before it runs | [`Linear::verify`] |
//! | write stack code with labels | [`Graph`] |

mod assembly;
mod compare;
mod dot;
mod listing;
mod op;
mod shapes;
mod trace;

pub use crate::machine::papers::stack::{Builder, Label};
pub use assembly::{Graph, Linear};
pub use compare::{Comparison, Entrant};
pub use listing::{ListingError, Target};
pub use op::Op;
pub use shapes::{Flaw, Shape, Shapes, VerifyError};
pub use trace::Row;

#[cfg(doctest)]
#[doc = include_str!("../../docs/machines.md")]
struct Manual;
