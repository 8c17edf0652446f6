//! The types of a host that declares none. A struct has the fields that the text reads of it.

use std::collections::HashSet;
use std::sync::Arc;

use super::checker::Checker;
use super::table::Mark;
use crate::annotation::{Annotation, Declaration, DeclaredField, DeclaredVariant};
use crate::check::draft::{CallId, Form, Link, Operation};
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

    /// What a call's argument says that its receiver is, where the usual guess cannot fit.
    pub(super) fn kind_by_argument(&self, id: CallId) -> Option<Type> {
        let (draft, call) = (self.draft(), &self.draft()[id]);
        let argument = draft[*call.arguments.first()?].ty.filter(|_| draft.open.is_some())?;
        match (call.candidates[0].name, self.types.table.kinds(argument)) {
            ("contains", kinds) if !kinds.contains(Type::Str) => Some(Type::List),
            ("get" | "index", kinds) if !kinds.contains(Type::Int) => Some(Type::Map),
            _ => None,
        }
    }

    /// Whether an open program asks only for the length of values of this type. A list of `()` then
    /// stands for a string or any collection.
    pub(super) fn is_only_measured(&self, call: CallId, subject: TypeId) -> bool {
        let (draft, mut measured) = (self.draft(), HashSet::new());
        let is_it = |ty| self.types.class(ty) == self.types.class(subject);
        let is_measure = |call: CallId| matches!(draft[call].site.name, "len" | "is_empty");
        let measures =
            |link: &Link| matches!(link.operation, Operation::Method(it) if is_measure(it));
        if draft.open.is_none() || !is_measure(call) {
            return false;
        }
        for node in &draft.nodes {
            let Form::Chain(first, links) = &node.form else { continue };
            measured.extend(measures(&links[0]).then_some(first.index()));
            if links.windows(2).any(|pair| is_it(pair[0].ty) && !measures(&pair[1])) {
                return false;
            }
        }
        let mut nodes = draft.nodes.iter().enumerate();
        nodes.all(|(at, node)| !node.ty.is_some_and(is_it) || measured.contains(&at))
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
