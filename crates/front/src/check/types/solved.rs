//! Reading types once they are known.

use std::sync::Arc;

use super::table::{Mark, Table};
use crate::annotation::{Annotation, Declaration, DeclarationId, Declarations};
use crate::check::cycles::Graph;
use crate::check::expr::TypeId;
use crate::primitive::Field;
use crate::variant::{BUILT_IN, Variant};
use crate::{Span, Type, descend};

/// What the [`TypeId`]s of a checked program stand for.
#[derive(Debug)]
pub struct Types {
    pub(super) table: Table,
    pub(super) declarations: Declarations,
    /// By the program's declaration, and then by variant.
    pub(super) fields: Vec<Vec<Vec<TypeId>>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknowns {
    Underscored,
    Defaulted,
}

impl Types {
    /// How much of a type is written out. Types can double in size with each `let`.
    const DESCRIPTION_BYTES: usize = 1 << 16;

    #[inline]
    pub fn kind(&self, ty: TypeId) -> Type {
        self.table.kind(ty)
    }

    /// Whether the program fixes the [`kind`](Types::kind) of `ty`, which is otherwise a default.
    pub fn is_decided(&self, ty: TypeId) -> bool {
        self.table.known_kind(ty).is_some()
    }

    /// Function types are made one only where a value may flow between them. So a call through a
    /// type can reach only the functions whose type has the same class.
    pub fn class(&self, ty: TypeId) -> TypeId {
        self.table.find(ty)
    }

    /// A tuple's fields, a function's parameters and result, or what is between `<` and `>`.
    #[inline]
    pub fn parts(&self, ty: TypeId) -> &[TypeId] {
        self.table.parts(ty)
    }

    pub fn result(&self, function: TypeId) -> TypeId {
        self.table.signature(function).map_or(TypeId::of(Type::Unit), |(_, result)| result)
    }

    /// The types of the fields of one variant of a record.
    #[inline]
    pub fn fields(&self, ty: TypeId, tag: u32) -> &[TypeId] {
        const RANGE: &[TypeId] = &[TypeId::of(Type::Int); 4];
        let (parts, tag) = (self.parts(ty), tag as usize);
        match (self.table.mark(ty), self.kind(ty)) {
            (Mark::Declared(DeclarationId::RANGE), _) => RANGE,
            (Mark::Declared(id), _) => id.declared().map_or(&[], |index| &self.fields[index][tag]),
            (_, Type::Option) => &parts[..tag],
            (_, Type::Result) => &parts[tag..=tag],
            _ => parts,
        }
    }

    /// One variant of a record.
    pub fn variant(&self, ty: TypeId, tag: u32) -> &Arc<Variant> {
        match (self.declaration(ty), self.kind(ty)) {
            (Some(declaration), _) => &declaration.variants[tag as usize].variant,
            (_, Type::Option) => &BUILT_IN.option[tag as usize],
            (_, Type::Result) => &BUILT_IN.result[tag as usize],
            _ => &BUILT_IN.tuple,
        }
    }

    pub fn declaration(&self, ty: TypeId) -> Option<&Declaration> {
        Some(&self.declarations[self.declaration_id(ty)?])
    }

    pub fn declaration_id(&self, ty: TypeId) -> Option<DeclarationId> {
        if let Mark::Declared(id) = self.table.mark(ty) { Some(id) } else { None }
    }

    /// What states `ty`, given what states its [`parts`](Types::parts). It is absent if `ty` is open.
    pub(in crate::check) fn annotation(
        &self,
        ty: TypeId,
        mut parts: Vec<Annotation>,
    ) -> Annotation {
        match (self.table.known_kind(ty), self.table.mark(ty)) {
            (None, _) => Annotation::Absent,
            (_, Mark::Declared(id)) => Annotation::Declared(id),
            (_, Mark::Length(length)) => Annotation::Array(Box::new(parts.remove(0)), length),
            _ if self.is_natural(ty) => Annotation::Natural,
            (Some(Type::Int), _) if self.class(ty) != TypeId::of(Type::Int) => {
                Annotation::integer()
            }
            (Some(kind), _) if parts.is_empty() => Annotation::Plain(kind),
            (Some(kind), _) => Annotation::Applied(kind, parts),
        }
    }

    /// The program's own declarations, each with the types of its variants' fields.
    pub fn declared(&self) -> impl Iterator<Item = (&Declaration, &[Vec<TypeId>])> {
        let declarations = self.declarations.ids().map(|id| &self.declarations[id]);
        declarations.zip(self.fields.iter().map(Vec::as_slice))
    }

    /// Where `field` is in a tuple or a struct.
    pub fn position(&self, ty: TypeId, field: &Field) -> Option<u32> {
        let kind =
            self.table.known_kind(ty).filter(|kind| matches!(kind, Type::Tuple | Type::Struct))?;
        let (count, named) = (self.fields(ty, 0).len() as u32, &self.variant(ty, 0).fields);
        match *field {
            Field::At(at) => (at < count).then_some(at),
            Field::FromEnd(back) => count.checked_sub(back + 1).filter(|_| kind == Type::Tuple),
            Field::Named(ref name) => named.position(name).map(|at| at as u32),
        }
    }

    /// From each class of types to those whose values may have one of its values in them. Each
    /// declaration is a node after the types, so that its fields are listed once.
    pub(super) fn containment(&self) -> Graph {
        let (count, mut edges) = (self.table.len(), Vec::new());
        for (variants, node) in self.fields.iter().zip(count as u32..) {
            edges.extend(variants.iter().flatten().map(|&field| (self.class(field).0, node)));
        }
        for whole in (0..count as u32).map(TypeId).filter(|&ty| self.table.origin(ty).is_some()) {
            edges.extend(self.parts(whole).iter().map(|&part| (self.class(part).0, whole.0)));
            let declared = self.declaration_id(whole).and_then(DeclarationId::declared);
            edges.extend(declared.map(|index| ((count + index) as u32, whole.0)));
        }
        Graph::new(count + self.fields.len(), edges)
    }

    /// By class, whether a type mentions itself. It is empty if none can.
    pub(in crate::check) fn recursive(&self) -> Vec<bool> {
        if self.fields.is_empty() { Vec::new() } else { self.containment().on_cycle() }
    }

    /// Whether Rust would call it a `usize`.
    pub fn is_natural(&self, ty: TypeId) -> bool {
        self.table.find(ty) == TypeId::NATURAL
    }

    /// Its length, if Rust would call it an array.
    pub fn length(&self, ty: TypeId) -> Option<u32> {
        if let Mark::Length(length) = self.table.mark(ty) { Some(length) } else { None }
    }

    pub(in crate::check) fn tuple(&mut self, parts: &[TypeId]) -> TypeId {
        self.table.applied(Type::Tuple, Mark::None, parts, Span::default())
    }

    /// `ty` as programs write it.
    pub fn describe(&self, ty: TypeId) -> String {
        self.abridged(ty, Types::DESCRIPTION_BYTES, Unknowns::Defaulted)
    }

    /// `ty` for a message.
    pub(in crate::check) fn name(&self, ty: TypeId) -> String {
        format!("`{}`", self.abridged(ty, 100, Unknowns::Underscored))
    }

    /// Cut short with `…` after about `bytes`.
    fn abridged(&self, ty: TypeId, bytes: usize, unknowns: Unknowns) -> String {
        let mut text = String::new();
        if self.write(ty, &mut text, bytes, unknowns).is_none() {
            text.truncate(text.floor_char_boundary(bytes + 40));
            text.push('…');
        }
        text
    }

    fn write(&self, ty: TypeId, text: &mut String, bytes: usize, unknowns: Unknowns) -> Option<()> {
        let each = |text: &mut String, open: &str, parts: &[TypeId], close: &str| {
            text.push_str(open);
            for (index, &part) in parts.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { ", " });
                descend(|| self.write(part, text, bytes, unknowns))?;
            }
            text.push_str(close);
            Some(())
        };
        match (self.kind(ty), self.parts(ty)) {
            _ if text.len() > bytes => return None,
            _ if let Some(declaration) = self.declaration(ty) => text.push_str(&declaration.name),
            (_, [])
                if unknowns == Unknowns::Underscored
                    && self.table.kinds(ty).iter().count() > 4
                    && self.table.known_kind(ty).is_none() =>
            {
                text.push('_')
            }
            (kind, []) => text.push_str(&kind.to_string()),
            (Type::Function, [parameters @ .., result]) => {
                each(text, "fn(", parameters, ") -> ")?;
                each(text, "", &[*result], "")?;
            }
            (Type::Tuple, parts) => {
                each(text, "(", parts, if parts.len() == 1 { ",)" } else { ")" })?
            }
            (kind, parts) => each(text, &format!("{kind}<"), parts, ">")?,
        }
        (text.len() <= bytes + 40).then_some(())
    }
}
