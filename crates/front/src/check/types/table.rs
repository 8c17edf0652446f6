//! Types as a union-find graph. Nothing here expands a shared type or recurses on one unboundedly.

use std::collections::HashSet;
use std::ops::Range;

use crate::annotation::DeclarationId;
use crate::check::expr::TypeId;
use crate::{Span, Type};

/// Enough that every fault that is shown describes the types as they were.
const MAX_UNDOS: usize = 200;

/// The kinds that an undecided type prefers, in order.
const PREFERRED: [Type; 8] = [
    Type::Int,
    Type::Float,
    Type::Str,
    Type::List,
    Type::Option,
    Type::Bool,
    Type::Unit,
    Type::Decimal,
];

/// A set of kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kinds(u16);

/// What tells types of one kind apart, besides their parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    Declared(DeclarationId),
    /// Of an array. It unifies with any list, and stays what it is.
    Length(u32),
}

#[derive(Clone, Debug)]
enum Entry {
    SameAs(TypeId),
    /// A scalar, or a type whose parts are not known yet. `height` bounds the chains of `SameAs`
    /// that end here.
    OneOf {
        kinds: Kinds,
        height: u8,
        is_watched: bool,
    },
    /// The parts are in [`Table::parts`].
    Applied {
        kind: Type,
        mark: Mark,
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
    /// The watched types that have been narrowed or merged since this was last emptied.
    pub(super) changed: Vec<TypeId>,
}

impl TypeId {
    /// It unifies with `i64`, and each stays what it is. It has the place that functions leave free.
    pub(super) const NATURAL: TypeId = TypeId(Type::Function as u32);

    /// The table starts with one entry for each kind that has no parts.
    pub const fn of(scalar: Type) -> TypeId {
        TypeId(scalar as u32)
    }

    pub(super) fn is_fixed(self) -> bool {
        self.0 <= Type::Decimal as u32
    }
}

impl Kinds {
    pub(super) const ANY: Kinds = Kinds((1 << Type::ALL.len()) - 1);

    pub(super) fn contains(self, kind: Type) -> bool {
        self.0 & 1 << kind as u16 != 0
    }

    pub(super) fn iter(self) -> impl Iterator<Item = Type> {
        let others = Type::ALL.into_iter().filter(|kind| !PREFERRED.contains(kind));
        PREFERRED.into_iter().chain(others).filter(move |&kind| self.contains(kind))
    }
}

impl FromIterator<Type> for Kinds {
    fn from_iter<I: IntoIterator<Item = Type>>(kinds: I) -> Kinds {
        Kinds(kinds.into_iter().fold(0, |set, kind| set | 1 << kind as u16))
    }
}

impl Table {
    pub(super) fn new() -> Table {
        let mut entries = Vec::with_capacity(32);
        // The greatest height keeps each of these the root of its class.
        let plain = |&kind: &Type| {
            let kinds = Kinds::from_iter([if kind == Type::Function { Type::Int } else { kind }]);
            Entry::OneOf { kinds, height: u8::MAX, is_watched: false }
        };
        entries.extend(Type::ALL[..=Type::Decimal as usize].iter().map(plain));
        Table {
            entries,
            parts: Vec::new(),
            undo: Vec::new(),
            undos_left: MAX_UNDOS,
            changed: Vec::new(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn unknown(&mut self) -> TypeId {
        self.one_of(Kinds::ANY)
    }

    pub(super) fn one_of(&mut self, kinds: Kinds) -> TypeId {
        self.add(Entry::OneOf { kinds, height: 0, is_watched: false })
    }

    pub(super) fn applied(
        &mut self,
        kind: Type,
        mark: Mark,
        parts: &[TypeId],
        origin: Span,
    ) -> TypeId {
        let start = self.parts.len() as u32;
        self.parts.extend(parts);
        self.add(Entry::Applied {
            kind,
            mark,
            parts: start..self.parts.len() as u32,
            height: 0,
            origin,
        })
    }

    #[inline]
    pub(super) fn find(&self, mut ty: TypeId) -> TypeId {
        while let Entry::SameAs(next) = self.entries[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    /// The parameters and result of `ty`, if it is known to be a function.
    pub(super) fn signature(&self, ty: TypeId) -> Option<(&[TypeId], TypeId)> {
        let (result, parameters) =
            self.parts(ty).split_last().filter(|_| self.kind(ty) == Type::Function)?;
        Some((parameters, *result))
    }

    /// The kind of `ty`, if that is decided and any parts are there to read.
    pub(super) fn known_kind(&self, ty: TypeId) -> Option<Type> {
        let kind = self.kind(ty);
        match self.root(ty) {
            Entry::OneOf { kinds, .. }
                if kinds.0.count_ones() > 1 || kind.is_compound() || kind == Type::Function =>
            {
                None
            }
            _ => Some(kind),
        }
    }

    /// The kind that `ty` has if nothing more is learnt.
    #[inline(always)]
    pub(super) fn kind(&self, ty: TypeId) -> Type {
        match *self.root(ty) {
            Entry::Applied { kind, .. } => kind,
            Entry::OneOf { kinds, .. } if kinds.0.is_power_of_two() => {
                Type::ALL[kinds.0.trailing_zeros() as usize]
            }
            _ => self.preferred_kind(ty),
        }
    }

    #[inline(never)]
    fn preferred_kind(&self, ty: TypeId) -> Type {
        self.kinds(ty).iter().next().unwrap_or(Type::Int)
    }

    /// Asks to hear, in `changed`, when `ty` changes. Gives the name that it will have there.
    pub(super) fn watch(&mut self, ty: TypeId) -> TypeId {
        let root = self.find(ty);
        if let Entry::OneOf { is_watched, .. } = &mut self.entries[root.0 as usize] {
            *is_watched = true;
        }
        root
    }

    /// Limits `ty` to `kinds`, unless that leaves none.
    pub(super) fn narrow(&mut self, ty: TypeId, kinds: Kinds) -> bool {
        let (left, root) = (self.kinds(ty).0 & kinds.0, self.find(ty));
        if let Entry::OneOf { kinds, is_watched, .. } = &mut self.entries[root.0 as usize]
            && left != 0
            && left != kinds.0
        {
            kinds.0 = left;
            self.changed.extend(is_watched.then_some(root));
        }
        left != 0
    }

    /// Makes two types one, or returns false and, for the first [`MAX_UNDOS`] times, changes nothing.
    ///
    /// Classes are merged before their parts, so shared and cyclic types take linear time.
    /// The checker looks for cycles afterwards.
    #[inline]
    pub(super) fn unify(&mut self, a: TypeId, b: TypeId) -> bool {
        a == b || self.unify_distinct(a, b)
    }

    fn unify_distinct(&mut self, a: TypeId, b: TypeId) -> bool {
        self.undo.clear();
        let (mut next, mut pending) = (Some((a, b)), Pending::default());
        while let Some((a, b)) = next {
            let (a, b) = (self.find(a), self.find(b));
            if a != b && !self.merge(a, b, &mut pending) {
                self.undos_left = self.undos_left.saturating_sub(1);
                for (ty, entry) in self.undo.drain(..).rev().take_while(|_| self.undos_left > 0) {
                    self.entries[ty.0 as usize] = entry;
                }
                return false;
            }
            next = pending.pairs.pop();
        }
        true
    }

    fn merge(&mut self, a: TypeId, b: TypeId, pending: &mut Pending) -> bool {
        let kinds = Kinds(self.kinds(a).0 & self.kinds(b).0);
        if kinds.0 == 0 || (a.is_fixed() && b.is_fixed()) {
            return kinds.0 != 0;
        }
        if let (Entry::Applied { mark: left, .. }, Entry::Applied { mark: right, .. }) =
            (self.root(a), self.root(b))
        {
            let (parts_a, parts_b) = (self.parts(a), self.parts(b));
            if parts_a.len() != parts_b.len()
                || (left != right && matches!(left, Mark::Declared(_)))
            {
                return false;
            } else if left == right || pending.lists.insert((a, b)) {
                pending.pairs.extend(parts_a.iter().copied().zip(parts_b.iter().copied()));
            }
            if left != right {
                return true;
            }
        }
        let (root, other) = if self.height(a) >= self.height(b) { (a, b) } else { (b, a) };
        let height = self.height(root).max(self.height(other).saturating_add(1));
        let merged = match (self.root(a), self.root(b)) {
            (&Entry::Applied { kind, mark, ref parts, origin, .. }, _)
            | (_, &Entry::Applied { kind, mark, ref parts, origin, .. }) => {
                Entry::Applied { kind, mark, parts: parts.clone(), height, origin }
            }
            _ => Entry::OneOf {
                kinds,
                height,
                is_watched: matches!(self.root(root), Entry::OneOf { is_watched: true, .. }),
            },
        };
        let is_root_unchanged = matches!(merged, Entry::OneOf { .. }) && kinds == self.kinds(root);
        for (ty, entry) in [(root, merged), (other, Entry::SameAs(root))] {
            let old = std::mem::replace(&mut self.entries[ty.0 as usize], entry);
            if matches!(old, Entry::OneOf { is_watched: true, .. })
                && !(ty == root && is_root_unchanged)
            {
                self.changed.push(ty);
            }
            self.undo.push((ty, old));
        }
        true
    }

    /// Where `ty` was made, if it is the root of a type with parts.
    pub(super) fn origin(&self, ty: TypeId) -> Option<Span> {
        if let Entry::Applied { origin, .. } = self.entries[ty.0 as usize] {
            Some(origin)
        } else {
            None
        }
    }

    pub(super) fn kinds(&self, ty: TypeId) -> Kinds {
        match *self.root(ty) {
            Entry::OneOf { kinds, .. } => kinds,
            Entry::Applied { kind, .. } => Kinds::from_iter([kind]),
            Entry::SameAs(_) => Kinds::ANY,
        }
    }

    #[inline]
    pub(super) fn parts(&self, ty: TypeId) -> &[TypeId] {
        match self.root(ty) {
            Entry::Applied { parts, .. } => &self.parts[parts.start as usize..parts.end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn mark(&self, ty: TypeId) -> Mark {
        if let Entry::Applied { mark, .. } = self.root(ty) { *mark } else { Mark::None }
    }

    fn add(&mut self, entry: Entry) -> TypeId {
        self.entries.push(entry);
        TypeId(self.entries.len() as u32 - 1)
    }

    #[inline]
    fn root(&self, ty: TypeId) -> &Entry {
        &self.entries[self.find(ty).0 as usize]
    }

    fn height(&self, ty: TypeId) -> u8 {
        match self.root(ty) {
            Entry::OneOf { height, .. } | Entry::Applied { height, .. } => *height,
            Entry::SameAs(_) => 0,
        }
    }
}

/// The rest of a unification.
#[derive(Default)]
struct Pending {
    pairs: Vec<(TypeId, TypeId)>,
    /// The lists of different lengths that it has met. They are not merged, so this ends a cycle.
    lists: HashSet<(TypeId, TypeId), std::hash::BuildHasherDefault<std::hash::DefaultHasher>>,
}
