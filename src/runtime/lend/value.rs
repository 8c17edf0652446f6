//! What a Rust value shows of itself.

/// A value that a program can read in place. `derive(Inputs)` implements it.
pub trait Lend {
    /// Its outside.
    fn lend(&self) -> Lent<'_>;

    /// A field of a record, or an item of a list.
    fn part(&self, _index: usize) -> &dyn Lend {
        &()
    }

    /// Looks a key up in a map or a set. `None` if that cannot be done with this kind of key.
    fn find(&self, _key: Lent<'_>) -> Option<Option<Entry<'_>>> {
        None
    }

    /// Adds the entries of a map or a set, in any order.
    fn entries<'a>(&'a self, _all: &mut Vec<Entry<'a>>) {}
}

/// A key and its value. A set's values are `()`.
pub type Entry<'a> = (&'a dyn Lend, &'a dyn Lend);

/// The outside of a value.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Lent<'a> {
    Unit,
    Bool(bool),
    Int(i64),
    /// An integer that does not fit `i64`.
    TooLarge,
    Float(f64),
    Str(&'a str),
    #[cfg(feature = "decimal")]
    Decimal(&'a rust_decimal::Decimal),
    /// With the position of its variant.
    Record(usize),
    /// A list, a map or a set, with its length.
    Collection(usize),
}

impl Lend for () {
    #[inline]
    fn lend(&self) -> Lent<'_> {
        Lent::Unit
    }
}
