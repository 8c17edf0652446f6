//! An expression without its Rust types. Every variable, label and function has a number of its own.

use std::cell::Cell;

use crate::Span;
use crate::check::expr::Literal;
use crate::runtime::primitive::{BinaryOp, UnaryOp};
use crate::typed::value::data::Shape;

#[derive(Debug)]
pub struct Node {
    pub(super) form: Box<Form>,
    /// Where it was printed.
    pub(super) span: Cell<Span>,
}

#[derive(Debug)]
pub(super) enum Form {
    Literal(Literal),
    /// The host function with this index.
    Host {
        index: u32,
        arity: usize,
    },
    Var(u32),
    Assign(u32, Node),
    Let {
        variable: Variable,
        mutable: bool,
        init: Node,
        body: Node,
    },
    Unary(UnaryOp, Node),
    Binary(BinaryOp, Node, Node),
    If(Node, Node, Node),
    Then(Node, Node),
    While(Node, Node),
    For {
        counter: u32,
        start: Node,
        end: Node,
        inclusive: bool,
        body: Node,
    },
    Loop(Node),
    Label(u32, Node),
    Exit(u32, Node),
    Throw(&'static str),
    Catch(Node, Node),
    Get,
    Set(Node),
    Print(Node),
    Closure(Vec<Variable>, Node),
    Call(Node, Vec<Node>),
    Items(Vec<Function>, Node),
    Item(u32),
}

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) id: u32,
    pub(super) shape: Shape,
}

/// A `fn` item.
#[derive(Debug)]
pub struct Function {
    pub(super) id: u32,
    pub(super) parameters: Vec<Variable>,
    pub(super) result: Shape,
    pub(super) body: Node,
}

impl From<Form> for Node {
    fn from(form: Form) -> Node {
        Node { form: Box::new(form), span: Cell::default() }
    }
}
