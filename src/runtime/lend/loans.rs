//! What one run has borrowed from its host.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

use super::plan::{CasePlan, PlanId, Plans};
use super::value::{Entry, Lend, Lent};
use crate::runtime::{Stop, StopKind, Type};

/// A table larger than this is freed after its run.
const KEPT: usize = 1 << 16;

/// A value of the host's. What it said of its outside is kept, so that it cannot say otherwise later.
#[derive(Clone, Copy)]
pub(crate) struct Loan<'h> {
    pub(crate) value: &'h dyn Lend,
    pub(crate) plan: PlanId,
    /// The position of a record's variant, or a collection's length.
    pub(crate) count: usize,
}

#[derive(Clone, Copy)]
pub(crate) enum Slot<'h> {
    Text(&'h str),
    Data(Loan<'h>),
}

pub(crate) struct Loans<'h> {
    pub(crate) plans: &'h Plans,
    pub(crate) root: &'h dyn Lend,
    /// What the machine's numbers stand for. It decides which are free.
    slots: RefCell<Vec<Slot<'h>>>,
    sorted: RefCell<Option<Sorted<'h>>>,
    /// What the last look-up found.
    pub(super) found: Cell<Option<Entry<'h>>>,
    /// A reader cannot fail, so it leaves this for [`Loans::check`].
    fault: Cell<Option<StopKind>>,
}

/// The entries of the maps that have been gone through, each map's in order.
#[derive(Default)]
struct Sorted<'h> {
    entries: Vec<Entry<'h>>,
    ranges: HashMap<(usize, PlanId), Range<usize>>,
    last: Option<((usize, PlanId), Range<usize>)>,
}

thread_local! {
    // Empty tables, whose memory saves the next run an allocation.
    static SLOTS: Cell<Vec<Slot<'static>>> = const { Cell::new(Vec::new()) };
    static SORTED: Cell<Option<Sorted<'static>>> = const { Cell::new(None) };
}

/// An empty table for another lifetime. Collecting reuses the memory, as the items are of one size.
#[inline]
fn recycled<A, B>(mut table: Vec<A>) -> Vec<B> {
    table.clear();
    if table.capacity() > KEPT {
        Vec::new()
    } else {
        table.into_iter().map(|_| unreachable!()).collect()
    }
}

impl<'h> Loans<'h> {
    #[inline]
    pub(crate) fn new(plans: &'h Plans, root: &'h dyn Lend) -> Loans<'h> {
        let slots = RefCell::new(SLOTS.try_with(Cell::take).unwrap_or_default());
        Loans { plans, root, slots, sorted: None.into(), found: None.into(), fault: None.into() }
    }

    /// Leaves its memory for the thread's next run.
    #[inline]
    pub(crate) fn finish(&self) {
        // This fails only while the thread is ending.
        let _ = SLOTS.try_with(|kept| kept.set(recycled(self.slots.take())));
        if self.sorted.borrow().is_some()
            && let Some(Sorted { entries, mut ranges, .. }) = self.sorted.take()
        {
            ranges.clear();
            ranges.shrink_to(KEPT / 64);
            let sorted = Sorted { entries: recycled(entries), ranges, last: None };
            let _ = SORTED.try_with(|kept| kept.set(Some(sorted)));
        }
    }

    #[inline]
    pub(crate) fn slot(&self, number: usize) -> Slot<'h> {
        self.slots.borrow()[number]
    }

    /// `number` is one that was used before, or the next.
    #[inline]
    pub(crate) fn set(&self, number: usize, slot: Slot<'h>) {
        let mut slots = self.slots.borrow_mut();
        if number < slots.len() { slots[number] = slot } else { slots.push(slot) }
    }

    /// An input that is read in place.
    pub(crate) fn input(&self, index: usize) -> Option<Loan<'h>> {
        let (plan, field) = (*self.plans.inputs.get(index)?)?;
        Some(self.open(field.map_or(self.root, |at| self.root.part(at)), plan))
    }

    #[inline]
    pub(crate) fn open(&self, value: &'h dyn Lend, id: PlanId) -> Loan<'h> {
        let plan = &self.plans[id];
        let count = match plan.kind {
            Type::Enum | Type::Option | Type::Result => match value.lend() {
                Lent::Record(tag) if tag < plan.cases.len() => tag,
                other => self.refuse(other),
            },
            Type::List | Type::Map | Type::Set => match value.lend() {
                Lent::Collection(len) if len <= isize::MAX as usize => len,
                other => self.refuse(other),
            },
            _ => 0,
        };
        Loan { value, plan: id, count }
    }

    #[inline]
    pub(crate) fn case(&self, record: Loan<'h>) -> &'h CasePlan {
        &self.plans[record.plan].cases[record.count]
    }

    /// A field of a record, counted as the text counts them.
    #[inline]
    pub(crate) fn field(&self, record: Loan<'h>, at: usize) -> Loan<'h> {
        let (at, plan) = self.case(record).fields[at];
        self.open(record.value.part(at), plan)
    }

    #[inline]
    pub(crate) fn item(&self, list: Loan<'h>, at: usize) -> Loan<'h> {
        self.open(list.value.part(at), self.plans[list.plan].parts[0])
    }

    /// Notes that a value is not one of its plan's.
    #[cold]
    pub(crate) fn refuse(&self, found: Lent<'_>) -> usize {
        let kind = if let Lent::TooLarge = found { StopKind::Overflow } else { StopKind::Stuck };
        self.fault.set(self.fault.get().or(Some(kind)));
        0
    }

    /// Fails if anything read so far was refused. What was worked out from it must not be used.
    #[inline]
    pub(crate) fn check(&self) -> Result<(), Stop> {
        match self.fault.get() {
            None => Ok(()),
            Some(StopKind::Overflow) => Err(too_large()),
            Some(kind) => Err(Stop::with_message(kind, "a value of the host's is not of its type")),
        }
    }

    /// The entry of `map` that is `at` in the order that `sort` gives them.
    pub(super) fn entry(
        &self,
        map: Loan<'h>,
        at: usize,
        sort: impl FnOnce(&mut [Entry<'h>]),
    ) -> Option<Entry<'h>> {
        let key = (std::ptr::from_ref(map.value).addr(), map.plan);
        if let Some(Sorted { entries, last: Some((last, range)), .. }) = &*self.sorted.borrow()
            && *last == key
        {
            return entries[range.clone()].get(at).copied();
        }
        // It is taken out meanwhile, since the keys that are compared may hold maps themselves.
        let spare = || SORTED.try_with(Cell::take).ok().flatten();
        let mut sorted = self.sorted.take().or_else(spare).unwrap_or_default();
        let entries = &mut sorted.entries;
        let range = sorted.ranges.entry(key).or_insert_with(|| {
            let start = entries.len();
            map.value.entries(entries);
            sort(&mut entries[start..]);
            start..entries.len()
        });
        let entry = entries[range.clone()].get(at).copied();
        sorted.last = Some((key, range.clone()));
        self.sorted.replace(Some(sorted));
        entry
    }
}

#[cold]
pub(crate) fn too_large() -> Stop {
    Stop::with_message(StopKind::Overflow, "an integer of the host's does not fit `i64`")
}

/// The strings that a run has borrowed. Unlike [`Loans`], this can be held for a shorter time.
pub(crate) trait Texts {
    fn text(&self, number: usize) -> &str;
}

impl Texts for Loans<'_> {
    #[inline]
    fn text(&self, number: usize) -> &str {
        if let Slot::Text(text) = self.slot(number) { text } else { "" }
    }
}
