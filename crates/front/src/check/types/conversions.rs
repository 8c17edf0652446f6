//! How to make a value of one type into one of another, without changing what was meant.

use super::solved::Types;
use crate::check::expr::TypeId;
use crate::syntax::{Advice, fragment};
use crate::{Span, Type};

pub(super) fn is_number(kind: Type) -> bool {
    matches!(kind, Type::Int | Type::Float | Type::Decimal)
}

/// Whether `wide` is the one to keep where the two kinds of number meet.
pub(super) fn widens(narrow: Type, wide: Type) -> bool {
    matches!(
        (narrow, wide),
        (Type::Int, Type::Float | Type::Decimal) | (Type::Float, Type::Decimal)
    )
}

/// How to get at what an `Option` or a `Result` holds, if `ty` is one.
pub(super) fn hint_for(types: &Types, ty: TypeId) -> Option<String> {
    let (absent, present) = match types.table.known_kind(ty)? {
        Type::Option => ("None", "Some"),
        Type::Result => ("Err", "Ok"),
        _ => return None,
    };
    Some(format!(
        "it may be `{absent}`, so unwrap it first: with `.unwrap_or(default)`, `if let {present}(x) = …`, `?`, or `.unwrap()`, which throws"
    ))
}

pub(super) const NO_VALUE: &str = "`()` is no value: it comes from an `if` with no `else`, a block that ends in `;`, or a method that changes a variable in place";

/// Whether `outer` is an `Option` or a `Result` that could hold `inner`.
pub(super) fn holds(types: &Types, outer: TypeId, inner: TypeId) -> bool {
    let could_be = |&held: &TypeId| types.table.kinds(held).contains(types.kind(inner));
    matches!(types.kind(outer), Type::Option | Type::Result)
        && types.parts(outer).first().is_some_and(could_be)
}

/// Puts the expression at `span` in the `Option` or the `Result` that `wanted` is.
pub(super) fn wrapped(types: &Types, text: &str, span: Span, wanted: TypeId) -> Advice {
    let constructor = if types.kind(wanted) == Type::Option { "Some" } else { "Ok" };
    Advice::write(span, format!("{constructor}({})", &text[span.range()]))
}

/// The string literal at `span` without its quotes, if that leaves a number and loses nothing.
pub(super) fn unquoted(text: &str, span: Span, to: Type) -> Option<Advice> {
    let digits = text[span.range()].strip_prefix('"')?.strip_suffix('"')?;
    let has_leading_zero = matches!(digits.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let number =
        fragment::literal_as(digits, to).or_else(|| fragment::literal_as(digits, Type::Float));
    Some(
        Advice::write(span, number.filter(|_| !has_leading_zero)?)
            .because("a number has no quotes"),
    )
}

/// For the expression at `span`. Where one kind of number meets another, `numbers` advises.
pub(super) fn conversion(text: &str, span: Span, from: Type, to: Type) -> Option<Advice> {
    let write = |before: &str, after: &str| {
        let written = format!("{before}{}{after}", fragment::receiver(text, span));
        Advice::write(span, fragment::fitted(text, span, written))
    };
    Some(match (from, to) {
        (Type::Bool, Type::Int) => write("", " as i64").because("nothing is converted implicitly"),
        (Type::Int | Type::Float | Type::Decimal | Type::Bool, Type::Str) => {
            write("", ".to_string()").because("to make it a string")
        }
        (Type::Str, _) if is_number(to) && text[span.range()].starts_with('"') => {
            unquoted(text, span, to)?
        }
        (Type::Str, _) if is_number(to) => write("", &format!(".parse::<{to}>().unwrap()"))
            .because("to read a number from it, or else throw"),
        (Type::Str, Type::Bool) if matches!(&text[span.range()], "\"true\"" | "\"false\"") => {
            Advice::write(span, text[span.range()].trim_matches('"'))
        }
        (Type::Int, Type::Bool) => write("", " != 0").because("only a `bool` is true or false"),
        (Type::Float, Type::Bool) => write("", " != 0.0").because("only a `bool` is true or false"),
        (Type::Str | Type::List | Type::Map | Type::Set, Type::Bool) => {
            write("!", ".is_empty()").because("only a `bool` is true or false")
        }
        (Type::Option, Type::Bool) => {
            write("", ".is_some()").because("only a `bool` is true or false")
        }
        (_, Type::Function) if from != Type::Function => {
            "pass a closure, as in `|x| …`, or the name of a `fn`".into()
        }
        (Type::Function, _) if to != Type::Function => "a function has to be called".into(),
        _ => return None,
    })
}
