//! Strict operations: those that run all their operands, left to right, and then give one value.
//!
//! `eval` applies one to the values of subexpressions, and `exec` to the top of the stack, so its
//! meaning is written once. `Display` gives its mnemonic.

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};

use frunk::HCons;
use typenum::{False, Unsigned};

use super::data::Data;
use crate::typed::run::bit::Bit;
use crate::typed::run::context::{Context, Eval, Flow, Mode};
use crate::typed::run::items::{Declarations, Find, Table};
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::{Const, Frame, Lookup, Mut};

/// An operation that gives a `T` from no operands, in the scope `Env`.
pub trait Nullary<T, Env: Scope>: Clone + Debug + Display {
    fn apply<M: Mode>(
        &self,
        vars: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> T;
}

/// An operation from `A` to `T`, in the scope `Env`.
pub trait Unary<A, T, Env: Scope>: Clone + Debug + Display {
    type Throws: Bit;

    fn apply<M: Mode>(
        &self,
        a: A,
        vars: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Eval<T, Self::Throws, M>;
}

/// An operation from `A` and `B` to `T`.
pub trait Binary<A, B, T>: Clone + Debug + Display {
    type Throws: Bit;

    fn apply<M: Mode>(&self, a: A, b: B, cx: &mut Context<M>) -> Eval<T, Self::Throws, M>;
}

/// Reads the variable at index `I`.
#[derive(Clone, Copy, Debug)]
pub struct Load<I>(pub(in crate::typed) I);

/// Assigns to the variable at index `I`.
#[derive(Clone, Copy, Debug)]
pub struct Store<I>(pub(in crate::typed) I);

#[derive(Clone, Copy, Debug)]
pub struct Get;

#[derive(Clone, Copy, Debug)]
pub struct Set;

#[derive(Clone, Copy, Debug)]
pub struct Print;

data! {
    /// Calls the `fn` item at index `I`, whose bit is `X`, on a list of arguments.
    pub struct Call[; I, X]();
}

/// Puts a value on the front of a list of arguments or captured variables.
#[derive(Clone, Copy, Debug)]
pub struct Cons;

impl<I: Unsigned + Debug, T: Clone, Env: Scope<Locals: Lookup<I, T, Const>>> Nullary<T, Env>
    for Load<I>
{
    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        vars: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        _: &mut Context<M>,
    ) -> T {
        Env::Locals::read(vars).clone()
    }
}

impl<I: Unsigned + Debug, T: Clone, Env: Scope<Locals: Lookup<I, T, Mut>>> Unary<T, (), Env>
    for Store<I>
{
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        value: T,
        vars: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        _: &mut Context<M>,
    ) -> Flow<(), Infallible, M> {
        *Env::Locals::write(vars) = value;
        Ok(())
    }
}

impl<Env: Scope> Nullary<i64, Env> for Get {
    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> i64 {
        cx.host().get()
    }
}

impl<Env: Scope> Unary<i64, i64, Env> for Set {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        value: i64,
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<i64, Infallible, M> {
        cx.host().set(value);
        Ok(value)
    }
}

impl<T: Data, Env: Scope> Unary<T, T, Env> for Print {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        value: T,
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Flow<T, Infallible, M> {
        cx.print(&value.to_value())?;
        Ok(value)
    }
}

impl<I: Unsigned, P, T, X: Bit, Env> Unary<P, T, Env> for Call<I, X>
where
    Env: Scope<Items: Declarations<List: Find<I, P, T, X>>>,
{
    type Throws = X;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        arguments: P,
        _: &mut impl Frame<Env::Locals>,
        fns: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Eval<T, X, M> {
        <Env::Items as Declarations>::List::call(fns.bodies(), arguments, fns, cx)
    }
}

impl<T, Rest> Binary<T, Rest, HCons<T, Rest>> for Cons {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        head: T,
        tail: Rest,
        _: &mut Context<M>,
    ) -> Flow<HCons<T, Rest>, Infallible, M> {
        Ok(HCons { head, tail })
    }
}

impl<I: Unsigned> Display for Load<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "LOOKUP {}", I::USIZE)
    }
}

impl<I: Unsigned> Display for Store<I> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "STORE {}", I::USIZE)
    }
}

impl<I: Unsigned, X> Display for Call<I, X> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "INVOKE {}", I::USIZE)
    }
}

mnemonics!(Get "GET", Set "SET", Print "PRINT", Cons "CONS");
