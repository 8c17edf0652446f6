//! How operations see values, and how they describe new ones.

use std::sync::Arc;

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;
use stackwell_front::variant::Variant;

use super::ordered::Ordered;
use crate::runtime::Type;

/// A borrowed value that knows its type.
pub(crate) trait Reader<'a>: Copy + 'a {
    /// How the machine holds a value inside another.
    type Owned: 'a;

    fn view(self) -> View<'a>;

    /// A field of a record, or an item of a list, that [`Reader::view`] has counted.
    fn part(self, index: usize) -> Self;

    /// The entries of a map or a set.
    fn entries(self) -> &'a Ordered<Self::Owned>;

    /// The key and the value of one of [`Reader::entries`]. A set's values are `()`.
    fn entry(self, entry: &'a (Self::Owned, Self::Owned)) -> (Self, Self);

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
    List(Vec<O>),
    /// A list of strings.
    #[cfg(feature = "regex")]
    Texts(Vec<String>),
    Entries(Type, Ordered<O>),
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
        let entries = self.whole.entries();
        let (key, value) = self.whole.entry(entries.get(self.next)?);
        if self.kind == Type::Map && self.left % 2 == 1 {
            return Some(key);
        }
        self.next = entries.after(self.next);
        Some(if self.kind == Type::Map { value } else { key })
    }
}
