//! Values as they cross between a program and its host.

use std::borrow::Cow;
use std::fmt;

use std::sync::Arc;

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;

use super::data::{self, Reader, View, Work};
use super::tagged::Tagged;
use super::{Limits, Meter, Type};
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
    /// A `Decimal`.
    #[cfg(feature = "decimal")]
    Decimal(Decimal),
    /// A tuple, a struct, an enum, a list, a map or a set.
    Data(Data),
}

/// A value that has other values in it. Clones share them. `Display` gives Rust's `{:?}` of it.
///
/// ```
/// let pair = stackwell::Script::compile("(Some(1), vec![2.5])")?.run(&[])?;
/// assert_eq!(pair.to_string(), "(Some(1), [2.5])");
///
/// let stackwell::Value::Data(pair) = pair else { unreachable!() };
/// assert_eq!(pair.parts().last().unwrap().to_string(), "[2.5]");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Data(pub(crate) Tagged);

impl Data {
    /// The name of its struct or its variant, such as `Order`, `Gold` or `Some`.
    pub fn name(&self) -> Option<&str> {
        match self.0.view() {
            View::Record(variant, _) if variant.kind != Type::Tuple => Some(&variant.name),
            _ => None,
        }
    }

    /// The field of this name, if it is a struct or a variant that has one.
    pub fn field(&self, name: &str) -> Option<Value<'_>> {
        let View::Record(variant, _) = self.0.view() else { return None };
        Some(self.0.part(variant.fields.position(name)?).value())
    }

    /// Its fields, items or members, in order. A map gives each key and then its value.
    pub fn parts(&self) -> impl Iterator<Item = Value<'_>> {
        let stride = if self.0.view().kind() == Type::Set { 2 } else { 1 };
        self.0.parts().step_by(stride).map(Tagged::value)
    }
}

impl Tagged {
    pub(crate) fn into_value(self) -> Value<'static> {
        match self {
            Tagged::Str(text) => Value::from(Arc::unwrap_or_clone(text)),
            data if data.view().kind().is_compound() => Value::Data(Data(data)),
            other => other.value().into_owned(),
        }
    }

    #[inline]
    pub(crate) fn value(&self) -> Value<'_> {
        match self.view() {
            View::Unit => Value::Unit,
            View::Bool(value) => Value::Bool(value),
            View::Int(value) => Value::Int(value),
            View::Float(value) => Value::Float(value),
            View::Str(text) => Value::from(text),
            View::Function => Value::Function,
            #[cfg(feature = "decimal")]
            View::Decimal(value) => Value::Decimal(value),
            View::Record(..) | View::List(_) | View::Entries(..) => Value::Data(Data(self.clone())),
        }
    }
}

impl From<Value<'_>> for Tagged {
    #[inline(always)]
    fn from(value: Value<'_>) -> Tagged {
        match value {
            // Functions never come from outside: inputs and host functions cannot have their type.
            Value::Unit | Value::Function => Tagged::Unit,
            Value::Bool(value) => Tagged::Bool(value),
            Value::Int(value) => Tagged::Int(value),
            Value::Float(value) => Tagged::Float(value),
            Value::Str(text) => Tagged::Str(Arc::new(text.into_owned())),
            #[cfg(feature = "decimal")]
            Value::Decimal(value) => Tagged::data(super::tagged::Contents::Decimal(value)),
            Value::Data(Data(data)) => data,
        }
    }
}

/// As the language's `==`. What that cannot compare is unequal.
impl PartialEq for Data {
    fn eq(&self, other: &Data) -> bool {
        let limits = Limits::new().max_memory(usize::MAX);
        data::equal(&self.0, &other.0, &mut Work::new(&mut Meter::new(&limits))) == Ok(true)
    }
}

impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&data::abridged(&self.0, usize::MAX))
    }
}

impl fmt::Debug for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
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
            #[cfg(feature = "decimal")]
            Value::Decimal(_) => Type::Decimal,
            Value::Data(Data(data)) => data.view().kind(),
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
            #[cfg(feature = "decimal")]
            Value::Decimal(value) => Value::Decimal(value),
            Value::Data(data) => Value::Data(data),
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
            #[cfg(feature = "decimal")]
            Value::Decimal(value) => f.pad(&value.to_string()),
            Value::Data(data) => fmt::Display::fmt(data, f),
        }
    }
}

#[cfg(feature = "decimal")]
impl From<Decimal> for Value<'_> {
    fn from(value: Decimal) -> Self {
        Value::Decimal(value)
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
