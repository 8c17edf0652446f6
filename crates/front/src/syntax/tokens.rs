//! Reading tokens that may make no program, to find what their author meant.

use std::collections::VecDeque;
use std::ops::Range;

use super::lexer::{Lexer, Token};
use crate::Span;
use crate::primitive::BinaryOp;

/// How many tokens on each side of a fault are looked at.
const REACH: usize = 300;

/// Other languages' words that join or start expressions.
const JOINING_WORDS: &str = "and or not is in xor between like when then else end of";

/// The tokens of `text` from `start`. Another language's string is one, and its comment is none.
/// They stop at a string or a comment that never ends.
pub(super) fn lenient(text: &str, start: usize) -> impl Iterator<Item = (Token, Span)> {
    let mut lexer = if start == 0 { Lexer::new(text) } else { Lexer::at(text, start) };
    let mut has_ended = false;
    std::iter::from_fn(move || {
        loop {
            let (token, span) = (!has_ended).then(|| lexer.next())?;
            let (start, rest) = (span.range().start, &text[span.range().start..]);
            match token {
                Token::End => return None,
                Token::Invalid if rest.starts_with(['"', 'r', '/']) => has_ended = true,
                Token::Pound if !rest.starts_with("#[") && !rest.starts_with("#![") => {
                    lexer = Lexer::at(text, start + rest.find(['\r', '\n']).unwrap_or(rest.len()));
                    continue;
                }
                Token::Lifetime if is_lifetime(text, span) => {}
                Token::Invalid | Token::Lifetime if let Some(length) = foreign_string(rest) => {
                    lexer = Lexer::at(text, start + length);
                    return Some((Token::Str, Span::new(start..start + length)));
                }
                _ => {}
            }
            return Some((token, span));
        }
    })
}

/// Whether the `'a` at `span` is a lifetime or a label, though another apostrophe may follow it.
pub(super) fn is_lifetime(text: &str, span: Span) -> bool {
    let (before, after) = (&text[..span.range().start], &text[span.range().end..]);
    let labelled = after.strip_prefix(':').map_or("", str::trim_start);
    before.ends_with(['&', '<'])
        || (before.ends_with(", ") && after.starts_with(['>', ',']))
        || ["break ", "continue "].iter().any(|jump| before.ends_with(jump))
        || ["for ", "while ", "loop", "{"].iter().any(|keyword| labelled.starts_with(keyword))
}

/// The length of the string in single, back or curly quotes that `text` starts with.
pub(super) fn foreign_string(text: &str) -> Option<usize> {
    let mut characters = text.char_indices().take(REACH);
    let closers: &[char] = match characters.next()?.1 {
        '\'' => &['\''],
        '`' => &['`'],
        '“' | '„' | '«' => &['”', '“', '»', '"'],
        '‘' => &['’'],
        _ => return None,
    };
    let mut is_escaped = false;
    let (at, closer) =
        characters.take_while(|(_, c)| !matches!(c, '\r' | '\n')).find(|&(_, c)| {
            let ends = !is_escaped && closers.contains(&c);
            is_escaped = c == '\\' && !is_escaped;
            ends
        })?;
    Some(at + closer.len_utf8())
}

/// A string without its quotes, which may be of several bytes each.
pub(super) fn between_quotes(string: &str) -> &str {
    let mut inside = string.chars();
    _ = (inside.next(), inside.next_back());
    inside.as_str()
}

pub(super) fn has_line_break(text: &str, before: Span, after: Span) -> bool {
    text.get(before.range().end..after.range().start).is_some_and(|gap| gap.contains(['\r', '\n']))
}

/// The loosest operator that an expression may have at its top.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// Whatever is between commas.
    Whole,
    Logic,
    Comparison,
    Range,
    Sum,
    Product,
    /// A cast or a prefix operator.
    Prefix,
    Operand,
}

/// A short run of tokens. An index outside it gives [`Token::End`].
pub(super) struct Tokens<'s> {
    pub(super) source: &'s str,
    all: Vec<(Token, Span)>,
}

impl<'s> Tokens<'s> {
    /// Those of the statement at `start` that are near `fault`, and the index of the one there.
    pub(super) fn around(source: &'s str, start: usize, fault: Span) -> (Tokens<'s>, usize) {
        let (mut rest, mut all) = (lenient(source, start).peekable(), VecDeque::new());
        while let Some(token) = rest.next_if(|(_, span)| span.end <= fault.start) {
            if all.len() == REACH {
                all.pop_front();
                all[0] = (Token::Invalid, Span::default());
            }
            all.push_back(token);
        }
        let at = all.len();
        (Tokens { source, all: all.into_iter().chain(rest.take(REACH)).collect() }, at)
    }

    /// All those of `span`, unless they are too many.
    pub(super) fn within(source: &'s str, span: Span) -> Option<Tokens<'s>> {
        let all = lenient(source, span.range().start).take_while(|(_, it)| it.end <= span.end);
        let all: Vec<_> = all.take(REACH).collect();
        (all.len() < REACH).then_some(Tokens { source, all })
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn token(&self, at: usize) -> Token {
        self.all.get(at).map_or(Token::End, |it| it.0)
    }

    pub(super) fn span(&self, at: usize) -> Span {
        let end = || self.all.last().map(|it| it.1.after()).unwrap_or_default();
        self.all.get(at).map_or_else(end, |it| it.1)
    }

    pub(super) fn word(&self, at: usize) -> &'s str {
        &self.source[self.span(at).range()]
    }

    /// Whether the token is one of `words`, in any case.
    pub(super) fn is(&self, at: usize, words: &str) -> bool {
        words.split(' ').any(|word| word.eq_ignore_ascii_case(self.word(at)))
    }

    pub(super) fn extent(&self, tokens: Range<usize>) -> Span {
        if tokens.is_empty() {
            return self.span(tokens.start).before();
        }
        self.span(tokens.start).to(self.span(tokens.end - 1))
    }

    pub(super) fn text(&self, tokens: Range<usize>) -> &'s str {
        &self.source[self.extent(tokens).range()]
    }

    /// Whether nothing is between this token and the one before.
    pub(super) fn touches(&self, at: usize) -> bool {
        at > 0 && at < self.len() && self.span(at - 1).end == self.span(at).start
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        at > 0 && has_line_break(self.source, self.span(at - 1), self.span(at))
    }

    /// The bracket that closes the one at `open`.
    pub(super) fn closer(&self, open: usize) -> Option<usize> {
        self.unmatched(open + 1..self.len(), -1)
    }

    /// The innermost bracket that is open before `at`.
    pub(super) fn opener(&self, at: usize) -> Option<usize> {
        self.unmatched((0..Some(at).filter(|&at| at <= self.len())?).rev(), 1)
    }

    fn unmatched(&self, mut indices: impl Iterator<Item = usize>, wanted: i32) -> Option<usize> {
        let mut depth = 0;
        indices.find(|&at| {
            depth += nesting(self.token(at));
            depth == wanted
        })
    }

    /// Those of `tokens` that no bracket among them holds, with each opening bracket.
    pub(super) fn outermost(&self, tokens: Range<usize>) -> impl Iterator<Item = usize> {
        let mut depth = 0;
        let depths = tokens.map(move |at| {
            let before = depth;
            depth += nesting(self.token(at));
            (at, before, depth)
        });
        depths.take_while(|it| it.2 >= 0).filter(|it| it.1 == 0).map(|it| it.0)
    }

    pub(super) fn ends_operand(&self, at: usize) -> bool {
        use Token::*;
        match self.token(at) {
            Name => !self.is(at, JOINING_WORDS) || self.token(at.wrapping_sub(1)) == Dot,
            Number | Str | RawStr | Char | True | False | CloseParen | CloseBracket => true,
            Question => self.touches(at) && !self.is_spaced_like_a_choice(at),
            _ => false,
        }
    }

    /// Whether an operand or another `?` follows the `?` at `at`, as none can follow Rust's.
    fn is_spaced_like_a_choice(&self, at: usize) -> bool {
        use Token::*;
        matches!(self.token(at + 1), Name | Number | Str | RawStr | Char | True | False | Question)
    }

    /// The tightest level of expression that can have this token at its top.
    pub(super) fn level(&self, at: usize) -> Option<Level> {
        use {BinaryOp::*, Token::*};
        let is_infix = self.ends_operand(at.wrapping_sub(1));
        Some(match self.token(at) {
            Bang if is_infix => Level::Operand,
            Bang | Ampersand | Operator(Sub | Mul) if !is_infix => Level::Prefix,
            As => Level::Prefix,
            Operator(Mul | Div | Rem) => Level::Product,
            Operator(Add | Sub) => Level::Sum,
            DotDot | DotDotEq => Level::Range,
            Operator(_) => Level::Comparison,
            // As in `===`.
            Equals if self.touches(at) && matches!(self.token(at - 1), Operator(_)) => {
                Level::Comparison
            }
            Name | In if is_infix && self.is(at, "in is not like") => Level::Comparison,
            Name | In if self.is(at, "and or not in") && !self.ends_operand(at) => Level::Logic,
            AndAnd | OrOr => Level::Logic,
            Question if !self.ends_operand(at) => Level::Whole,
            Name | Number | Str | RawStr | Char | True | False if is_infix => return None,
            Dot | PathSeparator | OpenParen | OpenBracket => Level::Operand,
            _ if self.ends_operand(at) => Level::Operand,
            _ => return None,
        })
    }

    /// The expression of this level that starts at `start`.
    pub(super) fn after(&self, start: usize, level: Level) -> Option<Range<usize>> {
        use Token::*;
        let mut end = start;
        while matches!(self.token(end), Bang | Ampersand | Operator(BinaryOp::Sub)) {
            end += 1;
        }
        let first = end;
        loop {
            let is_operand =
                || end == first && self.ends_operand(end) && nesting(self.token(end)) == 0;
            end = match self.token(end) {
                OpenParen | OpenBracket => self.closer(end)? + 1,
                CloseParen | CloseBracket => break,
                _ if is_operand() || self.level(end) >= Some(level) => end + 1,
                _ => break,
            };
        }
        (end > first && self.ends_operand(end - 1) && end < REACH + start).then_some(start..end)
    }

    /// The expression of this level that ends just before `end`.
    pub(super) fn before(&self, end: usize, level: Level) -> Option<Range<usize>> {
        use Token::*;
        let mut start = Some(end).filter(|end| self.ends_operand(end.wrapping_sub(1)))?;
        while let Some(last) = start.checked_sub(1) {
            start = match self.token(last) {
                Invalid => return None,
                CloseParen | CloseBracket => self.opener(last)?,
                OpenParen | OpenBracket => break,
                _ if self.level(last) >= Some(level) => last,
                _ if self.ends_operand(last) => return Some(last..end),
                _ => break,
            };
        }
        Some(start..end)
    }

    /// The text of an expression, in parentheses unless it is of this level.
    pub(super) fn grouped(&self, tokens: Range<usize>, level: Level) -> String {
        let mut top = self.outermost(tokens.clone());
        let is_tight = top.all(|at| {
            self.level(at) >= Some(level) || (at == tokens.start && self.ends_operand(at))
        });
        let text = self.text(tokens);
        if is_tight { text.to_owned() } else { format!("({text})") }
    }

    /// `tokens` without any parentheses that are around them all.
    pub(super) fn ungrouped(&self, tokens: Range<usize>) -> Range<usize> {
        let Range { start, end } = tokens;
        let is_group =
            self.token(start) == Token::OpenParen && self.closer(start) == end.checked_sub(1);
        if is_group { start + 1..end - 1 } else { start..end }
    }
}

/// What a token adds to the depth of brackets.
pub(super) fn nesting(token: Token) -> i32 {
    match token {
        Token::OpenParen | Token::OpenBracket | Token::OpenBrace => 1,
        Token::CloseParen | Token::CloseBracket | Token::CloseBrace => -1,
        _ => 0,
    }
}
