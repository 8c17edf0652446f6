//! Making and calling functions.

use std::ops::Add;

use frunk::{HCons, HNil};
use typenum::False;

use super::expression::Exp;
use super::node::{Apply0, Apply1, Apply2, Val};
use super::term::Term;
use crate::typed::code::closure::{self, Closure, Ret, Source, Written};
use crate::typed::code::control::{Cont, Seq};
use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::{Floor, Place, With};
use crate::typed::define::Ghost;
use crate::typed::run::bit::{Bit, Or, Within};
use crate::typed::run::context::{Context, Eval, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::{Inside, Scope};
use crate::typed::run::variables::{Frame, Locals};
use crate::typed::value::function::{Func, Function, Share};
use crate::typed::value::operation::{Cons, Load};
use crate::typed::words::rule::Arguments;

data! {
    /// A closure that lacks only its body. [`lambda`] makes one.
    pub struct Lambda[Captures; P](captures: Captures);
    /// `|P| body`, which copies the list of variables `captures`, of types `C`.
    pub struct Abs[Captures, Body; P, C, T, Y](captures: Captures, body: Body);
}

/// `code +++ RET`.
pub type Returning<K, T> = Seq<K, Ret, HCons<T, HNil>>;

/// Names the code of the tree `Body`.
#[derive(Debug)]
pub struct Tree<Body>(Ghost<Body>);

type Value<Body, C, P, T, X> = Closure<Tree<Body>, C, P, T, X>;

/// The instruction that makes that closure.
type Making<Body, C, P, T, X> =
    closure::Abs<<Tree<Body> as Source<C, P, T, X>>::Code, Tree<Body>, P, T, X>;

impl<Body, C, P: Add<C, Output = L>, L: Locals + Frame<L>, T, X: Bit> Source<C, P, T, X>
    for Tree<Body>
where
    Body: Term<T, X, Inside<L>>,
{
    type Code = Returning<Body::Code<Floor<X>>, T>;

    #[inline(always)]
    fn run<M: Mode>(
        code: &Self::Code,
        arguments: P,
        captured: C,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        <Written<Self::Code> as Source<C, P, T, X>>::run(code, arguments, captured, cx)
    }
}

// An expression has one type under `eval` and `exec`, so under both a closure holds its body's code.
terms! {
    impl[Captures, Body, Q: Add<C, Output = L>, L: Locals + Frame<L>, C, T, Y: Bit, X: Bit]
    Abs<Captures, Body, Q, C, T, Y>: Value<Body, C, Q, T, Y>, X
    where [Captures: Term<C, X, Env>, Body: Term<T, Y, Inside<L>>] {
        Abs { captures, body, .. } =>
        eval(vars, fns, cx) = {
            let code = Seq::new(body.compile::<Floor<Y>>(), Ret::new());
            Ok(Closure::new(code, captures.eval(vars, fns, cx)?))
        };
        compile: Seq<Captures::Code<P>, Making<Body, C, Q, T, Y>, With<C, P>> = {
            let code = Seq::new(body.compile::<Floor<Y>>(), Ret::new());
            Seq::new(captures.compile(), closure::Abs::new(code))
        };
        comp(k): Captures::Comp<
            P,
            Cont<Making<Body, C, Q, T, Y>, K, With<Value<Body, C, Q, T, Y>, P>>,
            Out,
        > = {
            let code = Seq::new(body.compile::<Floor<Y>>(), Ret::new());
            captures.comp(Cont::new(closure::Abs::new(code), k))
        };
    }
}

/// An `HList` of expressions, as one expression that gives the `HList` of their values.
#[diagnostic::on_unimplemented(
    message = "expected a list of expressions",
    note = "write them as `hlist![val(1), val(2)]`"
)]
pub trait List {
    type Types;
    type Throws: Bit;
    type Repr;

    fn into_repr(self) -> Self::Repr;
}

#[diagnostic::on_unimplemented(
    message = "a closure can capture only variables",
    note = "write them as `hlist![var::<U0, i64>()]`, and bind anything else with `let_` first"
)]
pub trait Variables: List<Throws = False> {}

/// Starts a closure whose parameters have the types in the `HList` `P`.
///
/// Its body sees the parameters, from `U0` on, and then what it [captures](Lambda::capture).
///
/// ```
/// # use stackwell::typed::prelude::*;
/// let minus = lambda::<HList![i64, i64]>().body(var::<U0, i64>() - var::<U1, i64>());
/// assert_eq!(minus.call(hlist![val(5), val(3)]).eval(), 2);
/// ```
#[inline(always)]
pub fn lambda<P>() -> Lambda<HNil, P> {
    Lambda::new(HNil)
}

impl<P> Lambda<HNil, P> {
    /// Copies an `HList` of variables into the closure when it is made.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// let (first, second) = (var::<U0, i64>(), var::<U1, i64>());
    /// let make_adder = lambda().body(lambda().capture(hlist![first]).body(first + second));
    /// assert_eq!(make_adder.call(hlist![val(1)]).call(hlist![val(2)]).eval(), 3);
    /// ```
    #[inline(always)]
    pub fn capture<Captures: Variables>(self, variables: Captures) -> Lambda<Captures, P> {
        Lambda::new(variables)
    }
}

impl<Captures: List<Types = C>, P, C> Lambda<Captures, P> {
    /// Finishes the closure. Making it cannot throw: the body's bit goes into its type.
    #[inline(always)]
    pub fn body<T, X: Bit, Body>(
        self,
        body: Exp<T, X, Body>,
    ) -> Exp<Value<Body, C, P, T, X>, False, Abs<Captures::Repr, Body, P, C, T, X>>
    where
        Tree<Body>: Source<C, P, T, X>,
    {
        Exp::new(Abs::new(self.captures.into_repr(), body.repr))
    }
}

impl<F, X: Bit, R> Exp<F, X, R> {
    /// Calls this function on an `HList` of expressions.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(lift(f64::hypot).call(hlist![val(3.0), val(4.0)]).eval(), 5.0);
    /// ```
    #[inline(always)]
    pub fn call<L: List, P, T, Y: Bit, App: Default, Call>(
        self,
        arguments: L,
    ) -> Exp<T, Or<X, Or<L::Throws, Y>>, Call>
    where
        F: Function<Parameters = P, Output = T, Throws = Y, App = App>,
        L::Types: Arguments<P, Apply2<App, R, L::Repr, F, P>, Checked = Call>,
    {
        Exp::new(L::Types::checked(Apply2::new(App::default(), self.repr, arguments.into_repr())))
    }

    /// This function as a [`Func`], the type that it shares with all others of its signature.
    ///
    /// The new bit `Y` may be true where the function's own is false. See [`Func`] for an example.
    #[inline(always)]
    pub fn shared<'a, P, T, Y: Bit>(self) -> Exp<Func<'a, P, T, Y>, X, Apply1<Share<Y>, R, F>>
    where
        F: Function<Parameters = P, Output = T, Throws: Within<Y>> + 'a,
    {
        Exp::new(Apply1::new(Share::new(), self.repr))
    }
}

impl List for HNil {
    type Types = HNil;
    type Throws = False;
    type Repr = Val<HNil>;

    #[inline(always)]
    fn into_repr(self) -> Val<HNil> {
        Val::new(HNil)
    }
}

impl<T, X: Bit, R, Rest: List> List for HCons<Exp<T, X, R>, Rest> {
    type Types = HCons<T, Rest::Types>;
    type Throws = Or<X, Rest::Throws>;
    type Repr = Apply2<Cons, R, Rest::Repr, T, Rest::Types>;

    #[inline(always)]
    fn into_repr(self) -> Self::Repr {
        Apply2::new(Cons, self.head.repr, self.tail.into_repr())
    }
}

impl Variables for HNil {}

impl<T, I, Rest: Variables> Variables for HCons<Exp<T, False, Apply0<Load<I>>>, Rest> {}
