//! Writing a value. Records know their own spelling, so no schema is needed.

use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use stackwell_front::variant::{Fields, Tagging, Variant};

use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::Tagged;
use crate::runtime::{Data, Type, Value, descend};

/// As serde's derives write the same Rust type. A `Decimal` is a string, and a function is null.
///
/// ```
/// let value = stackwell::Script::compile("enum Tier { Gold { since: i64 } } Tier::Gold { since: 7 }")?;
/// assert_eq!(serde_json::to_string(&value.run(&[])?)?, r#"{"Gold":{"since":7}}"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Unit | Value::Function => to.serialize_unit(),
            Value::Bool(value) => to.serialize_bool(*value),
            Value::Int(value) => to.serialize_i64(*value),
            Value::Float(value) => to.serialize_f64(*value),
            Value::Str(text) => to.serialize_str(text),
            #[cfg(feature = "decimal")]
            Value::Decimal(value) => to.collect_str(value),
            Value::Data(data) => data.serialize(to),
        }
    }
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        Written { value: &self.0, level: 0, is_bare: false }.serialize(to)
    }
}

/// How many levels share the stack that one `descend` finds.
const LEVELS: usize = 8;

#[derive(Clone, Copy)]
struct Written<'a> {
    value: &'a Tagged,
    level: usize,
    /// Whether a variant's name has been written already.
    is_bare: bool,
}

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if self.level % LEVELS == LEVELS - 1 { descend(|| self.write(to)) } else { self.write(to) }
    }
}

impl<'a> Written<'a> {
    fn part(self, value: &'a Tagged) -> Written<'a> {
        Written { value, level: self.level + 1, is_bare: false }
    }

    fn parts<S: Serializer>(self, count: usize, to: S) -> Result<S::Ok, S::Error> {
        to.collect_seq((0..count).map(|at| self.part(self.value.part(at))))
    }

    fn write<S: Serializer>(self, to: S) -> Result<S::Ok, S::Error> {
        match self.value.view() {
            View::List(count) => self.parts(count, to),
            View::Entries(Type::Set, _) => {
                to.collect_seq(self.value.entries().iter().map(|(key, _)| self.part(key)))
            }
            View::Entries(..) => self.object(None, to),
            View::Record(variant, count) => match (variant.kind, count) {
                (Type::Tuple, _) => self.parts(count, to),
                (Type::Option, 0) => to.serialize_none(),
                (Type::Option, _) => to.serialize_some(&self.part(self.value.part(0))),
                _ => self.record(variant, to),
            },
            _ => self.value.value().serialize(to),
        }
    }

    fn record<S: Serializer>(self, variant: &Variant, to: S) -> Result<S::Ok, S::Error> {
        let is_named = variant.kind != Type::Struct && !self.is_bare;
        match (&variant.wire.tagging, &variant.fields) {
            (Tagging::External, Fields::Unit) if is_named => to.serialize_str(variant.key()),
            (Tagging::External, _) if is_named => {
                let fields = Written { is_bare: true, ..self.part(self.value) };
                to.collect_map([(variant.key(), fields)])
            }
            (Tagging::Internal(tag), Fields::Positional(1)) => {
                self.part(self.value.part(0)).object(Some((tag, variant.key())), to)
            }
            (Tagging::Internal(tag), _) => self.object(Some((tag, variant.key())), to),
            (_, Fields::Unit) => to.serialize_unit(),
            (_, Fields::Positional(1)) => self.part(self.value.part(0)).serialize(to),
            (_, Fields::Positional(count)) => self.parts(*count, to),
            (_, Fields::Named(_)) => self.object(None, to),
        }
    }

    /// A map's entries or a record's fields, after a tag's key and value.
    fn object<S: Serializer>(self, tag: Option<(&str, &str)>, to: S) -> Result<S::Ok, S::Error> {
        let view = self.value.view();
        let is_own =
            |it: &Variant| it.kind == Type::Struct || tag.is_none_or(|tag| tag.1 == it.key());
        let count = match view {
            View::Unit => 0,
            View::Entries(Type::Map, count) => count,
            View::Record(variant, count)
                if variant.fields.names().len() == count && is_own(variant) =>
            {
                count
            }
            _ => return Err(Error::custom(format!("{} has no place for a tag", view.describe()))),
        };
        let mut object = to.serialize_map(Some(count + usize::from(tag.is_some())))?;
        tag.into_iter().try_for_each(|(key, name)| object.serialize_entry(key, name))?;
        match view {
            View::Record(variant, _) => (0..count).try_for_each(|at| {
                object.serialize_entry(variant.field_key(at), &self.part(self.value.part(at)))
            })?,
            View::Entries(..) => self.value.entries().iter().try_for_each(|(key, value)| {
                object.serialize_entry(&self.part(key), &self.part(value))
            })?,
            _ => {}
        }
        object.end()
    }
}
