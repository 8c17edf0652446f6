//! What every type of a rule can do, and how the built-in ones do it.

use std::cmp::Ordering;
use std::sync::Arc;

use stackwell_front::variant::{BUILT_IN, Variant};

use super::flow::{Halt, Sure, stuck, work};
use crate::StopKind;
use crate::runtime::data::direct::{Hand, Take};
use crate::runtime::tagged::{Contents, Tagged};
use crate::typed::run::context::{Context, Mode};

/// What a value counts for towards the size of another, besides any text.
pub(super) const VALUE_BYTES: usize = 8;

/// A value as the other machines hold it, for formatting and printing.
pub struct Shown(pub(super) Tagged);

/// How two values compare. `None` if a NaN decides it.
pub type Verdict<M> = Sure<Option<Ordering>, M>;

/// A type as a rule holds it, which may borrow from the host for `'a`.
pub trait Value<'a>: Clone + 'a {
    /// The same type as the host holds it.
    type Host: 'static;

    /// Takes constant time.
    fn lend(host: &'a Self::Host) -> Self;

    /// As [`lend`](Self::lend), with no copy where the two types are one.
    #[inline(always)]
    fn view<'s>(host: &'a Self::Host, slot: &'s mut Option<Self>) -> &'s Self
    where
        'a: 's,
    {
        slot.insert(Self::lend(host))
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self::Host, M>;

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M>;

    /// With `EQUALITY`, any difference may be given as either order.
    fn compare<const EQUALITY: bool, M: Mode>(
        &self,
        other: &Self,
        cx: &mut Context<M>,
    ) -> Verdict<M>;
}

/// Adds `bytes` to the size of the value being walked, which may have few parts, used many times.
#[inline(always)]
pub(super) fn walk<M: Mode>(cx: &mut Context<M>, bytes: usize) -> Sure<(), M> {
    if M::LIMITED {
        cx.ledger.walked = cx.ledger.walked.saturating_add(bytes);
        if cx.ledger.walked > cx.meter.limits.max_memory {
            return Err(Halt::of(StopKind::Memory));
        }
    }
    work(cx, bytes)
}

/// Starts a walk.
#[inline(always)]
pub(super) fn anew<'c, 'h, 'l, M: Mode>(
    cx: &'c mut Context<'h, 'l, M>,
) -> &'c mut Context<'h, 'l, M> {
    if M::LIMITED {
        cx.ledger.walked = 0;
    }
    cx
}

#[inline(always)]
pub fn equal<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, a: &T, b: &T) -> Sure<bool, M> {
    Ok(a.compare::<true, M>(b, anew(cx))? == Some(Ordering::Equal))
}

#[inline(always)]
pub fn compare<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, a: &T, b: &T) -> Verdict<M> {
    a.compare::<false, M>(b, anew(cx))
}

#[inline(always)]
pub fn order<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, a: &T, b: &T) -> Sure<Ordering, M> {
    compare(cx, a, b)?.ok_or_else(|| stuck(cx, "NaN has no place in an order"))
}

pub fn show<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, value: &T) -> Sure<Shown, M> {
    value.show(anew(cx))
}

pub fn print<'a, T: Value<'a>, M: Mode>(cx: &mut Context<M>, value: &T) -> Sure<(), M> {
    let shown = show(cx, value)?;
    cx.print(&shown.0.value()).map_err(Halt::exited)
}

pub(super) fn record<const N: usize>(variant: &Arc<Variant>, fields: [Shown; N]) -> Shown {
    Shown(Tagged::data(Contents::Record(Arc::clone(variant), fields.map(|it| it.0).into())))
}

macro_rules! scalars {
    ($($(#[$only:meta])? $ty:ty $(, $take:ident)?: |$value:pat_param| $tagged:expr;)*) => {$(
        $(#[$only])?
        impl<'a> Value<'a> for $ty {
            type Host = $ty;

            #[inline(always)]
            fn lend(host: &$ty) -> $ty {
                *host
            }

            #[inline(always)]
            fn view<'s>(host: &'a $ty, _: &'s mut Option<$ty>) -> &'s $ty
            where
                'a: 's,
            {
                host
            }

            #[inline(always)]
            fn export<M: Mode>(&self, _: &mut Context<M>) -> Sure<$ty, M> {
                Ok(*self)
            }

            fn show<M: Mode>(&self, _: &mut Context<M>) -> Sure<Shown, M> {
                let $value = *self;
                Ok(Shown($tagged))
            }

            #[inline(always)]
            fn compare<const E: bool, M: Mode>(&self, other: &$ty, _: &mut Context<M>) -> Verdict<M> {
                Ok(self.partial_cmp(other))
            }
        }

        $(#[$only])?
        impl<S> Take<S> for $ty {$(
            #[inline(always)]
            fn $take(value: $ty) -> Option<$ty> {
                Some(value)
            }
        )?}
    )*};
}

scalars! {
    (): |()| Tagged::Unit;
    bool, of_bool: |value| Tagged::Bool(value);
    i64, of_int: |value| Tagged::Int(value);
    f64, of_float: |value| Tagged::Float(value);
    Ordering, of_ordering: |order| record(&BUILT_IN.ordering[(order as i8 + 1) as usize], []).0;
    #[cfg(feature = "decimal")]
    rust_decimal::Decimal, of_decimal: |value| Tagged::data(Contents::Decimal(value));
}

impl<'a, T: Value<'a>> Value<'a> for Option<T> {
    type Host = Option<T::Host>;

    #[inline(always)]
    fn lend(host: &'a Self::Host) -> Self {
        host.as_ref().map(T::lend)
    }

    #[inline]
    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self::Host, M> {
        self.as_ref().map(|value| value.export(cx)).transpose()
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        Ok(match self {
            None => record(&BUILT_IN.option[0], []),
            Some(value) => record(&BUILT_IN.option[1], [value.show(cx)?]),
        })
    }

    #[inline]
    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        match (self, other) {
            (Some(a), Some(b)) => a.compare::<E, M>(b, cx),
            _ => Ok(self.is_some().partial_cmp(&other.is_some())),
        }
    }
}

impl<'a, T: Value<'a>, F: Value<'a>> Value<'a> for Result<T, F> {
    type Host = Result<T::Host, F::Host>;

    #[inline(always)]
    fn lend(host: &'a Self::Host) -> Self {
        host.as_ref().map(T::lend).map_err(F::lend)
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self::Host, M> {
        Ok(match self {
            Ok(value) => Ok(value.export(cx)?),
            Err(error) => Err(error.export(cx)?),
        })
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        Ok(match self {
            Ok(value) => record(&BUILT_IN.result[0], [value.show(cx)?]),
            Err(error) => record(&BUILT_IN.result[1], [error.show(cx)?]),
        })
    }

    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        match (self, other) {
            (Ok(a), Ok(b)) => a.compare::<E, M>(b, cx),
            (Err(a), Err(b)) => a.compare::<E, M>(b, cx),
            _ => Ok(self.is_err().partial_cmp(&other.is_err())),
        }
    }
}

/// Each tuple, from that of the fields in brackets to that of them all.
macro_rules! tuples {
    ([$($done:tt)+] $next:ident $next_at:tt $($later:tt)*) => {
        tuples!([$($done)+]);
        tuples!([$($done)+ $next $next_at] $($later)*);
    };
    ([$($part:ident $at:tt)+]) => {
        impl<'a, $($part: Value<'a>),+> Value<'a> for ($($part,)+) {
            type Host = ($($part::Host,)+);

            #[inline(always)]
            fn lend(host: &'a Self::Host) -> Self {
                ($($part::lend(&host.$at),)+)
            }

            fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self::Host, M> {
                Ok(($(self.$at.export(cx)?,)+))
            }

            fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
                Ok(record(&BUILT_IN.tuple, [$(self.$at.show(cx)?),+]))
            }

            #[inline]
            fn compare<const Q: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
                $(match self.$at.compare::<Q, M>(&other.$at, cx)? {
                    Some(Ordering::Equal) => {}
                    decided => return Ok(decided),
                })+
                Ok(Some(Ordering::Equal))
            }
        }
    };
}

tuples!([A 0] B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);

impl<S, A: Take<S>, B: Take<S>> Take<S> for (A, B) {
    #[inline(always)]
    fn of_pair(a: impl Hand, b: impl Hand, source: &S) -> Option<Self> {
        Some((a.hand(source)?, b.hand(source)?))
    }
}

impl<S, T: Take<S>> Take<S> for Option<T> {
    #[inline(always)]
    fn of_option(option: Option<impl Hand>, source: &S) -> Option<Self> {
        option.map_or(Some(None), |value| value.hand(source).map(Some))
    }
}

impl<S, T: Take<S>, F: Take<S>> Take<S> for Result<T, F> {
    #[inline(always)]
    fn of_result(result: Result<impl Hand, impl Hand>, source: &S) -> Option<Self> {
        match result {
            Ok(value) => value.hand(source).map(Ok),
            Err(error) => error.hand(source).map(Err),
        }
    }
}
