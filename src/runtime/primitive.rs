//! The primitives, in the two shapes that their table expands to here.
//!
//! [`op`] has a type for each, for callers that know the operand type: `op::Add::apply(1, 2)`.
//! [`UnaryOp`] and [`BinaryOp`] name them at run time, and apply them to any [`Value`].

pub(crate) use stackwell_front::primitive::{
    BinaryOp, DataOp, Edit, Failure, Field, PathStep, Primitive, Signature, UnaryOp, Write,
};
pub(crate) use stackwell_front::primitives;

use super::{Stop, StopKind, Value, message};

/// Why a primitive gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Stops the run.
    Overflow,
    /// Throws.
    DivisionByZero,
}

/// The meaning of a primitive that is named at run time.
pub(crate) trait Apply<Operands> {
    /// `None` if no overload takes these operands.
    fn apply(self, operands: Operands) -> Option<Result<Value<'static>, Fault>>;
}

/// The meaning of a primitive on one operand of type `A`.
pub trait Unary<A> {
    type Output;
    fn apply(a: A) -> Result<Self::Output, Fault>;
}

/// The meaning of a primitive on two operands of type `A`.
pub trait Binary<A> {
    type Output;
    fn apply(a: A, b: A) -> Result<Self::Output, Fault>;
}

impl Fault {
    /// The stop that this is, if nothing catches it.
    #[cold]
    pub(crate) fn into_stop(self) -> Stop {
        match self {
            Fault::Overflow => Stop::new(StopKind::Overflow),
            Fault::DivisionByZero => {
                Stop::with_message(StopKind::Exception, message::DIVISION_BY_ZERO)
            }
        }
    }
}

#[inline]
fn fits(result: Option<i64>) -> Result<i64, Fault> {
    result.ok_or(Fault::Overflow)
}

#[inline]
fn non_zero(divisor: i64) -> Result<i64, Fault> {
    if divisor == 0 { Err(Fault::DivisionByZero) } else { Ok(divisor) }
}

/// A type of the table, in one of its roles.
#[rustfmt::skip]
macro_rules! role {
    (operand str) => { &str };
    (operand $ty:ty) => { $ty };
    (result str) => { String };
    (result $ty:ty) => { $ty };
    (pattern i64 $x:ident) => { &Value::Int($x) };
    (pattern f64 $x:ident) => { &Value::Float($x) };
    (pattern bool $x:ident) => { &Value::Bool($x) };
    (pattern str $x:ident) => { Value::Str($x) };
    (pattern () $x:ident) => { Value::Unit };
    (matched str $x:ident) => { &**$x };
    (matched () $x:ident) => { () };
    (matched $ty:tt $x:ident) => { $x };
}

macro_rules! define_arity {
    ($names:ident $meaning:ident $operands:tt $(
        $op:ident: $notation:ident $spelling:literal $name:ident {
            $($from:tt => $to:tt, $failure:ident: |$($x:ident),*| $body:expr;)*
        }
    )*) => {
        #[allow(unused_parens)]
        impl Apply<$operands> for $names {
            /// Inlined, so that a caller that knows their types pays for no test of them.
            #[inline(always)]
            #[allow(clippy::unit_arg)]
            fn apply(
                self,
                operands: $operands,
            ) -> Option<Result<Value<'static>, Fault>> {
                match (self, operands) {
                    $($(($names::$op, ($(role!(pattern $from $x)),*)) => {
                        Some(op::$op::apply($(role!(matched $from $x)),*).map(Value::from))
                    })*)*
                    _ => None,
                }
            }
        }

        $($(impl $meaning<role!(operand $from)> for op::$op {
            type Output = role!(result $to);

            #[inline]
            fn apply($($x: role!(operand $from)),*) -> Result<Self::Output, Fault> {
                Ok($body)
            }
        })*)*
    };
}

macro_rules! define {
    (
        unary { $($unary:ident: $un:ident $us:literal $ur:ident $uo:tt)* }
        binary { $($binary:ident: $bn:ident $bs:literal $br:ident $bo:tt)* }
    ) => {
        /// A type for each primitive.
        pub mod op {
            $(#[doc = concat!("`", $us, "`")] #[derive(Clone, Copy, Debug, Default)] pub struct $unary;)*
            $(#[doc = concat!("`", $bs, "`")] #[derive(Clone, Copy, Debug, Default)] pub struct $binary;)*
        }

        define_arity!(UnaryOp Unary (&Value<'_>) $($unary: $un $us $ur $uo)*);
        define_arity!(BinaryOp Binary (&Value<'_>, &Value<'_>) $($binary: $bn $bs $br $bo)*);
    };
}

primitives!(define);
