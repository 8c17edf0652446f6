//! Dividing by a constant without dividing.

/// A multiplier and shift that divide by a constant, after Granlund and Montgomery, "Division by
/// Invariant Integers using Multiplication". Packed, so that it fits an instruction.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
pub(super) struct Reciprocal {
    /// The true multiplier, less 2⁶⁴.
    multiplier: i64,
    shift: u8,
}

impl Reciprocal {
    /// `divisor` is at least 2.
    pub(super) fn of(divisor: u32) -> Reciprocal {
        let shift = (divisor - 1).ilog2();
        let multiplier = (1_u128 << (64 + shift)) / u128::from(divisor) + 1;
        Reciprocal { multiplier: multiplier as i64, shift: shift as u8 }
    }

    #[inline(always)]
    pub(super) fn divide(self, a: i64) -> i64 {
        let high = ((i128::from(a) * i128::from(self.multiplier)) >> 64) as i64;
        high.wrapping_add(a).wrapping_shr(self.shift.into()).wrapping_sub(a >> 63)
    }
}

/// `a / 2ⁿ`, rounding towards zero, for `shift` from 1 to 62.
#[inline(always)]
pub(super) fn divide_by_power(a: i64, shift: u8) -> i64 {
    let bias = ((a >> 63) as u64).wrapping_shr(u32::from(shift).wrapping_neg());
    a.wrapping_add(bias as i64).wrapping_shr(shift.into())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Reciprocal, divide_by_power};

    /// Multiples of `divisor` and their neighbours are where an inexact reciprocal would show.
    fn dividends(a: i64, divisor: i64) -> impl Iterator<Item = i64> {
        let multiples = [a, i64::MIN, i64::MAX, 0].map(|a| a - a % divisor);
        let near =
            multiples.into_iter().flat_map(|m| [m.saturating_sub(1), m, m.saturating_add(1)]);
        near.chain([a, i64::MIN, i64::MAX])
    }

    proptest! {
        #[test]
        fn a_reciprocal_divides(a: i64, bits: u32, size in 0..31_u32) {
            let divisor = (bits >> size).max(2);
            for a in dividends(a, divisor.into()) {
                prop_assert_eq!(Reciprocal::of(divisor).divide(a), a / i64::from(divisor));
            }
        }

        #[test]
        fn a_shift_divides(a: i64, shift in 1..=62_u8) {
            for a in dividends(a, 1 << shift) {
                prop_assert_eq!(divide_by_power(a, shift), a / (1 << shift));
            }
        }
    }
}
