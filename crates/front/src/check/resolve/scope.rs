//! Which names are visible, and where each function keeps its variables.

use std::collections::HashMap;

use crate::check::expr::{FunctionId, FunctionKind, Place, Var, VarId};

/// How many variables closures may capture only to hand them to the closures inside them. Each
/// use of a name can cost one for every level of nesting.
pub(super) const MAX_RELAYED: usize = 1_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning {
    Local(Local),
    Item(FunctionId),
    Input(u32),
    Host(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Local {
    pub(super) id: VarId,
    pub(super) mutable: bool,
    /// The index in [`Scopes::functions`] of the function that declares it.
    owner: usize,
    slot: u32,
}

pub(super) enum Lookup {
    Found(Meaning),
    /// Only a local of this name exists, outside the `fn` item that asks.
    OutOfReach(VarId),
    Missing,
}

#[derive(Default)]
pub(super) struct Scopes<'s> {
    innermost: HashMap<&'s str, usize>,
    entries: Vec<Entry<'s>>,
    /// The functions being resolved, outermost first.
    functions: Vec<OpenFunction>,
    /// Past [`MAX_RELAYED`], places are wrong, and the program must be rejected.
    pub(super) relayed: usize,
}

struct Entry<'s> {
    name: &'s str,
    meaning: Meaning,
    shadowed: Option<usize>,
    /// The nearest meaning of the name that a `fn` item declared here could see.
    global: Option<Meaning>,
}

#[derive(Default)]
struct OpenFunction {
    /// The index of the nearest enclosing function that is not a closure, or of this one.
    outermost_visible: usize,
    slots: u32,
    captures: Vec<Var>,
    capture_of: HashMap<VarId, u32>,
}

/// A state to return to at the end of a block.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    entries: usize,
    slots: u32,
}

impl<'s> Scopes<'s> {
    pub(super) fn define(&mut self, name: &'s str, meaning: Meaning) {
        let shadowed = self.innermost.insert(name, self.entries.len());
        let global = match meaning {
            Meaning::Local(_) => shadowed.and_then(|entry| self.entries[entry].global),
            _ => Some(meaning),
        };
        self.entries.push(Entry { name, meaning, shadowed, global });
    }

    /// Gives a variable the next slot of the current function.
    pub(super) fn allocate(&mut self, id: VarId, mutable: bool) -> Local {
        let owner = self.functions.len() - 1;
        let slot = self.functions[owner].slots;
        self.functions[owner].slots += 1;
        Local { id, mutable, owner, slot }
    }

    pub(super) fn lookup(&self, name: &str) -> Lookup {
        let Some(entry) = self.innermost.get(name).map(|&entry| &self.entries[entry]) else {
            return Lookup::Missing;
        };
        match entry.meaning {
            Meaning::Local(local) if local.owner < self.current().outermost_visible => {
                entry.global.map_or(Lookup::OutOfReach(local.id), Lookup::Found)
            }
            meaning => Lookup::Found(meaning),
        }
    }

    pub(super) fn is_defined_since(&self, mark: Mark, name: &str) -> bool {
        self.innermost.get(name).is_some_and(|&entry| entry >= mark.entries)
    }

    /// The nearest names: enough for a guess at a slip, and few enough to compare quickly.
    pub(super) fn names(&self) -> impl Iterator<Item = &'s str> {
        self.entries.iter().rev().take(2000).map(|entry| entry.name)
    }

    pub(super) fn is_captured(&self, local: Local) -> bool {
        local.owner < self.functions.len() - 1
    }

    /// Reaches `local` from the current function, capturing it in each closure on the way.
    pub(super) fn access(&mut self, local: Local) -> Var {
        let (id, closures) = (local.id, &mut self.functions[local.owner + 1..]);
        let holder = closures.iter().rposition(|closure| closure.capture_of.contains_key(&id));
        let mut place = match holder {
            Some(holder) => Place::Captured(closures[holder].capture_of[&id]),
            None => Place::Local(local.slot),
        };
        let lacking = &mut closures[holder.map_or(0, |holder| holder + 1)..];
        self.relayed += lacking.len().saturating_sub(1);
        for closure in lacking.iter_mut().take_while(|_| self.relayed <= MAX_RELAYED) {
            let index = closure.captures.len() as u32;
            closure.captures.push(Var { id, place });
            closure.capture_of.insert(id, index);
            place = Place::Captured(index);
        }
        Var { id, place }
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { entries: self.entries.len(), slots: self.current().slots }
    }

    pub(super) fn restore(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.entries..).rev() {
            match entry.shadowed {
                Some(shadowed) => self.innermost.insert(entry.name, shadowed),
                None => self.innermost.remove(entry.name),
            };
        }
        if let Some(function) = self.functions.last_mut() {
            function.slots = mark.slots;
        }
    }

    pub(super) fn open_function(&mut self, kind: FunctionKind) {
        let outermost_visible = match kind {
            FunctionKind::Closure => self.current().outermost_visible,
            FunctionKind::Main | FunctionKind::Item => self.functions.len(),
        };
        self.functions.push(OpenFunction { outermost_visible, ..OpenFunction::default() });
    }

    /// Gives what the function captures.
    pub(super) fn close_function(&mut self) -> Vec<Var> {
        self.functions.pop().map(|function| function.captures).unwrap_or_default()
    }

    fn current(&self) -> &OpenFunction {
        &self.functions[self.functions.len() - 1]
    }
}
