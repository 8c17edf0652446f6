//! The links of a chain, and writes to a path.

use super::checker::{Checker, Expectation, Question};
use super::conversions::hint_for;
use super::table::{Kinds, Mark};
use crate::annotation::Bound;
use crate::check::draft::{Link, NodeId, Operation, Place};
use crate::check::expr::TypeId;
use crate::primitive::{BinaryOp, Edit, Signature, UnaryOp};
use crate::syntax::Diagnostic;
use crate::{Span, Type};

/// The kinds that an operator takes. Those that its own row lacks are the table of data's.
pub(super) fn operands_of(signature: &Signature) -> Kinds {
    let own = signature.overloads.iter().map(|overload| overload.operand);
    match signature.name {
        _ if signature.overload(Type::Unit).is_some() => {
            Type::ALL.into_iter().filter(|&kind| kind != Type::Function).collect()
        }
        "neg" | "add" | "sub" | "mul" | "div" | "rem" => own.chain([Type::Decimal]).collect(),
        "as_i64" => own.chain([Type::Enum]).collect(),
        _ => own.collect(),
    }
}

impl Checker<'_, '_> {
    pub(super) fn link(&mut self, (left, left_span): (TypeId, Span), link: &Link) -> TypeId {
        match link.operation {
            Operation::Unary(UnaryOp::AsInt) => {
                let taken = self.takes(UnaryOp::AsInt.signature(), left, link.span);
                if taken {
                    self.ask(left, Question::Cast, link.span)
                } else {
                    TypeId::of(Type::Int)
                }
            }
            Operation::Unary(op) => self.operator(op.signature(), left, link.span),
            Operation::Binary(op, right) => self.binary(op, (left, left_span), right, link.span),
            Operation::Field(ref field, name) => {
                self.ask(left, Question::Field(field.clone(), name), link.span)
            }
            Operation::Method(call) => self.ask(left, Question::Call(call), link.span),
            Operation::Inline(local, body) => {
                self.bind(local, left);
                self.infer(body)
            }
            Operation::Call(ref arguments) => {
                self.wake();
                if let Some((parameters, result)) = self.types.table.signature(left) {
                    let (arity, parameters) =
                        (parameters.len(), parameters.iter().take(arguments.len()));
                    self.arguments(arity, parameters.copied().collect(), arguments, link.span);
                    return result;
                }
                let mut parts: Vec<TypeId> = arguments.iter().map(|&x| self.infer(x)).collect();
                let result = *parts.push_mut(self.types.table.unknown());
                let called_as =
                    self.types.table.applied(Type::Function, Mark::None, &parts, link.span);
                if !self.types.table.unify(called_as, left) {
                    self.report(|types, _, _| {
                        Diagnostic::new(
                            left_span,
                            format!("expected a function, found {}", types.name(left)),
                        )
                        .with_help(
                            "if the parentheses after it are not a call, a `;` or `*` is missing",
                        )
                        .with_any_help(hint_for(types, left))
                    });
                }
                result
            }
        }
    }

    pub(super) fn write(&mut self, place: &Place, edit: Edit, value: NodeId, span: Span) -> TypeId {
        let ty = self.place(place);
        match (edit, place.steps.last()) {
            (Edit::Update(op), Some((_, path))) => _ = self.binary(op, (ty, *path), value, span),
            _ => self.check(value, Expectation::plain(ty)),
        }
        TypeId::of(Type::Unit)
    }

    fn binary(&mut self, op: BinaryOp, left: (TypeId, Span), right: NodeId, span: Span) -> TypeId {
        let found = self.infer(right);
        if self.types.table.unify(left.0, found) {
            return self.operator(op.signature(), left.0, span);
        }
        self.operands_differ(op.signature(), left, (found, right))
    }

    /// Each operator yields either one fixed type or the type of its operand.
    fn operator(&mut self, signature: &Signature, operand: TypeId, span: Span) -> TypeId {
        if !self.takes(signature, operand, span) {
            return self.types.table.unknown();
        }
        if signature.overload(Type::Unit).is_some()
            && self.types.table.known_kind(operand).is_none_or(Type::is_compound)
        {
            self.require(Bound::Compare, operand, span);
        }
        let first = signature.overloads[0].result;
        if signature.overloads.iter().all(|overload| overload.result == first) {
            TypeId::of(first)
        } else {
            operand
        }
    }

    fn takes(&mut self, signature: &Signature, operand: TypeId, span: Span) -> bool {
        let is_own = self
            .types
            .table
            .known_kind(operand)
            .is_some_and(|kind| signature.overload(kind).is_some());
        let is_taken = is_own || self.types.table.narrow(operand, operands_of(signature));
        if !is_taken {
            self.no_overload(signature, operands_of(signature), operand, span);
        }
        is_taken
    }

    /// `as i64`, which takes an `enum` only if no variant has fields.
    pub(super) fn cast(&mut self, operand: TypeId, span: Span) -> TypeId {
        if self
            .types
            .declaration(operand)
            .is_some_and(|it| it.variants.iter().any(|variant| !variant.fields.is_empty()))
        {
            self.report(|types, _, _| {
                Diagnostic::new(
                    span,
                    format!("`as i64` cannot take {}, which has fields", types.name(operand)),
                )
                .with_help("give the number with a `match`")
            });
        }
        TypeId::of(Type::Int)
    }
}
