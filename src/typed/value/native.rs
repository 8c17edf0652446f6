//! Operations that a Rust function performs, on any types, and on variables where they lie.

use std::borrow::Cow;
use std::convert::Infallible;
use std::fmt::{self, Debug, Display, Formatter};

use typenum::{False, True};

use super::operation::Unary;
use crate::Stop;
use crate::typed::run::bit::{Bit, Exception};
use crate::typed::run::context::{Context, Eval, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::{Const, Frame, Lookup, Mut};

/// How a native operation fails, which gives it its bit.
pub trait Failure {
    type Throws: Bit;

    fn fail<T, M: Mode>(self) -> Eval<T, Self::Throws, M>;
}

/// The failure of an operation that may throw.
#[derive(Debug)]
pub enum Raise {
    /// An exception, with its message.
    Throw(Cow<'static, str>),
    /// The end of the run.
    Stop(Stop),
}

/// A Rust function, and its mnemonic.
#[derive(Clone, Copy)]
pub struct Named<F>(pub(in crate::typed) &'static str, pub(in crate::typed) F);

data! {
    /// `function(operand)`.
    pub struct Native[F;](function: F);
    /// `function(&variable, operand)`, for the `V` at index `I`.
    pub struct Inspect[F; I, V](function: F);
    /// `function(&first, &second, operand)`.
    pub struct InspectTwo[F; I, V, J, W](function: F);
    /// `function(&mut variable, operand)`.
    pub struct Update[F; I, V](function: F);
}

impl Failure for Infallible {
    type Throws = False;

    #[inline(always)]
    fn fail<T, M: Mode>(self) -> Eval<T, False, M> {
        match self {}
    }
}

impl Failure for Stop {
    type Throws = False;

    #[inline(always)]
    fn fail<T, M: Mode>(self) -> Eval<T, False, M> {
        Context::<M>::stop(self)
    }
}

impl Failure for Raise {
    type Throws = True;

    #[inline(always)]
    fn fail<T, M: Mode>(self) -> Eval<T, True, M> {
        match self {
            Raise::Throw(message) => Context::<M>::throw::<T, True>(Exception(message)),
            Raise::Stop(stop) => Context::<M>::stop(stop),
        }
    }
}

impl<F> Debug for Named<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

macro_rules! natives {
    ($($op:ident[$($generics:ident),*] Fn($($borrow:ty),*) where [$($bounds:tt)*]:
        |$vars:pat_param| $($variable:expr),*;)*) => {$(
        impl<F, $($generics,)* A, T, E: Failure, Env: Scope> Unary<A, T, Env>
            for $op<Named<F>, $($generics),*>
        where
            F: Fn($($borrow,)* A) -> Result<T, E> + Clone,
            $($bounds)*
        {
            type Throws = E::Throws;

            #[inline(always)]
            fn apply<M: Mode>(
                &self,
                operand: A,
                $vars: &mut impl Frame<Env::Locals>,
                _: &impl Table<Env::Items>,
                _: &mut Context<M>,
            ) -> Eval<T, E::Throws, M> {
                match (self.function.1)($($variable,)* operand) {
                    Ok(value) => Ok(value),
                    Err(failure) => failure.fail::<T, M>(),
                }
            }
        }

        impl<F, $($generics),*> Display for $op<Named<F>, $($generics),*> {
            fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
                f.write_str(self.function.0)
            }
        }
    )*};
}

natives! {
    Native[] Fn() where []: |_| ;
    Inspect[I, V] Fn(&V) where [Env::Locals: Lookup<I, V, Const>]: |vars| Env::Locals::read(vars);
    InspectTwo[I, V, J, W] Fn(&V, &W)
    where [Env::Locals: Lookup<I, V, Const> + Lookup<J, W, Const>]: |vars|
        <Env::Locals as Lookup<I, V, Const>>::read(vars),
        <Env::Locals as Lookup<J, W, Const>>::read(vars);
    Update[I, V] Fn(&mut V) where [Env::Locals: Lookup<I, V, Mut>]: |vars| Env::Locals::write(vars);
}
