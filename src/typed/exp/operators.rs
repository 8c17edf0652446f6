//! Operators, casts and methods on expressions, from the table of primitives.

use std::num::NonZeroI64;
use std::ops;

use typenum::{False, True};

use super::build::val;
use super::expression::Exp;
use super::node::{Apply1, Apply2, If, Val};
use crate::runtime::primitive::{op, primitives};
use crate::typed::run::bit::{And, Bit, Or};
use crate::typed::value::data::{Literal, Sealed};
use crate::typed::value::primitive::{Overload, Prim};
use crate::typed::words::rule::{Condition, SameOperands};

/// The right operand of an operator or method: an expression, a [`Literal`] or a [`NonZeroI64`].
///
/// Dividing by a `NonZeroI64` cannot throw.
///
/// ```
/// use std::num::NonZeroI64;
/// use stackwell::typed::prelude::*;
///
/// let dozen = NonZeroI64::new(12).unwrap();
/// assert_eq!((val(30) % dozen).eval(), 6);
/// assert_eq!((val(30) % 12).try_eval(), Some(6));
/// ```
pub trait Operand: Sealed + Sized {
    #[doc(hidden)]
    type Type;
    #[doc(hidden)]
    type Throws: Bit;
    #[doc(hidden)]
    type Repr;
    #[doc(hidden)]
    type MayBeZero: Bit;

    #[doc(hidden)]
    fn into_exp(self) -> Exp<Self::Type, Self::Throws, Self::Repr>;
}

impl<T, X: Bit, R> Operand for Exp<T, X, R> {
    type Type = T;
    type Throws = X;
    type Repr = R;
    type MayBeZero = True;

    #[inline(always)]
    fn into_exp(self) -> Self {
        self
    }
}

impl<V: Literal> Operand for V {
    type Type = V::Data;
    type Throws = False;
    type Repr = Val<V::Constant>;
    type MayBeZero = True;

    #[inline(always)]
    fn into_exp(self) -> Exp<V::Data, False, Val<V::Constant>> {
        val(self)
    }
}

impl Sealed for NonZeroI64 {}

impl Operand for NonZeroI64 {
    type Type = i64;
    type Throws = False;
    type Repr = Val<i64>;
    type MayBeZero = False;

    #[inline(always)]
    fn into_exp(self) -> Exp<i64, False, Val<i64>> {
        val(self.get())
    }
}

/// The primitive `Op`, which has the bit `Divides`, applied to the tree `L` and the operand `V`,
/// whose tree is `R`.
type Applied<Op, Divides, A, T, X, L, V, R> = Exp<
    T,
    Or<X, Or<<V as Operand>::Throws, And<Divides, <V as Operand>::MayBeZero>>>,
    Apply2<Prim<Op, <V as Operand>::MayBeZero>, L, R, A, A>,
>;

impl<A, X: Bit, R> Exp<A, X, R> {
    /// `self && right`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(val(false).and(throw()).try_eval(), Some(false));
    /// ```
    #[inline(always)]
    pub fn and<B, Y: Bit, N, R2, N2>(
        self,
        right: Exp<B, Y, N>,
    ) -> Exp<bool, Or<X, Y>, If<R2, N2, Val<bool>>>
    where
        R: Condition<bool, A, Checked = R2>,
        N: Condition<bool, B, Checked = N2>,
    {
        Exp::new(If::new(R::checked(self.repr), N::checked(right.repr), Val::new(false)))
    }

    /// `self || right`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(val(true).or(throw()).try_eval(), Some(true));
    /// ```
    #[inline(always)]
    pub fn or<B, Y: Bit, N, R2, N2>(
        self,
        right: Exp<B, Y, N>,
    ) -> Exp<bool, Or<X, Y>, If<R2, Val<bool>, N2>>
    where
        R: Condition<bool, A, Checked = R2>,
        N: Condition<bool, B, Checked = N2>,
    {
        Exp::new(If::new(R::checked(self.repr), Val::new(true), N::checked(right.repr)))
    }
}

/// Every primitive is a method, and those that `std::ops` has are operators too.
macro_rules! form {
    (unary $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R> Exp<A, X, R> {
            #[doc = concat!("The language's `", $spelling, "`.")]
            #[inline(always)]
            #[allow(clippy::wrong_self_convention, clippy::should_implement_trait)]
            pub fn $name<T, Op: Default>(self) -> Exp<T, X, Apply1<Prim<Op>, R, A>>
            where
                op::$op: Overload<A, T, 1, Found = Op>,
            {
                Exp::new(Apply1::new(Prim::default(), self.repr))
            }
        }
    };
    (binary $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R> Exp<A, X, R> {
            #[doc = concat!("The language's `", $spelling, "`.")]
            #[inline(always)]
            #[allow(clippy::should_implement_trait)]
            pub fn $name<T, Op: Default, Divides: Bit, V: Operand, Right>(
                self,
                right: V,
            ) -> Applied<Op, Divides, A, T, X, R, V, Right>
            where
                op::$op: Overload<A, T, 2, Found = Op, Divides = Divides>,
                V::Repr: SameOperands<A, V::Type, Checked = Right>,
            {
                let right = SameOperands::checked(right.into_exp().repr);
                Exp::new(Apply2::new(Prim::default(), self.repr, right))
            }
        }
    };
}

macro_rules! operators {
    (prefix $($prefix:ident $unary:ident),*; infix $($infix:ident $binary:ident),*) => {
        $(impl<A, X: Bit, R, Op: Default> ops::$prefix for Exp<A, X, R>
        where
            op::$prefix: Overload<A, A, 1, Found = Op>,
        {
            type Output = Exp<A, X, Apply1<Prim<Op>, R, A>>;

            #[inline(always)]
            fn $unary(self) -> Self::Output {
                Exp::$unary(self)
            }
        })*

        $(impl<A, X: Bit, R, Op: Default, Divides: Bit, V: Operand, Right> ops::$infix<V>
            for Exp<A, X, R>
        where
            op::$infix: Overload<A, A, 2, Found = Op, Divides = Divides>,
            V::Repr: SameOperands<A, V::Type, Checked = Right>,
        {
            type Output = Applied<Op, Divides, A, A, X, R, V, Right>;

            #[inline(always)]
            fn $binary(self, right: V) -> Self::Output {
                Exp::$binary(self, right)
            }
        })*
    };
}

operators!(prefix Neg neg, Not not; infix Add add, Sub sub, Mul mul, Div div, Rem rem);

macro_rules! define {
    ($($arity:ident {
        $($op:ident: $notation:ident $spelling:literal $name:ident $overloads:tt)*
    })*) => {
        $($(form!($arity $op $spelling $name);)*)*
    };
}

primitives!(define);
