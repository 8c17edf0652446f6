//! Tokens to a syntax tree, by recursive descent. It stops at the first fault.

mod expression;
mod statement;
mod unexpected;

use super::ast::{Ast, Id, Literal, Name, Syntax};
use super::lexer::{Lexer, Token, blame_lookalike};
use super::{Diagnostic, literal};
use crate::primitive::BinaryOp;
use crate::{Span, descend};

const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deep brackets, blocks, closures and prefix operators may nest.
const MAX_NESTING: u32 = 500;

/// The same for forms that nest with no bracket, as in `a = b = c` and `return return x`. It is
/// high enough that a program within [`MAX_NESTING`] does not meet it by accident.
const MAX_BARE_NESTING: u32 = 4 * MAX_NESTING;

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(text: &str) -> Parsed<Ast<'_>> {
    if text.len() > MAX_SOURCE_BYTES {
        return Err(Diagnostic::new(
            Span::default(),
            "the source is over the size limit of 16 MiB",
        ));
    }
    let mut parser = Parser::new(text);
    let start = parser.span;
    let block = parser.block_contents(Token::End).map_err(|fault| blame_lookalike(text, fault))?;
    let root = parser.add(block, start);
    Ok(Ast { nodes: parser.nodes, root })
}

/// The value of `text`, if it is exactly one valid literal.
pub fn parse_literal(text: &str) -> Option<Literal> {
    let mut parser = Parser::new(text);
    let start = parser.span;
    let negative = parser.eat(Token::Operator(BinaryOp::Sub));
    let (token, span) = parser.advance();
    let is_unit = token == Token::OpenParen && parser.eat(Token::CloseParen);
    let (whole, written) = (start.to(parser.previous), parser.text_of(span));
    match token {
        _ if parser.text_of(whole) != text.trim() => None,
        Token::Number => literal::number(written, negative, whole).ok()?,
        _ if negative => None,
        _ if is_unit => Some(Literal::Unit),
        Token::True | Token::False => Some(Literal::Bool(token == Token::True)),
        Token::Str => literal::string(written, span).ok(),
        Token::RawStr => Some(literal::raw_string(written)),
        _ => None,
    }
}

struct Parser<'s> {
    text: &'s str,
    lexer: Lexer<'s>,
    token: Token,
    span: Span,
    /// The span of the last token taken.
    previous: Span,
    nodes: Vec<(Syntax<'s>, Span)>,
    nesting: u32,
    bare_nesting: u32,
}

impl<'s> Parser<'s> {
    fn new(text: &'s str) -> Parser<'s> {
        let mut lexer = Lexer::new(text);
        let (token, span) = lexer.next();
        let previous = Span { end: span.start, ..span };
        let nodes = Vec::with_capacity((text.len() / 4).min(64));
        Parser { text, lexer, token, span, previous, nodes, nesting: 0, bare_nesting: 0 }
    }

    fn advance(&mut self) -> (Token, Span) {
        let taken = (self.token, self.span);
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next();
        taken
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token, expected: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn text_of(&self, span: Span) -> &'s str {
        &self.text[span.range()]
    }

    fn name(&mut self, expected: &str) -> Parsed<Name<'s>> {
        self.expect(Token::Name, expected)?;
        let text = self.text_of(self.previous);
        Ok(Name { text: text.strip_prefix("r#").unwrap_or(text), span: self.previous })
    }

    /// Adds a node that runs from `start` to the last token taken.
    fn add(&mut self, syntax: Syntax<'s>, start: Span) -> Id {
        self.nodes.push((syntax, start.to(self.previous)));
        Id(self.nodes.len() as u32 - 1)
    }

    /// Parses what is inside the bracket, closure or prefix operator just taken.
    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.deeper(|parser| &mut parser.nesting, MAX_NESTING, inside)
    }

    fn nested_bare<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.deeper(|parser| &mut parser.bare_nesting, MAX_BARE_NESTING, inside)
    }

    fn deeper<T>(
        &mut self,
        depth: impl Fn(&mut Self) -> &mut u32,
        limit: u32,
        inside: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        if *depth(self) == limit {
            return Err(Diagnostic::new(
                self.previous,
                format!("nesting is over the limit of {limit}"),
            )
            .with_help("name the inner parts with `let` or `fn`"));
        }
        *depth(self) += 1;
        let parsed = descend(|| inside(self));
        *depth(self) -= 1;
        parsed
    }

    /// Parses elements separated by commas, after an opening bracket and through `close`.
    fn list<T>(
        &mut self,
        close: Token,
        mut element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let (open, mut elements) = (self.previous, Vec::new());
        while !self.eat(close) {
            elements.push(self.nested(&mut element)?);
            if !self.eat(Token::Comma) && self.token != close {
                let expected = if close == Token::Bar { "`,` or `|`" } else { "`,` or `)`" };
                return Err(self.unclosed(open, expected));
            }
        }
        Ok(elements)
    }
}
