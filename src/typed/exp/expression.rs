//! Expressions, indexed by their type and by whether they may throw.

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use frunk::{HCons, HNil};
use typenum::False;

use super::term::Term;
use crate::typed::code::control::{Framed, Shaped};
use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::{Base, Floor, Nearest, Unwind};
use crate::typed::define::Ghost;
use crate::typed::run::bit::Bit;
use crate::typed::run::context::Context;
use crate::typed::value::data::Sealed;
use crate::typed::words::blame::CannotThrow;
use crate::typed::words::needs::{ForContinuation, Needing};
use crate::{Host, Limits, Outcome, Silent, Stop};

/// An expression of type `T`, which may throw if `X` is [`True`](typenum::True). `R` is its syntax tree.
///
/// It has the language's operators, casts and methods. They take another expression or a plain
/// value, and comparisons are methods, since Rust's operators must give `bool`.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let e: Exp<bool, False, _> = (val(2.0).sqrt() * 10.0).as_i64().eq(14);
/// assert!(e.eval());
/// ```
#[must_use = "an expression does nothing until it is evaluated or compiled"]
pub struct Exp<T, X, R> {
    pub(in crate::typed) repr: R,
    indices: Ghost<(T, X)>,
}

/// A continuation that was written by hand.
type Next<K> = Needing<K, ForContinuation>;

impl<T, X: Bit, R> Exp<T, X, R> {
    /// The value of an expression that cannot throw, with a [`Silent`] host and no limits.
    ///
    /// # Panics
    ///
    /// If an integer result does not fit `i64`, a lifted function panics or its program stops, or
    /// calls nest so deeply that they fill a gigabyte.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(catch(val(1) + throw(), val(2)).eval(), 2);
    /// ```
    #[inline(always)]
    pub fn eval(&self) -> T
    where
        X::Thrown: CannotThrow<R>,
        R: Term<T, X>,
    {
        CannotThrow::value(self.repr.eval(&mut HNil, &HNil, &mut Context::free(&mut Silent::new())))
    }

    /// The paper's `eval?`: the value, or `None` after an uncaught exception.
    ///
    /// # Panics
    ///
    /// As [`eval`](Self::eval) does.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!((val(1) + throw()).try_eval(), None);
    /// ```
    #[inline(always)]
    pub fn try_eval(&self) -> Option<T>
    where
        R: Term<T, X>,
    {
        self.repr.eval(&mut HNil, &HNil, &mut Context::free(&mut Silent::new())).ok()
    }

    /// The value, with `host` and within `limits`. It never panics, and an uncaught exception is a
    /// [`Stop`] with its message.
    ///
    /// ```
    /// use stackwell::{Limits, Silent, typed::prelude::*};
    ///
    /// let stop = (val(1) / val(0)).eval_with(&mut Silent::new(), &Limits::new()).unwrap_err();
    /// assert_eq!(stop.message(), "division by zero");
    /// ```
    #[inline(always)]
    pub fn eval_with(&self, host: &mut dyn Host, limits: &Limits) -> Result<T, Stop>
    where
        R: Term<T, X>,
    {
        self.eval_counted(host, limits).into_result()
    }

    /// As [`eval_with`](Self::eval_with), and also gives the steps taken.
    ///
    /// ```
    /// use stackwell::{Limits, Silent, typed::prelude::*};
    ///
    /// let e = for_(val(0), val(3), val(()));
    /// assert_eq!(e.eval_counted(&mut Silent::new(), &Limits::new()).steps(), 3);
    /// ```
    #[inline(always)]
    pub fn eval_counted(&self, host: &mut dyn Host, limits: &Limits) -> Outcome<T>
    where
        R: Term<T, X>,
    {
        let mut cx = Context::new(host, limits);
        let result = self.repr.eval(&mut HNil, &HNil, &mut cx);
        cx.outcome::<T, X>(result)
    }

    /// Compiles an expression that cannot throw, by concatenation, to `Code<S, HCons<T, S>>` for
    /// every stack `S`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let code = if_(val(true), val(1), val(2)).compile();
    /// assert_eq!(code.exec(hlist![true]), hlist![1, true]);
    /// assert_eq!(code.to_string(), "PUSH true +++ IF (PUSH 1) (PUSH 2)");
    /// ```
    #[inline(always)]
    pub fn compile<Safe, C>(&self) -> Framed<C, T, False, Nearest>
    where
        X::Thrown: CannotThrow<R, Checked = Safe>,
        Safe: Term<T, False, Code<Floor<False>> = C>,
    {
        Framed::new(X::Thrown::checked(&self.repr).compile::<Floor<False>>())
    }

    /// Compiles any expression. If it may throw, the code runs only above a handler.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let body = (val(1) + throw()).try_compile();
    /// assert_eq!(mark(push(2), body.then(unmark())).exec(hlist![]), hlist![2]);
    /// ```
    #[inline(always)]
    pub fn try_compile<C>(&self) -> Framed<C, T, X, Nearest>
    where
        R: Term<T, X, Code<Floor<X>> = C>,
    {
        Framed::new(self.repr.compile::<Floor<X>>())
    }

    /// Compiles an expression that cannot throw to code that goes on with `k`.
    ///
    /// Each instruction holds the next, so rustc's default recursion limit allows a path of about
    /// 80 instructions. [`compile`](Self::compile) nests only as deeply as the expression does.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let code = (val(1) + val(2)).comp(mul());
    /// assert_eq!(code.exec(hlist![10]), hlist![30]);
    /// assert_eq!(code.to_string(), "PUSH 1 (PUSH 2 (ADD MUL))");
    /// ```
    #[inline(always)]
    pub fn comp<K, S, Out, E, Safe>(
        &self,
        k: K,
    ) -> Shaped<Safe::Comp<Base<S, E>, Next<K>, Out>, S, Out, E>
    where
        X::Thrown: CannotThrow<R, Checked = Safe>,
        Safe: Term<T, False>,
        Next<K>: Code<HCons<T, S>, Out, E>,
    {
        Shaped::new(X::Thrown::checked(&self.repr).comp(Needing::new(k)))
    }

    /// The paper's `comp?`: [`comp`](Self::comp) for any expression. If it may throw, the code runs
    /// only above a handler.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let code = mark(push(2), (val(1) + throw()).try_comp(unmark()));
    /// assert_eq!(code.exec(hlist![]), hlist![2]);
    /// assert_eq!(code.to_string(), "MARK (PUSH 2) (PUSH 1 THROW)");
    /// ```
    #[inline(always)]
    pub fn try_comp<K, S, Out, E, C>(&self, k: K) -> Shaped<C, S, Out, E>
    where
        R: Term<T, X, Comp<Base<S, E>, Next<K>, Out> = C>,
        Next<K>: Code<HCons<T, S>, Out, E>,
        Nearest: Unwind<X, S, E>,
    {
        Shaped::new(self.repr.comp::<Base<S, E>, _, Out>(Needing::new(k)))
    }
}

impl<T, X, R> Exp<T, X, R> {
    #[inline(always)]
    pub(in crate::typed) fn new(repr: R) -> Self {
        Exp { repr, indices: PhantomData }
    }
}

impl<T, X, R> Sealed for Exp<T, X, R> {}

impl<T, X, R: Clone> Clone for Exp<T, X, R> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Exp::new(self.repr.clone())
    }
}

impl<T, X, R: Copy> Copy for Exp<T, X, R> {}

impl<T, X, R: Debug> Debug for Exp<T, X, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.repr.fmt(f)
    }
}
