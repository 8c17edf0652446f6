//! From Rust types to shapes.

use std::sync::Arc;

use stackwell_front::shape::{Case, Declared, Shape, ShapeId, Shapes};
use stackwell_front::variant::{Fields, family};

use crate::runtime::{Span, Type, descend};

/// Collects the types that Rust types say they are.
#[derive(Debug, Default)]
pub struct Describer {
    pub(super) shapes: Shapes,
    declared: Vec<([&'static str; 2], ShapeId)>,
}

/// A type that a [`Describer`] has.
#[derive(Clone, Copy, Debug)]
pub struct Described(pub(super) ShapeId);

/// A struct, or one variant of an enum.
#[derive(Debug)]
pub struct Variant {
    /// As programs write it.
    pub name: &'static str,
    /// How its fields are written.
    pub form: Form,
    /// Whether it is its enum's `#[default]`.
    pub is_default: bool,
    /// With their names, which are empty unless the form is [`Form::Named`].
    pub fields: Vec<(&'static str, Described)>,
}

/// `A`, `A(…)` or `A { … }`
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Form {
    Unit,
    Positional,
    Named,
}

impl Describer {
    pub(super) fn plain(&mut self, kind: Type) -> Described {
        Described(ShapeId::of(kind))
    }

    pub(super) fn applied(&mut self, kind: Type, parts: &[Described]) -> Described {
        Described(self.shapes.add(Shape::Applied(kind, parts.iter().map(|it| it.0).collect())))
    }

    pub(super) fn array(&mut self, item: Described, length: usize) -> Described {
        match u32::try_from(length) {
            Ok(length) => Described(self.shapes.add(Shape::Array(item.0, length))),
            Err(_) => self.applied(Type::List, &[item]),
        }
    }

    /// A struct or an enum, which may hold itself. `site` tells it from others of its name.
    pub fn declare<T: ?Sized>(
        &mut self,
        site: &'static str,
        (name, kind): (&str, Type),
        variants: impl FnOnce(&mut Describer) -> Vec<Variant>,
    ) -> Described {
        let key = [site, std::any::type_name::<T>()];
        if let Some(&(_, id)) = self.declared.iter().find(|(known, _)| *known == key) {
            return Described(id);
        }
        let (id, span) = (self.shapes.add(Shape::Any), Span::default());
        self.declared.push((key, id));
        let variants = descend(|| variants(self));
        let kind = if kind == Type::Struct && variants.len() == 1 { kind } else { Type::Enum };
        let forms = variants.iter().map(|it| match it.form {
            Form::Named => {
                (it.name, Fields::Named(it.fields.iter().map(|it| it.0.into()).collect()))
            }
            Form::Unit if it.fields.is_empty() => (it.name, Fields::Unit),
            Form::Unit | Form::Positional => (it.name, Fields::Positional(it.fields.len())),
        });
        let cases =
            family(kind, name, forms).into_iter().zip(&variants).map(|(mut variant, it)| {
                Arc::make_mut(&mut variant).wire.is_default = it.is_default;
                Case {
                    variant,
                    span,
                    fields: it.fields.iter().map(|(_, ty)| (ty.0, span)).collect(),
                }
            });
        let declared = Declared { name: name.into(), kind, span, cases: cases.collect() };
        self.shapes.set(id, Shape::Declared(declared));
        Described(id)
    }
}
