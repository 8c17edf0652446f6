//! The paper's `fail`: dropping the stack down to a handler, with types that say one is there.

use std::convert::Infallible;

use frunk::{Coproduct, HCons, HList, HNil};
use typenum::{False, True};

use crate::typed::define::Ghost;
use crate::typed::run::bit::{Bit, Exception, Within};
use crate::typed::value::data::Sealed;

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

/// The `Escape` of the body of a [`mark`](super::mark) that starts on the stack `S`, where `E` is
/// that of the `mark` itself. Only the type of [boxed](super::Boxing::try_boxed) code needs to name it.
#[derive(Debug)]
pub struct Caught<S, E = Infallible>(pub(super) Coproduct<S, E>);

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

/// The stack at the place `P`.
pub type On<P> = <P as Site>::Stack;

/// That stack, with a `T` on top.
pub type With<T, P> = HCons<T, On<P>>;

/// One `T` above the place `P`.
#[derive(Debug)]
pub struct Above<T, P>(Ghost<(T, P)>);

/// In the body of a `MARK` at the place `P`.
pub type Marked<P> =
    Base<HCons<Han, <P as Site>::Stack>, Caught<<P as Site>::Stack, <P as Site>::Escape>>;

/// The evidence in compiled code: the place `P`, which allows the bit `X`.
#[derive(Debug)]
pub struct At<P, X>(Ghost<(P, X)>);

/// As [`At`], for an exception of the very bit that the place allows.
#[derive(Debug)]
pub struct Exactly<P>(Ghost<P>);

impl<X: Bit, P: Place<X>> Unwind<X, P::Stack, P::Escape> for Exactly<P> {
    #[inline(always)]
    fn unwind(stack: P::Stack, thrown: X::Thrown) -> P::Escape {
        P::unwind(stack, thrown)
    }
}

impl<T, S> Sealed for HCons<T, S> {}

#[diagnostic::do_not_recommend]
impl<S, E> HasHandler<Caught<S, E>> for HCons<Han, S> {
    #[inline(always)]
    fn fail(self) -> Caught<S, E> {
        Caught(Coproduct::Inl(self.tail))
    }
}

/// After its `UNMARK`, a body's topmost handler is one that lay beneath its own. The exception then
/// passes its `MARK` by. There is an impl for each distance, since rustc can tell two stacks apart
/// only by their lengths.
macro_rules! passing {
    () => { passing!(@over); };
    ($first:ident $($rest:ident)*) => {
        passing!(@over $first $($rest)*);
        passing!($($rest)*);
    };
    (@over $($between:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($between,)* S, E> HasHandler<Caught<HList![$($between,)* Han, ...S], E>>
            for HCons<Han, S>
        where
            Self: HasHandler<E>,
        {
            #[inline(always)]
            fn fail(self) -> Caught<HList![$($between,)* Han, ...S], E> {
                Caught(Coproduct::Inr(<Self as HasHandler<E>>::fail(self)))
            }
        }
    };
}

passing!(T1 T2 T3 T4 T5 T6 T7 T8 T9 T10 T11 T12 T13 T14 T15 T16);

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
