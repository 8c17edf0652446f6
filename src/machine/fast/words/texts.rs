//! The primitives on scalars that have no instruction, most of them on strings.
//!
//! One that makes a string writes it into the memory of a dead one, where it can.

use std::ops::Range;

use super::runtime::Runtime;
use super::typed::fixed_text;
use super::word::{self, Reference, Word};
use crate::runtime::lend::Texts;
use crate::runtime::primitive::{Apply, BinaryOp, Fault, UnaryOp};
use crate::runtime::{Stop, StopKind, Type, Value};

/// Setting up a search costs more than trying each place in a string this short.
const SHORT: usize = 32;

impl Runtime<'_> {
    #[inline(never)]
    pub(crate) fn unary(&mut self, op: UnaryOp, ty: Type, a: Word) -> Result<Word, Stop> {
        match (op, ty) {
            (UnaryOp::ToString, Type::Int) => self.integer_text(a as i64),
            (UnaryOp::IsEmpty, Type::Str) => Ok((self.byte_len(a) == 0).into()),
            (UnaryOp::Len, Type::Str) => self.char_count(a),
            (UnaryOp::Trim, Type::Str) => self.trimmed(a),
            (UnaryOp::ToLowercase | UnaryOp::ToUppercase, Type::Str) if self.is_ascii(a) => {
                self.recased(op, a)
            }
            _ => self.unary_by_table(op, ty, a),
        }
    }

    #[inline(never)]
    fn unary_by_table(&mut self, op: UnaryOp, ty: Type, a: Word) -> Result<Word, Stop> {
        let result = checked(op.apply(&self.value(ty, a)))?;
        let (result, read) =
            (self.keep(result)?, if ty == Type::Str { self.byte_len(a) } else { 0 });
        self.work(read).map(|()| result)
    }

    #[inline(never)]
    pub(crate) fn binary(
        &mut self,
        op: BinaryOp,
        ty: Type,
        a: Word,
        b: Word,
    ) -> Result<Word, Stop> {
        if ty != Type::Str {
            return self.binary_by_table(op, ty, a, b);
        }
        let (left, right) = (self.text(a), self.text(b));
        let (whole, part) = (left.as_bytes(), right.as_bytes());
        let holds = match op {
            BinaryOp::Eq => same(whole, part),
            BinaryOp::Ne => !same(whole, part),
            BinaryOp::Contains if whole.len() > SHORT || part.is_empty() => left.contains(right),
            BinaryOp::Contains => whole.windows(part.len()).any(|window| same(window, part)),
            BinaryOp::StartsWith => whole.get(..part.len()).is_some_and(|start| same(start, part)),
            BinaryOp::EndsWith => {
                whole.len().checked_sub(part.len()).is_some_and(|at| same(&whole[at..], part))
            }
            BinaryOp::Add => return self.concat(a, b),
            _ => checked(op.apply((&left.into(), &right.into())))? == Value::Bool(true),
        };
        self.work(whole.len() + part.len()).map(|()| holds.into())
    }

    #[inline(never)]
    fn binary_by_table(&mut self, op: BinaryOp, ty: Type, a: Word, b: Word) -> Result<Word, Stop> {
        let [a, b] = [a, b].map(|it| word::scalar(ty, it));
        self.keep(checked(op.apply((&a, &b)))?)
    }

    #[inline(never)]
    pub(crate) fn texts_equal(&mut self, a: Word, b: Word) -> Result<Word, Stop> {
        if a == b {
            return Ok(1);
        }
        let (a, b) = (self.text(a).as_bytes(), self.text(b).as_bytes());
        let (equal, read) = (same(a, b), a.len().min(b.len()));
        self.work(read).map(|()| equal.into())
    }

    /// `a + b`, in time proportional to `b` alone when `a` can grow in place.
    #[inline(always)]
    pub(crate) fn concat(&mut self, a: Word, b: Word) -> Result<Word, Stop> {
        let (left, right) = (self.byte_len(a), self.byte_len(b));
        if left + right > self.meter.limits.max_memory {
            return Err(Stop::new(StopKind::Memory));
        }
        if let Some(buffer) = word::buffer(a).filter(|&it| self.heap.buffer(it).len() == left) {
            self.push(buffer, b, 0..right);
            return self.grown(buffer, right);
        }
        self.join([a, b], [left, right])
    }

    #[inline(always)]
    fn join(&mut self, [a, b]: [Word; 2], [left, right]: [usize; 2]) -> Result<Word, Stop> {
        let buffer = self.new_buffer()?;
        self.heap.buffer(buffer).reserve(left + right);
        self.push(buffer, a, 0..left);
        self.push(buffer, b, 0..right);
        self.grown(buffer, left + right)
    }

    /// Some bytes of a string, or none if they are not whole characters.
    #[inline(always)]
    pub(super) fn substring(&mut self, word: Word, bytes: Range<usize>) -> Result<Word, Stop> {
        match (self.text(word).get(bytes.clone()).map(str::as_bytes), word::buffer(word)) {
            (Some(&[only]), _) => Ok(Reference::Ascii(only).word()),
            (Some(_), Some(buffer)) if bytes.start == 0 => {
                Ok(Reference::Text { buffer, len: bytes.end }.word())
            }
            (part, _) => {
                let bytes = if part.is_some() { bytes } else { 0..0 };
                let (buffer, len) = (self.new_buffer()?, bytes.len());
                self.push(buffer, word, bytes);
                self.grown(buffer, len)
            }
        }
    }

    #[inline(always)]
    pub(crate) fn char_count(&mut self, text: Word) -> Result<Word, Stop> {
        let len = self.byte_len(text);
        let count = if self.is_ascii(text) { len } else { self.text(text).chars().count() };
        self.work(len).map(|()| count as Word)
    }

    #[inline(never)]
    fn trimmed(&mut self, word: Word) -> Result<Word, Stop> {
        let text = self.text(word);
        let (len, start) = (text.len(), text.len() - text.trim_start().len());
        let trimmed = self.substring(word, start..start + text[start..].trim_end().len())?;
        self.work(len).map(|()| trimmed)
    }

    /// A string of ASCII in the case that `op` names.
    #[inline(always)]
    fn recased(&mut self, op: UnaryOp, text: Word) -> Result<Word, Stop> {
        let (buffer, len) = (self.new_buffer()?, self.byte_len(text));
        self.push(buffer, text, 0..len);
        match op {
            UnaryOp::ToLowercase => self.heap.buffer(buffer).make_ascii_lowercase(),
            _ => self.heap.buffer(buffer).make_ascii_uppercase(),
        }
        self.grown(buffer, len)
    }

    #[inline(always)]
    fn is_ascii(&mut self, text: Word) -> bool {
        match word::buffer(text) {
            Some(buffer) => self.heap.is_ascii(buffer, word::payload(text)),
            None => self.text(text).is_ascii(),
        }
    }

    #[inline(always)]
    pub(crate) fn integer_text(&mut self, value: i64) -> Result<Word, Stop> {
        let (mut digits, mut start, mut rest) = ([b'-'; 20], 20, value.unsigned_abs());
        while start == digits.len() || rest > 0 {
            start -= 1;
            (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        }
        let (buffer, digits) = (self.new_buffer()?, &digits[start - usize::from(value < 0)..]);
        let text = self.heap.buffer(buffer);
        // The mask tells the compiler that each is one byte.
        digits.iter().for_each(|&digit| text.push(char::from(digit & 0x7f)));
        self.grown(buffer, digits.len())
    }

    #[inline(always)]
    fn byte_len(&self, text: Word) -> usize {
        if word::buffer(text).is_some() { word::payload(text) } else { self.text(text).len() }
    }

    #[inline(always)]
    fn new_buffer(&mut self) -> Result<usize, Stop> {
        self.heap.new_buffer().map_err(Stop::new)
    }

    /// Adds some whole characters of a string to a buffer.
    #[inline(always)]
    fn push(&mut self, buffer: usize, text: Word, bytes: Range<usize>) {
        match word::buffer(text) {
            Some(source) => self.heap.copy_between(buffer, source, bytes),
            None => {
                let lent = self.loans.map(|loans| loans as &dyn Texts);
                self.heap
                    .buffer(buffer)
                    .push_str(&fixed_text(text, self.tables, self.inputs, lent)[bytes]);
            }
        }
    }

    #[inline(always)]
    fn grown(&mut self, buffer: usize, added: usize) -> Result<Word, Stop> {
        let text = self.heap.grown(buffer, added).map_err(Stop::new)?;
        self.work(added).map(|()| text)
    }
}

/// Most strings that differ do so at the first byte, sooner than a call of `memcmp` would start.
#[inline(always)]
fn same(a: &[u8], b: &[u8]) -> bool {
    a.len() == b.len() && a.first() == b.first() && (a.len() <= 1 || a == b)
}

#[inline(always)]
fn checked(result: Option<Result<Value<'static>, Fault>>) -> Result<Value<'static>, Stop> {
    result.expect("the checker found an overload").map_err(Fault::into_stop)
}
