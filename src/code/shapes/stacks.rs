//! Stack types. Equal ones are stored once, so comparing or extending one takes constant time.

use std::collections::HashMap;
use std::fmt;
use std::iter::successors;
use std::sync::Arc;

use crate::runtime::Type;

/// The most elements of a shape that `Display` writes, which keeps a listing linear in its code.
const SHOWN_ELEMENTS: usize = 16;

/// The type of one element.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    /// A value: its kind if that is known, and its type as programs write it.
    Value(Option<Type>, Arc<str>),
    Han,
    Sta,
    Clo,
    /// Whatever a function's caller has on the stack.
    Rest,
}

/// A stack in [`Stacks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stack(Option<u32>);

#[derive(Clone, Debug, Default)]
pub(super) struct Stacks {
    cells: Vec<Cell>,
    known: HashMap<(Slot, Stack), Stack>,
}

#[derive(Clone, Debug)]
struct Cell {
    top: Slot,
    below: Stack,
    /// What is under the topmost handler.
    unwound: Option<Stack>,
}

/// The type of a stack. [`Script::shapes`](crate::Script::shapes) has an example.
///
/// `Display` writes it as [`typed`](crate::typed) code does, top first: `HList![i64, Han]`. Past 16
/// elements, it ends in `…`.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    stacks: &'a Stacks,
    stack: Stack,
}

impl Slot {
    pub(super) fn of(kind: Type) -> Slot {
        Slot::Value(Some(kind), kind.to_string().into())
    }

    pub(super) fn unknown() -> Slot {
        Slot::Value(None, "_".into())
    }

    pub(super) fn kind(&self) -> Option<Type> {
        if let Slot::Value(kind, _) = self { *kind } else { None }
    }

    pub(super) fn name(&self) -> &str {
        match self {
            Slot::Value(_, name) => name,
            Slot::Han => "Han",
            Slot::Sta => "Sta",
            Slot::Clo => "Clo",
            Slot::Rest => "...S",
        }
    }
}

impl Stack {
    pub(super) const EMPTY: Stack = Stack(None);
}

impl Stacks {
    pub(super) fn push(&mut self, top: Slot, below: Stack) -> Stack {
        let unwound = if top == Slot::Han { Some(below) } else { self.unwind(below) };
        *self.known.entry((top.clone(), below)).or_insert_with(|| {
            self.cells.push(Cell { top, below, unwound });
            Stack(Some(self.cells.len() as u32 - 1))
        })
    }

    pub(super) fn pop(&self, stack: Stack) -> Option<(&Slot, Stack)> {
        self.cell(stack).map(|cell| (&cell.top, cell.below))
    }

    /// What a throw leaves of `stack`, if that has a handler.
    pub(super) fn unwind(&self, stack: Stack) -> Option<Stack> {
        self.cell(stack)?.unwound
    }

    pub(super) fn shape(&self, stack: Stack) -> Shape<'_> {
        Shape { stacks: self, stack }
    }

    fn cell(&self, stack: Stack) -> Option<&Cell> {
        stack.0.map(|index| &self.cells[index as usize])
    }
}

impl<'a> Shape<'a> {
    /// The type of each element, top first.
    ///
    /// Besides values, there are `Han` for a handler, `Sta` for a saved interrupt status, and `Clo`
    /// for where a call returns to. In a function, the last is `...S`: whatever its caller has.
    pub fn elements(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        let stacks = self.stacks;
        let cells = successors(stacks.pop(self.stack), move |&(_, below)| stacks.pop(below));
        cells.map(|(slot, _)| slot.name())
    }
}

impl fmt::Display for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut elements = self.elements();
        let mut shown: Vec<_> = elements.by_ref().take(SHOWN_ELEMENTS).collect();
        shown.extend(elements.next().map(|_| "…"));
        f.pad(&format!("HList![{}]", shown.join(", ")))
    }
}

impl fmt::Debug for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
