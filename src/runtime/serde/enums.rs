//! Reading an enum, in each of the ways that serde tags one.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use stackwell_front::shape::{Case, Declared};
use stackwell_front::syntax::list;
use stackwell_front::variant::{Fields, Tagging};

use super::buffer::{Json, Text};
use super::reading::{Seed, Wanted, shown};
use crate::runtime::schema::{Misfit, PathStep};
use crate::runtime::tagged::Tagged;

/// How many times over a value may be read. Untagged enums within others multiply the tries.
const MAX_TRIES: usize = 1024;

impl<'r> Seed<'r> {
    pub(super) fn case<E: Error>(self, declared: &'r Declared, name: &str) -> Result<&'r Case, E> {
        let tagged =
            || declared.cases.iter().filter(|it| it.variant.wire.tagging != Tagging::Untagged);
        let found = tagged().find(|it| it.variant.key() == name);
        found.or_else(|| tagged().find(|it| it.variant.wire.is_other)).ok_or_else(|| {
            let known = list(tagged().map(|it| it.variant.key()));
            self.fail(format!("expected one of {known}, found {}", shown(name)))
        })
    }

    /// A variant that is written as only its name.
    pub(super) fn named<E: Error>(self, declared: &'r Declared, name: &str) -> Result<Tagged, E> {
        match self.case(declared, name)? {
            case if case.variant.fields == Fields::Unit => {
                Ok(Tagged::record(&case.variant, vec![]))
            }
            _ => Err(self.fail(format!("{0} has fields, so write {{{0}: …}}", shown(name)))),
        }
    }

    /// For an enum whose variant cannot be told from its first key.
    pub(super) fn buffered<'de, D: Deserializer<'de>>(
        self,
        declared: &'r Declared,
        from: D,
    ) -> Result<Tagged, D::Error> {
        let json = Json.deserialize(from)?;
        if !self.is_buffered {
            self.reading.retries.set((MAX_TRIES + declared.cases.len()).saturating_mul(json.len()));
        }
        let this = Seed { is_buffered: true, ..self };
        let (untagged, tagged): (Vec<_>, Vec<_>) =
            declared.cases.iter().partition(|it| it.variant.wire.tagging == Tagging::Untagged);
        let by_tag = tagged.first().map(|case| match &case.variant.wire.tagging {
            Tagging::Internal(tag) => {
                this.replay(&json, |from| this.by_tag(declared, tag, &json, from))
            }
            _ => this.replay(&json, |from| from.deserialize_any(this)),
        });
        match by_tag {
            Some(read) if read.is_ok() || untagged.is_empty() => {
                read.map_err(|it| self.fail_with(it))
            }
            _ => this.first_that_fits(declared, &untagged, &json).map_err(|it| self.fail_with(it)),
        }
    }

    fn first_that_fits(
        self,
        of: &Declared,
        cases: &[&'r Case],
        json: &str,
    ) -> Result<Tagged, Misfit> {
        let mut reasons = Vec::new();
        for case in cases {
            match self.replay(json, |from| self.wanting(Wanted::Fields(case)).deserialize(from)) {
                Ok(value) => return Ok(value),
                Err(misfit) if self.reading.retries.get() == 0 => return Err(misfit),
                Err(misfit) => reasons.push(format!("as `{}`, {misfit}", case.variant.name)),
            }
        }
        let reasons = reasons.join("; ");
        let end = reasons.floor_char_boundary(400);
        let (name, more) = (&of.name, if end < reasons.len() { "…" } else { "" });
        Err(Misfit::new(format!("no variant of `{name}` fits: {}{more}", &reasons[..end])))
    }

    fn by_tag(
        self,
        declared: &'r Declared,
        tag: &'r str,
        json: &str,
        from: &mut Replay<'_>,
    ) -> serde_json::Result<Tagged> {
        if !json.starts_with('{') {
            return Err(self.fail(format!("expected an object with the key {tag:?}")));
        }
        let name = from.deserialize_map(TagOf(self, tag))?;
        let case = self.case(declared, &name).map_err(|error| self.at_key(tag, error))?;
        if case.variant.fields == Fields::Unit {
            return Ok(Tagged::record(&case.variant, Vec::new()));
        }
        let fields = Seed { tag: Some(tag), ..self.wanting(Wanted::Fields(case)) };
        self.replay(json, |from| fields.deserialize(from)).map_err(|it| self.fail_with(it))
    }

    fn replay(
        self,
        json: &str,
        read: impl FnOnce(&mut Replay<'_>) -> serde_json::Result<Tagged>,
    ) -> Result<Tagged, Misfit> {
        let left = self.reading.retries.get().saturating_sub(json.len());
        self.reading.retries.set(left);
        if left == 0 {
            return Err(Misfit::new("there are too many ways to read this; tag its enums".into()));
        }
        read(&mut serde_json::Deserializer::from_str(json))
            .map_err(|it| self.reading.take_misfit(&it))
    }
}

type Replay<'a> = serde_json::Deserializer<serde_json::de::StrRead<'a>>;

/// Finds the string at one key of an object.
struct TagOf<'r>(Seed<'r>, &'r str);

impl<'de> Visitor<'de> for TagOf<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let (TagOf(seed, tag), mut name) = (self, None);
        let fail = |message: &str| {
            seed.fail_with(Misfit::new(message.to_owned()).within(PathStep::Key(tag.to_owned())))
        };
        while let Some(key) = object.next_key_seed(Text)? {
            if key != tag {
                object.next_value::<IgnoredAny>()?;
            } else if name.is_some() {
                return Err(fail("this key comes twice"));
            } else {
                name = Some(object.next_value().map_err(|_| fail("expected a string"))?);
            }
        }
        name.ok_or_else(|| fail("this key is missing"))
    }
}
