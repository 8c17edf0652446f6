//! Types and paths.

use super::{Parsed, Parser};
use crate::primitive::BinaryOp;
use crate::syntax::ast::{Name, Path, TypeForm, TypeName};
use crate::syntax::lexer::Token;
use crate::syntax::{Diagnostic, refused};

const OPEN_ANGLE: Token = Token::Operator(BinaryOp::Lt);

impl<'s> Parser<'s> {
    pub(super) fn type_name(&mut self) -> Parsed<TypeName<'s>> {
        while matches!(self.token, Token::Ampersand | Token::AndAnd) {
            self.reference()?;
        }
        let start = self.span;
        let form = if self.eat(Token::Underscore) {
            TypeForm::Open
        } else if self.eat(Token::Fn) {
            self.function_type()?
        } else if self.eat(Token::Impl) || self.eat(Token::Dyn) {
            self.trait_type()?
        } else if self.eat(Token::OpenParen) {
            match self.tuple(Self::type_name)? {
                Ok(parts) => TypeForm::Tuple(parts),
                Err(inside) => return Ok(inside),
            }
        } else if self.eat(Token::OpenBracket) {
            let item = Box::new(self.nested(Self::type_name)?);
            let length = self.eat(Token::Semicolon).then(|| self.bracketed(Self::expression));
            let length = length.transpose()?;
            self.close(start, Token::CloseBracket).map(|()| TypeForm::List(item, length))?
        } else {
            let first = self.name("a type")?;
            TypeForm::Path(Box::new(self.path(first, true)?))
        };
        Ok(TypeName { form, span: start.to(self.previous) })
    }

    /// An optional `-> T`.
    pub(super) fn result_type(&mut self) -> Parsed<Option<TypeName<'s>>> {
        self.eat(Token::Arrow).then(|| self.nested_bare(Self::type_name)).transpose()
    }

    /// From the `(`.
    fn function_type(&mut self) -> Parsed<TypeForm<'s>> {
        self.expect(Token::OpenParen, "`(`")?;
        let mut parts = self.list(Token::CloseParen, |parser| {
            // Rust lets a parameter have a name here, which means nothing.
            let is_name = matches!(parser.token, Token::Name | Token::Underscore);
            if is_name && parser.lexer.peek() == Token::Colon {
                parser.advance();
                parser.advance();
            }
            parser.type_name()
        })?;
        let unit = TypeName { form: TypeForm::Tuple(Vec::new()), span: self.previous };
        parts.push(self.result_type()?.unwrap_or(unit));
        Ok(TypeForm::Function(parts))
    }

    /// What follows `impl` or `dyn`.
    fn trait_type(&mut self) -> Parsed<TypeForm<'s>> {
        let (keyword, mut name) = (self.previous, self.name("`Fn`")?);
        while self.eat(Token::PathSeparator) {
            name = self.name("a name")?;
        }
        let form = match name.text {
            "Fn" | "FnMut" | "FnOnce" => self.function_type()?,
            // Whatever fails says why with a string.
            "Error" => TypeForm::Path(Box::new(Path::of(Name { text: "str", ..name }))),
            "Iterator" | "IntoIterator" => {
                return Err(refused("impl Iterator", keyword.to(name.span)));
            }
            _ => return Err(refused("trait", keyword.to(name.span))),
        };
        while self.eat(Token::Operator(BinaryOp::Add)) {
            if !self.eat(Token::Lifetime) {
                self.name("a bound")?;
            }
        }
        Ok(form)
    }

    /// The rest of a path. Only in a type may `<` follow a name directly.
    pub(super) fn path(&mut self, first: Name<'s>, is_type: bool) -> Parsed<Path<'s>> {
        let mut path = Path::of(first);
        while self.eat(Token::PathSeparator) || (is_type && self.token == OPEN_ANGLE) {
            if self.token != OPEN_ANGLE {
                path.segments.push(self.name("a name")?);
            } else if path.arguments.is_none() {
                path.arguments = Some((self.type_arguments()?, path.segments.len()));
            } else {
                return Err(Diagnostic::new(self.span, "a path takes one list of types"));
            }
        }
        Ok(Path { span: first.span.to(self.previous), ..path })
    }

    /// `<A, B>`, without any lifetimes.
    pub(super) fn type_arguments(&mut self) -> Parsed<Vec<TypeName<'s>>> {
        self.expect(OPEN_ANGLE, "`<`")?;
        let mut arguments = Vec::new();
        while !self.eat_closing_angle() {
            if !self.eat(Token::Lifetime) {
                arguments.push(self.nested(Self::type_name)?);
            }
            if self.eat_closing_angle() {
                break;
            }
            self.expect(Token::Comma, "`,` or `>`")?;
        }
        Ok(arguments)
    }

    /// Skips an item's lifetime parameters, and refuses any other.
    pub(super) fn generics(&mut self) -> Parsed<()> {
        if self.eat(OPEN_ANGLE) {
            while !self.eat_closing_angle() {
                let bound = Token::Operator(BinaryOp::Add);
                if ![Token::Lifetime, Token::Comma, Token::Colon, bound].contains(&self.token) {
                    return Err(refused("generic", self.span));
                }
                self.advance();
            }
        }
        Ok(())
    }

    fn eat_closing_angle(&mut self) -> bool {
        if self.token == Token::Operator(BinaryOp::Ge) {
            self.lexer = self.lexer.restarted_at(self.span.range().start + 1);
            (self.token, self.span.end) = (Token::Operator(BinaryOp::Gt), self.span.start + 1);
        }
        self.eat(Token::Operator(BinaryOp::Gt))
    }
}
