//! What is in scope: variables, labels and `fn` items, each with de Bruijn indices of its own.

use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::Sub;

use frunk::{Coproduct, HNil};
use typenum::{B1, Sub1, UInt, UTerm};

use super::items::Declarations;
use super::variables::{Binding, Locals};

/// The variables, labels and functions that code may name. `HNil` has none.
///
/// A function whose code should also fit inside [`code::bind`](crate::typed::code::bind) or
/// [`code::lambda`](crate::typed::code::lambda) is generic in it.
///
/// ```
/// use stackwell::typed::{Scope, prelude::*};
///
/// fn double<S, E, Env: Scope>() -> impl Code<HCons<i64, S>, HCons<i64, S>, E, Env> {
///     dup().then(add())
/// }
/// assert_eq!(code::bind(code::lookup::<U0>().then(double())).exec(hlist![4]), hlist![8]);
/// ```
pub trait Scope {
    #[doc(hidden)]
    type Locals: Locals;
    /// A value on its way to one of the labels: a coproduct of their types.
    #[doc(hidden)]
    type Exits;
    #[doc(hidden)]
    type Items: Declarations;
}

/// A scope, part by part. So a label costs nothing when a variable is looked up.
#[derive(Debug)]
pub struct Among<L, Exits, Items>(PhantomData<(L, Exits, Items)>);

/// `Env`, and one more variable.
pub type Bound<Kind, T, Env> = Among<
    <Kind as Binding>::Locals<T, <Env as Scope>::Locals>,
    <Env as Scope>::Exits,
    <Env as Scope>::Items,
>;

/// `Env`, and one more label, which takes a `T`.
pub type Labelled<T, Env> =
    Among<<Env as Scope>::Locals, Coproduct<T, <Env as Scope>::Exits>, <Env as Scope>::Items>;

/// `Env`, with these `fn` items.
pub type Declaring<Items, Env> = Among<<Env as Scope>::Locals, <Env as Scope>::Exits, Items>;

/// The scope of a function's body, which no exit leaves.
pub type Inside<L, Items = HNil> = Among<L, Infallible, Items>;

/// The labels `Self` have one at index `I`, and it takes a `T`.
#[diagnostic::on_unimplemented(
    message = "no label: this `exit` looks past the last `label` around it",
    note = "`U0` is the innermost `label`, and the body of a function sees none from outside it"
)]
pub trait Reaches<I, T> {
    fn reach(value: T) -> Self;
}

#[diagnostic::on_unimplemented(
    message = "this label gives `{Self}`, but an `exit` leaves it with `{T}`",
    note = "every `exit` must have the type of the label's own body"
)]
pub trait Receives<T> {
    fn receive(value: T) -> Self;
}

impl Scope for HNil {
    type Locals = HNil;
    type Exits = Infallible;
    type Items = HNil;
}

impl<L: Locals, Exits, Items: Declarations> Scope for Among<L, Exits, Items> {
    type Locals = L;
    type Exits = Exits;
    type Items = Items;
}

impl<Own: Receives<T>, T, Outer> Reaches<UTerm, T> for Coproduct<Own, Outer> {
    #[inline(always)]
    fn reach(value: T) -> Self {
        Coproduct::Inl(Own::receive(value))
    }
}

impl<U, B, T, Own, Outer> Reaches<UInt<U, B>, T> for Coproduct<Own, Outer>
where
    UInt<U, B>: Sub<B1>,
    Outer: Reaches<Sub1<UInt<U, B>>, T>,
{
    #[inline(always)]
    fn reach(value: T) -> Self {
        Coproduct::Inr(Outer::reach(value))
    }
}

#[diagnostic::do_not_recommend]
impl<T> Receives<T> for T {
    #[inline(always)]
    fn receive(value: T) -> T {
        value
    }
}
