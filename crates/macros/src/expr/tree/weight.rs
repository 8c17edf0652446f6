//! Keeping closures' types small.
//!
//! A closure's type holds those of the closures that it uses, so along a chain of them the types
//! grow exponentially, and rustc's time with them. Boxing a closure cuts the chain.

use std::collections::HashMap;

use stackwell_front::check::TypeId;
use stackwell_front::check::expr::{Expr, ExprId, FunctionKind};
use stackwell_front::descend;

use super::classes::{Classes, Source};

/// About the size of type at which rustc's time starts to show.
const HEAVY: usize = 400;

/// A box has a lifetime, and rustc checks each mention of a type that has one anew.
const BOXED: usize = 60;

pub struct Weights<'a> {
    classes: &'a Classes<'a>,
    known: HashMap<TypeId, usize>,
}

impl<'a> Weights<'a> {
    pub fn new(classes: &'a Classes<'a>) -> Weights<'a> {
        Weights { classes, known: HashMap::new() }
    }

    /// Whether the closures that this function holds make its type too large to leave unboxed.
    pub fn is_heavy(&mut self, function: TypeId) -> bool {
        self.unboxed(function).1 > HEAVY
    }

    /// The size of a type, and the part of that which is other closures' types.
    fn unboxed(&mut self, ty: TypeId) -> (usize, usize) {
        let classes = self.classes;
        let closure = match classes.sources(ty) {
            &[Source::Function(id)] if classes.core[id].kind == FunctionKind::Closure => id,
            _ => return (0, 0),
        };
        let mentioned = classes.types.parts(ty).iter().copied().chain(classes.captured(ty));
        let signature: usize = mentioned.map(|ty| self.of_type(ty)).sum();
        let (nodes, held) = self.of_tree(classes.core[closure].body);
        (nodes + held + signature, held + signature)
    }

    fn of_type(&mut self, ty: TypeId) -> usize {
        let class = self.classes.types.class(ty);
        if let Some(&weight) = self.known.get(&class) {
            return weight;
        }
        // A closure may capture its own type.
        self.known.insert(class, 0);
        let (all, held) = self.unboxed(class);
        let weight = if held > HEAVY { BOXED } else { all };
        self.known.insert(class, weight);
        weight
    }

    fn of_tree(&mut self, id: ExprId) -> (usize, usize) {
        let core = self.classes.core;
        let (mut nodes, mut held) = match &core[id].expr {
            Expr::Chain(_, links) => {
                (links.len(), links.iter().map(|it| self.of_type(it.ty)).sum())
            }
            _ => (1, self.of_type(core[id].ty)),
        };
        let mut add = |part| {
            let part = descend(|| self.of_tree(part));
            (nodes, held) = (nodes + part.0, held + part.1);
        };
        match &core[id].expr {
            &Expr::Function(it) if core[it].kind == FunctionKind::Closure => add(core[it].body),
            expr => expr.for_each_child(add),
        }
        (nodes, held)
    }
}
