//! What has been seen at each place in some JSON.

use std::collections::HashMap;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// How many records types are inferred from.
pub const RECORDS: usize = 1000;

/// As deep as the library reads.
const MAX_NESTING: usize = 128;

/// How many values of each kind were at one place.
#[derive(Clone, Default)]
pub struct Sample {
    pub nulls: usize,
    pub bools: usize,
    pub numbers: usize,
    pub strings: usize,
    pub arrays: usize,
    pub objects: usize,
    pub has_float: bool,
    /// Whether an integer was too large for `i64`.
    pub has_huge: bool,
    pub items: Option<Box<Sample>>,
    /// In the order first seen.
    pub fields: Vec<(String, Sample)>,
    positions: HashMap<String, usize>,
}

impl Sample {
    /// Of bools, numbers, strings, arrays and objects.
    pub fn counts(&self) -> [usize; 5] {
        [self.bools, self.numbers, self.strings, self.arrays, self.objects]
    }

    pub fn total(&self) -> usize {
        self.nulls + self.counts().iter().sum::<usize>()
    }

    pub fn is_mixed(&self) -> bool {
        self.counts().iter().filter(|&&count| count > 0).count() > 1
    }

    /// Adds a value to it.
    pub fn seed(&mut self) -> Seed<'_> {
        Seed { sample: self, nesting: 0 }
    }

    pub fn merge(&mut self, other: &Sample) {
        self.nulls += other.nulls;
        self.bools += other.bools;
        self.numbers += other.numbers;
        self.strings += other.strings;
        self.arrays += other.arrays;
        self.objects += other.objects;
        self.has_float |= other.has_float;
        self.has_huge |= other.has_huge;
        other.items.iter().for_each(|items| self.items.get_or_insert_default().merge(items));
        other.fields.iter().for_each(|(key, sample)| self.field(key).merge(sample));
    }

    fn field(&mut self, key: &str) -> &mut Sample {
        let at = self.positions.get(key).copied().unwrap_or_else(|| {
            self.positions.insert(key.to_owned(), self.fields.len());
            self.fields.push((key.to_owned(), Sample::default()));
            self.fields.len() - 1
        });
        &mut self.fields[at].1
    }
}

pub struct Seed<'s> {
    sample: &'s mut Sample,
    nesting: usize,
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
        if self.nesting > MAX_NESTING {
            return Err(Error::custom(format!("the data nests more than {MAX_NESTING} deep")));
        }
        from.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.sample.nulls += 1;
        Ok(())
    }

    fn visit_bool<E>(self, _: bool) -> Result<(), E> {
        self.sample.bools += 1;
        Ok(())
    }

    fn visit_i64<E>(self, _: i64) -> Result<(), E> {
        self.sample.numbers += 1;
        Ok(())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.sample.has_huge |= i64::try_from(number).is_err();
        self.visit_i64(0)
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<(), E> {
        self.sample.has_float = true;
        self.visit_i64(0)
    }

    fn visit_str<E>(self, _: &str) -> Result<(), E> {
        self.sample.strings += 1;
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        self.sample.arrays += 1;
        let (items, nesting) = (self.sample.items.get_or_insert_default(), self.nesting + 1);
        while array.next_element_seed(Seed { sample: items, nesting })?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        self.sample.objects += 1;
        while let Some(key) = object.next_key::<String>()? {
            let sample = self.sample.field(&key);
            object.next_value_seed(Seed { sample, nesting: self.nesting + 1 })?;
        }
        Ok(())
    }
}
