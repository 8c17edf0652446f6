//! Copying values between the heap and tagged values, with their sharing, and to any depth.

use std::collections::HashMap;
use std::sync::Arc;

use super::arena::header;
use super::heap::Heap;
use super::objects::Objects;
use super::typed::Typed;
use super::word::{self, Word};
use crate::check::{TypeId, Types};
use crate::runtime::StopKind;
use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::{Closure, Contents, Entry, Tagged};

/// What a function value is in the core language, and the types of what it captured.
pub(crate) type Source = (Entry, Vec<TypeId>);

enum Task<T> {
    Open(T),
    /// With how many parts it has.
    Close(T, usize),
}

/// Data whose parts are being imported.
struct Open<'a> {
    value: &'a Tagged,
    ty: TypeId,
    /// Those still to do. A map's keys and values are in turn.
    parts: Parts<'a>,
    /// The parts' types, which repeat in a collection, and how far through them this is.
    types: &'a [TypeId],
    next_type: usize,
    /// Where its parts' words start.
    start: usize,
}

enum Parts<'a> {
    Plain(std::slice::Iter<'a, Tagged>),
    Entries(Box<dyn Iterator<Item = &'a Tagged> + 'a>),
}

/// `value`, which has the type `ty`, as objects that are all marked as shared.
pub(crate) fn import(
    value: &Tagged,
    ty: TypeId,
    objects: &mut Objects<'_>,
    text: &mut dyn FnMut(&mut Heap, &str) -> Result<Word, StopKind>,
) -> Result<Word, StopKind> {
    let (types, mut known) = (objects.types, HashMap::new());
    let (mut open, mut done) = (Vec::<Open<'_>>::with_capacity(8), Vec::with_capacity(64));
    let identity = |value: &Tagged| match value {
        Tagged::Data(data) if Arc::strong_count(data) > 1 => Some(Arc::as_ptr(data).addr()),
        Tagged::Str(text) if text.len() > 64 => Some(Arc::as_ptr(text).addr()),
        _ => None,
    };
    let mut next = Some((value, ty));
    loop {
        let (value, word) = match next {
            Some((value, _)) if let Some(&word) = identity(value).and_then(|it| known.get(&it)) => {
                (value, word)
            }
            Some((value, ty)) => match value.view() {
                View::Unit | View::Function => (value, 0),
                View::Bool(truth) => (value, truth.into()),
                View::Int(number) => (value, number as Word),
                View::Float(number) => (value, number.to_bits()),
                View::Str(string) => (value, text(objects.heap, string)?),
                #[cfg(feature = "decimal")]
                View::Decimal(decimal) => (value, objects.decimal(decimal)?),
                View::Record(variant, 0) => (value, word::object(variant.tag, 0)),
                View::Record(..) | View::List(_) | View::Entries(..) => {
                    next = open.push_mut(Open::new(value, ty, types, done.len())).next();
                    continue;
                }
            },
            None => {
                let Open { value, ty, start, .. } =
                    open.pop().expect("only data runs out of parts");
                let parts = &done[start..];
                let word = match value.view() {
                    View::Record(variant, _) => objects.record(ty, variant.tag, parts)?,
                    View::List(_) => objects.list(ty, parts)?,
                    _ => objects.map(parts.chunks(2).map(|entry: &[Word]| (entry[0], entry[1])))?,
                };
                objects.heap.arena.cells[word::place(word)] |= header::SHARED;
                done.truncate(start);
                (value, word)
            }
        };
        if let Some(key) = identity(value) {
            known.insert(key, word);
        }
        let Some(whole) = open.last_mut() else { return Ok(word) };
        done.push(word);
        next = whole.next();
    }
}

impl<'a> Open<'a> {
    #[inline(always)]
    fn new(value: &'a Tagged, ty: TypeId, types: &'a Types, start: usize) -> Open<'a> {
        let (parts, types) = match value {
            Tagged::Data(data) if let Contents::Record(variant, fields) = &data.contents => {
                (Parts::Plain(fields.iter()), types.fields(ty, variant.tag))
            }
            Tagged::Data(data) if let Contents::List(items) = &data.contents => {
                (Parts::Plain(items.iter()), types.parts(ty))
            }
            // A set's values get its keys' type, which `()` does not look at.
            _ => (Parts::Entries(Box::new(value.parts())), types.parts(ty)),
        };
        Open { value, ty, parts, types, next_type: 0, start }
    }

    #[inline(always)]
    fn next(&mut self) -> Option<(&'a Tagged, TypeId)> {
        let part = match &mut self.parts {
            Parts::Plain(parts) => parts.next(),
            Parts::Entries(parts) => parts.next(),
        }?;
        let at = if self.next_type < self.types.len() { self.next_type } else { 0 };
        self.next_type = at + 1;
        Some((part, *self.types.get(at)?))
    }
}

/// `source` says what a function value is. Where it does not, what that captured is left out.
pub(crate) fn export<'a>(value: Typed<'a>, source: &dyn Fn(Word) -> Option<Source>) -> Tagged {
    let (mut tasks, mut done, mut known) = (vec![Task::Open(value)], Vec::new(), HashMap::new());
    // Every variant without fields is at one place, whatever its type.
    let identity = |value: Typed<'_>| {
        (value.kind.is_handle() && word::place(value.word) != 0).then_some(value.word)
    };
    while let Some(task) = tasks.pop() {
        let (value, tagged) = match task {
            Task::Open(value)
                if let Some(tagged) = identity(value).and_then(|key| known.get(&key)) =>
            {
                done.push(Tagged::clone(tagged));
                continue;
            }
            Task::Open(value) => (
                value,
                match value.view() {
                    View::Unit => Tagged::Unit,
                    View::Bool(value) => Tagged::Bool(value),
                    View::Int(value) => Tagged::Int(value),
                    View::Float(value) => Tagged::Float(value),
                    View::Str(text) => Tagged::Str(Arc::new(text.to_owned())),
                    #[cfg(feature = "decimal")]
                    View::Decimal(value) => Tagged::data(Contents::Decimal(value)),
                    view => {
                        let parts = parts(value, view, source);
                        tasks.push(Task::Close(value, parts.len()));
                        tasks.extend(parts.into_iter().rev().map(Task::Open));
                        continue;
                    }
                },
            ),
            Task::Close(value, count) => {
                let parts = done.split_off(done.len() - count);
                (
                    value,
                    match value.view() {
                        View::Record(variant, _) => {
                            Tagged::data(Contents::Record(Arc::clone(variant), parts))
                        }
                        View::List(_) => Tagged::data(Contents::List(parts)),
                        View::Entries(kind, _) => {
                            let mut parts = parts.into_iter();
                            Tagged::data(Contents::Entries(
                                kind,
                                std::iter::from_fn(|| parts.next().zip(parts.next())).collect(),
                            ))
                        }
                        _ => match source(value.word)
                            .map_or(Entry { code: 0, parameters: 0 }, |(entry, _)| entry)
                        {
                            entry if parts.is_empty() => Tagged::Function(entry),
                            entry => Tagged::Closure(Arc::new(Closure::new(entry, parts))),
                        },
                    },
                )
            }
        };
        known.extend(identity(value).map(|key| (key, tagged.clone())));
        done.push(tagged);
    }
    done.pop().unwrap_or(Tagged::Unit)
}

fn parts<'a>(
    value: Typed<'a>,
    view: View<'a>,
    source: &dyn Fn(Word) -> Option<Source>,
) -> Vec<Typed<'a>> {
    match view {
        View::Record(_, count) | View::List(count) => {
            (0..count).map(|index| value.part(index)).collect()
        }
        View::Entries(..) => {
            value.entries().iter().flat_map(|entry| <[_; 2]>::from(value.entry(entry))).collect()
        }
        _ => {
            let types = source(value.word).map(|(_, types)| types).unwrap_or_default();
            let words = value.memory.heap.captures(value.word, types.len());
            words.into_iter().zip(types).map(|(word, ty)| value.memory.typed(word, ty)).collect()
        }
    }
}
