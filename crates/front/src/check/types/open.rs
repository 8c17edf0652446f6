//! The structs of a host that declares none: each has the fields that the text reads of it.

use std::sync::Arc;

use super::checker::Checker;
use super::table::Mark;
use crate::annotation::{Annotation, Declaration, DeclaredField, DeclaredVariant};
use crate::check::expr::TypeId;
use crate::primitive::Field;
use crate::variant::{Fields, family};
use crate::{Span, Type};

/// How the name of such a struct starts. No text can spell it.
pub const OPEN_STRUCT: &str = "Rust value ";

impl Checker<'_, '_> {
    pub(super) fn open_struct(&mut self, span: Span) -> TypeId {
        let name = format!("{OPEN_STRUCT}{}", self.types.fields.len());
        let variant = family(Type::Struct, &name, [(&*name, Fields::Named(Vec::new()))]).remove(0);
        let only = DeclaredVariant { variant, span, attributes: Vec::new(), fields: Vec::new() };
        let declaration = Declaration::new(name.into(), Type::Struct, span, Vec::new(), vec![only]);
        let id = self.types.declarations.add(declaration);
        self.types.fields.push(vec![Vec::new()]);
        self.types.table.applied(Type::Struct, Mark::Declared(id), &[], span)
    }

    /// Gives `subject` a field that it lacks, if it is an open struct.
    pub(super) fn open_field(
        &mut self,
        subject: TypeId,
        field: &Field,
        span: Span,
    ) -> Option<TypeId> {
        let (Mark::Declared(id), Field::Named(name)) = (self.types.table.mark(subject), field)
        else {
            return None;
        };
        let declaration = self.types.declarations.get_mut(id)?;
        let only = declaration
            .variants
            .first_mut()
            .filter(|_| declaration.name.starts_with(OPEN_STRUCT))?;
        let Fields::Named(names) = &mut Arc::make_mut(&mut only.variant).fields else {
            return None;
        };
        names.push(Arc::clone(name));
        only.fields.push(DeclaredField { ty: Annotation::Absent, span, attributes: Vec::new() });
        Some(*self.types.fields[id.declared()?][0].push_mut(self.types.table.unknown()))
    }
}
