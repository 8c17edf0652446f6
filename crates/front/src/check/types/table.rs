//! Types as a union-find graph. Nothing here expands a shared type or recurses on one unboundedly.

use std::ops::Range;

use crate::check::cycles::Graph;
use crate::primitive::Signature;
use crate::{Span, Type, descend};

/// Enough that every fault that is shown describes the types as they were.
const MAX_UNDOS: usize = 200;

/// In the order in which an undecided operand prefers them.
const KINDS: [Type; 6] =
    [Type::Int, Type::Float, Type::Str, Type::Bool, Type::Unit, Type::Function];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

/// A set of [`KINDS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kinds(u8);

#[derive(Clone, Debug)]
enum Entry {
    SameAs(TypeId),
    /// Not a function yet. `height` bounds the chains of `SameAs` that end here.
    OneOf {
        kinds: Kinds,
        height: u8,
    },
    /// The parameters and then the result, in [`Table::parts`].
    Function {
        parts: Range<u32>,
        height: u8,
        origin: Span,
    },
}

#[derive(Debug)]
pub(super) struct Table {
    entries: Vec<Entry>,
    parts: Vec<TypeId>,
    /// What the unification in progress has overwritten.
    undo: Vec<(TypeId, Entry)>,
    /// How many more failures to undo. Undone work can be done again, so this keeps it linear.
    undos_left: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknowns {
    Underscored,
    Defaulted,
}

impl TypeId {
    /// The table starts with one entry for each kind but functions.
    pub(super) fn of(ty: Type) -> TypeId {
        TypeId(Kinds::only(ty).0.trailing_zeros())
    }
}

impl Kinds {
    const ANY: Kinds = Kinds((1 << KINDS.len()) - 1);

    fn only(ty: Type) -> Kinds {
        Kinds(KINDS.iter().position(|&kind| kind == ty).map_or(0, |index| 1 << index))
    }

    pub(super) fn operands_of(signature: &Signature) -> Kinds {
        Kinds(signature.overloads.iter().fold(0, |set, each| set | Kinds::only(each.operand).0))
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Type> {
        KINDS.into_iter().filter(move |&kind| self.0 & Kinds::only(kind).0 != 0)
    }
}

/// Each primitive yields either one fixed type or the type of its operand.
pub(super) fn result_of_primitive(signature: &Signature, operand: TypeId) -> TypeId {
    let first = signature.overloads[0].result;
    let is_fixed = signature.overloads.iter().all(|overload| overload.result == first);
    if is_fixed { TypeId::of(first) } else { operand }
}

impl Table {
    pub(super) fn new() -> Table {
        let mut entries = Vec::with_capacity(32);
        // The greatest height keeps each of these the root of its class.
        let plain = |&kind| Entry::OneOf { kinds: Kinds::only(kind), height: u8::MAX };
        entries.extend(KINDS[..KINDS.len() - 1].iter().map(plain));
        Table { entries, parts: Vec::new(), undo: Vec::new(), undos_left: MAX_UNDOS }
    }

    pub(super) fn unknown(&mut self) -> TypeId {
        self.add(Entry::OneOf { kinds: Kinds::ANY, height: 0 })
    }

    pub(super) fn function(
        &mut self,
        parameters: &[TypeId],
        result: TypeId,
        origin: Span,
    ) -> TypeId {
        let start = self.parts.len() as u32;
        self.parts.extend(parameters.iter().chain([&result]));
        self.add(Entry::Function { parts: start..self.parts.len() as u32, height: 0, origin })
    }

    pub(super) fn find(&self, mut ty: TypeId) -> TypeId {
        while let Entry::SameAs(next) = self.entries[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    /// The parameters and result of `ty`, if it is known to be a function.
    pub(super) fn signature(&self, ty: TypeId) -> Option<(&[TypeId], TypeId)> {
        self.parts_of(ty).split_last().map(|(result, parameters)| (parameters, *result))
    }

    pub(super) fn result(&self, function: TypeId) -> TypeId {
        self.signature(function).map_or(TypeId::of(Type::Unit), |(_, result)| result)
    }

    /// The kind of `ty` if only one is left.
    pub(super) fn known_kind(&self, ty: TypeId) -> Option<Type> {
        (self.kinds(ty).0.count_ones() == 1).then(|| self.kind(ty))
    }

    /// The kind that `ty` has if nothing more is learnt.
    pub(super) fn kind(&self, ty: TypeId) -> Type {
        KINDS[self.kinds(ty).0.trailing_zeros() as usize]
    }

    /// Limits `ty` to `kinds`, unless that leaves none.
    pub(super) fn narrow(&mut self, ty: TypeId, kinds: Kinds) -> bool {
        let (left, root) = (self.kinds(ty).0 & kinds.0, self.find(ty));
        if let Entry::OneOf { kinds, .. } = &mut self.entries[root.0 as usize]
            && left != 0
        {
            kinds.0 = left;
        }
        left != 0
    }

    /// Makes two types one, or returns false and, for the first [`MAX_UNDOS`] times, changes nothing.
    ///
    /// Classes are merged before their parts, so shared and cyclic types take linear time.
    /// [`Table::infinite`] finds the cycles afterwards.
    pub(super) fn unify(&mut self, a: TypeId, b: TypeId) -> bool {
        self.undo.clear();
        let (mut next, mut pending) = (Some((a, b)), Vec::new());
        while let Some((a, b)) = next {
            let (a, b) = (self.find(a), self.find(b));
            if a != b && !self.merge(a, b, &mut pending) {
                self.undos_left = self.undos_left.saturating_sub(1);
                for (ty, entry) in self.undo.drain(..).rev().take_while(|_| self.undos_left > 0) {
                    self.entries[ty.0 as usize] = entry;
                }
                return false;
            }
            next = pending.pop();
        }
        true
    }

    fn merge(&mut self, a: TypeId, b: TypeId, pending: &mut Vec<(TypeId, TypeId)>) -> bool {
        let kinds = Kinds(self.kinds(a).0 & self.kinds(b).0);
        let (parts_a, parts_b) = (self.parts_of(a), self.parts_of(b));
        if kinds.0 == 0 || (parts_a.len() != parts_b.len() && parts_a.len().min(parts_b.len()) > 0)
        {
            return false;
        }
        pending.extend(parts_a.iter().copied().zip(parts_b.iter().copied()));
        let (root, other) = if self.height(a) >= self.height(b) { (a, b) } else { (b, a) };
        let height = self.height(root).max(self.height(other).saturating_add(1));
        let merged = match (&self.entries[a.0 as usize], &self.entries[b.0 as usize]) {
            (Entry::Function { parts, origin, .. }, _)
            | (_, Entry::Function { parts, origin, .. }) => {
                Entry::Function { parts: parts.clone(), height, origin: *origin }
            }
            _ => Entry::OneOf { kinds, height },
        };
        for (ty, entry) in [(root, merged), (other, Entry::SameAs(root))] {
            self.undo.push((ty, std::mem::replace(&mut self.entries[ty.0 as usize], entry)));
        }
        true
    }

    /// Where a type that contains itself came from, if there is one.
    pub(super) fn infinite(&self) -> Option<Span> {
        let mut edges = Vec::new();
        for (entry, from) in self.entries.iter().zip(0..) {
            if let Entry::Function { .. } = entry {
                let nested = self.parts_of(TypeId(from)).iter().map(|&part| self.find(part));
                let functions = nested.filter(|&part| self.kind(part) == Type::Function);
                edges.extend(functions.map(|part| (from, part.0)));
            }
        }
        if edges.is_empty() {
            return None;
        }
        let cyclic = Graph::new(self.entries.len(), edges).on_cycle();
        self.entries.iter().zip(cyclic).find_map(|entry| match entry {
            (Entry::Function { origin, .. }, true) => Some(*origin),
            _ => None,
        })
    }

    /// `ty` as programs write it, cut short with `…` after about `bytes`.
    pub(super) fn describe(&self, ty: TypeId, bytes: usize, unknowns: Unknowns) -> String {
        let mut text = String::new();
        if self.write(ty, &mut text, bytes, unknowns).is_none() {
            text.push('…');
        }
        text
    }

    fn write(&self, ty: TypeId, text: &mut String, bytes: usize, unknowns: Unknowns) -> Option<()> {
        if text.len() > bytes {
            return None;
        }
        let Some((parameters, result)) = self.signature(ty) else {
            let is_shown = unknowns == Unknowns::Defaulted || self.kinds(ty) != Kinds::ANY;
            text.push_str(&if is_shown { self.kind(ty).to_string() } else { "_".to_owned() });
            return Some(());
        };
        text.push_str("fn(");
        for (index, &parameter) in parameters.iter().enumerate() {
            text.push_str(if index == 0 { "" } else { ", " });
            descend(|| self.write(parameter, text, bytes, unknowns))?;
        }
        text.push_str(") -> ");
        descend(|| self.write(result, text, bytes, unknowns))
    }

    fn add(&mut self, entry: Entry) -> TypeId {
        self.entries.push(entry);
        TypeId(self.entries.len() as u32 - 1)
    }

    fn root(&self, ty: TypeId) -> &Entry {
        &self.entries[self.find(ty).0 as usize]
    }

    fn kinds(&self, ty: TypeId) -> Kinds {
        match self.root(ty) {
            Entry::OneOf { kinds, .. } => *kinds,
            _ => Kinds::only(Type::Function),
        }
    }

    fn parts_of(&self, ty: TypeId) -> &[TypeId] {
        match self.root(ty) {
            Entry::Function { parts, .. } => &self.parts[parts.start as usize..parts.end as usize],
            _ => &[],
        }
    }

    fn height(&self, ty: TypeId) -> u8 {
        match self.root(ty) {
            Entry::OneOf { height, .. } | Entry::Function { height, .. } => *height,
            Entry::SameAs(_) => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{TypeId, result_of_primitive};
    use crate::primitive::{BinaryOp, UnaryOp};

    #[test]
    fn every_primitive_yields_a_fixed_type_or_its_operands() {
        let unary = UnaryOp::ALL.iter().map(|op| op.signature());
        for signature in unary.chain(BinaryOp::ALL.iter().map(|op| op.signature())) {
            for overload in signature.overloads {
                let inferred = result_of_primitive(signature, TypeId::of(overload.operand));
                assert_eq!(inferred, TypeId::of(overload.result), "{}", signature.spelling);
            }
        }
    }
}
