//! Operators, casts and methods on expressions, from the table of primitives.

use std::num::NonZeroI64;
use std::ops;

use typenum::{False, True};

use super::Exp;
use super::build::Tested;
use super::node::{Apply1, Apply2, If, Val};
use crate::runtime::primitive::{op, primitives};
use crate::typed::bit::{And, Bit, Or};
use crate::typed::data::{Literal, Sealed};
use crate::typed::primitive::{Overload, Prim};
use crate::typed::rule::{Condition, Rule, SameOperands};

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
        super::val(self)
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
        super::val(self.get())
    }
}

/// The primitive `Op`, from `A` to `T`, applied to the tree `R`.
type Applied1<Op, A, T, X, R> = Exp<T, X, Apply1<Prim<<Op as Overload<A, T, 1>>::Found>, R, A>>;

/// The primitive `Op`, from `A` and `A` to `T`, applied to the tree `L` and the operand `V`.
type Applied2<Op, A, T, X, L, V> = Exp<
    T,
    Or<
        X,
        Or<
            <V as Operand>::Throws,
            And<<Op as Overload<A, T, 2>>::Divides, <V as Operand>::MayBeZero>,
        >,
    >,
    Apply2<
        Prim<<Op as Overload<A, T, 2>>::Found, <V as Operand>::MayBeZero>,
        L,
        <Rule as SameOperands<A, <V as Operand>::Type>>::Pass<<V as Operand>::Repr>,
        A,
        A,
    >,
>;

impl<A, X: Bit, R> Exp<A, X, R> {
    #[inline(always)]
    fn unary<Op: Overload<A, T, 1>, T>(self) -> Applied1<Op, A, T, X, R> {
        Exp::new(Apply1::new(Prim::default(), self.repr))
    }

    #[inline(always)]
    fn binary<Op: Overload<A, T, 2>, T, V: Operand>(self, right: V) -> Applied2<Op, A, T, X, R, V>
    where
        Rule: SameOperands<A, V::Type>,
    {
        let right = <Rule as SameOperands<A, V::Type>>::pass(right.into_exp().repr);
        Exp::new(Apply2::new(Prim::default(), self.repr, right))
    }

    /// `self && right`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(val(false).and(throw()).try_eval(), Some(false));
    /// ```
    #[inline(always)]
    pub fn and<B, Y: Bit, N>(
        self,
        right: Exp<B, Y, N>,
    ) -> Exp<bool, Or<X, Y>, If<Tested<A, R>, Tested<B, N>, Val<bool>>>
    where
        Rule: Condition<bool, A> + Condition<bool, B>,
    {
        Exp::new(If::new(self.tested(), right.tested(), Val::new(false)))
    }

    /// `self || right`.
    ///
    /// ```
    /// # use stackwell::typed::prelude::*;
    /// assert_eq!(val(true).or(throw()).try_eval(), Some(true));
    /// ```
    #[inline(always)]
    pub fn or<B, Y: Bit, N>(
        self,
        right: Exp<B, Y, N>,
    ) -> Exp<bool, Or<X, Y>, If<Tested<A, R>, Val<bool>, Tested<B, N>>>
    where
        Rule: Condition<bool, A> + Condition<bool, B>,
    {
        Exp::new(If::new(self.tested(), Val::new(true), right.tested()))
    }

    #[inline(always)]
    pub(super) fn tested(self) -> Tested<A, R>
    where
        Rule: Condition<bool, A>,
    {
        <Rule as Condition<bool, A>>::pass(self.repr)
    }
}

/// A primitive is one of Rust's operators if `std::ops` has it, and otherwise a method.
macro_rules! form {
    (unary Neg $($rest:tt)*) => { form!(prefix Neg $($rest)*); };
    (unary Not $($rest:tt)*) => { form!(prefix Not $($rest)*); };
    (binary Add $($rest:tt)*) => { form!(infix Add $($rest)*); };
    (binary Sub $($rest:tt)*) => { form!(infix Sub $($rest)*); };
    (binary Mul $($rest:tt)*) => { form!(infix Mul $($rest)*); };
    (binary Div $($rest:tt)*) => { form!(infix Div $($rest)*); };
    (binary Rem $($rest:tt)*) => { form!(infix Rem $($rest)*); };
    (prefix $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R> ops::$op for Exp<A, X, R>
        where
            op::$op: Overload<A, A, 1>,
        {
            type Output = Applied1<op::$op, A, A, X, R>;

            #[inline(always)]
            fn $name(self) -> Self::Output {
                self.unary::<op::$op, A>()
            }
        }
    };
    (infix $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R, V: Operand> ops::$op<V> for Exp<A, X, R>
        where
            op::$op: Overload<A, A, 2>,
            Rule: SameOperands<A, V::Type>,
        {
            type Output = Applied2<op::$op, A, A, X, R, V>;

            #[inline(always)]
            fn $name(self, right: V) -> Self::Output {
                self.binary::<op::$op, A, V>(right)
            }
        }
    };
    (unary $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R> Exp<A, X, R> {
            #[doc = concat!("The language's `", $spelling, "`.")]
            #[inline(always)]
            #[allow(clippy::wrong_self_convention)]
            pub fn $name<T>(self) -> Applied1<op::$op, A, T, X, R>
            where
                op::$op: Overload<A, T, 1>,
            {
                self.unary::<op::$op, T>()
            }
        }
    };
    (binary $op:ident $spelling:literal $name:ident) => {
        impl<A, X: Bit, R> Exp<A, X, R> {
            #[doc = concat!("The language's `", $spelling, "`.")]
            #[inline(always)]
            pub fn $name<T, V: Operand>(self, right: V) -> Applied2<op::$op, A, T, X, R, V>
            where
                op::$op: Overload<A, T, 2>,
                Rule: SameOperands<A, V::Type>,
            {
                self.binary::<op::$op, T, V>(right)
            }
        }
    };
}

macro_rules! define {
    ($($arity:ident { $($op:ident: $notation:ident $spelling:literal $name:ident $overloads:tt)* })*) => {
        $($(form!($arity $op $spelling $name);)*)*
    };
}

primitives!(define);
