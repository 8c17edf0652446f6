//! A rule's maps and sets.

use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::flow::{Raised, Sure, stuck, thrown, work};
use super::heap::{Charge, Held, nested, room, shallow};
use super::list::List;
use super::value::{Shown, VALUE_BYTES, Value, Verdict, anew, equal, order, walk};
use crate::Type;
use crate::runtime::data::{Ordered, Places};
use crate::runtime::tagged::{Contents, Tagged};
use crate::typed::run::context::{Context, Mode};

pub type Map<'a, K, V> = Table<'a, K, V, BTreeMap<<K as Value<'a>>::Host, <V as Value<'a>>::Host>>;
pub type Set<'a, K> = Table<'a, K, (), BTreeSet<<K as Value<'a>>::Host>>;

/// The place of the host's entry that was last looked up.
const FOUND: i64 = i64::MAX;

/// Entries in the order of their keys, which the host holds as an `H`.
///
/// The library finds an entry by its place, so the host's are indexed before a walk or a change. A
/// look-up asks the host's own tree.
pub struct Table<'a, K: Value<'a>, V: Value<'a>, H> {
    lent: Option<&'a H>,
    /// The entry at [`FOUND`].
    found: Cell<Option<(&'a K::Host, &'a V::Host)>>,
    own: OnceCell<Rc<Held<Entries<K, V>>>>,
}

struct Entries<K, V> {
    ordered: Ordered<K, V>,
    charge: Charge,
}

/// The host's map or set.
pub trait Keyed<K, V>: 'static {
    const KIND: Type;

    fn entries<'h>(&'h self) -> impl ExactSizeIterator<Item = (&'h K, &'h V)>
    where
        K: 'h,
        V: 'h;

    fn entry(&self, key: &K) -> Option<(&K, &V)>;

    fn of(entries: Vec<(K, V)>) -> Self;
}

impl<K: Ord + 'static, V: 'static> Keyed<K, V> for BTreeMap<K, V> {
    const KIND: Type = Type::Map;

    fn entries<'h>(&'h self) -> impl ExactSizeIterator<Item = (&'h K, &'h V)>
    where
        K: 'h,
        V: 'h,
    {
        self.iter()
    }

    fn entry(&self, key: &K) -> Option<(&K, &V)> {
        self.get_key_value(key)
    }

    fn of(entries: Vec<(K, V)>) -> Self {
        entries.into_iter().collect()
    }
}

impl<K: Ord + 'static> Keyed<K, ()> for BTreeSet<K> {
    const KIND: Type = Type::Set;

    fn entries<'h>(&'h self) -> impl ExactSizeIterator<Item = (&'h K, &'h ())>
    where
        K: 'h,
    {
        self.iter().map(|key| (key, &()))
    }

    fn entry(&self, key: &K) -> Option<(&K, &())> {
        self.get(key).map(|key| (key, &()))
    }

    fn of(entries: Vec<(K, ())>) -> Self {
        entries.into_iter().map(|(key, ())| key).collect()
    }
}

/// The place of a key that must be there.
#[inline]
pub fn present(place: i64) -> Result<i64, Raised> {
    if place >= 0 { Ok(place) } else { Err(thrown("no entry found for key")) }
}

impl<'a, K: Value<'a>, V: Value<'a>, H> Clone for Table<'a, K, V, H> {
    #[inline]
    fn clone(&self) -> Self {
        Table { lent: self.lent, found: self.found.clone(), own: self.own.clone() }
    }
}

impl<'a, K: Value<'a>, V: Value<'a>, H: Keyed<K::Host, V::Host>> Table<'a, K, V, H> {
    const ENTRY_BYTES: usize = size_of::<(K, V)>() + VALUE_BYTES;

    #[inline]
    pub fn empty() -> Self {
        Table { lent: None, found: Cell::new(None), own: OnceCell::new() }
    }

    fn hold(entries: Ordered<K, V>) -> Rc<Held<Entries<K, V>>> {
        let charge = Charge::new(entries.len() * Self::ENTRY_BYTES);
        Rc::new(Held::new(Entries { ordered: entries, charge }))
    }

    /// Of entries with equal keys, the last is kept.
    fn of<M: Mode>(
        cx: &mut Context<M>,
        sorted: impl ExactSizeIterator<Item = (K, V)>,
    ) -> Sure<Self, M> {
        room(cx, sorted.len() * Self::ENTRY_BYTES)?;
        let mut distinct: Vec<(K, V)> = Vec::with_capacity(sorted.len());
        for entry in sorted {
            if distinct.last().map_or(Ok(false), |last| equal(cx, &last.0, &entry.0))? {
                distinct.pop();
            }
            distinct.push(entry);
        }
        Ok(Table { own: Self::hold(distinct.into_iter().collect()).into(), ..Table::empty() })
    }

    pub fn of_entries<M: Mode>(cx: &mut Context<M>, entries: &List<'a, (K, V)>) -> Sure<Self, M> {
        let sorted = entries.sorted_by(cx, |entry| &entry.0)?;
        Self::of(cx, sorted.iter())
    }

    pub fn count(&self) -> i64 {
        let lent = || self.lent.map_or(0, |host| host.entries().len());
        self.own.get().map_or_else(lent, |own| own.ordered.len()) as i64
    }

    #[inline(always)]
    fn places<M: Mode>(&self, cx: &mut Context<M>) -> Sure<&Ordered<K, V>, M> {
        match self.own.get() {
            Some(own) => Ok(&own.ordered),
            None => self.index(cx),
        }
    }

    #[cold]
    fn index<M: Mode>(&self, cx: &mut Context<M>) -> Sure<&Ordered<K, V>, M> {
        room(cx, self.count() as usize * Self::ENTRY_BYTES)?;
        let entries = self.lent.into_iter().flat_map(H::entries);
        let entries = entries.map(|(key, value)| (K::lend(key), V::lend(value)));
        Ok(&self.own.get_or_init(|| Self::hold(entries.collect())).ordered)
    }

    /// The key's place, or the complement of where it would go.
    #[inline]
    pub fn seek<M: Mode>(&self, cx: &mut Context<M>, key: &K) -> Sure<i64, M> {
        work(cx, Self::ENTRY_BYTES)?;
        self.places(cx)?.seek(|entry| order(cx, &entry.0, key))
    }

    /// As [`seek`](Self::seek), for a place that is read at once. It is negative if there is none.
    #[inline]
    pub fn look_up<M: Mode>(&self, cx: &mut Context<M>, key: &K) -> Sure<i64, M> {
        match self.lent {
            Some(host) if self.own.get().is_none() => self.ask(cx, host, key),
            _ => self.seek(cx, key),
        }
    }

    fn ask<M: Mode>(&self, cx: &mut Context<M>, host: &'a H, key: &K) -> Sure<i64, M> {
        work(cx, Self::ENTRY_BYTES)?;
        self.found.set(host.entry(&key.export(anew(cx))?));
        Ok(if self.found.get().is_some() { FOUND } else { -1 })
    }

    /// `slot` holds the key if it is the host's.
    #[inline]
    pub fn key_at<'s, M: Mode>(
        &'s self,
        cx: &mut Context<M>,
        place: i64,
        slot: &'s mut Option<K>,
    ) -> Sure<&'s K, M> {
        match self.found.get() {
            Some((key, _)) if place == FOUND => Ok(K::view(key, slot)),
            _ => Ok(&self.at(cx, place)?.0),
        }
    }

    #[inline]
    pub fn value_at<'s, M: Mode>(
        &'s self,
        cx: &mut Context<M>,
        place: i64,
        slot: &'s mut Option<V>,
    ) -> Sure<&'s V, M> {
        match self.found.get() {
            Some((_, value)) if place == FOUND => Ok(V::view(value, slot)),
            _ => Ok(&self.at(cx, place)?.1),
        }
    }

    #[inline]
    fn at<M: Mode>(&self, cx: &mut Context<M>, place: i64) -> Sure<&(K, V), M> {
        self.places(cx)?.get(place).ok_or_else(|| stuck(cx, "the entry is gone"))
    }

    pub fn end<M: Mode>(&self, cx: &mut Context<M>) -> Sure<i64, M> {
        Ok(self.places(cx)?.end())
    }

    #[inline]
    pub fn after<M: Mode>(&self, cx: &mut Context<M>, place: i64) -> Sure<i64, M> {
        Ok(self.places(cx)?.after(place))
    }

    pub fn before<M: Mode>(&self, cx: &mut Context<M>, place: i64) -> Sure<i64, M> {
        Ok(self.places(cx)?.before(place))
    }

    /// The entries, once nothing else holds them.
    #[inline]
    fn own<M: Mode>(&mut self, cx: &mut Context<M>) -> Sure<&mut Entries<K, V>, M> {
        self.places(cx)?;
        let own = self.own.get_mut().expect("it has been indexed");
        if Rc::strong_count(own) > 1 {
            room(cx, own.ordered.len() * Self::ENTRY_BYTES)?;
            *own = Self::hold(own.ordered.clone());
        }
        Ok(Rc::get_mut(own).expect("it was made unique"))
    }

    #[inline]
    pub fn at_mut<M: Mode>(&mut self, cx: &mut Context<M>, place: i64) -> Sure<&mut V, M> {
        self.own(cx)?.ordered.value_mut(place).ok_or_else(|| stuck(cx, "the entry is gone"))
    }

    pub fn insert<M: Mode>(
        &mut self,
        cx: &mut Context<M>,
        at: i64,
        key: K,
        value: V,
    ) -> Sure<(), M> {
        let Entries { ordered: entries, charge } = self.own(cx)?;
        room(cx, Self::ENTRY_BYTES)?;
        entries.insert(at, (key, value));
        charge.set(entries.len() * Self::ENTRY_BYTES);
        Ok(())
    }

    pub fn replace<M: Mode>(&mut self, cx: &mut Context<M>, place: i64, value: V) -> Sure<V, M> {
        Ok(std::mem::replace(self.at_mut(cx, place)?, value))
    }

    pub fn remove<M: Mode>(&mut self, cx: &mut Context<M>, place: i64) -> Sure<V, M> {
        let Entries { ordered: entries, charge } = self.own(cx)?;
        let (_, value) = entries.remove(place);
        charge.set(entries.len() * Self::ENTRY_BYTES);
        Ok(value)
    }

    /// What `each` makes of the entries, as a part of a walk.
    fn walked<R, M: Mode>(
        &self,
        cx: &mut Context<M>,
        each: impl Fn(&(K, V), &mut Context<M>) -> Sure<R, M>,
    ) -> Sure<Vec<R>, M> {
        walk(cx, (self.count() as usize + 1) * VALUE_BYTES.max(size_of::<R>()))?;
        nested(|| self.places(cx)?.iter().map(|entry| each(entry, cx)).collect())
    }
}

impl<'a, K: Value<'a>, H: Keyed<K::Host, ()>> Table<'a, K, (), H> {
    pub fn of_keys<M: Mode>(cx: &mut Context<M>, keys: &List<'a, K>) -> Sure<Self, M> {
        let sorted = keys.sorted(cx)?;
        Self::of(cx, sorted.iter().map(|key| (key, ())))
    }
}

impl<'a, K: Value<'a>, V: Value<'a>, H: Keyed<K::Host, V::Host>> Value<'a> for Table<'a, K, V, H> {
    type Host = H;

    #[inline]
    fn lend(host: &'a H) -> Self {
        Table { lent: Some(host), ..Table::empty() }
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<H, M> {
        shallow(cx)?;
        self.walked(cx, Value::export).map(H::of)
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        let entries =
            self.walked(cx, |(key, value), cx| Ok((key.show(cx)?.0, value.show(cx)?.0)))?;
        Ok(Shown(Tagged::data(Contents::Entries(H::KIND, entries.into_iter().collect()))))
    }

    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        if E && self.count() != other.count() {
            return Ok(None);
        }
        nested(|| {
            for (a, b) in self.places(cx)?.iter().zip(other.places(cx)?.iter()) {
                walk(cx, VALUE_BYTES)?;
                match a.compare::<E, M>(b, cx)? {
                    Some(Ordering::Equal) => {}
                    decided => return Ok(decided),
                }
            }
            Ok(self.count().partial_cmp(&other.count()))
        })
    }
}
