//! What to say about a token that does not belong.

use super::Parser;
use crate::Span;
use crate::syntax::lexer::Token;
use crate::syntax::stray::stray;
use crate::syntax::tokens::{has_line_break, is_lifetime};
use crate::syntax::{Advice, Diagnostic, idioms, quote, refused};

impl Parser<'_> {
    pub(super) fn unexpected(&self, expected: &str) -> Diagnostic {
        self.recognised().unwrap_or_else(|| self.expected(expected))
    }

    /// The fault, if this token is no token, or is part of another language's form.
    pub(super) fn recognised(&self) -> Option<Diagnostic> {
        let (start, rest) = (self.span.range().start, &self.text[self.span.range().start..]);
        let idiom = || idioms::recognise(self.text, self.statement, self.span);
        match self.token {
            Token::Lifetime
                if self.lexer.peek() == Token::Colon && is_lifetime(self.text, self.span) =>
            {
                Some(refused("label", self.span))
            }
            Token::Invalid if rest.starts_with('^') => idiom(),
            Token::Invalid | Token::Lifetime if self.text_of(self.previous) == "f" => {
                idiom().or_else(|| Some(stray(self.text, start)))
            }
            Token::Invalid | Token::Lifetime | Token::Pound => Some(stray(self.text, start)),
            _ => idiom(),
        }
    }

    fn expected(&self, expected: &str) -> Diagnostic {
        let (span, found) = match self.token {
            Token::End => (self.previous.after(), "the end of the program".to_owned()),
            Token::Str | Token::RawStr => (self.span, "a string".to_owned()),
            _ => (self.span, quote(self.text_of(self.span))),
        };
        Diagnostic::new(span, format!("expected {expected}, found {found}"))
            .with_any_help(self.hint(expected))
    }

    /// For a token that neither goes on with what is in the bracket at `open`, nor closes it.
    pub(super) fn unclosed(&self, open: Span, expected: &str) -> Diagnostic {
        use Token::*;
        let ends = matches!(
            self.token,
            End | Semicolon | CloseBrace | CloseBracket | CloseParen | OpenBrace | Let
        );
        self.recognised().unwrap_or_else(|| match self.expected(expected) {
            fault if !ends && self.starts_line() && expected.starts_with("`,`") => {
                let help = Advice::new("if the item before ends there, add `,`");
                fault.with_help(help.replacing(self.previous.after(), ","))
            }
            fault if ends || self.starts_line() => fault.with_related(open, "this is still open"),
            fault => fault,
        })
    }

    /// Takes the `;` that ends a statement. One that is missing from the end of a line is
    /// reported, and the parser goes on as if it were there.
    pub(super) fn semicolon(&mut self) -> super::Parsed<()> {
        use Token::*;
        if self.eat(Semicolon) {
            return Ok(());
        } else if let Some(fault) = self.recognised() {
            return Err(fault);
        }
        let starts_item = matches!(self.token, Let | Fn | Struct | Enum | Const);
        let ends_block = matches!(self.token, CloseBrace | End);
        if !starts_item && !ends_block && !self.at_expression() {
            return Err(self.expected("`;` or an operator"));
        }
        let fault = Diagnostic::new(self.previous.after(), "expected `;` or an operator");
        let gap = &self.text[self.previous.range().end..self.span.range().start];
        let comment = gap.trim_start_matches(' ').split(['\r', '\n']).next().unwrap_or_default();
        if comment.starts_with("//") && comment.trim_end().ends_with(';') {
            let start = self.span.range().start - gap.trim_start_matches(' ').len();
            let help = Advice::new("`//` starts a comment; `/` on integers drops the fraction");
            return self.note(fault.with_help(help.replacing(Span::new(start..start + 2), "/")));
        } else if !starts_item && !ends_block && !self.starts_line() {
            return Err(
                fault.with_help("join the two with an operator, or end the statement with `;`")
            );
        }
        let help = Advice::new("if the statement ends here, add `;`");
        self.note(fault.with_help(help.replacing(self.previous.after(), ";")))
    }

    fn starts_line(&self) -> bool {
        has_line_break(self.text, self.previous, self.span)
    }

    fn hint(&self, expected: &str) -> Option<Advice> {
        let (before, found) = (self.text_of(self.previous), self.text_of(self.span));
        let wants_name =
            expected.starts_with("a ") || expected.starts_with("an ") || expected.ends_with("name");
        Some(match (before, self.token) {
            (_, _) if found == "static" => "declare it with `let` or `const`".into(),
            (_, _) if matches!(found, "self" | "Self") => {
                "there are no methods of your own: give the parameter or the type a name".into()
            }
            (_, token) if is_rare_keyword(token) && wants_name => {
                Advice::new(format!("`{found}` is reserved; as a name, write `r#{found}`"))
                    .replacing(self.span.before(), "r#")
            }
            ("}", Token::Operator(_) | Token::As | Token::AndAnd)
                if expected == "an expression" =>
            {
                "a statement that starts with `if` or a block ends at its `}`; \
                 put it in parentheses to use its value"
                    .into()
            }
            (";", Token::Else) => {
                "an `else` follows the `}` of its `if`, with no `;` between them".into()
            }
            (_, Token::Colon | Token::Arrow) if expected == "`=>`" => {
                Advice::write(self.span, "=>")
            }
            (")", Token::Colon)
                if expected == "`{`" && self.text[self.statement..].starts_with("fn") =>
            {
                Advice::new("a result follows `->`").replacing(self.span, " ->")
            }
            (_, Token::Comma) if expected == "`in`" => {
                "several names go in parentheses: `for (k, v) in map`".into()
            }
            (_, Token::Colon) if expected == "`{`" => {
                "a block goes in braces, with no `:` before it".into()
            }
            _ if expected == "`{`" => "the body goes in braces, however short it is".into(),
            (_, Token::Semicolon) if expected.starts_with("`=` and") => {
                "give it one here, as in `let x = if c { a } else { b };`".into()
            }
            _ => return None,
        })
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
