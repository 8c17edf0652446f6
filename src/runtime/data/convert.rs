//! Between values and the Rust types that the table's meanings are written in.

use std::cmp::Ordering;
use std::sync::Arc;

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;
use stackwell_front::primitive::Field;
use stackwell_front::variant::{BUILT_IN, Variant};

use super::compare::{order, order_texts};
use super::ordered::Places;
use super::reader::{Made, Reader, View};
use super::work::{Work, stuck, thrown};
use crate::runtime::{Stop, StopKind, Type};

/// What a meaning can take. A value of another type leaves the run stuck.
pub(crate) trait Operand<'a, R: Reader<'a>>: Sized {
    fn read(value: R) -> Result<Self, Stop>;

    /// How many bytes of text a row may read in it.
    #[inline(always)]
    fn text_len(&self) -> usize {
        0
    }
}

/// What a meaning can give.
pub(super) trait Give<O> {
    fn give(self) -> Made<O>;
}

#[derive(Clone, Copy)]
pub(crate) struct List<R> {
    whole: R,
    pub(crate) len: usize,
}

/// A map or a set.
#[derive(Clone, Copy)]
pub(crate) struct Map<R> {
    whole: R,
    pub(crate) len: usize,
}

/// A value of any type.
#[derive(Clone, Copy)]
pub(super) struct Any<R>(pub(super) R);

#[cold]
fn expected(wanted: &str, found: View<'_>) -> Stop {
    stuck(format!("expected {wanted}, found {}", found.describe()))
}

macro_rules! operands {
    ($($(#[$only:meta])? $ty:ty, $kind:ident, $name:literal: |$value:ident| $view:pat => $read:expr;)*) => {$(
        $(#[$only])?
        impl<'a, R: Reader<'a>> Operand<'a, R> for $ty {
            #[inline(always)]
            fn read($value: R) -> Result<Self, Stop> {
                match $value.view_as(Type::$kind) {
                    $view => Ok($read),
                    other => Err(expected($name, other)),
                }
            }
        }
    )*};
}

operands! {
    i64, Int, "`i64`": |value| View::Int(n) => n;
    usize, Int, "`i64`": |value| View::Int(n) => count(n)?;
    f64, Float, "`f64`": |value| View::Float(x) => x;
    #[cfg(feature = "decimal")] Decimal, Decimal, "`Decimal`": |value| View::Decimal(x) => x;
    &'a Variant, Enum, "an enum": |value| View::Record(variant, _) => variant;
    List<R>, List, "a `Vec`": |whole| View::List(len) => List { whole, len };
    Map<R>, Map, "a map or a set": |whole| View::Entries(_, len) => Map { whole, len };
}

impl<'a, R: Reader<'a>> Operand<'a, R> for &'a str {
    #[inline(always)]
    fn read(value: R) -> Result<Self, Stop> {
        match value.view_as(Type::Str) {
            View::Str(text) => Ok(text),
            other => Err(expected("`str`", other)),
        }
    }

    #[inline(always)]
    fn text_len(&self) -> usize {
        self.len()
    }
}

impl<'a, R: Reader<'a>> Operand<'a, R> for Any<R> {
    #[inline]
    fn read(value: R) -> Result<Self, Stop> {
        Ok(Any(value))
    }
}

/// Where a field of a tuple or a struct is.
#[inline]
pub(crate) fn position(record: View<'_>, field: &Field) -> Result<usize, Stop> {
    let found = match (record, field) {
        (View::Record(variant, _), _) if !matches!(variant.kind, Type::Tuple | Type::Struct) => {
            None
        }
        (View::Record(_, count), &Field::At(at)) => Some(at as usize).filter(|&at| at < count),
        (View::Record(_, count), &Field::FromEnd(back)) => count.checked_sub(back as usize + 1),
        (View::Record(variant, _), Field::Named(name)) => variant.fields.position(name),
        _ => None,
    };
    found.ok_or_else(|| stuck(format!("{} has no field `{field}`", record.describe())))
}

#[cold]
pub(crate) fn out_of_bounds(len: usize, index: i64) -> Stop {
    thrown(format!("index out of bounds: the len is {len} but the index is {index}"))
}

/// A negative count is where Rust's `usize` would have overflowed. It is no exception, so that
/// `vec![0; n]` does not have the effect `throws`.
pub(crate) fn count(n: i64) -> Result<usize, Stop> {
    if n < 0 {
        Err(Stop::with_message(StopKind::Overflow, format!("a count cannot be {n}")))
    } else {
        Ok(usize::try_from(n).unwrap_or(usize::MAX))
    }
}

impl<'a, R: Reader<'a>> List<R> {
    /// Throws if there is no such item.
    #[inline]
    pub(crate) fn position(self, index: i64) -> Result<usize, Stop> {
        let found = usize::try_from(index).ok().filter(|&at| at < self.len);
        found.ok_or_else(|| out_of_bounds(self.len, index))
    }

    #[inline]
    pub(super) fn get(self, index: i64) -> Result<R, Stop> {
        self.position(index).map(|at| self.whole.part(at))
    }

    pub(super) fn between(self, from: usize, to: usize) -> impl DoubleEndedIterator<Item = R> {
        (from..to.min(self.len)).map(move |at| self.whole.part(at))
    }

    pub(super) fn items(self) -> impl DoubleEndedIterator<Item = R> {
        self.between(0, self.len)
    }
}

impl<'a, R: Reader<'a>> Map<R> {
    pub(super) fn places(self, ask: impl FnOnce(&dyn Places) -> i64) -> i64 {
        self.whole.with_places(ask)
    }

    pub(super) fn entry(self, place: i64) -> (R, R) {
        self.whole.entry_at(place).expect("the library asks only for places that it found")
    }

    /// As [`Reader::seek`].
    pub(crate) fn seek(self, key: R, work: &mut Work<'_, '_>) -> Result<i64, Stop> {
        /// About how many keys a search reads.
        const PROBES: usize = 16;
        match key.view() {
            View::Int(wanted) => self.whole.seek(
                #[inline(always)]
                |own| match own.view() {
                    View::Int(own) => Ok(own.cmp(&wanted)),
                    _ => order(own, key, work),
                },
            ),
            View::Str(wanted) => {
                work.spend(PROBES * wanted.len())?;
                self.whole.seek(
                    #[inline(always)]
                    |own| match own.view() {
                        View::Str(own) => Ok(order_texts(own, wanted)),
                        _ => order(own, key, work),
                    },
                )
            }
            _ => self.whole.seek(|own| order(own, key, work)),
        }
    }

    /// The same, for a place that is only to be read, and at once.
    pub(super) fn look_up(self, key: R, work: &mut Work<'_, '_>) -> Result<i64, Stop> {
        self.whole.look_up(key).map_or_else(|| self.seek(key, work), Ok)
    }

    /// Throws if there is no such key.
    pub(super) fn get(self, key: R, work: &mut Work<'_, '_>) -> Result<R, Stop> {
        Ok(self.entry(present(self.look_up(key, work)?)?).1)
    }

    /// Throws if there is no such key.
    pub(crate) fn find(self, key: R, work: &mut Work<'_, '_>) -> Result<i64, Stop> {
        present(self.seek(key, work)?)
    }
}

/// Throws unless a search found its key.
pub(crate) fn present(place: i64) -> Result<i64, Stop> {
    if place >= 0 { Ok(place) } else { Err(thrown("no entry found for key")) }
}

pub(super) fn kept<'a, R: Reader<'a>>(value: R) -> Made<R::Owned> {
    Made::Kept(value.keep())
}

pub(super) fn list<'a, R: Reader<'a>>(items: impl IntoIterator<Item = R>) -> Made<R::Owned> {
    Made::List(items.into_iter().map(R::keep).collect())
}

fn record<O, const N: usize>(variant: &Arc<Variant>, fields: [Made<O>; N]) -> Made<O> {
    Made::Record(Arc::clone(variant), fields.into())
}

macro_rules! results {
    ($($(#[$only:meta])? $(<$($part:ident),*>)? for $ty:ty: |$value:pat_param| $made:expr;)*) => {$(
        $(#[$only])?
        impl<O, $($($part: Give<O>),*)?> Give<O> for $ty {
            #[inline]
            fn give(self) -> Made<O> {
                let $value = self;
                $made
            }
        }
    )*};
}

results! {
    for Made<O>: |made| made;
    for (): |()| Made::Unit;
    for bool: |value| Made::Bool(value);
    for i64: |value| Made::Int(value);
    for usize: |value| Made::Int(value as i64);
    for f64: |value| Made::Float(value);
    for String: |text| Made::Str(text);
    for &str: |text| Made::Str(text.to_owned());
    #[cfg(feature = "decimal")] for Decimal: |value| Made::Decimal(value);
    for Ordering: |order| Made::Bare(&BUILT_IN.ordering[(order as i8 + 1) as usize]);
    <A, B> for (A, B): |(a, b)| record(&BUILT_IN.tuple, [a.give(), b.give()]);
    <T> for Option<T>: |option| match option {
        None => Made::Bare(&BUILT_IN.option[0]),
        Some(value) => record(&BUILT_IN.option[1], [value.give()]),
    };
    <T, E> for Result<T, E>: |result| match result {
        Ok(value) => record(&BUILT_IN.result[0], [value.give()]),
        Err(error) => record(&BUILT_IN.result[1], [error.give()]),
    };
}
