//! Reading a value, guided by its type.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use stackwell_front::shape::{Case, Shape, ShapeId};
use stackwell_front::variant::{BUILT_IN, Fields, Tagging};

use super::buffer::Text;
use super::reading::{Seed, Wanted, shown};
use crate::runtime::schema::sorted_entries;
use crate::runtime::tagged::{Contents, Entry, Tagged};
use crate::runtime::{Type, descend};

/// Marks a field that has not come yet. Data never holds a function.
const UNREAD: Tagged = Tagged::Function(Entry { code: 0, parameters: 0 });

/// How many levels share the stack that one `descend` finds.
const LEVELS: u16 = 8;

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = Tagged;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Tagged, D::Error> {
        self.check_depth()?;
        if self.level % LEVELS == LEVELS - 1 {
            descend(|| self.read(from))
        } else {
            self.read(from)
        }
    }
}

impl<'r> Seed<'r> {
    fn read<'de, D: Deserializer<'de>>(self, from: D) -> Result<Tagged, D::Error> {
        let case = match (self.wanted, self.shape()) {
            (Wanted::Fields(case), _) => case,
            (_, Shape::Declared(declared)) if declared.kind == Type::Struct => &declared.cases[0],
            (Wanted::Value(_), Shape::Declared(declared))
                if declared.cases.iter().any(|it| it.variant.wire.tagging != Tagging::External) =>
            {
                return self.buffered(declared, from);
            }
            (_, Shape::Applied(Type::Option, _)) => return from.deserialize_option(self),
            #[cfg(feature = "decimal")]
            (Wanted::Value(_), Shape::Plain(Type::Decimal)) => {
                return self.decimal_from_json(&super::buffer::Json.deserialize(from)?);
            }
            _ => return from.deserialize_any(self),
        };
        if case.variant.fields != Fields::Positional(1) {
            return from.deserialize_any(Seed { wanted: Wanted::Fields(case), ..self });
        }
        let inner = self.same_place(case.fields[0].0).deserialize(from)?;
        Ok(Tagged::record(&case.variant, vec![inner]))
    }

    fn same_place(self, id: ShapeId) -> Seed<'r> {
        self.wanting(if let Wanted::Key(_) = self.wanted {
            Wanted::Key(id)
        } else {
            Wanted::Value(id)
        })
    }

    fn items<'de, A: SeqAccess<'de>>(
        self,
        mut array: A,
        count: Option<usize>,
        shape: impl Fn(usize) -> ShapeId,
    ) -> Result<Vec<Tagged>, A::Error> {
        let mut items = Vec::new();
        while Some(items.len()) != count {
            let item = array.next_element_seed(self.part(shape(items.len())));
            match item.map_err(|error| self.at_index(items.len(), error))? {
                Some(item) => items.push(item),
                None if count.is_none() => return Ok(items),
                None => return Err(self.found(format_args!("one of {}", items.len()))),
            }
        }
        match array.next_element::<IgnoredAny>()? {
            Some(_) => Err(self.found("a longer one")),
            None => Ok(items),
        }
    }

    fn fields<'de, A: MapAccess<'de>>(
        self,
        case: &Case,
        mut object: A,
    ) -> Result<Tagged, A::Error> {
        let (variant, count) = (&case.variant, case.fields.len());
        let (mut fields, mut near, mut next) =
            (Vec::from_iter((0..count).map(|_| UNREAD)), Vec::new(), 0);
        while let Some(key) = object.next_key_seed(Text)? {
            // Keys mostly come in the order declared.
            let at = (next..count).chain(0..next).find(|&at| variant.field_key(at) == key);
            let read = match at {
                Some(at) if !matches!(fields[at], Tagged::Function(_)) => {
                    Err(self.fail("this key comes twice".into()))
                }
                Some(at) => object.next_value_seed(self.part(case.fields[at].0)).map(|value| {
                    (fields[at], next) = (value, at + 1);
                }),
                None => {
                    let like = (0..count).find(|&at| is_like(variant.field_key(at), &key));
                    near.extend(
                        like.filter(|_| self.tag != Some(&key)).map(|at| (at, key.clone())),
                    );
                    object.next_value::<IgnoredAny>().map(drop)
                }
            };
            read.map_err(|error| self.at_key(&key, error))?;
        }
        for (at, field) in fields.iter_mut().enumerate() {
            if let Tagged::Function(_) = field {
                let near = near.iter().find(|(like, _)| *like == at).map(|(_, key)| &**key);
                let value = self.missing(case, at, near);
                *field = value.map_err(|it| self.at_key(variant.field_key(at), self.fail(it)))?;
            }
        }
        Ok(Tagged::record(variant, fields))
    }

    /// `near` is a key that came, and that is spelt almost as the field's is.
    fn missing(self, case: &Case, at: usize, near: Option<&str>) -> Result<Tagged, String> {
        match (self.reading.table.missing(case, at)?, near) {
            (Some(value), None) => Ok(value),
            (Some(value), Some(near)) if !near.eq_ignore_ascii_case(case.variant.field_key(at)) => {
                Ok(value)
            }
            (_, Some(near)) => Err(format!(
                "this key is missing, but there is {0}; `#[serde(rename = {0})]` reads that",
                shown(near)
            )),
            (None, None) => Err("this key is missing".to_owned()),
        }
    }

    fn entries<'de, A: MapAccess<'de>>(
        self,
        of: &[ShapeId],
        mut object: A,
    ) -> Result<Tagged, A::Error> {
        let (mut entries, keys) = (Vec::new(), self.part(of[0]).wanting(Wanted::Key(of[0])));
        while let Some(text) = object.next_key_seed(Text)? {
            if self.tag == Some(&text) {
                object.next_value::<IgnoredAny>()?;
                continue;
            }
            let entry = (keys.deserialize(serde::de::value::StrDeserializer::new(&text)))
                .and_then(|key| Ok((key, object.next_value_seed(self.part(of[1]))?)));
            entries.push(entry.map_err(|error| self.at_key(&text, error))?);
        }
        match sorted_entries(Type::Map, entries) {
            (map, None) => Ok(map),
            (_, Some(key)) => {
                Err(self.at_key(&key.value().to_string(), self.fail("this key comes twice".into())))
            }
        }
    }

    /// `{"Name": fields}`
    fn variant<'de, A: MapAccess<'de>>(self, mut object: A) -> Result<Tagged, A::Error> {
        let name = object.next_key_seed(Text)?.ok_or_else(|| self.found("an empty object"))?;
        let value = match (self.shape(), &*name) {
            (Shape::Declared(declared), name) => match self.case(declared, name)? {
                case if case.variant.wire.is_other => {
                    object.next_value().map(|IgnoredAny| Tagged::record(&case.variant, Vec::new()))
                }
                case => {
                    object.next_value_seed(self.part(ShapeId::ANY).wanting(Wanted::Fields(case)))
                }
            },
            (Shape::Applied(_, parts), "Ok" | "Err") => {
                let tag = usize::from(name == "Err");
                let inner = object.next_value_seed(self.part(parts[tag]));
                inner.map(|inner| Tagged::record(&BUILT_IN.result[tag], vec![inner]))
            }
            _ => return Err(self.found(format_args!("one with {}", shown(&name)))),
        };
        let value = value.map_err(|error| self.at_key(&name, error))?;
        match object.next_key::<IgnoredAny>()? {
            Some(_) => Err(self.found("an object with several keys")),
            None => Ok(value),
        }
    }
}

/// Whether two keys differ only in case, and in `_` and `-`.
#[inline]
fn is_like(a: &str, b: &str) -> bool {
    fn letters(key: &str) -> impl Iterator<Item = u8> {
        key.bytes()
            .filter(|byte| !matches!(byte, b'_' | b'-'))
            .map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = Tagged;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.expected())
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<Tagged, E> {
        match self.shape() {
            Shape::Plain(Type::Bool) => Ok(Tagged::Bool(value)),
            _ => Err(self.found(value)),
        }
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Tagged, E> {
        self.integer(number.into())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Tagged, E> {
        self.integer(number.into())
    }

    fn visit_i128<E: Error>(self, number: i128) -> Result<Tagged, E> {
        self.integer(number)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Tagged, E> {
        self.float(number)
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Tagged, E> {
        match self.shape() {
            Shape::Declared(declared) => self.named(declared, text),
            _ => self.string(text),
        }
    }

    fn visit_none<E: Error>(self) -> Result<Tagged, E> {
        self.visit_unit()
    }

    fn visit_unit<E: Error>(self) -> Result<Tagged, E> {
        match (self.wanted, self.shape()) {
            (Wanted::Fields(case), _) if case.variant.fields == Fields::Unit => {
                Ok(Tagged::record(&case.variant, Vec::new()))
            }
            (_, Shape::Plain(Type::Unit)) => Ok(Tagged::Unit),
            (_, Shape::Applied(Type::Option, _)) => Ok(Tagged::record(&BUILT_IN.option[0], vec![])),
            _ => Err(self.found("null")),
        }
    }

    fn visit_some<D: Deserializer<'de>>(self, from: D) -> Result<Tagged, D::Error> {
        let Shape::Applied(Type::Option, parts) = self.shape() else { return self.read(from) };
        Ok(Tagged::record(&BUILT_IN.option[1], vec![self.same_place(parts[0]).deserialize(from)?]))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, from: D) -> Result<Tagged, D::Error> {
        self.wanting(self.wanted).deserialize(from)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, array: A) -> Result<Tagged, A::Error> {
        let list = |items| Tagged::data(Contents::List(items));
        Ok(match (self.wanted, self.shape()) {
            (Wanted::Fields(case), _) if let Fields::Positional(count) = case.variant.fields => {
                Tagged::record(
                    &case.variant,
                    self.items(array, Some(count), |at| case.fields[at].0)?,
                )
            }
            (_, Shape::Applied(Type::List, of)) => list(self.items(array, None, |_| of[0])?),
            (_, Shape::Array(item, len)) => {
                list(self.items(array, Some(*len as usize), |_| *item)?)
            }
            (_, Shape::Applied(Type::Tuple, of)) => {
                Tagged::record(&BUILT_IN.tuple, self.items(array, Some(of.len()), |at| of[at])?)
            }
            (_, Shape::Applied(Type::Set, of)) => {
                let members = self.items(array, None, |_| of[0])?.into_iter();
                sorted_entries(Type::Set, members.map(|it| (it, Tagged::Unit)).collect()).0
            }
            _ => return Err(self.found("an array")),
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, object: A) -> Result<Tagged, A::Error> {
        match (self.wanted, self.shape()) {
            (Wanted::Fields(case), _) if let Fields::Named(_) = case.variant.fields => {
                self.fields(case, object)
            }
            (_, Shape::Applied(Type::Map, of)) => self.entries(of, object),
            (_, Shape::Applied(Type::Result, _) | Shape::Declared(_)) => self.variant(object),
            _ => Err(self.found("an object")),
        }
    }
}
