//! The meanings of rows on numbers that take more than a line.

use std::cmp::Ordering;

pub(super) fn power(base: i64, exponent: i64) -> Option<i64> {
    // Only 0, 1 and -1 survive a large exponent, and they need only its parity.
    let exponent = if exponent > 64 { 64 + exponent % 2 } else { exponent };
    base.checked_pow(u32::try_from(exponent).ok()?)
}

/// Processors and compilers differ in the sign that they give a NaN, so every NaN comes last.
pub(super) fn total_cmp(a: f64, b: f64) -> Ordering {
    let [a, b] = [a, b].map(|x| if x.is_nan() { f64::NAN } else { x });
    a.total_cmp(&b)
}
