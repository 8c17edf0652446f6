//! An erased expression as the language's text, with no more brackets than it needs.

use std::fmt::{Display, Write};

use super::tree::{Form, Function, Node, Variable};
use crate::check::expr::Literal;
use crate::runtime::{Span, descend};
use stackwell_front::primitive::{Notation, Signature};

/// How tightly a text binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// The inside of a block.
    Statements,
    /// What is simplest to bracket whenever it is an operand: a closure, cast, loop or assignment.
    Loose,
    /// An `if`, which may follow `else` as it is.
    If,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Atom,
}

struct Printer(String);

pub(super) fn text(tree: &Node) -> String {
    let mut printer = Printer(String::new());
    printer.bare(tree);
    printer.0
}

impl Level {
    fn of(node: &Node) -> Level {
        match &*node.form {
            Form::Let { .. } | Form::Then(..) => Level::Statements,
            Form::Assign(..) | Form::Closure(..) | Form::Items(..) => Level::Loose,
            Form::While(..) | Form::For { .. } | Form::Loop(_) => Level::Loose,
            Form::Label(..) | Form::Exit(..) => Level::Loose,
            Form::If(_, _, no) if is(no, false) => Level::And,
            Form::If(_, yes, _) if is(yes, true) => Level::Or,
            Form::If(..) => Level::If,
            Form::Literal(Literal::Float(x)) if !x.is_finite() => Level::Product,
            Form::Literal(Literal::Float(x)) if x.is_sign_negative() => Level::Prefix,
            Form::Literal(Literal::Int(..0)) => Level::Prefix,
            Form::Unary(op, _) => match op.signature().notation {
                Notation::Operator => Level::Prefix,
                Notation::Cast => Level::Loose,
                Notation::Method => Level::Atom,
            },
            Form::Binary(op, ..) => match op.signature() {
                Signature { notation: Notation::Method, .. } => Level::Atom,
                Signature { spelling: "+" | "-", .. } => Level::Sum,
                Signature { spelling: "*" | "/" | "%", .. } => Level::Product,
                _ => Level::Comparison,
            },
            _ => Level::Atom,
        }
    }
}

fn is(node: &Node, truth: bool) -> bool {
    matches!(*node.form, Form::Literal(Literal::Bool(value)) if value == truth)
}

impl Printer {
    fn put(&mut self, text: impl Display) -> &mut Self {
        write!(self.0, "{text}").expect("a `String` takes any text");
        self
    }

    fn bare(&mut self, node: &Node) -> &mut Self {
        let start = self.0.len();
        descend(|| self.form(node));
        node.span.set(Span::new(start..self.0.len()));
        self
    }

    /// `node` where nothing looser than `level` may stand.
    fn at(&mut self, level: Level, node: &Node) -> &mut Self {
        match Level::of(node) {
            own if own >= level => self.bare(node),
            Level::Statements if level == Level::Loose => self.block(node),
            Level::Statements => self.put('(').block(node).put(')'),
            _ => self.put('(').bare(node).put(')'),
        }
    }

    /// `node` where only what binds more tightly than `level` may stand.
    fn above(&mut self, level: Level, node: &Node) -> &mut Self {
        if Level::of(node) == level {
            self.put('(').bare(node).put(')')
        } else {
            self.at(level, node)
        }
    }

    fn value(&mut self, node: &Node) -> &mut Self {
        self.at(Level::Loose, node)
    }

    fn block(&mut self, node: &Node) -> &mut Self {
        self.put("{ ").bare(node).put(" }")
    }

    fn variable(&mut self, id: u32) -> &mut Self {
        self.put('v').put(id + 1)
    }

    fn item(&mut self, id: u32) -> &mut Self {
        self.put("item").put(id + 1)
    }

    fn parameters(&mut self, parameters: &[Variable]) -> &mut Self {
        for (i, Variable { id, shape }) in parameters.iter().enumerate() {
            self.put(if i == 0 { "" } else { ", " }).variable(*id).put(": ").put(shape);
        }
        self
    }

    fn literal(&mut self, literal: &Literal) -> &mut Self {
        match literal {
            Literal::Unit => self.put("()"),
            Literal::Bool(value) => self.put(value),
            Literal::Int(value) => self.put(value),
            Literal::Float(x) if x.is_nan() => self.put("0.0 / 0.0"),
            Literal::Float(x) if x.is_infinite() => self.put(x.signum()).put(".0 / 0.0"),
            Literal::Float(x) => self.put(format_args!("{x:?}")),
            Literal::Str(text) => self.put(format_args!("{text:?}")),
        }
    }

    fn form(&mut self, node: &Node) {
        let level = Level::of(node);
        match &*node.form {
            Form::Literal(literal) => self.literal(literal),
            Form::Host { index, .. } => self.put('f').put(index + 1),
            Form::Var(id) => self.variable(*id),
            Form::Assign(id, value) => self.variable(*id).put(" = ").value(value),
            Form::Let { variable, mutable, init, body } => {
                self.put(if *mutable { "let mut " } else { "let " });
                self.parameters(std::slice::from_ref(variable));
                self.put(" = ").value(init).put("; ").bare(body)
            }
            Form::Unary(op, operand) => {
                let op = op.signature().spelling;
                match level {
                    Level::Atom => self.at(level, operand).put('.').put(op).put("()"),
                    Level::Loose => self.at(Level::Prefix, operand).put(' ').put(op),
                    _ => self.put(op).at(Level::Atom, operand),
                }
            }
            Form::Binary(op, left, right) if level == Level::Atom => {
                self.at(level, left).put('.').put(op.signature().spelling);
                self.put('(').value(right).put(')')
            }
            Form::Binary(op, left, right) => {
                let is_comparison = level == Level::Comparison;
                if is_comparison {
                    self.above(level, left)
                } else {
                    self.at(level, left)
                };
                self.put(' ').put(op.signature().spelling).put(' ').above(level, right)
            }
            Form::If(left, right, _) if level == Level::And => {
                self.at(level, left).put(" && ").above(level, right)
            }
            Form::If(left, _, right) if level == Level::Or => {
                self.at(level, left).put(" || ").above(level, right)
            }
            Form::If(condition, yes, no) => {
                self.put("if ").at(Level::Or, condition).put(' ').block(yes).put(" else ");
                if Level::of(no) == Level::If { self.bare(no) } else { self.block(no) }
            }
            Form::Then(first, second) => self.bare(first).put("; ").bare(second),
            Form::While(condition, body) => {
                self.put("while ").at(Level::Or, condition).put(' ').block(body)
            }
            Form::For { counter, start, end, inclusive, body } => {
                self.put("for ").variable(*counter).put(" in ").at(Level::Sum, start);
                self.put(if *inclusive { "..=" } else { ".." });
                self.at(Level::Sum, end).put(' ').block(body)
            }
            Form::Loop(body) => self.put("loop ").block(body),
            Form::Label(id, body) => self.put("'l").put(id + 1).put(": ").block(body),
            Form::Exit(id, value) => self.put("break 'l").put(id + 1).put(' ').value(value),
            Form::Throw("") => self.put("throw()"),
            Form::Throw(message) => self.put(format_args!("throw({message:?})")),
            Form::Catch(body, handler) => {
                self.put("catch(").value(body).put(", ").value(handler).put(')')
            }
            Form::Get => self.put("get()"),
            Form::Set(value) => self.put("set(").value(value).put(')'),
            Form::Print(value) => self.put("print(").value(value).put(')'),
            Form::Closure(parameters, body) => {
                self.put('|').parameters(parameters).put("| ").value(body)
            }
            Form::Call(function, arguments) => {
                self.at(Level::Atom, function).put('(');
                for (i, argument) in arguments.iter().enumerate() {
                    self.put(if i == 0 { "" } else { ", " }).value(argument);
                }
                self.put(')')
            }
            Form::Items(functions, main) => {
                self.put("{ ");
                for Function { id, parameters, result, body } in functions {
                    self.put("fn ").item(*id).put('(').parameters(parameters);
                    self.put(") -> ").put(result).put(' ').block(body).put(' ');
                }
                self.bare(main).put(" }")
            }
            Form::Item(id) => self.item(*id),
        };
    }
}
