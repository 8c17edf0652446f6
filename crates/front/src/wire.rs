//! What `#[serde(…)]` attributes mean.

use std::sync::Arc;

use crate::Type;
use crate::syntax::ast::Attribute;
use crate::syntax::{Diagnostic, quote};
use crate::variant::{Fallback, Fields, Tagging, Variant, Wire};

const CASES: &str = "lowercase UPPERCASE PascalCase camelCase snake_case SCREAMING_SNAKE_CASE \
                     kebab-case SCREAMING-KEBAB-CASE";

impl Wire {
    /// From the attributes of a variant's type, of itself, and of each of its fields.
    pub fn of(
        variant: &Variant,
        outer: &[Attribute],
        own: &[Attribute],
        fields: &[&[Attribute]],
    ) -> Result<Wire, Diagnostic> {
        let is_enum = variant.kind == Type::Enum;
        let own = if is_enum { own } else { &[] };
        match is_enum {
            true => allow(outer, "an enum", &["rename", "rename_all", "tag", "untagged"])?,
            false => allow(outer, "a struct", &["rename", "rename_all", "tag", "default"])?,
        }
        allow(own, "a variant", &["rename", "rename_all", "untagged", "other"])?;
        fields.iter().try_for_each(|field| allow(field, "a field", &["rename", "default"]))?;
        let tagging = match (find(own, "untagged").or(find(outer, "untagged")), find(outer, "tag"))
        {
            (Some(_), _) => Tagging::Untagged,
            (_, Some(tag)) if matches!(variant.fields, Fields::Positional(2..)) => {
                return Err(Diagnostic::new(
                    tag.span,
                    format!("`{variant}` has no place for a tag"),
                )
                .with_help("give its fields names"));
            }
            (_, Some(tag)) => Tagging::Internal(text(outer, "tag").unwrap_or(&tag.name).into()),
            (None, None) => Tagging::External,
        };
        let other = find(own, "other");
        if let Some(other) = other.filter(|_| variant.fields != Fields::Unit) {
            return Err(Diagnostic::new(other.span, "`other` needs a variant without fields"));
        }
        let name = match is_enum {
            true => text(own, "rename").map(Arc::from).or_else(|| {
                text(outer, "rename_all").map(|case| variant_in(case, &variant.name).into())
            }),
            false => text(outer, "rename").map(Arc::from),
        };
        let case = text(if is_enum { own } else { outer }, "rename_all");
        let is_plain = case.is_none() && fields.iter().all(|field| field.is_empty());
        let field = |(at, attributes): (usize, &&[Attribute])| {
            let name = variant.fields.names().get(at).map_or("", |name| name);
            let key = text(attributes, "rename").map(Arc::from);
            (key.unwrap_or_else(|| field_in(case, name).into()), fallback(attributes))
        };
        Ok(Wire {
            name,
            tagging,
            is_other: other.is_some(),
            is_default: own.iter().any(|it| !it.is_serde && it.name == "default"),
            fallback: fallback(outer),
            fields: fields.iter().enumerate().filter(|_| !is_plain).map(field).collect(),
        })
    }
}

fn find<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a Attribute> {
    attributes.iter().find(|it| it.is_serde && it.name == name)
}

fn text<'a>(attributes: &'a [Attribute], name: &str) -> Option<&'a str> {
    find(attributes, name)?.value.as_deref()
}

fn fallback(attributes: &[Attribute]) -> Option<Fallback> {
    Some(match find(attributes, "default")?.value.as_deref() {
        None | Some("Default::default" | "Vec::new" | "String::new") => Fallback::Default,
        Some(function) => Fallback::Call(function.into()),
    })
}

fn allow(attributes: &[Attribute], place: &str, allowed: &[&str]) -> Result<(), Diagnostic> {
    for Attribute { name, value, span, .. } in attributes.iter().filter(|it| it.is_serde) {
        let (message, help) = match (name.as_str(), value) {
            (name, _) if !allowed.contains(&name) => (
                format!("serde's `{name}` does not go on {place}"),
                format!("{place} takes `{}`", allowed.join("`, `")),
            ),
            ("rename" | "rename_all" | "tag", None) => {
                (format!("`{name}` needs a value"), format!("write `{name} = \"…\"`"))
            }
            ("untagged" | "other", Some(_)) => {
                (format!("`{name}` takes no value"), format!("write `#[serde({name})]`"))
            }
            ("rename_all", Some(case)) if !CASES.split(' ').any(|known| known == case) => (
                format!("{} is not a way to write names", quote(case)),
                format!("the ways are `{}`", CASES.replace(' ', "`, `")),
            ),
            _ => continue,
        };
        return Err(Diagnostic::new(*span, message).with_help(help));
    }
    Ok(())
}

/// A name in `snake_case`, written in another case.
fn field_in(case: Option<&str>, name: &str) -> String {
    let pascal = || -> String {
        name.split('_').map(|word| with_first(word, char::to_ascii_uppercase)).collect()
    };
    match case {
        Some("UPPERCASE" | "SCREAMING_SNAKE_CASE") => name.to_ascii_uppercase(),
        Some("PascalCase") => pascal(),
        Some("camelCase") => with_first(&pascal(), char::to_ascii_lowercase),
        Some("kebab-case") => name.replace('_', "-"),
        Some("SCREAMING-KEBAB-CASE") => name.replace('_', "-").to_ascii_uppercase(),
        _ => name.to_owned(),
    }
}

/// The same for a name in `PascalCase`.
fn variant_in(case: &str, name: &str) -> String {
    match case {
        "PascalCase" => name.to_owned(),
        "lowercase" => name.to_ascii_lowercase(),
        "UPPERCASE" => name.to_ascii_uppercase(),
        "camelCase" => with_first(name, char::to_ascii_lowercase),
        _ => {
            let letters = name.char_indices().flat_map(|(at, letter)| {
                let gap = (at > 0 && letter.is_uppercase()).then_some('_');
                gap.into_iter().chain([letter.to_ascii_lowercase()])
            });
            field_in(Some(case), &letters.collect::<String>())
        }
    }
}

fn with_first(word: &str, change: fn(&char) -> char) -> String {
    let mut letters = word.chars();
    letters.next().iter().map(change).chain(letters).collect()
}
