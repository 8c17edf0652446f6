//! Other languages' forms, recognised where the parser stops, and how each is written here.

mod operators;
mod slip;
mod statements;
mod values;

use self::slip::Slip;
use super::diagnostic::Diagnostic;
use super::tokens::Tokens;
use crate::Span;

/// What is wrong at the token `fault`, in the statement that starts at `statement`.
pub(super) fn recognise(text: &str, statement: usize, fault: Span) -> Option<Diagnostic> {
    let (tokens, at) = Tokens::around(text, statement, fault);
    let slip = Slip { tokens, at };
    statements::recognise(&slip)
        .or_else(|| values::recognise(&slip))
        .or_else(|| operators::recognise(&slip))
}
