//! Inputs, as the fast machines read them.

use std::mem::ManuallyDrop;

use super::word::{self, Word};
use crate::runtime::{Type, Value};

/// One input of one run. Strings and data are borrowed.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Input<'a> {
    /// A scalar's word, or the address of `text`: native code cannot rely on a `&str`'s layout.
    pub(crate) word: Word,
    /// The length of `text`, for the same reason.
    pub(crate) len: u64,
    lent: Lent<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Lent<'a> {
    Text(&'a str),
    /// A decimal, or data.
    Whole(&'a Value<'a>),
}

impl<'a> Input<'a> {
    #[inline]
    pub(crate) fn text(text: &'a str) -> Input<'a> {
        Input {
            word: text.as_ptr().expose_provenance() as Word,
            len: text.len() as u64,
            lent: Lent::Text(text),
        }
    }

    #[inline]
    pub(crate) fn of(value: &'a Value<'_>) -> Input<'a> {
        match value {
            Value::Str(text) => Input::text(text),
            Value::Unit | Value::Bool(_) | Value::Int(_) | Value::Float(_) | Value::Function => {
                Input::scalar(word::of_scalar(value))
            }
            whole => Input { word: 0, len: 0, lent: Lent::Whole(whole) },
        }
    }

    #[inline]
    pub(crate) fn scalar(word: Word) -> Input<'a> {
        Input { word, len: 0, lent: Lent::Text("") }
    }

    #[inline(always)]
    pub(crate) fn as_text(self) -> &'a str {
        if let Lent::Text(text) = self.lent { text } else { "" }
    }

    pub(crate) fn value(self, ty: Type) -> Value<'a> {
        match self.lent {
            Lent::Whole(value) => value.clone(),
            Lent::Text(text) if ty == Type::Str => text.into(),
            Lent::Text(_) => ManuallyDrop::into_inner(word::scalar(ty, self.word)),
        }
    }
}
