//! The macros, each of which has a grammar of its own.

use super::{Parsed, Parser};
use crate::Span;
use crate::primitive::BinaryOp;
use crate::syntax::ast::{Literal, Macro, MacroKind, Name, Syntax};
use crate::syntax::lexer::Token;
use crate::syntax::{Advice, Diagnostic, literal, quote, respelling};

const MACROS: &str = "vec format println matches dec panic unreachable todo unimplemented assert \
                      assert_eq assert_ne";

impl<'s> Parser<'s> {
    /// Starts at the `!`.
    pub(super) fn macro_call(&mut self, name: Name<'s>) -> Parsed<Syntax<'s>> {
        self.advance();
        let (close, open) = match self.advance() {
            (Token::OpenParen, open) => (Token::CloseParen, open),
            (Token::OpenBracket, open) => (Token::CloseBracket, open),
            (_, open) => (Token::CloseBrace, open),
        };
        let syntax = match name.text {
            "vec" => return self.items(close, false),
            "dec" => self.decimal()?,
            "matches" => self.bracketed(Self::matches)?,
            _ => self.bracketed(|parser| parser.formatting(name, open, close))?,
        };
        self.close(open, close).map(|()| syntax)
    }

    fn decimal(&mut self) -> Parsed<Syntax<'s>> {
        let negative = self.eat(Token::Operator(BinaryOp::Sub));
        self.expect(Token::Number, "a number, as in `dec!(19.99)`")?;
        let value = literal::decimal(self.text_of(self.previous), negative);
        value.map(Syntax::Decimal).ok_or_else(|| {
            Diagnostic::new(self.previous, "no `Decimal` is exactly this")
                .with_help("a `Decimal` has 28 digits, with the point anywhere among them")
        })
    }

    /// `matches!(x, p if g)` is `if let p = x && g { true } else { false }`.
    fn matches(&mut self) -> Parsed<Syntax<'s>> {
        let start = self.span;
        let value = self.expression()?;
        self.expect(Token::Comma, "`,` and a pattern")?;
        let pattern = self.pattern()?;
        let mut test = self.add(Syntax::Let(pattern, value), start);
        if self.eat(Token::If) {
            let guard = self.expression()?;
            test = self.add(Syntax::All(vec![test, guard]), start);
        }
        self.eat(Token::Comma);
        let [yes, no] = [true, false].map(|it| self.add(Syntax::Literal(Literal::Bool(it)), start));
        Ok(Syntax::If(vec![(test, yes)], Some(no)))
    }

    fn formatting(&mut self, name: Name<'s>, open: Span, close: Token) -> Parsed<Syntax<'s>> {
        let mut operand = || {
            let value = self.expression()?;
            self.comma_or(open, close).map(|()| value)
        };
        let panic = |prefix, default| MacroKind::Panic { prefix, default };
        let kind = match name.text.strip_prefix("debug_").unwrap_or(name.text) {
            "format" => MacroKind::Format,
            "println" => MacroKind::Println,
            "panic" => panic("", "explicit panic"),
            "unreachable" => {
                const UNREACHABLE: &str = "internal error: entered unreachable code";
                panic(UNREACHABLE, UNREACHABLE)
            }
            "todo" => panic("not yet implemented", "not yet implemented"),
            "unimplemented" => panic("not implemented", "not implemented"),
            "assert" => MacroKind::Assert(operand()?),
            "assert_eq" => MacroKind::AssertCompare(BinaryOp::Eq, operand()?, operand()?),
            "assert_ne" => MacroKind::AssertCompare(BinaryOp::Ne, operand()?, operand()?),
            _ => return Err(unknown(name)),
        };
        let mut call = Macro { kind, template: None, arguments: Vec::new() };
        if self.token != close || matches!(kind, MacroKind::Format) {
            let (span, is_string) = (self.span, matches!(self.token, Token::Str | Token::RawStr));
            let first = is_string.then(|| self.primary()).transpose()?;
            let Some(Syntax::Literal(Literal::Str(text))) =
                first.map(|id| &self.nodes[id.0 as usize].0)
            else {
                let help = format!("write it as in `{}!(\"{{}}\", x)`", name.text);
                return Err(self.unexpected("a format string").with_help(help));
            };
            call.template = Some((text.clone(), span));
            self.comma_or(open, close)?;
        }
        while self.token != close {
            let mut label = None;
            if self.token == Token::Name && self.lexer.peek() == Token::Equals {
                label = Some(self.name("a name")?);
                self.advance();
            }
            call.arguments.push((label, self.expression()?));
            self.comma_or(open, close)?;
        }
        Ok(Syntax::Macro(Box::new(call)))
    }
}

fn unknown(name: Name<'_>) -> Diagnostic {
    let help = match name.text {
        "print" | "eprint" | "dbg" => Some("write a whole line with `println!`".into()),
        "eprintln" => Some(Advice::write(name.span, "println")),
        "write" | "writeln" => Some("write `text += &format!(…)`".into()),
        _ => respelling(name.text, name.span, MACROS.split(' ')),
    };
    Diagnostic::new(name.span, format!("there is no macro {}", quote(name.text)))
        .with_any_help(help)
}
