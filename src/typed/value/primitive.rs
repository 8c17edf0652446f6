//! The table of primitives, as typed operations. Their meanings are the other machines' own.

use std::fmt::{self, Debug, Display, Formatter};

use typenum::{False, True};

use super::operation::{Binary, Unary};
use super::text::Str;
use crate::runtime::message;
use crate::runtime::primitive::{self as meaning, Fault, op, primitives};
use crate::typed::run::bit::{And, Bit, Exception};
use crate::typed::run::context::{Context, Eval, Mode};
use crate::typed::run::items::Table;
use crate::typed::run::scope::Scope;
use crate::typed::run::variables::Frame;
use crate::typed::words::rule::Pairs;

/// The primitive `Op` as an operation. `Zero` says whether its last operand may be zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prim<Op, Zero = True>(Op, Zero);

pub trait Named: Copy + Debug + Default {
    /// `UnaryOp` or `BinaryOp`.
    type Name;

    const OP: Self::Name;
    const NAME: &str;
}

/// An overload of a primitive, from `N` operands of type `A` to `T`.
///
/// `T` is a parameter, not an associated type, so that a new string can have any lifetime.
#[diagnostic::on_unimplemented(
    message = "this operator or method does not apply to `{A}`",
    label = "not defined for `{A}`",
    note = "convert the operand first, with `as f64`, `as i64` or `.to_string()`"
)]
pub trait Overload<A, T, const N: usize>: Named {
    /// Whether a zero operand makes it throw.
    type Divides: Bit;
    /// `Self`. It has no type if there is no overload, which keeps that to one error.
    type Found: Default;

    fn apply<X: Bit, M: Mode>(operands: [A; N], cx: &mut Context<M>) -> Eval<T, X, M>;
}

impl<Op: Overload<A, T, 1>, A, T, Env: Scope> Unary<A, T, Env> for Prim<Op> {
    type Throws = False;

    #[inline(always)]
    fn apply<M: Mode>(
        &self,
        a: A,
        _: &mut impl Frame<Env::Locals>,
        _: &impl Table<Env::Items>,
        cx: &mut Context<M>,
    ) -> Eval<T, False, M> {
        Op::apply::<False, M>([a], cx)
    }
}

impl<Op: Overload<A, T, 2>, Zero: Bit, A: Pairs<B>, B, T> Binary<A, B, T> for Prim<Op, Zero> {
    type Throws = And<Op::Divides, Zero>;

    #[inline(always)]
    fn apply<M: Mode>(&self, a: A, b: B, cx: &mut Context<M>) -> Eval<T, Self::Throws, M> {
        Op::apply::<Self::Throws, M>(a.pair(b), cx)
    }
}

impl<Op: Named, Zero> Display for Prim<Op, Zero> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&Op::NAME.to_uppercase())
    }
}

#[inline(always)]
fn settle<T, X: Bit, M: Mode>(result: Result<T, Fault>) -> Eval<T, X, M> {
    match result {
        Ok(value) => Ok(value),
        Err(Fault::DivisionByZero) => {
            Context::<M>::throw::<T, X>(Exception::Message(message::DIVISION_BY_ZERO.into()))
        }
        Err(fault @ Fault::Overflow) => Context::<M>::stop(fault.into_stop()),
    }
}

/// A type of the table, in one of its roles.
#[rustfmt::skip]
macro_rules! role {
    (type str $life:lifetime) => { Str<$life> };
    (type $ty:tt $life:lifetime) => { $ty };
    (operand str $x:ident $cx:ident) => {{ $cx.work($x.len())?; $x.as_str() }};
    (operand $ty:tt $x:ident $cx:ident) => { $x };
    (result str $x:ident $cx:ident) => { Str::made($x, $cx) };
    (result $ty:tt $x:ident $cx:ident) => { Ok($x) };
    (divides Divides) => { True };
    (divides $failure:ident) => { False };
}

macro_rules! overloads {
    ($meaning:ident $names:ident $arity:literal $(
        $op:ident: $notation:ident $spelling:literal $name:ident {
            $($from:tt => $to:tt, $failure:ident: |$($x:ident),*| $body:expr;)*
        }
    )*) => {$(
        impl Named for op::$op {
            type Name = meaning::$names;

            const OP: Self::Name = meaning::$names::$op;
            const NAME: &str = stringify!($name);
        }

        $(#[diagnostic::do_not_recommend]
        #[allow(unused_variables, clippy::extra_unused_lifetimes, clippy::needless_lifetimes)]
        impl<'a, 'b> Overload<role!(type $from 'a), role!(type $to 'b), $arity> for op::$op {
            type Divides = role!(divides $failure);
            type Found = Self;

            #[inline(always)]
            fn apply<X: Bit, M: Mode>(
                [$($x),*]: [role!(type $from 'a); $arity],
                cx: &mut Context<M>,
            ) -> Eval<role!(type $to 'b), X, M> {
                let result = <Self as meaning::$meaning<_>>::apply($(role!(operand $from $x cx)),*);
                let value = settle::<_, X, M>(result)?;
                role!(result $to value cx)
            }
        })*
    )*};
}

macro_rules! define {
    (unary { $($unary:tt)* } binary { $($binary:tt)* }) => {
        overloads!(Unary UnaryOp 1 $($unary)*);
        overloads!(Binary BinaryOp 2 $($binary)*);
    };
}

primitives!(define);
