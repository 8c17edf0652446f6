//! Blocks, the forms that end in one, functions and types.

use super::{Parsed, Parser};
use crate::Type;
use crate::syntax::Diagnostic;
use crate::syntax::ast::{Annotation, Binding, For, Function, Id, Item, Syntax};
use crate::syntax::lexer::Token;

impl<'s> Parser<'s> {
    /// Parses statements and an optional value, up to `close` or the end of the text.
    pub(super) fn block_contents(&mut self, close: Token) -> Parsed<Syntax<'s>> {
        let at_close = |parser: &Self| parser.token == close || parser.token == Token::End;
        let mut items = Vec::new();
        while !at_close(self) {
            if self.eat(Token::Let) {
                items.push(self.let_statement()?);
            } else if self.eat(Token::Fn) {
                items.push(self.fn_item()?);
            } else if !self.eat(Token::Semicolon) {
                let (value, ends_itself) = self.expression_statement()?;
                if at_close(self) {
                    return Ok(Syntax::Block(items, Some(value)));
                }
                let semicolon = self.eat(Token::Semicolon);
                if !semicolon && !ends_itself {
                    return Err(self.missing_semicolon());
                }
                items.push(Item::Expr { value, semicolon });
            }
        }
        Ok(Syntax::Block(items, None))
    }

    /// As in Rust, a statement that starts with a block-like form ends with it, unless a method
    /// follows. The flag says that it did.
    fn expression_statement(&mut self) -> Parsed<(Id, bool)> {
        if !self.at_block_like() {
            return Ok((self.expression()?, false));
        }
        let start = self.span;
        let first = self.block_like()?;
        if self.token == Token::Dot {
            return Ok((self.continue_expression(first, start)?, false));
        }
        Ok((first, true))
    }

    fn let_statement(&mut self) -> Parsed<Item<'s>> {
        let binding = self.annotated_binding()?;
        self.expect(Token::Equals, "`=` and a first value")?;
        let value = self.expression()?;
        if !self.eat(Token::Semicolon) {
            return Err(self.missing_semicolon());
        }
        Ok(Item::Let(binding, value))
    }

    fn fn_item(&mut self) -> Parsed<Item<'s>> {
        let name = self.name("the function's name")?;
        self.expect(Token::OpenParen, "`(`")?;
        let parameters = self.list(Token::CloseParen, Self::annotated_binding)?;
        let result = self.result_type()?;
        Ok(Item::Fn(name, Function { parameters, result, body: self.block()? }))
    }

    pub(super) fn closure(&mut self) -> Parsed<Syntax<'s>> {
        let parameters = match self.advance().0 {
            Token::Bar => self.list(Token::Bar, Self::annotated_binding)?,
            _ => Vec::new(),
        };
        let (result, body) = match self.token {
            Token::Arrow => (self.result_type()?, self.nested(Self::block)?),
            _ => (Annotation::Absent, self.nested(Self::expression)?),
        };
        Ok(Syntax::Closure(Box::new(Function { parameters, result, body })))
    }

    pub(super) fn at_block_like(&self) -> bool {
        matches!(self.token, Token::OpenBrace | Token::If | Token::While | Token::Loop | Token::For)
    }

    pub(super) fn block_like(&mut self) -> Parsed<Id> {
        let start = self.span;
        let syntax = if self.eat(Token::If) {
            self.if_arms()?
        } else if self.eat(Token::While) {
            Syntax::While(self.condition()?, self.block()?)
        } else if self.eat(Token::Loop) {
            Syntax::Loop(self.block()?)
        } else if self.eat(Token::For) {
            self.for_loop()?
        } else {
            return self.block();
        };
        Ok(self.add(syntax, start))
    }

    fn block(&mut self) -> Parsed<Id> {
        let open = self.span;
        self.expect(Token::OpenBrace, "`{`")?;
        let contents = self.nested(|parser| parser.block_contents(Token::CloseBrace))?;
        if !self.eat(Token::CloseBrace) {
            return Err(self.unclosed(open, "`}`"));
        }
        Ok(self.add(contents, open))
    }

    fn if_arms(&mut self) -> Parsed<Syntax<'s>> {
        let mut arms = Vec::new();
        loop {
            arms.push((self.condition()?, self.block()?));
            if !self.eat(Token::Else) {
                return Ok(Syntax::If(arms, None));
            } else if !self.eat(Token::If) {
                return Ok(Syntax::If(arms, Some(self.block()?)));
            }
        }
    }

    fn condition(&mut self) -> Parsed<Id> {
        let condition = self.nested_bare(Self::expression)?;
        match self.nodes[condition.0 as usize] {
            (Syntax::Assign { operator: None, .. }, span) => {
                Err(Diagnostic::new(span, "this condition is an assignment")
                    .with_help("to compare, write `==`"))
            }
            _ => Ok(condition),
        }
    }

    fn for_loop(&mut self) -> Parsed<Syntax<'s>> {
        let variable = self.binding()?;
        self.expect(Token::In, "`in`")?;
        // A bracket here holds either the whole range, or only the first part of its start.
        let (open, mut is_bracketed) = (self.span, self.eat(Token::OpenParen));
        let mut start = self.nested_bare(Self::expression)?;
        if is_bracketed && self.eat(Token::CloseParen) {
            start = self.nested_bare(|parser| parser.continue_expression(start, open))?;
            is_bracketed = false;
        }
        let inclusive = self.eat(Token::DotDotEq);
        if !inclusive {
            self.expect(Token::DotDot, "`..` or `..=`")?;
        }
        let end = self.nested_bare(Self::expression)?;
        if is_bracketed && !self.eat(Token::CloseParen) {
            return Err(self.unclosed(open, "`)`"));
        }
        Ok(Syntax::For(Box::new(For { variable, start, end, inclusive, body: self.block()? })))
    }

    fn binding(&mut self) -> Parsed<Binding<'s>> {
        let mutable = self.eat(Token::Mut);
        let ignored = !mutable && self.eat(Token::Underscore);
        let name = if ignored { None } else { Some(self.name("a name")?.text) };
        Ok(Binding { name, span: self.previous, mutable, annotation: Annotation::Absent })
    }

    fn annotated_binding(&mut self) -> Parsed<Binding<'s>> {
        let mut binding = self.binding()?;
        if self.eat(Token::Colon) {
            binding.annotation = self.annotation()?;
        }
        Ok(binding)
    }

    /// An optional `-> T`.
    fn result_type(&mut self) -> Parsed<Annotation> {
        if !self.eat(Token::Arrow) {
            return Ok(Annotation::Plain(Type::Unit));
        }
        self.nested_bare(Self::annotation)
    }

    fn annotation(&mut self) -> Parsed<Annotation> {
        if self.eat(Token::Underscore) {
            return Ok(Annotation::Absent);
        } else if self.eat(Token::Fn) {
            self.expect(Token::OpenParen, "`(`")?;
            let parameters = self.list(Token::CloseParen, Self::annotation)?;
            return Ok(Annotation::Function(parameters, Box::new(self.result_type()?)));
        } else if self.eat(Token::OpenParen) {
            if self.eat(Token::CloseParen) {
                return Ok(Annotation::Plain(Type::Unit));
            }
            let inside = self.nested(Self::annotation)?;
            return self.expect(Token::CloseParen, "`)`").map(|()| inside);
        }
        let start = self.span;
        let borrowed = self.eat(Token::Ampersand);
        if borrowed && self.text[self.span.range().start..].starts_with("'static ") {
            self.advance();
            self.advance();
        }
        Ok(match (borrowed, self.name("a type")?.text) {
            (false, "i64") => Annotation::Plain(Type::Int),
            (false, "f64") => Annotation::Plain(Type::Float),
            (false, "bool") => Annotation::Plain(Type::Bool),
            (_, "str") | (false, "String") => Annotation::Plain(Type::Str),
            _ => Annotation::Unknown(start.to(self.previous)),
        })
    }
}
