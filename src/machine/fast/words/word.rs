//! Every value is one machine word, whose type only the compiler knows.
//!
//! Numbers are their bits, `bool` is 0 or 1, and `()` is 0. Everything else is a handle:
//!
//! ```text
//! 63    60 59         36 35          0
//! │ kind  │ index       │ payload     │
//! ```
//!
//! The kind lets the collector tell most numbers from handles. A number that it mistakes for one
//! only keeps some garbage a little longer.

use std::mem::ManuallyDrop;

use crate::runtime::{Type, Value};

pub(crate) type Word = u64;

pub(crate) const INDEX_SHIFT: u32 = 36;
pub(crate) const MAX_INDEX: usize = (1 << 24) - 1;
pub(crate) const MAX_PAYLOAD: u64 = (1 << INDEX_SHIFT) - 1;
const KIND_SHIFT: u32 = 60;
const LITERAL: Word = 0x1;
const TEXT: Word = 0x9;

/// Set in the handle of an object that stands for some of the host's data.
pub(crate) const LENT: Word = 1 << 32;

/// What a handle refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    /// A string in the program.
    Literal(usize),
    /// A string that the caller lends.
    Input(usize),
    /// The first `len` bytes of a buffer on the heap.
    Text { buffer: usize, len: usize },
    /// A string or some data of the host's, by its number in the run's table.
    Lent(usize),
    /// A string of one ASCII character.
    Ascii(u8),
    /// A function that captures nothing.
    Function(usize),
    /// A function, and the first record of what it captured.
    Closure { function: usize, record: usize },
    /// Something in the arena, and which variant it is.
    Object { tag: u32, place: usize },
}

impl Reference {
    #[inline]
    pub(crate) fn word(self) -> Word {
        let (kind, index, payload) = match self {
            Reference::Literal(index) => (LITERAL, 0, index),
            Reference::Input(index) => (0x2, 0, index),
            Reference::Ascii(byte) => (0x3, 0, byte.into()),
            Reference::Function(function) => (0x5, function, 0),
            // Few integers or floats start with these.
            Reference::Object { tag, place } => (0x8, tag as usize, place),
            Reference::Text { buffer, len } => (TEXT, buffer, len),
            Reference::Closure { function, record } => (0xa, function, record),
            Reference::Lent(number) => (0xb, 0, number),
        };
        kind << KIND_SHIFT | (index as u64) << INDEX_SHIFT | payload as u64
    }

    #[inline]
    pub(crate) fn of(word: Word) -> Option<Reference> {
        let (index, payload) = (index(word), payload(word));
        match word >> KIND_SHIFT {
            LITERAL => Some(Reference::Literal(payload)),
            0x2 => Some(Reference::Input(payload)),
            0x3 => Some(Reference::Ascii(payload as u8)),
            0x8 => Some(Reference::Object { tag: index as u32, place: place(word) }),
            0x5 => Some(Reference::Function(index)),
            TEXT => Some(Reference::Text { buffer: index, len: payload }),
            0xa => Some(Reference::Closure { function: index, record: payload }),
            0xb => Some(Reference::Lent(payload)),
            _ => None,
        }
    }
}

/// The buffer that a string is in, if it is on the heap.
#[inline(always)]
pub(crate) fn buffer(text: Word) -> Option<usize> {
    (text >> KIND_SHIFT == TEXT).then(|| index(text))
}

/// Which of the program's strings this is, if it is one.
#[inline(always)]
pub(crate) fn literal(text: Word) -> Option<usize> {
    (text >> KIND_SHIFT == LITERAL).then(|| payload(text))
}

#[inline]
pub(crate) fn index(handle: Word) -> usize {
    (handle >> INDEX_SHIFT) as usize & MAX_INDEX
}

#[inline]
pub(crate) fn payload(handle: Word) -> usize {
    (handle & MAX_PAYLOAD) as usize
}

#[inline(always)]
pub(crate) fn object(tag: u32, place: usize) -> Word {
    Reference::Object { tag, place }.word()
}

/// Where an object is in the arena.
#[inline(always)]
pub(crate) fn place(handle: Word) -> usize {
    handle as u32 as usize
}

/// Which variant a record is.
#[inline(always)]
pub(crate) fn tag(handle: Word) -> u32 {
    index(handle) as u32
}

#[inline]
pub(crate) fn ascii(byte: u8) -> &'static str {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut next) = ([0; 128], 0);
        while next < 128 {
            (bytes[next], next) = (next as u8, next + 1);
        }
        bytes
    };
    const ALL: &str = match str::from_utf8(&BYTES) {
        Ok(all) => all,
        Err(_) => "",
    };
    &ALL[usize::from(byte)..=usize::from(byte)]
}

#[cfg(feature = "decimal")]
#[inline]
pub(crate) fn decimal([low, high]: [Word; 2]) -> rust_decimal::Decimal {
    rust_decimal::Decimal::deserialize((u128::from(high) << 64 | u128::from(low)).to_le_bytes())
}

#[cfg(feature = "decimal")]
#[inline]
pub(crate) fn of_decimal(value: rust_decimal::Decimal) -> [Word; 2] {
    let bits = u128::from_le_bytes(value.serialize());
    [bits as Word, (bits >> 64) as Word]
}

/// The value of a word that is no handle. It owns nothing, and dropping a value is a call.
#[inline(always)]
pub(crate) fn scalar(ty: Type, word: Word) -> ManuallyDrop<Value<'static>> {
    ManuallyDrop::new(match ty {
        Type::Int => Value::Int(word as i64),
        Type::Float => Value::Float(f64::from_bits(word)),
        Type::Bool => Value::Bool(word != 0),
        Type::Function => Value::Function,
        _ => Value::Unit,
    })
}

/// The word for a value that needs no handle.
#[inline(always)]
pub(crate) fn of_scalar(value: &Value<'_>) -> Word {
    match *value {
        Value::Int(value) => value as Word,
        Value::Float(value) => value.to_bits(),
        Value::Bool(value) => Word::from(value),
        _ => 0,
    }
}
