//! Tokens to a syntax tree, by recursive descent.

mod expression;
mod item;
mod macros;
mod operand;
mod pattern;
mod recovery;
mod statement;
mod types;
mod unexpected;

use super::ast::{Allowance, Ast, Id, Literal, Method, Name, Pattern, Syntax, TypeName};
use super::lexer::{Lexer, Token};
use super::{Diagnostic, Diagnostics, delimiters, literal};
use crate::primitive::BinaryOp;
use crate::{Span, descend};

const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How deep brackets, blocks, closures and prefix operators may nest.
const MAX_NESTING: u32 = 500;

/// The same for forms that nest with no bracket, as in `a = b = c` and `return return x`. It is
/// high enough that a program within [`MAX_NESTING`] does not meet it by accident.
const MAX_BARE_NESTING: u32 = 4 * MAX_NESTING;

type Parsed<T> = Result<T, Diagnostic>;

pub fn parse(text: &str) -> Result<Ast<'_>, Diagnostics> {
    if text.len() > MAX_SOURCE_BYTES {
        let message = "the source is over the size limit of 16 MiB";
        return Err(Diagnostic::new(Span::default(), message).into());
    }
    let mut parser = Parser::new(text);
    match parser.program() {
        Some(root) => Ok(parser.into_ast(root)),
        None if parser.is_too_deep => Err(parser.faults.into_iter().collect()),
        None => Err(delimiters::blame(text, parser.faults).into_iter().collect()),
    }
}

/// Whether the first fault in `text` is that it ends too soon.
pub fn is_unfinished(text: &str) -> bool {
    if text.len() > MAX_SOURCE_BYTES {
        return false;
    }
    let mut parser = Parser { has_given_up: true, ..Parser::new(text) };
    let is_faulty = parser.program().is_none();
    // A string or a comment may never end.
    let is_open = || text[parser.span.range().start..].starts_with(['"', 'r', '/']);
    is_faulty
        && (parser.token == Token::End || (parser.token == Token::Invalid && is_open()))
        && parser.faults[0].span().start >= parser.previous.end
}

/// Parses the library's `impl` blocks.
pub fn parse_library(text: &str) -> Parsed<(Ast<'_>, Vec<Method<'_>>)> {
    let mut parser = Parser { is_library: true, has_given_up: true, ..Parser::new(text) };
    let mut methods = Vec::new();
    while parser.token != Token::End {
        parser.impl_block(&mut methods)?;
    }
    Ok((parser.into_ast(Id(0)), methods))
}

/// Parses the type that `text` starts with.
pub fn parse_type(text: &str) -> Parsed<TypeName<'_>> {
    Parser { has_given_up: true, ..Parser::new(text) }.type_name()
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
    patterns: Vec<(Pattern<'s>, Span)>,
    /// Whether a `{` after a name starts a block, as it does in a condition.
    awaits_block: bool,
    is_library: bool,
    nesting: u32,
    bare_nesting: u32,
    allowances: Vec<Allowance<'s>>,
    /// Where the innermost statement, or arm of a `match`, starts.
    statement: usize,
    /// Those that it has gone on after.
    faults: Vec<Diagnostic>,
    /// Whether the next fault ends the parse.
    has_given_up: bool,
    is_too_deep: bool,
}

impl<'s> Parser<'s> {
    fn new(text: &'s str) -> Parser<'s> {
        let mut lexer = Lexer::new(text);
        let (token, span) = lexer.next();
        let previous = Span { end: span.start, ..span };
        let nodes = Vec::with_capacity((text.len() / 4).min(64));
        Parser {
            text,
            lexer,
            token,
            span,
            previous,
            nodes,
            patterns: Vec::new(),
            awaits_block: false,
            is_library: false,
            nesting: 0,
            bare_nesting: 0,
            allowances: Vec::new(),
            statement: 0,
            faults: Vec::new(),
            has_given_up: false,
            is_too_deep: false,
        }
    }

    /// The whole text, unless it has faults.
    fn program(&mut self) -> Option<Id> {
        let start = self.span;
        match self.block_contents(Token::End) {
            Ok(block) if self.faults.is_empty() => return Some(self.add(block, start)),
            Ok(_) => {}
            Err(fault) => self.faults.push(fault),
        }
        None
    }

    fn into_ast(self, root: Id) -> Ast<'s> {
        let Parser { text, nodes, patterns, allowances, .. } = self;
        Ast { text, nodes, patterns, allowances, root }
    }

    fn advance(&mut self) -> (Token, Span) {
        let taken = (self.token, self.span);
        self.previous = self.span;
        (self.token, self.span) = self.lexer.next();
        if self.is_library && self.text_of(self.span) == "self" {
            self.token = Token::Name;
        }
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

    /// The same inside a bracket, where a struct can be written again.
    fn bracketed<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.awaiting_block(false, |parser| parser.nested(inside))
    }

    fn awaiting_block<T>(&mut self, awaits: bool, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.awaits_block, awaits);
        let parsed = inside(self);
        self.awaits_block = outer;
        parsed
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
            (self.has_given_up, self.is_too_deep) = (true, true);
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
            elements.push(self.bracketed(&mut element)?);
            self.comma_or(open, close)?;
        }
        Ok(elements)
    }

    /// Takes the comma after an element, or leaves the bracket that ends the list.
    fn comma_or(&mut self, open: Span, close: Token) -> Parsed<()> {
        if self.eat(Token::Comma) || self.token == close {
            return Ok(());
        }
        Err(self.unclosed(open, &format!("`,` or {}", closer(close))))
    }

    fn close(&mut self, open: Span, close: Token) -> Parsed<()> {
        if self.eat(close) { Ok(()) } else { Err(self.unclosed(open, closer(close))) }
    }

    /// A list in parentheses, after its `(`, or just one element if no comma follows it.
    fn tuple<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Result<Vec<T>, T>> {
        let open = self.previous;
        if self.eat(Token::CloseParen) {
            return Ok(Ok(Vec::new()));
        }
        let first = self.bracketed(&mut element)?;
        if !self.eat(Token::Comma) {
            return self.close(open, Token::CloseParen).map(|()| Err(first));
        }
        self.previous = open;
        Ok(Ok([first].into_iter().chain(self.list(Token::CloseParen, element)?).collect()))
    }
}

fn closer(token: Token) -> &'static str {
    match token {
        Token::Bar => "`|`",
        Token::CloseBrace => "`}`",
        Token::CloseBracket => "`]`",
        _ => "`)`",
    }
}
