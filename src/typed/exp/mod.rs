//! Expressions, indexed by their type and by whether they may throw.

mod build;
pub(super) mod lambda;
pub(super) mod node;
pub(super) mod operators;

use std::fmt::{self, Debug};
use std::marker::PhantomData;

use frunk::{HCons, HNil};
use typenum::{False, True};

use super::bit::{Bit, CannotThrow};
use super::code::Code;
use super::code::control::{Framed, Shaped};
use super::code::needs::{ForContinuation, Needing};
use super::code::unwind::{Base, Floor, Nearest, Place, Unwind};
use super::context::{Context, Eval, Mode};
use super::data::Sealed;
use super::operation::Ghost;
use super::scope::{Frame, Scope};
use crate::{Host, Limits, Outcome, Silent, Stop};

pub use build::*;

/// An expression of type `T`, which may throw if `X` is [`True`]. `R` is its syntax tree.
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
    pub(super) repr: R,
    indices: Ghost<(T, X)>,
}

/// The syntax tree of a complete expression, for naming one in a function's signature.
///
/// Add `+ Erase` for [`Exp::erase`]. To use the result where variables are in scope, name it in
/// `expr!`, or call [`Exp::closed`].
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn share(total: i64, people: i64) -> Exp<i64, True, impl Expression<i64, True>> {
///     val(total) / val(people)
/// }
/// assert_eq!(catch(share(10, 0), share(10, 2)).try_eval(), Some(5));
/// ```
pub trait Expression<T, X: Bit = False>: Term<T, X> + Term<T, True> {}

impl<R: Term<T, X> + Term<T, True>, T, X: Bit> Expression<T, X> for R {}

/// A syntax tree of type `T` in the scope `Env`, at a place that allows the exception bit `X`.
#[diagnostic::on_unimplemented(
    message = "this is not a complete expression of type `{T}` here",
    note = "an `impl Expression` has no variables: call `.closed()` to use it among some"
)]
pub trait Term<T, X: Bit, Env: Scope = HNil>: Clone + Debug + Sealed {
    type Code<P: Place<X>>: Code<P::Stack, HCons<T, P::Stack>, P::Escape, Env>;
    type Comp<P, K, Out>: Code<P::Stack, Out, P::Escape, Env>
    where
        P: Place<X>,
        K: Code<HCons<T, P::Stack>, Out, P::Escape, Env>;

    fn eval<M: Mode>(&self, vars: &mut impl Frame<Env>, cx: &mut Context<M>) -> Eval<T, X, M>;

    fn compile<P: Place<X>>(&self) -> Self::Code<P>;

    fn comp<P: Place<X>, K, Out>(&self, k: K) -> Self::Comp<P, K, Out>
    where
        K: Code<HCons<T, P::Stack>, Out, P::Escape, Env>;
}

/// A continuation that was written by hand.
type Next<K> = Needing<K, ForContinuation>;

impl<T, X: Bit, R> Exp<T, X, R> {
    /// The value of an expression that cannot throw, with a [`Silent`] host and no limits.
    ///
    /// # Panics
    ///
    /// If an integer result does not fit `i64`, or a lifted function panics or its program stops.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(catch(val(1) + throw(), val(2)).eval(), 2);
    /// ```
    #[inline(always)]
    pub fn eval(&self) -> T
    where
        X: CannotThrow,
        R: Term<T, X>,
    {
        let Ok(value) = self.repr.eval(&mut HNil, &mut Context::free(&mut Silent::new()));
        value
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
        self.repr.eval(&mut HNil, &mut Context::free(&mut Silent::new())).ok()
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
        let result = self.repr.eval(&mut HNil, &mut cx);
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
        X: CannotThrow<Checked<R> = Safe>,
        Safe: Term<T, False, Code<Floor<False>> = C>,
    {
        Framed::new(X::checked(&self.repr).compile::<Floor<False>>())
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
        X: CannotThrow<Checked<R> = Safe>,
        Safe: Term<T, False>,
        Next<K>: Code<HCons<T, S>, Out, E>,
    {
        Shaped::new(X::checked(&self.repr).comp(Needing::new(k)))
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

    /// The same expression, blind to the variables around it, so that it fits in any scope.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// fn fee() -> Exp<i64, False, impl Expression<i64>> {
    ///     val(2) * val(15)
    /// }
    /// assert_eq!(let_(val(100), var::<U0, i64>() + fee().closed()).eval(), 130);
    /// ```
    #[inline(always)]
    pub fn closed(self) -> Exp<T, X, node::Closed<R, X>> {
        Exp::new(node::Closed::new(self.repr))
    }
}

impl<T, X, R> Exp<T, X, R> {
    #[inline(always)]
    pub(super) fn new(repr: R) -> Self {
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
