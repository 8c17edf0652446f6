//! From text to a syntax tree, and from faults to messages.

pub(crate) mod ast;
mod diagnostic;
mod lexer;
mod literal;
mod parser;
mod render;
mod scan;
mod suggest;

pub use diagnostic::{Diagnostic, LoadError};
pub(crate) use diagnostic::{Diagnostics, quote};
pub(crate) use parser::{parse, parse_literal};
pub(crate) use scan::{is_unfinished, names, spell_name};
pub(crate) use suggest::closest;
