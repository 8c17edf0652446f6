//! Operators, calls and the simple operands.

use super::{Parsed, Parser};
use crate::Span;
use crate::primitive::{BinaryOp, Notation, UnaryOp};
use crate::syntax::ast::{Id, Literal, Name, Suffix, Syntax};
use crate::syntax::lexer::Token;
use crate::syntax::{Diagnostic, closest, literal, quote};

/// How tightly an infix operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Assignment,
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
        let operand = matches!(self.token, Name | Number | Str | RawStr | True | False | OpenParen);
        let prefix = matches!(self.token, Bang | Bar | OrOr | Move | Operator(BinaryOp::Sub));
        operand || prefix || self.at_block_like() || matches!(self.token, Break | Continue | Return)
    }

    fn tighter_than(&mut self, floor: Option<Precedence>) -> Parsed<Id> {
        let start = self.span;
        let left = self.prefix()?;
        self.infix(left, start, floor)
    }

    fn infix(&mut self, mut left: Id, start: Span, floor: Option<Precedence>) -> Parsed<Id> {
        while let level @ Some(_) = Precedence::of(self.token)
            && level > floor
        {
            left = match self.advance().0 {
                Token::Operator(op) => {
                    let right = self.tighter_than(level)?;
                    if level == Some(Precedence::Comparison) && Precedence::of(self.token) == level
                    {
                        return Err(Diagnostic::new(self.span, "comparisons cannot be chained")
                            .with_help("write `a < b && b < c`"));
                    }
                    self.extend(left, Suffix::Binary(op, right), start)
                }
                Token::As => {
                    let cast = self.cast()?;
                    self.extend(left, Suffix::Unary(cast), start)
                }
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

    fn assignment(&mut self, left: Id, operator: Option<BinaryOp>, start: Span) -> Parsed<Id> {
        let target = match self.nodes[left.0 as usize] {
            (Syntax::Name(text), span) => Name { text, span },
            (_, span) => {
                let help = operator.is_none().then_some("to compare, write `==`");
                let fault = Diagnostic::new(span, "only a variable can be assigned to");
                return Err(fault.with_any_help(help));
            }
        };
        let value = self.nested_bare(Self::expression)?;
        Ok(self.add(Syntax::Assign { target, operator, value }, start))
    }

    fn cast(&mut self) -> Parsed<UnaryOp> {
        let Name { text, span } = self.name("`i64` or `f64`")?;
        let is_cast = |op: &&UnaryOp| op.signature().spelling.strip_prefix("as ") == Some(text);
        UnaryOp::ALL.iter().find(is_cast).copied().ok_or_else(|| {
            Diagnostic::new(span, format!("cannot cast to {}", quote(text))).with_help(match text {
                "str" | "String" => "call `.to_string()`",
                "bool" => "compare instead: `x != 0`",
                _ => "the casts are `as i64` and `as f64`",
            })
        })
    }

    fn prefix(&mut self) -> Parsed<Id> {
        let start = self.span;
        let op = match self.token {
            Token::Operator(BinaryOp::Sub) => UnaryOp::Neg,
            Token::Bang => UnaryOp::Not,
            _ => {
                let operand = self.primary()?;
                return self.postfix(operand, start);
            }
        };
        self.advance();
        // A method binds tighter than the minus, so `-2.abs()` has no negative literal.
        if op == UnaryOp::Neg && self.token == Token::Number && self.lexer.peek() != Token::Dot {
            let literal = self.number(Some(start))?;
            let literal = self.add(Syntax::Literal(literal), start);
            return self.postfix(literal, start);
        }
        let operand = self.nested(Self::prefix)?;
        Ok(self.extend(operand, Suffix::Unary(op), start))
    }

    fn postfix(&mut self, mut left: Id, start: Span) -> Parsed<Id> {
        loop {
            let suffix = if self.eat(Token::OpenParen) {
                Suffix::Call(self.list(Token::CloseParen, Self::expression)?)
            } else if self.eat(Token::Dot) {
                self.method()?
            } else {
                return Ok(left);
            };
            left = self.extend(left, suffix, start);
        }
    }

    fn method(&mut self) -> Parsed<Suffix> {
        let Name { text, span } = self.name("a method")?;
        let unary = UnaryOp::ALL.iter().find(|op| op.signature().spelling == text);
        let binary = BinaryOp::ALL.iter().find(|op| op.signature().spelling == text);
        if unary.is_none() && binary.is_none() {
            let signatures = UnaryOp::ALL.iter().map(|op| op.signature());
            let methods = signatures
                .chain(BinaryOp::ALL.iter().map(|op| op.signature()))
                .filter(|signature| signature.notation == Notation::Method);
            return Err(Diagnostic::new(span, format!("there is no method {}", quote(text)))
                .with_any_help(closest(text, methods.map(|method| method.spelling))));
        }
        self.expect(Token::OpenParen, "`(` after a method's name")?;
        match (unary, binary, &self.list(Token::CloseParen, Self::expression)?[..]) {
            (Some(op), _, []) => Ok(Suffix::Unary(*op)),
            (_, Some(op), [argument]) => Ok(Suffix::Binary(*op, *argument)),
            _ => {
                let takes = if unary.is_some() { "no arguments" } else { "one argument" };
                Err(Diagnostic::new(span.to(self.previous), format!("`{text}` takes {takes}")))
            }
        }
    }

    /// Applies `suffix` to `operand`, lengthening its chain if it is one.
    fn extend(&mut self, operand: Id, suffix: Suffix, start: Span) -> Id {
        let whole = start.to(self.previous);
        let (Syntax::Chain(_, suffixes), span) = &mut self.nodes[operand.0 as usize] else {
            return self.add(Syntax::Chain(operand, vec![(suffix, whole)]), start);
        };
        suffixes.push((suffix, whole));
        *span = whole;
        operand
    }

    fn primary(&mut self) -> Parsed<Id> {
        let start = self.span;
        let syntax = match self.token {
            Token::Name => Syntax::Name(self.name("a name")?.text),
            Token::Number => Syntax::Literal(self.number(None)?),
            Token::Bar | Token::OrOr => self.closure()?,
            // Every closure copies what it captures, so `move` adds nothing.
            Token::Move if matches!(self.lexer.peek(), Token::Bar | Token::OrOr) => {
                self.advance();
                self.closure()?
            }
            Token::Move => return Err(self.unexpected("an expression")),
            _ if self.at_block_like() => return self.block_like(),
            _ if !self.at_expression() => return Err(self.unexpected("an expression")),
            _ => match self.advance().0 {
                Token::True => Syntax::Literal(Literal::Bool(true)),
                Token::False => Syntax::Literal(Literal::Bool(false)),
                Token::Str => Syntax::Literal(literal::string(self.text_of(start), start)?),
                Token::RawStr => Syntax::Literal(literal::raw_string(self.text_of(start))),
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
                _ if self.eat(Token::CloseParen) => Syntax::Literal(Literal::Unit),
                _ => return self.parenthesised(start),
            },
        };
        Ok(self.add(syntax, start))
    }

    fn parenthesised(&mut self, open: Span) -> Parsed<Id> {
        let inside = self.nested(Self::expression)?;
        if self.eat(Token::CloseParen) { Ok(inside) } else { Err(self.unclosed(open, "`)`")) }
    }

    fn number(&mut self, minus: Option<Span>) -> Parsed<Literal> {
        let (_, span) = self.advance();
        let token = self.text_of(span);
        literal::number(token, minus.is_some(), minus.unwrap_or(span).to(span))?.ok_or_else(|| {
            Diagnostic::new(span, format!("{} is not a number", quote(token)))
                .with_help("numbers look like `1_000`, `0xff` or `1.5e3`, and are `i64` or `f64`")
        })
    }
}
