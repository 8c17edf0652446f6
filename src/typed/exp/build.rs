//! The forms of the language as functions. Each signature is the form's typing rule.

use typenum::{False, True, Unsigned};

use super::expression::Exp;
use super::node::{Apply0, Apply1, Catch, Closed, For, If, Let, Loop, Then, Throw, Val, While};
use crate::typed::code::control::{HalfOpen, Inclusive};
use crate::typed::run::bit::{And, Bit, Or};
use crate::typed::run::variables::{Const, Mut};
use crate::typed::value::data::Literal;
use crate::typed::value::operation::{Get, Load, Print, Set, Store};
use crate::typed::words::rule::{Condition, Expects, SameBranches, SameHandler};

/// A constant.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(val(1).eval(), 1);
/// assert_eq!(val("text").eval(), "text");
/// ```
#[inline(always)]
pub fn val<V: Literal>(value: V) -> Exp<V::Data, False, Val<V::Constant>> {
    Exp::new(Val::new(value.into_constant()))
}

/// Raises an exception. It fits any type, and is also the instruction `THROW`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(catch(throw(), val(2)).eval(), 2);
/// assert_eq!(mark(push(2), throw()).exec(hlist![]), hlist![2]);
/// ```
#[inline(always)]
pub fn throw<T>() -> Exp<T, True, Throw> {
    throw_with("")
}

/// Raises an exception with a message.
///
/// ```
/// # use stackwell::{Limits, Silent, typed::prelude::*};
/// let stop = throw_with::<i64>("no stock").eval_with(&mut Silent::new(), &Limits::new());
/// assert_eq!(stop.unwrap_err().message(), "no stock");
/// ```
#[inline(always)]
pub fn throw_with<T>(message: &'static str) -> Exp<T, True, Throw> {
    Exp::new(Throw::new(message))
}

/// `body`, or `handler` if `body` throws. It may throw only if both may.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(catch(val(1) / val(0), val(-1)).eval(), -1);
/// ```
#[inline(always)]
pub fn catch<T, X: Bit, Body, U, Y: Bit, H, H2>(
    body: Exp<T, X, Body>,
    handler: Exp<U, Y, H>,
) -> Exp<T, And<X, Y>, Catch<Body, H2, X>>
where
    H: SameHandler<T, U, Checked = H2>,
{
    Exp::new(Catch::new(body.repr, SameHandler::checked(handler.repr)))
}

/// `if condition { yes } else { no }`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(if_(val(1).lt(2), val("less"), val("more")).eval(), "less");
/// ```
#[inline(always)]
pub fn if_<B, W: Bit, C, T, X: Bit, Y, U, Z: Bit, N, C2, N2>(
    condition: Exp<B, W, C>,
    yes: Exp<T, X, Y>,
    no: Exp<U, Z, N>,
) -> Exp<T, Or<W, Or<X, Z>>, If<C2, Y, N2>>
where
    C: Condition<bool, B, Checked = C2>,
    N: SameBranches<T, U, Checked = N2>,
{
    Exp::new(If::new(Condition::checked(condition.repr), yes.repr, SameBranches::checked(no.repr)))
}

/// `first; second`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(seq(set(val(4)), get() + 1).eval(), 5);
/// ```
#[inline(always)]
pub fn seq<A, X: Bit, L, T, Y: Bit, R>(
    first: Exp<A, X, L>,
    second: Exp<T, Y, R>,
) -> Exp<T, Or<X, Y>, Then<L, R, A>> {
    Exp::new(Then::new(first.repr, second.repr))
}

/// `let x = init; body`. In `body`, `x` has index `U0`, and every older variable's is one more.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let e = let_(val(10), let_(val(3), var::<U1, i64>() - var::<U0, i64>()));
/// assert_eq!(e.eval(), 7);
/// ```
#[inline(always)]
pub fn let_<A, X: Bit, Init, T, Y: Bit, Body>(
    init: Exp<A, X, Init>,
    body: Exp<T, Y, Body>,
) -> Exp<T, Or<X, Y>, Let<Init, Body, Const, A>> {
    Exp::new(Let::new(init.repr, body.repr))
}

/// `let mut x = init; body`: as [`let_`], and `body` may [`assign`] to the variable.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let x = var::<U0, i64>();
/// assert_eq!(let_mut(val(1), seq(assign(x, x + 1), x)).eval(), 2);
/// ```
#[inline(always)]
pub fn let_mut<A, X: Bit, Init, T, Y: Bit, Body>(
    init: Exp<A, X, Init>,
    body: Exp<T, Y, Body>,
) -> Exp<T, Or<X, Y>, Let<Init, Body, Mut, A>> {
    Exp::new(Let::new(init.repr, body.repr))
}

/// The variable of type `T` at the de Bruijn index `I`: `U0` is the innermost.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert!(let_(val(true), var::<U0, bool>()).eval());
/// ```
#[inline(always)]
pub fn var<I: Unsigned, T>() -> Exp<T, False, Apply0<Load<I>>> {
    Exp::new(Apply0::new(Load(I::default())))
}

/// `variable = value`, where `variable` is a [`var`] bound by [`let_mut`].
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let x = var::<U0, f64>();
/// assert_eq!(let_mut(val(1.0), seq(assign(x, val(2.5)), x)).eval(), 2.5);
/// ```
#[inline(always)]
pub fn assign<T, I, U, X, R, R2>(
    variable: Exp<T, False, Apply0<Load<I>>>,
    value: Exp<U, X, R>,
) -> Exp<(), X, Apply1<Store<I>, R2, T>>
where
    R: Expects<T, U, Checked = R2>,
{
    Exp::new(Apply1::new(Store(variable.repr.op.0), Expects::checked(value.repr)))
}

/// `while condition { body }`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!(seq(while_(get().lt(3), set(get() + 1)), get()).eval(), 3);
/// ```
#[inline(always)]
pub fn while_<B, X: Bit, C, A, Y: Bit, Body, C2>(
    condition: Exp<B, X, C>,
    body: Exp<A, Y, Body>,
) -> Exp<(), Or<X, Y>, While<C2, Body, A>>
where
    C: Condition<bool, B, Checked = C2>,
{
    Exp::new(While::new(Condition::checked(condition.repr), body.repr))
}

macro_rules! counted_loops {
    ($($(#[$doc:meta])* $name:ident $bounds:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<S, W: Bit, Start, E, X: Bit, End, A, Y: Bit, Body, Start2, End2>(
            start: Exp<S, W, Start>,
            end: Exp<E, X, End>,
            body: Exp<A, Y, Body>,
        ) -> Exp<(), Or<W, Or<X, Y>>, For<Start2, End2, Body, $bounds, A>>
        where
            Start: Expects<i64, S, Checked = Start2>,
            End: Expects<i64, E, Checked = End2>,
        {
            Exp::new(For::new(Expects::checked(start.repr), Expects::checked(end.repr), body.repr))
        }
    )*};
}

counted_loops! {
    /// `for i in start..end { body }`. In `body`, `i` has index `U0`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let sum = for_(val(1), val(4), set(get() + var::<U0, i64>()));
    /// assert_eq!(seq(sum, get()).eval(), 6);
    /// ```
    for_ HalfOpen;

    /// `for i in start..=end { body }`. In `body`, `i` has index `U0`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let sum = for_inclusive(val(1), val(4), set(get() + var::<U0, i64>()));
    /// assert_eq!(seq(sum, get()).eval(), 10);
    /// ```
    for_inclusive Inclusive;
}

/// `loop { body }`. Only an exit, an exception or a stop ends it, so it fits any type.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let count = loop_(if_(set(get() + 1).lt(5), val(()), throw()));
/// assert_eq!(catch(count, get()).eval(), 5);
/// ```
#[inline(always)]
pub fn loop_<T, A, X, Body>(body: Exp<A, X, Body>) -> Exp<T, X, Loop<Body, A>> {
    Exp::new(Loop::new(body.repr))
}

/// Gives a value to the host to print, and yields it.
///
/// ```
/// # use stackwell::{Limits, Recorder, typed::prelude::*};
/// let mut host = Recorder::new();
/// assert_eq!((print(val(1)) + 2).eval_with(&mut host, &Limits::new())?, 3);
/// assert_eq!(host.output(), ["1"]);
/// # Ok::<(), stackwell::Stop>(())
/// ```
#[inline(always)]
pub fn print<T, X, R>(value: Exp<T, X, R>) -> Exp<T, X, Apply1<Print, R, T>> {
    Exp::new(Apply1::new(Print, value.repr))
}

/// Reads the host's cell.
///
/// ```
/// # use stackwell::{Limits, Silent, typed::prelude::*};
/// assert_eq!(get().eval_with(&mut Silent::with_state(7), &Limits::new())?, 7);
/// # Ok::<(), stackwell::Stop>(())
/// ```
#[inline(always)]
pub fn get() -> Exp<i64, False, Apply0<Get>> {
    Exp::new(Apply0::new(Get))
}

/// Writes a value to the host's cell, and yields it.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert_eq!((set(val(3)) * get()).eval(), 9);
/// ```
#[inline(always)]
pub fn set<T, X, R, R2>(value: Exp<T, X, R>) -> Exp<i64, X, Apply1<Set, R2, i64>>
where
    R: Expects<i64, T, Checked = R2>,
{
    Exp::new(Apply1::new(Set, Expects::checked(value.repr)))
}

/// Writes `value` to the host's cell, and then is `rest`.
///
/// ```
/// # use stackwell::typed::prelude::*;
/// assert!(put(val(3), get().eq(3)).eval());
/// ```
#[inline(always)]
pub fn put<A, X: Bit, L, T, Y: Bit, R, L2>(
    value: Exp<A, X, L>,
    rest: Exp<T, Y, R>,
) -> Exp<T, Or<X, Y>, Then<Apply1<Set, L2, i64>, R, i64>>
where
    L: Expects<i64, A, Checked = L2>,
{
    seq(set(value), rest)
}

impl<T, X: Bit, R> Exp<T, X, R> {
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
    pub fn closed(self) -> Exp<T, X, Closed<R, X>> {
        Exp::new(Closed::new(self.repr))
    }
}
