//! Reading a host's own Rust values in place.
//!
//! A value shows itself through [`Lend`], and [`Plans`] say how a text sees it. A machine holds a
//! struct, an enum or a collection of the host's as a number in the run's [`Loans`], and copies one
//! level of it only to write to it. Options, results and tuples are copied one level when reached.
//! [`Mixed`] shows the library a machine's own values and loans alike, so no operation is written twice.
//!
//! Nothing that a `Lend` says is trusted: what differs from its plan stops the run. `vm` and `jit` go
//! round it where they can, by a type's [`layout`].

mod copy;
pub(crate) mod layout;
mod loans;
pub(crate) mod marks;
mod mixed;
mod plan;
mod value;

pub(crate) use self::loans::{Loan, Loans, Slot, Texts, too_large};
pub(crate) use self::mixed::{Held, MayBeLent, Mixed};
pub(crate) use self::plan::{Plan, PlanId, Plans, stays_lent};
pub use self::value::{Entry, Lend, Lent};

/// A host's value, and how its program reads it.
pub(crate) type Lender<'h> = (&'h Plans, &'h dyn Lend);
