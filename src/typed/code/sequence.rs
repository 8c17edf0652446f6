//! What code is, and how two pieces of it are joined and run.

use std::convert::Infallible;
use std::fmt::Display;

use frunk::HNil;
use typenum::False;

use crate::typed::run::context::{Context, Flow, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::value::data::Sealed;
use crate::typed::words::fit::{Fits, Follows, Precedes};
use crate::{Host, Limits, Outcome, Silent, Stop};

/// Code that takes a stack of shape `In` to one of shape `Out`.
///
/// `Escape` describes the handlers and labels around the code, and by default there are none. A function
/// whose code should also fit inside [`mark`](super::mark) is generic in it. `Env` is its
/// [`Scope`]. The methods are in [`Instructions`].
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
pub trait Code<In, Out, Escape = Infallible, Env: Scope = HNil>:
    Instructions + Follows<In, Checked = ()> + Fits<Escape, Same = Self>
{
    #[doc(hidden)]
    fn run<M: Mode>(
        &self,
        stack: In,
        vars: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<Out, Escape, M, Env::Exits>;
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
    /// How many handlers it takes off the stack, at least. `None` if it never finishes.
    #[doc(hidden)]
    const UNMARKS: Option<u32> = Some(0);

    /// This code and then `next`: the paper's `+++`. Code straight after a `throw()` is dropped.
    #[inline(always)]
    fn then<Mid: Precedes<Next>, Next: Instructions>(
        self,
        next: Next,
    ) -> Then<Self, Next, Mid, Mid::Checked> {
        Then::new(self, next)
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

data! {
    /// `first +++ second`, written by hand, with the shape between them.
    ///
    /// `then` asks whether `second` suits that shape, so that a fault is reported where `second` is
    /// written. `Checked` has no type until it does.
    pub struct Then[A, B; Mid, Checked](first: A, second: B);
}

/// `C: Code<Self, Out>`, but rustc does not look into it until it knows `Self`.
///
/// So shapes are inferred from first instruction to last, and a fault is blamed on the first one
/// that cannot run, not on an earlier one that failed to provide for it.
pub trait Runs<C, Out, E = Infallible, Env: Scope = HNil> {
    fn feed<M: Mode>(
        self,
        code: &C,
        vars: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<Out, E, M, Env::Exits>;
}

impl<C: Fits<E, Same: Code<In, Out, E, Env>>, In, Out, E, Env: Scope> Runs<C, Out, E, Env> for In {
    #[inline(always)]
    fn feed<M: Mode>(
        self,
        code: &C,
        vars: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<Out, E, M, Env::Exits> {
        code.fit().run(self, vars, fns, cx)
    }
}

/// [`Runs`] for a whole program. With the code as `Self`, rustc words an error by its cause.
pub trait Executes<In, Out> {
    fn execute<M: Mode>(&self, stack: In, cx: &mut Context<M>) -> Flow<Out, Infallible, M>;
}

impl<C, In: Runs<C, Out>, Out> Executes<In, Out> for C {
    #[inline(always)]
    fn execute<M: Mode>(&self, stack: In, cx: &mut Context<M>) -> Flow<Out, Infallible, M> {
        stack.feed(self, &mut HNil, &HNil, cx)
    }
}

/// Lets the stack `S` through, once `Self` has a type.
pub trait Admits<S> {
    type Stack;

    fn admit(stack: S) -> Self::Stack;
}

impl<S> Admits<S> for () {
    type Stack = S;

    #[inline(always)]
    fn admit(stack: S) -> S {
        stack
    }
}

/// The handlers that two pieces of code remove, one after the other.
pub(in crate::typed) const fn in_turn(first: Option<u32>, second: Option<u32>) -> Option<u32> {
    match (first, second) {
        (Some(first), Some(second)) => Some(first + second),
        _ => None,
    }
}

/// The handlers that either of two pieces of code removes, given that they leave one shape.
pub(in crate::typed) const fn either(one: Option<u32>, other: Option<u32>) -> Option<u32> {
    if one.is_some() { one } else { other }
}

exec! {
    impl[A: Instructions, B: Instructions, In, Mid, Checked, Out]
    Then<A, B, Mid, Checked>: In => Out
    where [A: Fits<E, Same: Code<In, Mid, E, Env>>, Checked: Admits<Mid, Stack: Runs<B, Out, E, Env>>] {
        |Then { first, second, .. }, s, vars, fns, cx| {
            Runs::feed(Checked::admit(first.fit().run(s, vars, fns, cx)?), second, vars, fns, cx)
        }
    }
}

notation! {
    [A: Instructions, B: Instructions, Mid, Checked] Then<A, B, Mid, Checked>: |code|
        "{} +++ {}", code.first, code.second => in_turn(A::UNMARKS, B::UNMARKS);
}
