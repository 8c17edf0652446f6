//! Copying values between the heap and tagged values, with their sharing, and to any depth.

use std::collections::HashMap;
use std::sync::Arc;

use super::arena::header;
use super::heap::Heap;
use super::objects::Objects;
use super::typed::Typed;
use super::word::{self, Word};
use crate::check::TypeId;
use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::{Closure, Contents, Entry, Tagged};
use crate::runtime::{StopKind, Type};

/// What a function value is in the core language, and the types of what it captured.
pub(crate) type Source = (Entry, Vec<TypeId>);

enum Task<T> {
    Open(T),
    /// With how many parts it has.
    Close(T, usize),
}

/// `value`, which has the type `ty`, as objects that are all marked as shared.
pub(crate) fn import(
    value: &Tagged,
    ty: TypeId,
    objects: &mut Objects<'_>,
    text: &mut dyn FnMut(&mut Heap, &str) -> Result<Word, StopKind>,
) -> Result<Word, StopKind> {
    let (types, mut known) = (objects.types, HashMap::new());
    let (mut tasks, mut done) = (vec![Task::Open((value, ty))], Vec::new());
    let identity = |value: &Tagged| match value {
        Tagged::Data(data) if Arc::strong_count(data) > 1 => Some(Arc::as_ptr(data).addr()),
        Tagged::Str(text) if text.len() > 64 => Some(Arc::as_ptr(text).addr()),
        _ => None,
    };
    while let Some(task) = tasks.pop() {
        let (value, word) = match task {
            Task::Open((value, _))
                if let Some(&word) = identity(value).and_then(|key| known.get(&key)) =>
            {
                (value, word)
            }
            Task::Open((value, ty)) => (
                value,
                match value.view() {
                    View::Str(string) => text(objects.heap, string)?,
                    #[cfg(feature = "decimal")]
                    View::Decimal(decimal) => objects.decimal(decimal)?,
                    view @ (View::Record(..) | View::List(_) | View::Entries(..)) => {
                        let unit = [
                            types.parts(ty).first().copied().unwrap_or_default(),
                            TypeId::default(),
                        ];
                        let parts = match view {
                            View::Record(variant, _) => types.fields(ty, variant.tag),
                            View::Entries(Type::Set, _) => &unit,
                            _ => types.parts(ty),
                        };
                        let first = tasks.len();
                        tasks.extend(
                            value.parts().zip(parts.iter().copied().cycle()).map(Task::Open),
                        );
                        tasks.push(Task::Close((value, ty), tasks.len() - first));
                        tasks[first..].reverse();
                        continue;
                    }
                    _ => word::of_scalar(&value.value()),
                },
            ),
            Task::Close((value, ty), count) => {
                let parts = &done[done.len() - count..];
                let word = match value.view() {
                    View::Record(variant, _) => objects.record(ty, variant.tag, parts)?,
                    View::List(_) => objects.list(ty, parts)?,
                    _ => objects.map(
                        parts.chunks(2).map(|entry: &[Word]| (entry[0], entry[1])).collect(),
                    )?,
                };
                objects.heap.arena.cells[word::place(word)] |= header::SHARED;
                done.truncate(done.len() - count);
                (value, word)
            }
        };
        known.extend(identity(value).map(|key| (key, word)));
        done.push(word);
    }
    Ok(done.pop().unwrap_or_default())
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
