//! How operations see values, and how they describe new ones.

use std::cmp::Ordering;
use std::iter::successors;
use std::sync::Arc;

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;
use stackwell_front::variant::Variant;

use super::ordered::{Ordered, Places};
use crate::runtime::Type;

/// A borrowed value that knows its type.
pub(crate) trait Reader<'a>: Copy + 'a {
    /// How the machine holds a value inside another.
    type Owned: 'a;

    fn view(self) -> View<'a>;

    /// The same, where only this kind will do. A reader of checked code need not look.
    #[inline(always)]
    fn view_as(self, _kind: Type) -> View<'a> {
        self.view()
    }

    /// A field of a record, or an item of a list, that [`Reader::view`] has counted.
    fn part(self, index: usize) -> Self;

    /// The key and the value at a place in a map or a set. A set's values are `()`.
    fn entry_at(self, place: i64) -> Option<(Self, Self)>;

    fn with_places<T>(self, ask: impl FnOnce(&dyn Places) -> T) -> T;

    /// As [`Ordered::seek`], where `order` compares a key with the one wanted.
    fn seek<E>(self, order: impl FnMut(Self) -> Result<Ordering, E>) -> Result<i64, E>;

    /// A quicker way, if there is one, to a place that is only to be read at once. -1 is none.
    #[inline]
    fn look_up(self, _key: Self) -> Option<i64> {
        None
    }

    fn each_entry(self) -> impl Iterator<Item = (Self, Self)> {
        let places = successors(Some(0), move |&at| Some(self.with_places(|it| it.after(at))));
        places.map_while(move |at| self.entry_at(at))
    }

    /// The same value, for a second holder.
    fn keep(self) -> Self::Owned;

    fn unit() -> Self::Owned;
}

/// The outside of a value. A count is that of its parts.
#[derive(Clone, Copy, Debug)]
pub(crate) enum View<'a> {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(&'a str),
    #[cfg(feature = "decimal")]
    Decimal(Decimal),
    Function,
    Record(&'a Arc<Variant>, usize),
    List(usize),
    /// A map or a set.
    Entries(Type, usize),
}

/// A value for a machine to make.
#[derive(Debug)]
pub(crate) enum Made<O> {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(String),
    #[cfg(feature = "decimal")]
    Decimal(Decimal),
    /// One that exists already.
    Kept(O),
    Record(Arc<Variant>, Vec<Made<O>>),
    /// A built-in variant that has no fields.
    Bare(&'static Arc<Variant>),
    List(Vec<O>),
    /// A list of strings.
    #[cfg(feature = "regex")]
    Texts(Vec<String>),
    Entries(Type, Ordered<O>),
}

impl<O> Made<O> {
    /// The same, with each value that exists already changed. `part` gives what is known of a part
    /// from what is known of its whole, the tag of that if it is a record, and its position.
    pub(crate) fn map<C: Copy, P, E>(
        self,
        known: C,
        part: &impl Fn(C, Option<u32>, usize) -> C,
        change: &mut impl FnMut(O, C) -> Result<P, E>,
    ) -> Result<Made<P>, E> {
        Ok(match self {
            Made::Unit => Made::Unit,
            Made::Bare(variant) => Made::Bare(variant),
            Made::Bool(value) => Made::Bool(value),
            Made::Int(value) => Made::Int(value),
            Made::Float(value) => Made::Float(value),
            Made::Str(text) => Made::Str(text),
            #[cfg(feature = "decimal")]
            Made::Decimal(value) => Made::Decimal(value),
            #[cfg(feature = "regex")]
            Made::Texts(texts) => Made::Texts(texts),
            Made::Kept(value) => Made::Kept(change(value, known)?),
            Made::Record(variant, fields) => {
                let field =
                    |(at, it): (_, Self)| it.map(part(known, Some(variant.tag), at), part, change);
                let fields = fields.into_iter().enumerate().map(field).collect::<Result<_, E>>()?;
                Made::Record(variant, fields)
            }
            Made::List(items) => {
                let item = part(known, None, 0);
                Made::List(items.into_iter().map(|it| change(it, item)).collect::<Result<_, E>>()?)
            }
            Made::Entries(kind, entries) => {
                let [keys, values] = [0, 1].map(|at| part(known, None, at));
                let entry = |(key, value)| Ok((change(key, keys)?, change(value, values)?));
                Made::Entries(kind, entries.into_entries().map(entry).collect::<Result<_, E>>()?)
            }
        })
    }
}

impl View<'_> {
    pub(crate) fn kind(self) -> Type {
        match self {
            View::Unit => Type::Unit,
            View::Bool(_) => Type::Bool,
            View::Int(_) => Type::Int,
            View::Float(_) => Type::Float,
            View::Str(_) => Type::Str,
            #[cfg(feature = "decimal")]
            View::Decimal(_) => Type::Decimal,
            View::Function => Type::Function,
            View::Record(variant, _) => variant.kind,
            View::List(_) => Type::List,
            View::Entries(kind, _) => kind,
        }
    }

    /// What a message calls it.
    pub(crate) fn describe(self) -> String {
        match self {
            View::Function => "a function".to_owned(),
            View::Record(variant, _) if variant.kind == Type::Tuple => "a tuple".to_owned(),
            View::Record(variant, _) => format!("`{}`", variant.owner),
            other => format!("`{}`", other.kind()),
        }
    }
}

/// The values directly inside another, in order. A map's are each key and then its value.
pub(super) struct Parts<R> {
    whole: R,
    /// An index, or a place.
    next: i64,
    left: usize,
    kind: Type,
}

impl<'a, R: Reader<'a>> Parts<R> {
    /// `view` is that of `whole`.
    pub(super) fn of(whole: R, view: View<'a>) -> Parts<R> {
        let left = match view {
            View::Entries(Type::Map, count) => 2 * count,
            View::Record(_, count) | View::List(count) | View::Entries(_, count) => count,
            _ => 0,
        };
        Parts { whole, next: 0, left, kind: view.kind() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.left == 0
    }

    pub(super) fn next(&mut self) -> Option<R> {
        self.left = self.left.checked_sub(1)?;
        if !matches!(self.kind, Type::Map | Type::Set) {
            self.next += 1;
            return Some(self.whole.part(self.next as usize - 1));
        }
        let (key, value) = self.whole.entry_at(self.next)?;
        if self.kind == Type::Map && self.left % 2 == 1 {
            return Some(key);
        }
        self.next = self.whole.with_places(|it| it.after(self.next));
        Some(if self.kind == Type::Map { value } else { key })
    }
}
