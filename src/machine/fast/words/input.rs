//! Inputs, as the fast machines read them.

use super::word::{self, Word};
use crate::runtime::{Type, Value};

/// One input of one run. Strings are borrowed.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Input<'a> {
    /// A scalar's word, or the address of `text`: native code cannot rely on a `&str`'s layout.
    pub(crate) word: Word,
    /// The length of `text`, for the same reason.
    pub(crate) len: u64,
    pub(crate) text: &'a str,
}

impl<'a> Input<'a> {
    #[inline]
    pub(crate) fn text(text: &'a str) -> Input<'a> {
        Input { word: text.as_ptr().expose_provenance() as Word, len: text.len() as u64, text }
    }

    #[inline]
    pub(crate) fn of(value: &'a Value<'_>) -> Input<'a> {
        match value {
            Value::Str(text) => Input::text(text),
            scalar => Input::scalar(scalar),
        }
    }

    #[inline]
    pub(crate) fn scalar(value: &Value<'_>) -> Input<'a> {
        Input { word: word::of_scalar(value), len: 0, text: "" }
    }

    pub(crate) fn value(self, ty: Type) -> Value<'a> {
        if ty == Type::Str { self.text.into() } else { word::scalar(ty, self.word) }
    }
}
