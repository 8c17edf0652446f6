//! The outer kind of a value.

use std::fmt;

/// The type of a value. `Display` spells it as programs do.
///
/// ```
/// assert_eq!(stackwell::Type::Int.to_string(), "i64");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `()`
    Unit,
    /// `bool`
    Bool,
    /// `i64`
    Int,
    /// `f64`
    Float,
    /// `str`
    Str,
    /// Any function type.
    Function,
    /// `Decimal`
    Decimal,
    /// Any tuple but `()`.
    Tuple,
    /// Any `struct`.
    Struct,
    /// Any `enum` but `Option` and `Result`.
    Enum,
    /// Any `Option`.
    Option,
    /// Any `Result`.
    Result,
    /// Any `Vec`, slice or array.
    List,
    /// Any `BTreeMap` or `HashMap`.
    Map,
    /// Any `BTreeSet` or `HashSet`.
    Set,
}

impl Type {
    /// Every kind, in the order of their discriminants.
    #[doc(hidden)]
    pub const ALL: [Type; 15] = {
        use Type::*;
        [
            Unit, Bool, Int, Float, Str, Function, Decimal, Tuple, Struct, Enum, Option, Result,
            List, Map, Set,
        ]
    };

    /// Whether a value of this kind may refer to memory. Collectors rely on this one list.
    #[doc(hidden)]
    pub const fn is_handle(self) -> bool {
        use Type::*;
        match self {
            Unit | Bool | Int | Float => false,
            Str | Function | Decimal | Tuple | Struct | Enum | Option | Result | List | Map
            | Set => true,
        }
    }

    /// Whether a value of this kind has other values in it, which a program can read.
    #[doc(hidden)]
    pub const fn is_compound(self) -> bool {
        self.is_handle() && !matches!(self, Type::Str | Type::Function | Type::Decimal)
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Type::Unit => "()",
            Type::Bool => "bool",
            Type::Int => "i64",
            Type::Float => "f64",
            Type::Str => "str",
            Type::Function => "fn",
            Type::Decimal => "Decimal",
            Type::Tuple => "tuple",
            Type::Struct => "struct",
            Type::Enum => "enum",
            Type::Option => "Option",
            Type::Result => "Result",
            Type::List => "Vec",
            Type::Map => "BTreeMap",
            Type::Set => "BTreeSet",
        })
    }
}
