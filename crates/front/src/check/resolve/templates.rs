//! Copying a function of the library into the draft, at one of its uses.

use std::mem::replace;

use super::Resolver;
use super::instance::{Instance, Passed, substitute};
use super::loops::LoopContext;
use super::pipeline::{Pipeline, Sink, Template};
use super::scope::Meaning;
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Form, NodeId, Site, Statement};
use crate::check::expr::Literal;
use crate::library::{self, Body, Function};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Syntax};

/// How many nodes copying may add to a program, beyond a few for each of its own.
pub(super) const MAX_COPIED: usize = 2_000_000;

/// The library does not recurse, so only the default of a type that holds itself gets this deep.
const MAX_DEPTH: u32 = 600;

/// The letter that `::<T>` gives.
const RESULT: u8 = b'R' - b'A';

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

    pub(super) fn is_too_large(&mut self, site: Site) -> bool {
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
            ("stuck", &[reason])
                if let Syntax::Literal(Literal::Str(text)) = &self.ast[reason].0 =>
            {
                Form::Stuck(text.as_str().into())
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
}
