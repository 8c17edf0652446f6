//! A rule's lists.

use std::cmp::Ordering;
use std::rc::Rc;

use super::buffer::{Buffer, position};
use super::flow::{Halt, Raised, Sure, work};
use super::heap::{nested, room, shallow};
use super::text::Text;
use super::value::{Shown, VALUE_BYTES, Value, Verdict, equal, order, walk};
use crate::StopKind;
use crate::runtime::data::merge_sort;
use crate::runtime::tagged::{Contents, Tagged};
use crate::typed::run::context::{Context, Mode};

/// The host's items, borrowed for `'a`, or a shared buffer, which is copied before it is changed.
pub struct List<'a, T: Value<'a>>(Holder<'a, T>);

enum Holder<'a, T: Value<'a>> {
    Lent(&'a [T::Host]),
    Shared(Rc<Buffer<T>>),
}

impl<'a, T: Value<'a>> Buffer<T> {
    pub fn shared(self) -> List<'a, T> {
        List(Holder::Shared(Rc::new(self)))
    }

    pub fn append<M: Mode>(&mut self, cx: &mut Context<M>, more: List<'a, T>) -> Sure<(), M> {
        work(cx, more.len() * Self::ITEM_BYTES)?;
        self.reserve(cx, more.len()).map(|()| self.items.extend(more.iter()))
    }
}

impl<'a, T: Value<'a>> Clone for List<'a, T> {
    #[inline(always)]
    #[allow(clippy::explicit_auto_deref)]
    fn clone(&self) -> Self {
        List(match &self.0 {
            Holder::Lent(host) => Holder::Lent(*host),
            Holder::Shared(buffer) => Holder::Shared(Rc::clone(buffer)),
        })
    }
}

impl<'a, T: Value<'a>> List<'a, T> {
    #[inline(always)]
    pub fn lent(items: &'a [T::Host]) -> Self {
        List(Holder::Lent(items))
    }

    pub fn new<M: Mode>(cx: &mut Context<M>, items: Vec<T>) -> Sure<Self, M> {
        let list = Buffer::new(items).shared();
        room(cx, 0).map(|()| list)
    }

    /// Its buffer, for a variable that no other will ever share.
    pub fn unshared<M: Mode>(mut self, cx: &mut Context<M>) -> Sure<Buffer<T>, M> {
        Ok(std::mem::replace(self.own(cx)?, Buffer::new(Vec::new())))
    }

    /// An empty `Vec` with room for `count` items, if the run may have that many.
    fn buffer<M: Mode>(cx: &mut Context<M>, count: usize) -> Sure<Vec<T>, M> {
        room(cx, count.saturating_mul(Buffer::<T>::ITEM_BYTES))?;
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

    /// The buffer, once nothing else holds it.
    #[inline(always)]
    pub fn own<M: Mode>(&mut self, cx: &mut Context<M>) -> Sure<&mut Buffer<T>, M> {
        if !matches!(&self.0, Holder::Shared(own) if Rc::strong_count(own) == 1) {
            *self = self.clone().copied(cx)?;
        }
        let Holder::Shared(own) = &mut self.0 else { unreachable!("it was copied") };
        Ok(Rc::get_mut(own).expect("it was made unique"))
    }

    #[cold]
    #[inline(never)]
    fn copied<M: Mode>(self, cx: &mut Context<M>) -> Sure<Self, M> {
        let mut all = Self::buffer(cx, self.len().max(4))?;
        all.extend(self.iter());
        List::new(cx, all)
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
            return self.clone().copied(cx)?.sorted_by(cx, key);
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
