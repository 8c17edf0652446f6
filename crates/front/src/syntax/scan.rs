//! Questions about text that its tokens answer.

use super::lexer::{Lexer, Token};
use super::parse;
use crate::Span;

/// Every name in `text`, whatever it stands for.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    let names = tokens(text).filter(|(token, _)| *token == Token::Name);
    names.map(|(_, span)| text[span.range()].trim_start_matches("r#"))
}

/// Whether the first fault in `text` is that it ends too soon.
pub fn is_unfinished(text: &str) -> bool {
    let Err(fault) = parse(text) else { return false };
    match tokens(text).find(|(_, span)| span.end > fault.span().start) {
        // A string or comment that never ends.
        Some((Token::Invalid, span)) => text[span.range().start..].starts_with(['"', 'r', '/']),
        later => later.is_none(),
    }
}

fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || Some(lexer.next())).take_while(|(token, _)| *token != Token::End)
}
