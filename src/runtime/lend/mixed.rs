//! A machine's own values and the host's, as one kind of thing to read.

use std::cmp::Ordering;

use super::loans::{Loan, Loans};
use super::value::{Entry, Lent};
use crate::runtime::data::{self, Dense, Places, Reader, View, Work};
use crate::runtime::{Limits, Meter, Type};

/// The place of what a look-up found. The library reads it before it looks up anything else.
const FOUND: i64 = 1 << 62;

/// A machine's value, which may stand for one of the host's.
pub(crate) trait MayBeLent<'a>: Reader<'a> {
    fn loan<'h>(self, loans: &Loans<'h>) -> Option<Loan<'h>>;
}

#[derive(Clone, Copy)]
pub(crate) enum Held<'h, O> {
    Own(O),
    Lent(Loan<'h>),
}

#[derive(Clone, Copy)]
pub(crate) struct Mixed<'a, 'h, R> {
    held: Held<'h, R>,
    loans: &'a Loans<'h>,
}

impl<'a, 'h, R: MayBeLent<'a>> Mixed<'a, 'h, R> {
    #[inline]
    pub(crate) fn new(value: R, loans: &'a Loans<'h>) -> Self {
        Mixed { held: value.loan(loans).map_or(Held::Own(value), Held::Lent), loans }
    }

    #[inline]
    pub(crate) fn lent(loan: Loan<'h>, loans: &'a Loans<'h>) -> Self {
        Mixed { held: Held::Lent(loan), loans }
    }

    fn pair(self, map: Loan<'h>, (key, value): Entry<'h>) -> (Self, Self) {
        let (loans, parts) = (self.loans, &self.loans.plans[map.plan].parts);
        (
            Mixed::lent(loans.open(key, parts[0]), loans),
            Mixed::lent(loans.open(value, parts[1]), loans),
        )
    }

    fn in_order(self, map: Loan<'h>, at: usize) -> (Self, Self) {
        let sort = |entries: &mut [Entry<'h>]| {
            let limits = Limits::new().max_memory(usize::MAX);
            let mut meter = Meter::new(&limits);
            entries.sort_unstable_by(|&a, &b| match (a.0.lend(), b.0.lend()) {
                (Lent::Str(a), Lent::Str(b)) => a.cmp(b),
                _ => data::order(
                    self.pair(map, a).0,
                    self.pair(map, b).0,
                    &mut Work::new(&mut meter),
                )
                .unwrap_or(Ordering::Equal),
            });
        };
        let entry = self.loans.entry(map, at, sort);
        self.pair(map, entry.expect("a map has as many entries as its length says"))
    }
}

impl<'h> Loans<'h> {
    #[inline]
    pub(crate) fn view(&self, loan: Loan<'h>) -> View<'h> {
        let kind = self.plans[loan.plan].kind;
        match kind {
            Type::List => View::List(loan.count),
            Type::Map | Type::Set => View::Entries(kind, loan.count),
            _ if kind.is_compound() => {
                let case = self.case(loan);
                View::Record(&case.variant, case.fields.len())
            }
            _ => match (kind, loan.value.lend()) {
                (Type::Unit, _) => View::Unit,
                (Type::Bool, Lent::Bool(value)) => View::Bool(value),
                (Type::Int, Lent::Int(value)) => View::Int(value),
                (Type::Float, Lent::Float(value)) => View::Float(value),
                (Type::Str, Lent::Str(text)) => View::Str(text),
                #[cfg(feature = "decimal")]
                (Type::Decimal, Lent::Decimal(value)) => View::Decimal(*value),
                (_, other) => View::Int(self.refuse(other) as i64),
            },
        }
    }
}

impl<'a, 'h, R: MayBeLent<'a>> Reader<'a> for Mixed<'a, 'h, R> {
    type Owned = Held<'h, R::Owned>;

    #[inline]
    fn view(self) -> View<'a> {
        match self.held {
            Held::Own(value) => value.view(),
            Held::Lent(loan) => self.loans.view(loan),
        }
    }

    #[inline]
    fn part(self, index: usize) -> Self {
        let loans = self.loans;
        match self.held {
            Held::Own(whole) => Mixed::new(whole.part(index), loans),
            Held::Lent(list) if loans.plans[list.plan].kind == Type::List => {
                Mixed::lent(loans.item(list, index), loans)
            }
            Held::Lent(record) => Mixed::lent(loans.field(record, index), loans),
        }
    }

    fn entry_at(self, place: i64) -> Option<(Self, Self)> {
        match self.held {
            Held::Own(map) => {
                let (key, value) = map.entry_at(place)?;
                Some((Mixed::new(key, self.loans), Mixed::new(value, self.loans)))
            }
            Held::Lent(map) if place == FOUND => Some(self.pair(map, self.loans.found.get()?)),
            Held::Lent(map) => Some(self.in_order(map, Dense(map.count).index(place)?)),
        }
    }

    fn with_places<T>(self, ask: impl FnOnce(&dyn Places) -> T) -> T {
        match self.held {
            Held::Own(map) => map.with_places(ask),
            Held::Lent(map) => ask(&Dense(map.count)),
        }
    }

    fn seek<E>(self, mut order: impl FnMut(Self) -> Result<Ordering, E>) -> Result<i64, E> {
        match self.held {
            Held::Own(map) => map.seek(|key| order(Mixed::new(key, self.loans))),
            Held::Lent(map) => Dense(map.count).seek(|at| order(self.in_order(map, at).0)),
        }
    }

    fn look_up(self, key: Self) -> Option<i64> {
        let Held::Lent(map) = self.held else { return None };
        let found = map.value.find(match key.view() {
            View::Bool(key) => Lent::Bool(key),
            View::Int(key) => Lent::Int(key),
            View::Str(key) => Lent::Str(key),
            _ => return None,
        })?;
        self.loans.found.set(found);
        Some(if found.is_some() { FOUND } else { -1 })
    }

    #[inline]
    fn keep(self) -> Self::Owned {
        match self.held {
            Held::Own(value) => Held::Own(value.keep()),
            Held::Lent(loan) => Held::Lent(loan),
        }
    }

    fn unit() -> Self::Owned {
        Held::Own(R::unit())
    }
}
