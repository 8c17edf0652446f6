//! Copying what the text reads of a Rust value, whose type only rustc knows.

use stackwell_front::Type;
use stackwell_front::variant::{Fields, Variant};

use super::enums::OTHER;
use super::text::METHOD;
use crate::rules::{Catalogue, Ty, raw};

const OPTION: &str = "::core::option::Option";

/// An expression for the host's form of `ty`, from the reference `value`. It uses `?` where an
/// integer may not fit. `open` holds the records that it is within.
pub fn copy(
    catalogue: &Catalogue,
    ty: &Ty,
    value: &str,
    open: &mut Vec<usize>,
) -> Result<String, &'static str> {
    let mut part = |at: usize, value: &str| copy(catalogue, &ty.parts()[at], value, open);
    let host = catalogue.host(ty, false);
    let collected = |pattern: &str, item: String| {
        format!(
            "::core::iter::Iterator::collect::<{OPTION}<{host}>>(({value}).iter().map(|{pattern}| {OPTION}::Some({item})))?"
        )
    };
    Ok(match ty {
        Ty::Unit => "()".to_owned(),
        Ty::Function(..) | Ty::Known(..) => {
            return Err("is used as a function, but an expression with data cannot call Rust: \
                        call it outside and name the result, or write it as a `fn` in the text");
        }
        Ty::Applied(Type::Tuple, parts) => {
            let each =
                (0..parts.len()).map(|at| part(at, &format!("&({value}).{at}")).map(|it| it + ","));
            format!("({})", each.collect::<Result<String, _>>()?)
        }
        Ty::Applied(Type::Option, _) => format!(
            "match ({value}).as_ref() {{ {OPTION}::Some(it) => {OPTION}::Some({}), _ => {OPTION}::None }}",
            part(0, "it")?
        ),
        Ty::Applied(Type::Result, _) => {
            let [ok, error] = ["Ok", "Err"].map(|name| format!("::core::result::Result::{name}"));
            let (good, bad) = (part(0, "it")?, part(1, "it")?);
            format!(
                "match ({value}).as_ref() {{ {ok}(it) => {ok}({good}), {error}(it) => {error}({bad}) }}"
            )
        }
        Ty::Applied(Type::Map, _) => {
            collected("(key, it)", format!("({}, {})", part(0, "key")?, part(1, "it")?))
        }
        Ty::Applied(..) => collected("it", part(0, "it")?),
        Ty::Record(index) if open.contains(index) => {
            return Err("has a type that contains itself, which `expr!` cannot copy");
        }
        &Ty::Record(index) => {
            open.push(index);
            let copied = record(catalogue, index, value, open)?;
            open.pop();
            copied
        }
        _ => format!("::stackwell::typed::rules::Gathered::<{host}>::gathered({value})?"),
    })
}

fn record(
    catalogue: &Catalogue,
    index: usize,
    value: &str,
    open: &mut Vec<usize>,
) -> Result<String, &'static str> {
    let (record, ty) = (&catalogue.records[index], &Ty::Record(index));
    let name_of = |variant: &Variant, at: usize| match variant.fields.names().get(at) {
        Some(name) => {
            name.strip_prefix(METHOD).map_or_else(|| raw(name), |method| format!("{method}()"))
        }
        None => at.to_string(),
    };
    let mut arms = String::new();
    for ((variant, fields), tag) in record.variants.iter().zip(0..) {
        let each = fields.iter().enumerate().map(|(at, field)| {
            let value = match record.kind {
                Type::Struct => format!("&({value}).{}", name_of(variant, at)),
                _ => format!("part{at}"),
            };
            copy(catalogue, &field.ty, &value, open)
        });
        let made = catalogue.build(ty, tag, true, each.collect::<Result<Vec<_>, _>>()?);
        let path = format!("{}::{}", raw(&variant.owner), raw(&variant.name));
        arms += &match variant.fields {
            _ if record.kind == Type::Struct => return Ok(made),
            _ if &*variant.name == OTHER => format!("_ => {made},"),
            // With the exact count, so that a `..` in the text cannot shift a field in silence.
            Fields::Positional(count @ 1..) => {
                format!(
                    "{path}({}) => {made},",
                    (0..count).map(|at| format!("part{at},")).collect::<String>()
                )
            }
            _ => {
                let bound =
                    (0..fields.len()).map(|at| format!("{}: part{at},", name_of(variant, at)));
                format!("{path} {{ {} .. }} => {made},", bound.collect::<String>())
            }
        };
    }
    Ok(format!("match {value} {{ {arms} }}"))
}
