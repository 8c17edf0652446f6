//! Taking the values that an entry left out of its program.

use std::collections::HashMap;
use std::sync::Arc;

use stackwell_front::variant::BUILT_IN;

use crate::check::Types;
use crate::check::expr::{FunctionId, Literal, Resolved, TypeId};
use crate::check::kept::{Kept, Lineage, Part};
use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::{Contents, Tagged};
use crate::runtime::{Stop, StopKind, Type};

/// Each part of a value that holds functions or maps becomes code again, in every entry that uses it.
const MAX_PARTS: usize = 1_000_000;

/// The program that made some values.
pub(super) struct Origin<'a> {
    pub(super) program: &'a Resolved,
    pub(super) lineages: &'a [Lineage],
    pub(super) types: Option<&'a Arc<Types>>,
}

/// A value and its type, with the index of each of its parts that has been visited.
struct Visit<'v> {
    value: &'v Tagged,
    ty: TypeId,
    inside: std::vec::IntoIter<(&'v Tagged, TypeId)>,
    parts: Vec<usize>,
}

impl Origin<'_> {
    /// Data can be of any depth, so this does not recurse.
    pub(super) fn keep(&self, value: &Tagged, ty: TypeId) -> Result<Kept, Stop> {
        let (holders, mut parts) = (holders(value), Vec::new());
        let mut known = HashMap::new();
        let mut open = vec![self.visit(value, ty, &holders)];
        while let Some(mut visit) = open.pop() {
            if let Some((part, ty)) = visit.inside.next() {
                let index = address(part).and_then(|address| known.get(&(address, ty)).copied());
                visit.parts.extend(index);
                open.push(visit);
                open.extend(index.is_none().then(|| self.visit(part, ty, &holders)));
                continue;
            }
            known.extend(address(visit.value).map(|address| ((address, visit.ty), parts.len())));
            open.last_mut().into_iter().for_each(|outer| outer.parts.push(parts.len()));
            parts.push((self.part(visit.value, visit.parts), visit.ty));
            if parts.len() > MAX_PARTS {
                let message = format!(
                    "the definitions are too large to keep: a value that holds functions or maps may have \
                     {MAX_PARTS} parts"
                );
                return Err(Stop::with_message(StopKind::Memory, message));
            }
        }
        Ok(Kept { parts, types: self.types.cloned() })
    }

    fn visit<'v>(&self, value: &'v Tagged, ty: TypeId, holders: &Holders) -> Visit<'v> {
        let is_opened = address(value).is_some_and(|address| holders[&address]);
        let parts = value.parts().take_while(|_| is_opened).enumerate();
        let inside: Vec<_> = parts.map(|(at, part)| (part, self.type_of(value, ty, at))).collect();
        Visit { value, ty, inside: inside.into_iter(), parts: Vec::new() }
    }

    /// The type of the part of `whole` with this index.
    fn type_of(&self, whole: &Tagged, ty: TypeId, at: usize) -> TypeId {
        let Some(types) = self.types else { return ty };
        types.class(match whole {
            Tagged::Closure(closure) => {
                self.program[self.program[FunctionId(closure.entry.code)].captures[at].id].ty
            }
            Tagged::Data(data) if let Contents::Record(variant, _) = &data.contents => {
                types.fields(ty, variant.tag)[at]
            }
            _ => types.parts(ty)[at % types.parts(ty).len()],
        })
    }

    /// `inside` is empty for data whose parts can all be constants.
    fn part(&self, value: &Tagged, inside: Vec<usize>) -> Part {
        let function = |code: u32| {
            let Lineage { function, captured } = &self.lineages[code as usize];
            Part::Function(
                *function,
                captured.iter().map(|&(local, at)| (local, inside[at])).collect(),
            )
        };
        match value {
            Tagged::Unit => Part::Scalar(Literal::Unit),
            Tagged::Bool(value) => Part::Scalar(Literal::Bool(*value)),
            Tagged::Int(value) => Part::Scalar(Literal::Int(*value)),
            Tagged::Float(value) => Part::Scalar(Literal::Float(*value)),
            Tagged::Str(text) => Part::Scalar(Literal::Str(Arc::clone(text))),
            Tagged::Function(entry) => function(entry.code),
            Tagged::Closure(closure) => function(closure.entry.code),
            Tagged::Data(data) => match (&data.contents, inside.is_empty()) {
                (Contents::Entries(kind, entries), true) => {
                    let items = entries.iter().cloned().map(|(key, value)| match kind {
                        Type::Map => {
                            Tagged::data(Contents::Record(BUILT_IN.tuple.clone(), vec![key, value]))
                        }
                        _ => key,
                    });
                    Part::Listed(*kind, Arc::new(Tagged::data(Contents::List(items.collect()))))
                }
                (_, true) => Part::Data(Arc::new(value.clone())),
                (Contents::Entries(kind, _), _) => Part::Entries(*kind, inside),
                (Contents::Record(variant, _), _) => Part::Record(Arc::clone(variant), inside),
                _ => Part::List(inside),
            },
        }
    }
}

/// By address, whether each closure and each piece of data has to be taken apart.
type Holders = HashMap<usize, bool>;

fn holders(root: &Tagged) -> Holders {
    let (mut holders, mut pending) = (Holders::new(), vec![root]);
    while let Some(&value) = pending.last() {
        let is_new = |value: &Tagged| address(value).is_some_and(|it| !holders.contains_key(&it));
        let waiting = pending.len();
        if is_new(value) {
            pending.extend(value.parts().filter(|part| is_new(part)));
        }
        if pending.len() == waiting {
            if is_new(value) {
                let holds = |part: &Tagged| {
                    matches!(part.view(), View::Function | View::Entries(..))
                        || address(part).is_some_and(|it| holders[&it])
                };
                let holds = matches!(value, Tagged::Closure(_)) || value.parts().any(holds);
                holders.extend(address(value).map(|address| (address, holds)));
            }
            pending.pop();
        }
    }
    holders
}

fn address(value: &Tagged) -> Option<usize> {
    match value {
        Tagged::Closure(closure) => Some(Arc::as_ptr(closure).addr()),
        Tagged::Data(data) => Some(Arc::as_ptr(data).addr()),
        _ => None,
    }
}
