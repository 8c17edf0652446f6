//! The Rust types that stand for the language's.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::sealed::Sealed;
use crate::machine::fast::Answer;
use crate::machine::fast::words::Input;
use crate::runtime::{Type, Value};
use crate::syntax::parse_literal;

/// A Rust type that a program can read: as an input, or as the result of a host function.
///
/// | Rust | In the program |
/// |---|---|
/// | `i64`, `i32`, `i16`, `i8`, `u32`, `u16`, `u8` | `i64` |
/// | `f64`, `f32` | `f64` |
/// | `bool`, `()` | the same |
/// | `str`, `String`, `Cow<str>` | `str` |
/// | `&T`, `&mut T`, `Box<T>`, `Rc<T>`, `Arc<T>` | what `T` is |
///
/// ```
/// use stackwell::{Field, Type};
///
/// assert_eq!((u8::TYPE, <&str>::TYPE), (Type::Int, Type::Str));
/// ```
#[diagnostic::on_unimplemented(
    message = "a program cannot read a `{Self}`",
    label = "not a type of the language",
    note = "use `i64` or an integer type that fits it, `f64`, `f32`, `bool` or a string",
    note = "`#[stackwell(skip)]` hides a field from the program"
)]
pub trait Field: Sealed {
    /// Its type in the program.
    const TYPE: Type;

    #[doc(hidden)]
    fn input(&self) -> Input<'_>;
}

/// A Rust type that a program's value can be: `i64`, `f64`, `bool`, `String` or `()`.
///
/// ```
/// let greeting = stackwell::Program::<(), String>::compile(r#""hel" + "lo""#)?;
/// assert_eq!(greeting.run(&())?, "hello");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a program cannot give a `{Self}`",
    note = "use `i64`, `f64`, `bool`, `String` or `()`"
)]
pub trait Output: Field + Sized {
    /// The checker guarantees the type, so any other value gives the default.
    #[doc(hidden)]
    fn from_value(value: &Value<'_>) -> Self;
}

impl<T: Output> Answer for T {
    const TYPE: Option<Type> = Some(<T as Field>::TYPE);

    #[inline(always)]
    fn read(value: Value<'_>) -> T {
        T::from_value(&value)
    }
}

impl Answer for Value<'static> {
    const TYPE: Option<Type> = None;

    fn read(value: Value<'_>) -> Self {
        value.into_owned()
    }
}

impl Value<'static> {
    /// The value of `text`, if that is one literal of the language.
    ///
    /// ```
    /// use stackwell::Value;
    ///
    /// assert_eq!(Value::from_literal("-0x10"), Some(Value::Int(-16)));
    /// assert_eq!(Value::from_literal("1 + 2"), None);
    /// ```
    pub fn from_literal(text: &str) -> Option<Value<'static>> {
        parse_literal(text).map(|literal| Value::of_literal(&literal).into_owned())
    }
}

macro_rules! fields {
    ($($ty:ident: $($rust:ty),* => |$this:ident| $value:expr;)*) => {$(
        fields!(@each $ty, $this, $value, $($rust),*);
    )*};
    (@each $ty:ident, $this:ident, $value:expr, $($rust:ty),*) => {$(
        impl Sealed for $rust {}

        impl Field for $rust {
            const TYPE: Type = Type::$ty;

            #[inline]
            fn input(&self) -> Input<'_> {
                let $this = self;
                $value
            }
        }
    )*};
}

fields! {
    Int: i64 => |this| Input::scalar(&Value::Int(*this));
    Int: i32, i16, i8, u32, u16, u8 => |this| Input::scalar(&Value::Int(i64::from(*this)));
    Float: f64 => |this| Input::scalar(&Value::Float(*this));
    Float: f32 => |this| Input::scalar(&Value::Float(f64::from(*this)));
    Bool: bool => |this| Input::scalar(&Value::Bool(*this));
    Unit: () => |_this| Input::scalar(&Value::Unit);
    Str: str, String, Cow<'_, str> => |this| Input::text(this);
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Field + ?Sized> Sealed for $pointer {}

        #[diagnostic::do_not_recommend]
        impl<T: Field + ?Sized> Field for $pointer {
            const TYPE: Type = T::TYPE;

            #[inline]
            fn input(&self) -> Input<'_> {
                T::input(self)
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

macro_rules! outputs {
    ($($rust:ty: $pattern:pat => $output:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Output for $rust {
            #[inline]
            fn from_value(value: &Value<'_>) -> $rust {
                if let $pattern = value { $output } else { <$rust>::default() }
            }
        }
    )*};
}

outputs! {
    i64: Value::Int(value) => *value;
    f64: Value::Float(value) => *value;
    bool: Value::Bool(value) => *value;
    String: Value::Str(text) => String::from(&**text);
}

#[diagnostic::do_not_recommend]
impl Output for () {
    #[inline]
    fn from_value(_: &Value<'_>) {}
}
