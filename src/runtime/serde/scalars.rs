//! Reading numbers and strings, and saying what was expected instead.

use std::sync::Arc;

use serde::de::Error;
use stackwell_front::shape::{Shape, ShapeId};
use stackwell_front::variant::Fields;

use super::reading::{Seed, Wanted, shown};
use crate::runtime::Type;
use crate::runtime::tagged::Tagged;

/// Above this, a float no longer says which integer was written.
const EXACT: f64 = (1_u64 << 53) as f64;

impl<'r> Seed<'r> {
    #[inline]
    pub(super) fn shape(self) -> &'r Shape {
        match self.wanted {
            Wanted::Value(id) | Wanted::Key(id) => &self.reading.table.shapes[id],
            Wanted::Fields(_) => &self.reading.table.shapes[ShapeId::ANY],
        }
    }

    pub(super) fn expected(self) -> String {
        let array = |count: usize| format!("an array of {count}");
        let words = match (self.wanted, self.shape()) {
            (Wanted::Fields(case), _) => match case.variant.fields {
                Fields::Unit => "null",
                Fields::Positional(count) => return array(count),
                Fields::Named(_) => "an object",
            },
            (_, Shape::Plain(Type::Unit)) => "null",
            (_, Shape::Plain(Type::Bool)) => "true or false",
            (_, Shape::Plain(Type::Int)) => "an integer",
            (_, Shape::Natural) => "an integer that is not negative",
            (_, Shape::Plain(Type::Float | Type::Decimal)) => "a number",
            (_, Shape::Plain(Type::Str)) => "a string",
            (_, Shape::Applied(Type::List | Type::Set, _)) => "an array",
            (_, Shape::Applied(Type::Map, _)) => "an object",
            (_, Shape::Applied(Type::Result, _)) => r#"an object with "Ok" or "Err""#,
            (_, Shape::Applied(_, parts)) => return array(parts.len()),
            (_, Shape::Array(_, length)) => return array(*length as usize),
            (_, Shape::Declared(declared)) => return format!("a variant of `{}`", declared.name),
            (_, Shape::Any | Shape::Plain(_)) => "a declared type here",
        };
        words.to_owned()
    }

    #[cold]
    pub(super) fn found<E: Error>(self, found: impl std::fmt::Display) -> E {
        self.fail(format!("expected {}, found {found}", self.expected()))
    }

    #[inline]
    pub(super) fn integer<E: Error>(self, number: i128) -> Result<Tagged, E> {
        match (self.shape(), i64::try_from(number)) {
            (Shape::Plain(Type::Int), Ok(number)) | (Shape::Natural, Ok(number @ 0..)) => {
                Ok(Tagged::Int(number))
            }
            (Shape::Plain(Type::Int) | Shape::Natural, Err(_)) => {
                Err(self.fail(format!("{number} does not fit `i64`")))
            }
            (Shape::Plain(Type::Float), _) => Ok(Tagged::Float(number as f64)),
            _ => Err(self.found(number)),
        }
    }

    pub(super) fn float<E: Error>(self, number: f64) -> Result<Tagged, E> {
        match self.shape() {
            Shape::Plain(Type::Float) => Ok(Tagged::Float(number)),
            Shape::Plain(Type::Int) | Shape::Natural if number.fract() == 0.0 => {
                match number.abs() < EXACT {
                    true => self.integer(number as i128),
                    false => {
                        Err(self.fail(format!("{number:?} is too large to be an exact `i64`")))
                    }
                }
            }
            _ => Err(self.found(format_args!("{number:?}"))),
        }
    }

    #[inline]
    pub(super) fn string<E: Error>(self, text: &str) -> Result<Tagged, E> {
        match (self.shape(), self.wanted) {
            (Shape::Plain(Type::Str), _) => Ok(Tagged::Str(Arc::new(text.to_owned()))),
            (Shape::Plain(Type::Int) | Shape::Natural, Wanted::Key(_))
                if let Ok(number) = text.parse() =>
            {
                self.integer(number)
            }
            (Shape::Plain(Type::Bool), Wanted::Key(_)) if let Ok(value) = text.parse() => {
                Ok(Tagged::Bool(value))
            }
            #[cfg(feature = "decimal")]
            (Shape::Plain(Type::Decimal), _) => self.decimal(text, || shown(text)),
            _ => Err(self.found(shown(text))),
        }
    }

    /// From the JSON of a number or of a string.
    #[cfg(feature = "decimal")]
    pub(super) fn decimal_from_json<E: Error>(self, json: &str) -> Result<Tagged, E> {
        match json.as_bytes().first() {
            Some(b'"') => self.string(&serde_json::from_str::<String>(json).map_err(E::custom)?),
            Some(b'[') => Err(self.found("an array")),
            Some(b'{') => Err(self.found("an object")),
            _ => self.decimal(json, || shown(json).replace('"', "")),
        }
    }

    #[cfg(feature = "decimal")]
    fn decimal<E: Error>(self, text: &str, shown: impl Fn() -> String) -> Result<Tagged, E> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = digits.strip_prefix(['-', '+']).unwrap_or(digits);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all = || whole.bytes().chain(fraction.bytes());
        let (Ok(exponent), true) = (
            exponent.parse::<i32>(),
            all().next().is_some() && all().all(|it| it.is_ascii_digit()),
        ) else {
            return Err(self.found(shown()));
        };
        let exact = |fraction: &str| {
            let push =
                |sum: i128, digit: u8| sum.checked_mul(10)?.checked_add((digit - b'0').into());
            let mantissa = whole.bytes().chain(fraction.bytes()).try_fold(0, push)?;
            let scale = fraction.len() as i64 - i64::from(exponent);
            let zeros = 10_i128.checked_pow(u32::try_from(-scale.min(0)).ok()?)?;
            let mantissa =
                mantissa.checked_mul(if digits.starts_with('-') { -zeros } else { zeros })?;
            let scale = u32::try_from(scale.max(0)).ok()?;
            rust_decimal::Decimal::try_from_i128_with_scale(mantissa, scale).ok()
        };
        match exact(fraction).or_else(|| exact(fraction.trim_end_matches('0'))) {
            Some(value) => Ok(Tagged::data(crate::runtime::tagged::Contents::Decimal(value))),
            None => Err(self.fail(format!("{} has more digits than a `Decimal` holds", shown()))),
        }
    }
}
