//! Copying a function of the library into the draft, at one of its uses.

use std::mem::replace;

use super::Resolver;
use super::chains::{Pipeline, Sink};
use super::loops::LoopContext;
use super::records::tuple;
use super::scope::Meaning;
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{
    Arm, CallId, Condition, Draft, Form, LocalId, NodeId, Operation, Place, Resolution, Site,
    Statement, Target,
};
use crate::check::expr::{LabelId, Literal};
use crate::library::{self, Body, Function};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Pattern, Receiver, Syntax};
use crate::{Span, Type};

/// How many nodes copying may add to a program, beyond a few for each of its own.
pub(super) const MAX_COPIED: usize = 2_000_000;

/// The library does not recurse, so only the default of a type that holds itself gets this deep.
const MAX_DEPTH: u32 = 600;

/// The letter that `::<T>` gives.
const RESULT: u8 = b'R' - b'A';

/// One use of a function.
pub(super) struct Instance {
    function: &'static Function,
    pub(super) site: Site,
    /// The types that its letters stand for here.
    letters: Vec<(u8, Annotation)>,
    pub(super) receiver: Option<Passed>,
    arguments: Vec<Passed>,
}

pub(super) enum Passed {
    /// With what `is_source` says of it.
    Local(LocalId, bool),
    Place(Place),
}

/// The template being copied.
pub(super) struct Template {
    pub(super) instance: Instance,
    /// Where `return` goes, once there is one.
    exit: Option<LabelId>,
    upstream: Option<Pipeline>,
    sink: Option<Sink>,
}

/// What the checker has found of a type that has no `default` in the library.
pub(in crate::check) enum Composite {
    Declared(DeclarationId),
    Tuple(Vec<Annotation>),
    Array(Annotation, u32),
}

impl Instance {
    /// Notes what the letters in `declared` must be, for it to be `actual`.
    pub(super) fn learn(&mut self, draft: &Draft, declared: &Annotation, actual: &Annotation) {
        match (declared, draft.head(actual)) {
            (Annotation::Letter(letter), _) if matches!(actual, Annotation::Shared(_)) => {
                self.letters.push((*letter, actual.clone()));
            }
            (Annotation::Letter(letter), Annotation::Plain(_) | Annotation::Applied(..))
                if draft.is_untyped =>
            {
                self.letters.push((*letter, actual.clone()));
            }
            (Annotation::Applied(_, declared), Annotation::Applied(_, actual))
                if draft.is_untyped =>
            {
                declared
                    .iter()
                    .zip(actual)
                    .for_each(|(declared, actual)| self.learn(draft, declared, actual));
            }
            _ => {}
        }
    }

    /// The type of the items of `self`, in a stage of a chain.
    pub(super) fn self_item(&self) -> Annotation {
        self.letters.iter().find(|(letter, _)| matches!(self.function.owner, Annotation::Letter(own) if own == *letter))
            .map(|(_, ty)| ty.clone()).unwrap_or_default()
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn instance(
        &mut self,
        function: &'static Function,
        result: Annotation,
        span: Span,
    ) -> Instance {
        let letters = match result {
            Annotation::Absent => Vec::new(),
            given => vec![(RESULT, self.share(given))],
        };
        Instance {
            function,
            site: self.site(function.name, span),
            letters,
            receiver: None,
            arguments: Vec::new(),
        }
    }

    /// A type of the function's signature, as it is at this use.
    pub(super) fn instantiate(
        &mut self,
        declared: &Annotation,
        instance: &mut Instance,
    ) -> Annotation {
        substitute(declared, &mut instance.letters, &mut self.draft)
    }

    pub(super) fn in_this_template(&mut self, declared: &Annotation) -> Annotation {
        let Some(template) = &mut self.template else { return Annotation::Absent };
        substitute(declared, &mut template.instance.letters, &mut self.draft)
    }

    /// Binds the next argument in `prelude`.
    pub(super) fn pass(
        &mut self,
        instance: &mut Instance,
        value: NodeId,
        is_source: bool,
        prelude: &mut Vec<Statement>,
    ) {
        if let Some((_, declared)) = instance.function.parameters.get(instance.arguments.len()) {
            let ty = self.instantiate(declared, instance);
            instance
                .arguments
                .push(Passed::Local(self.let_temporary(prelude, value, ty), is_source));
        }
    }

    /// The body of a template whose operands have been bound.
    pub(super) fn expand(
        &mut self,
        mut instance: Instance,
        upstream: Option<Pipeline>,
        sink: Option<Sink>,
    ) -> NodeId {
        let (function, span) = (instance.function, instance.site.span);
        let Body::Template(syntax) = function.body else { unreachable!("a primitive has no body") };
        if instance.arguments.len() != syntax.parameters.len() || self.is_too_large(instance.site) {
            return self.add(Form::Reported, span);
        }
        let (mark, ast) = (self.scopes.mark(), replace(&mut self.ast, library::syntax()));
        // A floor of 0 is the user's own text.
        self.scopes.define("", Meaning::Method(""));
        let floor = replace(&mut self.scopes.floor, mark.0 + 1);
        for (name, passed) in instance.operands(self.ast) {
            let meaning = match passed {
                Passed::Local(id, _) => Meaning::Local(self.own(*id, false)),
                Passed::Place(place) => self.alias(place.clone()),
            };
            self.scopes.define(name, meaning);
        }
        let result = if function.emits {
            Annotation::Absent
        } else {
            self.instantiate(&function.result, &mut instance)
        };
        let outer =
            self.template.replace(Box::new(Template { instance, exit: None, upstream, sink }));
        let (mut body, _) = self.within(LoopContext::None, |this| this.expr(syntax.body));
        if let Some(exit) = self.template.as_ref().and_then(|template| template.exit) {
            body = self.add(Form::Label(exit, body), span);
        }
        self.scopes.restore(mark);
        (self.ast, self.scopes.floor, self.template) = (ast, floor, outer);
        self.add(Form::Typed(body, result), span)
    }

    fn is_too_large(&mut self, site: Site) -> bool {
        let message = match () {
            () if site.depth > MAX_DEPTH => "this type holds itself, so it has no default",
            () if self.draft.nodes.len() > self.budget => {
                "the program is too large once the library is copied into it"
            }
            () => return false,
        };
        if self.faults.is_empty() {
            self.faults.report(|| Diagnostic::new(site.span, message));
        }
        true
    }

    /// The stages before the one being copied.
    pub(super) fn upstream(&mut self) -> Option<Pipeline> {
        let template = self.template.as_mut()?;
        let is_chain = template.instance.function.takes == library::Takes::Chain;
        template.upstream.take().filter(|_| is_chain)
    }

    /// `return value`
    pub(super) fn leave(&mut self, value: NodeId, span: Span) -> Form {
        if self.template.is_some() {
            let exit = self
                .template
                .as_ref()
                .and_then(|template| template.exit)
                .unwrap_or_else(|| self.label());
            self.template.iter_mut().for_each(|template| template.exit = Some(exit));
            Form::Exit(exit, value)
        } else if self.is_in_const {
            self.fault(|| Diagnostic::new(span, "a `const` has nothing to return from"))
        } else if self.is_in_inlined_closure() {
            self.fault(|| {
                Diagnostic::new(span, "a closure that ends in a chain cannot return early")
                    .with_help("end the chain with `.collect::<Vec<_>>()`")
            })
        } else {
            Form::Return(value)
        }
    }

    /// The calls that only the library can make.
    pub(super) fn intrinsic(&mut self, name: &str, arguments: &[ast::Id]) -> Option<Form> {
        let template = self.template.as_mut()?;
        Some(match (name, arguments) {
            ("step", []) => Form::Step,
            ("stuck", []) => {
                Form::Stuck(format!("`{}` cannot take this", template.instance.site.name).into())
            }
            ("is_source", &[operand]) if let Syntax::Name(wanted) = self.ast[operand].0 => {
                let mut operands = template.instance.operands(self.ast);
                let is_source = operands.any(|(name, passed)| {
                    name == wanted && matches!(passed, Passed::Local(_, true))
                });
                Form::Literal(Literal::Bool(is_source))
            }
            ("emit", &[item]) => {
                let Sink { binder, item: annotation, body } = template.sink.take()?;
                let item = self.expr(item);
                Form::Block(
                    vec![
                        Statement { annotation, ..Statement::new(binder, item) },
                        Statement::dropping(body),
                    ],
                    None,
                )
            }
            _ => return None,
        })
    }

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

impl Instance {
    /// Each operand, with the name that the template gives it.
    fn operands<'i, 's>(
        &'i self,
        library: &'i ast::Ast<'s>,
    ) -> impl Iterator<Item = (&'s str, &'i Passed)> {
        let parameters = if let Body::Template(syntax) = self.function.body {
            &syntax.parameters[..]
        } else {
            &[]
        };
        let names = parameters.iter().map(|parameter| match library[parameter.pattern].0 {
            Pattern::Name { name, .. } => name.text,
            _ => "",
        });
        self.receiver.iter().map(|own| ("self", own)).chain(names.zip(&self.arguments))
    }
}

/// `declared`, with a new shared type for each letter that has none yet.
fn substitute(
    declared: &Annotation,
    letters: &mut Vec<(u8, Annotation)>,
    draft: &mut Draft,
) -> Annotation {
    declared.substitute(&mut |letter| {
        if let Some((_, known)) = letters.iter().find(|(own, _)| *own == letter) {
            return known.clone();
        }
        draft.shared.push(Annotation::Absent);
        letters.push_mut((letter, Annotation::Shared(draft.shared.len() as u32 - 1))).1.clone()
    })
}
