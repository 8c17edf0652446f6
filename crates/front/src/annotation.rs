//! Types as texts and the library state them, with their names resolved.

use std::sync::{Arc, LazyLock};

use crate::syntax::Diagnostic;
use crate::syntax::ast::Attribute;
use crate::variant::{BUILT_IN, Variant};
use crate::{Span, Type};

#[derive(Clone, Debug, Default)]
pub enum Annotation {
    #[default]
    Absent,
    /// A scalar or `Decimal`.
    Plain(Type),
    /// `usize`: an `i64`, but for the few things that would silently differ.
    Natural,
    /// A kind with its arguments. Those of a function are its parameters, and then its result.
    Applied(Type, Vec<Annotation>),
    /// A list that Rust knows to have this length.
    Array(Box<Annotation>, u32),
    Declared(DeclarationId),
    /// One type wherever it is named: an alias, or a library function's parameter at one use.
    Shared(u32),
    /// A parameter of a signature in the library, from `A` at 0.
    Letter(u8),
    /// What iterating over this collection gives.
    Item(Box<Annotation>),
    Bounded(Bound, Box<Annotation>),
    /// No type. Untyped mode ignores it.
    Unknown(Diagnostic),
}

/// What values of a type must allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    /// `==` and `<`: it has no function in it.
    Compare,
    /// A total order: it has no float either.
    Key,
    /// `{}`
    Display,
    Integer,
    Float,
    /// It is not what Rust would call a `usize`.
    Signed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeclarationId(pub u32);

/// A `struct` or an `enum`.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Arc<str>,
    pub kind: Type,
    pub span: Span,
    pub attributes: Vec<Attribute>,
    /// A struct has one.
    pub variants: Vec<DeclaredVariant>,
    /// The tags, in the order of their variants' names.
    by_name: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct DeclaredVariant {
    pub variant: Arc<Variant>,
    /// Of its name.
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub fields: Vec<DeclaredField>,
}

#[derive(Clone, Debug)]
pub struct DeclaredField {
    pub ty: Annotation,
    pub span: Span,
    pub attributes: Vec<Attribute>,
}

/// A program's declarations, numbered after those that are built in.
#[derive(Clone, Debug, Default)]
pub struct Declarations(Vec<Declaration>);

static PREDECLARED: LazyLock<[Declaration; 3]> = LazyLock::new(|| {
    let range = std::slice::from_ref(&BUILT_IN.range);
    [&BUILT_IN.ordering[..], &BUILT_IN.rounding, range].map(|variants| {
        let (span, ty) = (Span::default(), Annotation::integer());
        let field = DeclaredField { ty, span, attributes: Vec::new() };
        let declare = |variant: &Arc<Variant>| DeclaredVariant {
            variant: variant.clone(),
            span,
            attributes: Vec::new(),
            fields: vec![field.clone(); variant.fields.count()],
        };
        let (name, kind) = (variants[0].owner.clone(), variants[0].kind);
        let variants = variants.iter().map(declare).collect();
        Declaration::new(name, kind, span, Vec::new(), variants)
    })
});

impl DeclarationId {
    pub const ORDERING: DeclarationId = DeclarationId(0);
    pub const ROUNDING: DeclarationId = DeclarationId(1);
    pub const RANGE: DeclarationId = DeclarationId(2);
    const FIRST_DECLARED: u32 = 3;

    /// Its position among the program's own declarations.
    pub fn declared(self) -> Option<usize> {
        self.0.checked_sub(DeclarationId::FIRST_DECLARED).map(|index| index as usize)
    }
}

impl Declaration {
    pub fn new(
        name: Arc<str>,
        kind: Type,
        span: Span,
        attributes: Vec<Attribute>,
        variants: Vec<DeclaredVariant>,
    ) -> Declaration {
        let mut by_name: Vec<u32> = (0..variants.len() as u32).collect();
        by_name.sort_by_key(|&tag| &variants[tag as usize].variant.name);
        Declaration { name, kind, span, attributes, variants, by_name }
    }

    /// Which variant has this name.
    pub fn tag(&self, name: &str) -> Option<u32> {
        let name_of = |&tag: &u32| &*self.variants[tag as usize].variant.name;
        self.by_name.binary_search_by_key(&name, name_of).ok().map(|at| self.by_name[at])
    }
}

impl Declarations {
    /// The names of a type's variants, borrowed from the `text` that declares it.
    pub fn variant_names<'t>(&self, id: DeclarationId, text: &'t str) -> Vec<&'t str> {
        let written = |it: &DeclaredVariant| text[it.span.range()].trim_start_matches("r#");
        match id.declared() {
            Some(index) => self.0[index].variants.iter().map(written).collect(),
            None => {
                PREDECLARED[id.0 as usize].variants.iter().map(|it| &*it.variant.name).collect()
            }
        }
    }

    pub fn add(&mut self, declaration: Declaration) -> DeclarationId {
        self.0.push(declaration);
        DeclarationId(DeclarationId::FIRST_DECLARED + self.0.len() as u32 - 1)
    }

    /// The program's own.
    pub fn ids(&self) -> impl Iterator<Item = DeclarationId> + use<> {
        (DeclarationId::FIRST_DECLARED..).take(self.0.len()).map(DeclarationId)
    }

    pub fn get_mut(&mut self, id: DeclarationId) -> Option<&mut Declaration> {
        self.0.get_mut(id.declared()?)
    }
}

impl std::ops::Index<DeclarationId> for Declarations {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        id.declared().map_or_else(|| &PREDECLARED[id.0 as usize], |index| &self.0[index])
    }
}

impl Annotation {
    /// An `i64` or a `usize`, whichever it meets first.
    pub fn integer() -> Annotation {
        Annotation::Bounded(Bound::Integer, Box::default())
    }

    /// The type that the language itself calls `name`, and how many arguments it takes.
    pub fn built_in(name: &str, arguments: Vec<Annotation>) -> Option<(Annotation, usize)> {
        let applied = |kind, count, mut arguments: Vec<Annotation>| {
            arguments.resize(count, Annotation::Absent);
            Some((Annotation::Applied(kind, arguments), count))
        };
        let plain = match name {
            "i64" => Annotation::Plain(Type::Int),
            "f64" => Annotation::Plain(Type::Float),
            "bool" => Annotation::Plain(Type::Bool),
            "str" | "String" | "char" => Annotation::Plain(Type::Str),
            "ParseIntError" | "ParseFloatError" | "ParseBoolError" => Annotation::Plain(Type::Str),
            "usize" => Annotation::Natural,
            "Decimal" => Annotation::Plain(Type::Decimal),
            "Ordering" => Annotation::Declared(DeclarationId::ORDERING),
            "RoundingStrategy" => Annotation::Declared(DeclarationId::ROUNDING),
            "Box" => return Some((arguments.into_iter().next().unwrap_or_default(), 1)),
            "Option" => return applied(Type::Option, 1, arguments),
            "Result" => return applied(Type::Result, 2, arguments),
            "Vec" => return applied(Type::List, 1, arguments),
            "BTreeMap" | "HashMap" => return applied(Type::Map, 2, arguments),
            "BTreeSet" | "HashSet" => return applied(Type::Set, 1, arguments),
            _ => return None,
        };
        Some((plain, 0))
    }

    /// Its outer kind, if it states one itself.
    pub fn kind(&self, declarations: &Declarations) -> Option<Type> {
        match self {
            Annotation::Plain(kind) | Annotation::Applied(kind, _) => Some(*kind),
            Annotation::Natural | Annotation::Bounded(Bound::Integer, _) => Some(Type::Int),
            Annotation::Array(..) => Some(Type::List),
            Annotation::Declared(id) => Some(declarations[*id].kind),
            Annotation::Bounded(_, inner) => inner.kind(declarations),
            _ => None,
        }
    }

    /// A copy with each [`Annotation::Letter`] replaced.
    pub fn substitute(&self, letter: &mut impl FnMut(u8) -> Annotation) -> Annotation {
        match self {
            Annotation::Letter(index) => letter(*index),
            Annotation::Applied(kind, parts) => {
                Annotation::Applied(*kind, parts.iter().map(|it| it.substitute(letter)).collect())
            }
            Annotation::Item(inner) => Annotation::Item(Box::new(inner.substitute(letter))),
            Annotation::Bounded(bound, inner) => {
                Annotation::Bounded(*bound, Box::new(inner.substitute(letter)))
            }
            other => other.clone(),
        }
    }
}
