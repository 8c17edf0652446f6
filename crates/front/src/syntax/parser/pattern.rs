//! Patterns.

use super::{Parsed, Parser};
use crate::Span;
use crate::primitive::BinaryOp;
use crate::syntax::ast::{Binding, Id, Parts, Pattern, PatternId, Range, Syntax};
use crate::syntax::lexer::Token;
use crate::syntax::refused;

impl<'s> Parser<'s> {
    pub(super) fn pattern(&mut self) -> Parsed<PatternId> {
        self.eat(Token::Bar);
        let (start, first) = (self.span, self.single_pattern()?);
        if self.token != Token::Bar {
            return Ok(first);
        }
        let mut alternatives = vec![first];
        while self.eat(Token::Bar) {
            alternatives.push(self.single_pattern()?);
        }
        Ok(self.add_pattern(Pattern::Or(alternatives), start))
    }

    /// A pattern with no `|` at its top, and perhaps its type.
    pub(super) fn binding(&mut self) -> Parsed<Binding<'s>> {
        let pattern = self.single_pattern()?;
        Ok(Binding { pattern, ty: self.eat(Token::Colon).then(|| self.type_name()).transpose()? })
    }

    fn single_pattern(&mut self) -> Parsed<PatternId> {
        while matches!(self.token, Token::Ampersand | Token::AndAnd) {
            self.reference()?;
        }
        let (first, start) = (self.token, self.span);
        let pattern = match first {
            _ if self.eat(Token::Underscore) => Pattern::Wild,
            Token::DotDot | Token::DotDotEq => self.range_pattern(None)?,
            _ if self.eat(Token::OpenBracket) => {
                Pattern::Slice(self.list(Token::CloseBracket, Self::pattern)?)
            }
            _ if self.eat(Token::OpenParen) => match self.tuple(Self::pattern)? {
                Ok(parts) => Pattern::Tuple(parts),
                Err(only) if matches!(self.patterns[only.0 as usize].0, Pattern::Rest) => {
                    Pattern::Tuple(vec![only])
                }
                Err(inside) => return Ok(inside),
            },
            Token::Name if self.at_path_pattern() => self.path_pattern()?,
            Token::Name | Token::Mut | Token::Ref => return self.name_pattern(),
            _ if self.at_bound() => match (self.bound()?, self.token) {
                (first, Token::DotDot | Token::DotDotEq) => self.range_pattern(Some(first))?,
                (value, _) => Pattern::Value(value),
            },
            _ => return Err(self.unexpected("a name or a pattern")),
        };
        Ok(self.add_pattern(pattern, start))
    }

    fn at_path_pattern(&self) -> bool {
        use Token::*;
        matches!(self.lexer.peek(), PathSeparator | OpenParen | OpenBrace | DotDot | DotDotEq)
    }

    fn name_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.span;
        if self.token == Token::Ref && matches!(self.lexer.peek(), Token::Name | Token::Mut) {
            self.advance();
            if self.token == Token::Mut {
                return Err(refused("ref mut", start.to(self.span)));
            }
        }
        let (mutable, name) = (self.eat(Token::Mut), self.name("a name")?);
        let inner = self.eat(Token::At).then(|| self.nested(Self::single_pattern)).transpose()?;
        Ok(self.add_pattern(Pattern::Name { name, mutable, inner }, start))
    }

    fn path_pattern(&mut self) -> Parsed<Pattern<'s>> {
        let first = self.name("a name")?;
        let (path, open) = (Box::new(self.path(first, false)?), self.span);
        if matches!(self.token, Token::DotDot | Token::DotDotEq) {
            let first = self.add(Syntax::Path(path), first.span);
            return self.range_pattern(Some(first));
        } else if self.eat(Token::OpenParen) {
            let parts = self.list(Token::CloseParen, Self::pattern)?;
            return Ok(Pattern::Variant(path, Parts::Positional(parts), false));
        } else if !self.eat(Token::OpenBrace) {
            return Ok(Pattern::Variant(path, Parts::Unit, false));
        }
        let mut fields = Vec::new();
        while !matches!(self.token, Token::CloseBrace | Token::DotDot) {
            if self.lexer.peek() == Token::Colon {
                let name = self.name("a field")?;
                self.advance();
                fields.push((name, self.nested(Self::pattern)?));
            } else {
                let short = self.name_pattern()?;
                if let (Pattern::Name { name, .. }, _) = self.patterns[short.0 as usize] {
                    fields.push((name, short));
                }
            }
            self.comma_or(open, Token::CloseBrace)?;
        }
        let has_rest = self.eat(Token::DotDot);
        self.close(open, Token::CloseBrace)?;
        Ok(Pattern::Variant(path, Parts::Named(fields), has_rest))
    }

    /// From the dots.
    fn range_pattern(&mut self, start: Option<Id>) -> Parsed<Pattern<'s>> {
        let inclusive = self.advance().0 == Token::DotDotEq;
        let end = (inclusive || self.at_bound()).then(|| self.bound()).transpose()?;
        Ok(if start.or(end).is_some() {
            Pattern::Range(Range { start, end, inclusive })
        } else {
            Pattern::Rest
        })
    }

    fn at_bound(&self) -> bool {
        use Token::*;
        let literal = matches!(self.token, Number | Str | RawStr | Char | True | False);
        literal || matches!(self.token, Name | Operator(BinaryOp::Sub))
    }

    /// A literal or a constant.
    fn bound(&mut self) -> Parsed<Id> {
        let start = self.span;
        if !self.at_bound() {
            Err(self.unexpected("the end of the range"))
        } else if self.token == Token::Name {
            let first = self.name("a name")?;
            let path = self.path(first, false)?;
            Ok(self.add(Syntax::Path(Box::new(path)), start))
        } else if !self.eat(Token::Operator(BinaryOp::Sub)) {
            self.primary()
        } else if self.token == Token::Number {
            self.number(Some(start))
        } else {
            Err(self.unexpected("a number"))
        }
    }

    fn add_pattern(&mut self, pattern: Pattern<'s>, start: Span) -> PatternId {
        self.patterns.push((pattern, start.to(self.previous)));
        PatternId(self.patterns.len() as u32 - 1)
    }
}
