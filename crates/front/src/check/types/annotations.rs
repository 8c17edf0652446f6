//! From annotations to types.

use super::checker::{Checker, Question, Shared};
use super::table::{Kinds, Mark};
use crate::annotation::{Annotation, Bound};
use crate::check::draft::ConstId;
use crate::check::expr::TypeId;
use crate::shape::ShapeId;
use crate::syntax::Diagnostic;
use crate::{Span, Type, descend};

impl Checker<'_, '_> {
    /// `span` is blamed if the type turns out to break a bound.
    pub(super) fn annotation(&mut self, annotation: &Annotation, span: Span) -> TypeId {
        match annotation {
            Annotation::Absent | Annotation::Letter(_) => self.types.table.unknown(),
            Annotation::Plain(kind) => TypeId::of(*kind),
            Annotation::Natural => TypeId::NATURAL,
            Annotation::Applied(kind, parts) => {
                let parts: Vec<_> =
                    descend(|| parts.iter().map(|part| self.annotation(part, span)).collect());
                if matches!(kind, Type::Map | Type::Set) {
                    self.require(Bound::Key, parts[0], span);
                }
                self.types.table.applied(*kind, Mark::None, &parts, span)
            }
            Annotation::Array(item, length) => {
                let item = descend(|| self.annotation(item, span));
                self.types.table.applied(Type::List, Mark::Length(*length), &[item], span)
            }
            Annotation::Declared(id) => self.types.table.applied(
                self.types.declarations[*id].kind,
                Mark::Declared(*id),
                &[],
                span,
            ),
            Annotation::Shared(index) => self.shared(*index as usize, span),
            Annotation::Item(collection) => {
                let collection = self.annotation(collection, span);
                self.ask(collection, Question::Item, span)
            }
            Annotation::Bounded(Bound::Integer, inner) if matches!(**inner, Annotation::Absent) => {
                self.integer()
            }
            Annotation::Bounded(Bound::Integer, inner) => {
                let (ty, integer) = (self.annotation(inner, span), self.integer());
                if self.types.table.unify(ty, integer) { ty } else { integer }
            }
            Annotation::Bounded(bound, inner) => {
                let ty = self.annotation(inner, span);
                self.require(*bound, ty, span);
                ty
            }
            Annotation::Unknown(fault) => {
                self.report(|_, _, _| fault.clone());
                self.types.table.unknown()
            }
        }
    }

    fn shared(&mut self, index: usize, span: Span) -> TypeId {
        self.shared.resize(self.draft().shared.len(), Shared::Unread);
        let ty = match std::mem::replace(&mut self.shared[index], Shared::BeingRead) {
            Shared::Read(ty) => ty,
            Shared::Unread => {
                let definition = self.draft().shared[index].clone();
                descend(|| self.annotation(&definition, span))
            }
            Shared::BeingRead => {
                self.report(|_, _, _| {
                    Diagnostic::new(span, "this alias is defined by itself")
                        .with_help("only a `struct` or an `enum` can hold itself")
                });
                self.types.table.unknown()
            }
        };
        self.shared[index] = Shared::Read(ty);
        ty
    }

    pub(super) fn integer(&mut self) -> TypeId {
        self.types.table.one_of(Kinds::from_iter([Type::Int]))
    }

    /// Any type of this kind.
    pub(super) fn of_kind(&mut self, kind: Type) -> TypeId {
        if kind.is_compound() {
            self.types.table.one_of(Kinds::from_iter([kind]))
        } else {
            TypeId::of(kind)
        }
    }

    pub(super) fn const_type(&mut self, id: ConstId) -> TypeId {
        let constant = &self.draft()[id];
        self.annotation(&constant.ty.clone(), constant.span)
    }

    pub(super) fn input(&mut self, index: usize) -> TypeId {
        if let Some(stated) = self.draft().inputs.get(index) {
            return self.annotation(&stated.clone(), Span::default());
        }
        let declared = self.resolver.environment.inputs;
        declared.get(index).map_or_else(
            || self.draft().parameters[index - declared.len()].ty,
            |(_, ty)| TypeId::of(*ty),
        )
    }

    pub(super) fn host_type(&mut self, id: ShapeId) -> TypeId {
        self.annotation(&self.draft().host_type(id), Span::default())
    }

    /// The parameters of a host function, and then its result.
    pub(super) fn host_signature(&mut self, index: usize) -> Vec<TypeId> {
        let environment = self.resolver.environment;
        if let Some(types) = environment.types {
            return types.functions[index].iter().map(|&id| self.host_type(id)).collect();
        }
        let function = &environment.functions[index];
        function.parameters.iter().chain([&function.result]).map(|&ty| TypeId::of(ty)).collect()
    }

    /// Gives a type to every field, and to each input that the text declares.
    pub(super) fn declare_types(&mut self) {
        for id in self.types.declarations.ids() {
            let variants = self.types.declarations[id].variants.clone();
            let fields = variants.iter().map(|variant| {
                variant.fields.iter().map(|it| self.annotation(&it.ty, it.span)).collect()
            });
            let fields = fields.collect();
            self.types.fields.push(fields);
        }
        for index in 0..self.draft().parameters.len() {
            let parameter = self.draft().parameters[index].clone();
            self.resolver.draft.parameters[index].ty =
                self.annotation(&parameter.annotation, parameter.span);
        }
    }
}
