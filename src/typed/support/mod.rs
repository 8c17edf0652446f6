//! What `expr!` expands to, beside the public combinators. None of it is for use by hand.

mod rust;

use std::marker::PhantomData;
use std::num::NonZeroI64;
use std::ops::Deref;

pub use frunk::{HCons, HNil};
use typenum::{B0, B1, UInt, UTerm, Unsigned};

pub(super) use self::rust::Counted;
pub use self::rust::{computed, rust, value};
use super::define::Ghost;
use super::exp::expression::Exp;
use super::exp::items::Item;
pub use super::exp::items::{declare, items};
use super::exp::lambda::Lambda;
use super::exp::lift::{Lift, lift};
use super::exp::node::{Apply0, Apply1, Closed, Val};
use super::exp::{self, build};
use super::run::bit::{Bit, Or, Within};
use super::value::data::Fixed;
use super::value::function::{Func, Function, Share};
use super::value::lift::{Gives, Lifted, RustFn};
use super::value::operation::Load;
use super::words::blame::{Blamed, Continues, Declares};
use super::words::rule::{Expects, Statement};

// Aliases, as rustc's messages would otherwise name typenum's types by their path through here.
pub type False = B0;
pub type True = B1;
pub type Zero = UTerm;
pub type Even<Half> = UInt<Half, B0>;
pub type Odd<Half> = UInt<Half, B1>;

/// A type for rustc to infer, as a value. One ties each variable's uses to its binding.
#[derive(Debug)]
pub struct Hole<T>(Ghost<T>);

/// A Rust value that an expression calls: a Rust function, or an expression of function type.
#[diagnostic::on_unimplemented(
    message = "an expression cannot call a Rust value of type `{Self}`: it needs an `Fn` of the \
               language's types",
    label = "expected a function of the language's types",
    note = "a closure must be `Fn`, not `FnMut`: keep what it changes in a `Cell` or `RefCell`",
    note = "each parameter must be annotated as `i64`, `f64`, `bool`, `&str` or `String`",
    note = "it must return a number, a `bool`, a string, `()`, or a `Result` of one",
    note = "a string that is part of a parameter must be returned as a `String`"
)]
pub trait Callee<How> {
    type Exp;

    fn callee(self) -> Self::Exp;
}

/// A Rust value that is called. `keep` clones it if it can, and borrows it otherwise.
#[derive(Debug)]
pub struct Named<'a, F>(Borrowed<'a, F>);

/// Where rustc looks for `keep` next.
#[derive(Debug)]
pub struct Borrowed<'a, F>(&'a F);

type Shared<'a, F, X, R, Y> = Exp<
    Func<'a, <F as Function>::Parameters, <F as Function>::Output, Y>,
    X,
    Apply1<Share<Y>, R, F>,
>;

/// A list of holes, as a list of their types.
pub trait Holes {
    type Types;
}

#[inline(always)]
pub fn hole<T>() -> Hole<T> {
    Hole(PhantomData)
}

/// A function type of any representation, with these parameters and this result.
#[inline(always)]
pub fn signature<F, P: Holes, T>(_parameters: P, _result: Hole<T>) -> Hole<F>
where
    F: Function<Parameters = P::Types, Output = T>,
{
    hole()
}

#[inline(always)]
pub fn ascribe<T, U, X, R, R2>(_: Hole<T>, e: Exp<U, X, R>) -> Exp<T, X, R2>
where
    R: Expects<T, U, Checked = R2>,
{
    Exp::new(R::checked(e.repr))
}

#[inline(always)]
pub fn statement<T, X, R: Statement<(), T, Checked = R2>, R2>(e: Exp<T, X, R>) -> Exp<(), X, R2> {
    Exp::new(R::checked(e.repr))
}

#[inline(always)]
pub fn var<I: Unsigned, T>(_: Hole<T>) -> Exp<T, False, Apply0<Load<I>>> {
    build::var()
}

/// An integer literal that takes no room in the tree.
#[inline(always)]
pub fn int<const N: i64>() -> Exp<i64, False, Val<Fixed<N>>> {
    Exp::new(Val::new(Fixed))
}

#[inline(always)]
pub fn lambda<P: Holes>(_parameters: P) -> Lambda<HNil, P::Types> {
    exp::lambda::lambda()
}

/// The `fn` item at index `I`, with these parameters, this result and this bit.
#[inline(always)]
pub fn item<I: Unsigned, P: Holes, T, X: Bit>(
    _: P,
    _: Hole<T>,
    _: Hole<X>,
) -> Item<I, P::Types, T, X> {
    declare()
}

#[inline(always)]
pub fn share<'a, F, X: Bit, R, Y: Bit>(_: Hole<Y>, function: Exp<F, X, R>) -> Shared<'a, F, X, R, Y>
where
    F: Function<Throws: Within<Y>> + 'a,
{
    function.shared()
}

/// Boxes a function whose type has grown large, and keeps its bit.
#[inline(always)]
pub fn compact<'a, F: Function + 'a, X: Bit, R>(
    function: Exp<F, X, R>,
) -> Shared<'a, F, X, R, F::Throws> {
    Exp::new(Apply1::new(Share::new(), function.repr))
}

/// The bit `Y`, or that of evaluating the expression.
#[inline(always)]
pub fn or_evaluated<Y: Bit, T, X: Bit, R>(_: Hole<Y>, _: Exp<T, X, R>) -> Hole<Or<Y, X>> {
    hole()
}

/// The bit `Y`, or that of calling the function.
#[inline(always)]
pub fn or_called<Y: Bit, F: Function, X, R>(_: Hole<Y>, _: Exp<F, X, R>) -> Hole<Or<Y, F::Throws>> {
    hole()
}

/// A part that may throw, outside any `catch`. `words::blame` says how an error comes to be here.
#[inline(always)]
pub fn site<Demand, Before, After, T, X: Bit, R>(
    _: Hole<(Demand, Before, After)>,
    e: Exp<T, X, R>,
) -> Exp<T, X, R>
where
    Before: Continues<Demand, X::Thrown, Verdict = After>,
{
    e
}

/// Ties a [`site`] to the demand, which is an integer literal, and to the verdicts round it.
#[inline(always)]
pub fn between<Demand, Before, After>(
    _: Demand,
    _: Hole<Before>,
    _: Hole<After>,
) -> Hole<(Demand, Before, After)> {
    hole()
}

/// The whole of an expression that has sites, with the verdict of the last.
#[inline(always)]
pub fn blamed<Demand, Verdict, T, X, R>(
    _: Demand,
    _: Hole<Verdict>,
    e: Exp<T, X, R>,
) -> Exp<T, X, Blamed<R, Demand, Verdict>> {
    Exp::new(Blamed::new(e.repr))
}

/// The whole of an expression. If its bit is declared, rustc gives that to the first argument.
#[inline(always)]
pub fn whole<Y, T, X, R: Declares<Y, X, Checked = R2>, R2>(
    _: Hole<Y>,
    e: Exp<T, X, R>,
) -> Exp<T, Y, R2> {
    Exp::new(R::checked(e.repr))
}

/// A Rust value as the argument of another. `pass` boxes a function, and leaves anything else.
#[inline(always)]
pub fn argument<T, X, R>(e: Exp<T, X, R>) -> Passed<T, X, R> {
    Passed(e)
}

/// See [`argument`].
#[derive(Debug)]
pub struct Passed<T, X, R>(Exp<T, X, R>);

/// Where rustc looks for `pass` if the value is no function.
pub trait Pass<T, X, R> {
    fn pass(self) -> Exp<T, X, R>;
}

impl<T, X, R> Pass<T, X, R> for Passed<T, X, R> {
    #[inline(always)]
    fn pass(self) -> Exp<T, X, R> {
        self.0
    }
}

impl<F: Function, X: Bit, R> Passed<F, X, R> {
    #[inline(always)]
    pub fn pass<'a>(self) -> Shared<'a, F, X, R, True> {
        Exp::new(Apply1::new(Share::new(), self.0.repr))
    }
}

#[inline(always)]
pub fn non_zero(literal: i64) -> NonZeroI64 {
    NonZeroI64::new(literal).expect("`expr!` has seen that this literal is not zero")
}

#[inline(always)]
pub fn function<F: Callee<How, Exp = Exp<T, X, R>>, How, T, X, R>(function: F) -> Exp<T, X, R> {
    function.callee()
}

#[inline(always)]
pub fn named<F>(function: &F) -> Named<'_, F> {
    Named(Borrowed(function))
}

impl<F: Clone> Named<'_, F> {
    #[inline(always)]
    pub fn keep(&self) -> F {
        self.0.0.clone()
    }
}

impl<'a, F> Borrowed<'a, F> {
    #[inline(always)]
    pub fn keep(&self) -> &'a F {
        self.0
    }
}

impl<'a, F> Deref for Named<'a, F> {
    type Target = Borrowed<'a, F>;

    #[inline(always)]
    fn deref(&self) -> &Borrowed<'a, F> {
        &self.0
    }
}

impl<T> Clone for Hole<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Hole<T> {}

impl Holes for HNil {
    type Types = HNil;
}

impl<T, Rest: Holes> Holes for HCons<Hole<T>, Rest> {
    type Types = HCons<T, Rest::Types>;
}

#[diagnostic::do_not_recommend]
impl<T, X: Bit, R: Clone> Callee<()> for Exp<T, X, R> {
    type Exp = Exp<T, X, Closed<R, X>>;

    #[inline(always)]
    fn callee(self) -> Self::Exp {
        self.closed()
    }
}

#[diagnostic::do_not_recommend]
impl<T, X: Bit, R: Clone> Callee<()> for &Exp<T, X, R> {
    type Exp = Exp<T, X, Closed<R, X>>;

    #[inline(always)]
    fn callee(self) -> Self::Exp {
        self.clone().closed()
    }
}

#[diagnostic::do_not_recommend]
impl<F: Function> Callee<((), ())> for F {
    type Exp = Exp<F, False, Val<F>>;

    #[inline(always)]
    fn callee(self) -> Self::Exp {
        Exp::new(Val::new(self))
    }
}

#[diagnostic::do_not_recommend]
impl<F, Signature, P, T, X> Callee<(Signature, P, T, X)> for F
where
    F: RustFn<Signature, P, Return: Gives<T, Throws = X>>,
{
    type Exp = Lift<Lifted<F::Held, Signature, P, T, X>>;

    #[inline(always)]
    fn callee(self) -> Self::Exp {
        lift(self)
    }
}
