//! The operations on data that machines run: the rows of the table, records, and writes.

use std::fmt;
use std::sync::Arc;

use super::format::Format;
use super::{BinaryOp, Failure, Regex, RegexOp};
use crate::Type;
use crate::variant::Variant;

/// Gives a value from any number of operands, and changes none of them.
#[derive(Clone, Debug)]
pub enum Primitive {
    Table(DataOp),
    /// Makes a record of the operands.
    Build(Arc<Variant>),
    /// Makes a list of the operands.
    List,
    /// A field of a tuple or a struct.
    Field(Field),
    /// Whether a record is this variant.
    Is(Arc<Variant>),
    /// A field of a record that [`Primitive::Is`] has found to be this variant.
    Part(Arc<Variant>, u32),
    /// Whether a tuple has this many fields, or at least that many. Only untyped code asks.
    IsTuple {
        fields: u32,
        exact: bool,
    },
    /// Whether a value is of this kind. Only untyped code asks.
    IsKind(Type),
    Format(Arc<Format>),
    Regex(RegexOp, Arc<Regex>),
    /// Stops as `stuck`.
    Stuck(Arc<str>),
}

/// A checked program has only `At`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Field {
    At(u32),
    Named(Arc<str>),
    /// Counted back from the last field of a tuple, which is 0.
    FromEnd(u32),
}

/// Changes a part of a variable in place. Its operands are the path's, and then the edit's.
///
/// If it throws, nothing has changed.
#[derive(Clone, Debug)]
pub struct Write {
    pub path: Vec<PathStep>,
    pub edit: Edit,
}

#[derive(Clone, Debug)]
pub enum PathStep {
    Field(Field),
    /// An operand is a list's index or a map's key. Throws as reading it would.
    Index,
    /// An operand is a key that a map has. If it is gone, the run is `stuck`.
    Key,
    /// An operand is the place of an entry that a map has.
    Entry,
}

/// The ways to change a value. The library checks each index and place beforehand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edit {
    Set,
    /// `+=` and its kin.
    Update(BinaryOp),
    Push,
    /// At an index, an item.
    Insert,
    /// At an index. Gives the item.
    Remove,
    Swap,
    Truncate,
    /// The items of another list.
    Append,
    /// At a place, a key and a value. The values of a set are `()`.
    InsertEntry,
    /// At a place, a value. Gives the one before.
    ReplaceEntry,
    /// At a place. Gives the value.
    RemoveEntry,
}

macro_rules! define {
    ($($(#[$only:meta])? $op:ident: $failure:ident $signature:literal $meaning:expr;)*) => {
        /// A row of the table of operations on data.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum DataOp { $($op),* }

        impl DataOp {
            pub const ALL: &'static [DataOp] = &[$(DataOp::$op),*];

            /// Such as `pub len: fn(Vec<T>) -> usize`.
            pub fn signature(self) -> &'static str {
                match self { $(DataOp::$op => $signature),* }
            }

            pub fn failure(self) -> Failure {
                match self { $(DataOp::$op => Failure::$failure),* }
            }
        }
    };
}

crate::data_primitives!(define);

impl DataOp {
    pub fn name(self) -> &'static str {
        let signature = self.signature().trim_start_matches("pub ");
        signature.split_once(':').map_or(signature, |(name, _)| name)
    }
}

impl Edit {
    /// The edits that the library can name, with signatures as in [`DataOp::signature`].
    pub const NAMED: &'static [(Edit, &'static str)] = &[
        (Edit::Push, "pub push: fn(Vec<T>, T)"),
        (Edit::Insert, "insert_at: fn(Vec<T>, usize, T)"),
        (Edit::Remove, "remove_at: fn(Vec<T>, usize) -> T"),
        (Edit::Swap, "swap_at: fn(Vec<T>, usize, usize)"),
        (Edit::Truncate, "truncate_at: fn(Vec<T>, usize)"),
        (Edit::Append, "pub extend_from_slice: fn(Vec<T>, Vec<T>)"),
        (Edit::Update(BinaryOp::Add), "pub push: fn(str, str)"),
        (Edit::Update(BinaryOp::Add), "pub push_str: fn(str, str)"),
        (Edit::InsertEntry, "insert_at: fn(BTreeMap<K, V>, i64, K, V)"),
        (Edit::InsertEntry, "insert_at: fn(BTreeSet<K>, i64, K, ())"),
        (Edit::ReplaceEntry, "replace_at: fn(BTreeMap<K, V>, i64, V) -> V"),
        (Edit::RemoveEntry, "remove_at: fn(BTreeMap<K, V>, i64) -> V"),
        (Edit::RemoveEntry, "remove_at: fn(BTreeSet<K>, i64)"),
    ];
}

/// `ListLen` as `LIST_LEN`.
fn mnemonic(name: impl fmt::Debug, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for (at, letter) in format!("{name:?}").char_indices() {
        let gap = if at > 0 && letter.is_uppercase() { "_" } else { "" };
        write!(f, "{gap}{}", letter.to_ascii_uppercase())?;
    }
    Ok(())
}

/// As an instruction in a listing.
impl fmt::Display for Primitive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Primitive::Table(op) => mnemonic(op, f),
            Primitive::Build(variant) if variant.kind == Type::Tuple => f.write_str("TUPLE"),
            Primitive::Build(variant) => write!(f, "BUILD {variant}"),
            Primitive::List => f.write_str("LIST"),
            Primitive::Field(field) => write!(f, "FIELD {field}"),
            Primitive::Is(variant) => write!(f, "IS {variant}"),
            Primitive::Part(variant, index) => write!(f, "PART {variant}.{index}"),
            Primitive::IsTuple { fields, exact } => {
                write!(f, "IS_TUPLE {fields}{}", if *exact { "" } else { ".." })
            }
            Primitive::IsKind(kind) => write!(f, "IS_KIND {kind}"),
            Primitive::Format(format) => write!(f, "FORMAT {:?}", format.text),
            Primitive::Regex(op, regex) => {
                mnemonic(op, f).and_then(|()| write!(f, " {:?}", regex.text()))
            }
            Primitive::Stuck(reason) => write!(f, "STUCK {reason:?}"),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Field::At(index) => index.fmt(f),
            Field::Named(name) => f.write_str(name),
            Field::FromEnd(back) => write!(f, "last-{back}"),
        }
    }
}

/// The path and the edit, as in `.1[_] ADD`.
impl fmt::Display for Write {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for step in &self.path {
            match step {
                PathStep::Field(field) => write!(f, ".{field}")?,
                PathStep::Index | PathStep::Key => f.write_str("[_]")?,
                PathStep::Entry => f.write_str("[@]")?,
            }
        }
        f.write_str(" ")?;
        match self.edit {
            Edit::Update(op) => mnemonic(op, f),
            edit => mnemonic(edit, f),
        }
    }
}
