//! Declaring a `struct` or an `enum` for the host and for a rule, and converting between the two.

use stackwell_front::Type;
use stackwell_front::variant::Fields;

use super::types::{Catalogue, Field, ROUNDING, Record, Ty, raw};

/// The declaration that the host sees.
pub fn host(catalogue: &Catalogue, index: usize) -> String {
    let (record, ty) = (&catalogue.records[index], Ty::Record(index));
    let mut derives = String::from("Clone, Debug, PartialEq, PartialOrd");
    if record.is_plain {
        derives += ", Copy";
    }
    if !catalogue.reaches(&ty, |ty| *ty == Ty::Float) {
        derives += ", Eq, Ord, Hash";
    }
    let is_foreign = |ty: &Ty| matches!(ty, Ty::Function(..) | Ty::Ordering | Ty::Record(ROUNDING));
    if record.is_public && !catalogue.reaches(&ty, is_foreign) {
        derives += ", ::stackwell::Inputs, ::stackwell::Output";
    }
    let declaration =
        declare(record, &record.name, |field| catalogue.host(&field.ty, field.is_boxed));
    format!("#[doc = \"A type of the rules file.\"] #[derive({derives})] {declaration}")
}

/// The declaration that a rule uses, unless that is the host's, and its `Value`.
pub fn inner(catalogue: &Catalogue, index: usize) -> String {
    let (record, ty) = (&catalogue.records[index], &Ty::Record(index));
    let host = catalogue.host(ty, false);
    // A `match` of each variant, with its fields as `a0`, `a1` and so on.
    let cases = |subject: &str, of_host: bool, arm: &dyn Fn(u32, &[Field]) -> String| {
        let arms = record.variants.iter().zip(0..).map(|((_, fields), tag)| {
            let pattern = catalogue.build(
                ty,
                tag,
                of_host,
                (0..).map(|at| format!("ref a{at}")).take(fields.len()),
            );
            format!("{pattern} => {},", arm(tag, fields))
        });
        format!("match *{subject} {{ {} }}", arms.collect::<String>())
    };
    let (own, declaration, lend, export);
    if record.is_plain {
        (own, declaration, export) = (host.clone(), String::new(), "*self".to_owned());
        lend = "*host }
            #[inline(always)]
            fn view<'s>(host: &'a Self, _: &'s mut Option<Self>) -> &'s Self where 'a: 's { host"
            .to_owned();
    } else {
        own = format!("Record{index}<'a>");
        declaration = "#[derive(Clone)]".to_owned()
            + &declare(record, &own, |field| catalogue.inner(&field.ty));
        lend = cases("host", true, &|tag, fields| {
            let each = fields
                .iter()
                .zip(0..)
                .map(|(it, at)| lent(catalogue, &it.ty, it.is_boxed, &format!("a{at}")));
            catalogue.build(ty, tag, false, each)
        });
        export = cases("self", false, &|tag, fields| {
            let each = fields
                .iter()
                .zip(0..)
                .map(|(it, at)| exported(catalogue, &it.ty, it.is_boxed, &format!("a{at}")));
            catalogue.build(ty, tag, true, each)
        });
    }
    let tag = cases("self", false, &|tag, _| tag.to_string());
    let show = cases("self", false, &|tag, fields| {
        let each: String = (0..fields.len()).map(|at| format!("a{at}.show(cx)?,")).collect();
        format!("FAMILY.show({tag}, [{each}])")
    });
    let compare = cases("self", false, &|tag, fields| {
        let pattern = catalogue.build(ty, tag, false, (0..fields.len()).map(|at| format!("b{at}")));
        let each = (0..fields.len()).map(|at| {
            format!("match a{at}.compare::<E, M>(b{at}, cx)? {{ Some(Ordering::Equal) => {{}} decided => return Ok(decided) }}")
        });
        format!("if let {pattern} = other {{ {} }}", each.collect::<String>())
    });
    // Only a use of one of these makes rustc evaluate its assertion.
    let refusal = |allowed: &str, what: &str| {
        let message = format!(
            "`expr!` has only the parts of a Rust value that it reads, so it cannot {what} a whole one"
        );
        format!("const {{ assert!(size_of::<M>() > 0 || {allowed}, {message:?}) }};")
    };
    let (show, compare) = match (record.is_partial, record.kind) {
        (false, _) => (show, compare),
        (_, Type::Struct) => {
            (format!("{{ {} {show} }}", refusal("false", "print")), refusal("false", "compare"))
        }
        _ => (
            format!("{{ {} {show} }}", refusal("false", "print")),
            refusal("E", "order") + &same_variant(record),
        ),
    };
    format!(
        "{declaration}
        impl<'a> Tagged for {own} {{ #[inline] fn tag(&self) -> usize {{ {tag} }} }}
        impl<'a> Value<'a> for {own} {{
            type Host = {host};
            #[inline]
            fn lend(host: &'a {host}) -> Self {{ {lend} }}
            fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<{host}, M> {{ Ok({export}) }}
            fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {{
                static FAMILY: LazyLock<Family> = LazyLock::new(|| {});
                Ok({show})
            }}
            #[inline]
            fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {{
                {compare};
                Ok(self.tag().partial_cmp(&other.tag()))
            }}
        }}",
        family(record)
    )
}

/// Stops where two values of a Rust enum may differ in what the text does not name.
fn same_variant(record: &Record) -> String {
    let doubtful = record
        .variants
        .iter()
        .filter(|(it, _)| it.fields != Fields::Unit || it.name.starts_with("__"));
    let tags: String = doubtful.map(|(variant, _)| format!("{},", variant.tag)).collect();
    format!(
        "if self.tag() == other.tag() && <[usize]>::contains(&[{tags}], &self.tag()) {{
            return Err(stuck(cx, \"compare a Rust enum with a variant that has no fields, or use `match`\"))
        }}"
    )
}

fn declare(record: &Record, name: &str, spell: impl Fn(&Field) -> String) -> String {
    const DOC: &str = "#[doc = \"As in the rules file.\"]";
    let public = if record.kind == Type::Struct { "pub" } else { "" };
    let mut bodies = record.variants.iter().map(|(variant, fields)| {
        let each = fields.iter().enumerate().map(|(at, field)| {
            let name = variant.fields.names().get(at).map_or(String::new(), |name| raw(name) + ":");
            format!("{DOC} {public} {name} {},", spell(field))
        });
        let body = match variant.fields {
            Fields::Unit => String::new(),
            Fields::Positional(_) => format!("({})", each.collect::<String>()),
            Fields::Named(_) => format!("{{ {} }}", each.collect::<String>()),
        };
        (raw(&variant.name), body)
    });
    match record.kind {
        Type::Struct if let Some((_, body)) = bodies.next() => {
            format!("pub struct {name} {body}{}", if body.ends_with('}') { "" } else { ";" })
        }
        _ => {
            let variants: String =
                bodies.map(|(name, body)| format!("{DOC} {name} {body},")).collect();
            format!("pub enum {name} {{ {variants} }}")
        }
    }
}

fn family(record: &Record) -> String {
    let variants = record.variants.iter().map(|(variant, _)| {
        let parts = match &variant.fields {
            Fields::Unit => "Unit".to_owned(),
            Fields::Positional(count) => format!("Positional({count})"),
            Fields::Named(names) => format!("Named(&{names:?})"),
        };
        format!("({:?}, Parts::{parts}),", variant.name)
    });
    let owner = record.variants.first().map_or("", |(variant, _)| &variant.owner);
    format!(
        "Family::new({}, {owner:?}, &[{}])",
        record.kind == Type::Enum,
        variants.collect::<String>()
    )
}

/// A rule's value for the host's field that `field` refers to.
fn lent(catalogue: &Catalogue, ty: &Ty, is_boxed: bool, field: &str) -> String {
    match is_boxed {
        true if catalogue.is_recursive(ty) => format!("Value::lend(&**{field})"),
        true if !ty.inline_parts().is_empty() => part_by_part(catalogue, ty, field, lent),
        _ => format!("<{}>::lend({field})", catalogue.inner(ty)),
    }
}

/// The host's field for a rule's value that `field` refers to.
fn exported(catalogue: &Catalogue, ty: &Ty, is_boxed: bool, field: &str) -> String {
    match is_boxed {
        true if catalogue.is_recursive(ty) => format!("Box::new({field}.export(cx)?)"),
        true if !ty.inline_parts().is_empty() => part_by_part(catalogue, ty, field, exported),
        _ => format!("{field}.export(cx)?"),
    }
}

/// Converts a tuple, an `Option` or a `Result` that has boxes in it.
fn part_by_part(
    catalogue: &Catalogue,
    ty: &Ty,
    whole: &str,
    convert: fn(&Catalogue, &Ty, bool, &str) -> String,
) -> String {
    let arms = (0..if ty.is(Type::Tuple) { 1 } else { 2 }).map(|tag| {
        let (_, fields) = catalogue.variant(ty, tag, false);
        let names = (0..fields.len()).map(|at| format!("p{at}"));
        let each = fields
            .iter()
            .zip(names.clone())
            .map(|((_, ty), name)| convert(catalogue, ty, true, &name));
        format!(
            "{} => {},",
            catalogue.build(ty, tag, false, names),
            catalogue.build(ty, tag, false, each)
        )
    });
    format!("match {whole} {{ {} }}", arms.collect::<String>())
}
