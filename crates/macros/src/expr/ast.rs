//! The text with its names resolved and its sugar gone.

use proc_macro2::{Span, TokenStream};
use quote::ToTokens;
use syn::{Ident, LitStr};

pub struct Program {
    pub body: Expr,
    /// Every `fn`, wherever it was written.
    pub items: Vec<Item>,
    /// By item: whether it can reach itself.
    pub recursive: Vec<bool>,
    pub variables: Vec<Variable>,
    /// How many expressions there are, and so the bound on their ids.
    pub expressions: usize,
}

pub struct Item {
    /// Stands for its name and its type.
    pub variable: VariableId,
    pub parameters: Vec<VariableId>,
    pub body: Expr,
}

pub type LabelId = usize;

pub struct Variable {
    pub name: Option<Ident>,
    pub mutable: bool,
    pub annotation: Option<Annotation>,
}

/// An index into [`Program::variables`].
pub type VariableId = usize;

pub struct Expr {
    pub id: usize,
    pub extent: Extent,
    pub form: Form,
}

/// The first and last tokens of some text. Stable Rust cannot join two spans, but rustc does when
/// they are the ends of an expression.
#[derive(Clone, Copy)]
pub struct Extent {
    pub first: Span,
    pub last: Span,
}

pub enum Form {
    Int(i64),
    Float(f64),
    /// A string, a `bool` or `()`, as written.
    Literal(TokenStream),
    Variable(VariableId),
    /// A Rust value: a path, or a field of one.
    Free(TokenStream),
    /// What a Rust value's own method gives.
    Computed(TokenStream),
    /// An index into [`Program::items`].
    Item(usize),
    Label(LabelId, Box<Expr>),
    Exit(LabelId, Box<Expr>),
    /// A method of `Exp`, which is what operators and casts are too.
    Method(Method, Ident, Box<Expr>, Vec<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Block(Vec<Statement>, Box<Expr>),
    Assign(Box<Expr>, Box<Expr>),
    While(Box<Expr>, Box<Expr>),
    For {
        counter: VariableId,
        start: Box<Expr>,
        end: Box<Expr>,
        inclusive: bool,
        body: Box<Expr>,
    },
    Loop(Box<Expr>),
    Closure {
        parameters: Vec<VariableId>,
        captures: Vec<VariableId>,
        body: Box<Expr>,
    },
    Call(Box<Expr>, Vec<Expr>),
    Ascribe(Annotation, Box<Expr>),
    /// A block or `if` that is a statement with no `;`, so must give `()`.
    Unterminated(Box<Expr>),
    Throw(Option<LitStr>),
    Catch(Box<Expr>, Box<Expr>),
    Print(Box<Expr>),
    Get,
    Set(Box<Expr>),
}

/// What a method of `Exp` was written as.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// `+`, `-`, `*`, or a method of both number types.
    Arithmetic,
    /// `/` or `%`.
    Division,
    Comparison,
    /// `!`, `&&` or `||`.
    Logical,
    AsInt,
    AsFloat,
    ToString,
    /// Any other name. Only one type has it, so rustc can infer the receiver's.
    Named,
}

/// A form that gives no value. An expression that ends in one already has that form's effect.
pub enum DeadEnd {
    Throw,
    Loop,
}

pub struct Statement {
    pub binds: Option<VariableId>,
    pub value: Expr,
}

pub enum Annotation {
    /// `_`.
    Inferred,
    Int,
    Float,
    Bool,
    Str,
    Unit,
    Function(Vec<Annotation>, Box<Annotation>),
}

impl Method {
    pub fn named(name: &Ident) -> Method {
        match &*name.to_string() {
            "abs" | "min" | "max" => Method::Arithmetic,
            "to_string" => Method::ToString,
            _ => Method::Named,
        }
    }
}

impl Extent {
    pub fn of(text: &impl ToTokens) -> Extent {
        let mut spans = text.to_token_stream().into_iter().map(|token| token.span());
        let first = spans.next().unwrap_or_else(Span::call_site);
        Extent { first, last: spans.last().unwrap_or(first) }
    }

    pub fn at(span: Span) -> Extent {
        Extent { first: span, last: span }
    }
}

impl Expr {
    /// The direct parts, a closure's body included.
    pub fn parts(&self) -> Vec<&Expr> {
        match &self.form {
            Form::Int(_) | Form::Float(_) | Form::Literal(_) | Form::Variable(_) => vec![],
            Form::Free(_) | Form::Throw(_) | Form::Get => vec![],
            Form::Computed(_) | Form::Item(_) => vec![],
            Form::Label(_, x) | Form::Exit(_, x) => vec![x],
            Form::Loop(x) | Form::Unterminated(x) | Form::Ascribe(_, x) => vec![x],
            Form::Print(x) | Form::Set(x) | Form::Closure { body: x, .. } => vec![x],
            Form::Assign(x, y) | Form::While(x, y) | Form::Catch(x, y) => vec![x, y],
            Form::If(x, y, z) | Form::For { start: x, end: y, body: z, .. } => vec![x, y, z],
            Form::Method(_, _, x, rest) | Form::Call(x, rest) => {
                [&**x].into_iter().chain(rest).collect()
            }
            Form::Block(statements, value) => {
                statements.iter().map(|statement| &statement.value).chain([&**value]).collect()
            }
        }
    }

    /// Why running this never gets to its end, by the rules of the parsed language's checker.
    pub fn dead_end(&self) -> Option<DeadEnd> {
        match &self.form {
            Form::Throw(_) => Some(DeadEnd::Throw),
            Form::Loop(_) | Form::Exit(..) => Some(DeadEnd::Loop),
            Form::Closure { .. } | Form::Label(..) => None,
            Form::While(first, _) | Form::Method(Method::Logical, _, first, _) => first.dead_end(),
            Form::For { start, end, .. } => start.dead_end().or_else(|| end.dead_end()),
            Form::If(condition, yes, no) => {
                condition.dead_end().or_else(|| yes.dead_end()).and_then(|_| no.dead_end())
            }
            Form::Catch(body, handler) => match (body.dead_end()?, handler.dead_end()?) {
                (DeadEnd::Throw, DeadEnd::Throw) => Some(DeadEnd::Throw),
                _ => Some(DeadEnd::Loop),
            },
            _ => self.parts().into_iter().find_map(Expr::dead_end),
        }
    }

    pub fn assigns_to(&self, variable: VariableId) -> bool {
        let is_it = |target: &Expr| matches!(target.form, Form::Variable(id) if id == variable);
        matches!(&self.form, Form::Assign(target, _) if is_it(target))
            || self.parts().iter().any(|part| part.assigns_to(variable))
    }

    pub fn as_non_zero_literal(&self) -> Option<i64> {
        match self.form {
            Form::Int(value) if value != 0 => Some(value),
            _ => None,
        }
    }
}
