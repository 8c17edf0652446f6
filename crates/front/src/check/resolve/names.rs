//! Uses of names, and the calls that are effects or host functions.

use std::sync::Arc;

use super::Resolver;
use super::effect_names::usage;
use super::paths::Named;
use super::scope::{Lookup, Meaning, Space};
use crate::Span;
use crate::check::draft::{Form, NodeId};
use crate::check::expr::{Interrupts, Literal};
use crate::syntax::ast::{self, Name, Syntax};
use crate::syntax::{Diagnostic, quote};
use crate::variant::Fields;

impl<'a> Resolver<'a> {
    pub(super) fn name(&mut self, text: &'a str, span: Span) -> NodeId {
        let named = self.simple_name(Name { text, span });
        self.value_of(named, span)
    }

    /// What is not a value but can be called, such as `Some`, is a closure that calls it.
    pub(super) fn value_of(&mut self, named: Named<'a>, span: Span) -> NodeId {
        let arity = match &named {
            Named::Variant(constructor, _) => match constructor.variant.fields {
                Fields::Positional(count) => count,
                _ => return self.apply(named, None, span),
            },
            Named::Function(owner, name, _) => self.arity(owner, name.text),
            Named::Identity => 1,
            Named::Meaning(Meaning::Host(index)) => {
                self.environment.functions[*index as usize].parameters.len()
            }
            _ => return self.apply(named, None, span),
        };
        self.wrapper(arity, span, |this, arguments| this.apply(named, Some(arguments), span))
    }

    pub(super) fn meaning(
        &mut self,
        meaning: Meaning,
        arguments: Option<Vec<NodeId>>,
        span: Span,
    ) -> NodeId {
        let form = match meaning {
            Meaning::Local(local) => Form::Var(self.reach(local)),
            Meaning::Place(index, _) => return self.read_place(&self.aliases[index].clone(), span),
            Meaning::Item(function) => Form::Function(function),
            Meaning::Const(constant) => Form::Const(constant),
            Meaning::Input(_) | Meaning::Host(_) if self.is_in_const => self.not_constant(span),
            Meaning::Input(index) => Form::Input(index),
            Meaning::Host(index) => Form::HostCall(index, arguments.unwrap_or_default()),
            Meaning::Variant(..)
            | Meaning::Method(_)
            | Meaning::Declared(_)
            | Meaning::Alias(_) => Form::Reported,
        };
        self.add(form, span)
    }

    /// The call of an effect, if `name` is one here.
    pub(super) fn effect(&mut self, name: &str, arguments: &[ast::Id], span: Span) -> Option<Form> {
        if let Lookup::Found(_) = self.scopes.lookup(Space::Values, name) {
            return None;
        } else if let Some(intrinsic) = self.intrinsic(name, arguments) {
            return Some(intrinsic);
        }
        let usage = usage(name)?;
        Some(match (name, arguments) {
            _ if self.is_in_const && self.template.is_none() => self.not_constant(span),
            ("throw", []) => Form::Throw(Arc::default()),
            ("throw", &[x]) if let Syntax::Literal(Literal::Str(message)) = &self.ast[x].0 => {
                Form::Throw(Arc::clone(message))
            }
            ("catch", &[x, handler]) => Form::Catch(self.expr(x), self.expr(handler)),
            ("print", &[x]) => Form::Print(self.expr(x)),
            ("get", []) => Form::Get,
            ("set", &[x]) => Form::Set(self.expr(x)),
            ("put", &[x, y]) => Form::Put(self.expr(x), self.expr(y)),
            ("choose", &[x, y]) => Form::Choose(self.expr(x), self.expr(y)),
            ("fail", []) => Form::Fail,
            ("block", &[x]) => Form::Mask(Interrupts::Blocked, self.expr(x)),
            ("unblock", &[x]) => Form::Mask(Interrupts::Unblocked, self.expr(x)),
            _ => self.fault(|| {
                Diagnostic::new(span, format!("wrong arguments for `{name}`"))
                    .with_help(format!("write {usage}"))
            }),
        })
    }

    pub(super) fn not_constant(&mut self, span: Span) -> Form {
        self.fault(|| {
            Diagnostic::new(span, "a `const` must be the same on every run")
                .with_help("use `let`, or a `fn`")
        })
    }

    /// What `name` means here. If nothing, that has been reported or noted.
    pub(super) fn find(&mut self, Name { text: name, span }: Name<'a>) -> Option<Meaning> {
        match (self.scopes.lookup(Space::Values, name), &mut self.free_names) {
            (Lookup::Found(meaning), _) => return Some(meaning),
            (_, Some(free_names)) => free_names.push(name),
            (Lookup::OutOfReach(variable), None) => self.faults.report(|| {
                let item = if self.is_in_const { "const" } else { "fn" };
                Diagnostic::new(span, format!("a `{item}` cannot use the local {}", quote(name)))
                    .with_related(self.draft[variable].span, "declared here")
                    .with_help(if self.is_in_const {
                        "use `let`"
                    } else {
                        "pass it as an argument, or use a closure"
                    })
            }),
            (Lookup::Missing, None) => match self.rust_name(name) {
                Some(index) => return Some(Meaning::Input(index)),
                None => self.unknown_name(Name { text: name, span }),
            },
        }
        None
    }
}
