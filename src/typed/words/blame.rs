//! Refusing an expression that may throw, at the part of it that throws.
//!
//! `expr!` cannot tell whether its expression will meet `eval` or `try_eval`. So it leaves a *demand*
//! in the tree's type: an integer type that nothing fixes, which rustc makes `i32` in the end. A use
//! that allows no exception makes it `u8` instead, and each site that may throw has asked, at its own
//! place in the text, whether the demand allows that.

use std::convert::Infallible;

use crate::typed::run::bit::Exception;
use crate::typed::run::context::{Flow, Free};

data! {
    /// The tree `R`, with its demand and the verdict of its last site.
    pub struct Blamed[R; Demand, Verdict](tree: R);
}

/// The paper's proof of `b ≡ false`, for the tree `R` whose exceptions are `Self`.
#[diagnostic::on_unimplemented(
    message = "this expression may throw, and nothing catches the exception",
    label = "needs an expression that cannot throw",
    note = "wrap it in `catch(…, fallback)`, with a fallback that cannot throw",
    note = "exceptions come from `throw`, from integer `/` and `%` unless the divisor is a \
            non-zero literal, and from calling a function that may throw"
)]
pub trait CannotThrow<R>: Sized {
    /// The tree `R`. It has no type if it may throw, which keeps that to one error.
    type Checked;

    fn checked(tree: &R) -> &Self::Checked;
    fn value<T>(result: Flow<T, Self, Free>) -> T;
}

/// Nothing implements this. A verdict has no type once a site is blamed, and then rustc does not ask.
pub trait Excused {
    type Tree;

    fn absurd() -> !;
}

/// The verdict so far, asked about one more site, whose exceptions are `Thrown`.
pub trait Continues<Demand, Thrown> {
    type Verdict;
}

#[diagnostic::on_unimplemented(
    message = "this expression may throw, and nothing catches the exception",
    label = "may throw",
    note = "wrap it in `catch(…, fallback)`, with a fallback that cannot throw, or run the \
            expression with `try_eval` or `eval_with`",
    note = "integer `/` and `%` throw unless the divisor is a non-zero literal"
)]
pub trait Allowed<Demand> {
    type Verdict;
}

/// The exception bit `Declared`, which a signature or annotation asks for, is the one `Found`.
#[diagnostic::on_unimplemented(
    message = "the declared type is wrong about whether this expression may throw",
    label = "this has the other exception bit",
    note = "an expression may throw if it has a `throw`, an integer `/` or `%`, or a call that may \
            throw, outside any `catch`",
    note = "if it may, declare `Exp<T, True, impl Expression<T, True>>` or wrap that part in \
            `catch(…, fallback)`; if it cannot, declare `False`"
)]
pub trait Declares<Declared, Found> {
    /// `Self`. It has no type if they differ, which keeps that to one error.
    type Checked;

    fn checked(self) -> Self::Checked;
}

#[diagnostic::do_not_recommend]
impl<R> CannotThrow<R> for Infallible {
    type Checked = R;

    #[inline(always)]
    fn checked(tree: &R) -> &R {
        tree
    }

    #[inline(always)]
    fn value<T>(result: Flow<T, Infallible, Free>) -> T {
        let Ok(value) = result;
        value
    }
}

#[diagnostic::do_not_recommend]
impl<R, Verdict: Excused> CannotThrow<Blamed<R, u8, Verdict>> for Exception {
    type Checked = Verdict::Tree;

    fn checked(_: &Blamed<R, u8, Verdict>) -> &Verdict::Tree {
        Verdict::absurd()
    }

    fn value<T>(_: Flow<T, Exception, Free>) -> T {
        Verdict::absurd()
    }
}

impl<Demand, Thrown: Allowed<Demand>> Continues<Demand, Thrown> for () {
    type Verdict = Thrown::Verdict;
}

#[diagnostic::do_not_recommend]
impl<Demand> Allowed<Demand> for Infallible {
    type Verdict = ();
}

#[diagnostic::do_not_recommend]
impl Allowed<i32> for Exception {
    type Verdict = ();
}

/// With one impl alone, rustc would settle the demand before it had seen every use.
#[diagnostic::do_not_recommend]
impl Allowed<i64> for Exception {
    type Verdict = ();
}

#[diagnostic::do_not_recommend]
impl<R, X> Declares<X, X> for R {
    type Checked = R;

    #[inline(always)]
    fn checked(self) -> R {
        self
    }
}
