//! An operand and its suffixes: operators, calls, fields and indices.

use super::Resolver;
use super::paths::Named;
use super::pipeline::Operand;
use super::places::{Purpose, field, unpinned};
use super::scope::{Lookup, Meaning};
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Arm, Condition, Form, Link, NodeId, Operation, Place, Target};
use crate::check::expr::Literal;
use crate::check::suspect::Suspect;
use crate::library::{self, Function, Takes};
use crate::primitive::{BinaryOp, UnaryOp};
use crate::syntax::Diagnostic;
use crate::syntax::ast::{self, Name, Range, Receiver, Suffix, Suffixes, Syntax};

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
            if let (
                Suffix::Binary(BinaryOp::Div, _),
                [(Suffix::Unary(UnaryOp::AsFloat), cast), ..],
            ) = (suffix, later)
            {
                self.suspect(Suspect::CastQuotient(*span, *cast));
            }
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
        if let Some(rusts) = self.rust_operand(first, suffixes) {
            return rusts;
        }
        let (syntax, span) = (&self.ast[first].0, self.ast[first].1);
        let named = match (syntax, suffixes) {
            (&Syntax::Name(text), [(Suffix::Call(arguments), call), later @ ..]) => {
                if let Some(effect) = self.effect(text, arguments, *call) {
                    return (self.add(effect, *call).into(), later);
                }
                let named = self.simple_name(Name { text, span });
                if let Named::Reported = named {
                    self.explain_call(span, Name { text, span }, arguments, *call);
                }
                named
            }
            (
                Syntax::Name(module @ ("Math" | "math" | "console")),
                [(Suffix::Method(call), whole), later @ ..],
            ) if self.free_names.is_none()
                && matches!(self.scopes.peek(module), Lookup::Missing) =>
            {
                let reported = self.expr(first);
                self.explain_call(span, call.name, &call.arguments, *whole);
                return (reported.into(), later);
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
    pub(super) fn arity(&self, owner: &Annotation, name: &str) -> usize {
        let mut all =
            library::named(name).iter().filter(|it| it.is_public && it.takes == Takes::Value);
        let kind = self.draft.head(owner).kind(&self.draft.declarations);
        let chosen =
            kind.and_then(|kind| library::choose(all.clone(), kind)).or_else(|| all.next());
        chosen.map_or(0, |it| it.parameters.len() + usize::from(it.receiver != Receiver::None))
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
                ref syntax => {
                    let node = self.expr(*index);
                    if let Syntax::Literal(Literal::Int(..0)) = syntax {
                        self.suspect(Suspect::NegativeIndex(node));
                    }
                    ("index", "[]", vec![node])
                }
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

    pub(super) fn link(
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
}
