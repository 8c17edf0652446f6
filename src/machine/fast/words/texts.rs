//! The primitives on scalars that have no instruction, most of them on strings.
//!
//! One that makes a string writes it into the memory of a dead one, where it can.

use std::ops::Range;

use super::runtime::Runtime;
use super::typed::fixed_text;
use super::word::{self, Reference, Word};
use crate::runtime::lend::Texts;
use crate::runtime::primitive::{Apply, Binary, BinaryOp, Fault, Unary, UnaryOp, op};
use crate::runtime::{Stop, StopKind, Type, Value};

impl Runtime<'_> {
    #[inline(never)]
    pub(crate) fn unary(&mut self, op: UnaryOp, ty: Type, a: Word) -> Result<Word, Stop> {
        if ty != Type::Str {
            return match (op, ty) {
                (UnaryOp::ToString, Type::Int) => self.integer_text(a as i64),
                _ => self.keep(checked(op.apply(&word::scalar(ty, a)))?),
            };
        }
        let (text, len) = (self.text(a), self.byte_len(a));
        let result = match op {
            UnaryOp::IsEmpty => return Ok(text.is_empty().into()),
            UnaryOp::Len => op::Len::apply(text).map_err(Fault::into_stop)? as Word,
            UnaryOp::Trim => {
                let start = len - text.trim_start().len();
                self.substring(a, start..start + text[start..].trim_end().len())?
            }
            UnaryOp::ToLowercase | UnaryOp::ToUppercase if text.is_ascii() => {
                let buffer = self.new_buffer()?;
                self.push(buffer, a, 0..len);
                let text = self.heap.buffer(buffer);
                if op == UnaryOp::ToLowercase {
                    text.make_ascii_lowercase()
                } else {
                    text.make_ascii_uppercase()
                }
                self.grown(buffer, len)?
            }
            _ => self.keep(checked(op.apply(&text.into()))?)?,
        };
        self.work(len).map(|()| result)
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
            let [a, b] = [a, b].map(|it| word::scalar(ty, it));
            return self.keep(checked(op.apply((&a, &b)))?);
        }
        let (left, right) = (self.text(a), self.text(b));
        let read = left.len() + right.len();
        let holds = match op {
            BinaryOp::Eq => op::Eq::apply(left, right),
            BinaryOp::Ne => op::Ne::apply(left, right),
            BinaryOp::Contains => op::Contains::apply(left, right),
            // Most tests fail at the first byte, sooner than a call of `memcmp` would start.
            BinaryOp::StartsWith
                if !right.is_empty() && left.as_bytes().first() != right.as_bytes().first() =>
            {
                Ok(false)
            }
            BinaryOp::EndsWith
                if !right.is_empty() && left.as_bytes().last() != right.as_bytes().last() =>
            {
                Ok(false)
            }
            BinaryOp::StartsWith => op::StartsWith::apply(left, right),
            BinaryOp::EndsWith => op::EndsWith::apply(left, right),
            BinaryOp::Add => return self.concat(a, b),
            _ => Ok(checked(op.apply((&left.into(), &right.into())))? == Value::Bool(true)),
        };
        self.work(read).and(holds.map(Word::from).map_err(Fault::into_stop))
    }

    #[inline(never)]
    pub(crate) fn texts_equal(&mut self, a: Word, b: Word) -> Result<Word, Stop> {
        if a == b {
            return Ok(1);
        }
        let (a, b) = (self.text(a).as_bytes(), self.text(b).as_bytes());
        if a.len() != b.len() || a.first() != b.first() {
            return Ok(0);
        }
        let (equal, read) = (a.len() <= 1 || a == b, a.len());
        self.work(read).map(|()| equal.into())
    }

    /// `a + b`, in time proportional to `b` alone when `a` can grow in place.
    #[inline(never)]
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

    #[inline(never)]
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

    fn integer_text(&mut self, value: i64) -> Result<Word, Stop> {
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
        word::buffer(text).map_or_else(|| self.text(text).len(), |_| word::payload(text))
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

#[inline(always)]
fn checked(result: Option<Result<Value<'static>, Fault>>) -> Result<Value<'static>, Stop> {
    result.expect("the checker found an overload").map_err(Fault::into_stop)
}
