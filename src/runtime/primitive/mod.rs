//! The primitives, in the two shapes that their table expands to here.
//!
//! [`op`] has a type for each, for callers that know the operand type: `op::Add::apply(1, 2)`.
//! [`UnaryOp`] and [`BinaryOp`] name them at run time, and apply them to any [`Value`].

mod table;

pub(crate) use table::primitives;

use super::{Stop, StopKind, Type, Value, message};

/// Why a primitive gave no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// Stops the run.
    Overflow,
    /// Throws.
    DivisionByZero,
}

/// Which faults an overload can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Total,
    Overflows,
    /// Throws on a zero divisor, and may overflow.
    Divides,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Operator,
    Cast,
    Method,
}

/// One overload of a primitive. All its operands have one type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Overload {
    pub(crate) operand: Type,
    pub(crate) result: Type,
    pub(crate) failure: Failure,
}

/// A primitive's entry in the table, without its meaning.
#[derive(Debug)]
pub(crate) struct Signature {
    pub(crate) notation: Notation,
    /// As programs write it: `+`, `as f64`, `sqrt`.
    pub(crate) spelling: &'static str,
    /// As an identifier: `add`, `as_f64`, `sqrt`.
    pub(crate) name: &'static str,
    pub(crate) overloads: &'static [Overload],
}

/// The meaning of a primitive on one operand of type `A`.
pub(crate) trait Unary<A> {
    type Output;
    fn apply(a: A) -> Result<Self::Output, Fault>;
}

/// The meaning of a primitive on two operands of type `A`.
pub(crate) trait Binary<A> {
    type Output;
    fn apply(a: A, b: A) -> Result<Self::Output, Fault>;
}

impl Signature {
    pub(crate) fn overload(&self, operand: Type) -> Option<&'static Overload> {
        self.overloads.iter().find(|overload| overload.operand == operand)
    }

    /// What it yields from an operand type that the checker has accepted.
    pub(crate) fn result(&self, operand: Type) -> Type {
        self.overload(operand).map_or(Type::Unit, |overload| overload.result)
    }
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
    (tag i64) => { Type::Int };
    (tag f64) => { Type::Float };
    (tag bool) => { Type::Bool };
    (tag str) => { Type::Str };
    (tag ()) => { Type::Unit };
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
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum $names { $($op),* }

        impl $names {
            pub(crate) const ALL: &'static [$names] = &[$($names::$op),*];

            pub(crate) fn signature(self) -> &'static Signature {
                match self {$(
                    $names::$op => &Signature {
                        notation: Notation::$notation,
                        spelling: $spelling,
                        name: stringify!($name),
                        overloads: &[$(Overload {
                            operand: role!(tag $from),
                            result: role!(tag $to),
                            failure: Failure::$failure,
                        }),*],
                    },
                )*}
            }

            /// `None` if no overload takes these operands.
            ///
            /// Inlined, so that a caller that knows their types pays for no test of them.
            #[inline(always)]
            #[allow(unused_parens, clippy::unit_arg)]
            pub(crate) fn apply(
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
