//! The items of a list that has one holder, and the ways to change them.

use super::flow::{Halt, Raised, Sure, work};
use super::heap::{Charge, OVERHEAD, grown, nested};
use crate::StopKind;
use crate::runtime::data::out_of_bounds;
use crate::typed::run::context::{Context, Mode};

/// The library has checked each index, but for those of `at` and `at_mut`.
pub struct Buffer<T> {
    pub(super) items: Vec<T>,
    charge: Charge,
}

#[inline(always)]
pub(super) fn position(len: usize, index: i64) -> Result<usize, Raised> {
    if (index as u64) < len as u64 {
        Ok(index as usize)
    } else {
        Err(Raised(out_of_bounds(len, index)))
    }
}

impl<T> Buffer<T> {
    pub(super) const ITEM_BYTES: usize = if size_of::<T>() == 0 { 1 } else { size_of::<T>() };

    pub(super) fn new(items: Vec<T>) -> Self {
        Buffer { charge: Charge::new(Self::bytes(&items)), items }
    }

    fn bytes(items: &Vec<T>) -> usize {
        items.capacity() * size_of::<T>() + size_of::<Self>() + OVERHEAD
    }

    #[inline(always)]
    pub fn count(&self) -> i64 {
        self.items.len() as i64
    }

    /// As a list's, which may need the slot.
    #[inline(always)]
    pub fn at(&self, index: i64, _: &mut Option<()>) -> Result<&T, Raised> {
        Ok(&self.items[position(self.items.len(), index)?])
    }

    #[inline(always)]
    pub fn at_mut(&mut self, index: i64) -> Result<&mut T, Raised> {
        let at = position(self.items.len(), index)?;
        Ok(&mut self.items[at])
    }

    #[inline(always)]
    pub(super) fn reserve<M: Mode>(&mut self, cx: &mut Context<M>, more: usize) -> Sure<(), M> {
        if self.items.capacity() - self.items.len() < more { self.grow(cx, more) } else { Ok(()) }
    }

    #[inline(never)]
    fn grow<M: Mode>(&mut self, cx: &mut Context<M>, more: usize) -> Sure<(), M> {
        let len = self.items.len();
        let capacity = grown(cx, self.items.capacity(), len + more, Self::ITEM_BYTES)?;
        self.items.try_reserve_exact(capacity - len).map_err(|_| Halt::of(StopKind::Memory))?;
        self.charge.set(Self::bytes(&self.items));
        Ok(())
    }

    #[inline(always)]
    pub fn push<M: Mode>(&mut self, cx: &mut Context<M>, item: T) -> Sure<(), M> {
        self.reserve(cx, 1).map(|()| self.items.push(item))
    }

    pub fn insert<M: Mode>(&mut self, cx: &mut Context<M>, at: i64, item: T) -> Sure<(), M> {
        work(cx, (self.items.len() - at as usize) * Self::ITEM_BYTES)?;
        self.reserve(cx, 1).map(|()| self.items.insert(at as usize, item))
    }

    #[inline]
    pub fn remove<M: Mode>(&mut self, cx: &mut Context<M>, at: i64) -> Sure<T, M> {
        work(cx, (self.items.len() - at as usize) * Self::ITEM_BYTES)?;
        Ok(self.items.remove(at as usize))
    }

    #[inline]
    pub fn swap<M: Mode>(&mut self, _: &mut Context<M>, i: i64, j: i64) -> Sure<(), M> {
        self.items.swap(i as usize, j as usize);
        Ok(())
    }

    pub fn truncate<M: Mode>(&mut self, _: &mut Context<M>, len: i64) -> Sure<(), M> {
        self.items.truncate(len as usize);
        Ok(())
    }
}

impl<T> Drop for Buffer<T> {
    #[inline]
    fn drop(&mut self) {
        if std::mem::needs_drop::<T>() {
            let items = std::mem::take(&mut self.items);
            nested(move || drop(items));
        }
    }
}
