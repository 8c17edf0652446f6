//! Format strings, as `format!` reads them.

use std::ops::Range;

/// Rust's own limit on a width or a precision.
pub const MAX_COUNT: usize = u16::MAX as usize;

/// A format string whose arguments are `A`s: as written, or the indices of operands.
#[derive(Clone, Debug)]
pub struct Format<A = u32> {
    pub text: String,
    pub pieces: Vec<Piece<A>>,
}

#[derive(Clone, Debug)]
pub enum Piece<A> {
    Text(String),
    Value { value: A, style: Style, width: Option<Count<A>>, precision: Option<Count<A>> },
}

#[derive(Clone, Copy, Debug)]
pub enum Count<A> {
    Fixed(usize),
    Argument(A),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub fill: char,
    /// `<`, `^` or `>`.
    pub align: Option<char>,
    pub plus: bool,
    pub alternate: bool,
    pub zero: bool,
    /// `?`, `x`, `X`, `o`, `b`, `e` or `E`. `{}` has none.
    pub letter: Option<char>,
}

/// An argument as a format string names it, and the bytes that do so.
#[derive(Clone, Debug)]
pub enum Argument {
    Position(usize, Range<usize>),
    Named(Range<usize>),
}

/// What is wrong, and at which bytes.
pub type Malformed = (&'static str, Range<usize>);

impl Style {
    pub const DISPLAY: Style =
        Style { fill: ' ', align: None, plus: false, alternate: false, zero: false, letter: None };
    pub const DEBUG: Style = Style { letter: Some('?'), ..Style::DISPLAY };
}

impl Format<Argument> {
    pub fn parse(text: &str) -> Result<Format<Argument>, Malformed> {
        let mut reader = Reader { text, at: 0, next_position: 0 };
        let (mut pieces, mut plain) = (Vec::new(), String::new());
        while let Some(first) = reader.take(|_| true) {
            match first {
                '{' | '}' if reader.eat(first) => plain.push(first),
                '}' => return Err(("this `}` closes nothing", reader.at - 1..reader.at)),
                '{' => {
                    pieces.extend((!plain.is_empty()).then(|| Piece::Text(plain.split_off(0))));
                    pieces.push(reader.placeholder()?);
                }
                _ => plain.push(first),
            }
        }
        pieces.extend((!plain.is_empty()).then_some(Piece::Text(plain)));
        Ok(Format { text: text.to_owned(), pieces })
    }
}

struct Reader<'a> {
    text: &'a str,
    at: usize,
    next_position: usize,
}

impl Reader<'_> {
    /// Reads from after a `{` through its `}`.
    fn placeholder(&mut self) -> Result<Piece<Argument>, Malformed> {
        let start = self.at - 1;
        let named = self.argument();
        let (mut style, mut width, mut precision) = (Style::DISPLAY, None, None);
        self.skip(char::is_whitespace);
        if self.eat(':') {
            let is_align = |c| "<^>".contains(c);
            if self.text[self.at..].chars().nth(1).is_some_and(is_align) {
                style.fill = self.take(|_| true).unwrap_or(' ');
            }
            style.align = self.take(is_align);
            style.plus = self.take(|c| c == '+' || c == '-') == Some('+');
            style.alternate = self.eat('#');
            style.zero = !self.text[self.at..].starts_with("0$") && self.eat('0');
            width = self.count()?;
            if self.eat('.') {
                precision = if self.eat('*') {
                    Some(Count::Argument(self.next(start)))
                } else {
                    self.count()?
                };
            }
            style.letter = self.take(|c| "?xXobeE".contains(c));
            self.skip(char::is_whitespace);
        }
        if !self.eat('}') {
            let end = self.text.ceil_char_boundary(self.at + 1);
            return Err(("expected the `}` of a placeholder", start..end));
        }
        let value = named.unwrap_or_else(|| self.next(start));
        Ok(Piece::Value { value, style, width, precision })
    }

    fn next(&mut self, start: usize) -> Argument {
        self.next_position += 1;
        Argument::Position(self.next_position - 1, start..self.at)
    }

    fn argument(&mut self) -> Option<Argument> {
        let digits = self.skip(|c| c.is_ascii_digit());
        if !digits.is_empty() {
            let position = self.text[digits.clone()].parse().unwrap_or(usize::MAX);
            return Some(Argument::Position(position, digits));
        }
        let name = self.skip(unicode_ident::is_xid_continue);
        (!name.is_empty()).then_some(Argument::Named(name))
    }

    fn count(&mut self) -> Result<Option<Count<Argument>>, Malformed> {
        let start = self.at;
        match self.argument() {
            Some(argument) if self.eat('$') => Ok(Some(Count::Argument(argument))),
            Some(Argument::Position(count @ ..=MAX_COUNT, _)) => Ok(Some(Count::Fixed(count))),
            Some(Argument::Position(_, digits)) => {
                Err(("a width or precision is at most 65535", digits))
            }
            _ => {
                self.at = start;
                Ok(None)
            }
        }
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let next = self.text[self.at..].chars().next().filter(|&c| wanted(c))?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.take(|c| c == wanted).is_some()
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) -> Range<usize> {
        let start = self.at;
        while self.take(&wanted).is_some() {}
        start..self.at
    }
}
