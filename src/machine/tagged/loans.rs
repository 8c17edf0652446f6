//! The host's data on the machines of tagged values.
//!
//! A tagged value has no lifetime, so a loan is only a number in the run's table. What leaves the
//! run is copied first.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::convert::Infallible;
use std::fmt;
use std::thread::{self, ThreadId};

use crate::runtime::Stop;
use crate::runtime::data::{self, Made, Map, Operand, Reader, View, Work};
use crate::runtime::lend::{Held, Lend, Loan, Loans, Mixed, PlanId, Slot, stays_lent};
use crate::runtime::primitive::Primitive;
use crate::runtime::tagged::Tagged;

/// What a machine needs of the table, without the lifetime of the host's data.
pub(crate) trait Borrowed {
    fn apply(
        &self,
        primitive: &Primitive,
        operands: &[&Tagged],
        work: &mut Work<'_, '_>,
    ) -> Result<Made<Tagged>, Stop>;

    /// The place of `key` in `map`, or the complement of where it would go.
    fn seek(&self, map: &Tagged, key: &Tagged, work: &mut Work<'_, '_>) -> Result<i64, Stop>;

    /// Makes `value` the run's own at its top, so that it can be written to.
    fn own(&self, value: &mut Tagged, work: &mut Work<'_, '_>) -> Result<(), Stop>;

    /// The same value with no loan in it.
    fn copy(&self, value: &Tagged, work: &mut Work<'_, '_>) -> Result<Tagged, Stop>;

    /// The bytes that it has allocated since it was last asked.
    fn take_allocated(&self) -> usize;
}

pub(crate) struct Table<'l, 'h> {
    loans: &'l Loans<'h>,
    /// A value is numbered once however often it is read, so the table is no larger than the data.
    numbers: RefCell<HashMap<(*const (dyn Lend + 'h), PlanId), u32>>,
    allocated: Cell<usize>,
}

/// A table that only its own thread can reach. Runs that have none may move between threads, and
/// they are of the same type as those that do.
pub(crate) struct OnThread<'a> {
    table: &'a dyn Borrowed,
    thread: ThreadId,
}

// SAFETY: `get` is the only way to the table, and it refuses every thread but the one that had it.
#[allow(unsafe_code)]
unsafe impl Sync for OnThread<'_> {}

impl std::panic::RefUnwindSafe for OnThread<'_> {}

impl<'a> OnThread<'a> {
    pub(crate) fn new(table: &'a dyn Borrowed) -> OnThread<'a> {
        OnThread { table, thread: thread::current().id() }
    }

    pub(super) fn get(&self) -> &'a dyn Borrowed {
        assert!(thread::current().id() == self.thread, "a run that borrows stays on its thread");
        self.table
    }
}

impl fmt::Debug for OnThread<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OnThread").finish_non_exhaustive()
    }
}

impl<'l, 'h> Table<'l, 'h> {
    pub(crate) fn new(loans: &'l Loans<'h>) -> Table<'l, 'h> {
        Table { loans, numbers: RefCell::default(), allocated: Cell::new(0) }
    }

    /// An input, if it is read in place.
    pub(crate) fn input(&self, index: usize) -> Option<Tagged> {
        self.loans.input(index).map(|loan| self.number(loan))
    }

    fn number(&self, loan: Loan<'h>) -> Tagged {
        let mut numbers = self.numbers.borrow_mut();
        let next = numbers.len() as u32;
        let number = *numbers.entry((loan.value, loan.plan)).or_insert(next);
        self.loans.set(number as usize, Slot::Data(loan));
        Tagged::loan(number)
    }

    fn hold(&self, held: Held<'h, Tagged>) -> Tagged {
        match held {
            Held::Own(value) => value,
            Held::Lent(loan) if stays_lent(self.loans.plans[loan.plan].kind) => self.number(loan),
            Held::Lent(loan) => self.open(loan),
        }
    }

    /// A value of the run's own, whose parts may be loans.
    fn open(&self, loan: Loan<'h>) -> Tagged {
        let whole = Mixed::<&Tagged>::lent(loan, self.loans);
        let value = Tagged::shallow(whole, |part| self.hold(part.keep()));
        let bytes =
            if let Tagged::Data(data) = &value { data.contents.bytes() } else { value.text_len() };
        self.allocated.update(|sum| sum + bytes);
        value
    }
}

impl Borrowed for Table<'_, '_> {
    fn apply(
        &self,
        primitive: &Primitive,
        operands: &[&Tagged],
        work: &mut Work<'_, '_>,
    ) -> Result<Made<Tagged>, Stop> {
        let operands = operands.iter().map(|&it| Mixed::new(it, self.loans));
        let made = data::apply(primitive, operands, work).map(|made| {
            let Ok(made) =
                made.map((), &|(), _, _| (), &mut |it, ()| Ok::<_, Infallible>(self.hold(it)));
            made
        });
        self.loans.check().and(made)
    }

    fn seek(&self, map: &Tagged, key: &Tagged, work: &mut Work<'_, '_>) -> Result<i64, Stop> {
        let place = Map::read(Mixed::new(map, self.loans))?.seek(Mixed::new(key, self.loans), work);
        self.loans.check().and(place)
    }

    fn own(&self, value: &mut Tagged, work: &mut Work<'_, '_>) -> Result<(), Stop> {
        let Held::Lent(loan) = Mixed::new(&*value, self.loans).keep() else { return Ok(()) };
        if let View::List(len) | View::Entries(_, len) = self.loans.view(loan) {
            work.room_for(len, size_of::<Tagged>())?;
        }
        *value = self.open(loan);
        self.loans.check()
    }

    fn copy(&self, value: &Tagged, work: &mut Work<'_, '_>) -> Result<Tagged, Stop> {
        let value = Mixed::new(value, self.loans);
        let copy = data::measure(value, work).map(|()| Tagged::copy(value));
        self.loans.check().and(copy)
    }

    fn take_allocated(&self) -> usize {
        self.allocated.take()
    }
}
