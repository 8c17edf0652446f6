//! Values as they cross between a program and its host.

use std::borrow::Cow;
use std::fmt;

use super::Type;
use crate::syntax::ast::Literal;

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

impl Value<'_> {
    pub(crate) fn of_literal(literal: &Literal) -> Value<'_> {
        match literal {
            Literal::Unit => Value::Unit,
            Literal::Bool(value) => Value::Bool(*value),
            Literal::Int(value) => Value::Int(*value),
            Literal::Float(value) => Value::Float(*value),
            Literal::Str(text) => Value::from(text.as_str()),
        }
    }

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
