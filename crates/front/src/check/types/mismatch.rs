//! What to say when types do not fit.

use super::Types;
use super::checker::{Checker, Expectation, Reason};
use super::table::Kinds;
use crate::check::draft::{Form, NodeId};
use crate::check::expr::{Literal, TypeId};
use crate::check::resolve::no_field;
use crate::library::{self, Takes};
use crate::primitive::{Field, Signature};
use crate::syntax::{Diagnostic, closest};
use crate::{Span, Type};

impl Checker<'_, '_> {
    pub(super) fn mismatch(&mut self, id: NodeId, found: TypeId, expected: Expectation) {
        self.report(|types, draft, text| {
            let (node, wanted, got) = (&draft[id], types.name(expected.ty), types.name(found));
            let (from, to) = (types.kind(found), types.kind(expected.ty));
            let lead = match (node.within, expected.reason) {
                (Some("?"), _) => return misplaced_question(types, found, expected.ty, node.span),
                (Some(name), _) => {
                    let message =
                        format!("the types do not suit `{name}`: expected {wanted}, found {got}");
                    return Diagnostic::new(node.span, message)
                        .with_any_help(hint_for(types, found));
                }
                (_, Reason::Branch(_)) => "the branches have different types",
                (_, Reason::ProgramResult) => "wrong result type",
                _ => "mismatched types",
            };
            let fault =
                Diagnostic::new(node.span, format!("{lead}: expected {wanted}, found {got}"));
            let help = match (&node.form, from) {
                (Form::If(_, None), Type::Unit) => {
                    Some("an `if` with no `else` has no value".into())
                }
                (Form::Block(_, None), Type::Unit) => {
                    Some("a block's value is its last expression, with no `;` after it".into())
                }
                (Form::Assign(..), _) if to == Type::Bool => Some("to compare, write `==`".into()),
                (Form::Literal(Literal::Unit), _) => None,
                _ => wrapping(types, found, expected.ty)
                    .or_else(|| conversion(&text[node.span.range()], from, to)),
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
        (right, id): (TypeId, NodeId),
    ) {
        self.report(|types, draft, text| {
            let (a, b, right_span) = (types.name(left), types.name(right), draft[id].span);
            let is_comparison = signature.overload(Type::Unit).is_some();
            let unwrap = match is_comparison {
                true => wrapping(types, right, left),
                false => hint_for(types, left).or_else(|| hint_for(types, right)),
            };
            let (left, right) = (types.kind(left), types.kind(right));
            let convert_left = || conversion(&text[left_span.range()], left, right);
            let convert_right = || conversion(&text[right_span.range()], right, left);
            let help = match (left, right) {
                _ if draft[id].within.is_some() => None,
                (Type::Int | Type::Float, Type::Decimal) => convert_left(),
                _ if signature.overload(right).is_none() => {
                    signature.overload(left).and_then(|_| convert_right())
                }
                (Type::Int, Type::Float) | (_, Type::Str) => convert_left(),
                (_, Type::Bool) | (Type::Bool, _) => None,
                _ => convert_right(),
            };
            Diagnostic::new(
                right_span,
                format!(
                    "`{}` cannot take {a} and {b}",
                    draft[id].within.unwrap_or(signature.spelling)
                ),
            )
            .with_related(left_span, format!("this is {a}"))
            .with_any_help(unwrap.or(help))
        });
    }

    pub(super) fn no_overload(
        &mut self,
        signature: &Signature,
        takes: Kinds,
        operand: TypeId,
        span: Span,
    ) {
        self.report(|types, _, _| {
            let kinds: Vec<_> = takes.iter().map(|kind| format!("`{kind}`")).collect();
            let works = if kinds.len() > 5 {
                "anything but functions".to_owned()
            } else {
                kinds.join(", ")
            };
            Diagnostic::new(
                span,
                format!("`{}` cannot take {}", signature.spelling, types.name(operand)),
            )
            .with_help(format!("it works on {works}"))
            .with_any_help(hint_for(types, operand))
        });
    }
}

/// How to get at what an `Option` or a `Result` holds, if `ty` is one.
pub(super) fn hint_for(types: &Types, ty: TypeId) -> Option<String> {
    let (absent, present) = match types.table.known_kind(ty)? {
        Type::Option => ("None", "Some"),
        Type::Result => ("Err", "Ok"),
        _ => return None,
    };
    Some(format!(
        "it may be `{absent}`, unwrap it first: with `.unwrap_or(default)`, `if let {present}(x) = …`, `?`, or `.unwrap()`, which throws"
    ))
}

/// What to do if one of the types is an `Option` or a `Result` of the other's kind.
fn wrapping(types: &Types, found: TypeId, wanted: TypeId) -> Option<String> {
    let holds = |outer, inner| {
        matches!(types.kind(outer), Type::Option | Type::Result)
            && types
                .parts(outer)
                .first()
                .is_some_and(|&held| types.table.kinds(held).contains(types.kind(inner)))
    };
    if holds(found, wanted) {
        return hint_for(types, found);
    }
    let constructor = if types.kind(wanted) == Type::Option { "Some" } else { "Ok" };
    let unwrap = hint_for(types, wanted).filter(|_| holds(wanted, found))?;
    Some(format!("write `{constructor}(…)`; or, for the other value, since {unwrap}"))
}

fn misplaced_question(types: &Types, failure: TypeId, returns: TypeId, span: Span) -> Diagnostic {
    let help = match (types.kind(failure), types.kind(returns)) {
        (Type::Option, Type::Result) => "give it an error first, with `.ok_or(error)?`",
        (Type::Result, Type::Option) => "drop the error first, with `.ok()?`",
        (Type::Result, Type::Result) => "convert the error first, with `.map_err(…)?`",
        _ => "return an `Option` or a `Result`, or use `.unwrap_or(default)`",
    };
    Diagnostic::new(
        span,
        format!(
            "`?` may return {}, but this function gives {}",
            types.name(failure),
            types.name(returns)
        ),
    )
    .with_help(help)
}

pub(super) fn no_method(types: &Types, receiver: TypeId, name: &str, span: Span) -> Diagnostic {
    let (kind, namesakes) = (types.kind(receiver), library::named(name));
    let own = library::public()
        .filter(|function| function.kind == Some(kind))
        .map(|function| function.name);
    let owners: Kinds =
        namesakes.iter().filter(|it| it.is_public).filter_map(|it| it.kind).collect();
    let owners: Vec<_> = owners.iter().map(|kind| format!("`{kind}`")).collect();
    let is_stage = namesakes.iter().any(|function| function.takes != Takes::Value);
    let help = match kind {
        Type::List | Type::Map | Type::Set if is_stage => {
            Some(format!("start a chain first: `.iter().{name}(…)`"))
        }
        Type::Str if is_stage => Some(format!("start a chain first: `.chars().{name}(…)`")),
        Type::List if name == "join" => Some(
            "make strings first: `.iter().map(|x| x.to_string()).collect::<Vec<_>>()`".to_owned(),
        ),
        Type::Map if name == "contains" => Some("did you mean `contains_key`?".to_owned()),
        _ if kind.is_compound() && name == "to_string" && hint_for(types, receiver).is_none() => {
            Some("write `format!(\"{:?}\", x)`".to_owned())
        }
        _ => hint_for(types, receiver).or_else(|| closest(name, own.filter(|own| *own != name))),
    };
    Diagnostic::new(span, format!("{} has no method `{name}`", types.name(receiver)))
        .with_any_help((!owners.is_empty()).then(|| format!("it works on {}", owners.join(", "))))
        .with_any_help(help)
}

pub(super) fn no_such_field(
    types: &Types,
    record: TypeId,
    field: &Field,
    span: Span,
) -> Diagnostic {
    let (kind, name) = (types.kind(record), field.to_string());
    if let Field::FromEnd(_) = field {
        return Diagnostic::new(span, format!("this pattern does not fit {}", types.name(record)));
    }
    let names = if kind == Type::Struct { types.variant(record, 0).fields.names() } else { &[] };
    let is_method = library::named(&name).iter().any(|it| it.is_public && it.kind == Some(kind));
    let help = match kind {
        _ if is_method => Some(format!("it is a method: write `.{name}()`")),
        Type::Enum => Some("get at a variant's fields with `match` or `if let`".to_owned()),
        Type::Map => {
            Some(format!("for a key, write `.get(\"{name}\")`")).filter(|_| name.len() < 60)
        }
        Type::List if name == "length" || name == "size" => Some("write `.len()`".to_owned()),
        Type::List => Some("take one item with `[i]`, or each with `.iter().map(…)`".to_owned()),
        _ => hint_for(types, record),
    };
    no_field(&types.name(record), names, &name, span).with_any_help(help)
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
        (Type::Int | Type::Float, Type::Decimal)
            if is_simple && text.starts_with(|c: char| c.is_ascii_digit()) =>
        {
            format!("write `dec!({text})`")
        }
        (Type::Int, Type::Decimal) => {
            format!("write `Decimal::from({})`", if is_simple { text } else { "…" })
        }
        (Type::Decimal, Type::Str) => format!("to make it a string, write `{operand}.to_string()`"),
        (Type::Int, Type::Bool) => format!("compare it: `{operand} != 0`"),
        (Type::Function, _) if to != Type::Function => "a function has to be called".to_owned(),
        _ => return None,
    })
}
