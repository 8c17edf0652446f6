//! The language's types as Rust types, and the Rust values that stand for them.

use std::borrow::Cow;
use std::fmt::{self, Debug, Display, Formatter};

use frunk::{HCons, HNil};

use super::text::Str;
use crate::{Type, Value};

pub trait Sealed {}

/// A type of the language: `i64`, `f64`, `bool`, [`Str`], `()` or a function.
///
/// ```
/// use stackwell::{Value, typed::prelude::*};
///
/// assert_eq!(val(2.5).eval().to_value(), Value::Float(2.5));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of the language",
    note = "its types are `i64`, `f64`, `bool`, strings, `()` and functions"
)]
pub trait Data: Clone + Debug + Sealed {
    /// This value as the other machines give it.
    fn to_value(&self) -> Value<'_>;

    #[doc(hidden)]
    fn shape() -> Shape;
}

/// A Rust value that [`val`](crate::typed::val) and [`push`](crate::typed::code::push) accept: an `i64`, `f64`,
/// `bool`, `()`, string or function value.
///
/// There is one integer type and one float type, so literals need no suffix.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// assert_eq!(val(5_000_000_000).eval(), 5_000_000_000_i64);
/// assert_eq!(val(String::from("owned")).eval(), "owned");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a value of the language",
    label = "expected `i64`, `f64`, `bool`, `()` or a string",
    note = "nothing is converted implicitly: use `i64::from` or `f64::from`"
)]
pub trait Literal: Sealed {
    /// Its type in the language.
    type Data: Data;

    #[doc(hidden)]
    type Constant: Constant<Value = Self::Data>;

    #[doc(hidden)]
    fn into_constant(self) -> Self::Constant;
}

/// A type of the language, as a value. `Display` writes it as programs do.
#[derive(Clone, Debug)]
pub enum Shape {
    Plain(Type),
    Function(Vec<Shape>, Box<Shape>),
}

/// A value as a syntax tree or an instruction holds it.
pub trait Constant: Clone + Debug {
    type Value;

    fn value(&self) -> Self::Value;
}

/// The types of a function's parameters.
pub trait DataList: Clone {
    fn shapes() -> Vec<Shape>;
}

macro_rules! scalars {
    ($($ty:ty),*) => {$(
        impl Sealed for $ty {}

        #[diagnostic::do_not_recommend]
        impl Data for $ty {
            #[inline(always)]
            fn to_value(&self) -> Value<'_> {
                Value::from(*self)
            }

            fn shape() -> Shape {
                Shape::Plain(Value::from(<$ty>::default()).ty())
            }
        }

        #[diagnostic::do_not_recommend]
        impl Literal for $ty {
            type Data = $ty;
            type Constant = $ty;

            #[inline(always)]
            fn into_constant(self) -> $ty {
                self
            }
        }
    )*};
}

scalars!(i64, f64, bool, ());

macro_rules! strings {
    ($($ty:ty => $constant:ty: |$text:ident| $made:expr;)*) => {$(
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> Sealed for $ty {}

        #[diagnostic::do_not_recommend]
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a> Literal for $ty {
            type Data = <$constant as Constant>::Value;
            type Constant = $constant;

            #[inline(always)]
            fn into_constant(self) -> $constant {
                let $text = self;
                $made
            }
        }
    )*};
}

strings! {
    &'a str => &'a str: |text| text;
    &'a String => &'a str: |text| text.as_str();
    Str<'a> => Str<'a>: |text| text;
    String => Str<'static>: |text| text.into();
}

impl<T: Data> Constant for T {
    type Value = T;

    #[inline(always)]
    fn value(&self) -> T {
        self.clone()
    }
}

/// Unlike a [`Str`], it leaves the tree `Copy`, with nothing to drop that would pin it in memory.
impl<'a> Constant for &'a str {
    type Value = Str<'a>;

    #[inline(always)]
    fn value(&self) -> Str<'a> {
        Str::from(*self)
    }
}

/// An integer that is part of the tree's type. The body of a recursive function is read through a
/// pointer, so only this way does the optimiser know its constants.
#[derive(Clone, Copy)]
pub struct Fixed<const N: i64>;

impl<const N: i64> Constant for Fixed<N> {
    type Value = i64;

    #[inline(always)]
    fn value(&self) -> i64 {
        N
    }
}

impl<const N: i64> Debug for Fixed<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Debug::fmt(&N, f)
    }
}

/// The empty list of arguments.
impl Constant for HNil {
    type Value = HNil;

    #[inline(always)]
    fn value(&self) -> HNil {
        HNil
    }
}

#[diagnostic::do_not_recommend]
impl Data for Str<'_> {
    #[inline(always)]
    fn to_value(&self) -> Value<'_> {
        Value::Str(Cow::Borrowed(self))
    }

    fn shape() -> Shape {
        Shape::Plain(Type::Str)
    }
}

impl DataList for HNil {
    fn shapes() -> Vec<Shape> {
        Vec::new()
    }
}

impl<T: Data, Rest: DataList> DataList for HCons<T, Rest> {
    fn shapes() -> Vec<Shape> {
        [vec![T::shape()], Rest::shapes()].concat()
    }
}

impl Display for Shape {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Shape::Plain(ty) => Display::fmt(ty, f),
            Shape::Function(parameters, result) => {
                let parameters: Vec<_> = parameters.iter().map(Shape::to_string).collect();
                write!(f, "fn({}) -> {result}", parameters.join(", "))
            }
        }
    }
}
