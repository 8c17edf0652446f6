//! What a program's words refer to, whichever run it is.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::word::{Reference, Word};
use crate::check::{TypeId, Types};
use crate::runtime::lend::PlanId;
use crate::runtime::lend::layout::HostType;
use crate::runtime::primitive::{Edit, Primitive};
use crate::runtime::{HostFunction, Type};

/// The most bytes that are compared in line.
pub(crate) const SHORT_LITERAL: usize = 64;

#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) literals: Vec<Box<str>>,
    pub(crate) host_functions: Vec<HostFunction>,
    pub(crate) types: Arc<Types>,
    pub(crate) operations: Vec<Operation>,
    /// The constants, as the start of an arena. A program without data has none.
    pub(crate) image: Option<Arc<[Word]>>,
}

/// Something done to data that has no instruction of its own.
#[derive(Debug)]
pub(crate) struct Operation {
    pub(crate) action: Action,
    pub(crate) operands: Box<[TypeId]>,
    pub(crate) result: TypeId,
    /// Those of the operands.
    pub(crate) kinds: Box<[Type]>,
}

#[derive(Debug)]
pub(crate) enum Action {
    Apply(Primitive),
    /// A primitive that gives a part of its first operand, without marking that as shared.
    Peek(Primitive),
    /// Changes the first operand.
    Edit(Edit),
    /// Gives the value at a place in a map, with neither of them shared.
    EnterEntry,
    /// Gives the place of a key in a map, or throws.
    Find,
    /// Gives an input that is data. It is copied to the heap once in a run.
    Input(u32),
    /// Reads a part of the host's data in place.
    Reach(Reach),
    /// Stops the run, for an integer of the host's.
    TooLarge,
    /// Throws, for a length and an index.
    OutOfBounds,
    /// Calls a host function that takes or gives data.
    Host(u32),
    Print,
    /// Gives the number of a string among some literals, or -1.
    Lookup(HashMap<Box<str>, i64>),
}

#[derive(Debug)]
pub(crate) enum Reach {
    Input(u32),
    /// At the address that is the operand.
    At(HostType, PlanId),
    /// Of the loan that is the first operand.
    Field(u32),
    /// The same, at the index that is the second.
    Item,
}

impl Operation {
    #[inline]
    pub(super) fn takes_data(&self) -> bool {
        self.kinds.iter().any(|kind| kind.is_compound())
    }
}

impl Tables {
    /// An input and a literal, if `a` and `b` are those, and short enough to compare in line.
    pub(crate) fn short_comparison(&self, a: Word, b: Word) -> Option<(usize, usize)> {
        match (Reference::of(a)?, Reference::of(b)?) {
            (Reference::Input(input), Reference::Literal(literal))
            | (Reference::Literal(literal), Reference::Input(input)) => {
                (self.literals[literal].len() <= SHORT_LITERAL).then_some((input, literal))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Action::Apply(primitive) | Action::Peek(primitive) => primitive.fmt(f),
            Action::Lookup(numbers) => write!(f, "Lookup among {}", numbers.len()),
            other => write!(f, "{other:?}"),
        }
    }
}
