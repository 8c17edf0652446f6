//! The Rust types that stand for the language's.

use std::borrow::Borrow;
use std::hash::Hash;

use super::describe::{Described, Describer};
use super::layout::Laid;
use crate::machine::fast::Answer;
use crate::machine::fast::words::Input;
use crate::runtime::lend::{Entry, Lend, Lent};
use crate::runtime::{Stop, Type, Value};
use crate::syntax::parse_literal;

/// A Rust type that a program can read: as an input, or as the result of a host function.
///
/// | Rust | In the program |
/// |---|---|
/// | every integer type | `i64`; reading one that does not fit stops with `overflow` |
/// | `f64`, `f32` | `f64` |
/// | `bool`, `()`, `Decimal` | the same |
/// | `str`, `String` | `str` |
/// | `Vec<T>`, `VecDeque<T>`, `[T]`, `[T; N]` | `Vec<T>` |
/// | `Option<T>`, tuples of up to twelve, the standard maps and sets | the same |
/// | what derives [`Inputs`](crate::Inputs) | a struct or an enum of that name |
/// | `&T`, `&mut T`, `Box<T>`, `Rc<T>`, `Arc<T>`, `Cow<T>` | what `T` is |
///
/// A `Result` can be a field or an item too. It lacks this trait only because the error of one that
/// a host function returns is thrown.
///
/// ```
/// use stackwell::{Field, Type};
///
/// assert_eq!((u8::TYPE, <&str>::TYPE, <[u8]>::TYPE), (Type::Int, Type::Str, Type::List));
/// ```
#[diagnostic::on_unimplemented(
    message = "a program cannot read a `{Self}`",
    label = "not a type of the language",
    note = "add `#[derive(stackwell::Inputs)]` to a struct or an enum of your own"
)]
pub trait Field: Part {
    /// Its outer type in the program.
    const TYPE: Type = Self::KIND;
}

/// A Rust type that a program's value can be, or that a host function can take.
///
/// These are the types that own their contents among those of [`Field`], with what derives `Output`
/// in place of what derives `Inputs`. An integer that does not fit stops the run with `overflow`.
/// A field marked `#[stackwell(skip)]` gets its `Default`. A generic type must derive `Inputs` too.
///
/// ```
/// # #[cfg(feature = "macros")] {
/// #[derive(stackwell::Output, Debug, PartialEq)]
/// enum Verdict { Allow, Deny { reasons: Vec<String> } }
///
/// let rule = stackwell::Program::<(), Verdict>::compile(r#"Verdict::Deny { reasons: vec!["late"] }"#)?;
/// assert_eq!(rule.run(&())?, Verdict::Deny { reasons: vec!["late".into()] });
/// # }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "a program cannot give a `{Self}`",
    note = "add `#[derive(stackwell::Output)]` to a struct or an enum of your own"
)]
pub trait Output: Field + Build {}

/// A [`Field`], or a `Result`.
#[diagnostic::on_unimplemented(
    message = "a program cannot read a `{Self}`",
    note = "add `#[derive(stackwell::Inputs)]` to a struct or an enum of your own"
)]
pub trait Part: Lend + Laid {
    /// As [`Field::TYPE`].
    const KIND: Type;

    /// Whether [`Part::input`] gives all of it. Otherwise it is read in place.
    const IS_PLAIN: bool = false;

    /// Its whole type.
    fn describe(types: &mut Describer) -> Described {
        types.plain(Self::KIND)
    }

    /// Its value as an input.
    #[inline]
    fn input(&self) -> Input<'_> {
        Input::scalar(0)
    }

    /// As [`Lend::find`], in a map whose keys are of this type.
    #[inline]
    fn find_key<'m>(map: &'m impl Keyed<Self>, key: Lent<'_>) -> Option<Option<Entry<'m>>>
    where
        Self: Sized,
    {
        Self::find_borrowed(map, key)
    }

    /// The same, where they can be borrowed as this type.
    #[inline]
    fn find_borrowed<'m, K: Borrow<Self>>(
        _map: &'m impl Keyed<K>,
        _key: Lent<'_>,
    ) -> Option<Option<Entry<'m>>> {
        None
    }
}

/// A map or a set whose keys are `K`s.
pub trait Keyed<K> {
    /// The entry that has this key.
    fn entry<Q: Hash + Ord + ?Sized>(&self, key: &Q) -> Option<Entry<'_>>
    where
        K: Borrow<Q>;
}

/// An [`Output`], or a `Result`.
#[diagnostic::on_unimplemented(
    message = "a program cannot give a `{Self}`",
    note = "add `#[derive(stackwell::Output)]` to a struct or an enum of your own",
    note = "a result owns its contents: use `String` for `&str`, and `Vec<T>` for `&[T]`"
)]
pub trait Build: Part + Sized {
    /// Fails if an integer does not fit, or if an untyped program gave another type.
    fn build(value: &Value<'_>) -> Result<Self, Stop>;
}

impl<T: Build> Answer for T {
    const TYPE: Option<Type> = Some(T::KIND);

    #[inline(always)]
    fn read(value: &Value<'_>) -> Result<T, Stop> {
        T::build(value)
    }
}

impl Answer for Value<'static> {
    const TYPE: Option<Type> = None;

    fn read(value: &Value<'_>) -> Result<Self, Stop> {
        Ok(value.clone().into_owned())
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
