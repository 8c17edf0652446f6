//! Variables: their types as a list, newest first, and their values in the Rust stack.
//!
//! The list is an `HList` in which [`Mutable`] stands for `HCons` at each `let mut`. A variable is
//! a de Bruijn index into it, as a typenum number.

use std::marker::PhantomData;
use std::ops::Sub;

use frunk::{HCons, HNil};
use typenum::{B1, Sub1, UInt, UTerm};

/// A scope whose newest variable is a `T` that may be assigned.
#[derive(Debug)]
pub struct Mutable<T, Outer>(PhantomData<(T, Outer)>);

/// A list of variables, taken apart.
pub trait Locals {
    type Newest;
    type Outer: Locals;
}

/// The values of the variables `L`.
pub trait Frame<L: Locals> {
    type Outer: Frame<L::Outer>;

    fn newest(&mut self) -> &mut L::Newest;
    fn outer(&mut self) -> &mut Self::Outer;
    fn parts(&self) -> (&L::Newest, &Self::Outer);
}

/// One more variable. It borrows the rest, so entering a scope moves nothing.
#[derive(Debug)]
pub struct Local<'a, T, F> {
    pub(in crate::typed) value: T,
    pub(in crate::typed) outer: &'a mut F,
}

/// `let` or `let mut`.
pub trait Binding: Copy {
    const MUTABLE: bool;
    type Locals<T, Outer: Locals>: Locals;

    fn bind<T, L: Locals>(value: T, outer: &mut impl Frame<L>) -> impl Frame<Self::Locals<T, L>>;
}

#[derive(Clone, Copy, Debug)]
pub enum Const {}

#[derive(Clone, Copy, Debug)]
pub enum Mut {}

/// The scope has a variable of type `T` at index `I`, and `Access` to it is allowed.
pub trait Lookup<I, T, Access>: Locals + Sized {
    fn read<'a>(frame: &'a impl Frame<Self>) -> &'a T
    where
        Self: 'a;
    fn write<'a>(frame: &'a mut impl Frame<Self>) -> &'a mut T
    where
        Self: 'a;
}

/// Variables that a closure can copy all at once.
pub trait Snapshot: Locals + Sized {
    type Values;

    fn copy(frame: &impl Frame<Self>) -> Self::Values;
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
    fn view(&self) -> &T;
    fn slot(&mut self) -> &mut T;
}

#[diagnostic::on_unimplemented(
    message = "cannot assign to an immutable variable",
    label = "this assigns to a `let_`, a parameter or a captured variable",
    note = "bind it with `let_mut`"
)]
pub trait Permits<Access> {}

impl Snapshot for HNil {
    type Values = HNil;

    #[inline(always)]
    fn copy(_: &impl Frame<HNil>) -> HNil {
        HNil
    }
}

impl Locals for HNil {
    type Newest = HNil;
    type Outer = HNil;
}

impl<T, Outer: Locals> Locals for HCons<T, Outer> {
    type Newest = T;
    type Outer = Outer;
}

impl<T, Outer: Locals> Locals for Mutable<T, Outer> {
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

    fn parts(&self) -> (&HNil, &HNil) {
        (self, self)
    }
}

/// A call's arguments and captured variables.
impl<T, Outer: Locals + Frame<Outer>> Frame<HCons<T, Outer>> for HCons<T, Outer> {
    type Outer = Outer;

    #[inline(always)]
    fn newest(&mut self) -> &mut T {
        &mut self.head
    }

    #[inline(always)]
    fn outer(&mut self) -> &mut Outer {
        &mut self.tail
    }

    #[inline(always)]
    fn parts(&self) -> (&T, &Outer) {
        (&self.head, &self.tail)
    }
}

macro_rules! bindings {
    ($($binding:ident $scope:ident $mutable:literal;)*) => {$(
        impl Binding for $binding {
            const MUTABLE: bool = $mutable;
            type Locals<T, Outer: Locals> = $scope<T, Outer>;

            #[inline(always)]
            fn bind<T, L: Locals>(
                value: T,
                outer: &mut impl Frame<L>,
            ) -> impl Frame<$scope<T, L>> {
                Local { value, outer }
            }
        }

        impl<T, Outer: Locals, F: Frame<Outer>> Frame<$scope<T, Outer>> for Local<'_, T, F> {
            type Outer = F;

            #[inline(always)]
            fn newest(&mut self) -> &mut T {
                &mut self.value
            }

            #[inline(always)]
            fn outer(&mut self) -> &mut F {
                self.outer
            }

            #[inline(always)]
            fn parts(&self) -> (&T, &F) {
                (&self.value, self.outer)
            }
        }

        impl<T: Clone, Outer: Snapshot> Snapshot for $scope<T, Outer> {
            type Values = HCons<T, Outer::Values>;

            #[inline(always)]
            fn copy(frame: &impl Frame<Self>) -> Self::Values {
                let (newest, outer) = frame.parts();
                HCons { head: newest.clone(), tail: Outer::copy(outer) }
            }
        }

        impl<T, Own: Holds<T>, Outer: Locals, Access> Lookup<UTerm, T, Access>
            for $scope<Own, Outer>
        where
            $binding: Permits<Access>,
        {
            #[inline(always)]
            fn read<'a>(frame: &'a impl Frame<Self>) -> &'a T where Self: 'a {
                frame.parts().0.view()
            }

            #[inline(always)]
            fn write<'a>(frame: &'a mut impl Frame<Self>) -> &'a mut T where Self: 'a {
                frame.newest().slot()
            }
        }

        impl<U, B, T, Own, Outer, Access> Lookup<UInt<U, B>, T, Access>
            for $scope<Own, Outer>
        where
            UInt<U, B>: Sub<B1>,
            Outer: Lookup<Sub1<UInt<U, B>>, T, Access>,
        {
            #[inline(always)]
            fn read<'a>(frame: &'a impl Frame<Self>) -> &'a T where Self: 'a {
                Outer::read(frame.parts().1)
            }

            #[inline(always)]
            fn write<'a>(frame: &'a mut impl Frame<Self>) -> &'a mut T where Self: 'a {
                Outer::write(frame.outer())
            }
        }
    )*};
}

bindings! {
    Const HCons false;
    Mut Mutable true;
}

impl<I: InScope, T, Access> Lookup<I, T, Access> for HNil {
    fn read<'a>(_: &'a impl Frame<HNil>) -> &'a T
    where
        Self: 'a,
    {
        I::absurd()
    }

    fn write<'a>(_: &'a mut impl Frame<HNil>) -> &'a mut T
    where
        Self: 'a,
    {
        I::absurd()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Holds<T> for T {
    #[inline(always)]
    fn view(&self) -> &T {
        self
    }

    #[inline(always)]
    fn slot(&mut self) -> &mut T {
        self
    }
}

#[diagnostic::do_not_recommend]
impl Permits<Const> for Const {}

#[diagnostic::do_not_recommend]
impl<Access> Permits<Access> for Mut {}
