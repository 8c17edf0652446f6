//! Keeping closures' types small.
//!
//! A closure's type holds those of the closures that it uses, so along a chain of them the types
//! grow exponentially, and rustc's time with them. Boxing a closure cuts the chain.

use std::collections::HashMap;

use super::ast::{Expr, Form};
use super::infer::{Shape, Types};

/// About the size of type at which rustc's time starts to show.
const HEAVY: usize = 400;

/// A box has a lifetime, and rustc checks each mention of a type that has one anew.
const BOXED: usize = 60;

pub struct Weights<'a> {
    types: &'a Types<'a>,
    known: HashMap<usize, usize>,
}

impl<'a> Weights<'a> {
    pub fn new(types: &'a Types<'a>) -> Weights<'a> {
        Weights { types, known: HashMap::new() }
    }

    /// Whether the closures that this function holds make its type too large to leave unboxed.
    pub fn is_heavy(&mut self, function: usize) -> bool {
        self.unboxed(function).1 > HEAVY
    }

    /// The size of a type, and the part of that which is other closures' types.
    fn unboxed(&mut self, member: usize) -> (usize, usize) {
        let types = self.types;
        let class = types.class(member);
        let ([source], Shape::Function(parts)) = (&class.sources[..], &class.shape) else {
            return (0, 0);
        };
        let Form::Closure { captures, body, .. } = &source.form else { return (0, 0) };
        let mentioned = parts.iter().copied().chain(captures.iter().map(|&id| types.variable(id)));
        let signature: usize = mentioned.map(|member| self.of_type(member)).sum();
        let (nodes, held) = self.of_tree(body);
        (nodes + held + signature, held + signature)
    }

    fn of_type(&mut self, member: usize) -> usize {
        let root = self.types.root(member);
        if let Some(&weight) = self.known.get(&root) {
            return weight;
        }
        // A type that contains itself is rustc's to report.
        self.known.insert(root, 0);
        let (all, held) = self.unboxed(root);
        let weight = if held > HEAVY { BOXED } else { all };
        self.known.insert(root, weight);
        weight
    }

    fn of_tree(&mut self, expr: &Expr) -> (usize, usize) {
        let own = (1, self.of_type(expr.id));
        let parts = expr.parts().into_iter().map(|part| self.of_tree(part));
        parts.fold(own, |(nodes, held), part| (nodes + part.0, held + part.1))
    }
}
