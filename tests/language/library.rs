//! The library's page lists exactly the functions that there are.

use std::collections::{BTreeMap, BTreeSet};

use stackwell::Type;
use stackwell_front::annotation::{Annotation, Bound, Declarations};
use stackwell_front::library::{self, Body, DO_NOTHING, Function, Takes};
use stackwell_front::syntax::ast::Receiver;

const PAGE: &str = include_str!("../../docs/library.md");

/// For each heading, the names that have each signature.
type Tables = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

#[test]
fn the_page_has_the_real_tables() {
    let mut tables = Tables::new();
    for function in library::public() {
        let rows = tables.entry(heading(function)).or_default();
        rows.entry(signature(function)).or_default().insert(name(function));
    }
    let written = tables.iter().map(|(heading, rows)| {
        let mut rows: Vec<_> = (rows.iter())
            .map(|(signature, names)| {
                let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
                format!("| {} | `{signature}` |\n", names.join(" "))
            })
            .collect();
        rows.sort();
        format!("## {heading}\n\n| Functions | Signature |\n|---|---|\n{}\n", rows.concat())
    });
    let stale: String = written.filter(|table| !PAGE.contains(table)).collect();
    assert!(stale.is_empty(), "docs/library.md should have:\n\n{stale}");
    assert_eq!(PAGE.matches("| Functions | Signature |").count(), tables.len());
    assert!(DO_NOTHING.iter().all(|name| PAGE.contains(&format!("`{name}`"))));
}

fn name(function: &Function) -> String {
    if function.receiver != Receiver::None {
        return function.name.to_owned();
    }
    format!("{}::{}", spelt(&function.owner).split('<').next().unwrap_or_default(), function.name)
}

fn heading(function: &Function) -> String {
    match (function.takes, function.kind) {
        (Takes::Value, _) if function.kind.is_none() && function.emits => "Any collection".into(),
        (Takes::Value, None) => "Any type".to_owned(),
        (Takes::Value, Some(Type::Enum)) => "`Ordering`".to_owned(),
        (Takes::Value, Some(kind)) => format!("`{kind}`"),
        _ if function.emits => "Adaptors".to_owned(),
        _ => "Consumers".to_owned(),
    }
}

fn signature(function: &Function) -> String {
    let operand = |takes, ty: &Annotation| match (takes, function.body, ty) {
        // A scalar's row names its type by a letter.
        (_, Body::Unary(_) | Body::Binary(_), Annotation::Letter(_)) => {
            function.kind.expect("a scalar").to_string()
        }
        (Takes::Chain, ..) => format!("Chain<{}>", spelt(ty)),
        (Takes::Items, ..) => format!("Items<{}>", spelt(ty)),
        (Takes::Value, ..) => spelt(ty),
    };
    let owner = operand(function.takes, &function.owner);
    let receiver = match function.receiver {
        Receiver::None => None,
        Receiver::Value => Some(owner),
        Receiver::Place => Some(format!("mut {owner}")),
    };
    let others = function.parameters.iter().map(|(takes, ty)| operand(*takes, ty));
    let parameters: Vec<_> = receiver.into_iter().chain(others).collect();
    let result =
        operand(if function.emits { Takes::Chain } else { Takes::Value }, &function.result);
    format!("fn({}) -> {result}", parameters.join(", ")).replace(" -> ()", "")
}

fn spelt(ty: &Annotation) -> String {
    let list = |all: &[Annotation]| all.iter().map(spelt).collect::<Vec<_>>().join(", ");
    match ty {
        Annotation::Plain(kind) => kind.to_string(),
        Annotation::Natural => "usize".to_owned(),
        Annotation::Letter(letter) => char::from(b'A' + letter).to_string(),
        Annotation::Declared(id) => Declarations::default()[*id].name.to_string(),
        Annotation::Applied(Type::Tuple, parts) => format!("({})", list(parts)),
        Annotation::Applied(Type::Function, parts) => {
            let (result, parameters) = parts.split_last().expect("a result");
            format!("fn({}) -> {}", list(parameters), spelt(result))
        }
        Annotation::Applied(kind, parts) => format!("{kind}<{}>", list(parts)),
        Annotation::Item(collection) => format!("Item<{}>", spelt(collection)),
        Annotation::Bounded(Bound::Integer | Bound::Signed, _) => "i64".to_owned(),
        Annotation::Bounded(bound, inner) => format!("{bound:?}<{}>", spelt(inner)),
        other => unreachable!("no public signature has {other:?}"),
    }
}
