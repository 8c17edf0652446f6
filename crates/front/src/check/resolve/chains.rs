//! Chains: a source, adaptors and a consumer, made into one loop.
//!
//! The operands of every stage run first, in order. Then the consumer's template is copied, and
//! each `for x in self` in it becomes the stage before, with the loop's body at its `emit`.

use std::mem::take;

use super::Resolver;
use super::faults::{no_consumer, not_a_stage, wrong_arity};
use super::instance::{Instance, Passed};
use super::pipeline::{Items, Operand, Pipeline, Sink, Stage};
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{Binder, Form, NodeId, Operation, Role, Statement, Target};
use crate::check::expr::Literal;
use crate::library::{self, Function, Takes};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, MethodCall, Suffix, Suffixes};
use crate::{Span, descend};

fn function(name: &str, takes: Takes) -> &'static Function {
    library::named(name).iter().find(|it| it.takes == takes).expect("the library has it")
}

impl<'a> Resolver<'a> {
    /// `operand` as a value. A chain is a fault, unless it is to be collected into a list.
    pub(super) fn finish(&mut self, operand: Operand, collects: bool, span: Span) -> NodeId {
        let text = self.text;
        let form = match operand {
            Operand::Value(first, links) if links.is_empty() => return first,
            Operand::Value(first, links) => Form::Chain(first, links),
            _ if collects => {
                let mut pipeline = self.pipeline(operand, span);
                let instance =
                    self.next_stage(function("to_list", Takes::Chain), &mut pipeline, None, span);
                return self.consume(instance, pipeline, span);
            }
            _ => self.fault(|| no_consumer(text, span)),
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

    fn check_arity(&mut self, function: &Function, given: usize, span: Span) {
        if given != function.parameters.len() {
            self.faults.report(|| wrong_arity(function, given, span));
        }
    }
}
