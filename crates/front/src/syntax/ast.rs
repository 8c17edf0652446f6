//! The syntax tree. It is an arena, and whatever is flat in the source is a list.

use std::ops::Index;
use std::sync::Arc;

use crate::primitive::{BinaryOp, UnaryOp};
use crate::{Span, Type};

#[derive(Debug)]
pub struct Ast<'s> {
    pub text: &'s str,
    pub(super) nodes: Vec<(Syntax<'s>, Span)>,
    pub(super) patterns: Vec<(Pattern<'s>, Span)>,
    pub root: Id,
    /// In source order.
    pub allowances: Vec<Allowance<'s>>,
}

/// One name in an `#[allow(…)]`, and the text that it covers.
#[derive(Clone, Copy, Debug)]
pub struct Allowance<'s> {
    pub lint: &'s str,
    pub span: Span,
    /// Whether it is `#![allow(…)]`, which covers the rest of its block.
    pub is_inner: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub(super) u32);

#[derive(Clone, Copy, Debug)]
pub struct PatternId(pub(super) u32);

/// `&x` and `*x` leave no trace.
#[derive(Debug)]
pub enum Syntax<'s> {
    Literal(Literal),
    /// `1usize`
    Natural(i64),
    Decimal(Decimal),
    Name(&'s str),
    Path(Box<Path<'s>>),
    /// An operand, then operators, casts, methods and calls, in the order that they apply.
    Chain(Id, Vec<(Suffix<'s>, Span)>),
    All(Vec<Id>),
    Any(Vec<Id>),
    Tuple(Vec<Id>),
    List {
        items: Vec<Id>,
        is_array: bool,
    },
    Repeat {
        item: Id,
        count: Id,
        is_array: bool,
    },
    Struct(Box<StructLiteral<'s>>),
    Range(Range),
    Macro(Box<Macro<'s>>),
    Block(Vec<Item<'s>>, Option<Id>),
    Assign {
        target: Id,
        operator: Option<BinaryOp>,
        value: Id,
    },
    /// In a condition.
    Let(PatternId, Id),
    If(Vec<(Id, Id)>, Option<Id>),
    Match(Id, Vec<Case>),
    While(Id, Id),
    Loop(Id),
    For {
        pattern: PatternId,
        source: Id,
        body: Id,
    },
    Break,
    Continue,
    Return(Option<Id>),
    Closure(Box<Function<'s>>),
}

/// Each with the span of its chain so far.
pub type Suffixes<'a> = &'a [(Suffix<'a>, Span)];

#[derive(Debug)]
pub enum Suffix<'s> {
    Unary(UnaryOp),
    Binary(BinaryOp, Id),
    /// `as usize`
    AsNatural,
    Call(Vec<Id>),
    Method(Box<MethodCall<'s>>),
    /// Its name may be a number.
    Field(Name<'s>),
    Index(Id),
    /// `?`
    Try,
}

#[derive(Debug)]
pub struct MethodCall<'s> {
    pub name: Name<'s>,
    /// `::<T>`
    pub result: Option<TypeName<'s>>,
    pub arguments: Vec<Id>,
}

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub start: Option<Id>,
    pub end: Option<Id>,
    pub inclusive: bool,
}

#[derive(Debug)]
pub struct StructLiteral<'s> {
    pub path: Path<'s>,
    pub fields: Vec<(Name<'s>, Id)>,
    pub base: Option<Id>,
}

/// A macro that takes a format string.
#[derive(Debug)]
pub struct Macro<'s> {
    pub kind: MacroKind,
    /// The format string's value, and its literal.
    pub template: Option<(Arc<String>, Span)>,
    pub arguments: Vec<(Option<Name<'s>>, Id)>,
}

#[derive(Clone, Copy, Debug)]
pub enum MacroKind {
    Format,
    Println,
    /// With what its message starts with, and is if there is no more.
    Panic {
        prefix: &'static str,
        default: &'static str,
    },
    Assert(Id),
    /// `assert_eq!` and `assert_ne!`
    AssertCompare(BinaryOp, Id, Id),
}

#[derive(Clone, Copy, Debug)]
pub struct Case {
    pub pattern: PatternId,
    pub guard: Option<Id>,
    pub body: Id,
}

/// What a block holds before its value.
#[derive(Debug)]
pub enum Item<'s> {
    Let {
        binding: Binding<'s>,
        value: Id,
        otherwise: Option<Id>,
    },
    Fn(Box<FnItem<'s>>),
    Type(Box<TypeItem<'s>>),
    Alias(Name<'s>, TypeName<'s>),
    Const(Name<'s>, TypeName<'s>, Id),
    /// A path, and the name that it gets. With none, it is `path::*`.
    Use(Path<'s>, Option<Name<'s>>),
    /// Only an expression that ends in a block may lack its `;`.
    Expr {
        value: Id,
        semicolon: bool,
    },
}

#[derive(Debug)]
pub struct FnItem<'s> {
    pub name: Name<'s>,
    pub attributes: Vec<Attribute>,
    pub function: Function<'s>,
}

/// A `struct` or an `enum`.
#[derive(Debug)]
pub struct TypeItem<'s> {
    pub name: Name<'s>,
    pub kind: Type,
    pub attributes: Vec<Attribute>,
    pub variants: Vec<VariantItem<'s>>,
}

#[derive(Debug)]
pub struct VariantItem<'s> {
    pub name: Name<'s>,
    pub attributes: Vec<Attribute>,
    pub fields: Parts<'s, (Vec<Attribute>, TypeName<'s>)>,
}

/// What follows the name of a struct or a variant.
#[derive(Debug)]
pub enum Parts<'s, T> {
    Unit,
    Positional(Vec<T>),
    Named(Vec<(Name<'s>, T)>),
}

/// An attribute that means something: `#[test]`, `#[default]`, or one option of `#[serde(…)]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    pub is_serde: bool,
    pub name: String,
    pub value: Option<String>,
    pub span: Span,
}

/// A function of the library, with the type that its `impl` names.
#[derive(Debug)]
pub struct Method<'s> {
    pub owner: TypeName<'s>,
    pub name: Name<'s>,
    pub is_public: bool,
    pub receiver: Receiver,
    /// Without `self`.
    pub function: Function<'s>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Receiver {
    None,
    Value,
    /// `&mut self`
    Place,
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Path<'s> {
    /// Never empty.
    pub segments: Vec<Name<'s>>,
    /// What is in `<…>`, and how many segments come before that.
    pub arguments: Option<(Vec<TypeName<'s>>, usize)>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Binding<'s> {
    pub pattern: PatternId,
    pub ty: Option<TypeName<'s>>,
}

#[derive(Debug)]
pub struct Function<'s> {
    pub parameters: Vec<Binding<'s>>,
    pub result: Option<TypeName<'s>>,
    pub body: Id,
}

/// A type as the program wrote it.
#[derive(Clone, Debug)]
pub struct TypeName<'s> {
    pub form: TypeForm<'s>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeForm<'s> {
    /// `_`
    Open,
    Path(Box<Path<'s>>),
    Tuple(Vec<TypeName<'s>>),
    /// With the length of an array.
    List(Box<TypeName<'s>>, Option<Id>),
    /// The parameters, and then the result.
    Function(Vec<TypeName<'s>>),
}

#[derive(Debug)]
pub enum Pattern<'s> {
    Wild,
    /// `..`
    Rest,
    /// A variable, unless it names a constant or a variant.
    Name {
        name: Name<'s>,
        mutable: bool,
        inner: Option<PatternId>,
    },
    /// A literal.
    Value(Id),
    Range(Range),
    Tuple(Vec<PatternId>),
    /// The flag is a `..` after named fields.
    Variant(Box<Path<'s>>, Parts<'s, PatternId>, bool),
    Slice(Vec<PatternId>),
    Or(Vec<PatternId>),
}

/// `mantissa / 10^scale`, within the range of `Decimal`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decimal {
    /// Split so that a node stays small and aligned to 8.
    high: i64,
    low: u64,
    pub scale: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Arc<String>),
}

impl Literal {
    pub fn ty(&self) -> Type {
        match self {
            Literal::Unit => Type::Unit,
            Literal::Bool(_) => Type::Bool,
            Literal::Int(_) => Type::Int,
            Literal::Float(_) => Type::Float,
            Literal::Str(_) => Type::Str,
        }
    }
}

impl Decimal {
    pub const MAX_MANTISSA: i128 = (1 << 96) - 1;
    pub const MAX_SCALE: u32 = 28;

    pub fn new(mantissa: i128, scale: u32) -> Decimal {
        Decimal { high: (mantissa >> 64) as i64, low: mantissa as u64, scale }
    }

    pub fn mantissa(self) -> i128 {
        i128::from(self.high) << 64 | i128::from(self.low)
    }
}

impl<'s> Path<'s> {
    pub fn of(name: Name<'s>) -> Path<'s> {
        Path { segments: vec![name], arguments: None, span: name.span }
    }

    pub fn last(&self) -> Name<'s> {
        self.segments[self.segments.len() - 1]
    }
}

impl<'s> Ast<'s> {
    /// Every expression, in no order.
    pub fn expressions(&self) -> impl Iterator<Item = &(Syntax<'s>, Span)> {
        self.nodes.iter()
    }

    /// Every name that may be a variable's, and whether it is in a pattern.
    pub fn names_mut(&mut self) -> impl Iterator<Item = (&mut &'s str, Span, bool)> {
        let used = self.nodes.iter_mut().filter_map(|(syntax, span)| match syntax {
            Syntax::Name(name) => Some((name, *span, false)),
            _ => None,
        });
        used.chain(self.patterns.iter_mut().filter_map(|(pattern, _)| match pattern {
            Pattern::Name { name, .. } => Some((&mut name.text, name.span, true)),
            _ => None,
        }))
    }

    /// How many expressions and patterns it has.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.patterns.len()
    }
}

impl<'s> Index<Id> for Ast<'s> {
    type Output = (Syntax<'s>, Span);

    fn index(&self, id: Id) -> &Self::Output {
        &self.nodes[id.0 as usize]
    }
}

impl<'s> Index<PatternId> for Ast<'s> {
    type Output = (Pattern<'s>, Span);

    fn index(&self, id: PatternId) -> &Self::Output {
        &self.patterns[id.0 as usize]
    }
}
