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
        })
    }
}
