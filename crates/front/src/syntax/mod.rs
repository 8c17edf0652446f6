//! From text to a syntax tree, and from faults to messages.

pub mod ast;
mod diagnostic;
mod lexer;
mod literal;
mod parser;
mod render;
mod scan;
mod suggest;

pub use diagnostic::{Diagnostic, LoadError};
pub use diagnostic::{Diagnostics, quote};
pub use parser::{parse, parse_literal};
pub use render::{Report, Style};
pub use scan::{is_unfinished, names, spell_name};
pub use suggest::closest;
