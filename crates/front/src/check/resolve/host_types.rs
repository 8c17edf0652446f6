//! The host's types, which a text sees by name and may declare again.
//!
//! Each is an alias. A declaration of the same name in the program's own block takes it over. The
//! loader then checks that values can cross between the two.

use super::Resolver;
use super::scope::{Lookup, Meaning, Space};
use crate::annotation::{Annotation, Declaration, DeclarationId, DeclaredField, DeclaredVariant};
use crate::shape::{Declared, Shape};
use crate::syntax::ast::Attribute;
use crate::variant::Fields;
use crate::{Span, Type};

impl<'a> Resolver<'a> {
    /// Runs before anything else is declared, so the host's types take the first numbers.
    pub(super) fn declare_host_types(&mut self) {
        let Some(types) = self.environment.types else { return };
        let shapes = types.shapes.all();
        self.draft.host_types = shapes.iter().map(|_| self.share(Annotation::Absent)).collect();
        for (index, shape) in shapes.iter().enumerate() {
            let draft = &self.draft;
            self.draft.shared[index] = match shape {
                Shape::Applied(kind, parts) => Annotation::Applied(
                    *kind,
                    parts.iter().map(|&it| draft.host_type(it)).collect(),
                ),
                Shape::Array(item, length) => {
                    Annotation::Array(Box::new(draft.host_type(*item)), *length)
                }
                Shape::Declared(declared) => Annotation::Declared(self.declare_host_type(declared)),
                Shape::Any | Shape::Plain(_) | Shape::Natural => Annotation::Absent,
            };
        }
        self.draft.opened.clone_from(&types.opened);
        self.draft.inputs = types.inputs.iter().map(|&it| self.draft.host_type(it)).collect();
    }

    fn declare_host_type(&mut self, declared: &'a Declared) -> DeclarationId {
        let span = Span::default();
        let default = Attribute { is_serde: false, name: "default".into(), value: None, span };
        let field = |id| DeclaredField { ty: self.draft.host_type(id), span, attributes: vec![] };
        let variants = declared.cases.iter().map(|case| DeclaredVariant {
            variant: case.variant.clone(),
            span,
            attributes: Vec::from_iter(case.variant.wire.is_default.then(|| default.clone())),
            fields: case.fields.iter().map(|it| field(it.0)).collect(),
        });
        let (name, kind) = (declared.name.clone(), declared.kind);
        let declaration = Declaration::new(name, kind, span, Vec::new(), variants.collect());
        let id = self.draft.declarations.add(declaration);
        // Of two with one name, the first has it. The language's own names are never taken.
        if let Lookup::Missing = self.scopes.lookup(Space::Types, &declared.name)
            && Annotation::built_in(&declared.name, Vec::new()).is_none()
        {
            self.scopes.define(&declared.name, Meaning::Declared(id));
            if kind == Type::Struct && !matches!(declared.cases[0].variant.fields, Fields::Named(_))
            {
                self.scopes.define(&declared.name, Meaning::Variant(id, 0));
            }
        }
        id
    }

    fn host_declarations(&self) -> impl Iterator<Item = (usize, &'a Declared)> + use<'a> {
        let shapes = self.environment.types.map_or(&[][..], |types| types.shapes.all());
        shapes.iter().enumerate().filter_map(|(index, shape)| match shape {
            Shape::Declared(declared) => Some((index, declared)),
            _ => None,
        })
    }

    /// Runs while the program's own block is in scope.
    pub(super) fn adopt_redeclared_types(&mut self) {
        let mut named = std::collections::HashSet::new();
        for (index, declared) in self.host_declarations().filter(|(_, it)| named.insert(&it.name)) {
            self.draft.shared[index] = match self.scopes.lookup(Space::Types, &declared.name) {
                Lookup::Found(Meaning::Declared(id)) => Annotation::Declared(id),
                Lookup::Found(Meaning::Alias(alias)) => Annotation::Shared(alias),
                _ => continue,
            };
        }
    }

    /// The names of a type's variants, borrowed from whichever declares it.
    pub(super) fn variant_names(&self, id: DeclarationId) -> Vec<&'a str> {
        match id.declared().and_then(|index| self.host_declarations().nth(index)) {
            Some((_, declared)) => declared.cases.iter().map(|it| &*it.variant.name).collect(),
            None => self.draft.declarations.variant_names(id, self.text),
        }
    }

    /// Whether a parameter is all of the host's struct, though it has the name of this `input`.
    pub(super) fn is_whole(&self, stated: &Annotation, input: usize) -> bool {
        let declaration = |annotation: &Annotation| match self.draft.head(annotation) {
            Annotation::Declared(id) => Some(*id),
            _ => None,
        };
        let whole = self.environment.types.and_then(|types| types.whole);
        let whole = whole.and_then(|whole| declaration(&self.draft.host_type(whole)));
        whole.is_some()
            && declaration(stated) == whole
            && declaration(&self.draft.inputs[input]) != whole
    }

    /// Lets a parameter's type stand for that of its input, whatever their names are.
    pub(super) fn restate_input(&mut self, input: usize, stated: &Annotation) {
        if let Some(ty @ Annotation::Shared(_)) = self.draft.inputs.get_mut(input)
            && !matches!(stated, Annotation::Absent | Annotation::Unknown(_))
        {
            *ty = stated.clone();
        }
    }
}
