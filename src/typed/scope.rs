//! Variables: their types as a list, newest first, and their values in the Rust stack.
//!
//! A scope is an `HList` in which [`Mutable`] stands for `HCons` at each `let mut`. A variable is
//! a de Bruijn index into it, as a typenum number.

use std::marker::PhantomData;
use std::ops::Sub;

use frunk::{HCons, HNil};
use typenum::{B1, Sub1, UInt, UTerm};

/// A scope whose newest variable is a `T` that may be assigned.
#[derive(Debug)]
pub struct Mutable<T, Outer>(PhantomData<(T, Outer)>);

/// A scope taken apart.
pub trait Scope {
    type Newest;
    type Outer: Scope;
}

/// The values of the variables in the scope `Env`.
pub trait Frame<Env: Scope> {
    type Outer: Frame<Env::Outer>;

    fn newest(&mut self) -> &mut Env::Newest;
    fn outer(&mut self) -> &mut Self::Outer;
}

/// One more variable. It borrows the rest, so entering a scope moves nothing.
#[derive(Debug)]
pub struct Local<'a, T, F> {
    pub(super) value: T,
    pub(super) outer: &'a mut F,
}

/// `let` or `let mut`.
pub trait Binding: Copy {
    const MUTABLE: bool;
    type Scope<T, Outer: Scope>: Scope;

    fn bind<T, Env: Scope>(
        value: T,
        outer: &mut impl Frame<Env>,
    ) -> impl Frame<Self::Scope<T, Env>>;
}

#[derive(Clone, Copy, Debug)]
pub enum Const {}

#[derive(Clone, Copy, Debug)]
pub enum Mut {}

/// The scope has a variable of type `T` at index `I`, and `Access` to it is allowed.
pub trait Lookup<I, T: Clone, Access>: Scope + Sized {
    fn load(frame: &mut impl Frame<Self>) -> T;
    fn store(frame: &mut impl Frame<Self>, value: T);
}

/// Nothing implements this, so that looking in the empty scope fails with these words.
#[diagnostic::on_unimplemented(
    message = "unbound variable: its index is past the last variable in scope",
    label = "this uses a variable that nothing binds",
    note = "`U0` is the innermost `let_`, `for_` or first parameter, `U1` the next, and so on"
)]
pub trait InScope {
    fn absurd() -> !;
}

#[diagnostic::on_unimplemented(
    message = "this variable holds `{Self}`, but is used as `{T}`",
    note = "check its index: `U0` is the innermost variable"
)]
pub trait Holds<T> {
    fn slot(&mut self) -> &mut T;
}

#[diagnostic::on_unimplemented(
    message = "cannot assign to an immutable variable",
    label = "this assigns to a `let_`, a parameter or a captured variable",
    note = "bind it with `let_mut`"
)]
pub trait Permits<Access> {}

impl Scope for HNil {
    type Newest = HNil;
    type Outer = HNil;
}

impl<T, Outer: Scope> Scope for HCons<T, Outer> {
    type Newest = T;
    type Outer = Outer;
}

impl<T, Outer: Scope> Scope for Mutable<T, Outer> {
    type Newest = T;
    type Outer = Outer;
}

impl Frame<HNil> for HNil {
    type Outer = HNil;

    fn newest(&mut self) -> &mut HNil {
        self
    }

    fn outer(&mut self) -> &mut HNil {
        self
    }
}

/// A call's arguments and captured variables.
impl<T, Outer: Scope + Frame<Outer>> Frame<HCons<T, Outer>> for HCons<T, Outer> {
    type Outer = Outer;

    #[inline(always)]
    fn newest(&mut self) -> &mut T {
        &mut self.head
    }

    #[inline(always)]
    fn outer(&mut self) -> &mut Outer {
        &mut self.tail
    }
}

macro_rules! bindings {
    ($($binding:ident $scope:ident $mutable:literal;)*) => {$(
        impl Binding for $binding {
            const MUTABLE: bool = $mutable;
            type Scope<T, Outer: Scope> = $scope<T, Outer>;

            #[inline(always)]
            fn bind<T, Env: Scope>(
                value: T,
                outer: &mut impl Frame<Env>,
            ) -> impl Frame<$scope<T, Env>> {
                Local { value, outer }
            }
        }

        impl<T, Outer: Scope, F: Frame<Outer>> Frame<$scope<T, Outer>> for Local<'_, T, F> {
            type Outer = F;

            #[inline(always)]
            fn newest(&mut self) -> &mut T {
                &mut self.value
            }

            #[inline(always)]
            fn outer(&mut self) -> &mut F {
                self.outer
            }
        }

        impl<T: Clone, Own: Holds<T>, Outer: Scope, Access> Lookup<UTerm, T, Access>
            for $scope<Own, Outer>
        where
            $binding: Permits<Access>,
        {
            #[inline(always)]
            fn load(frame: &mut impl Frame<Self>) -> T {
                frame.newest().slot().clone()
            }

            #[inline(always)]
            fn store(frame: &mut impl Frame<Self>, value: T) {
                *frame.newest().slot() = value;
            }
        }

        impl<U, B, T: Clone, Own, Outer, Access> Lookup<UInt<U, B>, T, Access>
            for $scope<Own, Outer>
        where
            UInt<U, B>: Sub<B1>,
            Outer: Lookup<Sub1<UInt<U, B>>, T, Access>,
        {
            #[inline(always)]
            fn load(frame: &mut impl Frame<Self>) -> T {
                Outer::load(frame.outer())
            }

            #[inline(always)]
            fn store(frame: &mut impl Frame<Self>, value: T) {
                Outer::store(frame.outer(), value);
            }
        }
    )*};
}

bindings! {
    Const HCons false;
    Mut Mutable true;
}

impl<I: InScope, T: Clone, Access> Lookup<I, T, Access> for HNil {
    fn load(_: &mut impl Frame<HNil>) -> T {
        I::absurd()
    }

    fn store(_: &mut impl Frame<HNil>, _: T) {
        I::absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Holds<T> for T {
    #[inline(always)]
    fn slot(&mut self) -> &mut T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Permits<Const> for Const {}

#[diagnostic::do_not_recommend]
impl<Access> Permits<Access> for Mut {}
