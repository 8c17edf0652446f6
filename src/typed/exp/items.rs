//! `fn` items: declaring, defining and calling them.

use std::fmt::Debug;

use frunk::{HCons, HNil};
use typenum::{False, True, Unsigned};

use super::expression::Exp;
use super::lambda::{List, Returning};
use super::node::{Apply1, Val};
use super::term::Term;
use crate::typed::code::closure::Ret;
use crate::typed::code::control::{Cont, Seq};
use crate::typed::code::instruction::Halt;
use crate::typed::code::items::{Define, Executed, Listing};
use crate::typed::code::sequence::Code;
use crate::typed::code::unwind::{Floor, Place, With};
use crate::typed::run::bit::{Bit, Or};
use crate::typed::run::context::{Context, Eval, Mode};
use crate::typed::run::items::{
    Declarations, Declared, Definition, Routine, Signature, Signatures, Table,
};
use crate::typed::run::scope::{Declaring, Inside, Scope};
use crate::typed::run::variables::{Frame, Locals};
use crate::typed::value::function::{self, Func};
use crate::typed::value::operation::Call;
use crate::typed::words::rule::{Arguments, Expects};

data! {
    /// `main`, with the functions `All` in scope.
    pub struct Items[B, Main; All](bodies: B, main: Main);
    /// A function's tree.
    pub struct Evaluated[Body;](body: Body);
    /// The name of the function at index `I`, from the `HList` `P` to `T`, with the bit `X`.
    pub struct Item[; I, P, T, X]();
}

/// An `HList` of definitions.
pub trait Definitions {
    type Signatures: Signatures;
}

/// Definitions whose bodies may call the functions `All`, and so have code.
pub trait Compiles<All: Declarations>: Clone + Debug {
    type Code: Listing;

    fn compile(&self) -> Self::Code;
}

/// Names the function that is at index `I` of the list given to [`items`].
#[inline(always)]
pub fn declare<I: Unsigned, P, T, X: Bit>() -> Item<I, P, T, X> {
    Item::new()
}

/// `main`, among an `HList` of definitions. It and they may call any of them, and none from outside.
#[inline(always)]
pub fn items<'a, B: Definitions + 'a, T, X, Main>(
    definitions: B,
    main: Exp<T, X, Main>,
) -> Exp<T, X, Items<B, Main, Declared<'a, B::Signatures>>> {
    Exp::new(Items::new(definitions, main.repr))
}

impl<I, P, T, X: Bit> Item<I, P, T, X> {
    /// Defines a function that cannot reach itself. It has its body's bit.
    ///
    /// The body sees the parameters, from `U0` on, and no other variable or label.
    #[inline(always)]
    pub fn define<U, R: Expects<T, U, Checked = Body>, Body>(
        self,
        body: Exp<U, X, R>,
    ) -> Definition<Evaluated<Body>, P, T, X, False> {
        Definition::new(Evaluated::new(R::checked(body.repr)))
    }

    /// Defines a function that may reach itself, so that each call checks the native stack.
    ///
    /// Its bit is a fixed point, which rustc checks but cannot find, so it must be declared.
    #[inline(always)]
    pub fn define_recursive<U, Y, R: Expects<T, U, Checked = Body>, Body>(
        self,
        body: Exp<U, Y, R>,
    ) -> Definition<Evaluated<Body>, P, T, X, True> {
        Definition::new(Evaluated::new(R::checked(body.repr)))
    }

    /// Calls the function on an `HList` of expressions. That takes a step, and one level of depth.
    #[inline(always)]
    pub fn call<L: List, Checked>(self, arguments: L) -> Exp<T, Or<L::Throws, X>, Checked>
    where
        L::Types: Arguments<P, Apply1<Call<I, X>, L::Repr, P>, Checked = Checked>,
    {
        Exp::new(<L::Types as Arguments<P, _>>::checked(Apply1::new(
            Call::new(),
            arguments.into_repr(),
        )))
    }

    /// The function as a value. A closure sees no items, so it captures this to call one.
    #[inline(always)]
    pub fn value<'a>(
        self,
    ) -> Exp<Func<'a, P, T, X>, False, Apply1<function::Item<I>, Val<()>, ()>> {
        Exp::new(Apply1::new(function::Item::new(), Val::new(())))
    }
}

terms! {
    impl[B, Main, All: Declarations, T, X: Bit] Items<B, Main, All>: T, X
    where [B: Table<All> + Compiles<All, Code: Table<All>>, Main: Term<T, X, Declaring<All, Env>>] {
        Items { bodies, main, .. } =>
        eval(vars, _, cx) = main.eval(vars, bodies, cx);
        compile: Define<B::Code, Main::Code<P>, All> = Define::new(bodies.compile(), main.compile());
        comp(k): Cont<Define<B::Code, Main::Comp<P, Halt, With<T, P>>, All>, K, With<T, P>> =
            Cont::new(Define::new(bodies.compile(), main.comp(Halt::new())), k);
    }
}

impl<Body, P: Locals + Frame<P>, T, X: Bit, All: Declarations> Routine<P, T, X, All>
    for Evaluated<Body>
where
    Body: Term<T, X, Inside<P, All>>,
{
    #[inline(always)]
    fn run<M: Mode>(
        &self,
        mut arguments: P,
        all: &impl Table<All>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        self.body.eval(&mut arguments, all, cx)
    }
}

impl Definitions for HNil {
    type Signatures = HNil;
}

impl<R, P, T, X: Bit, Recursive, Rest: Definitions> Definitions
    for HCons<Definition<R, P, T, X, Recursive>, Rest>
{
    type Signatures = HCons<Signature<P, T, X>, Rest::Signatures>;
}

impl<All: Declarations> Compiles<All> for HNil {
    type Code = HNil;

    #[inline(always)]
    fn compile(&self) -> HNil {
        HNil
    }
}

impl<Body, P: Locals, T, X: Bit, Recursive, Rest: Compiles<All>, All: Declarations> Compiles<All>
    for HCons<Definition<Evaluated<Body>, P, T, X, Recursive>, Rest>
where
    Body: Term<T, X, Inside<P, All>>,
{
    type Code = HCons<
        Definition<Executed<Returning<Body::Code<Floor<X>>, T>>, P, T, X, Recursive>,
        Rest::Code,
    >;

    #[inline(always)]
    fn compile(&self) -> Self::Code {
        let code = Seq::new(self.head.routine.body.compile(), Ret::new());
        HCons { head: Definition::new(Executed::new(code)), tail: self.tail.compile() }
    }
}
