//! Stack code, indexed by the shapes of the stack before and after it.
//!
//! A stack is a frunk `HList`, top first. Each instruction is a type, and its [`Code`] impl is at
//! once its typing rule and its equation for `exec`. So code that would underflow, meet the wrong
//! type, or throw with no handler does not compile, and `exec` has nothing left to check.
//!
//! ```
//! use stackwell::typed::prelude::*;
//!
//! fn square<S>() -> impl Code<HCons<i64, S>, HCons<i64, S>> {
//!     dup().then(mul())
//! }
//!
//! let code = square().then(swap()).then(square()).then(add());
//! assert_eq!(code.exec(hlist![3, 4, "beneath"]), hlist![25, "beneath"]);
//! assert_eq!(code.to_string(), "DUP +++ MUL +++ SWAP +++ DUP +++ MUL +++ ADD");
//! ```

mod build;
pub(super) mod control;
pub(super) mod display;
pub(super) mod instruction;
pub(super) mod needs;
mod throw;
pub(super) mod unwind;

use std::convert::Infallible;
use std::fmt::Display;

use frunk::HNil;
use typenum::False;

use self::control::Seq;
use self::needs::{Executes, Forward};
use super::context::{Context, Flow, Mode};
use super::data::Sealed;
use super::scope::{Frame, Scope};
use crate::{Host, Limits, Outcome, Silent, Stop};

pub use build::*;
pub use unwind::{Han, HasHandler};

/// Code that takes a stack of shape `In` to one of shape `Out`.
///
/// `Escape` describes the handlers around the code, and by default there are none. A function
/// whose code should also fit inside [`mark`] is generic in it. `Env` is the variables in scope,
/// which only compiled expressions use. The methods are in [`Instructions`].
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn increment<S, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
///     push(1).then(add())
/// }
///
/// let guarded = mark(push(0), push(41).then(increment()).then(unmark()));
/// assert_eq!(guarded.exec(hlist![]), hlist![42]);
/// ```
#[diagnostic::on_unimplemented(
    message = "the stack shapes differ: this code does not leave the one that it must",
    label = "a part of it must turn `{In}` into `{Out}`",
    note = "both arms of a `branch` must leave one shape, as must the handler and body of a `mark`",
    note = "`push` or `pop` until they agree, and end the body of a `mark` with `unmark()`"
)]
pub trait Code<In, Out, Escape = Infallible, Env: Scope = HNil>: Instructions {
    #[doc(hidden)]
    fn run<M: Mode>(
        &self,
        stack: In,
        vars: &mut impl Frame<Env>,
        cx: &mut Context<M>,
    ) -> Flow<Out, Escape, M>;
}

/// The methods of all [`Code`]. `Display` prints it in the paper's notation.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let code = push(1).then(push(2)).then(add());
/// assert_eq!(code.exec(hlist![]), hlist![3]);
/// assert_eq!(code.to_string(), "PUSH 1 +++ PUSH 2 +++ ADD");
/// ```
pub trait Instructions: Sized + Clone + Display + Sealed {
    /// This code and then `next`: the paper's `+++`. Code straight after a `throw()` is dropped.
    #[inline(always)]
    fn then<Mid, Next: Instructions>(self, next: Next) -> Seq<Self, Forward<Next>, Mid> {
        Seq::new(self, Forward::new(next))
    }

    /// Fixes the shapes of code that is printed but never run, so that rustc cannot infer them.
    ///
    /// ```
    /// use stackwell::typed::prelude::*;
    ///
    /// let code = dup().then(add()).shaped::<HList![f64], _>();
    /// assert_eq!(code.to_string(), "DUP +++ ADD");
    /// ```
    #[inline(always)]
    fn shaped<In, Out>(self) -> Self
    where
        Self: Code<In, Out>,
    {
        self
    }

    /// Runs the code on `stack`, with a [`Silent`] host and no limits.
    ///
    /// # Panics
    ///
    /// If an integer result does not fit `i64`.
    #[inline(always)]
    fn exec<In, Out>(&self, stack: In) -> Out
    where
        Self: Executes<In, Out>,
    {
        let Ok(stack) = self.execute(stack, &mut Context::free(&mut Silent::new()));
        stack
    }

    /// Runs the code on `stack`, with `host` and within `limits`. It never panics.
    ///
    /// ```
    /// use stackwell::{Limits, Silent, StopKind, typed::prelude::*};
    ///
    /// let stop = add().exec_with(hlist![i64::MAX, 1], &mut Silent::new(), &Limits::new());
    /// assert_eq!(stop.unwrap_err().kind(), StopKind::Overflow);
    /// ```
    #[inline(always)]
    fn exec_with<In, Out>(
        &self,
        stack: In,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Result<Out, Stop>
    where
        Self: Executes<In, Out>,
    {
        self.exec_counted(stack, host, limits).into_result()
    }

    /// As [`exec_with`](Self::exec_with), and also gives the steps taken.
    #[inline(always)]
    fn exec_counted<In, Out>(&self, stack: In, host: &mut dyn Host, limits: &Limits) -> Outcome<Out>
    where
        Self: Executes<In, Out>,
    {
        let mut cx = Context::new(host, limits);
        let result = self.execute(stack, &mut cx);
        cx.outcome::<Out, False>(result)
    }
}
