//! The papers' `Env`, for all the calls in progress at once.
//!
//! The papers' closures hold the whole list of variables in scope, and `LOOKUP n` walks down it.
//! Here a closure copies only the variables that it uses, and each variable has a fixed place.

use super::{Census, Holds, Pile, Tagged};
use crate::check::expr::Place;

/// The inputs, then for each call its callee, its parameters and its `let`s.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Environment {
    values: Pile<Tagged>,
    /// Where the running call's variables start.
    base: usize,
}

/// Enough to go back to an earlier environment of the same call.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Scope(u32);

/// Enough to go back to the caller's environment.
#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Caller(u32);

impl Environment {
    /// Places are kept as `u32`, which halves the size of a stack element.
    pub(crate) const CAPACITY: usize = u32::MAX as usize / 2;

    pub(crate) fn new(inputs: impl IntoIterator<Item = Tagged>) -> Environment {
        let mut values = Pile::default();
        // The program is not a function, so it has no callee.
        values.extend(inputs.into_iter().chain([Tagged::Unit]));
        Environment { base: values.len(), values }
    }

    #[inline(always)]
    pub(crate) fn input(&self, index: u32) -> &Tagged {
        self.at(index as usize)
    }

    #[inline(always)]
    pub(crate) fn lookup(&self, place: Place) -> &Tagged {
        match place {
            Place::Local(slot) => self.at(self.base + slot as usize),
            Place::Captured(index) => &self.at(self.base - 1).captured()[index as usize],
        }
    }

    #[inline(always)]
    pub(crate) fn local(&mut self, place: Place) -> &mut Tagged {
        let Place::Local(slot) = place else { unreachable!("a capture cannot be assigned") };
        self.values.get_mut(self.base + slot as usize).expect("the variable is in scope")
    }

    /// A variable's value, for its last use.
    #[inline]
    pub(crate) fn take(&mut self, place: Place) -> Tagged {
        std::mem::replace(self.local(place), Tagged::Unit)
    }

    #[inline(always)]
    pub(crate) fn bind(&mut self, value: Tagged) {
        self.values.push(value);
    }

    #[inline(always)]
    pub(crate) fn unbind(&mut self, count: u32) {
        self.values.truncate(self.len() - count as usize);
    }

    /// Starts a call whose callee and `arguments` were the last values bound.
    #[inline(always)]
    pub(crate) fn enter(&mut self, arguments: u32) -> Caller {
        let base = self.len() - arguments as usize;
        Caller(std::mem::replace(&mut self.base, base) as u32)
    }

    #[inline(always)]
    pub(crate) fn leave(&mut self, caller: Caller) {
        self.values.truncate(self.base - 1);
        self.base = caller.0 as usize;
    }

    /// The value bound `count` before the last.
    #[inline(always)]
    pub(crate) fn recent(&self, count: u32) -> &Tagged {
        self.at(self.len() - 1 - count as usize)
    }

    #[inline(always)]
    pub(crate) fn scope(&self) -> Scope {
        Scope(self.len() as u32)
    }

    #[inline]
    pub(crate) fn restore(&mut self, scope: Scope) {
        self.values.truncate(scope.0 as usize);
    }

    /// The running call's variables, newest first, and then its captures.
    pub(crate) fn visible(&self) -> impl Iterator<Item = &Tagged> {
        let own = self.values.iter().rev().take(self.len() - self.base);
        own.chain(self.at(self.base - 1).captured())
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.values.bytes()
    }

    /// As [`Pile::share`].
    pub(crate) fn share(&mut self) -> usize {
        self.values.share()
    }

    #[inline(always)]
    fn at(&self, index: usize) -> &Tagged {
        self.values.get(index).expect("the variable is in scope")
    }
}

impl Holds for Environment {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.values.weigh(census);
    }
}
