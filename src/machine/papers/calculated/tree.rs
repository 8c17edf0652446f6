//! Tree code: each instruction holds the code that follows it.
//!
//! Where the papers copy a continuation, this shares it, so the code is as large as its source.
//! The infinite code of a loop is a cycle.

use std::ops::Index;

use super::{Address, Instruction};
use crate::runtime::Span;

#[derive(Clone, Debug)]
pub(crate) struct Tree<I> {
    nodes: Vec<Node<I>>,
    pub(crate) entry: Address,
}

#[derive(Clone, Debug)]
pub(crate) struct Node<I> {
    pub(crate) instruction: I,
    /// Means nothing unless the instruction continues.
    pub(crate) next: Address,
    pub(crate) span: Span,
}

impl<I: Instruction> Tree<I> {
    pub(crate) fn new() -> Tree<I> {
        Tree { nodes: Vec::new(), entry: Address::default() }
    }

    /// The code `instruction next`.
    pub(crate) fn node(&mut self, instruction: I, next: Address, span: Span) -> Address {
        self.nodes.push(Node { instruction, next, span });
        Address::new(self.nodes.len() - 1)
    }

    /// The code that is just `instruction`, which does not continue.
    pub(crate) fn leaf(&mut self, instruction: I, span: Span) -> Address {
        self.node(instruction, Address::default(), span)
    }

    /// A name for code that refers to itself, to [`define`](Tree::define) afterwards.
    pub(crate) fn declare(&mut self) -> Address {
        self.leaf(I::HALT, Span::default())
    }

    pub(crate) fn define(&mut self, name: Address, code: Address) -> Address {
        self.nodes[name.index()] = self[code].clone();
        name
    }

    /// The code that the instruction `at` holds, in the order that the papers write it.
    pub(crate) fn children(&self, at: Address) -> impl DoubleEndedIterator<Item = Address> {
        let Node { instruction, next, .. } = &self[at];
        let next = instruction.continues().then_some(*next);
        match instruction.branch() {
            Some(super::Branch::Right(right)) => [next, Some(right)],
            branch => [branch.map(super::Branch::target), next],
        }
        .into_iter()
        .flatten()
    }

    /// Every instruction that the entry leads to, once, in reading order.
    pub(crate) fn reachable(&self) -> impl Iterator<Item = Address> {
        let (mut seen, mut pending) = (vec![false; self.nodes.len()], vec![self.entry]);
        std::iter::from_fn(move || {
            let mut unvisited = std::iter::from_fn(|| pending.pop());
            let at = unvisited.find(|at| !std::mem::replace(&mut seen[at.index()], true))?;
            pending.extend(self.children(at).rev());
            Some(at)
        })
    }
}

impl<I> Index<Address> for Tree<I> {
    type Output = Node<I>;

    #[inline(always)]
    fn index(&self, at: Address) -> &Node<I> {
        &self.nodes[at.index()]
    }
}
