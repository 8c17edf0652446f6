//! The forms of the core language that only `expr!` writes.

use std::marker::PhantomData;

use typenum::False;

use crate::typed::exp::expression::Exp;
use crate::typed::exp::lambda::List;
use crate::typed::exp::node::{Apply0, Apply1, Loop, Val};
use crate::typed::run::bit::{Bit, Or};
use crate::typed::value::data::Fixed;
use crate::typed::value::native::{Failure, Inspect, InspectTwo, Named, Native, Update};
use crate::typed::value::operation::{Load, Step};

/// A use of the variable at index `I`.
type Variable<I, V> = Exp<V, False, Apply0<Load<I>>>;

/// The operation `Op`, which fails with an `E`, on the operand `R`.
type Applied<Op, A, X, R, T, E> = Exp<T, Or<X, <E as Failure>::Throws>, Apply1<Op, R, A>>;

/// An integer literal that takes no room in the tree.
#[inline(always)]
pub fn int<const N: i64>() -> Exp<i64, False, Val<Fixed<i64, N>>> {
    Exp::new(Val::new(Fixed(PhantomData)))
}

/// As [`int`], for the float with these bits.
#[inline(always)]
pub fn float<const BITS: i64>() -> Exp<f64, False, Val<Fixed<f64, BITS>>> {
    Exp::new(Val::new(Fixed(PhantomData)))
}

/// As [`int`], for `false` if `N` is zero and otherwise `true`.
#[inline(always)]
pub fn boolean<const N: i64>() -> Exp<bool, False, Val<Fixed<bool, N>>> {
    Exp::new(Val::new(Fixed(PhantomData)))
}

/// A loop whose turns take no step.
#[inline(always)]
pub fn repeat<T, A, X, Body>(body: Exp<A, X, Body>) -> Exp<T, X, Loop<Body, A, False>> {
    Exp::new(Loop::new(body.repr))
}

/// One step.
#[inline(always)]
pub fn step() -> Exp<(), False, Apply1<Step, Val<()>, ()>> {
    Exp::new(Apply1::new(Step, Val::new(())))
}

/// An `HList` of expressions as one, so that a native operation can have any number of operands.
#[inline(always)]
pub fn operands<L: List>(list: L) -> Exp<L::Types, L::Throws, L::Repr> {
    Exp::new(list.into_repr())
}

/// `function(operand)`, where `name` is its mnemonic. Its error type gives the bit: `Infallible` and
/// `Stop` do not throw, and `Raise` may.
#[inline(always)]
pub fn apply<A, X: Bit, R, T, E: Failure, F: Fn(A) -> Result<T, E>>(
    name: &'static str,
    operand: Exp<A, X, R>,
    function: F,
) -> Applied<Native<Named<F>>, A, X, R, T, E> {
    Exp::new(Apply1::new(Native::new(Named(name, function)), operand.repr))
}

/// As [`apply`], and borrows a variable once the operand has run.
#[inline(always)]
pub fn inspect<I, V, A, X: Bit, R, T, E: Failure, F: Fn(&V, A) -> Result<T, E>>(
    name: &'static str,
    _: Variable<I, V>,
    operand: Exp<A, X, R>,
    function: F,
) -> Applied<Inspect<Named<F>, I, V>, A, X, R, T, E> {
    Exp::new(Apply1::new(Inspect::new(Named(name, function)), operand.repr))
}

/// As [`inspect`], for two variables.
#[inline(always)]
pub fn inspect_two<I, V, J, W, A, X: Bit, R, T, E: Failure, F: Fn(&V, &W, A) -> Result<T, E>>(
    name: &'static str,
    _: (Variable<I, V>, Variable<J, W>),
    operand: Exp<A, X, R>,
    function: F,
) -> Applied<InspectTwo<Named<F>, I, V, J, W>, A, X, R, T, E> {
    Exp::new(Apply1::new(InspectTwo::new(Named(name, function)), operand.repr))
}

/// As [`inspect`], and may change the variable, which must be a `let mut`.
#[inline(always)]
pub fn update<I, V, A, X: Bit, R, T, E: Failure, F: Fn(&mut V, A) -> Result<T, E>>(
    name: &'static str,
    _: Variable<I, V>,
    operand: Exp<A, X, R>,
    function: F,
) -> Applied<Update<Named<F>, I, V>, A, X, R, T, E> {
    Exp::new(Apply1::new(Update::new(Named(name, function)), operand.repr))
}
