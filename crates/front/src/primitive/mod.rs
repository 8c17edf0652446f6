//! The primitives' names and types. The runtime expands the same table to their meanings.

mod data;
mod data_table;
pub mod format;
mod regex;
mod table;

pub use self::data::{DataOp, Edit, Field, PathStep, Primitive, Write};
pub use self::regex::{Regex, RegexOp, Regexes};
use crate::Type;

/// Which faults an overload can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    Total,
    Overflows,
    /// Throws on a zero divisor, and may overflow.
    Divides,
    /// May throw on other operands.
    Throws,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Operator,
    Cast,
    Method,
}

/// One overload of a primitive. All its operands have one type.
#[derive(Clone, Copy, Debug)]
pub struct Overload {
    pub operand: Type,
    pub result: Type,
    pub failure: Failure,
}

/// A primitive's entry in the table, without its meaning.
#[derive(Debug)]
pub struct Signature {
    pub notation: Notation,
    /// As programs write it: `+`, `as f64`, `sqrt`.
    pub spelling: &'static str,
    /// As an identifier: `add`, `as_f64`, `sqrt`.
    pub name: &'static str,
    pub overloads: &'static [Overload],
}

impl Signature {
    pub fn overload(&self, operand: Type) -> Option<&'static Overload> {
        self.overloads.iter().find(|overload| overload.operand == operand)
    }

    /// What it yields from an operand type that the checker has accepted.
    pub fn result(&self, operand: Type) -> Type {
        self.overload(operand).map_or(Type::Unit, |overload| overload.result)
    }
}

#[rustfmt::skip]
macro_rules! kind {
    (i64) => { Type::Int };
    (f64) => { Type::Float };
    (bool) => { Type::Bool };
    (str) => { Type::Str };
    (()) => { Type::Unit };
}

macro_rules! define {
    (unary $unary:tt binary $binary:tt) => {
        define!(UnaryOp $unary);
        define!(BinaryOp $binary);
    };
    ($names:ident {$(
        $op:ident: $notation:ident $spelling:literal $name:ident {
            $($from:tt => $to:tt, $failure:ident: $meaning:expr;)*
        }
    )*}) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $names { $($op),* }

        impl $names {
            pub const ALL: &'static [$names] = &[$($names::$op),*];

            pub fn signature(self) -> &'static Signature {
                match self {$(
                    $names::$op => &Signature {
                        notation: Notation::$notation,
                        spelling: $spelling,
                        name: stringify!($name),
                        overloads: &[$(Overload {
                            operand: kind!($from),
                            result: kind!($to),
                            failure: Failure::$failure,
                        }),*],
                    },
                )*}
            }
        }
    };
}

crate::primitives!(define);
