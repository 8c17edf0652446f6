//! The ways to build a record: a tuple, a struct, or one case of an enum.

use std::fmt;
use std::sync::{Arc, LazyLock};

use crate::Type;

/// What a record knows of itself at run time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub kind: Type,
    /// The name of its type. A tuple's is empty.
    pub owner: Arc<str>,
    /// A struct's is its type's.
    pub name: Arc<str>,
    /// Its position among its type's variants.
    pub tag: u32,
    /// How many variants its type has.
    pub siblings: u32,
    pub fields: Fields,
    pub wire: Wire,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fields {
    Unit,
    /// One variant serves every tuple, so its count means nothing.
    Positional(usize),
    Named(Vec<Arc<str>>),
}

/// How a variant is spelt outside the language, as in JSON.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wire {
    pub name: Option<Arc<str>>,
    pub tagging: Tagging,
    /// Whether it stands for every name that no variant has.
    pub is_other: bool,
    /// Whether it is its enum's `#[default]`.
    pub is_default: bool,
    /// The struct whose fields stand in for missing ones.
    pub fallback: Option<Fallback>,
    /// Each field's key, and what stands in if it is missing. Empty if no attribute says.
    pub fields: Vec<(Arc<str>, Option<Fallback>)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Tagging {
    /// `{"Gold": {"since": 1}}`
    #[default]
    External,
    /// `{"type": "Gold", "since": 1}`
    Internal(Arc<str>),
    /// `{"since": 1}`
    Untagged,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fallback {
    Default,
    /// The value of the `fn` of this name.
    Call(Arc<str>),
}

/// The variants that the library itself makes.
#[derive(Debug)]
pub struct BuiltIn {
    pub tuple: Arc<Variant>,
    /// `None`, `Some`
    pub option: Vec<Arc<Variant>>,
    /// `Ok`, `Err`
    pub result: Vec<Arc<Variant>>,
    pub ordering: Vec<Arc<Variant>>,
    pub rounding: Vec<Arc<Variant>>,
    /// What a range is while a chain uses it. Programs never hold one.
    pub range: Arc<Variant>,
}

pub static BUILT_IN: LazyLock<BuiltIn> = LazyLock::new(|| {
    let rounding = [
        "MidpointNearestEven",
        "MidpointAwayFromZero",
        "MidpointTowardZero",
        "ToZero",
        "AwayFromZero",
        "ToNegativeInfinity",
        "ToPositiveInfinity",
    ];
    let (unit, one) = (|name| (name, Fields::Unit), |name| (name, Fields::Positional(1)));
    let range = Fields::Named(["first", "step", "last_place", "any"].map(Arc::from).into());
    BuiltIn {
        tuple: family(Type::Tuple, "", [("", Fields::Positional(0))]).remove(0),
        option: family(Type::Option, "Option", [unit("None"), one("Some")]),
        result: family(Type::Result, "Result", ["Ok", "Err"].map(one)),
        ordering: family(Type::Enum, "Ordering", ["Less", "Equal", "Greater"].map(unit)),
        rounding: family(Type::Enum, "RoundingStrategy", rounding.map(unit)),
        range: family(Type::Struct, "Range", [("Range", range)]).remove(0),
    }
});

/// The variants of one type, in order.
pub fn family<'a>(
    kind: Type,
    owner: &str,
    variants: impl IntoIterator<Item = (&'a str, Fields), IntoIter: ExactSizeIterator>,
) -> Vec<Arc<Variant>> {
    let (owner, variants) = (Arc::<str>::from(owner), variants.into_iter());
    let siblings = variants.len() as u32;
    let make = |((name, fields), tag): ((&str, Fields), u32)| {
        let (owner, name, wire) = (owner.clone(), name.into(), Wire::default());
        Arc::new(Variant { kind, owner, name, tag, siblings, fields, wire })
    };
    variants.zip(0..).map(make).collect()
}

impl Variant {
    /// Its name outside the language.
    pub fn key(&self) -> &str {
        self.wire.name.as_deref().unwrap_or(&self.name)
    }

    /// The same of a named field.
    #[inline]
    pub fn field_key(&self, at: usize) -> &str {
        self.wire.fields.get(at).map_or_else(|| &self.fields.names()[at], |(key, _)| key)
    }

    /// Whether the two belong to one type, as far as a run can tell.
    pub fn is_sibling_of(&self, other: &Variant) -> bool {
        Arc::ptr_eq(&self.owner, &other.owner)
            || (self.kind == other.kind && self.owner == other.owner)
    }
}

impl Fields {
    pub fn count(&self) -> usize {
        match self {
            Fields::Unit => 0,
            Fields::Positional(count) => *count,
            Fields::Named(names) => names.len(),
        }
    }

    pub fn names(&self) -> &[Arc<str>] {
        if let Fields::Named(names) = self { names } else { &[] }
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.names().iter().position(|field| **field == *name)
    }
}

/// As programs name it: `Tier::Gold`, `Some`, `Order`.
impl fmt::Display for Variant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind {
            Type::Enum => write!(f, "{}::{}", self.owner, self.name),
            _ => f.write_str(&self.name),
        }
    }
}
