//! Building structs and variants.

use super::Resolver;
use super::faults::no_field;
use super::paths::{Named, without_modules};
use super::scope::{Lookup, Space};
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{Constructor, Form, NodeId, Operation};
use crate::primitive::Field;
use crate::syntax::ast::{Name, Path, StructLiteral};
use crate::syntax::{Diagnostic, counted, list, quote};
use crate::variant::{BUILT_IN, Fields, Variant};
use crate::{Span, Type};

pub(super) fn tuple() -> Constructor {
    Constructor { variant: BUILT_IN.tuple.clone(), declaration: None }
}

/// The error for a variant that is written in the wrong shape.
pub(super) fn misshapen(variant: &Variant, span: Span) -> Diagnostic {
    let (has, shape) = match &variant.fields {
        Fields::Unit => ("no fields".to_owned(), String::new()),
        Fields::Positional(count) => {
            (counted(*count, "field"), format!("({})", vec!["…"; (*count).min(8)].join(", ")))
        }
        Fields::Named(names) => {
            ("named fields".to_owned(), format!(" {{ {}: … }}", names.first().map_or("", |it| it)))
        }
    };
    Diagnostic::new(span, format!("{} has {has}", quote(&variant.to_string())))
        .with_help(format!("write {}", quote(&format!("{variant}{shape}"))))
}

impl<'a> Resolver<'a> {
    /// `V` or `V(arguments)`
    pub(super) fn build(
        &mut self,
        constructor: Constructor,
        arguments: Option<Vec<NodeId>>,
        span: Span,
    ) -> Form {
        match (&constructor.variant.fields, arguments) {
            (Fields::Unit, None) => Form::Build(constructor, Vec::new()),
            (Fields::Positional(count), Some(given)) if given.len() == *count => {
                Form::Build(constructor, given)
            }
            _ => self.fault(|| misshapen(&constructor.variant, span)),
        }
    }

    /// What the path before a `{` names.
    pub(super) fn braced(&mut self, path: &Path<'a>) -> Option<Constructor> {
        if let [name] = without_modules(&path.segments)
            && !matches!(
                self.scopes.lookup(Space::Values, name.text),
                Lookup::Found(super::Meaning::Variant(..))
            )
        {
            let ty = self.named_type(*name, None);
            match self.draft.head(&ty) {
                Annotation::Declared(id) if self.draft.declarations[*id].kind == Type::Struct => {
                    return Some(self.constructor(*id, 0));
                }
                Annotation::Unknown(fault) => self.faults.report(|| fault.clone()),
                _ => self.faults.report(|| {
                    Diagnostic::new(path.span, format!("{} is not a `struct`", quote(name.text)))
                }),
            }
            return None;
        }
        self.variant(path)
    }

    pub(super) fn variant(&mut self, path: &Path<'a>) -> Option<Constructor> {
        match self.named(path) {
            Named::Variant(constructor, _) => return Some(constructor),
            Named::Reported => {}
            _ => self
                .faults
                .report(|| Diagnostic::new(path.span, "this is not a struct or a variant")),
        }
        None
    }

    /// The position of each of `names` among the variant's fields, and which of those are left.
    pub(super) fn positions(
        &mut self,
        variant: &Variant,
        names: impl Iterator<Item = Name<'a>>,
    ) -> Option<(Vec<usize>, Vec<usize>)> {
        let declared = variant.fields.names();
        let (mut given, mut positions, mut is_sound) =
            (vec![false; variant.fields.count()], Vec::new(), true);
        for name in names {
            // Fields are usually written in order, which keeps a long list linear.
            let in_order = Some(positions.len())
                .filter(|&next| declared.get(next).is_some_and(|it| **it == *name.text));
            match in_order.or_else(|| variant.fields.position(name.text)) {
                Some(position) if !std::mem::replace(&mut given[position], true) => {
                    positions.push(position)
                }
                found => {
                    is_sound = false;
                    self.faults.report(|| match found {
                        Some(_) => Diagnostic::new(
                            name.span,
                            format!("{} is given twice", quote(name.text)),
                        ),
                        None => {
                            no_field(&quote(&variant.to_string()), declared, name.text, name.span)
                        }
                    });
                }
            }
        }
        is_sound.then(|| (positions, (0..given.len()).filter(|&at| !given[at]).collect()))
    }

    /// Fields run in the order written, and then the base.
    pub(super) fn struct_literal(&mut self, literal: &'a StructLiteral<'a>, span: Span) -> Form {
        let constructor = self.braced(&literal.path);
        let values: Vec<_> = literal.fields.iter().map(|(_, value)| self.expr(*value)).collect();
        let base = literal.base.map(|base| self.expr(base));
        let Some(constructor @ Constructor { declaration: Some(id), .. }) = constructor else {
            return constructor
                .map_or(Form::Reported, |it| self.fault(|| misshapen(&it.variant, span)));
        };
        let variant = constructor.variant.clone();
        let Some((positions, missing)) =
            self.positions(&variant, literal.fields.iter().map(|(name, _)| *name))
        else {
            return Form::Reported;
        };
        if base.is_some() && variant.kind != Type::Struct {
            return self
                .fault(|| Diagnostic::new(span, "only a `struct` can take fields from `..`"));
        } else if base.is_none() && !missing.is_empty() {
            return self.fault(|| match variant.fields.names() {
                [] => misshapen(&variant, span),
                names => {
                    let missing = list(missing.iter().map(|&at| &*names[at]));
                    Diagnostic::new(
                        literal.path.span,
                        format!("{} also needs {missing}", quote(&variant.to_string())),
                    )
                    .with_help("give every field; a `struct` can take the rest from `..other`")
                }
            });
        } else if base.is_none() && positions.is_sorted() {
            return Form::Build(constructor, values);
        }
        let (mut statements, mut fields) = (Vec::new(), vec![NodeId(0); variant.fields.count()]);
        for (position, value) in positions.into_iter().zip(values) {
            let ty = self.field_type(id, &variant, position);
            let local = self.let_temporary(&mut statements, value, ty);
            fields[position] = self.read(local, self.draft[value].span);
        }
        let base =
            base.map(|base| self.let_temporary(&mut statements, base, Annotation::Declared(id)));
        for (position, base) in missing.into_iter().zip(base.into_iter().cycle()) {
            let whole = self.read(base, span);
            fields[position] =
                self.operation(whole, Operation::Field(Field::At(position as u32), span), span);
        }
        Form::Block(statements, Some(self.add(Form::Build(constructor, fields), span)))
    }

    fn field_type(&self, id: DeclarationId, variant: &Variant, position: usize) -> Annotation {
        self.draft.declarations[id].variants[variant.tag as usize].fields[position].ty.clone()
    }
}
