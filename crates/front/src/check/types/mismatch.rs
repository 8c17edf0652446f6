//! What to say when types do not fit.

use super::TypeId;
use super::infer::Checker;
use super::table::{Kinds, Table, Unknowns};
use crate::check::expr::{Expr, ExprId, Literal};
use crate::primitive::{Notation, Signature};
use crate::syntax::{Diagnostic, quote};
use crate::{Span, Type};

/// The type that a place needs, and why.
#[derive(Clone, Copy)]
pub(super) struct Expectation {
    pub(super) ty: TypeId,
    reason: Reason,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Plain,
    Condition,
    Cell,
    /// The branch here has that type.
    Branch(Span),
    /// A block-like statement has no `;`.
    Unterminated,
    /// A `fn` declares no result.
    NoResult,
    ProgramResult,
}

impl Expectation {
    pub(super) fn new(ty: TypeId, reason: Reason) -> Expectation {
        Expectation { ty, reason }
    }
}

impl Checker<'_> {
    pub(super) fn mismatch(&mut self, id: ExprId, found: TypeId, expected: Expectation) {
        let (table, node) = (&self.types.table, &self.program[id]);
        self.faults.report(|| {
            let (wanted, got) = (name(table, expected.ty), name(table, found));
            let lead = match expected.reason {
                Reason::Branch(_) => "the branches have different types",
                Reason::ProgramResult => "wrong result type",
                _ => "mismatched types",
            };
            let fault =
                Diagnostic::new(node.span, format!("{lead}: expected {wanted}, found {got}"));
            let (from, to) = (table.kind(found), table.kind(expected.ty));
            let help = match (&node.expr, from) {
                (Expr::If(..), Type::Unit) => Some("an `if` with no `else` has no value".into()),
                (Expr::Block(..), Type::Unit) => {
                    Some("a block's value is its last expression, with no `;` after it".into())
                }
                (Expr::Assign(..), _) if to == Type::Bool => Some("to compare, write `==`".into()),
                (Expr::Literal(Literal::Unit), _) => None,
                _ => conversion(&self.text[node.span.range()], from, to),
            };
            match expected.reason {
                Reason::Branch(first) => {
                    fault.with_related(first, format!("this is {wanted}")).with_any_help(help)
                }
                Reason::Unterminated => fault.with_help(
                    "a statement that starts with `if` or a block ends at its `}`; add `;` there \
                     to drop its value, or put it in parentheses to use it",
                ),
                Reason::NoResult => {
                    fault.with_help("declare the result with `->`, or drop the value with `;`")
                }
                Reason::Cell => fault.with_help("the cell holds an `i64`").with_any_help(help),
                Reason::Plain | Reason::Condition | Reason::ProgramResult => {
                    fault.with_any_help(help)
                }
            }
        });
    }

    pub(super) fn operands_differ(
        &mut self,
        signature: &Signature,
        (left, left_span): (TypeId, Span),
        (right, right_span): (TypeId, Span),
    ) {
        let table = &self.types.table;
        self.faults.report(|| {
            let (a, b) = (name(table, left), name(table, right));
            let (left, right) = (table.kind(left), table.kind(right));
            let convert_left = || conversion(&self.text[left_span.range()], left, right);
            let convert_right = || conversion(&self.text[right_span.range()], right, left);
            let help = match (left, right) {
                _ if signature.overload(right).is_none() => {
                    signature.overload(left).and_then(|_| convert_right())
                }
                (Type::Int, Type::Float) | (_, Type::Str) => convert_left(),
                (_, Type::Bool) | (Type::Bool, _) => None,
                _ => convert_right(),
            };
            Diagnostic::new(right_span, format!("`{}` cannot take {a} and {b}", signature.spelling))
                .with_related(left_span, format!("this is {a}"))
                .with_any_help(help)
        });
    }

    pub(super) fn no_overload(&mut self, signature: &Signature, operand: TypeId, span: Span) {
        self.faults.report(|| {
            let (found, spelling) = (name(&self.types.table, operand), signature.spelling);
            let message = match signature.notation {
                Notation::Method => format!("{found} has no method `{spelling}`"),
                Notation::Operator | Notation::Cast => format!("`{spelling}` cannot take {found}"),
            };
            let kinds: Vec<_> =
                Kinds::operands_of(signature).iter().map(|k| format!("`{k}`")).collect();
            Diagnostic::new(span, message).with_help(format!("it works on {}", kinds.join(", ")))
        });
    }

    pub(super) fn not_callable(&mut self, callee: TypeId, span: Span) {
        let table = &self.types.table;
        self.faults.report(|| {
            Diagnostic::new(span, format!("expected a function, found {}", name(table, callee)))
                .with_help("if the parentheses after it are not a call, a `;` or `*` is missing")
        });
    }

    pub(super) fn wrong_arity(&mut self, parameters: usize, arguments: usize, call: Span) {
        let plural = if parameters == 1 { "" } else { "s" };
        self.faults.report(|| {
            let message =
                format!("this function takes {parameters} argument{plural}, not {arguments}");
            Diagnostic::new(call, message)
        });
    }

    pub(super) fn unknown_type(&mut self, span: Span) {
        self.faults.report(|| {
            Diagnostic::new(
                span,
                format!("cannot find the type {}", quote(&self.text[span.range()])),
            )
            .with_help("the types are `i64`, `f64`, `bool`, `str`, `()` and `fn(A, B) -> R`")
        });
    }
}

fn name(table: &Table, ty: TypeId) -> String {
    format!("`{}`", table.describe(ty, 100, Unknowns::Underscored))
}

/// How to turn the expression `text` from one type into another.
fn conversion(text: &str, from: Type, to: Type) -> Option<String> {
    let is_simple =
        text.len() < 40 && text.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let operand = if is_simple { text } else { "(…)" };
    Some(match (from, to) {
        (Type::Int, Type::Float) if text.len() < 40 && text.parse::<i64>().is_ok() => {
            format!("write `{text}.0`")
        }
        (Type::Int, Type::Float) | (Type::Float | Type::Bool, Type::Int) => {
            format!("nothing is converted implicitly; write `{operand} as {to}`")
        }
        (Type::Int | Type::Float | Type::Bool, Type::Str) => {
            format!("to make it a string, write `{operand}.to_string()`")
        }
        (Type::Int, Type::Bool) => format!("compare it: `{operand} != 0`"),
        (Type::Function, _) if to != Type::Function => "a function has to be called".to_owned(),
        _ => return None,
    })
}
