//! What one reading of a document keeps, and what it wants at one place.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use serde::de::Error;
use stackwell_front::shape::{Case, ShapeId};

use crate::runtime::schema::{Misfit, PathStep, Table};

/// How many arrays and objects may be open at once.
const MAX_NESTING: u16 = 128;

pub(super) struct Reading<'t> {
    pub(super) table: &'t Table,
    /// A format's error has no room for a path, so that is built here as the error passes.
    misfit: RefCell<Misfit>,
    /// How many more bytes may be read a second time, to try the variants of enums.
    pub(super) retries: Cell<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Seed<'r> {
    pub(super) reading: &'r Reading<'r>,
    pub(super) wanted: Wanted<'r>,
    /// A key that has been used already, as an enum's tag.
    pub(super) tag: Option<&'r str>,
    /// How many seeds are in progress. Some, as for an `Option`, read nothing themselves.
    pub(super) level: u16,
    pub(super) nesting: u16,
    pub(super) is_buffered: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Wanted<'r> {
    Value(ShapeId),
    /// A map's key, which is a string in most formats.
    Key(ShapeId),
    /// The fields of a struct or of a variant.
    Fields(&'r Case),
}

impl<'t> Reading<'t> {
    pub(super) fn new(table: &'t Table) -> Reading<'t> {
        Reading { table, misfit: RefCell::default(), retries: Cell::new(0) }
    }

    /// What went wrong and where, given the `error` that came out.
    pub(super) fn take_misfit(&self, error: &impl Display) -> Misfit {
        let mut misfit = self.misfit.take();
        if misfit.message.is_empty() {
            misfit.message = error.to_string();
        }
        misfit
    }
}

impl<'r> Seed<'r> {
    pub(super) fn new(reading: &'r Reading<'r>, id: ShapeId) -> Seed<'r> {
        let wanted = Wanted::Value(id);
        Seed { reading, wanted, tag: None, level: 0, nesting: 0, is_buffered: false }
    }

    /// For the same place in the data.
    pub(super) fn wanting(self, wanted: Wanted<'r>) -> Seed<'r> {
        Seed { wanted, level: self.level + 1, ..self }
    }

    /// For an item or a field.
    pub(super) fn part(self, id: ShapeId) -> Seed<'r> {
        Seed { tag: None, nesting: self.nesting + 1, ..self.wanting(Wanted::Value(id)) }
    }

    pub(super) fn check_depth<E: Error>(self) -> Result<(), E> {
        match self.nesting > MAX_NESTING || self.level > 8 * MAX_NESTING {
            true => Err(self.fail(format!("the data nests more than {MAX_NESTING} deep"))),
            false => Ok(()),
        }
    }

    #[cold]
    pub(super) fn fail<E: Error>(self, message: String) -> E {
        self.fail_with(Misfit::new(message))
    }

    #[cold]
    pub(super) fn fail_with<E: Error>(self, misfit: Misfit) -> E {
        let error = E::custom(&misfit.message);
        self.reading.misfit.replace(misfit);
        error
    }

    #[cold]
    pub(super) fn at_key<E>(self, key: &str, error: E) -> E {
        self.reading.misfit.borrow_mut().steps.push(PathStep::Key(key.to_owned()));
        error
    }

    #[cold]
    pub(super) fn at_index<E>(self, index: usize, error: E) -> E {
        self.reading.misfit.borrow_mut().steps.push(PathStep::Index(index));
        error
    }
}

/// A string of the data's, for a message.
pub(super) fn shown(text: &str) -> String {
    let end = text.floor_char_boundary(60);
    format!("{:?}{}", &text[..end], if end < text.len() { "…" } else { "" })
}
