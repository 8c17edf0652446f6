//! Values as they cross between a program and its host.

use std::borrow::Cow;
use std::fmt;

/// A value of the language. `Display` gives its printed form.
///
/// ```
/// use stackwell::{Type, Value};
///
/// assert_eq!(Value::from(2.0).to_string(), "2.0");
/// assert_eq!(Value::from("DE").ty(), Type::Str);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// `()`
    Unit,
    /// A `bool`.
    Bool(bool),
    /// An `i64`.
    Int(i64),
    /// An `f64`.
    Float(f64),
    /// A `str`, borrowed where it can be.
    Str(Cow<'a, str>),
    /// A function or closure. It cannot be called from outside its run.
    Function,
}

/// The type of a [`Value`]. `Display` spells it as programs do.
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

impl Value<'_> {
    /// The value's type.
    pub fn ty(&self) -> Type {
        match self {
            Value::Unit => Type::Unit,
            Value::Bool(_) => Type::Bool,
            Value::Int(_) => Type::Int,
            Value::Float(_) => Type::Float,
            Value::Str(_) => Type::Str,
            Value::Function => Type::Function,
        }
    }

    /// The same value, with its text copied if it was borrowed.
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Value::Unit => Value::Unit,
            Value::Bool(value) => Value::Bool(value),
            Value::Int(value) => Value::Int(value),
            Value::Float(value) => Value::Float(value),
            Value::Str(text) => Value::Str(Cow::Owned(text.into_owned())),
            Value::Function => Value::Function,
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unit => f.pad("()"),
            Value::Bool(value) => fmt::Display::fmt(value, f),
            Value::Int(value) => fmt::Display::fmt(value, f),
            Value::Float(value) => fmt::Debug::fmt(value, f),
            Value::Str(text) => f.pad(text),
            Value::Function => f.pad("<function>"),
        }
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
        })
    }
}

macro_rules! value_from {
    ($($rust:ty: $value:pat => $made:expr;)*) => {$(
        impl<'a> From<$rust> for Value<'a> {
            #[inline]
            fn from($value: $rust) -> Self {
                $made
            }
        }
    )*};
}

value_from! {
    (): () => Value::Unit;
    bool: value => Value::Bool(value);
    i64: value => Value::Int(value);
    f64: value => Value::Float(value);
    &'a str: text => Value::Str(Cow::Borrowed(text));
    String: text => Value::Str(Cow::Owned(text));
}
