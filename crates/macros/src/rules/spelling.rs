//! How Rust spells each type and variant, for the host and for a rule.

use stackwell_front::Type;
use stackwell_front::variant::BUILT_IN;

use super::types::{Catalogue, Ty, raw};

impl Catalogue {
    /// As a rule holds it.
    pub fn inner(&self, ty: &Ty) -> String {
        let each = |parts: &[Ty]| parts.iter().map(|it| self.inner(it) + ",").collect::<String>();
        match ty {
            Ty::Str => "Text<'a>".into(),
            &Ty::Record(index) if self.is_recursive(ty) => format!("Node<'a, Record{index}<'a>>"),
            &Ty::Record(index) if !self.is_plain(ty) => format!("Record{index}<'a>"),
            Ty::Applied(Type::Tuple, parts) | Ty::Known(_, parts) => format!("({})", each(parts)),
            Ty::Applied(Type::List, parts) => format!("List<'a, {}>", each(parts)),
            Ty::Applied(Type::Map, parts) => format!("Map<'a, {}>", each(parts)),
            Ty::Applied(Type::Set, parts) => format!("Set<'a, {}>", each(parts)),
            Ty::Applied(kind, parts) => format!("{kind}<{}>", each(parts)),
            Ty::Function(parts, throws) => {
                let (parameters, result) = parts.split_at(parts.len() - 1);
                let bit = if *throws { "True" } else { "False" };
                format!("Func<'a, ({}), {} {bit}>", each(parameters), each(result))
            }
            _ => self.host(ty, false),
        }
    }

    /// As the host holds it, in a field that [is boxed](super::types::Field::is_boxed) or not.
    pub fn host(&self, ty: &Ty, is_boxed: bool) -> String {
        let is_inline = !ty.inline_parts().is_empty();
        let parts = || {
            ty.parts()
                .iter()
                .map(|it| self.host(it, is_boxed && is_inline) + ",")
                .collect::<String>()
        };
        match ty {
            Ty::Unit => "()".into(),
            Ty::Bool => "bool".into(),
            Ty::Int => "i64".into(),
            Ty::Float => "f64".into(),
            Ty::Decimal => "::stackwell::typed::rules::Decimal".into(),
            Ty::Ordering => "::core::cmp::Ordering".into(),
            Ty::Str => "::std::string::String".into(),
            _ if is_boxed && self.is_recursive(ty) => {
                format!("::std::boxed::Box<{}>", self.host(ty, false))
            }
            Ty::Record(index) => format!("__host::{}", self.records[*index].name),
            Ty::Applied(Type::Tuple, _) => format!("({})", parts()),
            Ty::Applied(Type::Option, _) => format!("::core::option::Option<{}>", parts()),
            Ty::Applied(Type::Result, _) => format!("::core::result::Result<{}>", parts()),
            Ty::Applied(Type::List, _) => format!("::std::vec::Vec<{}>", parts()),
            Ty::Applied(kind, _) => format!("::std::collections::{kind}<{}>", parts()),
            Ty::Function(..) | Ty::Known(..) => "::stackwell::typed::rules::NoFunction".into(),
        }
    }

    /// The path of a variant of `ty`, the host's or a rule's, and the name of each field.
    /// Rust takes `Path { name: … }` for variants of every shape.
    pub fn variant(&self, ty: &Ty, tag: u32, of_host: bool) -> (String, Vec<(String, Ty)>) {
        let (tag, numbered) = (tag as usize, |parts: &[Ty]| {
            (0..).map(|at: u32| at.to_string()).zip(parts.to_vec()).collect()
        });
        match ty {
            &Ty::Record(index) => {
                let (record, (variant, fields)) =
                    (&self.records[index], &self.records[index].variants[tag]);
                let mut path = if of_host || record.is_plain {
                    self.host(ty, false)
                } else {
                    format!("Record{index}")
                };
                if record.kind == Type::Enum {
                    path += &format!("::{}", raw(&variant.name));
                }
                let name = |at: usize| {
                    variant.fields.names().get(at).map_or(at.to_string(), |name| raw(name))
                };
                (
                    path,
                    fields
                        .iter()
                        .enumerate()
                        .map(|(at, field)| (name(at), field.ty.clone()))
                        .collect(),
                )
            }
            Ty::Ordering => (format!("Ordering::{}", BUILT_IN.ordering[tag].name), Vec::new()),
            Ty::Applied(Type::Option, parts) => {
                (["None", "Some"][tag].into(), numbered(&parts[..tag]))
            }
            Ty::Applied(Type::Result, parts) => {
                (["Ok", "Err"][tag].into(), numbered(&parts[tag..=tag]))
            }
            _ => (String::new(), numbered(ty.parts())),
        }
    }

    /// A variant of `ty` with these fields, as an expression or a pattern.
    pub fn build(
        &self,
        ty: &Ty,
        tag: u32,
        of_host: bool,
        values: impl IntoIterator<Item = String>,
    ) -> String {
        let (path, fields) = self.variant(ty, tag, of_host);
        if path.is_empty() {
            return format!(
                "({})",
                values.into_iter().map(|value| value + ",").collect::<String>()
            );
        }
        let fields =
            fields.iter().zip(values).map(|((name, _), value)| format!("{name}: {value},"));
        format!("{path} {{ {} }}", fields.collect::<String>())
    }
}
