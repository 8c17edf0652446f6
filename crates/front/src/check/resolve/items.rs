//! Items, which their whole block can see, and the entry point.

use std::collections::HashSet;
use std::sync::Arc;

use super::Resolver;
use super::blocks::defined_twice;
use super::scope::{Lookup, Mark, Meaning, Space};
use crate::annotation::{Annotation, Declaration, DeclarationId, DeclaredField, DeclaredVariant};
use crate::check::draft::{Const, ConstId, FnId, Form, NodeId, Operation, Parameter};
use crate::check::expr::{FunctionKind, TypeId};
use crate::syntax::ast::{Attribute, Item, Name, Parts, Syntax, TypeItem, VariantItem};
use crate::syntax::{Diagnostic, closest, names, quote};
use crate::variant::{Fields, Variant, Wire, family};
use crate::{Span, Type};

/// The identities of a block's next `fn` and next `const`.
pub(super) struct NextItem(FnId, ConstId);

impl<'a> Resolver<'a> {
    /// Puts every item in scope, and resolves the types.
    pub(super) fn declare_items(&mut self, items: &'a [Item<'a>]) -> NextItem {
        let next = NextItem(
            FnId(self.draft.functions.len() as u32),
            ConstId(self.draft.consts.len() as u32),
        );
        let (mark, mut types) = (self.scopes.mark(), Vec::new());
        for item in items {
            let (name, meaning) = match item {
                Item::Fn(item) => (
                    item.name,
                    Meaning::Item(self.declare_function(FunctionKind::Item, item.name.span)),
                ),
                Item::Const(name, ..) => (*name, Meaning::Const(self.declare_const(name.span))),
                Item::Type(declared) => {
                    let id = self.declare_type(declared);
                    if declared.kind == Type::Struct
                        && !matches!(declared.variants[0].fields, Parts::Named(_))
                    {
                        self.define_once(mark, declared.name, Meaning::Variant(id, 0));
                    }
                    (declared.name, Meaning::Declared(id))
                }
                Item::Alias(name, _) => {
                    self.share(Annotation::Absent);
                    (*name, Meaning::Alias(self.draft.shared.len() as u32 - 1))
                }
                _ => continue,
            };
            self.define_once(mark, name, meaning);
            types.extend((meaning.space() == Space::Types).then_some((item, meaning)));
        }
        // An array's length may be a constant that comes later.
        let consts = items
            .iter()
            .filter_map(|it| if let Item::Const(_, _, value) = it { Some(*value) } else { None });
        for (value, id) in consts.zip(next.1.0..) {
            if let Syntax::Literal(_) = self.ast[value].0 {
                self.draft[ConstId(id)].value = self.expr(value);
            }
        }
        for item in items {
            if let Item::Use(path, name) = item {
                self.import(path, *name);
            }
        }
        for declared in types {
            match declared {
                (Item::Type(item), Meaning::Declared(id)) => self.define_fields(item, id),
                (Item::Alias(_, ty), Meaning::Alias(index)) => {
                    self.draft.shared[index as usize] = self.annotation(Some(ty));
                }
                _ => {}
            }
        }
        next
    }

    pub(super) fn define_item(
        &mut self,
        item: &'a Item<'a>,
        NextItem(function, constant): &mut NextItem,
    ) {
        match item {
            Item::Fn(item) => {
                self.draft[*function].attributes.clone_from(&item.attributes);
                self.define_function(*function, &item.function);
                function.0 += 1;
            }
            Item::Const(_, ty, value) => {
                let ty = self.annotation(Some(ty));
                self.draft[*constant].ty = self.share(ty);
                self.draft[*constant].value = self.apart(FunctionKind::Item, |this| {
                    this.is_in_const = true;
                    this.expr(*value)
                });
                constant.0 += 1;
            }
            _ => {}
        }
    }

    pub(super) fn declare_const(&mut self, span: Span) -> ConstId {
        self.draft.consts.push(Const { span, ty: Annotation::Absent, value: NodeId(u32::MAX) });
        ConstId(self.draft.consts.len() as u32 - 1)
    }

    /// Gives a type its variants, whose fields have no types yet.
    fn declare_type(&mut self, item: &'a TypeItem<'a>) -> DeclarationId {
        self.check_distinct(item.variants.iter().map(|variant| variant.name));
        let shapes = item.variants.iter().map(|variant| {
            let fields = match &variant.fields {
                Parts::Unit => Fields::Unit,
                Parts::Positional(fields) => Fields::Positional(fields.len()),
                Parts::Named(fields) => {
                    self.check_distinct(fields.iter().map(|(name, _)| *name));
                    Fields::Named(fields.iter().map(|(name, _)| Arc::from(name.text)).collect())
                }
            };
            (variant.name.text, fields)
        });
        let variants = family(item.kind, item.name.text, shapes).into_iter().zip(&item.variants);
        let outer = &item.attributes;
        let variants = variants.map(|(variant, item)| DeclaredVariant {
            variant: self.spelt(variant, outer, item),
            span: item.name.span,
            attributes: item.attributes.clone(),
            fields: Vec::new(),
        });
        let (variants, name) = (variants.collect(), item.name.text.into());
        let attributes = item.attributes.clone();
        self.draft.declarations.add(Declaration::new(
            name,
            item.kind,
            item.name.span,
            attributes,
            variants,
        ))
    }

    /// `variant`, with what serde's attributes say of it.
    fn spelt(
        &mut self,
        mut variant: Arc<Variant>,
        outer: &[Attribute],
        item: &VariantItem<'a>,
    ) -> Arc<Variant> {
        let fields: Vec<&[Attribute]> = match &item.fields {
            Parts::Unit => Vec::new(),
            Parts::Positional(fields) => fields.iter().map(|it| &it.0[..]).collect(),
            Parts::Named(fields) => fields.iter().map(|(_, it)| &it.0[..]).collect(),
        };
        match Wire::of(&variant, outer, &item.attributes, &fields) {
            Ok(wire) => Arc::make_mut(&mut variant).wire = wire,
            // A fault in the type's attributes is the same for every variant.
            Err(fault)
                if variant.tag > 0
                    && outer.iter().any(|it| it.span == fault.span())
                    && !self.faults.is_empty() => {}
            Err(fault) => self.faults.report(|| fault),
        }
        variant
    }

    fn define_fields(&mut self, item: &'a TypeItem<'a>, id: DeclarationId) {
        for (tag, variant) in item.variants.iter().enumerate() {
            let written: Vec<_> = match &variant.fields {
                Parts::Unit => Vec::new(),
                Parts::Positional(fields) => fields.iter().collect(),
                Parts::Named(fields) => fields.iter().map(|(_, field)| field).collect(),
            };
            let fields = written.into_iter().map(|(attributes, ty)| {
                let annotation = self.annotation(Some(ty));
                DeclaredField {
                    ty: self.share(annotation),
                    span: ty.span,
                    attributes: attributes.clone(),
                }
            });
            let fields = fields.collect();
            if let Some(declaration) = self.draft.declarations.get_mut(id) {
                declaration.variants[tag].fields = fields;
            }
        }
    }

    fn check_distinct(&mut self, names: impl Iterator<Item = Name<'a>>) {
        let mut seen = HashSet::new();
        for name in names.filter(|name| !seen.insert(name.text)) {
            self.faults.report(|| defined_twice(name));
        }
    }

    /// The call of the entry point, if the program's block, open since `mark`, has one.
    pub(super) fn entry(&mut self, mark: Mark, has_only_items: bool) -> Option<NodeId> {
        self.adopt_redeclared_types();
        let name = self.environment.entry.or(has_only_items.then_some("main"))?;
        let id = match self.scopes.lookup(Space::Values, name) {
            Lookup::Found(Meaning::Item(id)) if has_only_items => id,
            _ if self.environment.entry.is_none() => return None,
            found => {
                let is_item = matches!(found, Lookup::Found(Meaning::Item(_)));
                let known = self.scopes.names(Space::Values).take(self.scopes.mark().0 - mark.0);
                self.faults.report(|| match is_item {
                    true => Diagnostic::new(
                        Span::default(),
                        "a text with an entry point may have only items",
                    ),
                    false => Diagnostic::new(
                        Span::default(),
                        format!("there is no `fn` {}", quote(name)),
                    )
                    .with_any_help(closest(name, known)),
                });
                return None;
            }
        };
        let span = self.draft[id].span;
        let is_sole = self.draft[id].parameters.len() == 1;
        let arguments = self.draft[id].parameters.clone().into_iter().map(|(local, annotation)| {
            let span = self.draft[local].span;
            let input = self.input_for(span, annotation, self.draft[local].is_temporary, is_sole);
            self.add(input, span)
        });
        let (arguments, callee) = (arguments.collect(), self.add(Form::Function(id), span));
        Some(self.operation(callee, Operation::Call(arguments), span))
    }

    /// The input that a parameter of the entry point names.
    fn input_for(
        &mut self,
        span: Span,
        annotation: Annotation,
        is_pattern: bool,
        is_sole: bool,
    ) -> Form {
        let Some(name) = names(&self.text[span.range()]).next().filter(|_| !is_pattern) else {
            return self.fault(|| {
                Diagnostic::new(
                    span,
                    "a parameter of the entry point is an input, so it needs a name",
                )
            });
        };
        if let Some(index) = self.rust_name(name) {
            return Form::Input(index);
        }
        let declared = self.environment.inputs;
        let named = declared.iter().rposition(|(input, _)| input == name);
        let named = named.filter(|&index| !(is_sole && self.is_whole(&annotation, index)));
        if let Some(index) = named {
            self.restate_input(index, &annotation);
        }
        let index = named.unwrap_or_else(|| {
            let (name, ty) = (name.to_owned(), TypeId::default());
            self.draft.parameters.push(Parameter { name, annotation, is_sole, span, ty });
            declared.len() + self.draft.parameters.len() - 1
        });
        Form::Input(index as u32)
    }
}
