//! Whole types, as they cross between a program and its host.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Write};
use std::sync::Arc;

use crate::variant::Variant;
use crate::{Span, Type, descend};

/// A type in some [`Shapes`]. Those without parts are the same in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeId(u32);

#[derive(Clone, Debug)]
pub enum Shape {
    /// Nothing says which type. Only untyped programs have it.
    Any,
    /// A scalar or `Decimal`; or any value of another kind.
    Plain(Type),
    /// `usize`
    Natural,
    /// A tuple, an `Option`, a `Result` or a collection.
    Applied(Type, Vec<ShapeId>),
    Array(ShapeId, u32),
    Declared(Declared),
}

/// A `struct` or an `enum`. Spans are empty unless a text declares it.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: Arc<str>,
    pub kind: Type,
    pub span: Span,
    pub cases: Vec<Case>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub variant: Arc<Variant>,
    pub span: Span,
    pub fields: Vec<(ShapeId, Span)>,
}

/// Types that may refer to one another.
#[derive(Clone, Debug, Default)]
pub struct Shapes(Vec<Shape>);

/// The whole types of what an [`Environment`](crate::check::Environment) names.
#[derive(Debug, Default)]
pub struct HostTypes {
    pub shapes: Shapes,
    pub inputs: Vec<ShapeId>,
    /// Which inputs go through [`DataOp::Opened`](crate::primitive::DataOp::Opened) when read.
    pub opened: Vec<bool>,
    /// The Rust type whose fields the inputs are.
    pub whole: Option<ShapeId>,
    /// Each one's parameters, and then its result.
    pub functions: Vec<Vec<ShapeId>>,
    pub result: Option<ShapeId>,
}

const KINDS: usize = Type::ALL.len();

static LEAVES: [Shape; KINDS + 2] = {
    let (mut leaves, mut at) = ([const { Shape::Any }; KINDS + 2], 0);
    while at <= KINDS {
        let leaf = if at < KINDS { Shape::Plain(Type::ALL[at]) } else { Shape::Natural };
        std::mem::forget(std::mem::replace(&mut leaves[at], leaf));
        at += 1;
    }
    leaves
};

impl ShapeId {
    pub const NATURAL: ShapeId = ShapeId(KINDS as u32);
    pub const ANY: ShapeId = ShapeId(KINDS as u32 + 1);

    pub const fn of(kind: Type) -> ShapeId {
        ShapeId(kind as u32)
    }

    pub fn plain(self) -> Option<Type> {
        Type::ALL.get(self.0 as usize).copied()
    }

    /// Its position in its [`Shapes`], if it has parts.
    #[inline]
    pub fn index(self) -> Option<usize> {
        (self.0 as usize).checked_sub(LEAVES.len())
    }
}

impl Shape {
    pub fn kind(&self) -> Option<Type> {
        match self {
            Shape::Any => None,
            Shape::Plain(kind) | Shape::Applied(kind, _) => Some(*kind),
            Shape::Natural => Some(Type::Int),
            Shape::Array(..) => Some(Type::List),
            Shape::Declared(declared) => Some(declared.kind),
        }
    }

    /// The types directly inside it.
    pub fn parts(&self) -> Vec<ShapeId> {
        match self {
            Shape::Any | Shape::Plain(_) | Shape::Natural => Vec::new(),
            Shape::Applied(_, parts) => parts.clone(),
            Shape::Array(item, _) => vec![*item],
            Shape::Declared(it) => {
                it.cases.iter().flat_map(|it| &it.fields).map(|it| it.0).collect()
            }
        }
    }

    fn map_parts(&mut self, mut change: impl FnMut(ShapeId) -> ShapeId) {
        let change = |part: &mut ShapeId| *part = change(*part);
        match self {
            Shape::Any | Shape::Plain(_) | Shape::Natural => {}
            Shape::Applied(_, parts) => parts.iter_mut().for_each(change),
            Shape::Array(item, _) => [item].into_iter().for_each(change),
            Shape::Declared(it) => it
                .cases
                .iter_mut()
                .flat_map(|it| &mut it.fields)
                .map(|it| &mut it.0)
                .for_each(change),
        }
    }
}

impl Declared {
    /// The case that a variant of this name becomes, in another declaration of the same type.
    pub fn case_for(&self, name: &str) -> Option<&Case> {
        let named =
            self.cases.iter().find(|it| self.kind == Type::Struct || *it.variant.name == *name);
        named.or_else(|| self.cases.iter().find(|it| it.variant.wire.is_other))
    }
}

impl Shapes {
    pub fn all(&self) -> &[Shape] {
        &self.0
    }

    pub fn ids(&self) -> impl Iterator<Item = ShapeId> + use<> {
        (LEAVES.len() as u32..).take(self.0.len()).map(ShapeId)
    }

    /// To make a type that holds itself, add [`Shape::Any`], and [`set`](Shapes::set) it later.
    pub fn add(&mut self, shape: Shape) -> ShapeId {
        self.0.push(shape);
        ShapeId((LEAVES.len() + self.0.len() - 1) as u32)
    }

    pub fn set(&mut self, id: ShapeId, shape: Shape) {
        self.0[id.0 as usize - LEAVES.len()] = shape;
    }

    /// Copies a type from `other`. A declaration that is here already is not made again.
    pub fn import(&mut self, other: &Shapes, id: ShapeId) -> ShapeId {
        self.copy(other, id, self.0.len(), &mut HashMap::new())
    }

    fn copy(
        &mut self,
        other: &Shapes,
        id: ShapeId,
        older: usize,
        done: &mut HashMap<ShapeId, ShapeId>,
    ) -> ShapeId {
        if let Some(known) = id.index().map_or(Some(id), |_| done.get(&id).copied()) {
            return known;
        }
        if let Shape::Declared(wanted) = &other[id] {
            let is_same = |own: &ShapeId| {
                matches!(&self[*own], Shape::Declared(it) if it.name == wanted.name)
                    && self.is_same(*own, other, id)
            };
            if let Some(own) = self.ids().take(older).find(is_same) {
                return *done.entry(id).or_insert(own);
            }
        }
        let (own, mut shape) = (self.add(Shape::Any), other[id].clone());
        done.insert(id, own);
        descend(|| shape.map_parts(|part| self.copy(other, part, older, done)));
        self.set(own, shape);
        own
    }

    fn is_same(&self, own: ShapeId, other: &Shapes, id: ShapeId) -> bool {
        let (mut pending, mut assumed) = (vec![(own, id)], HashSet::new());
        while let Some((a, b)) = pending.pop() {
            let is_alike = match (&self[a], &other[b]) {
                (Shape::Applied(a, m), Shape::Applied(b, n)) => a == b && m.len() == n.len(),
                (Shape::Array(_, m), Shape::Array(_, n)) => m == n,
                (Shape::Declared(a), Shape::Declared(b)) => {
                    a.cases.iter().map(|it| &it.variant).eq(b.cases.iter().map(|it| &it.variant))
                }
                _ => a == b && a.index().is_none(),
            };
            if !is_alike {
                return false;
            }
            if assumed.insert((a, b)) {
                pending.extend(self[a].parts().into_iter().zip(other[b].parts()));
            }
        }
        true
    }

    /// `id`, and every type at any depth inside it, once each.
    pub fn within(&self, id: ShapeId) -> Vec<ShapeId> {
        let (mut all, mut seen, mut next) = (vec![id], HashSet::from([id]), 0);
        while let Some(&id) = all.get(next) {
            all.extend(self[id].parts().into_iter().filter(|&part| seen.insert(part)));
            next += 1;
        }
        all
    }

    /// As programs write it, cut short if that is long.
    pub fn name(&self, id: ShapeId) -> String {
        let mut text = String::new();
        if self.write(id, &mut text).is_err() {
            text.push('…');
        }
        text
    }

    fn write(&self, id: ShapeId, text: &mut String) -> fmt::Result {
        let mut each = |open: &str, parts: &[ShapeId], close: &str| {
            for (at, &part) in parts.iter().enumerate() {
                text.push_str(if at == 0 { open } else { ", " });
                (text.len() < 500).then_some(()).ok_or(fmt::Error)?;
                descend(|| self.write(part, text))?;
            }
            text.write_str(close)
        };
        match &self[id] {
            Shape::Any => text.write_str("_"),
            Shape::Plain(kind) => write!(text, "{kind}"),
            Shape::Natural => text.write_str("usize"),
            Shape::Applied(Type::Tuple, parts) => {
                each("(", parts, if parts.len() == 1 { ",)" } else { ")" })
            }
            Shape::Applied(kind, parts) => each(&format!("{kind}<"), parts, ">"),
            Shape::Array(item, length) => each("[", &[*item], &format!("; {length}]")),
            Shape::Declared(declared) => text.write_str(&declared.name),
        }
    }
}

impl std::ops::Index<ShapeId> for Shapes {
    type Output = Shape;

    #[inline]
    fn index(&self, id: ShapeId) -> &Shape {
        id.index().map_or_else(|| &LEAVES[id.0 as usize], |index| &self.0[index])
    }
}
