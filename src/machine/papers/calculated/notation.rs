//! The papers' notation for tree code: `MARK (PUSH 3 HALT) (PUSH 2 THROW)`.
//!
//! Infinite code is written as in *Beyond Trees*: `c1 where c1 = PUSH 2 (POP (REC c1))`.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};

use super::{Address, Tree, view};

/// `Display` gives the name and the operands that are not code.
pub(crate) trait Instruction: Clone + fmt::Display {
    const HALT: Self;

    /// Whether it has a continuation.
    fn continues(&self) -> bool;

    /// The code that it holds besides its continuation.
    fn branch(&self) -> Option<Branch>;
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Branch {
    /// Written before the continuation.
    Left(Address),
    /// Written after it.
    Right(Address),
    /// May lead back to the instruction, so it is written as a name with this initial.
    Named(char, Address),
}

impl Branch {
    pub(crate) fn target(self) -> Address {
        let (Branch::Left(target) | Branch::Right(target) | Branch::Named(_, target)) = self;
        target
    }
}

/// Writes one tree.
pub(crate) struct Notation<'a, I> {
    code: &'a Tree<I>,
    /// What the `where` defines.
    named: Vec<Address>,
    names: HashMap<Address, String>,
}

enum Piece {
    Code(Address),
    Argument(Address),
    Close,
}

impl<'a, I: Instruction> Notation<'a, I> {
    pub(crate) fn new(code: &'a Tree<I>) -> Notation<'a, I> {
        let mut notation = Notation { code, named: Vec::new(), names: HashMap::new() };
        for at in code.reachable() {
            if let Some(Branch::Named(initial, target)) = code[at].instruction.branch() {
                notation.name(initial, target);
            }
        }
        notation
    }

    /// Names all code that is used twice as well, which makes the listing as large as the tree.
    pub(crate) fn sharing(code: &'a Tree<I>) -> Notation<'a, I> {
        let (mut notation, mut used) = (Notation::new(code), HashSet::new());
        for child in code.reachable().flat_map(|at| code.children(at)) {
            if !used.insert(child) && !notation.is_one_word(child) {
                notation.name('k', child);
            }
        }
        notation
    }

    /// The whole code, or `None` if that takes more than `limit` bytes.
    pub(crate) fn listing(&self, limit: usize) -> Option<String> {
        let mut text = String::new();
        match self.names.get(&self.code.entry) {
            Some(name) => text.push_str(name),
            None => self.write(Piece::Code(self.code.entry), limit, &mut text)?,
        }
        for (index, at) in self.named.iter().enumerate() {
            let keyword = if index == 0 { "where" } else { "" };
            write!(text, "\n{keyword:5} {} = ", self.names[at]).ok()?;
            self.write(Piece::Code(*at), limit, &mut text)?;
        }
        Some(text + "\n")
    }

    /// The instruction `at` without its continuation, short enough for a table.
    pub(crate) fn instruction(&self, at: Address) -> String {
        let instruction = &self.code[at].instruction;
        let text = view::instruction(&instruction.to_string()).into_owned();
        match instruction.branch() {
            Some(branch) => format!("{text} {}", self.excerpt(branch.target())),
            None => text,
        }
    }

    /// The code `at` as an argument, short enough for a table.
    pub(crate) fn excerpt(&self, at: Address) -> String {
        match self.names.get(&at) {
            Some(name) => name.clone(),
            None if self.is_one_word(at) => self.opening(at),
            None => format!("({})", self.opening(at)),
        }
    }

    /// The code `at` if it is short, or else its first instruction.
    pub(crate) fn opening(&self, at: Address) -> String {
        const WIDTH: usize = 16;
        let mut text = String::new();
        match self.write(Piece::Code(at), WIDTH, &mut text) {
            Some(()) => text,
            None => format!("{} …", view::shorten(&self.code[at].instruction.to_string(), WIDTH)),
        }
    }

    fn write(&self, first: Piece, limit: usize, text: &mut String) -> Option<()> {
        let mut pending = vec![first];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Code(at) => {
                    write!(text, "{}", self.code[at].instruction).ok()?;
                    pending.extend(self.code.children(at).rev().map(Piece::Argument));
                }
                Piece::Argument(at) if let Some(name) = self.names.get(&at) => {
                    write!(text, " {name}").ok()?;
                }
                Piece::Argument(at) if self.is_one_word(at) => {
                    text.push(' ');
                    pending.push(Piece::Code(at));
                }
                Piece::Argument(at) => {
                    text.push_str(" (");
                    pending.extend([Piece::Close, Piece::Code(at)]);
                }
                Piece::Close => text.push(')'),
            }
            (text.len() <= limit).then_some(())?;
        }
        Some(())
    }

    fn name(&mut self, initial: char, at: Address) {
        self.names.entry(at).or_insert_with(|| {
            self.named.push(at);
            format!("{initial}{}", self.named.len())
        });
    }

    fn is_one_word(&self, at: Address) -> bool {
        self.code.children(at).next().is_none()
            && !self.code[at].instruction.to_string().contains(' ')
    }
}
