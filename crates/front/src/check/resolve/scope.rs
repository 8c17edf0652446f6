//! Which names are visible.

use std::cell::Cell;
use std::collections::HashMap;

use foldhash::fast::RandomState;

use crate::annotation::DeclarationId;
use crate::check::draft::{ConstId, FnId, LocalId};
use crate::check::expr::FunctionKind;

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Local(Local),
    /// Another name for a path from a variable, by its index among the resolver's.
    Place(usize, Local),
    Item(FnId),
    Const(ConstId),
    Variant(DeclarationId, u32),
    /// A method, imported as a function.
    Method(&'static str),
    Input(u32),
    Host(u32),
    Declared(DeclarationId),
    /// An alias, by its [`Annotation::Shared`](crate::annotation::Annotation::Shared).
    Alias(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Local {
    pub(super) id: LocalId,
    pub(super) mutable: bool,
    /// How many functions were open when it was declared.
    pub(super) owner: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Space {
    Values,
    Types,
}

pub(super) enum Lookup {
    Found(Meaning),
    /// Only a local of this name exists, outside the item that asks.
    OutOfReach(LocalId),
    Missing,
}

#[derive(Default)]
pub(super) struct Scopes<'s> {
    innermost: [HashMap<&'s str, usize, RandomState>; 2],
    entries: Vec<Entry<'s>>,
    /// For each function being resolved, the first owner whose variables it can see.
    functions: Vec<usize>,
    /// The library sees no entry before this one.
    pub(super) floor: usize,
    /// The text's variables that went out of scope with no use.
    pub(super) unused: Vec<LocalId>,
}

struct Entry<'s> {
    name: &'s str,
    meaning: Meaning,
    shadowed: Option<usize>,
    /// The nearest meaning of the name that an item declared here could see.
    global: Option<Meaning>,
    is_used: Cell<bool>,
}

/// A state to return to at the end of a block.
#[derive(Clone, Copy)]
pub(super) struct Mark(pub(super) usize);

impl Meaning {
    pub(super) fn space(self) -> Space {
        if matches!(self, Meaning::Declared(_) | Meaning::Alias(_)) {
            Space::Types
        } else {
            Space::Values
        }
    }

    fn local(self) -> Option<Local> {
        if let Meaning::Local(local) | Meaning::Place(_, local) = self { Some(local) } else { None }
    }
}

impl<'s> Scopes<'s> {
    pub(super) fn with_capacity(values: usize) -> Self {
        let names = HashMap::with_capacity_and_hasher(values, RandomState::default());
        Scopes {
            innermost: [names, HashMap::default()],
            entries: Vec::with_capacity(values),
            ..Scopes::default()
        }
    }

    pub(super) fn define(&mut self, name: &'s str, meaning: Meaning) {
        let shadowed = self.innermost[meaning.space() as usize].insert(name, self.entries.len());
        let global = match meaning.local() {
            Some(_) => shadowed.and_then(|entry| self.entries[entry].global),
            None => Some(meaning),
        };
        self.entries.push(Entry { name, meaning, shadowed, global, is_used: Cell::new(false) });
    }

    fn innermost(&self, space: Space, name: &str) -> Option<&Entry<'s>> {
        let entry = self.innermost[space as usize].get(name).filter(|&&entry| entry >= self.floor);
        entry.map(|&entry| &self.entries[entry])
    }

    /// What a use of `name` means.
    pub(super) fn lookup(&self, space: Space, name: &str) -> Lookup {
        let entry = self.innermost(space, name);
        entry.inspect(|entry| entry.is_used.set(true)).map_or(Lookup::Missing, |it| self.reach(it))
    }

    /// The same for a value, where asking is no use of it.
    pub(super) fn peek(&self, name: &str) -> Lookup {
        self.innermost(Space::Values, name).map_or(Lookup::Missing, |entry| self.reach(entry))
    }

    /// The `fn` of this name, if nothing has named it.
    pub(super) fn unused_item(&self, name: &str) -> Option<FnId> {
        match self.innermost(Space::Values, name).filter(|entry| !entry.is_used.get())?.meaning {
            Meaning::Item(id) => Some(id),
            _ => None,
        }
    }

    fn reach(&self, entry: &Entry<'_>) -> Lookup {
        match entry.meaning.local() {
            Some(local) if self.floor == 0 && Some(&local.owner) < self.functions.last() => {
                entry.global.map_or(Lookup::OutOfReach(local.id), Lookup::Found)
            }
            _ => Lookup::Found(entry.meaning),
        }
    }

    pub(super) fn is_defined_since(&self, mark: Mark, space: Space, name: &str) -> bool {
        self.innermost[space as usize].get(name).is_some_and(|&entry| entry >= mark.0)
    }

    /// The nearest names: enough for a guess at a slip, and few enough to compare quickly.
    pub(super) fn names(&self, space: Space) -> impl Iterator<Item = &'s str> {
        let nearest = self.entries.iter().rev().take(2000);
        nearest.filter(move |entry| entry.meaning.space() == space).map(|entry| entry.name)
    }

    /// What each name of a value means here, in no order.
    pub(super) fn values(&self) -> impl Iterator<Item = Meaning> {
        self.innermost[Space::Values as usize].values().map(|&entry| self.entries[entry].meaning)
    }

    /// Those of [`names`](Scopes::names) that are of a `fn`, or of a host's function.
    pub(super) fn functions(&self) -> impl Iterator<Item = &'s str> {
        let nearest = self.entries.iter().rev().take(2000);
        nearest
            .filter(|it| matches!(it.meaning, Meaning::Item(_) | Meaning::Host(_)))
            .map(|it| it.name)
    }

    /// How many functions are open.
    pub(super) fn depth(&self) -> usize {
        self.functions.len()
    }

    pub(super) fn mark(&self) -> Mark {
        Mark(self.entries.len())
    }

    pub(super) fn restore(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.0..).rev() {
            if let Meaning::Local(local) = entry.meaning
                && !entry.is_used.get()
                && self.floor == 0
                && !entry.name.starts_with('_')
            {
                self.unused.push(local.id);
            }
            let names = &mut self.innermost[entry.meaning.space() as usize];
            match entry.shadowed {
                Some(shadowed) => names.insert(entry.name, shadowed),
                None => names.remove(entry.name),
            };
        }
    }

    pub(super) fn open_function(&mut self, kind: FunctionKind) {
        let inherited = self.functions.last().copied().filter(|_| kind == FunctionKind::Closure);
        self.functions.push(inherited.unwrap_or(self.functions.len() + 1));
    }

    pub(super) fn close_function(&mut self) {
        self.functions.pop();
    }
}
