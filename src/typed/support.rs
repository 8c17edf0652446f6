//! What `expr!` expands to, beside the public combinators. None of it is for use by hand.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::num::NonZeroI64;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

pub use frunk::{HCons, HNil};
use typenum::{B0, B1, UInt, UTerm, Unsigned};

use super::bit::{Bit, Or, Within};
use super::exp::lambda::Lambda;
use super::exp::node::{Apply0, Apply1, Closed};
use super::function::Share;
use super::lift::{Gives, Lift, Lifted, RustFn};
use super::operation::{Ghost, Load};
use super::rule::{Expects, Statement};
use super::{Exp, Func, Function, Operand, Str};

// Aliases, as rustc's messages would otherwise name typenum's types by their path through here.
pub type False = B0;
pub type True = B1;
pub type Zero = UTerm;
pub type Even<Half> = UInt<Half, B0>;
pub type Odd<Half> = UInt<Half, B1>;

/// A type for rustc to infer, as a value. One ties each variable's uses to its binding.
#[derive(Debug)]
pub struct Hole<T>(Ghost<T>);

/// A Rust value that an expression reads through a reference of lifetime `'a`.
#[diagnostic::on_unimplemented(
    message = "an expression cannot use a Rust value of type `{Self}`",
    label = "expected `i64`, `f64`, `bool`, a string or an expression",
    note = "nothing is converted implicitly: bind `i64::from(…)` or `f64::from(…)` to a name first"
)]
pub trait Capture<'a> {
    type Operand: Operand;

    fn capture(&'a self) -> Self::Operand;
}

/// A Rust value that an expression calls: a Rust function, or an expression of function type.
#[diagnostic::on_unimplemented(
    message = "an expression cannot call a Rust value of type `{Self}`",
    label = "expected a function of the language's types",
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
    super::var()
}

#[inline(always)]
pub fn lambda<P: Holes>(_parameters: P) -> Lambda<HNil, P::Types> {
    super::lambda()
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

#[inline(always)]
pub fn non_zero(literal: i64) -> NonZeroI64 {
    NonZeroI64::new(literal).expect("`expr!` has seen that this literal is not zero")
}

/// A free name as a divisor, where it matters whether it is known not to be zero.
#[inline(always)]
pub fn operand<'a, V: Capture<'a> + ?Sized>(value: &'a V) -> V::Operand {
    value.capture()
}

#[inline(always)]
pub fn value<'a, V, O>(value: &'a V) -> Exp<O::Type, O::Throws, O::Repr>
where
    V: Capture<'a, Operand = O> + ?Sized,
    O: Operand,
{
    value.capture().into_exp()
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

macro_rules! captures {
    ($([$($generics:tt)*] $($ty:ty),+ => $operand:ty: |$this:ident| $value:expr;)*) => {$(
        captures!(@each [$($generics)*] $operand, $this, $value, $($ty),+);
    )*};
    (@each $generics:tt $operand:ty, $this:ident, $value:expr, $($ty:ty),+) => {$(
        captures!(@one $generics $operand, $this, $value, $ty);
    )+};
    (@one [$($generics:tt)*] $operand:ty, $this:ident, $value:expr, $ty:ty) => {
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Capture<'a> for $ty {
            type Operand = $operand;

            #[inline(always)]
            fn capture(&'a self) -> $operand {
                let $this = self;
                $value
            }
        }
    };
}

captures! {
    [] i64, f64, bool, (), NonZeroI64 => Self: |value| *value;
    [] str, String, Cow<'_, str> => &'a str: |text| text;
    ['b] Str<'b> => Str<'b>: |text| text.clone();
    // What a shared reference points to outlives the variable that holds the reference.
    ['b, V: Capture<'b> + ?Sized] &'b V => V::Operand: |value| V::capture(*value);
    [V: Capture<'a> + ?Sized + 'a] &mut V, Box<V>, Rc<V>, Arc<V> => V::Operand:
        |value| V::capture(value);
    [T, X: Bit, R: Clone] Exp<T, X, R> => Exp<T, X, Closed<R, X>>: |e| e.clone().closed();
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
impl<F, Signature, P, T, X> Callee<(Signature, P, T, X)> for F
where
    F: RustFn<Signature, P, Return: Gives<T, Throws = X>>,
{
    type Exp = Lift<Lifted<F::Held, Signature, P, T, X>>;

    #[inline(always)]
    fn callee(self) -> Self::Exp {
        super::lift(self)
    }
}
