//! What to say about a token that does not belong, with a hint for the common slips.

use super::Parser;
use crate::Span;
use crate::primitive::BinaryOp;
use crate::syntax::lexer::{self, Token};
use crate::syntax::{Diagnostic, quote, refused};

impl Parser<'_> {
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        let (span, found) = match self.token {
            Token::Invalid => return lexer::invalid(self.text, self.span.range().start),
            Token::Lifetime if self.lexer.peek() == Token::Colon => {
                return refused("label", self.span);
            }
            Token::Lifetime | Token::Pound => {
                return lexer::invalid(self.text, self.span.range().start);
            }
            Token::End => (self.previous.after(), "the end of the program".to_owned()),
            Token::Str | Token::RawStr => (self.span, "a string".to_owned()),
            _ => (self.span, quote(self.text_of(self.span))),
        };
        Diagnostic::new(span, format!("expected {expected}, found {found}"))
            .with_any_help(self.hint())
    }

    pub(super) fn unclosed(&self, open: Span, expected: &str) -> Diagnostic {
        match self.token {
            Token::End | Token::Semicolon | Token::CloseBrace => {
                self.unexpected(expected).with_related(open, "this is still open")
            }
            _ => self.unexpected(expected),
        }
    }

    pub(super) fn missing_semicolon(&self) -> Diagnostic {
        let follows = matches!(self.token, Token::Let | Token::Fn | Token::CloseBrace | Token::End);
        if self.hint().is_some() || !(follows || self.at_expression()) {
            return self.unexpected("`;` or an operator");
        }
        Diagnostic::new(self.previous.after(), "expected `;` or an operator")
            .with_help("if the statement ends here, add `;`")
    }

    fn hint(&self) -> Option<String> {
        let (before, found) = (self.text_of(self.previous), self.text_of(self.span));
        let adjacent = self.previous.end == self.span.start;
        let hint = match (before, self.token, found) {
            (_, _, "and" | "AND") => "write `&&`",
            (_, _, "or" | "OR") => "write `||`",
            ("not" | "NOT", ..) => "for `not`, write `!`",
            ("var" | "val", Token::Name, _) | (_, _, "static") => {
                "declare it with `let` or `const`"
            }
            ("def" | "function" | "func", Token::Name, _) => "declare a function with `fn`",
            ("elif" | "elseif" | "elsif", ..) => "write `else if`",
            (_, _, "then" | "do") => "the body goes in braces",
            (_, token, _) if is_rare_keyword(token) => {
                return Some(format!("`{found}` is reserved; as a name, write `r#{found}`"));
            }
            ("&", ..) => return None,
            (_, Token::Ampersand, _) => "there are no bit operators; `&&` is \"and\"",
            (_, Token::Bar, _) => "there are no bit operators; `||` is \"or\"",
            ("<", _, "<") | (">", _, ">") if adjacent => {
                "there are no bit operators; multiply or divide by a power of two"
            }
            ("==" | "!=", Token::Equals, _) => "comparisons are `==` and `!=`",
            ("<", Token::Operator(BinaryOp::Gt), _) => "write `!=`",
            ("=", Token::Operator(BinaryOp::Lt), _) | (_, Token::FatArrow, _) => {
                "write `>=` or `<=`"
            }
            ("*", Token::Operator(BinaryOp::Mul), _) => "for a power of a float, write `x.powf(y)`",
            ("+", Token::Operator(BinaryOp::Add), _) => "to increment, write `x += 1`",
            ("}", Token::Operator(_) | Token::As | Token::AndAnd, _) => {
                "a statement that starts with `if` or a block ends at its `}`; \
                 put it in parentheses to use its value"
            }
            (_, Token::Dot, _) => "a number starts with a digit, as in `0.5`",
            ("?", ..) => "for a choice of values, write `if c { a } else { b }`",
            _ => return None,
        };
        Some(hint.to_owned())
    }
}

/// Whether someone might take it for a name.
fn is_rare_keyword(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        Reserved | Move | Const | Dyn | Enum | Impl | Match | Pub | Ref | Struct | Type | Use
    )
}
