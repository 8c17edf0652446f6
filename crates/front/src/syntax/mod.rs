//! From text to a syntax tree, and from faults to messages.

mod advice;
pub mod ast;
mod delimiters;
mod diagnostic;
pub mod foreign;
pub mod fragment;
mod idioms;
mod lexer;
mod literal;
mod parser;
mod refusal;
mod rejection;
mod render;
mod scan;
mod stray;
mod suggest;
mod tokens;
mod wording;

pub use advice::{Advice, Fix};
pub use diagnostic::Diagnostic;
pub use literal::span_within;
pub use parser::{is_unfinished, parse, parse_library, parse_literal, parse_type};
pub use refusal::refused;
pub use rejection::{Diagnostics, LoadError, MAX_DIAGNOSTICS};
pub use render::{Report, Style};
pub use scan::names;
pub use suggest::{closest, method_respelling, respelling};
pub use wording::{counted, list, quote};
