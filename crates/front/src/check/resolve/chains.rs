//! Chains: a source, adaptors and a consumer, made into one loop.
//!
//! The operands of every stage run first, in order. Then the consumer's template is copied, and
//! each `for x in self` in it becomes the stage before, with the loop's body at its `emit`.

use std::mem::take;

use super::Resolver;
use super::calls::{Operand, unknown_method};
use super::scope::Local;
use super::templates::{Instance, Passed};
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{Binder, Form, LocalId, NodeId, Operation, Role, Statement, Target};
use crate::check::expr::{FunctionKind, Literal};
use crate::library::{self, DO_NOTHING, Function, Takes};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, MethodCall, Suffix, Syntax};
use crate::{Span, descend};

type Suffixes<'a> = &'a [(Suffix<'a>, Span)];

/// A chain that has no consumer yet.
#[derive(Default)]
pub(super) struct Pipeline {
    /// Binds the operands of the stages.
    pub(super) prelude: Vec<Statement>,
    pub(super) stages: Vec<Stage>,
    pub(super) item: Annotation,
    /// The collection, if the chain is only `collection.iter()`.
    plain: Option<LocalId>,
}

pub(super) enum Stage {
    Template(Instance),
    /// `flat_map(|parameter| chain)`, with the closure's body in line.
    Nested {
        parameter: LocalId,
        item: Annotation,
        inner: Box<Pipeline>,
        span: Span,
    },
}

/// The code that takes each item.
pub(super) struct Sink {
    pub(super) binder: Binder,
    pub(super) item: Annotation,
    pub(super) body: NodeId,
}

/// Something that the library can find items in by their places.
pub(super) struct Items {
    pub(super) value: NodeId,
    /// If not, it is a chain that has been worked out, and has taken its steps.
    pub(super) is_source: bool,
    item: Option<Annotation>,
}

/// A closure whose body is in line. Like any other, it sees copies of the variables around it.
pub(super) struct InlinedClosure {
    /// How many functions are open in its body.
    depth: usize,
    copies: Vec<(LocalId, LocalId)>,
}

fn function(name: &str, takes: Takes) -> &'static Function {
    library::named(name).iter().find(|it| it.takes == takes).expect("the library has it")
}

impl<'a> Resolver<'a> {
    /// `operand` as a value. A chain is a fault, unless it is to be collected into a list.
    pub(super) fn finish(&mut self, operand: Operand, collects: bool, span: Span) -> NodeId {
        let form = match operand {
            Operand::Value(first, links) if links.is_empty() => return first,
            Operand::Value(first, links) => Form::Chain(first, links),
            _ if collects => {
                let mut pipeline = self.pipeline(operand, span);
                let instance = self.next_stage(function("to_list", Takes::Chain), &mut pipeline, None, span);
                return self.consume(instance, pipeline, span);
            }
            _ => self.fault(|| {
                Diagnostic::new(span, "a chain or a range is not a value, and this one has no consumer")
                    .with_help("end it with `.collect::<Vec<_>>()`, `.sum()` or the like, or loop over it with `for`")
            }),
        };
        self.add(form, span)
    }

    /// What a `for` loops over.
    pub(super) fn iterated(&mut self, source: ast::Id) -> Pipeline {
        let operand = self.operand(source);
        self.pipeline(operand, self.ast[source].1)
    }

    fn pipeline(&mut self, operand: Operand, span: Span) -> Pipeline {
        match operand {
            Operand::Chain(pipeline) => pipeline,
            Operand::Range { start, end: Some(end), inclusive: false } => {
                self.source(function("up_to", Takes::Value), start, vec![end], span)
            }
            Operand::Range { start, end: None, .. } => {
                let one = self.literal(Literal::Int(1), span);
                self.source(function("up_by", Takes::Value), start, vec![one], span)
            }
            _ => {
                let items = self.items_of(operand, span);
                self.over(items, span)
            }
        }
    }

    fn over(&mut self, items: Items, span: Span) -> Pipeline {
        let name = if self.template.is_some() { "each" } else { "iter" };
        let pipeline = self.source(function(name, Takes::Value), items.value, Vec::new(), span);
        Pipeline { item: items.item.unwrap_or(pipeline.item), ..pipeline }
    }

    pub(super) fn source(
        &mut self,
        source: &'static Function,
        receiver: NodeId,
        arguments: Vec<NodeId>,
        span: Span,
    ) -> Pipeline {
        let (mut pipeline, mut instance) =
            (Pipeline::default(), self.instance(source, Annotation::Absent, span));
        let ty = self.instantiate(&source.owner, &mut instance);
        let own = self.let_temporary(&mut pipeline.prelude, receiver, ty);
        if source.is_public {
            pipeline.prelude[0].role = Role::Receiver(source.name);
        }
        instance.receiver = Some(Passed::Local(own, true));
        self.check_arity(source, arguments.len(), span);
        for argument in arguments {
            self.pass(&mut instance, argument, true, &mut pipeline.prelude);
        }
        pipeline.plain = matches!(source.name, "iter" | "into_iter").then_some(own);
        pipeline.item = self.instantiate(&source.result, &mut instance);
        pipeline.stages.push(Stage::Template(instance));
        pipeline
    }

    /// A method on a range or on a chain, and the suffixes that are left.
    pub(super) fn stage(
        &mut self,
        operand: Operand,
        call: &'a MethodCall<'a>,
        later: Suffixes<'a>,
        spans: (Span, Span),
    ) -> (Operand, Suffixes<'a>) {
        let (name, span) = (call.name.text, spans.1);
        match (&operand, name, &call.arguments[..]) {
            (_, "into_iter", []) => return (operand, later),
            (&Operand::Range { start, end: None, .. }, "step_by", &[n]) => {
                let n = self.expr(n);
                return (
                    Operand::Chain(self.source(
                        function("up_by", Takes::Value),
                        start,
                        vec![n],
                        span,
                    )),
                    later,
                );
            }
            (Operand::Range { end: Some(_), .. }, "rev" | "step_by", _) => {
                return self.reshaped_range(operand, call, later, span);
            }
            _ => {}
        }
        let Some(&stage) = self.visible(name, |it| it.takes != Takes::Value).first() else {
            let fault = self.fault(|| not_a_stage(call.name));
            return (self.add(fault, span).into(), &[]);
        };
        self.check_arity(stage, call.arguments.len(), span);
        let (mut pipeline, mut instance);
        if stage.takes == Takes::Items {
            if let Operand::Range { end: None, .. } = operand {
                self.faults.report(|| {
                    Diagnostic::new(spans.0, format!("`{name}` needs a range that ends"))
                });
            }
            let items = self.items_of(operand, spans.0);
            (pipeline, instance) =
                (Pipeline::default(), self.instance(stage, Annotation::Absent, span));
            let ty = self.instantiate(&stage.owner, &mut instance);
            let own = self.let_temporary(&mut pipeline.prelude, items.value, ty);
            instance.receiver = Some(Passed::Local(own, items.is_source));
        } else {
            pipeline = self.pipeline(operand, spans.0);
            if let ("flat_map", &[closure]) = (name, &call.arguments[..])
                && self.nest(&mut pipeline, closure)
            {
                return (Operand::Chain(pipeline), later);
            }
            instance = self.next_stage(stage, &mut pipeline, Some(call), span);
        }
        for (&argument, (takes, _)) in call.arguments.iter().zip(&stage.parameters) {
            let Items { value, is_source, .. } = match takes {
                Takes::Items => self.items(argument),
                _ => Items { value: self.expr(argument), is_source: true, item: None },
            };
            self.pass(&mut instance, value, is_source, &mut pipeline.prelude);
        }
        if !stage.emits {
            return (self.consume(instance, pipeline, span).into(), later);
        }
        pipeline.item = self.instantiate(&stage.result, &mut instance);
        pipeline.stages.push(Stage::Template(instance));
        (Operand::Chain(pipeline), later)
    }

    fn next_stage(
        &mut self,
        stage: &'static Function,
        pipeline: &mut Pipeline,
        call: Option<&MethodCall<'a>>,
        span: Span,
    ) -> Instance {
        let result = self.annotation(call.and_then(|call| call.result.as_ref()));
        let mut instance = self.instance(stage, result, span);
        pipeline.plain = None;
        pipeline.item = self.share(take(&mut pipeline.item));
        instance.learn(&self.draft, &stage.owner, &pipeline.item);
        instance
    }

    fn consume(&mut self, instance: Instance, mut pipeline: Pipeline, span: Span) -> NodeId {
        let prelude = take(&mut pipeline.prelude);
        let body = self.expand(instance, Some(pipeline), None);
        self.after(prelude, body, span)
    }

    /// `rev` and `step_by` on a range give another range, so they visit nothing that they skip.
    fn reshaped_range(
        &mut self,
        range: Operand,
        first: &'a MethodCall<'a>,
        mut later: Suffixes<'a>,
        mut span: Span,
    ) -> (Operand, Suffixes<'a>) {
        let (mut items, mut next) = (self.items_of(range, span), Some(first));
        while let Some(call) = next.take() {
            let (name, shown) =
                if call.name.text == "rev" { ("reversed", "rev") } else { ("stepped", "step_by") };
            let arguments = self.each(&call.arguments);
            let reshape = self.inner_call(name, shown, Target::Operand, arguments, span);
            items.value = self.operation(items.value, Operation::Method(reshape), span);
            if let [(Suffix::Method(call), whole), rest @ ..] = later
                && matches!(call.name.text, "rev" | "step_by")
            {
                (next, span, later) = (Some(&**call), *whole, rest);
            }
        }
        (Operand::Chain(self.over(items, span)), later)
    }

    /// An argument that may be a collection, a range or a chain.
    pub(super) fn items(&mut self, argument: ast::Id) -> Items {
        let operand = descend(|| self.operand(argument));
        self.items_of(operand, self.ast[argument].1)
    }

    fn items_of(&mut self, operand: Operand, span: Span) -> Items {
        let (value, is_source, item) = match operand {
            Operand::Value(..) => (self.finish(operand, false, span), true, None),
            Operand::Chain(Pipeline { prelude, plain: Some(collection), item, .. }) => {
                let collection = self.read(collection, span);
                (self.after(prelude, collection, span), true, Some(item))
            }
            Operand::Chain(_) => (self.finish(operand, true, span), false, None),
            Operand::Range { start, end, inclusive } => {
                let (last, item) = (
                    end.unwrap_or_else(|| self.literal(Literal::Int(i64::MAX), span)),
                    self.share(Annotation::integer()),
                );
                let bounds = [start, last].map(|bound| {
                    self.add(Form::Typed(bound, item.clone()), self.draft[bound].span)
                });
                let name = if inclusive || end.is_none() { "inclusive" } else { "exclusive" };
                let target = Target::Type(Annotation::Declared(DeclarationId::RANGE));
                let call = self.inner_call(name, "..", target, bounds.into(), span);
                (self.add(Form::Call(call), span), true, Some(item))
            }
        };
        Items { value, is_source, item }
    }

    /// The loop that gives each item of `stages` to `sink`.
    pub(super) fn run_stages(&mut self, mut stages: Vec<Stage>, sink: Sink) -> NodeId {
        descend(|| match stages.pop() {
            None => sink.body,
            Some(Stage::Template(instance)) => {
                let item = instance.self_item();
                self.expand(
                    instance,
                    (!stages.is_empty()).then(|| Pipeline { stages, item, ..Pipeline::default() }),
                    Some(sink),
                )
            }
            Some(Stage::Nested { parameter, item, inner, span }) => {
                let Pipeline { mut prelude, stages: inner, .. } = *inner;
                prelude.insert(0, Statement::dropping(self.add(Form::Step, span)));
                prelude.push(Statement::dropping(self.run_stages(inner, sink)));
                let body = self.add(Form::Block(prelude, None), span);
                self.run_stages(stages, Sink { binder: Binder::Local(parameter), item, body })
            }
        })
    }

    /// Adds `flat_map(closure)` to `pipeline`, if the closure ends in a chain, which stays lazy.
    /// Otherwise any chains that it may give are marked to be collected.
    fn nest(&mut self, pipeline: &mut Pipeline, closure: ast::Id) -> bool {
        let ast = self.ast;
        let (Syntax::Closure(function), span) = (&ast[closure].0, ast[closure].1) else {
            return false;
        };
        let (items, tail) = match &ast[function.body].0 {
            Syntax::Block(items, Some(tail)) => (&items[..], *tail),
            _ => (&[][..], function.body),
        };
        let ([parameter], true) = (&function.parameters[..], self.is_chain(tail)) else {
            self.collect_results(function.body);
            return false;
        };
        self.inlined.push(InlinedClosure { depth: self.scopes.depth() + 1, copies: Vec::new() });
        let (parameter, mut inner) = self.apart(FunctionKind::Closure, |this| {
            let mut prelude = Vec::new();
            let (parameter, annotation) =
                this.parameter(parameter, this.scopes.mark(), &mut prelude);
            let typed = this.read(parameter, span);
            prelude.insert(0, Statement { annotation, ..Statement::dropping(typed) });
            prelude.extend(this.statements(items));
            let mut inner = this.iterated(tail);
            inner.prelude.splice(..0, prelude);
            (parameter, inner)
        });
        for (original, copy) in self.inlined.pop().into_iter().flat_map(|closure| closure.copies) {
            pipeline.prelude.push(Statement::new(Binder::Local(copy), self.read(original, span)));
        }
        inner.item = self.share(take(&mut inner.item));
        let item = std::mem::replace(&mut pipeline.item, inner.item.clone());
        pipeline.stages.push(Stage::Nested { parameter, item, inner: Box::new(inner), span });
        pipeline.plain = None;
        true
    }

    /// The variable to read for `local`: its copy, if a closure in line captures it.
    pub(super) fn reach(&mut self, local: Local) -> LocalId {
        let captures = |closure: &InlinedClosure| local.owner < closure.depth;
        let outermost = self
            .inlined
            .iter()
            .position(captures)
            .filter(|_| local.mutable && self.template.is_none());
        let Some(outermost) = outermost else { return local.id };
        let known =
            self.inlined[outermost].copies.iter().find(|(original, _)| *original == local.id);
        known.map(|&(_, copy)| copy).unwrap_or_else(|| {
            let copy = self.temporary(self.draft[local.id].span);
            self.inlined[outermost].copies.push((local.id, copy));
            copy
        })
    }

    pub(super) fn is_in_inlined_closure(&self) -> bool {
        self.inlined.last().is_some_and(|closure| closure.depth == self.scopes.depth())
    }

    fn collect_results(&mut self, body: ast::Id) {
        let mut pending = vec![body];
        while let Some(id) = pending.pop() {
            match &self.ast[id].0 {
                Syntax::Block(_, value) => pending.extend(value),
                Syntax::If(arms, otherwise) => {
                    pending.extend(arms.iter().map(|arm| &arm.1).chain(otherwise))
                }
                Syntax::Match(_, cases) => pending.extend(cases.iter().map(|case| case.body)),
                _ => _ = self.collected.insert(id),
            }
        }
    }

    /// Whether `id` is a chain with no consumer.
    fn is_chain(&self, id: ast::Id) -> bool {
        let is_range = |id: ast::Id| matches!(self.ast[id].0, Syntax::Range(_));
        let Syntax::Chain(first, suffixes) = &self.ast[id].0 else { return is_range(id) };
        suffixes.iter().fold(is_range(*first), |is_chain, (suffix, _)| match suffix {
            Suffix::Method(call) if DO_NOTHING.contains(&call.name.text) => is_chain,
            Suffix::Method(call) => library::named(call.name.text)
                .iter()
                .any(|it| it.emits && (is_chain || it.takes == Takes::Value)),
            _ => false,
        })
    }

    fn check_arity(&mut self, function: &Function, given: usize, span: Span) {
        if given != function.parameters.len() {
            self.faults.report(|| wrong_arity(function, given, span));
        }
    }
}

pub(in crate::check) fn wrong_arity(function: &Function, given: usize, span: Span) -> Diagnostic {
    let takes = match function.parameters.len() {
        0 => "no arguments".to_owned(),
        1 => "one argument".to_owned(),
        count => format!("{count} arguments"),
    };
    Diagnostic::new(span, format!("`{}` takes {takes}, not {given}", function.name))
}

fn not_a_stage(name: ast::Name<'_>) -> Diagnostic {
    let help = match name.text {
        "len" => "write `.count()`",
        "iter" => "this is a chain already: leave it out",
        text if library::named(text).iter().any(|it| it.is_public) => {
            "make a list first, with `.collect::<Vec<_>>()`"
        }
        _ => return unknown_method(name),
    };
    Diagnostic::new(name.span, format!("a chain has no method `{}`", name.text)).with_help(help)
}
