//! A rule's lists.

use std::cmp::Ordering;
use std::rc::Rc;

use super::flow::{Halt, Raised, Sure, work};
use super::heap::{Charge, OVERHEAD, grown, nested, room, shallow};
use super::text::Text;
use super::value::{Shown, VALUE_BYTES, Value, Verdict, equal, order, walk};
use crate::StopKind;
use crate::runtime::data::{merge_sort, out_of_bounds};
use crate::runtime::tagged::{Contents, Tagged};
use crate::typed::run::context::{Context, Mode};

/// The host's items, borrowed for `'a`, or a shared buffer, which is copied before it is changed.
pub struct List<'a, T: Value<'a>>(Holder<'a, T>);

enum Holder<'a, T: Value<'a>> {
    Lent(&'a [T::Host]),
    Shared(Rc<Buffer<T>>),
}

struct Buffer<T> {
    items: Vec<T>,
    charge: Charge,
}

impl<T> Buffer<T> {
    fn recharge(&mut self) {
        self.charge.set(self.items.capacity() * size_of::<T>() + size_of::<Self>() + OVERHEAD);
    }
}

impl<T> Drop for Buffer<T> {
    fn drop(&mut self) {
        if std::mem::needs_drop::<T>() {
            nested(|| self.items.clear());
        }
    }
}

impl<'a, T: Value<'a>> Clone for List<'a, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        List(match &self.0 {
            Holder::Lent(host) => Holder::Lent(*host),
            Holder::Shared(buffer) => Holder::Shared(Rc::clone(buffer)),
        })
    }
}

impl<'a, T: Value<'a>> List<'a, T> {
    const ITEM_BYTES: usize = if size_of::<T>() == 0 { 1 } else { size_of::<T>() };

    #[inline(always)]
    pub fn lent(items: &'a [T::Host]) -> Self {
        List(Holder::Lent(items))
    }

    pub fn new<M: Mode>(cx: &mut Context<M>, items: Vec<T>) -> Sure<Self, M> {
        let mut buffer = Buffer { items, charge: Charge::new(0) };
        buffer.recharge();
        room(cx, 0).map(|()| List(Holder::Shared(Rc::new(buffer))))
    }

    /// An empty `Vec` with room for `count` items, if the run may have that many.
    fn buffer<M: Mode>(cx: &mut Context<M>, count: usize) -> Sure<Vec<T>, M> {
        room(cx, count.saturating_mul(Self::ITEM_BYTES))?;
        let mut items = Vec::new();
        items.try_reserve_exact(count).map_err(|_| Halt::of(StopKind::Memory))?;
        Ok(items)
    }

    fn collect<M: Mode>(
        cx: &mut Context<M>,
        items: impl ExactSizeIterator<Item = T>,
    ) -> Sure<Self, M> {
        let mut all = Self::buffer(cx, items.len())?;
        all.extend(items);
        List::new(cx, all)
    }

    pub fn times<M: Mode>(cx: &mut Context<M>, item: T, count: i64) -> Result<Self, Raised> {
        let count = crate::runtime::data::count(count).map_err(Raised)?;
        let mut all = Self::buffer(cx, count)?;
        all.resize(count, item);
        Ok(List::new(cx, all)?)
    }

    #[inline(always)]
    pub fn count(&self) -> i64 {
        self.len() as i64
    }

    #[inline(always)]
    fn len(&self) -> usize {
        match &self.0 {
            Holder::Lent(host) => host.len(),
            Holder::Shared(own) => own.items.len(),
        }
    }

    #[inline(always)]
    fn item<'s>(&'s self, at: usize, slot: &'s mut Option<T>) -> &'s T {
        match &self.0 {
            Holder::Lent(host) => T::view(&host[at], slot),
            Holder::Shared(own) => &own.items[at],
        }
    }

    /// `slot` holds the item if it is the host's.
    #[inline(always)]
    pub fn at<'s>(&'s self, index: i64, slot: &'s mut Option<T>) -> Result<&'s T, Raised> {
        Ok(match &self.0 {
            Holder::Lent(host) => T::view(&host[position(host.len(), index)?], slot),
            Holder::Shared(own) => &own.items[position(own.items.len(), index)?],
        })
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        (0..self.len()).map(|at| match &self.0 {
            Holder::Lent(host) => T::lend(&host[at]),
            Holder::Shared(own) => own.items[at].clone(),
        })
    }

    #[inline(always)]
    pub fn at_mut<M: Mode>(&mut self, cx: &mut Context<M>, index: i64) -> Result<&mut T, Raised> {
        let items = &mut self.own(cx, 0)?.items;
        let at = position(items.len(), index)?;
        Ok(&mut items[at])
    }

    /// The buffer, once nothing else holds it. A copy has room for `more` items.
    #[inline(always)]
    fn own<M: Mode>(&mut self, cx: &mut Context<M>, more: usize) -> Sure<&mut Buffer<T>, M> {
        if !matches!(&self.0, Holder::Shared(own) if Rc::strong_count(own) == 1) {
            *self = self.clone().copied(cx, more)?;
        }
        let Holder::Shared(own) = &mut self.0 else { unreachable!("it was copied") };
        Ok(Rc::get_mut(own).expect("it was made unique"))
    }

    #[cold]
    #[inline(never)]
    fn copied<M: Mode>(self, cx: &mut Context<M>, more: usize) -> Sure<Self, M> {
        let mut all = Self::buffer(cx, self.len().saturating_add(more).max(4))?;
        all.extend(self.iter());
        List::new(cx, all)
    }

    /// Changes the items, once they are its own and have room for `more`.
    #[inline(always)]
    fn change<R, M: Mode>(
        &mut self,
        cx: &mut Context<M>,
        more: usize,
        change: impl FnOnce(&mut Vec<T>) -> R,
    ) -> Sure<R, M> {
        let own = self.own(cx, more)?;
        if own.items.capacity() - own.items.len() < more {
            Self::reserve(own, cx, more)?;
        }
        Ok(change(&mut own.items))
    }

    #[inline(never)]
    fn reserve<M: Mode>(own: &mut Buffer<T>, cx: &mut Context<M>, more: usize) -> Sure<(), M> {
        let len = own.items.len();
        let capacity = grown(cx, own.items.capacity(), len + more, Self::ITEM_BYTES)?;
        own.items.try_reserve_exact(capacity - len).map_err(|_| Halt::of(StopKind::Memory))?;
        own.recharge();
        Ok(())
    }

    #[inline(always)]
    pub fn push<M: Mode>(&mut self, cx: &mut Context<M>, item: T) -> Sure<(), M> {
        self.change(cx, 1, |items| items.push(item))
    }

    pub fn insert<M: Mode>(&mut self, cx: &mut Context<M>, at: i64, item: T) -> Sure<(), M> {
        work(cx, (self.len() - at as usize) * Self::ITEM_BYTES)?;
        self.change(cx, 1, |items| items.insert(at as usize, item))
    }

    #[inline]
    pub fn remove<M: Mode>(&mut self, cx: &mut Context<M>, at: i64) -> Sure<T, M> {
        work(cx, (self.len() - at as usize) * Self::ITEM_BYTES)?;
        self.change(cx, 0, |items| items.remove(at as usize))
    }

    #[inline]
    pub fn swap<M: Mode>(&mut self, cx: &mut Context<M>, i: i64, j: i64) -> Sure<(), M> {
        self.change(cx, 0, |items| items.swap(i as usize, j as usize))
    }

    pub fn truncate<M: Mode>(&mut self, cx: &mut Context<M>, len: i64) -> Sure<(), M> {
        self.change(cx, 0, |items| items.truncate(len as usize))
    }

    pub fn append<M: Mode>(&mut self, cx: &mut Context<M>, more: Self) -> Sure<(), M> {
        work(cx, more.len() * Self::ITEM_BYTES)?;
        self.change(cx, more.len(), |items| items.extend(more.iter()))
    }

    /// The library has checked that `from` and `to` are not negative.
    pub fn between<M: Mode>(&self, cx: &mut Context<M>, from: i64, to: i64) -> Sure<Self, M> {
        let to = (to.max(0) as usize).min(self.len());
        let range = (from as usize).min(to)..to;
        match &self.0 {
            Holder::Lent(host) => Ok(List::lent(&host[range])),
            Holder::Shared(own) => Self::collect(cx, own.items[range].iter().cloned()),
        }
    }

    pub fn contains<M: Mode>(&self, cx: &mut Context<M>, wanted: &T) -> Sure<bool, M> {
        work(cx, self.len() * VALUE_BYTES)?;
        for at in 0..self.len() {
            if equal(cx, self.item(at, &mut None), wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn reversed<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self, M> {
        Self::collect(cx, self.iter().rev())
    }

    pub fn sorted<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self, M> {
        self.sorted_by(cx, |item| item)
    }

    pub(super) fn sorted_by<K: Value<'a>, M: Mode>(
        &self,
        cx: &mut Context<M>,
        key: impl Fn(&T) -> &K,
    ) -> Sure<Self, M> {
        let Holder::Shared(own) = &self.0 else {
            return self.clone().copied(cx, 0)?.sorted_by(cx, key);
        };
        let sorted = merge_sort(own.items.iter().collect(), |a, b| {
            let ordered = work(cx, VALUE_BYTES).and_then(|()| order(cx, key(a), key(b)));
            ordered.map_err(|halt| M::stopped(halt.0))
        });
        Self::collect(cx, sorted.map_err(Halt::new)?.into_iter().cloned())
    }

    pub fn deduplicated<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self, M> {
        let mut distinct = Self::buffer(cx, self.len())?;
        for item in self.iter() {
            if !distinct.last().map_or(Ok(false), |last| equal(cx, &item, last))? {
                distinct.push(item);
            }
        }
        List::new(cx, distinct)
    }

    /// What `each` makes of the items, as a part of a walk.
    fn walked<R, M: Mode>(
        &self,
        cx: &mut Context<M>,
        each: impl Fn(&T, &mut Context<M>) -> Sure<R, M>,
    ) -> Sure<Vec<R>, M> {
        walk(cx, (self.len() + 1).saturating_mul(VALUE_BYTES.max(size_of::<R>())))?;
        let mut all = Vec::with_capacity(self.len());
        nested(|| {
            for at in 0..self.len() {
                all.push(each(self.item(at, &mut None), cx)?);
            }
            Ok(all)
        })
    }
}

#[inline(always)]
fn position(len: usize, index: i64) -> Result<usize, Raised> {
    if (index as u64) < len as u64 {
        Ok(index as usize)
    } else {
        Err(Raised(out_of_bounds(len, index)))
    }
}

impl<'a, T: Value<'a>> List<'a, List<'a, T>> {
    pub fn flattened<M: Mode>(&self, cx: &mut Context<M>) -> Sure<List<'a, T>, M> {
        work(cx, self.len() * VALUE_BYTES)?;
        let count = self.iter().fold(0_usize, |count, each| count.saturating_add(each.len()));
        let mut all = List::buffer(cx, count)?;
        self.iter().for_each(|each| all.extend(each.iter()));
        List::new(cx, all)
    }
}

impl<'a> List<'a, Text<'a>> {
    pub fn join<M: Mode>(&self, cx: &mut Context<M>, between: &str) -> Sure<Text<'a>, M> {
        work(cx, self.len() * VALUE_BYTES)?;
        let bytes =
            self.iter().fold(0_usize, |sum, it| sum.saturating_add(it.len() + between.len()));
        room(cx, bytes.saturating_sub(between.len()))?;
        let mut joined = String::with_capacity(bytes);
        for (at, text) in self.iter().enumerate() {
            joined.extend([if at == 0 { "" } else { between }, &text]);
        }
        Ok(Text::owning(joined))
    }
}

impl<'a, T: Value<'a>> Value<'a> for List<'a, T> {
    type Host = Vec<T::Host>;

    #[inline(always)]
    fn lend(host: &'a Self::Host) -> Self {
        List::lent(host)
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Self::Host, M> {
        shallow(cx)?;
        self.walked(cx, T::export)
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        let items = self.walked(cx, |item, cx| Ok(item.show(cx)?.0))?;
        Ok(Shown(Tagged::data(Contents::List(items))))
    }

    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        if E && self.len() != other.len() {
            return Ok(None);
        }
        nested(|| {
            for at in 0..self.len().min(other.len()) {
                walk(cx, VALUE_BYTES)?;
                match self.item(at, &mut None).compare::<E, M>(other.item(at, &mut None), cx)? {
                    Some(Ordering::Equal) => {}
                    decided => return Ok(decided),
                }
            }
            Ok(self.len().partial_cmp(&other.len()))
        })
    }
}
