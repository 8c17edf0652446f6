//! The paper's `fail`: dropping the stack down to a handler, with types that say one is there.

use std::convert::Infallible;

use frunk::{HCons, HNil};
use typenum::{False, True};

use crate::typed::bit::{Bit, Exception, Within};
use crate::typed::data::Sealed;
use crate::typed::operation::Ghost;

/// A handler's place in a stack shape. Only [`mark`](super::mark) can put one there.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// // The body of a `mark` finds its handler on top of the stack.
/// fn body<S, E>() -> impl Code<HCons<Han, S>, HCons<i64, S>, E> {
///     push(1).then(unmark())
/// }
/// assert_eq!(mark(push(0), body()).exec(hlist![]), hlist![1]);
/// ```
#[derive(Debug)]
pub struct Han(pub(super) ());

/// How an exception leaves the body of a `MARK` that ran on the stack `S`: with that stack.
#[derive(Debug)]
pub struct Caught<S>(pub(super) S);

/// Evidence that an exception of bit `X`, raised on the stack `S`, can leave as an `E`.
pub trait Unwind<X: Bit, S, E> {
    fn unwind(stack: S, thrown: X::Thrown) -> E;
}

/// The evidence in code written by hand: rustc searches the stack for its topmost handler.
#[derive(Debug)]
pub enum Nearest {}

/// A stack shape that holds a handler. It is the bound of a function whose code may throw, and `E`
/// is that code's `Escape`.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// fn non_negative<S: HasHandler<E>, E>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E> {
///     dup().then(push(0)).then(code::lt()).then(branch(throw(), halt()))
/// }
/// let code = mark(push(0), over().then(non_negative()).then(unmark()));
/// assert_eq!(code.exec(hlist![-5]), hlist![0, -5]);
/// ```
#[diagnostic::on_unimplemented(
    message = "this code may throw, but there is no handler on the stack",
    label = "nothing would catch the exception",
    note = "run what throws inside `mark(handler, body.then(unmark()))`, before that `unmark`"
)]
pub trait HasHandler<E>: Sealed {
    #[doc(hidden)]
    fn fail(self) -> E;
}

/// A place in compiled code: the stack there, and how an exception leaves it.
pub trait Site {
    type Stack;
    type Escape;
}

/// A [`Site`] where an expression of bit `X` may run: the paper's `S'' ++ han S S' :: S`.
///
/// The compilers pass one down, so that rustc can check them once for all expressions.
pub trait Place<X: Bit>: Site {
    fn unwind(stack: Self::Stack, thrown: X::Thrown) -> Self::Escape;
}

/// On the stack `S`, whose own handlers catch what is thrown.
#[derive(Debug)]
pub struct Base<S, E>(Ghost<(S, E)>);

/// On a stack of its own, from which an exception goes to whoever started the code.
#[derive(Debug)]
pub struct Floor<X>(Ghost<X>);

/// One `T` above the place `P`.
#[derive(Debug)]
pub struct Above<T, P>(Ghost<(T, P)>);

/// In the body of a `MARK` at the place `P`.
pub type Marked<P> = Base<HCons<Han, <P as Site>::Stack>, Caught<<P as Site>::Stack>>;

/// The evidence in compiled code: the place `P`, which allows the bit `X`.
#[derive(Debug)]
pub struct At<P, X>(Ghost<(P, X)>);

impl<T, S> Sealed for HCons<T, S> {}

impl<S> HasHandler<Caught<S>> for HCons<Han, S> {
    #[inline(always)]
    fn fail(self) -> Caught<S> {
        Caught(self.tail)
    }
}

/// Every value is `Clone`, and a handler is not.
#[diagnostic::do_not_recommend]
impl<T: Clone, S: HasHandler<E>, E> HasHandler<E> for HCons<T, S> {
    #[inline(always)]
    fn fail(self) -> E {
        self.tail.fail()
    }
}

impl<S, E> Unwind<False, S, E> for Nearest {
    #[inline(always)]
    fn unwind(_: S, thrown: Infallible) -> E {
        match thrown {}
    }
}

impl<S: HasHandler<E>, E> Unwind<True, S, E> for Nearest {
    #[inline(always)]
    fn unwind(stack: S, _: Exception) -> E {
        stack.fail()
    }
}

impl<Own: Within<X>, X: Bit, P: Place<X>> Unwind<Own, P::Stack, P::Escape> for At<P, X> {
    #[inline(always)]
    fn unwind(stack: P::Stack, thrown: Own::Thrown) -> P::Escape {
        P::unwind(stack, Own::widen(thrown))
    }
}

impl<S, E> Site for Base<S, E> {
    type Stack = S;
    type Escape = E;
}

impl<X: Bit, S, E> Place<X> for Base<S, E>
where
    Nearest: Unwind<X, S, E>,
{
    #[inline(always)]
    fn unwind(stack: S, thrown: X::Thrown) -> E {
        Nearest::unwind(stack, thrown)
    }
}

impl<X: Bit> Site for Floor<X> {
    type Stack = HNil;
    type Escape = X::Thrown;
}

impl<X: Bit> Place<X> for Floor<X> {
    #[inline(always)]
    fn unwind(_: HNil, thrown: X::Thrown) -> X::Thrown {
        thrown
    }
}

impl<T, P: Site> Site for Above<T, P> {
    type Stack = HCons<T, P::Stack>;
    type Escape = P::Escape;
}

impl<X: Bit, T, P: Place<X>> Place<X> for Above<T, P> {
    #[inline(always)]
    fn unwind(stack: Self::Stack, thrown: X::Thrown) -> P::Escape {
        P::unwind(stack.tail, thrown)
    }
}
