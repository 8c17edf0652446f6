//! Checking a value against a type. Records are matched by the names in them.

use std::fmt::{self, Write};
use std::sync::Arc;

use stackwell_front::shape::{Declared, Shape, ShapeId};
use stackwell_front::variant::{Fields, Variant};

use super::table::Table;
use crate::runtime::data::{self, Reader, View, Work};
use crate::runtime::tagged::{Contents, Tagged};
use crate::runtime::{Limits, Meter, Type, descend};

/// A part of a value that is not as declared.
#[derive(Debug, Default)]
pub(crate) struct Misfit {
    /// From the inside out.
    pub(crate) steps: Vec<PathStep>,
    pub(crate) message: String,
}

#[derive(Debug)]
pub(crate) enum PathStep {
    Key(String),
    Index(usize),
}

/// `None` if the value fits as it is.
type Adapted = Result<Option<Tagged>, Misfit>;

impl Table {
    /// `value` as a value of the type `id`, whose declarations may have fewer fields than its own.
    pub(crate) fn adapt(&self, value: &Tagged, id: ShapeId) -> Adapted {
        let (shape, view) = (&self.shapes[id], value.view());
        let misfit = || {
            let expected = self.shapes.name(id);
            Misfit::new(format!("expected `{expected}`, found {}", view.describe()))
        };
        if shape.kind().is_some_and(|kind| kind != view.kind()) {
            return Err(misfit());
        }
        if id.index().is_none() || self.has_stamped(value, id) {
            return Ok(None);
        }
        let adapted = descend(|| match (shape, view) {
            (Shape::Array(_, length), View::List(len)) if len != *length as usize => {
                Err(Misfit::new(format!("expected {length} items, found {len}")))
            }
            (Shape::Array(..) | Shape::Applied(..), View::List(_)) => {
                let item = shape.parts()[0];
                let items = self.each(value, |_| item, PathStep::Index)?;
                Ok(items.map(|items| Tagged::data(Contents::List(items))))
            }
            (Shape::Applied(kind, parts), View::Entries(..)) => self.entries(value, *kind, parts),
            (Shape::Applied(kind, parts), View::Record(variant, count)) => {
                if *kind == Type::Tuple && count != parts.len() {
                    return Err(misfit());
                }
                let first = if *kind == Type::Result { variant.tag as usize } else { 0 };
                let fields = self.each(value, |at| parts[first + at], PathStep::Index)?;
                Ok(fields.map(|fields| Tagged::record(variant, fields)))
            }
            (Shape::Declared(declared), View::Record(variant, _)) => {
                self.record(value, variant, declared)
            }
            _ => Err(misfit()),
        })?;
        self.stamp(adapted.as_ref().unwrap_or(value), id);
        Ok(adapted)
    }

    /// The parts of `whole`, if any had to change.
    fn each(
        &self,
        whole: &Tagged,
        shape: impl Fn(usize) -> ShapeId,
        step: impl Fn(usize) -> PathStep,
    ) -> Result<Option<Vec<Tagged>>, Misfit> {
        let mut changed: Option<Vec<Tagged>> = None;
        for (at, part) in whole.parts().enumerate() {
            if let Some(new) = self.adapt(part, shape(at)).map_err(|it| it.within(step(at)))? {
                changed.get_or_insert_with(|| whole.parts().cloned().collect())[at] = new;
            }
        }
        Ok(changed)
    }

    fn entries(&self, map: &Tagged, kind: Type, parts: &[ShapeId]) -> Adapted {
        let shape = |at| parts.get(at % 2).copied().unwrap_or(ShapeId::of(Type::Unit));
        let Some(all) = self.each(map, shape, |at| PathStep::Index(at / 2))? else {
            return Ok(None);
        };
        let entries = all.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone()));
        Ok(Some(sorted_entries(kind, entries.collect()).0))
    }

    fn record(&self, value: &Tagged, variant: &Arc<Variant>, declared: &Declared) -> Adapted {
        let own = declared.cases.get(variant.tag as usize);
        if let Some(case) = own.filter(|it| it.variant == *variant) {
            let step = |at| PathStep::field(variant, at);
            let fields = self.each(value, |at| case.fields[at].0, step)?;
            return Ok(fields.map(|fields| Tagged::record(variant, fields)));
        }
        let case = declared.case_for(&variant.name).ok_or_else(|| {
            Misfit::new(format!("`{}` has no variant `{}`", declared.name, variant.name))
        })?;
        let field = |(at, &(id, _))| {
            let within = |misfit: Misfit| misfit.within(PathStep::field(&case.variant, at));
            let found = match (&case.variant.fields, &variant.fields) {
                (Fields::Named(names), own) => own.position(&names[at]),
                (wanted, own) => (wanted == own).then_some(at),
            };
            let missing = || within(Misfit::new(format!("`{variant}` has no such field")));
            let part = value.part(found.ok_or_else(missing)?);
            Ok(self.adapt(part, id).map_err(within)?.unwrap_or_else(|| part.clone()))
        };
        let fields = case.fields.iter().enumerate().map(field).collect::<Result<_, _>>()?;
        Ok(Some(Tagged::record(&case.variant, fields)))
    }
}

/// A map or a set of entries in any order, and one key that came twice, if any did.
pub(crate) fn sorted_entries(
    kind: Type,
    mut entries: Vec<(Tagged, Tagged)>,
) -> (Tagged, Option<Tagged>) {
    let limits = Limits::new().max_memory(usize::MAX);
    let mut meter = Meter::new(&limits);
    // Only a key that is not a key at all, such as NaN, has no order.
    let mut order = |a: &Tagged, b: &Tagged| {
        data::order(a, b, &mut Work::new(&mut meter)).unwrap_or(std::cmp::Ordering::Less)
    };
    let mut twice = None;
    if !entries.is_sorted_by(|a, b| order(&a.0, &b.0).is_lt()) {
        let sorted = data::merge_sort(entries.iter().collect(), |a, b| Ok(order(&a.0, &b.0)));
        entries = sorted.into_iter().flatten().cloned().collect();
        entries.dedup_by(|a, b| {
            order(&a.0, &b.0).is_eq().then(|| twice = Some(a.0.clone())).is_some()
        });
    }
    (Tagged::data(Contents::Entries(kind, entries.into_iter().collect())), twice)
}

impl PathStep {
    pub(crate) fn field(variant: &Variant, at: usize) -> PathStep {
        variant
            .fields
            .names()
            .get(at)
            .map_or(PathStep::Index(at), |it| PathStep::Key(it.to_string()))
    }
}

impl Misfit {
    /// How many steps a path shows.
    const SHOWN: usize = 32;

    pub(crate) fn new(message: String) -> Misfit {
        Misfit { steps: Vec::new(), message }
    }

    pub(crate) fn within(mut self, step: PathStep) -> Misfit {
        self.steps.push(step);
        self
    }

    /// Such as `lines[2].price`.
    pub(crate) fn path(&self) -> String {
        let is_word =
            |key: &str| !key.is_empty() && key.chars().all(|c| c == '_' || c.is_alphanumeric());
        let mut path = String::new();
        for step in self.steps.iter().rev().take(Misfit::SHOWN) {
            let _ = match step {
                PathStep::Index(at) => write!(path, "[{at}]"),
                PathStep::Key(key) if !is_word(key) => write!(path, "[{key:?}]"),
                PathStep::Key(key) if path.is_empty() => path.write_str(key),
                PathStep::Key(key) => write!(path, ".{key}"),
            };
        }
        path + if self.steps.len() > Misfit::SHOWN { "…" } else { "" }
    }
}

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.steps.is_empty() { "" } else { ": " };
        write!(f, "{}{gap}{}", self.path(), self.message)
    }
}
