//! Going on after a fault, so that the next is found too.
//!
//! The rest of the statement, or of the arm of a `match`, is skipped, but for its blocks.

use super::{Parsed, Parser};
use crate::Span;
use crate::syntax::lexer::Token;
use crate::syntax::tokens::{has_line_break, lenient, nesting};
use crate::syntax::{Diagnostic, MAX_DIAGNOSTICS};

impl Parser<'_> {
    /// Keeps a fault. It is given back if the parser is to stop.
    pub(super) fn note(&mut self, fault: Diagnostic) -> Parsed<()> {
        self.has_given_up |= self.token == Token::End || self.faults.len() + 1 >= MAX_DIAGNOSTICS;
        if self.has_given_up {
            return Err(fault);
        }
        // A label or a `&mut` is written in two places, and is one mistake.
        let is_refusal = fault.message().ends_with("not supported");
        if !is_refusal || self.faults.iter().all(|it| it.message() != fault.message()) {
            self.faults.push(fault);
        }
        Ok(())
    }

    /// Keeps a fault in what began at `start`, and moves past the `separator` that ends that.
    #[cold]
    pub(super) fn recover(
        &mut self,
        fault: Diagnostic,
        start: Span,
        separator: Token,
    ) -> Parsed<()> {
        use Token::*;
        self.note(fault)?;
        let (reached, mut open) = (self.span.start, Vec::new());
        let (mut previous, mut awaits_block) = ((End, start.before()), false);
        let mut tokens = lenient(self.text, start.range().start);
        while let Some((token, span)) = tokens.next() {
            let (is_past, is_top) = (span.start >= reached, open.is_empty());
            let starts_line = has_line_break(self.text, previous.1, span);
            let is_in_block = open.last() == Some(&OpenBrace);
            let ends_before = match token {
                CloseBrace => !open.contains(&OpenBrace),
                _ if span == start => false,
                Let | Fn | Struct | Enum | Const
                    if !matches!(previous.0, If | While | AndAnd | Pub) =>
                {
                    starts_line && !is_in_block && !self.is_indented_past(start, span)
                }
                // A `;` in parentheses is the head of C's `for`, unless the line ends there.
                _ if previous.0 == separator && previous.1.start >= reached => {
                    is_top || (starts_line && separator == Semicolon && !open.contains(&OpenBrace))
                }
                Name | If | While | For | Loop | Match | Return | Number | Str | Underscore => {
                    let goes_on = matches!(self.text_of(span), "catch" | "finally" | "elif");
                    is_top && starts_line && previous.0 == CloseBrace && !goes_on
                }
                _ => false,
            };
            if is_past && ends_before {
                self.resume(previous.1, span);
                return Ok(());
            } else if token == OpenBrace && is_past && is_top && awaits_block {
                self.resume(previous.1, span);
                self.block()?;
                (previous, awaits_block) = ((CloseBrace, self.previous), false);
                tokens = lenient(self.text, self.previous.range().end);
                continue;
            }
            match nesting(token) {
                // Only so many brackets are told apart, which bounds the searches above.
                1 if open.len() > super::MAX_NESTING as usize => break,
                1 => open.push(token),
                -1 if token == CloseBrace => {
                    open.truncate(open.iter().rposition(|&it| it == OpenBrace).unwrap_or(0))
                }
                -1 if !is_in_block => drop(open.pop()),
                _ => {}
            }
            if is_top && matches!(token, If | Else | While | For | Fn | Match | OpenBrace) {
                awaits_block = !matches!(token, Match | OpenBrace);
            }
            previous = (token, span);
        }
        self.has_given_up = true;
        self.faults.pop().map_or(Ok(()), Err)
    }

    /// Whether `later` is further in than `start`, as the body of a block with no braces would be.
    fn is_indented_past(&self, start: Span, later: Span) -> bool {
        let column = |span: Span| {
            self.text[..span.range().start]
                .bytes()
                .rev()
                .take(200)
                .position(|it| it == b'\n' || it == b'\r')
        };
        column(later).unwrap_or(0) > column(start).unwrap_or(start.range().start)
    }

    fn resume(&mut self, previous: Span, next: Span) {
        self.lexer = self.lexer.restarted_at(next.range().start);
        ((self.token, self.span), self.previous) = (self.lexer.next(), previous);
    }
}
