//! The typing rules.

use std::mem::{replace, take};

use super::Types;
use super::checker::{Checker, Expectation, Reason, Waiting};
use super::table::{Mark, Table};
use crate::annotation::{Annotation, Bound};
use crate::check::draft::{ConstId, Constructor, FnId, Form, LocalId, NodeId};
use crate::check::expr::{FunctionKind, Literal, TypeId};
use crate::check::resolve::Resolver;
use crate::primitive::format::{Count, Format, Piece};
use crate::syntax::{Diagnostic, counted};
use crate::{Span, Type, descend};

const UNIT: TypeId = TypeId::of(Type::Unit);

/// Gives everything in the draft a type, and each call of the library a meaning. The program's
/// value must be a `result` if one is given. Faults are left with the resolver.
pub(in crate::check) fn infer(resolver: &mut Resolver<'_>, result: Option<Type>) -> Types {
    let declarations = resolver.draft.declarations.clone();
    let mut checker = Checker {
        resolver,
        types: Types { table: Table::new(), declarations, fields: Vec::new() },
        shared: Vec::new(),
        labels: Vec::new(),
        returns: Expectation::plain(UNIT),
        diverges: false,
        waiting: Waiting::default(),
        requirements: Vec::new(),
        question: None,
        clashes: Vec::new(),
    };
    checker.declare_types();
    let functions = (0..checker.draft().functions.len() as u32).map(FnId);
    functions.clone().for_each(|id| checker.declare(id, result));
    for id in (0..checker.draft().consts.len() as u32).map(ConstId) {
        let ty = checker.const_type(id);
        checker.check(checker.draft()[id].value, Expectation::plain(ty));
    }
    for id in functions {
        if checker.draft()[id].kind != FunctionKind::Closure {
            checker.body(id);
        }
    }
    checker.settle();
    checker.check_requirements();
    if !checker.resolver.faults.is_empty() {
        checker.reword_with_hindsight();
    }
    checker.types
}

impl Checker<'_, '_> {
    fn declare(&mut self, id: FnId, program_result: Option<Type>) {
        let function = &self.draft()[id];
        let (kind, span, result) = (function.kind, function.span, function.result.clone());
        let mut parts = Vec::with_capacity(function.parameters.len() + 1);
        for (local, annotation) in function.parameters.clone() {
            let span = self.draft()[local].span;
            if kind == FunctionKind::Item && matches!(annotation, Annotation::Absent) {
                self.report(|_, _, _| {
                    Diagnostic::new(span, "a parameter of a `fn` needs a type")
                        .with_help("write it as in `fn f(n: i64) -> i64`")
                });
            }
            let ty = self.annotation(&annotation, span);
            self.resolver.draft[local].ty = Some(*parts.push_mut(ty));
        }
        let whole_result = self.resolver.environment.types.and_then(|types| types.result);
        parts.push(match (kind, program_result) {
            (FunctionKind::Main, _) if let Some(result) = whole_result => self.host_type(result),
            (FunctionKind::Main, Some(result)) => self.of_kind(result),
            _ => self.annotation(&result, span),
        });
        self.resolver.draft[id].ty =
            self.types.table.applied(Type::Function, Mark::None, &parts, span);
    }

    fn body(&mut self, id: FnId) {
        let function = &self.draft()[id];
        let reason = match (function.kind, &function.result) {
            (FunctionKind::Main, _) => Reason::ProgramResult,
            (FunctionKind::Item, Annotation::Plain(Type::Unit)) => Reason::NoResult,
            _ => Reason::Plain,
        };
        let (body, returns) =
            (function.body, Expectation::new(self.types.result(function.ty), reason));
        let outer = (replace(&mut self.returns, returns), replace(&mut self.diverges, false));
        let question = self.question.take();
        self.check(body, returns);
        self.question = question;
        (self.returns, self.diverges) = outer;
    }

    pub(super) fn infer(&mut self, id: NodeId) -> TypeId {
        self.visit(id, None)
    }

    pub(super) fn check(&mut self, id: NodeId, expected: Expectation) {
        let found = self.visit(id, Some(expected));
        if !self.types.table.unify(found, expected.ty) {
            self.mismatch(id, found, expected);
        }
    }

    pub(super) fn check_is(&mut self, id: NodeId, ty: Type, reason: Reason) {
        self.check(id, Expectation::new(TypeId::of(ty), reason));
    }

    /// The form is out of its node meanwhile, since checking may add to the draft.
    fn visit(&mut self, id: NodeId, expected: Option<Expectation>) -> TypeId {
        let node = &mut self.resolver.draft[id];
        if let Some(known) = node.ty {
            return known;
        }
        let (mut form, span) = (take(&mut node.form), node.span);
        let ty = descend(|| self.rule(&mut form, span, expected));
        (self.resolver.draft[id].form, self.resolver.draft[id].ty) = (form, Some(ty));
        ty
    }

    /// Checks `id` if something is expected, and infers it otherwise.
    pub(super) fn pass_on(&mut self, id: NodeId, expected: Option<Expectation>) -> TypeId {
        let Some(expected) = expected else { return self.infer(id) };
        self.check(id, expected);
        expected.ty
    }

    /// Gives the parts of `ty` a head start. The caller reports any mismatch.
    fn hint(&mut self, ty: TypeId, expected: Option<Expectation>) -> TypeId {
        expected.map(|expected| self.types.table.unify(ty, expected.ty));
        ty
    }

    pub(super) fn local(&mut self, id: LocalId) -> TypeId {
        *self.resolver.draft[id].ty.get_or_insert_with(|| self.types.table.unknown())
    }

    /// Gives a variable its type. False if it was used, or bound before, as another.
    pub(super) fn bind(&mut self, id: LocalId, ty: TypeId) -> bool {
        let known = *self.resolver.draft[id].ty.get_or_insert(ty);
        self.types.table.unify(known, ty)
    }

    /// The type of a form. Passing `expected` down puts a fault on the smallest wrong part.
    fn rule(&mut self, form: &mut Form, span: Span, expected: Option<Expectation>) -> TypeId {
        match *form {
            Form::Reported => self.never(),
            Form::Given(_) => self.types.table.unknown(),
            Form::Literal(Literal::Int(_)) => self.integer(),
            Form::Literal(ref literal) => TypeId::of(literal.ty()),
            Form::Decimal(_) => TypeId::of(Type::Decimal),
            Form::Var(local) => self.local(local),
            Form::Input(index) => self.input(index as usize),
            Form::Const(id) => self.const_type(id),
            Form::Function(id) if self.draft()[id].kind == FunctionKind::Closure => {
                let ty = self.hint(self.draft()[id].ty, expected);
                self.body(id);
                ty
            }
            Form::Function(id) => self.draft()[id].ty,
            Form::Typed(value, ref annotation) => {
                let ty = self.annotation(annotation, span);
                let ty = self.hint(ty, expected);
                self.pass_on(value, Some(Expectation::plain(ty)))
            }
            Form::Chain(first, ref mut links) => {
                let mut left = (self.infer(first), self.draft()[first].span);
                for link in links {
                    link.ty = self.link(left, link);
                    left = (link.ty, link.span);
                }
                left.0
            }
            Form::HostCall(index, ref arguments) => {
                let mut parameters = self.host_signature(index as usize);
                let result = parameters.pop().unwrap_or(UNIT);
                self.arguments(parameters.len(), parameters, arguments, span);
                result
            }
            Form::Call(call) => self.free_call(call, expected),
            Form::Build(ref constructor, ref fields) => {
                let (ty, types) = self.construct(constructor, fields.len(), span);
                self.hint(ty, expected);
                fields
                    .iter()
                    .zip(types)
                    .for_each(|(&field, ty)| self.check(field, Expectation::plain(ty)));
                ty
            }
            Form::List { ref items, is_array } => {
                let (ty, item) = self.list(is_array.then_some(items.len() as u32), span, expected);
                items.iter().for_each(|&each| self.check(each, Expectation::plain(item)));
                ty
            }
            Form::Repeat { item, count, is_array } => {
                let length = match self.draft().literal(count) {
                    Some((&Literal::Int(length), _)) if is_array => u32::try_from(length).ok(),
                    _ => None,
                };
                let (ty, each) = self.list(length, span, expected);
                self.check(item, Expectation::plain(each));
                self.check(count, Expectation::plain(TypeId::NATURAL));
                ty
            }
            Form::Format(ref format, ref operands) => self.format(format, operands),
            Form::Panic(message) => {
                self.infer(message);
                self.never()
            }
            Form::Assign(local, value) => {
                let ty = self.local(local);
                self.check(value, Expectation::plain(ty));
                UNIT
            }
            Form::Write(ref place, edit, value) => self.write(place, edit, value, span),
            Form::All(ref operands) => self.logic(operands, false),
            Form::Any(ref operands) => self.logic(operands, true),
            Form::Block(ref statements, value) => self.block(statements, value, expected),
            Form::If(ref arms, otherwise) => {
                let expected =
                    if otherwise.is_some() { expected } else { Some(Expectation::plain(UNIT)) };
                let (guarded, diverged) =
                    (arms.iter().map(|arm| (None, Some(arm), arm.then)), self.diverges);
                let ty = self.alternatives(
                    guarded.chain(otherwise.map(|last| (None, None, last))),
                    expected,
                );
                self.diverges = if otherwise.is_some() { self.diverges } else { diverged };
                ty
            }
            Form::Match(value, ref cases) => {
                let matched = self.infer(value);
                self.alternatives(
                    cases
                        .iter()
                        .map(|(pattern, arm)| (Some((*pattern, matched)), Some(arm), arm.then)),
                    expected,
                )
            }
            Form::Catch(x, y) | Form::Choose(x, y) => {
                self.alternatives([x, y].into_iter().map(|it| (None, None, it)), expected)
            }
            Form::While { condition, body, .. } => {
                self.check_is(condition, Type::Bool, Reason::Condition);
                self.loop_body(body)
            }
            Form::Loop { body, breaks: true } => self.loop_body(body),
            Form::Loop { body, breaks: false } => {
                self.loop_body(body);
                self.never()
            }
            Form::Return(value) => {
                if self.draft()[value].within == Some("?")
                    && self.types.table.known_kind(self.returns.ty).is_none()
                {
                    self.question = Some(span);
                }
                self.check(value, self.returns);
                self.never()
            }
            Form::Label(label, body) => {
                let expected =
                    expected.unwrap_or_else(|| Expectation::plain(self.types.table.unknown()));
                self.labels.resize(self.labels.len().max(label.0 as usize + 1), UNIT);
                self.labels[label.0 as usize] = expected.ty;
                let diverges = self.diverges;
                self.check(body, expected);
                self.diverges = diverges;
                expected.ty
            }
            Form::Exit(label, value) => {
                self.check(value, Expectation::plain(self.labels[label.0 as usize]));
                self.never()
            }
            Form::Break | Form::Continue | Form::Throw(_) | Form::Fail | Form::Stuck(_) => {
                self.never()
            }
            Form::Step => UNIT,
            Form::IsKind(..) => TypeId::of(Type::Bool),
            Form::Print(value) | Form::Mask(_, value) => self.pass_on(value, expected),
            Form::Get => TypeId::of(Type::Int),
            Form::Set(value) => {
                self.check_is(value, Type::Int, Reason::Cell);
                TypeId::of(Type::Int)
            }
            Form::Put(value, then) => {
                self.check_is(value, Type::Int, Reason::Cell);
                self.pass_on(then, expected)
            }
        }
    }

    /// The type that a constructor makes, and those of its `count` fields.
    pub(super) fn construct(
        &mut self,
        constructor: &Constructor,
        count: usize,
        span: Span,
    ) -> (TypeId, Vec<TypeId>) {
        let variant = &constructor.variant;
        let (mark, parts) = match (constructor.declaration, variant.kind) {
            (Some(id), _) => (Mark::Declared(id), 0),
            (None, Type::Option) => (Mark::None, 1),
            (None, Type::Result) => (Mark::None, 2),
            (None, _) => (Mark::None, count),
        };
        let parts: Vec<_> = (0..parts).map(|_| self.types.table.unknown()).collect();
        let ty = self.types.table.applied(variant.kind, mark, &parts, span);
        (ty, self.types.fields(ty, variant.tag).to_vec())
    }

    /// A new list type, and that of its items.
    pub(super) fn list(
        &mut self,
        length: Option<u32>,
        span: Span,
        expected: Option<Expectation>,
    ) -> (TypeId, TypeId) {
        let item = self.types.table.unknown();
        let ty = self.types.table.applied(
            Type::List,
            length.map_or(Mark::None, Mark::Length),
            &[item],
            span,
        );
        (self.hint(ty, expected), item)
    }

    fn format(&mut self, format: &Format, operands: &[NodeId]) -> TypeId {
        let types: Vec<_> = operands.iter().map(|&operand| self.infer(operand)).collect();
        for piece in &format.pieces {
            let Piece::Value { value, style, width, precision } = *piece else { continue };
            for count in [width, precision] {
                if let Some(Count::Argument(count)) = count {
                    self.check(operands[count as usize], Expectation::plain(TypeId::NATURAL));
                }
            }
            let operand = operands[value as usize];
            match style.letter {
                Some('?') => {}
                None => {
                    self.require(Bound::Display, types[value as usize], self.draft()[operand].span)
                }
                Some('e' | 'E') => self.check_is(operand, Type::Float, Reason::Plain),
                Some(_) => self.check_is(operand, Type::Int, Reason::Plain),
            }
        }
        TypeId::of(Type::Str)
    }

    pub(super) fn arguments(
        &mut self,
        arity: usize,
        parameters: Vec<TypeId>,
        arguments: &[NodeId],
        call: Span,
    ) {
        if arity != arguments.len() {
            let (takes, given) = (counted(arity, "argument"), arguments.len());
            self.report(|_, _, _| {
                Diagnostic::new(call, format!("this function takes {takes}, not {given}"))
            });
        }
        for (index, &argument) in arguments.iter().enumerate() {
            let parameter = parameters.get(index).filter(|_| arity == arguments.len());
            self.pass_on(argument, parameter.copied().map(Expectation::plain));
        }
    }
}
