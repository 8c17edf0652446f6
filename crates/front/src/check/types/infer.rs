//! The typing rules.

use std::mem::replace;

use super::mismatch::{Expectation, Reason};
use super::table::{Kinds, Table, result_of_primitive};
use super::{TypeId, Types};
use crate::check::Environment;
use crate::check::expr::{
    Annotation, Expr, ExprId, FunctionId, FunctionKind, Link, Literal, Operation, Resolved,
    Statement,
};
use crate::primitive::Signature;
use crate::syntax::{Diagnostic, Diagnostics};
use crate::{Span, Type, descend};

/// Infers every type in `program`, whose value must be a `result` if one is given.
pub fn infer(
    program: &Resolved,
    text: &str,
    environment: Environment<'_>,
    result: Option<Type>,
) -> Result<Types, Diagnostics> {
    let unit = TypeId::of(Type::Unit);
    let mut checker = Checker {
        program,
        text,
        environment,
        types: Types {
            table: Table::new(),
            expressions: vec![unit; program.nodes.len()],
            variables: vec![unit; program.variables.len()],
            functions: Vec::with_capacity(program.functions.len()),
        },
        returns: Expectation::new(unit, Reason::Plain),
        diverges: false,
        faults: Diagnostics::default(),
    };
    let functions = (0..program.functions.len() as u32).map(FunctionId);
    functions.clone().for_each(|id| checker.declare(id, result));
    functions
        .filter(|&id| program[id].kind != FunctionKind::Closure)
        .for_each(|id| checker.body(id));
    if let Some(origin) = checker.types.table.infinite() {
        checker.faults.report(|| {
            Diagnostic::new(origin, "this function's type would have to contain itself")
                .with_help("use a `fn` for recursion, or run the program untyped")
        });
    }
    checker.faults.or(checker.types)
}

pub(super) struct Checker<'a> {
    pub(super) program: &'a Resolved,
    pub(super) text: &'a str,
    environment: Environment<'a>,
    pub(super) types: Types,
    /// What `return` must give here.
    returns: Expectation,
    /// Whether the code checked last can never finish, so that its block fits any type.
    diverges: bool,
    pub(super) faults: Diagnostics,
}

impl Checker<'_> {
    fn declare(&mut self, id: FunctionId, program_result: Option<Type>) {
        let function = &self.program[id];
        let parameters = function.parameters.iter().map(|(variable, annotation)| {
            let span = self.program[*variable].span;
            if function.kind == FunctionKind::Item && matches!(annotation, Annotation::Absent) {
                self.faults.report(|| {
                    Diagnostic::new(span, "a parameter of a `fn` needs a type")
                        .with_help("write it as in `fn f(n: i64) -> i64`")
                });
            }
            self.types.variables[variable.index()] = self.annotation(annotation, span);
            self.types.variables[variable.index()]
        });
        let parameters: Vec<TypeId> = parameters.collect();
        let result = match (function.kind, program_result) {
            (FunctionKind::Main, Some(result)) => TypeId::of(result),
            _ => self.annotation(&function.result, function.span),
        };
        self.types.functions.push(self.types.table.function(&parameters, result, function.span));
    }

    fn body(&mut self, id: FunctionId) {
        let function = &self.program[id];
        let reason = match (function.kind, &function.result) {
            (FunctionKind::Main, _) => Reason::ProgramResult,
            (FunctionKind::Item, Annotation::Plain(Type::Unit)) => Reason::NoResult,
            _ => Reason::Plain,
        };
        let returns = Expectation::new(self.types.result_of(id), reason);
        let outer = (replace(&mut self.returns, returns), replace(&mut self.diverges, false));
        self.check(function.body, returns);
        (self.returns, self.diverges) = outer;
    }

    fn annotation(&mut self, annotation: &Annotation, span: Span) -> TypeId {
        match annotation {
            Annotation::Absent => self.types.table.unknown(),
            Annotation::Plain(ty) => TypeId::of(*ty),
            Annotation::Unterminated => TypeId::of(Type::Unit),
            Annotation::Function(parameters, result) => descend(|| {
                let parameters: Vec<TypeId> =
                    parameters.iter().map(|parameter| self.annotation(parameter, span)).collect();
                let result = self.annotation(result, span);
                self.types.table.function(&parameters, result, span)
            }),
            Annotation::Unknown(name) => {
                self.unknown_type(*name);
                self.types.table.unknown()
            }
        }
    }

    fn infer(&mut self, id: ExprId) -> TypeId {
        let ty = descend(|| self.rule(id, None));
        self.types.expressions[id.index()] = ty;
        ty
    }

    fn check(&mut self, id: ExprId, expected: Expectation) {
        let found = descend(|| self.rule(id, Some(expected)));
        self.types.expressions[id.index()] = found;
        if !self.types.table.unify(found, expected.ty) {
            self.mismatch(id, found, expected);
        }
    }

    fn check_is(&mut self, id: ExprId, ty: Type, reason: Reason) {
        self.check(id, Expectation::new(TypeId::of(ty), reason));
    }

    /// Checks `id` if something is expected, and infers it otherwise.
    fn pass_on(&mut self, id: ExprId, expected: Option<Expectation>) -> TypeId {
        let Some(expected) = expected else { return self.infer(id) };
        self.check(id, expected);
        expected.ty
    }

    /// The type of `id`. Passing `expected` down puts a fault on the smallest wrong part.
    fn rule(&mut self, id: ExprId, expected: Option<Expectation>) -> TypeId {
        let node = &self.program[id];
        match &node.expr {
            Expr::Literal(literal) => TypeId::of(literal.ty()),
            Expr::Var(var) => self.types.variables[var.id.index()],
            Expr::Input(index) => TypeId::of(self.environment.inputs[*index as usize].1),
            Expr::Function(function) => {
                let ty = self.types.of_function(*function);
                if self.program[*function].kind == FunctionKind::Closure {
                    // Only a head start for the body: the caller reports any mismatch.
                    expected.map(|expected| self.types.table.unify(ty, expected.ty));
                    self.body(*function);
                }
                ty
            }
            Expr::Chain(first, links) => {
                let start = (self.infer(*first), self.program[*first].span);
                links.iter().fold(start, |left, link| (self.link(left, link), link.span)).0
            }
            Expr::HostCall(index, arguments) => {
                let function = &self.program.host_functions[*index as usize];
                let parameters: Vec<_> =
                    function.parameters.iter().map(|&ty| TypeId::of(ty)).collect();
                self.arguments(parameters.len(), parameters, arguments, node.span);
                TypeId::of(function.result)
            }
            Expr::All(operands) | Expr::Any(operands) => {
                self.check_is(operands[0], Type::Bool, Reason::Condition);
                let diverges = self.diverges;
                operands[1..].iter().for_each(|&x| self.check_is(x, Type::Bool, Reason::Condition));
                self.diverges = diverges;
                TypeId::of(Type::Bool)
            }
            Expr::Block(statements, value) => self.block(statements, *value, node.span, expected),
            Expr::Assign(var, value) => {
                let ty = self.types.variables[var.id.index()];
                self.check(*value, Expectation::new(ty, Reason::Plain));
                TypeId::of(Type::Unit)
            }
            Expr::If(arms, otherwise) => {
                let guarded = arms.iter().map(|arm| (Some(arm.condition), arm.then));
                // Only the `else` that the resolver supplies has the span of the whole `if`.
                let lacks_else = self.program[*otherwise].span == node.span;
                let unit = Expectation::new(TypeId::of(Type::Unit), Reason::Plain);
                let expected = if lacks_else { Some(unit) } else { expected };
                self.alternatives(guarded.chain([(None, *otherwise)]), expected)
            }
            Expr::Catch(x, y) | Expr::Choose(x, y) => {
                self.alternatives([(None, *x), (None, *y)].into_iter(), expected)
            }
            Expr::While { condition, body, .. } => {
                self.check_is(*condition, Type::Bool, Reason::Condition);
                self.loop_body(*body)
            }
            Expr::Loop { body, breaks: true } => self.loop_body(*body),
            Expr::Loop { body, breaks: false } => {
                self.loop_body(*body);
                self.never()
            }
            Expr::Return(value) => {
                self.check(*value, self.returns);
                self.never()
            }
            Expr::Break | Expr::Continue | Expr::Throw(_) | Expr::Fail => self.never(),
            Expr::Print(value) | Expr::Mask(_, value) => self.pass_on(*value, expected),
            Expr::Get => TypeId::of(Type::Int),
            Expr::Set(value) => {
                self.check_is(*value, Type::Int, Reason::Cell);
                TypeId::of(Type::Int)
            }
            Expr::Put(value, then) => {
                self.check_is(*value, Type::Int, Reason::Cell);
                self.pass_on(*then, expected)
            }
        }
    }

    fn never(&mut self) -> TypeId {
        self.diverges = true;
        self.types.table.unknown()
    }

    fn loop_body(&mut self, body: ExprId) -> TypeId {
        let diverges = self.diverges;
        self.infer(body);
        self.diverges = diverges;
        TypeId::of(Type::Unit)
    }

    fn block(
        &mut self,
        statements: &[Statement],
        value: ExprId,
        span: Span,
        expected: Option<Expectation>,
    ) -> TypeId {
        let diverged_before = replace(&mut self.diverges, false);
        for Statement { value, binds, annotation } in statements {
            let reason = match annotation {
                Annotation::Absent => None,
                Annotation::Unterminated => Some(Reason::Unterminated),
                _ => Some(Reason::Plain),
            };
            let span = self.program[*value].span;
            let declared =
                reason.map(|why| Expectation::new(self.annotation(annotation, span), why));
            let ty = self.pass_on(*value, declared);
            if let Some(variable) = binds {
                self.types.variables[variable.index()] = ty;
            }
        }
        let last = &self.program[value];
        // Only the `()` that the resolver supplies has the span of the whole block.
        let lacks_value = last.span == span && matches!(last.expr, Expr::Literal(Literal::Unit));
        let ty = match (lacks_value, self.diverges) {
            (true, true) => self.never(),
            (true, false) => TypeId::of(Type::Unit),
            (false, _) => self.pass_on(value, expected),
        };
        self.diverges |= diverged_before;
        ty
    }

    /// Branches, each with any condition, of which one gives the value.
    fn alternatives(
        &mut self,
        branches: impl Iterator<Item = (Option<ExprId>, ExprId)>,
        expected: Option<Expectation>,
    ) -> TypeId {
        let (diverged_before, mut all_diverge) = (self.diverges, true);
        let ty = expected.map_or_else(|| self.types.table.unknown(), |expected| expected.ty);
        let mut expected = expected.filter(|_| self.types.table.known_kind(ty).is_some());
        for (condition, branch) in branches {
            self.diverges = false;
            if let Some(condition) = condition {
                self.check_is(condition, Type::Bool, Reason::Condition);
            }
            let first = Expectation::new(ty, Reason::Branch(self.program[branch].span));
            self.check(branch, expected.unwrap_or(Expectation::new(ty, Reason::Plain)));
            expected = expected.or(self.types.table.known_kind(ty).map(|_| first));
            all_diverge &= self.diverges;
        }
        self.diverges = diverged_before || all_diverge;
        ty
    }

    fn link(&mut self, (left, left_span): (TypeId, Span), link: &Link) -> TypeId {
        match &link.operation {
            Operation::Unary(op) => self.primitive(op.signature(), left, link.span),
            Operation::Binary(op, right) => {
                let found = self.infer(*right);
                if self.types.table.unify(left, found) {
                    return self.primitive(op.signature(), left, link.span);
                }
                let right = (found, self.program[*right].span);
                self.operands_differ(op.signature(), (left, left_span), right);
                self.types.table.unknown()
            }
            Operation::Call(arguments) => {
                if let Some((parameters, result)) = self.types.table.signature(left) {
                    let (arity, parameters) =
                        (parameters.len(), parameters.iter().take(arguments.len()));
                    self.arguments(arity, parameters.copied().collect(), arguments, link.span);
                    return result;
                }
                let parameters: Vec<TypeId> = arguments.iter().map(|&x| self.infer(x)).collect();
                let result = self.types.table.unknown();
                let called_as = self.types.table.function(&parameters, result, link.span);
                if !self.types.table.unify(called_as, left) {
                    self.not_callable(left, left_span);
                }
                result
            }
        }
    }

    fn primitive(&mut self, signature: &Signature, operand: TypeId, span: Span) -> TypeId {
        if self.types.table.narrow(operand, Kinds::operands_of(signature)) {
            return result_of_primitive(signature, operand);
        }
        self.no_overload(signature, operand, span);
        self.types.table.unknown()
    }

    fn arguments(
        &mut self,
        arity: usize,
        parameters: Vec<TypeId>,
        arguments: &[ExprId],
        call: Span,
    ) {
        if arity != arguments.len() {
            self.wrong_arity(arity, arguments.len(), call);
        }
        for (index, &argument) in arguments.iter().enumerate() {
            let parameter = parameters.get(index).filter(|_| arity == arguments.len());
            self.pass_on(argument, parameter.map(|&ty| Expectation::new(ty, Reason::Plain)));
        }
    }
}
