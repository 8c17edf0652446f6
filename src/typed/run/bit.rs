//! The exception bit, and the paper's ∨ and ∧ on it.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt::Debug;

use typenum::{False, True};

use crate::{Stop, StopKind};

/// An exception bit: [`True`] if an expression may throw, [`False`] if it cannot.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn may_throw<T, X: Bit, R>(_: &Exp<T, X, R>) -> bool {
///     X::THROWS
/// }
/// assert!(may_throw(&(val(1) / val(2))));
/// assert!(!may_throw(&catch(val(1) / val(2), val(0))));
/// ```
pub trait Bit: typenum::Bit + Debug {
    /// The bit as a value.
    const THROWS: bool = Self::BOOL;

    #[doc(hidden)]
    type Or<Y: Bit>: Bit;
    #[doc(hidden)]
    type And<Y: Bit>: Bit;
    /// An exception in flight. It has no values when the bit is false.
    #[doc(hidden)]
    type Thrown;

    /// Sorts a failure into an exception, where this bit allows one, or a stop.
    #[doc(hidden)]
    fn raise(exception: Exception) -> Result<Self::Thrown, Stop>;

    #[doc(hidden)]
    fn uncaught(thrown: Self::Thrown) -> Stop;
}

/// `X ∨ Y`: the bit of an expression that runs both parts.
///
/// ```
/// use stackwell::typed::{Or, prelude::*};
///
/// let _: Exp<i64, Or<False, True>, _> = val(1) + throw();
/// ```
pub type Or<X, Y> = <X as Bit>::Or<Y>;

/// `X ∧ Y`: the bit of a `catch`.
///
/// ```
/// use stackwell::typed::{And, prelude::*};
///
/// let _: Exp<i64, And<True, False>, _> = catch(throw(), val(1));
/// ```
pub type And<X, Y> = <X as Bit>::And<Y>;

/// An exception in flight.
#[derive(Clone, Debug)]
pub enum Exception {
    Message(Cow<'static, str>),
    /// One from a text, which has its place there.
    Placed(Stop),
}

/// `Self ≤ Y`: what may throw fits only where a throw is allowed.
#[diagnostic::on_unimplemented(
    message = "this may throw, in a place that allows no exception",
    label = "may throw",
    note = "wrap what throws in `catch(…, fallback)`"
)]
pub trait Within<Y: Bit>: Bit {
    fn widen(thrown: Self::Thrown) -> Y::Thrown;
}

impl Bit for False {
    type Or<Y: Bit> = Y;
    type And<Y: Bit> = False;
    type Thrown = Infallible;

    fn raise(exception: Exception) -> Result<Infallible, Stop> {
        Err(True::uncaught(exception))
    }

    fn uncaught(thrown: Infallible) -> Stop {
        match thrown {}
    }
}

impl Bit for True {
    type Or<Y: Bit> = True;
    type And<Y: Bit> = Y;
    type Thrown = Exception;

    #[inline(always)]
    fn raise(exception: Exception) -> Result<Exception, Stop> {
        Ok(exception)
    }

    fn uncaught(thrown: Exception) -> Stop {
        match thrown {
            Exception::Message(message) => Stop::with_message(StopKind::Exception, message),
            Exception::Placed(stop) => stop,
        }
    }
}

impl<Y: Bit> Within<Y> for False {
    #[inline(always)]
    fn widen(thrown: Infallible) -> Y::Thrown {
        match thrown {}
    }
}

#[diagnostic::do_not_recommend]
impl Within<True> for True {
    #[inline(always)]
    fn widen(thrown: Exception) -> Exception {
        thrown
    }
}
