//! Every value is one machine word, whose type only the compiler knows.
//!
//! Numbers are their bits, `bool` is 0 or 1, and `()` is 0. Strings and functions are handles:
//!
//! ```text
//! 63    60 59         36 35          0
//! │ kind  │ index       │ payload     │
//! ```
//!
//! The kind lets the collector tell most numbers from handles. A number that it mistakes for one
//! only keeps some garbage a little longer.

use crate::runtime::{Type, Value};

pub(crate) type Word = u64;

pub(crate) const INDEX_SHIFT: u32 = 36;
pub(crate) const MAX_INDEX: usize = (1 << 24) - 1;
pub(crate) const MAX_PAYLOAD: u64 = (1 << INDEX_SHIFT) - 1;
const KIND_SHIFT: u32 = 60;

/// What a handle refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    /// A string in the program.
    Literal(usize),
    /// A string that the caller lends.
    Input(usize),
    /// The first `len` bytes of a buffer on the heap.
    Text { buffer: usize, len: usize },
    /// A function that captures nothing.
    Function(usize),
    /// A function, and the first record of what it captured.
    Closure { function: usize, record: usize },
}

impl Reference {
    #[inline]
    pub(crate) fn word(self) -> Word {
        let (kind, index, payload) = match self {
            Reference::Literal(index) => (0x1, 0, index),
            Reference::Input(index) => (0x2, 0, index),
            Reference::Function(function) => (0x5, function, 0),
            // Few integers or floats start with these.
            Reference::Text { buffer, len } => (0x9, buffer, len),
            Reference::Closure { function, record } => (0xa, function, record),
        };
        kind << KIND_SHIFT | (index as u64) << INDEX_SHIFT | payload as u64
    }

    #[inline]
    pub(crate) fn of(word: Word) -> Option<Reference> {
        let (index, payload) = (index(word), payload(word));
        match word >> KIND_SHIFT {
            0x1 => Some(Reference::Literal(payload)),
            0x2 => Some(Reference::Input(payload)),
            0x5 => Some(Reference::Function(index)),
            0x9 => Some(Reference::Text { buffer: index, len: payload }),
            0xa => Some(Reference::Closure { function: index, record: payload }),
            _ => None,
        }
    }
}

#[inline]
pub(crate) fn index(handle: Word) -> usize {
    (handle >> INDEX_SHIFT) as usize & MAX_INDEX
}

#[inline]
pub(crate) fn payload(handle: Word) -> usize {
    (handle & MAX_PAYLOAD) as usize
}

/// The value of a word that is not a string.
#[inline(always)]
pub(crate) fn scalar(ty: Type, word: Word) -> Value<'static> {
    match ty {
        Type::Int => Value::Int(word as i64),
        Type::Float => Value::Float(f64::from_bits(word)),
        Type::Bool => Value::Bool(word != 0),
        Type::Function => Value::Function,
        _ => Value::Unit,
    }
}

/// The word for a value that is not a string.
#[inline(always)]
pub(crate) fn of_scalar(value: &Value<'_>) -> Word {
    match *value {
        Value::Int(value) => value as Word,
        Value::Float(value) => value.to_bits(),
        Value::Bool(value) => Word::from(value),
        _ => 0,
    }
}
