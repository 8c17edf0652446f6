//! The Rust values that an `expr!` with data copies, as the types that its text takes them for.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::flow::Halt;
use crate::StopKind;
use crate::typed::run::context::Mode;

#[diagnostic::on_unimplemented(
    message = "the expression takes this for `{T}`, but it is a Rust value of type `{Self}`",
    label = "read as `{T}`",
    note = "a macro cannot see Rust's types, so it goes by how the text uses each value",
    note = "say the type in the text, as in `let prices: Vec<f64> = prices;` or `sum::<f64>()`"
)]
pub trait Gathered<T> {
    /// `None` if it does not fit.
    fn gathered(&self) -> Option<T>;
}

/// The end of a run whose Rust values did not fit.
pub fn misfit<M: Mode>() -> Halt<M> {
    Halt::of(StopKind::Overflow)
}

macro_rules! gathered {
    (@ [$($generics:tt)*] $from:ty, $to:ty, $value:ident, $read:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Gathered<$to> for $from {
            #[inline]
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn gathered(&self) -> Option<$to> {
                let $value = self;
                $read
            }
        }
    };
    ($($generics:tt $($from:ty),+ => $to:ty: |$value:ident| $read:expr;)*) => {
        $($(gathered!(@ $generics $from, $to, $value, $read);)+)*
    };
}

gathered! {
    [] i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, std::num::NonZeroI64 => i64:
        |value| i64::try_from(*value).ok();
    [] f32, f64 => f64: |value| Some(f64::from(*value));
    [] bool => bool: |value| Some(*value);
    [] std::cmp::Ordering => std::cmp::Ordering: |value| Some(*value);
    [] str, String, char, Cow<'_, str>, crate::typed::Str<'_> => String: |text| Some(text.to_string());
    [T, V: Gathered<T> + ?Sized] &V, &mut V, Box<V>, Rc<V>, Arc<V> => T: |value| V::gathered(value);
}

#[cfg(feature = "decimal")]
gathered!([] rust_decimal::Decimal => rust_decimal::Decimal: |value| Some(*value););
