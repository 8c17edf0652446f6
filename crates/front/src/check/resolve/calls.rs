//! An operand and its suffixes: operators, calls, fields, indices and methods.

use super::Resolver;
use super::chains::Pipeline;
use super::paths::Named;
use super::places::{Purpose, field, unpinned};
use super::scope::Meaning;
use crate::annotation::Annotation;
use crate::check::draft::{
    Arm, Call, CallId, Condition, Form, Link, NodeId, Operation, Place, Site, Statement, Target,
};
use crate::check::expr::Literal;
use crate::library::{self, DO_NOTHING, Function, Takes};
use crate::primitive::BinaryOp;
use crate::syntax::ast::{self, MethodCall, Name, Range, Receiver, Suffix, Syntax};
use crate::syntax::{Diagnostic, closest, quote, refused};
use crate::{Span, Type};

type Suffixes<'a> = &'a [(Suffix<'a>, Span)];

/// The result so far.
pub(super) enum Operand {
    Value(NodeId, Vec<Link>),
    /// A range, whose bounds have been resolved but not used.
    Range {
        start: NodeId,
        end: Option<NodeId>,
        inclusive: bool,
    },
    Chain(Pipeline),
}

impl From<NodeId> for Operand {
    fn from(value: NodeId) -> Operand {
        Operand::Value(value, Vec::new())
    }
}

impl<'a> Resolver<'a> {
    /// An expression that may be a chain with no consumer.
    pub(super) fn operand(&mut self, id: ast::Id) -> Operand {
        let (first, suffixes) = match self.ast[id] {
            (Syntax::Chain(first, ref suffixes), _) => (first, &suffixes[..]),
            (Syntax::Range(Range { start: Some(start), end, inclusive }), _) => {
                return Operand::Range {
                    start: self.expr(start),
                    end: end.map(|end| self.expr(end)),
                    inclusive,
                };
            }
            (Syntax::Range(_), span) => {
                let fault = self
                    .fault(|| Diagnostic::new(span, "only in `v[…]` can a range have no start"));
                return self.add(fault, span).into();
            }
            (Syntax::Name("self"), _) if let Some(upstream) = self.upstream() => {
                return Operand::Chain(upstream);
            }
            _ => return self.expr(id).into(),
        };
        let (mut operand, mut suffixes) = self.head(first, suffixes);
        let mut so_far = self.ast[first].1;
        if let Operand::Value(value, _) = operand {
            so_far = self.draft[value].span;
        }
        while let [(suffix, span), later @ ..] = suffixes {
            (operand, suffixes) = match suffix {
                Suffix::Method(call) => self.method(operand, call, later, (so_far, *span)),
                _ => {
                    let operation = |this: &mut Self| this.suffix(suffix, *span);
                    (self.link(operand, (so_far, *span), operation), later)
                }
            };
            so_far = *span;
        }
        operand
    }

    /// The first operand, with the suffixes that belong to it, and the others.
    fn head(&mut self, first: ast::Id, suffixes: Suffixes<'a>) -> (Operand, Suffixes<'a>) {
        let (syntax, span) = (&self.ast[first].0, self.ast[first].1);
        let named = match (syntax, suffixes) {
            (&Syntax::Name(text), [(Suffix::Call(arguments), call), later @ ..]) => {
                if let Some(effect) = self.effect(text, arguments, *call) {
                    return (self.add(effect, *call).into(), later);
                }
                self.simple_name(Name { text, span })
            }
            (Syntax::Path(path), [(Suffix::Call(_), _), ..]) => self.named(path),
            (&Syntax::Name(text), _)
                if let Some(changed) = self.change(Name { text, span }, suffixes) =>
            {
                return changed;
            }
            (&Syntax::Range(range), [(Suffix::Method(call), whole), later @ ..])
                if let ("contains", &[item]) = (call.name.text, &call.arguments[..]) =>
            {
                return (self.range_contains(range, item, *whole).into(), later);
            }
            _ => return (crate::descend(|| self.operand(first)), suffixes),
        };
        match (&named, suffixes) {
            (
                Named::Variant(..)
                | Named::Function(..)
                | Named::Identity
                | Named::Meaning(Meaning::Host(_)),
                [(Suffix::Call(arguments), call), later @ ..],
            ) => {
                let arguments = self.each(arguments);
                (self.apply(named, Some(arguments), *call).into(), later)
            }
            _ => (self.value_of(named, span).into(), suffixes),
        }
    }

    /// What is named, called with `arguments` if there are any.
    pub(super) fn apply(
        &mut self,
        named: Named<'a>,
        arguments: Option<Vec<NodeId>>,
        span: Span,
    ) -> NodeId {
        let form = match (named, arguments) {
            (Named::Reported, _) => Form::Reported,
            (Named::Meaning(meaning), arguments) => return self.meaning(meaning, arguments, span),
            (Named::Constant(form), _) => form,
            (Named::Variant(constructor, Annotation::Absent), arguments) => {
                self.build(constructor, arguments, span)
            }
            (Named::Variant(constructor, ty), arguments) => {
                let built = self.build(constructor, arguments, span);
                Form::Typed(self.add(built, span), ty)
            }
            (Named::Identity, Some(arguments)) if let [only] = arguments[..] => return only,
            (Named::Identity, _) => self.fault(|| Diagnostic::new(span, "this takes one argument")),
            (Named::Function(owner, name, result), arguments) => {
                return self.associated(owner, name, result, arguments.unwrap_or_default(), span);
            }
        };
        self.add(form, span)
    }

    /// How many arguments `T::name` takes.
    pub(super) fn arity(name: &str) -> usize {
        let first = library::named(name).iter().find(|it| it.is_public && it.takes == Takes::Value);
        first.map_or(0, |it| it.parameters.len() + usize::from(it.receiver != Receiver::None))
    }

    /// `T::name(arguments)`, which for a method is `arguments[0].name(…)`.
    fn associated(
        &mut self,
        owner: Annotation,
        name: Name<'a>,
        result: Annotation,
        mut arguments: Vec<NodeId>,
        span: Span,
    ) -> NodeId {
        let statics = self.visible(name.text, |function| function.receiver == Receiver::None);
        if !statics.is_empty() {
            let owner = if self.template.is_some() && matches!(owner, Annotation::Shared(_)) {
                owner
            } else {
                self.share(owner)
            };
            let call = self.call(statics, Target::Type(owner), arguments, result, name.span, span);
            return self.add(Form::Call(call), span);
        }
        let methods = self
            .visible(name.text, |it| it.receiver == Receiver::Value && it.takes == Takes::Value);
        if methods.is_empty() || arguments.is_empty() {
            let fault = self.fault(|| {
                Diagnostic::new(span, format!("`{}` needs a receiver", name.text))
                    .with_help(format!("write `x.{}(…)`", name.text))
            });
            return self.add(fault, span);
        }
        let receiver = self.add(Form::Typed(arguments.remove(0), owner), span);
        if methods[0].emits {
            let chain = self.source(methods[0], receiver, arguments, span);
            return self.finish(Operand::Chain(chain), true, span);
        }
        let call = self.call(methods, Target::Operand, arguments, result, name.span, span);
        self.operation(receiver, Operation::Method(call), span)
    }

    /// A path from `root`, if it makes an entry or a method changes it.
    fn change(
        &mut self,
        root: Name<'a>,
        suffixes: Suffixes<'a>,
    ) -> Option<(Operand, Suffixes<'a>)> {
        let (length, has_entry) = self.path_length(suffixes);
        let (path, later) = suffixes.split_at(length);
        let call = match later {
            [(Suffix::Method(call), span), ..] => {
                Some((call, *span, self.visible(call.name.text, Function::is_method)))
            }
            _ => None,
        };
        let changes = |it: &&Function| it.receiver == Receiver::Place;
        let call = call.filter(|(_, _, methods)| methods.iter().any(changes));
        let span = call
            .as_ref()
            .map(|(_, span, _)| *span)
            .or(path.last().filter(|_| has_entry).map(|(_, span)| *span))?;
        let place = if has_entry
            || call.as_ref().is_some_and(|(_, _, methods)| methods.iter().all(changes))
        {
            let place = self.writable(root, Purpose::Change, span);
            place.unwrap_or_else(|| Place { root: self.temporary(span), steps: Vec::new() })
        } else {
            self.as_writable(root.text)?
        };
        let mut prelude = Vec::new();
        self.changes(place.root);
        let place = unpinned(self.follow(place, path, &mut prelude));
        let (value, later) = match call {
            Some((call, _, methods)) => {
                self.check_before(&place, &call.arguments, &mut prelude);
                let call = self.method_call(methods, Target::Place(place), call, span);
                (self.add(Form::Call(call), span), &later[1..])
            }
            None => (self.read_place(&place, span), later),
        };
        Some((self.after(prelude, value, span).into(), later))
    }

    fn suffix(&mut self, suffix: &'a Suffix<'a>, span: Span) -> Operation {
        let (name, shown, arguments) = match suffix {
            Suffix::Unary(op) => return Operation::Unary(*op),
            Suffix::Binary(op, right) => return Operation::Binary(*op, self.expr(*right)),
            Suffix::Call(arguments) => return Operation::Call(self.each(arguments)),
            Suffix::Field(name) => return Operation::Field(field(*name), self.placed(name.span)),
            Suffix::Try | Suffix::Method(_) => return self.question(span),
            Suffix::AsNatural => ("as_usize", "as usize", Vec::new()),
            Suffix::Index(index) => match self.ast[*index].0 {
                Syntax::Range(range) => {
                    let bounds = self.slice_bounds(range, span);
                    (["slice_whole", "slice_from", "slice"][bounds.len()], "[..]", bounds)
                }
                _ => ("index", "[]", vec![self.expr(*index)]),
            },
        };
        Operation::Method(self.inner_call(name, shown, Target::Operand, arguments, span))
    }

    fn slice_bounds(&mut self, range: Range, span: Span) -> Vec<NodeId> {
        let start = range.start.map(|start| self.expr(start));
        let Some(mut end) = range.end.map(|end| self.expr(end)) else {
            return Vec::from_iter(start);
        };
        if range.inclusive {
            let one = self.literal(Literal::Int(1), span);
            end = self.operation(end, Operation::Binary(BinaryOp::Add, one), span);
        }
        vec![start.unwrap_or_else(|| self.literal(Literal::Int(0), span)), end]
    }

    /// `x?` is `if x.is_failure() { return x.failure() } else { x.success() }`.
    fn question(&mut self, span: Span) -> Operation {
        let tried = self.temporary(span);
        let [test, failure, success] = ["is_failure", "failure", "success"].map(|name| {
            let (whole, call) = (
                self.read(tried, span),
                self.inner_call(name, "?", Target::Operand, Vec::new(), span),
            );
            self.operation(whole, Operation::Method(call), span)
        });
        self.draft[failure].within = Some("?");
        let leave = self.leave(failure, span);
        let arm = Arm {
            conditions: vec![Condition { value: test, pattern: None }],
            then: self.add(leave, span),
        };
        Operation::Inline(tried, self.add(Form::If(vec![arm], Some(success)), span))
    }

    /// `(a..b).contains(&x)`
    fn range_contains(&mut self, range: Range, item: ast::Id, span: Span) -> NodeId {
        let (mut statements, ty) = (Vec::new(), self.share(Annotation::Absent));
        let [start, end, item] = [range.start, range.end, Some(item)].map(|id| {
            let value = self.expr(id?);
            Some(self.let_temporary(&mut statements, value, ty.clone()))
        });
        let below = if range.inclusive { BinaryOp::Le } else { BinaryOp::Lt };
        let tests = [(start, BinaryOp::Le, item), (item, below, end)].map(|test| match test {
            (Some(a), op, Some(b)) => self.compare(a, op, b, span),
            _ => self.literal(Literal::Bool(true), span),
        });
        let both = self.add(Form::All(tests.into()), span);
        self.after(statements, both, span)
    }

    /// `spans` are those of the receiver and of the whole call.
    fn method(
        &mut self,
        operand: Operand,
        call: &'a MethodCall<'a>,
        later: Suffixes<'a>,
        spans: (Span, Span),
    ) -> (Operand, Suffixes<'a>) {
        let (name, span) = (call.name.text, spans.1);
        if DO_NOTHING.contains(&name) && call.arguments.is_empty() {
            return (operand, later);
        } else if !matches!(operand, Operand::Value(..)) {
            return self.stage(operand, call, later, spans);
        } else if let [source] = self.visible(name, |it| it.emits && it.takes == Takes::Value)[..] {
            let (receiver, arguments) =
                (self.finish(operand, false, spans.0), self.each(&call.arguments));
            return (Operand::Chain(self.source(source, receiver, arguments, span)), later);
        }
        let methods = self.visible(name, Function::is_method);
        let changes = |it: &&Function| it.receiver == Receiver::Place;
        if methods.is_empty() {
            let fault = self.fault(|| unknown_method(call.name));
            return (self.add(fault, span).into(), &[]);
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

    fn link(
        &mut self,
        operand: Operand,
        spans: (Span, Span),
        operation: impl FnOnce(&mut Self) -> Operation,
    ) -> Operand {
        let (first, mut links) = match operand {
            Operand::Value(first, links) => (first, links),
            unfinished => (self.finish(unfinished, false, spans.0), Vec::new()),
        };
        links.push(Link::new(operation(self), self.placed(spans.1)));
        Operand::Value(first, links)
    }

    fn method_call(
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

pub(in crate::check) fn changes_a_copy(method: &str, receiver: Span) -> Diagnostic {
    Diagnostic::new(receiver, format!("`{method}` would change only a copy of this")).with_help(
        "put it in a `let mut` variable first; a method can change any field or element of one",
    )
}

pub(super) fn unknown_method(name: Name<'_>) -> Diagnostic {
    let help = match name.text {
        text if text.ends_with("_mut") || text == "and_modify" => return refused(text, name.span),
        "entry" => {
            Some("on a path from a `mut` variable, write `.entry(key).or_insert(value)`".to_owned())
        }
        text if library::named(text).iter().any(|it| it.is_public && it.takes != Takes::Value) => {
            return Diagnostic::new(name.span, format!("`{text}` is a method of chains"))
                .with_help(format!(
                    "start one first: `.iter().{text}(…)`, or `.chars()` on a string"
                ));
        }
        text => {
            let methods = library::public().filter(|it| it.receiver != Receiver::None);
            closest(text, methods.map(|method| method.name).chain(DO_NOTHING))
        }
    };
    Diagnostic::new(name.span, format!("there is no method {}", quote(name.text)))
        .with_any_help(help)
}
