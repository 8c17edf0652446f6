//! Values that carry their type.

use std::hash::{Hash, Hasher};
use std::mem::{forget, replace};
use std::sync::{Arc, OnceLock};

use super::Fingerprint;
use crate::check::expr::Literal;
use crate::runtime::Value;

/// A value inside a run. Copies are cheap, and may move to other threads with a forked run.
#[derive(Clone, Debug)]
pub(crate) enum Tagged {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Str(Arc<String>),
    /// A function that captures nothing, and so needs no allocation.
    Function(Entry),
    Closure(Arc<Closure>),
}

static_assertions::assert_eq_size!(Tagged, [u64; 2]);

/// What a call needs to know of a function.
#[derive(Clone, Copy, Debug, Hash)]
#[repr(align(8))]
pub(crate) struct Entry {
    /// Which function this is, in the machine's own terms.
    pub(crate) code: u32,
    pub(crate) parameters: u32,
}

pub(crate) struct Closure {
    pub(crate) entry: Entry,
    captured: Vec<Tagged>,
    fingerprint: OnceLock<Fingerprint>,
}

impl Tagged {
    #[inline]
    pub(crate) fn value(&self) -> Value<'_> {
        match self {
            Tagged::Unit => Value::Unit,
            Tagged::Bool(value) => Value::Bool(*value),
            Tagged::Int(value) => Value::Int(*value),
            Tagged::Float(value) => Value::Float(*value),
            Tagged::Str(text) => Value::from(text.as_str()),
            Tagged::Function(_) | Tagged::Closure(_) => Value::Function,
        }
    }

    /// `to(self.clone())`, but with a number's tag and payload copied apart.
    ///
    /// They were written apart, and a processor that reads both at once must wait for the writes.
    #[inline(always)]
    pub(crate) fn copy_to(&self, to: impl FnOnce(Tagged)) {
        match *self {
            Tagged::Int(value) => to(Tagged::Int(value)),
            Tagged::Float(value) => to(Tagged::Float(value)),
            Tagged::Unit => to(Tagged::Unit),
            _ => to(self.clone()),
        }
    }

    /// The same for a move. What is left behind needs no drop.
    #[inline(always)]
    pub(crate) fn move_to(&mut self, to: impl FnOnce(Tagged)) {
        match *self {
            Tagged::Int(value) => to(Tagged::Int(value)),
            Tagged::Float(value) => to(Tagged::Float(value)),
            _ => to(replace(self, Tagged::Unit)),
        }
    }

    /// `*self = value`, with no call to drop a value that needs none.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: Tagged) {
        match self {
            Tagged::Str(_) | Tagged::Closure(_) => drop(replace(self, value)),
            _ => forget(replace(self, value)),
        }
    }

    /// Empty for anything but a closure.
    #[inline]
    pub(crate) fn captured(&self) -> &[Tagged] {
        if let Tagged::Closure(closure) = self { &closure.captured } else { &[] }
    }

    /// 0 for anything but a string.
    pub(crate) fn text_len(&self) -> usize {
        if let Tagged::Str(text) = self { text.len() } else { 0 }
    }
}

impl Hash for Tagged {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Tagged::Unit => {}
            Tagged::Bool(value) => value.hash(state),
            Tagged::Int(value) => value.hash(state),
            Tagged::Float(value) => value.to_bits().hash(state),
            Tagged::Str(text) => text.hash(state),
            Tagged::Function(entry) => entry.hash(state),
            Tagged::Closure(closure) => closure.fingerprint().hash(state),
        }
    }
}

impl From<Value<'_>> for Tagged {
    #[inline(always)]
    fn from(value: Value<'_>) -> Tagged {
        match value {
            // Functions never come from outside: inputs and host functions cannot have their type.
            Value::Unit | Value::Function => Tagged::Unit,
            Value::Bool(value) => Tagged::Bool(value),
            Value::Int(value) => Tagged::Int(value),
            Value::Float(value) => Tagged::Float(value),
            Value::Str(text) => Tagged::Str(Arc::new(text.into_owned())),
        }
    }
}

impl From<&Literal> for Tagged {
    fn from(literal: &Literal) -> Tagged {
        match literal {
            Literal::Str(text) => Tagged::Str(Arc::clone(text)),
            plain => Value::of_literal(plain).into(),
        }
    }
}

impl Closure {
    pub(super) fn new(entry: Entry, captured: Vec<Tagged>) -> Closure {
        Closure { entry, captured, fingerprint: OnceLock::new() }
    }

    /// Works from the innermost closure out, so that hashing one never recurses.
    fn fingerprint(&self) -> Fingerprint {
        let mut pending = Vec::from_iter(self.fingerprint.get().is_none().then_some(self));
        while let Some(&closure) = pending.last() {
            let waiting = pending.len();
            pending.extend(closure.captured.iter().filter_map(|value| match value {
                Tagged::Closure(inner) if inner.fingerprint.get().is_none() => Some(&**inner),
                _ => None,
            }));
            if pending.len() == waiting {
                closure.own_fingerprint();
                pending.pop();
            }
        }
        self.own_fingerprint()
    }

    fn own_fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| Fingerprint::of((self.entry, &self.captured)))
    }
}

impl Drop for Closure {
    /// A closure can be the head of a chain of any length, so this must not recurse.
    fn drop(&mut self) {
        while let Some(value) = self.captured.pop() {
            if let Tagged::Closure(shared) = value
                && let Some(mut last_use) = Arc::into_inner(shared)
            {
                self.captured.append(&mut last_use.captured);
            }
        }
    }
}

impl std::fmt::Debug for Closure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Closure").field("entry", &self.entry).finish_non_exhaustive()
    }
}
