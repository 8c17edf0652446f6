//! The meanings of rows on `Decimal` that take more than a line.

use rust_decimal::{Decimal, RoundingStrategy};
use stackwell_front::variant::Variant;

use super::work::thrown;
use crate::runtime::{Stop, message};

pub(super) fn divisor(value: Decimal) -> Result<Decimal, Stop> {
    if value.is_zero() { Err(thrown(message::DIVISION_BY_ZERO)) } else { Ok(value) }
}

pub(super) fn round(value: Decimal, places: i64, way: &Variant) -> Decimal {
    let strategy = match &*way.name {
        "MidpointAwayFromZero" => RoundingStrategy::MidpointAwayFromZero,
        "MidpointTowardZero" => RoundingStrategy::MidpointTowardZero,
        "ToZero" => RoundingStrategy::ToZero,
        "AwayFromZero" => RoundingStrategy::AwayFromZero,
        "ToNegativeInfinity" => RoundingStrategy::ToNegativeInfinity,
        "ToPositiveInfinity" => RoundingStrategy::ToPositiveInfinity,
        _ => RoundingStrategy::MidpointNearestEven,
    };
    value.round_dp_with_strategy(places.clamp(0, Decimal::MAX_SCALE.into()) as u32, strategy)
}

pub(super) fn parse(text: &str) -> Result<Decimal, String> {
    // The crate's parser recurses on each character, which only an optimised build makes a loop.
    const MAX_BYTES: usize = 200;
    if text.len() > MAX_BYTES {
        return Err("Invalid decimal: too many digits".to_owned());
    }
    super::text::parse(text)
}
