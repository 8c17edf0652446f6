//! The syntax tree. It is an arena, and whatever is flat in the source is a list.

use std::ops::Index;
use std::sync::Arc;

use crate::primitive::{BinaryOp, UnaryOp};
use crate::{Span, Type};

#[derive(Debug)]
pub struct Ast<'s> {
    pub(super) nodes: Vec<(Syntax<'s>, Span)>,
    pub root: Id,
}

#[derive(Clone, Copy, Debug)]
pub struct Id(pub(super) u32);

#[derive(Debug)]
pub enum Syntax<'s> {
    Literal(Literal),
    Name(&'s str),
    /// An operand, then operators, casts, methods and calls, in the order that they apply.
    Chain(Id, Vec<(Suffix, Span)>),
    All(Vec<Id>),
    Any(Vec<Id>),
    Block(Vec<Item<'s>>, Option<Id>),
    Assign {
        target: Name<'s>,
        operator: Option<BinaryOp>,
        value: Id,
    },
    If(Vec<(Id, Id)>, Option<Id>),
    While(Id, Id),
    Loop(Id),
    For(Box<For<'s>>),
    Break,
    Continue,
    Return(Option<Id>),
    Closure(Box<Function<'s>>),
}

#[derive(Debug)]
pub enum Suffix {
    Unary(UnaryOp),
    Binary(BinaryOp, Id),
    Call(Vec<Id>),
}

/// What a block holds before its value.
#[derive(Debug)]
pub enum Item<'s> {
    Let(Binding<'s>, Id),
    Fn(Name<'s>, Function<'s>),
    /// Only an expression that ends in a block may lack its `;`.
    Expr {
        value: Id,
        semicolon: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Name<'s> {
    pub text: &'s str,
    pub span: Span,
}

#[derive(Debug)]
pub struct Binding<'s> {
    /// `None` for `_`.
    pub name: Option<&'s str>,
    pub span: Span,
    pub mutable: bool,
    pub annotation: Annotation,
}

#[derive(Debug)]
pub struct Function<'s> {
    pub parameters: Vec<Binding<'s>>,
    pub result: Annotation,
    pub body: Id,
}

#[derive(Debug)]
pub struct For<'s> {
    pub variable: Binding<'s>,
    pub start: Id,
    pub end: Id,
    pub inclusive: bool,
    pub body: Id,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Arc<String>),
}

/// A type as the program wrote it. Only the type checker reads these.
#[derive(Clone, Debug)]
pub enum Annotation {
    Absent,
    Plain(Type),
    Function(Vec<Annotation>, Box<Annotation>),
    /// A name that is no type.
    Unknown(Span),
    /// `()`, because a statement such as an `if` has no `;` after it.
    Unterminated,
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

impl<'s> Ast<'s> {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Each `fn`, from its name to the end of its body.
    pub fn function_spans(&self) -> impl Iterator<Item = Span> {
        let items = (0..self.nodes.len() as u32).flat_map(|id| self.functions_in(Id(id)));
        items.map(|(name, function)| name.span.to(self[function.body].1))
    }

    /// The names of the functions in the program's block, and then in the block that is its value.
    pub fn outer_functions(&self) -> impl Iterator<Item = Name<'s>> {
        let blocks = [self.root].into_iter().chain(self.inner_block());
        blocks.flat_map(|block| self.functions_in(block)).map(|(name, _)| name)
    }

    /// Makes `x; let y = ();` into `let y = x;`, at the end of the block that is the program's value.
    pub fn bind_last_statement(&mut self) {
        if let Some(block) = self.inner_block()
            && let Syntax::Block(items, _) = &mut self.nodes[block.0 as usize].0
            && let [.., Item::Expr { value, .. }, Item::Let(_, bound)] = &mut items[..]
        {
            std::mem::swap(value, bound);
        }
    }

    fn inner_block(&self) -> Option<Id> {
        if let Syntax::Block(_, value) = self[self.root].0 { value } else { None }
    }

    fn functions_in(&self, block: Id) -> impl Iterator<Item = (Name<'s>, &Function<'s>)> {
        let items = if let Syntax::Block(items, _) = &self[block].0 { &items[..] } else { &[] };
        items.iter().filter_map(|item| {
            if let Item::Fn(name, function) = item { Some((*name, function)) } else { None }
        })
    }
}

impl<'s> Index<Id> for Ast<'s> {
    type Output = (Syntax<'s>, Span);

    fn index(&self, id: Id) -> &Self::Output {
        &self.nodes[id.0 as usize]
    }
}
