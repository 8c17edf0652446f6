//! Between Rust's values and the types that an `expr!` with data takes them for.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use super::flow::Raised;
use super::list::List;
use super::text::Text;
use super::value::Value;
use crate::typed::run::context::{Context, Limited};
use crate::typed::support::Counted;
use crate::typed::value::text::Str;
use crate::{Stop, StopKind};

#[diagnostic::on_unimplemented(
    message = "the expression takes this for `{T}`, but it is a Rust value of type `{Self}`",
    label = "read as `{T}`",
    note = "a macro cannot see Rust's types, so it goes by how the text uses each value",
    note = "say the type in the text, as in `let prices: Vec<f64> = prices;` or `sum::<f64>()`"
)]
pub trait Gathered<T> {
    /// `None` if it does not fit.
    fn gathered(&self) -> Option<T>;

    /// Its text, if it holds some.
    fn lent(&self) -> Option<&str> {
        None
    }
}

/// An argument for a Rust parameter of type `P`.
#[diagnostic::on_unimplemented(
    message = "the expression passes `{Self}` to a Rust function that takes `{P}`",
    label = "in a call of this"
)]
pub trait Passed<'v, P> {
    /// `None` if it does not fit.
    fn passed(&'v self) -> Option<P>;
}

/// How to read a value that outlives the run.
#[derive(Clone, Copy)]
pub struct Lent;

/// How to read one that does not.
#[derive(Clone, Copy)]
pub struct Owned;

/// A Rust collection, whose items the text takes for `H`.
pub struct Items<'a, H, V: ?Sized>(&'a V, Unlike<H>);

/// Where rustc looks for `slice` if they are not.
pub struct Unlike<H>(PhantomData<H>);

/// A value that did not fit ends the run.
#[inline(always)]
pub fn fitted<T>(value: Option<T>) -> Result<T, Raised> {
    value.ok_or_else(|| Raised(Stop::new(StopKind::Overflow)))
}

/// A list as long as a Rust string or collection is.
pub fn units<'a>(
    cx: &mut Context<Limited>,
    value: &(impl Counted + ?Sized),
) -> Result<List<'a, ()>, Raised> {
    List::times(cx, (), fitted(value.count().gathered())?)
}

/// A rule's string, as a tree holds it.
pub fn string(text: &str) -> Str<'static> {
    text.to_owned().into()
}

impl Lent {
    #[inline]
    pub fn text<V: Gathered<String> + ?Sized>(self, value: &V) -> Text<'_> {
        value.lent().map_or_else(|| Owned.text(value), Text::lent)
    }

    #[inline]
    pub fn list<'a, T: Value<'a>>(self, items: Option<&'a [T::Host]>) -> Option<List<'a, T>> {
        items.map(List::lent)
    }
}

impl Owned {
    pub fn text<'a, V: Gathered<String> + ?Sized>(self, value: &V) -> Text<'a> {
        Text::owning(value.gathered().unwrap_or_default())
    }

    pub fn list<'a, T: Value<'a>>(self, _: Option<&[T::Host]>) -> Option<List<'a, T>> {
        None
    }
}

#[inline(always)]
pub fn items<H, V: ?Sized>(collection: &V) -> Items<'_, H, V> {
    Items(collection, Unlike(PhantomData))
}

impl<'a, H, V: AsRef<[H]> + ?Sized> Items<'a, H, V> {
    #[inline(always)]
    pub fn slice(&self) -> Option<&'a [H]> {
        Some(self.0.as_ref())
    }
}

impl<H> Unlike<H> {
    #[inline(always)]
    pub fn slice<'a>(&self) -> Option<&'a [H]> {
        None
    }
}

impl<H, V: ?Sized> Deref for Items<'_, H, V> {
    type Target = Unlike<H>;

    #[inline(always)]
    fn deref(&self) -> &Unlike<H> {
        &self.1
    }
}

each! { Gathered<i64>:
    [] i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, std::num::NonZeroI64 => {
        #[inline]
        #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
        fn gathered(&self) -> Option<i64> {
            i64::try_from(*self).ok()
        }
    }
}

each! { Gathered<f64>:
    [] f32, f64 => {
        #[inline]
        #[allow(clippy::useless_conversion)]
        fn gathered(&self) -> Option<f64> {
            Some(f64::from(*self))
        }
    }
}

each! { Gathered<Self>:
    [] () => { fn gathered(&self) -> Option<()> { Some(()) } }
    [] bool, std::cmp::Ordering => { fn gathered(&self) -> Option<Self> { Some(*self) } }
}

#[cfg(feature = "decimal")]
each! { Gathered<Self>:
    [] rust_decimal::Decimal => { fn gathered(&self) -> Option<Self> { Some(*self) } }
}

each! { Gathered<String>:
    [] char => { fn gathered(&self) -> Option<String> { Some(self.to_string()) } }
    [] str, String, Cow<'_, str>, Str<'_> => {
        fn gathered(&self) -> Option<String> { self.lent().map(str::to_owned) }
        fn lent(&self) -> Option<&str> { Some(self) }
    }
}

each! { Gathered<T>:
    [T, V: Gathered<T> + ?Sized] &V, &mut V, Box<V>, Rc<V>, Arc<V> => {
        fn gathered(&self) -> Option<T> { V::gathered(self) }
        fn lent(&self) -> Option<&str> { V::lent(self) }
    }
}

each! { Passed<'_, T>:
    [T: Clone] T => { fn passed(&self) -> Option<T> { Some(self.clone()) } }
}

each! { Passed<'v, &'v T>:
    ['v, T: ?Sized] T => { fn passed(&'v self) -> Option<&'v T> { Some(self) } }
}

each! { Passed<'v, &'v [T]>:
    ['v, T] Vec<T> => { fn passed(&'v self) -> Option<&'v [T]> { Some(self) } }
}

each! { Passed<'_, String>:
    [] str => { fn passed(&self) -> Option<String> { Some(self.to_owned()) } }
}

each! { Passed<'_, f32>:
    [] f64 => { fn passed(&self) -> Option<f32> { Some(*self as f32) } }
}

macro_rules! integers {
    ($($ty:ty),*) => {$(
        each! { Passed<'_, $ty>:
            [] i64 => { fn passed(&self) -> Option<$ty> { <$ty>::try_from(*self).ok() } }
        }
    )*};
}

integers!(i8, i16, i32, isize, u8, u16, u32, u64, u128, usize);
