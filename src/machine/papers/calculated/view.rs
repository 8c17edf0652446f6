//! Showing a machine's configuration as the cells of a table, each of a bounded size.

use std::borrow::Cow;

use super::Address;
use crate::check::expr::Interrupts;
use crate::machine::tagged::Tagged;
use crate::runtime::data::abridged;

/// The most characters of a string that a cell shows.
const STRING_CHARS: usize = 20;

/// The most items of a list that a cell shows.
const LIST_ITEMS: usize = 6;

/// How to show the machine `M`, running one piece of code.
pub(crate) trait View<M> {
    /// The parts of the configuration that this code uses.
    fn columns(&self) -> Vec<String>;

    fn instruction(&self, at: Address) -> String;

    /// One for each column.
    fn cells(&self, machine: &M) -> Vec<String>;

    /// The top of its stack, if it has one, as the items of a cell.
    fn stack(&self, _: &M) -> Vec<String> {
        Vec::new()
    }
}

/// Which optional parts of a configuration some code uses.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Uses {
    pub(crate) env: bool,
    pub(crate) calls: bool,
    pub(crate) handlers: bool,
    pub(crate) status: bool,
}

pub(crate) fn shorten(text: &str, chars: usize) -> Cow<'_, str> {
    match text.char_indices().nth(chars) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// An instruction's own text, which may hold a string.
pub(crate) fn instruction(text: &str) -> Cow<'_, str> {
    shorten(text, "PUSH \"\"".len() + STRING_CHARS)
}

pub(crate) fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", first(items).join(", "))
}

/// The first few, and then `…` if there are more.
pub(crate) fn first(mut items: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<_> = items.by_ref().take(LIST_ITEMS).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown
}

/// A function is shown as `CLO`, its code as `code` writes it, and what it captured.
pub(crate) fn value(value: &Tagged, code: &impl Fn(Address) -> String) -> String {
    let entry = match value {
        Tagged::Function(entry) => entry,
        Tagged::Closure(closure) => &closure.entry,
        plain => return shallow(plain),
    };
    format!("CLO {} {}", code(Address(entry.code)), list(value.captured().iter().map(shallow)))
}

pub(crate) fn status(interrupts: Interrupts) -> &'static str {
    match interrupts {
        Interrupts::Blocked => "B",
        Interrupts::Unblocked => "U",
    }
}

fn shallow(value: &Tagged) -> String {
    match value {
        Tagged::Function(_) | Tagged::Closure(_) => "CLO …".to_owned(),
        Tagged::Str(text) => format!("{:?}", shorten(text, STRING_CHARS)),
        Tagged::Data(_) => abridged(value, 2 * STRING_CHARS),
        plain => plain.value().to_string(),
    }
}
