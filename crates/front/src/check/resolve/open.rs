//! The parts of an open program that are Rust's.

use std::mem::{replace, take};

use super::Resolver;
use super::effect_names::is_effect;
use super::paths::{prelude_variant, without_modules};
use super::pipeline::Operand;
use super::scope::{Lookup, Space};
use crate::annotation::Annotation;
use crate::check::draft::{Form, Open, Operation, RUST_METHOD, Reading, RustName};
use crate::library::{DO_NOTHING, Function, Takes};
use crate::primitive::Field;
use crate::syntax::ast::{self, Ast, MethodCall, Path, Receiver, Suffix, Suffixes, Syntax};
use crate::{Span, Type};

impl<'a> Resolver<'a> {
    pub(in crate::check) fn open(ast: &'a Ast<'a>, reading: Reading) -> Self {
        let mut this = Resolver::new(ast, Default::default(), None);
        this.draft.open = Some(Open { reading, names: Vec::new() });
        this.main();
        this
    }

    /// `None` in a closed program, and in the library.
    fn reading(&self) -> Option<Reading> {
        self.draft.open.as_ref().filter(|_| self.template.is_none()).map(|open| open.reading)
    }

    /// The input that a name stands for, if the program is open.
    pub(super) fn rust_name(&mut self, name: &str) -> Option<u32> {
        self.reading()?;
        self.rust_input(RustName { spelling: name.to_owned(), is_method: false })
    }

    fn rust_input(&mut self, name: RustName) -> Option<u32> {
        let names = &mut self.draft.open.as_mut()?.names;
        if let Some(known) = names.iter().position(|it| *it == name) {
            return Some(known as u32);
        }
        names.push(name);
        let ty = self.share(Annotation::Absent);
        self.draft.inputs.push(ty);
        Some(self.draft.inputs.len() as u32 - 1)
    }

    /// A Rust name or path with the fields and the method after it, as one input, and the suffixes
    /// that are left.
    pub(super) fn rust_operand(
        &mut self,
        first: ast::Id,
        suffixes: Suffixes<'a>,
    ) -> Option<(Operand, Suffixes<'a>)> {
        let (reading, (syntax, root)) = (self.reading()?, &self.ast[first]);
        let is_called = matches!(suffixes, [(Suffix::Call(_), _), ..]);
        let head = match *syntax {
            Syntax::Name(name) if self.is_unbound(name) && !(is_called && is_effect(name)) => name,
            Syntax::Path(ref path) if self.is_rusts(path, reading) => &self.text[root.range()],
            _ => return None,
        };
        let (mut name, mut span, mut later) =
            (RustName { spelling: head.to_owned(), is_method: false }, *root, suffixes);
        let mut arguments = None;
        while let [(suffix, whole), rest @ ..] = later {
            let member = match suffix {
                Suffix::Field(field) => field.span,
                Suffix::Method(call) if self.changes_receiver(call) => return None,
                Suffix::Method(call) if !self.is_rust_method(call) => break,
                Suffix::Method(call) if reading == Reading::Data => {
                    arguments = Some((&call.arguments, *whole));
                    call.name.span
                }
                Suffix::Method(call) if self.is_all_rust(call.name.span.to(*whole)) => {
                    call.name.span.to(*whole)
                }
                _ => break,
            };
            name.spelling.extend([".", &self.text[member.range()]]);
            name.is_method |= matches!(suffix, Suffix::Method(_));
            (span, later) = (whole.to(member), rest);
            if arguments.is_some() {
                break;
            }
        }
        let input = match self.is_in_const {
            true => self.not_constant(span),
            false => Form::Input(self.rust_input(name)?),
        };
        let mut value = self.add(input, span);
        if let Some((arguments, whole)) = arguments {
            let arguments = self.each(arguments);
            value = self.operation(value, Operation::Call(arguments), whole);
        }
        Some((value.into(), later))
    }

    /// Whether `call` is of a method that only a Rust value can have, in a text that may call one.
    pub(super) fn calls_rust(&self, call: &MethodCall<'a>) -> bool {
        self.reading() == Some(Reading::Data) && self.is_rust_method(call)
    }

    /// Such a method is a function in a field, which the receiver gets if it is an open struct.
    pub(super) fn rust_method(
        &mut self,
        receiver: Operand,
        call: &'a MethodCall<'a>,
        spans: (Span, Span),
    ) -> Operand {
        let field = Field::Named(format!("{RUST_METHOD}{}", call.name.text).into());
        let function = self.link(receiver, spans, |_| Operation::Field(field, call.name.span));
        self.link(function, spans, |this| Operation::Call(this.each(&call.arguments)))
    }

    fn is_unbound(&self, name: &str) -> bool {
        matches!(self.scopes.peek(name), Lookup::Missing) && prelude_variant(name).is_none()
    }

    fn is_rusts(&mut self, path: &Path<'a>, reading: Reading) -> bool {
        let is_data = |owner: &str| {
            let built_in = Annotation::built_in(owner, Vec::new());
            let kind = built_in.and_then(|(ty, _)| ty.kind(&self.draft.declarations));
            kind.is_some_and(|kind| kind.is_compound() || kind == Type::Decimal)
                || owner == "Box"
                || matches!(self.scopes.lookup(Space::Types, owner), Lookup::Found(_))
        };
        match (&path.segments[..], without_modules(&path.segments)) {
            ([only], _) => self.is_unbound(only.text),
            (_, [owner, _]) if is_data(owner.text) => false,
            _ if reading != Reading::Data => true,
            _ => {
                let faults = take(&mut self.faults);
                self.named(path);
                !replace(&mut self.faults, faults).is_empty()
            }
        }
    }

    /// With no arguments, the name of a chain's consumer such as `count` is free for a Rust method.
    fn is_rust_method(&self, call: &MethodCall<'a>) -> bool {
        let name = call.name.text;
        let applies = |it: &Function| it.takes == Takes::Value || !call.arguments.is_empty();
        self.visible(name, |it| it.receiver != Receiver::None && applies(it)).is_empty()
            && call.result.is_none()
            && !DO_NOTHING.contains(&name)
            && !name.ends_with("_mut")
            && name != "entry"
    }

    fn changes_receiver(&self, call: &MethodCall<'a>) -> bool {
        let methods = self.visible(call.name.text, Function::is_method);
        !methods.is_empty() && methods.iter().all(|it| it.receiver == Receiver::Place)
    }

    /// Whether the text at `span` uses nothing of the program's, so that Rust can run it.
    fn is_all_rust(&self, span: Span) -> bool {
        let inside = self.ast.expressions().filter(|it| span.range().contains(&it.1.range().start));
        inside.into_iter().all(|(syntax, _)| match *syntax {
            Syntax::Name(name) => self.is_unbound(name) && !is_effect(name),
            Syntax::Macro(_) => false,
            _ => true,
        })
    }
}
