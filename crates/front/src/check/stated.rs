//! The shapes of the types that a draft states. Untyped programs have them too.

use std::collections::HashMap;

use super::draft::Draft;
use crate::annotation::{Annotation, DeclarationId};
use crate::shape::{Case, Declared, Shape, ShapeId, Shapes};
use crate::{Type, descend};

/// Collects the shapes that it is asked for.
#[derive(Debug)]
pub struct Stated<'d> {
    pub shapes: Shapes,
    draft: &'d Draft,
    declared: HashMap<DeclarationId, ShapeId>,
    shared: HashMap<u32, ShapeId>,
}

impl<'d> Stated<'d> {
    pub fn new(draft: &'d Draft) -> Stated<'d> {
        let (declared, shared) = Default::default();
        Stated { shapes: Shapes::default(), draft, declared, shared }
    }

    pub fn shape(&mut self, annotation: &Annotation) -> ShapeId {
        let shape = match annotation {
            Annotation::Plain(kind) => return ShapeId::of(*kind),
            Annotation::Natural => return ShapeId::NATURAL,
            Annotation::Applied(Type::Function, _) => return ShapeId::of(Type::Function),
            Annotation::Applied(kind, parts) => {
                Shape::Applied(*kind, descend(|| parts.iter().map(|it| self.shape(it)).collect()))
            }
            Annotation::Array(item, length) => Shape::Array(descend(|| self.shape(item)), *length),
            Annotation::Declared(id) => return self.declaration(*id),
            Annotation::Shared(index) => return self.alias(*index),
            _ => return ShapeId::ANY,
        };
        self.shapes.add(shape)
    }

    fn alias(&mut self, index: u32) -> ShapeId {
        if let Some(&known) = self.shared.get(&index) {
            return known;
        }
        let draft = self.draft;
        let stated = &draft.shared[index as usize];
        // An alias may lead back to itself through a declaration, so it has its number first.
        let id = match draft.head(stated) {
            Annotation::Shared(_) => ShapeId::ANY,
            Annotation::Applied(Type::Function, _) => ShapeId::of(Type::Function),
            head @ (Annotation::Applied(..) | Annotation::Array(..)) => {
                let id = self.shapes.add(Shape::Any);
                self.shared.insert(index, id);
                let made = self.shape(head);
                self.shapes.set(id, self.shapes[made].clone());
                id
            }
            head => self.shape(head),
        };
        *self.shared.entry(index).or_insert(id)
    }

    fn declaration(&mut self, id: DeclarationId) -> ShapeId {
        if let Some(&known) = self.declared.get(&id) {
            return known;
        }
        let (own, declaration) = (self.shapes.add(Shape::Any), &self.draft.declarations[id]);
        self.declared.insert(id, own);
        let cases = declaration.variants.iter().map(|it| Case {
            variant: it.variant.clone(),
            span: it.span,
            fields: descend(|| it.fields.iter().map(|it| (self.shape(&it.ty), it.span)).collect()),
        });
        let (name, kind, span) = (declaration.name.clone(), declaration.kind, declaration.span);
        let declared = Declared { name, kind, span, cases: cases.collect() };
        self.shapes.set(own, Shape::Declared(declared));
        own
    }
}
