//! Blocks, the forms that end in one, and closures.

use super::{Parsed, Parser};
use crate::Span;
use crate::syntax::ast::{Case, Function, Id, Item, Syntax};
use crate::syntax::lexer::Token;
use crate::syntax::{Advice, Diagnostic, fragment};

impl<'s> Parser<'s> {
    /// Parses statements and an optional value, up to `close` or the end of the text.
    pub(super) fn block_contents(&mut self, close: Token) -> Parsed<Syntax<'s>> {
        let (outer, allowances) = (self.statement, self.allowances.len());
        let (mut items, mut value) = (Vec::new(), None);
        while self.token != close && self.token != Token::End {
            let (start, allowances) = (self.span, self.allowances.len());
            if self.token == Token::CloseBrace {
                self.stray_brace()?;
                continue;
            }
            self.statement = start.range().start;
            match self.statement(&mut items, close) {
                Ok(last) => value = last,
                Err(fault) => self.recover(fault, start, Token::Semicolon)?,
            }
            self.end_allowances(allowances, false);
        }
        self.end_allowances(allowances, true);
        self.statement = outer;
        Ok(Syntax::Block(items, value))
    }

    /// Parses a statement into `items`, or gives the block's value.
    fn statement(&mut self, items: &mut Vec<Item<'s>>, close: Token) -> Parsed<Option<Id>> {
        if self.eat(Token::Semicolon) || self.item(items)? {
            return Ok(None);
        } else if self.eat(Token::Let) {
            items.push(self.let_statement()?);
            return Ok(None);
        }
        let (value, ends_itself) = self.expression_statement()?;
        if self.token == close || matches!(self.token, Token::End | Token::CloseBrace) {
            return Ok(Some(value));
        }
        let semicolon = if ends_itself {
            self.eat(Token::Semicolon)
        } else {
            self.semicolon().map(|()| true)?
        };
        items.push(Item::Expr { value, semicolon });
        Ok(None)
    }

    /// After another fault, it is likely to close a block whose `{` that fault was about.
    fn stray_brace(&mut self) -> Parsed<()> {
        if self.faults.is_empty() {
            let fault = Diagnostic::new(self.span, "this `}` closes nothing");
            self.note(fault.with_help("remove it, or add the `{` that it belongs to"))?;
        }
        self.advance();
        Ok(())
    }

    /// As in Rust, a statement that starts with a block-like form ends with it, unless a method
    /// follows. The flag says that it did.
    fn expression_statement(&mut self) -> Parsed<(Id, bool)> {
        if !self.at_block_like() {
            return Ok((self.expression()?, false));
        }
        let start = self.span;
        let first = self.block_like()?;
        if matches!(self.token, Token::Dot | Token::Question) {
            return Ok((self.continue_expression(first, start)?, false));
        }
        Ok((first, true))
    }

    fn let_statement(&mut self) -> Parsed<Item<'s>> {
        let binding = self.binding()?;
        self.expect(Token::Equals, "`=` and a first value")?;
        let value = self.expression()?;
        let otherwise = self.eat(Token::Else).then(|| self.block()).transpose()?;
        self.semicolon().map(|()| Item::Let { binding, value, otherwise })
    }

    pub(super) fn closure(&mut self) -> Parsed<Syntax<'s>> {
        let parameters = match self.advance().0 {
            Token::Bar => self.list(Token::Bar, Self::binding)?,
            _ => Vec::new(),
        };
        let result = self.result_type()?;
        let body = self.nested(if result.is_some() { Self::block } else { Self::expression })?;
        Ok(Syntax::Closure(Box::new(Function { parameters, result, body })))
    }

    pub(super) fn at_block_like(&self) -> bool {
        use Token::*;
        matches!(self.token, OpenBrace | If | While | Loop | For | Match)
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
            let pattern = self.pattern()?;
            self.expect(Token::In, "`in`")?;
            Syntax::For { pattern, source: self.before_block()?, body: self.block()? }
        } else if self.eat(Token::Match) {
            Syntax::Match(self.before_block()?, self.cases()?)
        } else {
            return self.block();
        };
        Ok(self.add(syntax, start))
    }

    pub(super) fn block(&mut self) -> Parsed<Id> {
        let open = self.span;
        self.expect(Token::OpenBrace, "`{`")?;
        let contents = self.bracketed(|parser| parser.block_contents(Token::CloseBrace))?;
        self.close(open, Token::CloseBrace)?;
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

    fn cases(&mut self) -> Parsed<Vec<Case>> {
        let (open, outer, mut cases) = (self.span, self.statement, Vec::new());
        self.expect(Token::OpenBrace, "`{`")?;
        while !matches!(self.token, Token::CloseBrace | Token::End) {
            let (start, allowances) = (self.span, self.allowances.len());
            self.statement = start.range().start;
            match self.case(open) {
                Ok(case) => cases.push(case),
                Err(fault) => self.recover(fault, start, Token::Comma)?,
            }
            self.end_allowances(allowances, false);
        }
        self.statement = outer;
        self.close(open, Token::CloseBrace).map(|()| cases)
    }

    fn case(&mut self, open: Span) -> Parsed<Case> {
        self.attributes()?;
        let pattern = self.nested(Self::pattern)?;
        let guard = self.eat(Token::If).then(|| self.condition()).transpose()?;
        self.expect(Token::FatArrow, "`=>`")?;
        let (body, ends_itself) = self.bracketed(Self::case_body)?;
        if !self.eat(Token::Comma) && !ends_itself {
            self.comma_or(open, Token::CloseBrace)?;
        }
        Ok(Case { pattern, guard, body })
    }

    /// A block as an arm's body is no deeper than the arm.
    fn case_body(&mut self) -> Parsed<(Id, bool)> {
        let is_block = u32::from(self.token == Token::OpenBrace);
        self.nesting -= is_block;
        let body = self.expression_statement();
        self.nesting += is_block;
        body
    }

    fn before_block(&mut self) -> Parsed<Id> {
        self.awaiting_block(true, |parser| parser.nested_bare(Self::expression))
    }

    fn condition(&mut self) -> Parsed<Id> {
        let condition = self.before_block()?;
        if let (Syntax::Assign { operator: None, target, .. }, span) =
            self.nodes[condition.0 as usize]
        {
            let (_, sign) = fragment::operator_after(self.text, self.nodes[target.0 as usize].1);
            let help = Advice::new("to compare, write `==`").replacing(sign, "==");
            self.note(Diagnostic::new(span, "this condition is an assignment").with_help(help))?;
        }
        Ok(condition)
    }
}
