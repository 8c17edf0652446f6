//! Making a call of the library mean the function that was chosen for it.

use super::Resolver;
use super::instance::{Instance, Passed};
use super::records::tuple;
use crate::Type;
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{
    Arm, CallId, Condition, Form, LocalId, NodeId, Operation, Resolution, Target,
};
use crate::check::expr::Literal;
use crate::library::{Body, Function};
use crate::syntax::ast::Receiver;

/// What the checker has found of a type that has no `default` in the library.
pub(in crate::check) enum Composite {
    Declared(DeclarationId),
    Tuple(Vec<Annotation>),
    Array(Annotation, u32),
}

impl Resolver<'_> {
    /// Makes `call` mean `function`. Gives the types that the function has here, if it is a
    /// primitive: its receiver's, its parameters' and its result's. For a template, only the first.
    pub(in crate::check) fn decide(
        &mut self,
        call: CallId,
        function: &'static Function,
    ) -> Vec<Annotation> {
        let (target, site) = (self.draft[call].target.clone(), self.draft[call].site);
        let mut instance = Instance {
            site,
            ..self.instance(function, self.draft[call].result.clone(), site.span)
        };
        if let Target::Type(ty) = &target {
            instance.learn(&self.draft, &function.owner, ty);
        }
        let mut types = vec![self.instantiate(&function.owner, &mut instance)];
        if !matches!(function.body, Body::Template(_)) {
            let declared = function.parameters.iter().map(|(_, ty)| ty).chain([&function.result]);
            types.extend(declared.map(|declared| self.instantiate(declared, &mut instance)));
            self.draft[call].resolution = Some(Resolution::Primitive(function));
            return types;
        }
        let receiver = (function.receiver == Receiver::Value).then(|| self.temporary(site.span));
        instance.receiver = match (receiver, target) {
            (Some(local), _) => Some(Passed::Local(local, true)),
            (None, Target::Place(place)) => Some(Passed::Place(place)),
            (None, _) => None,
        };
        let mut prelude = Vec::new();
        for argument in self.draft[call].arguments.clone() {
            self.pass(&mut instance, argument, true, &mut prelude);
        }
        let body = self.expand(instance, None, None);
        let whole = self.after(prelude, body, site.span);
        self.draft[call].resolution = Some(Resolution::Inline(receiver, whole));
        types
    }

    /// Makes `call` build a default, field by field. Gives `None` for an `enum` that has none.
    pub(in crate::check) fn decide_default(
        &mut self,
        call: CallId,
        ty: Composite,
    ) -> Option<NodeId> {
        let site = self.draft[call].site;
        let is_too_large = self.is_too_large(site);
        let part = |this: &mut Self, ty| {
            let inner =
                this.inner_call("default", site.name, Target::Type(ty), Vec::new(), site.span);
            (this.draft[inner].site.depth, this.draft[inner].is_inner) = (site.depth + 1, true);
            this.add(Form::Call(inner), site.span)
        };
        let form = match ty {
            _ if is_too_large => Form::Reported,
            Composite::Tuple(parts) => {
                Form::Build(tuple(), parts.into_iter().map(|ty| part(self, ty)).collect())
            }
            Composite::Array(item, length) => Form::Repeat {
                item: part(self, item),
                count: self.literal(Literal::Int(length.into()), site.span),
                is_array: true,
            },
            Composite::Declared(id) => {
                let declaration = &self.draft.declarations[id];
                let is_default = |it: &&crate::annotation::DeclaredVariant| {
                    declaration.kind == Type::Struct
                        || it.attributes.iter().any(|it| !it.is_serde && it.name == "default")
                };
                let chosen = declaration.variants.iter().find(is_default)?;
                let (constructor, fields) =
                    (self.constructor(id, chosen.variant.tag), chosen.fields.clone());
                let parts = fields.into_iter().map(|field| part(self, field.ty));
                Form::Build(constructor, parts.collect())
            }
        };
        let whole = self.add(form, site.span);
        self.draft[call].resolution = Some(Resolution::Inline(None, whole));
        Some(whole)
    }

    /// Makes `call` choose among `functions` as it runs, by the kind of its receiver.
    pub(in crate::check) fn decide_at_run_time(
        &mut self,
        call: CallId,
        functions: &[&'static Function],
    ) {
        let (target, site) = (self.draft[call].target.clone(), self.draft[call].site);
        let (span, mut prelude, mut arms, mut otherwise) =
            (site.span, Vec::new(), Vec::new(), None);
        let receiver = matches!(target, Target::Operand).then(|| self.temporary(span));
        let arguments = self.draft[call].arguments.clone().into_iter();
        let arguments: Vec<_> =
            arguments.map(|it| self.let_temporary(&mut prelude, it, Annotation::Absent)).collect();
        let read = |this: &mut Self| match (&target, receiver) {
            (Target::Place(place), _) => this.read_place(place, span),
            (_, local) => this.read(local.unwrap_or(LocalId(0)), span),
        };
        for &function in functions {
            let changes = function.receiver == Receiver::Place;
            let own_target = if changes { target.clone() } else { Target::Operand };
            let operands = arguments.iter().map(|&argument| self.read(argument, span)).collect();
            let inner = self.call(
                vec![function],
                own_target,
                operands,
                self.draft[call].result.clone(),
                span,
                span,
            );
            self.draft[inner].site = site;
            self.decide(inner, function);
            let then = if changes {
                self.add(Form::Call(inner), span)
            } else {
                let value = read(self);
                self.operation(value, Operation::Method(inner), span)
            };
            let Some(kind) = function.kind else {
                otherwise = Some(then);
                continue;
            };
            let value = read(self);
            let test =
                Condition { value: self.add(Form::IsKind(value, kind), span), pattern: None };
            arms.push(Arm { conditions: vec![test], then });
        }
        let stuck = Form::Stuck(format!("`{}` cannot take this value", site.name).into());
        let otherwise = otherwise.unwrap_or_else(|| self.add(stuck, span));
        let choice = if arms.is_empty() {
            otherwise
        } else {
            self.add(Form::If(arms, Some(otherwise)), span)
        };
        let whole = self.after(prelude, choice, span);
        self.draft[call].resolution = Some(Resolution::Inline(receiver, whole));
    }
}
