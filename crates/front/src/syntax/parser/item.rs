//! Items and their attributes.

use super::{Parsed, Parser};
use crate::Type;
use crate::syntax::ast::{
    Allowance, Attribute, FnItem, Function, Item, Literal, Method, Name, Parts, Path, Receiver,
    TypeItem, TypeName, VariantItem,
};
use crate::syntax::lexer::Token;
use crate::syntax::{Diagnostic, literal, quote, refused};

const SERDE_OPTIONS: [&str; 6] = ["rename", "rename_all", "default", "tag", "untagged", "other"];

impl<'s> Parser<'s> {
    /// Parses an item into `items`, if one is next. Attributes before anything else are dropped.
    pub(super) fn item(&mut self, items: &mut Vec<Item<'s>>) -> Parsed<bool> {
        let attributes = self.attributes()?;
        self.visibility()?;
        if self.token == Token::Const && self.lexer.peek() == Token::Fn {
            self.advance();
        }
        let item = match self.token {
            Token::Fn => {
                let name = self.item_name()?;
                self.expect(Token::OpenParen, "`(`")?;
                Item::Fn(Box::new(FnItem {
                    name,
                    attributes,
                    function: self.signature_and_body()?,
                }))
            }
            Token::Impl => return Err(refused("impl", self.span)),
            // A keyword that is used as a name gets a better message as an expression.
            _ if !matches!(
                self.token,
                Token::Struct
                    | Token::Enum
                    | Token::Type
                    | Token::Const
                    | Token::Use
                    | Token::Reserved
            ) || self.lexer.peek() != Token::Name =>
            {
                return Ok(false);
            }
            Token::Struct => self.struct_item(attributes)?,
            Token::Enum => self.enum_item(attributes)?,
            Token::Type => {
                let name = self.item_name()?;
                self.expect(Token::Equals, "`=`")?;
                let ty = self.type_name()?;
                self.semicolon().map(|()| Item::Alias(name, ty))?
            }
            Token::Const => {
                let name = self.item_name()?;
                self.expect(Token::Colon, "`:` and the constant's type")?;
                let ty = self.type_name()?;
                self.expect(Token::Equals, "`=`")?;
                let value = self.expression()?;
                self.semicolon().map(|()| Item::Const(name, ty, value))?
            }
            Token::Use => {
                self.advance();
                self.imports(Vec::new(), items)?;
                return self.semicolon().map(|()| true);
            }
            _ => match self.text_of(self.span) {
                keyword @ ("trait" | "mod" | "static") => return Err(refused(keyword, self.span)),
                _ => return Ok(false),
            },
        };
        items.push(item);
        Ok(true)
    }

    /// Only the library has these.
    pub(super) fn impl_block(&mut self, methods: &mut Vec<Method<'s>>) -> Parsed<()> {
        self.expect(Token::Impl, "`impl`")?;
        let owner = self.type_name()?;
        self.expect(Token::OpenBrace, "`{`")?;
        while !self.eat(Token::CloseBrace) {
            let (is_public, name) = (self.eat(Token::Pub), self.item_name()?);
            self.expect(Token::OpenParen, "`(`")?;
            let changes = self.eat(Token::Ampersand) && self.eat(Token::Mut);
            let mut receiver = Receiver::None;
            if self.text_of(self.span) == "self" {
                receiver = if changes { Receiver::Place } else { Receiver::Value };
                self.advance();
                self.eat(Token::Comma);
            }
            let function = self.signature_and_body()?;
            methods.push(Method { owner: owner.clone(), name, is_public, receiver, function });
        }
        Ok(())
    }

    /// From after the `(`.
    fn signature_and_body(&mut self) -> Parsed<Function<'s>> {
        let parameters = self.list(Token::CloseParen, Self::binding)?;
        Ok(Function { parameters, result: self.result_type()?, body: self.block()? })
    }

    /// From the keyword through any lifetime parameters.
    fn item_name(&mut self) -> Parsed<Name<'s>> {
        let is_function = self.advance().0 == Token::Fn;
        let name = self.name(if is_function { "the function's name" } else { "a name" })?;
        self.generics().map(|()| name)
    }

    fn struct_item(&mut self, attributes: Vec<Attribute>) -> Parsed<Item<'s>> {
        let name = self.item_name()?;
        let fields = self.fields()?;
        if !matches!(fields, Parts::Named(_)) {
            self.semicolon()?;
        }
        let variants = vec![VariantItem { name, attributes: Vec::new(), fields }];
        Ok(Item::Type(Box::new(TypeItem { name, kind: Type::Struct, attributes, variants })))
    }

    fn enum_item(&mut self, attributes: Vec<Attribute>) -> Parsed<Item<'s>> {
        let name = self.item_name()?;
        self.expect(Token::OpenBrace, "`{`")?;
        let variants = self.list(Token::CloseBrace, |parser| {
            let (attributes, name) = (parser.attributes()?, parser.name("a variant")?);
            let fields = parser.fields()?;
            match parser.token {
                Token::Equals => Err(refused("discriminant", parser.span)),
                _ => Ok(VariantItem { name, attributes, fields }),
            }
        })?;
        Ok(Item::Type(Box::new(TypeItem { name, kind: Type::Enum, attributes, variants })))
    }

    fn fields(&mut self) -> Parsed<Parts<'s, (Vec<Attribute>, TypeName<'s>)>> {
        let start = |parser: &mut Self| {
            let attributes = parser.attributes()?;
            parser.visibility().map(|()| attributes)
        };
        if self.eat(Token::OpenParen) {
            let field = |parser: &mut Self| Ok((start(parser)?, parser.type_name()?));
            self.list(Token::CloseParen, field).map(Parts::Positional)
        } else if self.eat(Token::OpenBrace) {
            let field = |parser: &mut Self| {
                let (attributes, name) = (start(parser)?, parser.name("a field")?);
                parser.expect(Token::Colon, "`:` and the field's type")?;
                Ok((name, (attributes, parser.type_name()?)))
            };
            self.list(Token::CloseBrace, field).map(Parts::Named)
        } else {
            Ok(Parts::Unit)
        }
    }

    /// The tree after `use`, as one item for each leaf.
    fn imports(&mut self, mut segments: Vec<Name<'s>>, items: &mut Vec<Item<'s>>) -> Parsed<()> {
        const MAX_SEGMENTS: usize = 8;
        let start = self.span;
        let name = loop {
            if segments.len() == MAX_SEGMENTS {
                return Err(Diagnostic::new(self.span, "nothing has so long a path"));
            } else if self.eat(Token::OpenBrace) {
                let each = |parser: &mut Self| parser.imports(segments.clone(), items);
                return self.list(Token::CloseBrace, each).map(drop);
            } else if !segments.is_empty() && self.text_of(self.span) == "self" {
                self.advance();
                break segments.last().copied();
            } else if !segments.is_empty() && self.text_of(self.span) == "*" {
                self.advance();
                break None;
            }
            let segment = self.name("a name")?;
            segments.push(segment);
            if self.eat(Token::As) {
                break Some(if self.eat(Token::Underscore) {
                    segment
                } else {
                    self.name("a name")?
                });
            } else if !self.eat(Token::PathSeparator) {
                break Some(segment);
            }
        };
        items.push(Item::Use(
            Path { segments, arguments: None, span: start.to(self.previous) },
            name,
        ));
        Ok(())
    }

    fn visibility(&mut self) -> Parsed<()> {
        if self.token == Token::Pub && !matches!(self.lexer.peek(), Token::Equals | Token::End) {
            self.advance();
            if self.token == Token::OpenParen && self.lexer.peek() == Token::Reserved {
                self.advance();
                self.advance();
                self.expect(Token::CloseParen, "`)`")?;
            }
        }
        Ok(())
    }

    pub(super) fn attributes(&mut self) -> Parsed<Vec<Attribute>> {
        let mut kept = Vec::new();
        while self.token == Token::Pound
            && matches!(self.lexer.peek(), Token::OpenBracket | Token::Bang)
        {
            self.advance();
            let is_inner = self.eat(Token::Bang);
            let open = self.span;
            self.expect(Token::OpenBracket, "`[`")?;
            let name = self.name("an attribute")?;
            match name.text {
                "serde" => {
                    self.expect(Token::OpenParen, "`(`")?;
                    kept.extend(self.list(Token::CloseParen, Self::serde_option)?);
                }
                "test" | "default" | "ignore" | "should_panic" => {
                    let is_listed = self.eat(Token::OpenParen);
                    is_listed.then(|| self.name("`expected`")).transpose()?;
                    kept.push(self.attribute(name, false)?);
                    is_listed.then(|| self.expect(Token::CloseParen, "`)`")).transpose()?;
                }
                "derive" | "allow" | "expect" | "warn" | "deny" | "doc" | "inline" | "must_use"
                | "rustfmt" | "non_exhaustive" => {
                    while !matches!(self.token, Token::CloseBracket | Token::End) {
                        let (token, span) = self.advance();
                        if token == Token::Name && matches!(name.text, "allow" | "expect") {
                            self.allowances.push(Allowance {
                                lint: self.text_of(span),
                                span,
                                is_inner,
                            });
                        }
                    }
                }
                other => {
                    let message = format!("the attribute {} is not supported", quote(other));
                    return Err(Diagnostic::new(name.span, message).with_help("leave it out"));
                }
            }
            self.close(open, Token::CloseBracket)?;
        }
        Ok(kept)
    }

    /// Makes the allowances from `first` on that cover nothing yet reach the last token taken.
    pub(super) fn end_allowances(&mut self, first: usize, are_inner: bool) {
        for allowance in &mut self.allowances[first..] {
            let is_new = allowance.span.range().len() == allowance.lint.len();
            if is_new && allowance.is_inner == are_inner {
                allowance.span.end = self.previous.end;
            }
        }
    }

    fn serde_option(&mut self) -> Parsed<Attribute> {
        let name = self.name("an option of serde's")?;
        if !SERDE_OPTIONS.contains(&name.text) {
            let message = format!("serde's {} is not supported", quote(name.text));
            let help = format!("the options are `{}`", SERDE_OPTIONS.join("`, `"));
            return Err(Diagnostic::new(name.span, message).with_help(help));
        }
        self.attribute(name, true)
    }

    /// With its `= "value"`, if that follows.
    fn attribute(&mut self, name: Name<'s>, is_serde: bool) -> Parsed<Attribute> {
        let mut value = None;
        if self.eat(Token::Equals) {
            self.expect(Token::Str, "a string")?;
            if let Literal::Str(text) = literal::string(self.text_of(self.previous), self.previous)?
            {
                value = Some(String::clone(&text));
            }
        }
        Ok(Attribute {
            is_serde,
            name: name.text.to_owned(),
            value,
            span: name.span.to(self.previous),
        })
    }
}
