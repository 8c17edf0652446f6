//! Questions about text that its tokens answer.

use super::lexer::{Lexer, Token};
use crate::Span;

/// Every name in `text`, whatever it stands for.
pub fn names(text: &str) -> impl Iterator<Item = &str> {
    let names = tokens(text).filter(|(token, _)| *token == Token::Name);
    names.map(|(_, span)| text[span.range()].trim_start_matches("r#"))
}

fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    let mut lexer = Lexer::new(text);
    std::iter::from_fn(move || Some(lexer.next())).take_while(|(token, _)| *token != Token::End)
}
