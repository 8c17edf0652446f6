//! The operands: literals, names, and values written out.

use super::{Parsed, Parser};
use crate::syntax::ast::{Id, Literal, Path, StructLiteral, Syntax};
use crate::syntax::fragment::literal_as;
use crate::syntax::lexer::Token;
use crate::syntax::stray::stray;
use crate::syntax::{Advice, Diagnostic, literal, quote, refused};
use crate::{Span, Type};

impl<'s> Parser<'s> {
    pub(super) fn primary(&mut self) -> Parsed<Id> {
        let start = self.span;
        let syntax = match self.token {
            Token::Name => return self.named(),
            Token::Number => return self.number(None),
            Token::Bar | Token::OrOr => self.closure()?,
            // Every closure copies what it captures, so `move` adds nothing.
            Token::Move if matches!(self.lexer.peek(), Token::Bar | Token::OrOr) => {
                self.advance();
                self.closure()?
            }
            Token::Let if self.awaits_block => {
                self.advance();
                let pattern = self.pattern()?;
                self.expect(Token::Equals, "`=`")?;
                Syntax::Let(pattern, self.nested_bare(Self::scrutinee)?)
            }
            Token::Move => return Err(self.unexpected("an expression")),
            _ if self.at_block_like() => return self.block_like(),
            _ if !self.at_expression() => return Err(self.unexpected("an expression")),
            _ => match self.advance().0 {
                Token::True => Syntax::Literal(Literal::Bool(true)),
                Token::False => Syntax::Literal(Literal::Bool(false)),
                Token::Str | Token::Char => {
                    Syntax::Literal(literal::string(self.text_of(start), start)?)
                }
                Token::RawStr => Syntax::Literal(literal::raw_string(self.text_of(start))),
                Token::Break | Token::Continue if self.token == Token::Lifetime => {
                    return Err(refused("label", self.span));
                }
                Token::Break if self.at_expression() => {
                    return Err(Diagnostic::new(self.span, "`break` takes no value").with_help(
                        "end it with `;`, and keep any result in a `let mut` variable",
                    ));
                }
                Token::Break => Syntax::Break,
                Token::Continue => Syntax::Continue,
                Token::Return if self.at_expression() => {
                    Syntax::Return(Some(self.nested_bare(Self::expression)?))
                }
                Token::Return => Syntax::Return(None),
                Token::OpenBracket => self.items(Token::CloseBracket, true)?,
                _ => match self.tuple(Self::expression)? {
                    Ok(parts) if parts.is_empty() => Syntax::Literal(Literal::Unit),
                    Ok(parts) => Syntax::Tuple(parts),
                    Err(inside) => return Ok(inside),
                },
            },
        };
        Ok(self.add(syntax, start))
    }

    /// A name, a path, a macro or a struct.
    fn named(&mut self) -> Parsed<Id> {
        let name = self.name("a name")?;
        let opens =
            |token| matches!(token, Token::OpenParen | Token::OpenBracket | Token::OpenBrace);
        let syntax = match self.token {
            Token::Bang if opens(self.lexer.peek()) => self.macro_call(name)?,
            Token::PathSeparator => {
                let path = self.path(name, false)?;
                if self.at_fields() {
                    self.struct_literal(path)?
                } else {
                    Syntax::Path(Box::new(path))
                }
            }
            _ if self.at_fields() => self.struct_literal(Path::of(name))?,
            _ => Syntax::Name(name.text),
        };
        Ok(self.add(syntax, name.span))
    }

    /// Looks ahead, so that `elif x {` and `try { 1 }` are not taken for structs.
    fn at_fields(&self) -> bool {
        if self.token != Token::OpenBrace {
            return false;
        }
        let mut ahead = self.lexer.clone();
        match (ahead.next().0, ahead.next().0) {
            // No block starts so.
            (Token::Name, Token::Colon | Token::Comma) => true,
            (Token::Name, Token::CloseBrace) | (Token::CloseBrace | Token::DotDot, _) => {
                !self.awaits_block
            }
            _ => false,
        }
    }

    fn struct_literal(&mut self, path: Path<'s>) -> Parsed<Syntax<'s>> {
        let ((_, open), mut fields, mut base) = (self.advance(), Vec::new(), None);
        while self.token != Token::CloseBrace && base.is_none() {
            if self.eat(Token::DotDot) {
                base = Some(self.bracketed(Self::expression)?);
                continue;
            }
            let name = self.name("a field")?;
            let value = if self.eat(Token::Colon) {
                self.bracketed(Self::expression)?
            } else {
                self.add(Syntax::Name(name.text), name.span)
            };
            fields.push((name, value));
            self.comma_or(open, Token::CloseBrace)?;
        }
        self.close(open, Token::CloseBrace)?;
        Ok(Syntax::Struct(Box::new(StructLiteral { path, fields, base })))
    }

    /// `a, b, c]` or `x; n]`.
    pub(super) fn items(&mut self, close: Token, is_array: bool) -> Parsed<Syntax<'s>> {
        let (open, mut items) = (self.previous, Vec::new());
        while !self.eat(close) {
            let item = self.bracketed(Self::expression)?;
            if items.is_empty() && self.eat(Token::Semicolon) {
                let count = self.bracketed(Self::expression)?;
                return self.close(open, close).map(|()| Syntax::Repeat { item, count, is_array });
            }
            items.push(item);
            self.comma_or(open, close)?;
        }
        Ok(Syntax::List { items, is_array })
    }

    pub(super) fn number(&mut self, minus: Option<Span>) -> Parsed<Id> {
        let (_, span) = self.advance();
        let (token, whole) = (self.text_of(span), minus.unwrap_or(span).to(span));
        let syntax = match literal::number(token, minus.is_some(), whole)? {
            Some(Literal::Int(value)) if token.ends_with("usize") => Syntax::Natural(value),
            Some(literal) => Syntax::Literal(literal),
            None => return Err(self.malformed_number(span)),
        };
        Ok(self.add(syntax, whole))
    }

    fn malformed_number(&self, span: Span) -> Diagnostic {
        let (token, end) = (self.text_of(span), span.range().end);
        if self.text[end..].starts_with('\u{2212}') {
            return stray(self.text, end);
        }
        let (digits, suffix) =
            token.split_at(token.find(char::is_alphabetic).unwrap_or(token.len()));
        let digits = digits.trim_end_matches('_');
        let width = suffix.strip_prefix(['i', 'u', 'U', 'l', 'L', 'n']);
        let help = match suffix {
            "f32" | "f" | "F" if let Some(float) = literal_as(digits, Type::Float) => {
                Advice::write(span, float).because("the one float type is `f64`")
            }
            _ if matches!(width, Some("" | "8" | "16" | "32" | "64" | "128" | "size")) => {
                Advice::write(span, digits).because("the integer types are `i64` and `usize`")
            }
            _ => "numbers look like `1_000`, `0xff` or `1.5e3`; to multiply, write `2 * x`".into(),
        };
        Diagnostic::new(span, format!("{} is not a number", quote(token))).with_help(help)
    }
}
