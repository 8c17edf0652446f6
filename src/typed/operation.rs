//! Strict operations: those that run all their operands, left to right, and then give one value.
//!
//! `eval` applies one to the values of subexpressions, and `exec` to the top of the stack, so its
//! meaning is written once. `Display` gives its mnemonic.

use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};
use std::marker::PhantomData;

use frunk::HCons;
use typenum::{False, Unsigned};

use super::bit::Bit;
use super::context::{Context, Eval, Flow, Mode};
use super::data::Data;
use super::scope::{Const, Frame, Lookup, Mut, Scope};

/// Marks types that a value mentions but does not hold.
pub type Ghost<T> = PhantomData<fn() -> T>;

/// An operation that gives a `T` from no operands, in the scope `Env`.
pub trait Nullary<T, Env: Scope>: Clone + Debug + Display {
    fn apply<M: Mode>(&self, vars: &mut impl Frame<Env>, cx: &mut Context<M>) -> T;
}

/// An operation from `A` to `T`, in the scope `Env`.
pub trait Unary<A, T, Env: Scope>: Clone + Debug + Display {
    type Throws: Bit;

    fn apply<M: Mode>(
        &self,
        a: A,
        vars: &mut impl Frame<Env>,
        cx: &mut Context<M>,
    ) -> Eval<T, Self::Throws, M>;
}

/// An operation from `A` and `B` to `T`.
pub trait Binary<A, B, T>: Clone + Debug + Display {
    type Throws: Bit;

    fn apply<M: Mode>(&self, a: A, b: B, cx: &mut Context<M>) -> Eval<T, Self::Throws, M>;

    /// What `eval` uses. Only a call differs: it evaluates the body, where `exec` runs its code.
    #[inline(always)]
    fn eval<M: Mode>(&self, a: A, b: B, cx: &mut Context<M>) -> Eval<T, Self::Throws, M> {
        self.apply(a, b, cx)
    }
}

/// Reads the variable at index `I`.
#[derive(Clone, Copy, Debug)]
pub struct Load<I>(pub(super) I);

/// Assigns to the variable at index `I`.
#[derive(Clone, Copy, Debug)]
pub struct Store<I>(pub(super) I);

#[derive(Clone, Copy, Debug)]
pub struct Get;

#[derive(Clone, Copy, Debug)]
pub struct Set;

#[derive(Clone, Copy, Debug)]
pub struct Print;

/// Puts a value on the front of a list of arguments or captured variables.
#[derive(Clone, Copy, Debug)]
pub struct Cons;

impl<I: Unsigned + Debug, T: Clone, Env: Lookup<I, T, Const>> Nullary<T, Env> for Load<I> {
    #[inline(always)]
    fn apply<M: Mode>(&self, vars: &mut impl Frame<Env>, _: &mut Context<M>) -> T {
        Env::load(vars)
    }
}

impl<I: Unsigned + Debug, T: Clone, Env: Lookup<I, T, Mut>> Unary<T, (), Env> for Store<I> {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        value: T,
        vars: &mut impl Frame<Env>,
        _: &mut Context<M>,
    ) -> Flow<(), Infallible, M> {
        Env::store(vars, value);
        Ok(())
    }
}

impl<Env: Scope> Nullary<i64, Env> for Get {
    #[inline(always)]
    fn apply<M: Mode>(&self, _: &mut impl Frame<Env>, cx: &mut Context<M>) -> i64 {
        cx.host().get()
    }
}

impl<Env: Scope> Unary<i64, i64, Env> for Set {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        value: i64,
        _: &mut impl Frame<Env>,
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
        _: &mut impl Frame<Env>,
        cx: &mut Context<M>,
    ) -> Flow<T, Infallible, M> {
        cx.print(&value.to_value())?;
        Ok(value)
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

mnemonics!(Get "GET", Set "SET", Print "PRINT", Cons "CONS");
