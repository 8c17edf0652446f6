//! What to say about a method or a field that a type lacks.

use super::conversions::{NO_VALUE, hint_for};
use super::solved::Types;
use super::table::Kinds;
use crate::check::expr::TypeId;
use crate::check::resolve::no_field;
use crate::library::{self, DO_NOTHING, Takes};
use crate::primitive::{BinaryOp, Field, Notation};
use crate::syntax::ast::Receiver;
use crate::syntax::{Advice, Diagnostic, foreign, fragment, method_respelling, quote};
use crate::{Span, Type};

/// A call of a method.
#[derive(Clone, Copy)]
pub(super) struct Miss<'a> {
    pub(super) name: &'a str,
    pub(super) name_span: Span,
    /// From the start of its receiver.
    pub(super) whole: Span,
}

fn methods_of(kind: Type) -> impl Iterator<Item = &'static str> {
    let own =
        library::public().filter(move |it| it.kind == Some(kind) && it.receiver != Receiver::None);
    own.map(|it| it.name).chain(
        ["iter"].into_iter().filter(move |_| matches!(kind, Type::List | Type::Map | Type::Set)),
    )
}

fn stage(name: &str) -> Option<&'static library::Function> {
    library::named(name).iter().find(|it| it.is_public && it.takes != Takes::Value)
}

pub(super) fn no_method(
    types: &Types,
    text: &str,
    receiver: TypeId,
    miss: Miss<'_>,
    span: Span,
) -> Diagnostic {
    let owners: Kinds = library::named(miss.name)
        .iter()
        .filter(|it| it.is_public)
        .filter_map(|it| it.kind)
        .collect();
    let owners: Vec<_> = owners.iter().map(|kind| format!("`{kind}`")).collect();
    let is_written = text.get(miss.name_span.range()) == Some(miss.name)
        && miss.whole.start < miss.name_span.start;
    Diagnostic::new(span, format!("{} has no method {}", types.name(receiver), quote(miss.name)))
        .with_any_help((!owners.is_empty()).then(|| format!("it works on {}", owners.join(", "))))
        .with_any_help(is_written.then(|| instead(types, text, receiver, miss)).flatten())
}

fn instead(
    types: &Types,
    text: &str,
    receiver: TypeId,
    Miss { name, name_span, whole }: Miss<'_>,
) -> Option<Advice> {
    let kind = types.kind(receiver);
    let before = text[..name_span.range().start].trim_end().strip_suffix('.')?.trim_end();
    let receiver_span = Span::new(whole.range().start..before.len());
    let has = |kind, name| methods_of(kind).any(|own| own == name);
    let fields = if kind == Type::Struct { types.variant(receiver, 0).fields.names() } else { &[] };
    let stage = stage(name).or_else(|| foreign::methods(name).find_map(stage)).or_else(|| {
        self::stage(library::public().find(|it| foreign::is_among(name, it.name))?.name)
    });
    let operator = BinaryOp::ALL.iter().map(|op| op.signature()).find(|it| {
        it.name == name && it.notation == Notation::Operator && it.overload(kind).is_some()
    });
    Some(match kind {
        _ if let Some(operator) = operator => {
            format!("it is an operator: write `a {} b`", operator.spelling).into()
        }
        _ if let Some(ours) =
            foreign::methods(name).find(|&ours| ours != name && has(kind, ours)) =>
        {
            Advice::write(name_span, ours)
        }
        Type::Map if matches!(name, "contains" | "includes") => {
            Advice::write(name_span, "contains_key")
        }
        Type::List | Type::Map | Type::Set if let Some(stage) = stage => {
            let help = Advice::new(format!("start a chain first: `.iter().{}(…)`", stage.name));
            let is_whole = stage.emits && !matches!(fragment::next(text, whole).0, "." | "{");
            let end = is_whole.then(|| (whole.after(), ".collect::<Vec<_>>()".to_owned()));
            help.replacing(name_span, format!("iter().{}", stage.name)).replacing_all(end)
        }
        Type::Str if matches!(name, "find" | "rfind") => {
            "write `.contains(part)`, or `.split_once(part)` for what is around it".into()
        }
        Type::Str if name == "join" => "the list comes first: write `parts.join(\", \")`".into(),
        Type::Str if name == "iter" => Advice::write(name_span, "chars"),
        Type::Str if stage.is_some() => format!("start a chain first: `.chars().{name}(…)`").into(),
        Type::List if name == "join" => {
            "make strings first: `.iter().map(|x| x.to_string()).collect::<Vec<_>>()`".into()
        }
        Type::Int if has(Type::Float, name) => {
            let (span, float) = fragment::widened(text, receiver_span, Type::Float)?;
            Advice::write(span, float).because("it works on `f64`")
        }
        Type::Float if name == "pow" => {
            let exponent = text[name_span.range().end..whole.range().end].trim_matches(['(', ')']);
            let help = Advice::new("write `powi` for an integer power, or `powf` for a float");
            help.replacing_all(exponent.parse::<i64>().ok().map(|_| (name_span, "powi".to_owned())))
        }
        Type::Unit => NO_VALUE.into(),
        Type::Struct if fields.iter().any(|field| **field == *name) => {
            Advice::write(name_span.to(whole), name).because("it is a field")
        }
        _ if let Some(near) =
            method_respelling(name, name_span, methods_of(kind).chain(DO_NOTHING))
                .filter(|_| library::named(name).is_empty()) =>
        {
            near
        }
        _ if let Some(unwrap) = hint_for(types, receiver) => unwrap.into(),
        _ if kind.is_compound() && name == "to_string" => "write `format!(\"{:?}\", x)`".into(),
        Type::Struct | Type::Enum => format!(
            "there are no methods of your own: call a `fn`, as in {}",
            quote(&format!("{name}(x)"))
        )
        .into(),
        _ if library::named("unwrap")
            .iter()
            .any(|it| it.kind.is_some_and(|kind| has(kind, name)))
            && !has(Type::List, name)
            && stage.is_none() =>
        {
            "it works on an `Option` or a `Result`; this value is never missing".into()
        }
        _ => foreign::note(name)?.into(),
    })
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
    let method = methods_of(kind)
        .find(|&own| own == name || foreign::methods(&name).any(|ours| ours == own));
    let help = match kind {
        _ if let Some(method) = method.filter(|it| library::named(it)[0].parameters.is_empty()) => {
            Some(Advice::write(span, format!("{method}()")).because("it is a method"))
        }
        Type::Enum => Some("get at a variant's fields with `match` or `if let`".into()),
        Type::Map => {
            Some(format!("for a key, write {}", quote(&format!(".get(\"{name}\")"))).into())
        }
        Type::List => Some("take one item with `[i]`, or each with `.iter().map(…)`".into()),
        Type::Tuple => Some(
            format!("its fields are `.0` to `.{}`", types.parts(record).len().saturating_sub(1))
                .into(),
        ),
        _ => hint_for(types, record).map(Advice::from),
    };
    no_field(&types.name(record), names, &name, span).with_any_help(help)
}

pub(super) fn not_a_collection(types: &Types, ty: TypeId, span: Span) -> Diagnostic {
    Diagnostic::new(span, format!("{} is not a collection", types.name(ty))).with_any_help(
        match types.kind(ty) {
            Type::Str => Some("for its characters, write `.chars()`"),
            Type::Int => Some("for the numbers below it, write `0..n`"),
            _ => None,
        },
    )
}
