//! Values that carry their type.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::mem::{forget, replace, take};
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

#[cfg(feature = "decimal")]
use rust_decimal::Decimal;
use stackwell_front::variant::Variant;

use super::Type;
use super::data::{Made, Ordered, Places, Reader, View};
use super::fingerprint::Fingerprint;
use crate::check::expr::{Constant, Literal};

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
    /// Changed in place if nothing else holds it, and copied first otherwise.
    Data(Arc<Compound>),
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

pub(crate) struct Compound {
    pub(crate) contents: Contents,
    /// Which type it was last found to have, or 0.
    pub(crate) stamp: AtomicU64,
    fingerprint: OnceLock<Fingerprint>,
}

#[derive(Clone)]
pub(crate) enum Contents {
    #[cfg(feature = "decimal")]
    Decimal(Decimal),
    Record(Arc<Variant>, Vec<Tagged>),
    List(Vec<Tagged>),
    /// A map or a set.
    Entries(Type, Ordered<Tagged>),
}

impl Tagged {
    pub(crate) fn data(contents: Contents) -> Tagged {
        Tagged::Data(Arc::new(Compound::new(contents)))
    }

    pub(crate) fn record(variant: &Arc<Variant>, fields: Vec<Tagged>) -> Tagged {
        Tagged::data(Contents::Record(Arc::clone(variant), fields))
    }

    /// The values of a program's constants.
    pub(crate) fn constants(constants: &[Constant]) -> Vec<Tagged> {
        let mut made: Vec<Tagged> = Vec::with_capacity(constants.len());
        for constant in constants {
            let each =
                |parts: &[u32]| parts.iter().map(|&part| made[part as usize].clone()).collect();
            made.push(match constant {
                Constant::Literal(literal) => literal.into(),
                #[cfg(feature = "decimal")]
                Constant::Decimal(value) => Tagged::data(Contents::Decimal(
                    Decimal::from_i128_with_scale(value.mantissa(), value.scale),
                )),
                #[cfg(not(feature = "decimal"))]
                Constant::Decimal(_) => Tagged::Unit,
                Constant::Record(variant, fields) => {
                    Tagged::data(Contents::Record(Arc::clone(variant), each(fields)))
                }
                Constant::Given(given) => {
                    given.downcast_ref::<Tagged>().expect("only values are given").clone()
                }
                Constant::List(items) => Tagged::data(Contents::List(each(items))),
            });
        }
        made
    }

    /// The value that an operation described. `allocated` hears the size of each new object.
    pub(crate) fn make(made: Made<Tagged>, allocated: &mut impl FnMut(usize)) -> Tagged {
        let contents = match made {
            Made::Unit => return Tagged::Unit,
            Made::Bool(value) => return Tagged::Bool(value),
            Made::Int(value) => return Tagged::Int(value),
            Made::Float(value) => return Tagged::Float(value),
            Made::Kept(value) => return value,
            Made::Str(text) => {
                allocated(text.len());
                return Tagged::Str(Arc::new(text));
            }
            #[cfg(feature = "decimal")]
            Made::Decimal(value) => Contents::Decimal(value),
            Made::Record(variant, fields) => Contents::Record(
                variant,
                fields.into_iter().map(|it| Tagged::make(it, allocated)).collect(),
            ),
            Made::Bare(variant) => {
                return Tagged::make(Made::Record(Arc::clone(variant), Vec::new()), allocated);
            }
            Made::List(items) => Contents::List(items),
            #[cfg(feature = "regex")]
            Made::Texts(texts) => Contents::List(
                texts.into_iter().map(|it| Tagged::make(Made::Str(it), allocated)).collect(),
            ),
            Made::Entries(kind, entries) => Contents::Entries(kind, entries),
        };
        allocated(contents.bytes());
        Tagged::data(contents)
    }

    /// Its contents, for writing. `copied` hears their size if something else held them.
    #[inline]
    pub(crate) fn contents_mut(&mut self, copied: impl FnOnce(usize)) -> Option<&mut Contents> {
        let Tagged::Data(data) = self else { return None };
        if Arc::strong_count(data) > 1 {
            copied(data.contents.bytes());
        }
        let own = Arc::make_mut(data);
        own.fingerprint.take();
        *own.stamp.get_mut() = 0;
        Some(&mut own.contents)
    }

    /// Whether copies of it share memory.
    #[inline(always)]
    pub(crate) fn is_shared(&self) -> bool {
        matches!(self, Tagged::Str(_) | Tagged::Closure(_) | Tagged::Data(_))
    }

    /// The values directly inside it, those that a closure captured too.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Tagged> {
        let (plain, entries) = match self {
            Tagged::Data(data) => match &data.contents {
                Contents::Record(_, parts) | Contents::List(parts) => (&parts[..], None),
                Contents::Entries(_, entries) => (&[][..], Some(entries)),
                #[cfg(feature = "decimal")]
                Contents::Decimal(_) => (&[][..], None),
            },
            other => (other.captured(), None),
        };
        plain.iter().chain(
            entries.into_iter().flat_map(Ordered::iter).flat_map(|(key, value)| [key, value]),
        )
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
            Tagged::Str(_) | Tagged::Closure(_) | Tagged::Data(_) => drop(replace(self, value)),
            _ => forget(replace(self, value)),
        }
    }

    #[inline]
    pub(crate) fn entries(&self) -> &Ordered<Tagged> {
        match self {
            Tagged::Data(data) if let Contents::Entries(_, entries) = &data.contents => entries,
            _ => unreachable!("only a map or a set has entries"),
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
            Tagged::Closure(_) | Tagged::Data(_) => self.fingerprint().hash(state),
        }
    }
}

impl From<&Literal> for Tagged {
    fn from(literal: &Literal) -> Tagged {
        match literal {
            Literal::Str(text) => Tagged::Str(Arc::clone(text)),
            Literal::Unit => Tagged::Unit,
            Literal::Bool(value) => Tagged::Bool(*value),
            Literal::Int(value) => Tagged::Int(*value),
            Literal::Float(value) => Tagged::Float(*value),
        }
    }
}

impl<'a> Reader<'a> for &'a Tagged {
    type Owned = Tagged;

    #[inline]
    fn view(self) -> View<'a> {
        match self {
            Tagged::Unit => View::Unit,
            Tagged::Bool(value) => View::Bool(*value),
            Tagged::Int(value) => View::Int(*value),
            Tagged::Float(value) => View::Float(*value),
            Tagged::Str(text) => View::Str(text),
            Tagged::Function(_) | Tagged::Closure(_) => View::Function,
            Tagged::Data(data) => match &data.contents {
                #[cfg(feature = "decimal")]
                Contents::Decimal(value) => View::Decimal(*value),
                Contents::Record(variant, fields) => View::Record(variant, fields.len()),
                Contents::List(items) => View::List(items.len()),
                Contents::Entries(kind, entries) => View::Entries(*kind, entries.len()),
            },
        }
    }

    #[inline]
    fn part(self, index: usize) -> Self {
        match self {
            Tagged::Data(data)
                if let Contents::Record(_, parts) | Contents::List(parts) = &data.contents =>
            {
                &parts[index]
            }
            _ => unreachable!("only a record or a list has parts"),
        }
    }

    #[inline]
    fn entry_at(self, place: i64) -> Option<(Self, Self)> {
        self.entries().get(place).map(|(key, value)| (key, value))
    }

    #[inline]
    fn with_places<T>(self, ask: impl FnOnce(&dyn Places) -> T) -> T {
        ask(self.entries())
    }

    #[inline]
    fn seek<E>(self, mut order: impl FnMut(Self) -> Result<Ordering, E>) -> Result<i64, E> {
        self.entries().seek(|(key, _)| order(key))
    }

    #[inline]
    fn keep(self) -> Tagged {
        self.clone()
    }

    fn unit() -> Tagged {
        Tagged::Unit
    }
}

impl Tagged {
    fn known_fingerprint(&self) -> Option<&OnceLock<Fingerprint>> {
        match self {
            Tagged::Closure(closure) => Some(&closure.fingerprint),
            Tagged::Data(data) => Some(&data.fingerprint),
            _ => None,
        }
    }

    /// Works from the innermost value out, so that hashing one never recurses.
    fn fingerprint(&self) -> Option<Fingerprint> {
        let is_new =
            |value: &&Tagged| value.known_fingerprint().is_some_and(|known| known.get().is_none());
        let mut pending = Vec::from_iter(Some(self).filter(is_new));
        while let Some(&value) = pending.last() {
            let waiting = pending.len();
            if is_new(&value) {
                pending.extend(value.parts().filter(is_new));
            }
            if pending.len() == waiting {
                value.known_fingerprint()?.get_or_init(|| Fingerprint::of(Outside(value)));
                pending.pop();
            }
        }
        self.known_fingerprint()?.get().copied()
    }
}

/// Hashes a closure or data whose parts have their fingerprints.
struct Outside<'a>(&'a Tagged);

impl Hash for Outside<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match (self.0, self.0.view()) {
            (Tagged::Closure(closure), _) => closure.entry.hash(state),
            (_, View::Record(variant, _)) => (&variant.owner, variant.tag).hash(state),
            #[cfg(feature = "decimal")]
            (_, View::Decimal(value)) => value.serialize().hash(state),
            (_, other) => other.kind().hash(state),
        }
        self.0.parts().for_each(|part| part.hash(state));
    }
}

impl Closure {
    pub(crate) fn new(entry: Entry, captured: Vec<Tagged>) -> Closure {
        Closure { entry, captured, fingerprint: OnceLock::new() }
    }
}

impl Compound {
    fn new(contents: Contents) -> Compound {
        Compound { contents, stamp: AtomicU64::new(0), fingerprint: OnceLock::new() }
    }
}

impl Contents {
    /// What it takes, without what its parts refer to.
    pub(crate) fn bytes(&self) -> usize {
        let values = match self {
            #[cfg(feature = "decimal")]
            Contents::Decimal(_) => 0,
            Contents::Record(_, parts) | Contents::List(parts) => parts.len(),
            Contents::Entries(_, entries) => 2 * entries.len(),
        };
        size_of::<Tagged>() * (values + 2)
    }

    fn take_parts(&mut self) -> Vec<Tagged> {
        match self {
            #[cfg(feature = "decimal")]
            Contents::Decimal(_) => Vec::new(),
            Contents::Record(_, parts) | Contents::List(parts) => take(parts),
            Contents::Entries(_, entries) => take(entries)
                .into_entries()
                .flat_map(<[Tagged; 2]>::from)
                .filter(Tagged::is_shared)
                .collect(),
        }
    }
}

/// A value can be the head of a chain of any length, so dropping its `parts` must not recurse.
fn release(mut parts: Vec<Tagged>) {
    while let Some(value) = parts.pop() {
        let inner = match value {
            Tagged::Closure(shared) => Arc::into_inner(shared).map(|mut it| take(&mut it.captured)),
            Tagged::Data(shared) => Arc::into_inner(shared).map(|mut it| it.contents.take_parts()),
            _ => continue,
        };
        for part in inner.into_iter().flatten() {
            if part.is_shared() { parts.push(part) } else { forget(part) }
        }
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        release(take(&mut self.captured));
    }
}

impl Drop for Compound {
    fn drop(&mut self) {
        let parts = self.contents.take_parts();
        if parts.capacity() > 0 {
            release(parts);
        }
    }
}

impl Clone for Compound {
    fn clone(&self) -> Compound {
        Compound::new(self.contents.clone())
    }
}

impl std::fmt::Debug for Compound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compound").finish_non_exhaustive()
    }
}

impl std::fmt::Debug for Closure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Closure").field("entry", &self.entry).finish_non_exhaustive()
    }
}
