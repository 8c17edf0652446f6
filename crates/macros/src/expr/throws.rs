//! The exception bit of a type that several functions share: true if any of them may throw.
//!
//! Such functions can call each other through that type, so the bit is a least fixed point, which
//! rustc cannot find. This errs towards true, and rustc checks each function against the result.

use std::collections::HashSet;

use super::ast::{Expr, Form, Method};
use super::infer::{Shape, Types};

/// A bit, as far as the text shows it.
#[derive(Default)]
pub struct Causes<'a> {
    pub certain: bool,
    /// Rust values, which may be expressions that throw.
    pub evaluated: Vec<&'a Expr>,
    /// Rust values that are called.
    pub called: Vec<&'a Expr>,
    /// The functions whose causes are counted already.
    visited: HashSet<usize>,
}

impl<'a> Causes<'a> {
    /// What may throw in a call of a function of this type.
    pub fn of_calling(function: usize, types: &Types<'a>) -> Causes<'a> {
        let mut causes = Causes::default();
        causes.call(function, types);
        causes
    }

    pub fn of_running(body: &'a Expr, types: &Types<'a>) -> Causes<'a> {
        let mut causes = Causes::default();
        causes.run(body, types);
        causes
    }

    pub fn is_empty(&self) -> bool {
        !self.certain && self.evaluated.is_empty() && self.called.is_empty()
    }

    fn call(&mut self, function: usize, types: &Types<'a>) {
        let class = types.class(function);
        self.certain |= class.foreign || class.sources.is_empty();
        class.sources.iter().for_each(|source| self.enter(source, types));
    }

    fn enter(&mut self, source: &'a Expr, types: &Types<'a>) {
        let id = if let Form::Item(index) = source.form {
            types.items[index].body.id
        } else {
            source.id
        };
        if self.visited.insert(id) {
            match &source.form {
                Form::Closure { body, .. } => self.run(body, types),
                Form::Item(index) => self.run(&types.items[*index].body, types),
                _ => self.called.push(source),
            }
        }
    }

    /// Whether running `expr` could add to these causes.
    fn would_grow(&self, expr: &'a Expr, types: &Types<'a>) -> bool {
        let mut more = Causes { visited: self.visited.clone(), ..Causes::default() };
        more.run(expr, types);
        !more.is_empty()
    }

    fn run(&mut self, expr: &'a Expr, types: &Types<'a>) {
        match &expr.form {
            _ if self.certain => return,
            Form::Closure { .. } => return,
            Form::Catch(body, handler) => {
                if self.would_grow(body, types) {
                    self.run(handler, types);
                }
                return;
            }
            Form::Throw(_) => self.certain = true,
            Form::Free(_) => self.evaluated.push(expr),
            Form::Call(function, _) => match types.source(function) {
                Some(source) => self.enter(source, types),
                None => self.call(function.id, types),
            },
            Form::Method(Method::Division, _, _, divisor) => {
                let is_float = types.class(expr.id).shape == Shape::Float;
                self.certain |= !is_float && divisor[0].as_non_zero_literal().is_none();
            }
            _ => {}
        }
        expr.parts().into_iter().for_each(|part| self.run(part, types));
    }
}
