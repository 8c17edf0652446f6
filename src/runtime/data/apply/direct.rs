//! Each row as a function of its own, for a caller that knows the row and the type of its result.

#![allow(non_snake_case, reason = "each function has its row's name")]

use super::*;

/// A type that can hold what some meanings give. `S` is what a borrowed string is a part of.
///
/// The checker has matched each row to its result, so no other method is ever called.
pub trait Take<S>: Sized {
    fn of_bool(_: bool) -> Option<Self> {
        None
    }
    fn of_int(_: i64) -> Option<Self> {
        None
    }
    fn of_float(_: f64) -> Option<Self> {
        None
    }
    #[cfg(feature = "decimal")]
    fn of_decimal(_: Decimal) -> Option<Self> {
        None
    }
    fn of_ordering(_: Ordering) -> Option<Self> {
        None
    }
    fn of_string(_: String) -> Option<Self> {
        None
    }
    fn of_part(_: &str, _: &S) -> Option<Self> {
        None
    }
    fn of_pair(_: impl Hand, _: impl Hand, _: &S) -> Option<Self> {
        None
    }
    fn of_option(_: Option<impl Hand>, _: &S) -> Option<Self> {
        None
    }
    fn of_result(_: Result<impl Hand, impl Hand>, _: &S) -> Option<Self> {
        None
    }
}

/// What a meaning can give.
pub trait Hand {
    fn hand<S, T: Take<S>>(self, source: &S) -> Option<T>;
}

macro_rules! hands {
    ($($(#[$only:meta])? [$($generics:tt)*] $ty:ty: |$value:pat_param, $source:pat_param| $taken:expr;)*) => {$(
        $(#[$only])?
        impl<$($generics)*> Hand for $ty {
            #[inline(always)]
            #[allow(clippy::let_unit_value)]
            fn hand<S, T: Take<S>>(self, $source: &S) -> Option<T> {
                let $value = self;
                $taken
            }
        }
    )*};
}

hands! {
    [O] Made<O>: |_, _| None;
    [] (): |_, _| None;
    [] bool: |value, _| T::of_bool(value);
    [] i64: |value, _| T::of_int(value);
    [] usize: |value, _| T::of_int(value as i64);
    [] f64: |value, _| T::of_float(value);
    #[cfg(feature = "decimal")] [] Decimal: |value, _| T::of_decimal(value);
    [] Ordering: |value, _| T::of_ordering(value);
    [] String: |text, _| T::of_string(text);
    [] &str: |text, source| T::of_part(text, source);
    [A: Hand, B: Hand] (A, B): |(a, b), source| T::of_pair(a, b, source);
    [A: Hand] Option<A>: |option, source| T::of_option(option, source);
    [A: Hand, B: Hand] Result<A, B>: |result, source| T::of_result(result, source);
}

/// Says what kind of value a meaning makes, where it does not say so itself.
#[inline(always)]
fn given<O, G: Give<O>>(result: G) -> G {
    result
}

macro_rules! define {
    ($($(#[$only:meta])? $op:ident: $failure:ident $signature:literal
        |$work:pat_param, $($operand:ident: $ty:ty),*| $meaning:expr;)*) => {$(
        $(#[$only])?
        #[inline(always)]
        pub(crate) fn $op<'a, R: Reader<'a>, S, T: Take<S>>(
            operands: &[R],
            source: &S,
            $work: &mut Work<'_, '_>,
        ) -> Result<T, Stop> {
            let mut operands = operands.iter().copied();
            $(let $operand: $ty = Operand::read(next(&mut operands)?)?;)*
            given::<R::Owned, _>($meaning).hand(source).ok_or_else(|| stuck("a result has the wrong type"))
        }
    )*};
}

stackwell_front::data_primitives!(define);
