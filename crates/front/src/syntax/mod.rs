//! From text to a syntax tree, and from faults to messages.

pub mod ast;
mod diagnostic;
mod lexer;
mod literal;
mod parser;
mod refusal;
mod render;
mod scan;
mod suggest;

pub use diagnostic::{Diagnostic, LoadError};
pub use diagnostic::{Diagnostics, list, quote};
pub use literal::span_within;
pub use parser::{parse, parse_library, parse_literal, parse_type};
pub use refusal::refused;
pub use render::{Report, Style};
pub use scan::{is_unfinished, names};
pub use suggest::closest;
