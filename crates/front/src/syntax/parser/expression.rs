//! Operators, and what can follow an operand.

use super::{Parsed, Parser};
use crate::Span;
use crate::primitive::{BinaryOp, UnaryOp};
use crate::syntax::ast::{Id, Literal, MethodCall, Name, Range, Suffix, Syntax};
use crate::syntax::lexer::Token;
use crate::syntax::{Advice, Diagnostic, quote, refused};

/// How tightly an infix operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Assignment,
    Range,
    Any,
    All,
    Comparison,
    Sum,
    Product,
    Cast,
}

impl Precedence {
    fn of(token: Token) -> Option<Precedence> {
        Some(match token {
            Token::Equals | Token::Update(_) => Precedence::Assignment,
            Token::DotDot | Token::DotDotEq => Precedence::Range,
            Token::OrOr => Precedence::Any,
            Token::AndAnd => Precedence::All,
            Token::Operator(BinaryOp::Add | BinaryOp::Sub) => Precedence::Sum,
            Token::Operator(BinaryOp::Mul | BinaryOp::Div | BinaryOp::Rem) => Precedence::Product,
            Token::Operator(_) => Precedence::Comparison,
            Token::As => Precedence::Cast,
            _ => return None,
        })
    }
}

impl<'s> Parser<'s> {
    pub(super) fn expression(&mut self) -> Parsed<Id> {
        self.tighter_than(None)
    }

    /// Parses the rest of an expression whose first operand is known.
    pub(super) fn continue_expression(&mut self, first: Id, start: Span) -> Parsed<Id> {
        let left = self.postfix(first, start)?;
        self.infix(left, start, None)
    }

    pub(super) fn at_expression(&self) -> bool {
        use Token::*;
        let literal = matches!(self.token, Number | Str | RawStr | Char | True | False);
        let operand = literal || matches!(self.token, Name | OpenParen | OpenBracket);
        let prefix =
            matches!(self.token, Operator(BinaryOp::Sub | BinaryOp::Mul) | Ampersand | Bang);
        let other = matches!(self.token, Bar | OrOr | Move | Break | Continue | Return);
        operand || prefix || other || self.at_block_like()
    }

    /// What a `let` in a condition matches. It ends at a `&&`.
    pub(super) fn scrutinee(&mut self) -> Parsed<Id> {
        self.tighter_than(Some(Precedence::All))
    }

    fn tighter_than(&mut self, floor: Option<Precedence>) -> Parsed<Id> {
        let start = self.span;
        if floor.is_none() && matches!(self.token, Token::DotDot | Token::DotDotEq) {
            let (dots, _) = self.advance();
            return self.range(None, dots, start);
        }
        let left = self.prefix()?;
        self.infix(left, start, floor)
    }

    fn infix(&mut self, mut left: Id, start: Span, floor: Option<Precedence>) -> Parsed<Id> {
        while let level @ Some(_) = Precedence::of(self.token)
            && level > floor
        {
            left = match self.advance().0 {
                Token::Operator(op) => {
                    self.refuse_lookalike(op)?;
                    let (first, right) = (self.span, self.tighter_than(level)?);
                    if level == Some(Precedence::Comparison) && Precedence::of(self.token) == level
                    {
                        return Err(self.chained(op, first.to(self.previous)));
                    }
                    self.extend(left, Suffix::Binary(op, right), start)
                }
                Token::As => {
                    let cast = self.cast()?;
                    self.extend(left, cast, start)
                }
                dots @ (Token::DotDot | Token::DotDotEq) => self.range(Some(left), dots, start)?,
                token @ (Token::AndAnd | Token::OrOr) => {
                    let mut operands = vec![left, self.tighter_than(level)?];
                    while self.eat(token) {
                        operands.push(self.tighter_than(level)?);
                    }
                    let form = if token == Token::AndAnd { Syntax::All } else { Syntax::Any };
                    self.add(form(operands), start)
                }
                Token::Update(op) => self.assignment(left, Some(op), start)?,
                _ => self.assignment(left, None, start)?,
            };
        }
        Ok(left)
    }

    /// `a ** 2` and `10% * a` would multiply and divide, since a `*` before a value does nothing.
    fn refuse_lookalike(&self, op: BinaryOp) -> Parsed<()> {
        if self.token != Token::Operator(BinaryOp::Mul) {
            return Ok(());
        }
        let is_spaced = |text: Option<char>| text.is_some_and(char::is_whitespace);
        let before = is_spaced(self.text[..self.previous.range().start].chars().next_back());
        let after = is_spaced(self.text[self.span.range().end..].chars().next());
        let misleads = match op {
            BinaryOp::Mul => self.previous.end == self.span.start && (after || !before),
            BinaryOp::Rem => {
                after
                    && matches!(self.nodes.last(), Some((Syntax::Literal(Literal::Int(_) | Literal::Float(_)), span)) if span.end == self.previous.start)
            }
            _ => false,
        };
        misleads.then(|| self.recognised()).flatten().map_or(Ok(()), Err)
    }

    /// For a comparison by `op` with `middle`, which another follows.
    fn chained(&self, op: BinaryOp, middle: Span) -> Diagnostic {
        use BinaryOp::*;
        let help = Advice::new("write `a < b && b < c`");
        let help = match (op, self.token) {
            (Lt | Le, Token::Operator(Lt | Le))
            | (Gt | Ge, Token::Operator(Gt | Ge))
            | (Eq, Token::Operator(Eq)) => {
                help.replacing(middle.after(), format!(" && {}", self.text_of(middle)))
            }
            (Lt, Token::Operator(Gt)) => {
                "in an expression, types follow `::`, as in `Vec::<i64>::new()`".into()
            }
            _ => help,
        };
        Diagnostic::new(self.span, "comparisons cannot be chained").with_help(help)
    }

    fn assignment(&mut self, target: Id, operator: Option<BinaryOp>, start: Span) -> Parsed<Id> {
        let value = self.nested_bare(Self::expression)?;
        Ok(self.add(Syntax::Assign { target, operator, value }, start))
    }

    fn range(&mut self, first: Option<Id>, dots: Token, start: Span) -> Parsed<Id> {
        let inclusive = dots == Token::DotDotEq;
        let has_end = match self.token {
            Token::OpenBrace if self.awaits_block => inclusive || self.block_ends_range(),
            _ => inclusive || self.at_expression(),
        };
        let end = has_end.then(|| self.tighter_than(Some(Precedence::Range))).transpose()?;
        Ok(self.add(Syntax::Range(Range { start: first, end, inclusive }), start))
    }

    /// Tells `for i in 0..{ n } {}` from `for i in 0.. { break }`, by what follows the block.
    fn block_ends_range(&self) -> bool {
        let (mut lexer, mut depth, mut jumps) = (self.lexer.clone(), 1, false);
        while depth > 0 {
            match lexer.next().0 {
                Token::OpenBrace => depth += 1,
                Token::CloseBrace => depth -= 1,
                Token::Break | Token::Return => jumps = true,
                Token::End => return false,
                _ => {}
            }
        }
        match lexer.next().0 {
            Token::OpenBrace | Token::Dot | Token::As => true,
            Token::Operator(_) | Token::OpenParen => !jumps,
            _ => false,
        }
    }

    fn cast(&mut self) -> Parsed<Suffix<'s>> {
        let open = self.span;
        if self.eat(Token::OpenParen) {
            let cast = self.bracketed(Self::cast)?;
            return self.close(open, Token::CloseParen).map(|()| cast);
        }
        let Name { text, span } = self.name("`i64` or `f64`")?;
        let help = match text {
            "i64" => return Ok(Suffix::Unary(UnaryOp::AsInt)),
            "f64" => return Ok(Suffix::Unary(UnaryOp::AsFloat)),
            "usize" => return Ok(Suffix::AsNatural),
            "str" | "String" => "call `.to_string()`",
            "bool" => "compare instead: `x != 0`",
            "Decimal" => "write `Decimal::from(n)`",
            "int" | "float" | "double" => {
                let ours = if text == "int" { "i64" } else { "f64" };
                let fault = Diagnostic::new(span, format!("cannot cast to `{text}`"));
                return Err(fault.with_help(Advice::write(span, ours)));
            }
            _ => "the casts are `as i64`, `as usize` and `as f64`; there are no other number types",
        };
        Err(Diagnostic::new(span, format!("cannot cast to {}", quote(text))).with_help(help))
    }

    fn prefix(&mut self) -> Parsed<Id> {
        let start = self.span;
        let op = match self.token {
            Token::Operator(BinaryOp::Sub) => UnaryOp::Neg,
            Token::Bang => UnaryOp::Not,
            Token::Ampersand | Token::AndAnd | Token::Operator(BinaryOp::Mul) => {
                self.reference()?;
                return self.nested(Self::prefix);
            }
            _ => {
                let operand = self.primary()?;
                return self.postfix(operand, start);
            }
        };
        self.advance();
        // A method binds tighter than the minus, so `-2.abs()` has no negative literal.
        if op == UnaryOp::Neg && self.token == Token::Number && self.lexer.peek() != Token::Dot {
            let literal = self.number(Some(start))?;
            return self.postfix(literal, start);
        }
        let operand = self.nested(Self::prefix)?;
        Ok(self.extend(operand, Suffix::Unary(op), start))
    }

    /// Takes a `&` and any lifetime, which change nothing.
    pub(super) fn reference(&mut self) -> Parsed<()> {
        let (_, start) = self.advance();
        self.eat(Token::Lifetime);
        if self.token == Token::Mut { Err(refused("&mut", start.to(self.span))) } else { Ok(()) }
    }

    fn postfix(&mut self, mut left: Id, start: Span) -> Parsed<Id> {
        loop {
            let open = self.span;
            let suffix = if self.eat(Token::OpenParen) {
                Suffix::Call(self.list(Token::CloseParen, Self::expression)?)
            } else if self.eat(Token::OpenBracket) {
                let index = self.bracketed(Self::expression)?;
                self.close(open, Token::CloseBracket).map(|()| Suffix::Index(index))?
            } else if self.eat(Token::Question) {
                Suffix::Try
            } else if !self.eat(Token::Dot) {
                return Ok(left);
            } else if self.token == Token::Number {
                self.position()
            } else {
                self.member()?
            };
            left = self.extend(left, suffix, start);
        }
    }

    /// The `0` of `t.0`. In `t.0.1`, the lexer has taken both for one number.
    fn position(&mut self) -> Suffix<'s> {
        let (whole, token) = (self.span, self.text_of(self.span));
        let text = token.split('.').next().unwrap_or(token);
        if text.len() < token.len() {
            self.lexer = self.lexer.restarted_at(whole.range().start + text.len());
            self.span.end = whole.start + text.len() as u32;
        }
        Suffix::Field(Name { text, span: self.advance().1 })
    }

    fn member(&mut self) -> Parsed<Suffix<'s>> {
        let name = self.name("a field or a method")?;
        let mut result = None;
        if self.eat(Token::PathSeparator) {
            result = self.type_arguments()?.into_iter().next();
        } else if self.token != Token::OpenParen {
            return Ok(Suffix::Field(name));
        }
        self.expect(Token::OpenParen, "`(` after a method's name")?;
        let arguments = self.list(Token::CloseParen, Self::expression)?;
        Ok(Suffix::Method(Box::new(MethodCall { name, result, arguments })))
    }

    /// Applies `suffix` to `operand`, lengthening its chain if it is one.
    fn extend(&mut self, operand: Id, suffix: Suffix<'s>, start: Span) -> Id {
        let whole = start.to(self.previous);
        let (Syntax::Chain(_, suffixes), span) = &mut self.nodes[operand.0 as usize] else {
            return self.add(Syntax::Chain(operand, vec![(suffix, whole)]), start);
        };
        suffixes.push((suffix, whole));
        *span = whole;
        operand
    }
}
