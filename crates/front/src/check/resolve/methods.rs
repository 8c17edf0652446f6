//! Calls of the library's methods.

use super::Resolver;
use super::faults::{UnknownMethod, changes_a_copy, unknown_method};
use super::pipeline::Operand;
use crate::annotation::Annotation;
use crate::check::draft::{Call, CallId, Form, NodeId, Operation, Place, Site, Statement, Target};
use crate::library::{self, DO_NOTHING, Function, Takes};
use crate::syntax::ast::{MethodCall, Receiver, Suffix, Suffixes};
use crate::{Span, Type};

impl<'a> Resolver<'a> {
    /// `spans` are those of the receiver and of the whole call.
    pub(super) fn method(
        &mut self,
        operand: Operand,
        call: &'a MethodCall<'a>,
        later: Suffixes<'a>,
        spans: (Span, Span),
    ) -> (Operand, Suffixes<'a>) {
        let (name, span) = (call.name.text, spans.1);
        if DO_NOTHING.contains(&name) && call.arguments.is_empty() {
            return (operand, later);
        } else if let Some(fault) = self.binding_call(call, span) {
            let fault = self.fault(|| fault);
            return (self.add(fault, span).into(), &[]);
        } else if !matches!(operand, Operand::Value(..)) {
            return self.stage(operand, call, later, spans);
        } else if let [source] = self.visible(name, |it| it.emits && it.takes == Takes::Value)[..] {
            let (receiver, arguments) =
                (self.finish(operand, false, spans.0), self.each(&call.arguments));
            return (Operand::Chain(self.source(source, receiver, arguments, span)), later);
        }
        let methods = self.visible(name, Function::is_method);
        let changes = |it: &&Function| it.receiver == Receiver::Place;
        if self.calls_rust(call) {
            return (self.rust_method(operand, call, spans), later);
        } else if methods.is_empty() {
            let receiver = self.finish(operand, false, spans.0);
            if !self.faults.is_full() {
                self.unknown_methods.push(UnknownMethod { receiver, name: call.name, whole: span });
            }
            let fault = self.fault(|| unknown_method(call.name));
            let fault = self.add(fault, span);
            return (self.after(vec![Statement::dropping(receiver)], fault, span).into(), &[]);
        } else if methods.iter().all(changes) {
            return (self.change_temporary(operand, methods, call, spans).into(), later);
        }
        let mut operand = self.link(operand, spans, |this| {
            Operation::Method(this.method_call(methods, Target::Operand, call, span))
        });
        // On a character, Rust's `to_uppercase` and `to_lowercase` start a chain.
        if let ("to_uppercase" | "to_lowercase", [(Suffix::Method(next), _), ..]) = (name, later)
            && matches!(next.name.text, "next" | "collect" | "chain")
        {
            let text = self.finish(operand, false, span);
            operand =
                Operand::Chain(self.source(&library::named("chars")[0], text, Vec::new(), span));
        }
        (operand, later)
    }

    /// A method that changes a value that no variable holds, which makes sense only for its result.
    fn change_temporary(
        &mut self,
        operand: Operand,
        methods: Vec<&'static Function>,
        call: &'a MethodCall<'a>,
        spans: (Span, Span),
    ) -> NodeId {
        if methods.iter().all(|method| matches!(method.result, Annotation::Plain(Type::Unit))) {
            self.faults.report(|| changes_a_copy(call.name.text, spans.0));
        }
        let (value, mut statements): (_, Vec<Statement>) =
            (self.finish(operand, false, spans.0), Vec::new());
        let root = self.let_temporary(&mut statements, value, Annotation::Absent);
        self.changes(root);
        let call = self.method_call(
            methods,
            Target::Place(Place { root, steps: Vec::new() }),
            call,
            spans.1,
        );
        let changed = self.add(Form::Call(call), spans.1);
        self.after(statements, changed, spans.1)
    }

    pub(super) fn method_call(
        &mut self,
        methods: Vec<&'static Function>,
        target: Target,
        call: &'a MethodCall<'a>,
        span: Span,
    ) -> CallId {
        let arguments =
            call.arguments.iter().enumerate().map(|(position, &argument)| {
                match methods[0].parameters.get(position) {
                    Some((Takes::Items, _)) => self.items(argument).value,
                    _ => self.expr(argument),
                }
            });
        let (arguments, result) = (arguments.collect(), self.annotation(call.result.as_ref()));
        self.call(methods, target, arguments, result, call.name.span, span)
    }

    /// A call that the text makes with other syntax, which messages show as `shown`.
    pub(super) fn inner_call(
        &mut self,
        name: &str,
        shown: &'static str,
        target: Target,
        arguments: Vec<NodeId>,
        span: Span,
    ) -> CallId {
        let is_static = matches!(target, Target::Type(_));
        let candidates = library::named(name)
            .iter()
            .filter(|it| if is_static { it.receiver == Receiver::None } else { it.is_method() });
        let id = self.call(candidates.collect(), target, arguments, Annotation::Absent, span, span);
        if self.template.is_none() {
            self.draft[id].site.name = shown;
        }
        id
    }

    pub(super) fn call(
        &mut self,
        candidates: Vec<&'static Function>,
        target: Target,
        arguments: Vec<NodeId>,
        result: Annotation,
        name_span: Span,
        span: Span,
    ) -> CallId {
        let (site, name_span) = (self.site(candidates[0].name, span), self.placed(name_span));
        let is_inner = self.template.is_some();
        self.draft.calls.push(Call {
            candidates,
            target,
            arguments,
            result,
            site,
            name_span,
            is_inner,
            resolution: None,
        });
        CallId(self.draft.calls.len() as u32 - 1)
    }

    /// Where a call of `name` at `span` is, in the user's terms.
    pub(super) fn site(&self, name: &'static str, span: Span) -> Site {
        let outer = self.template.as_ref().map(|template| template.instance.site);
        outer.map_or(Site { name, span, depth: 0 }, |site| Site { depth: site.depth + 1, ..site })
    }

    /// The functions of this name that the code being resolved can call.
    pub(super) fn visible(
        &self,
        name: &str,
        wanted: impl Fn(&Function) -> bool,
    ) -> Vec<&'static Function> {
        library::named(name)
            .iter()
            .filter(|it| (it.is_public || self.template.is_some()) && wanted(it))
            .collect()
    }
}
