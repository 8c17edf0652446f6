//! A stack whose copies share their lower part, so that a fork costs little however deep it is.

use std::hash::{Hash, Hasher};
use std::mem::take;
use std::sync::{Arc, OnceLock};

use super::{Census, Fingerprint, Holds};

const CHUNK: usize = 32;

/// How much of the top [`Pile::share`] leaves alone, since the next instructions will pop it.
const SLACK: usize = 16;

type Chunks<T> = Vec<Arc<Chunk<T>>>;

#[derive(Clone, Debug)]
struct Chunk<T> {
    items: Vec<T>,
    fingerprint: OnceLock<Fingerprint>,
}

/// A plain `Vec` until it is first shared. From then on, shared chunks are copied on write.
#[derive(Debug)]
pub(crate) struct Pile<T> {
    top: Vec<T>,
    /// How many items are below `top`: a whole number of chunks.
    below: usize,
    chunks: Option<Arc<Chunks<T>>>,
    /// Bytes of chunks made or copied since the last [`Pile::share`].
    copied: usize,
}

impl<T: Clone> Pile<T> {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.below + self.top.len()
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.len() * size_of::<T>()
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, item: T) {
        // With the growth out of line, `item` need not be in memory in case that unwinds.
        if self.top.len() == self.top.capacity() { self.grow(item) } else { self.top.push(item) }
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.reach(1)?;
        self.top.pop()
    }

    /// The top `N` items, lowest first.
    #[inline(always)]
    pub(crate) fn top<const N: usize>(&mut self) -> Option<&mut [T; N]> {
        self.reach(N)?;
        self.top.last_chunk_mut()
    }

    /// The top `count` items, lowest first.
    #[inline(always)]
    pub(crate) fn top_slice(&mut self, count: usize) -> Option<&mut [T]> {
        self.reach(count)?;
        let first = self.top.len().checked_sub(count)?;
        Some(&mut self.top[first..])
    }

    /// Removes `count` items that were just looked at, and found to need no drop.
    #[inline(always)]
    pub(crate) fn forget(&mut self, count: usize) {
        (0..count).for_each(|_| std::mem::forget(self.top.pop()));
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Option<&T> {
        self.top.get(index.wrapping_sub(self.below)).or_else(|| self.get_below(index))
    }

    #[inline(always)]
    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        match index.checked_sub(self.below) {
            Some(index) => self.top.get_mut(index),
            None => Some(self.get_below_mut(index)),
        }
    }

    #[inline(always)]
    pub(crate) fn truncate(&mut self, len: usize) {
        if len < self.below {
            self.top.clear();
            self.below = (len / CHUNK + 1) * CHUNK;
            self.lift_chunk();
        }
        self.top.truncate(len - self.below);
    }

    /// From the bottom up.
    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.live_chunks().iter().flat_map(|chunk| chunk.items.iter()).chain(&self.top)
    }

    /// Prepares for `clone`, and returns about how many bytes the copy alone will keep alive.
    pub(crate) fn share(&mut self) -> usize {
        let whole = self.top.len().saturating_sub(SLACK) / CHUNK;
        if whole > 0 {
            let mut top = take(&mut self.top).into_iter();
            let chunks = self.chunks_mut();
            chunks.extend((0..whole).map(|_| {
                let items = top.by_ref().take(CHUNK).collect();
                Arc::new(Chunk { items, fingerprint: OnceLock::new() })
            }));
            self.top.extend(top);
            self.below += whole * CHUNK;
            self.copied += whole * CHUNK * size_of::<T>();
        }
        take(&mut self.copied) + (self.top.len() + SLACK) * size_of::<T>()
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self, item: T) {
        self.top.push(item);
    }

    /// Makes sure that `top` holds `count` items.
    #[inline(always)]
    fn reach(&mut self, count: usize) -> Option<()> {
        if self.top.len() >= count { Some(()) } else { self.reach_below(count) }
    }

    #[cold]
    fn reach_below(&mut self, count: usize) -> Option<()> {
        let first = self.len().checked_sub(count)? / CHUNK;
        let mut top = Vec::with_capacity(self.len() - first * CHUNK + SLACK);
        self.live_chunks()[first..].iter().for_each(|chunk| top.extend_from_slice(&chunk.items));
        top.append(&mut self.top);
        (self.top, self.below) = (top, first * CHUNK);
        if let Some(unshared) = self.chunks.as_mut().and_then(Arc::get_mut) {
            unshared.truncate(first);
        }
        Some(())
    }

    #[cold]
    fn lift_chunk(&mut self) {
        self.reach_below(self.top.len() + 1);
    }

    #[cold]
    fn get_below(&self, index: usize) -> Option<&T> {
        self.live_chunks().get(index / CHUNK).map(|chunk| &chunk.items[index % CHUNK])
    }

    #[cold]
    fn get_below_mut(&mut self, index: usize) -> &mut T {
        self.copied += CHUNK * size_of::<T>();
        let chunk = Arc::make_mut(&mut self.chunks_mut()[index / CHUNK]);
        chunk.fingerprint.take();
        &mut chunk.items[index % CHUNK]
    }

    /// A table that is shared may be longer than this pile needs.
    fn live_chunks(&self) -> &[Arc<Chunk<T>>] {
        self.chunks.as_ref().map_or(&[], |chunks| &chunks[..self.below / CHUNK])
    }

    fn chunks_mut(&mut self) -> &mut Chunks<T> {
        let shared = self.chunks.get_or_insert_default();
        if Arc::strong_count(shared) > 1 {
            self.copied += size_of_val(shared.as_slice());
        }
        let chunks = Arc::make_mut(shared);
        chunks.truncate(self.below / CHUNK);
        chunks
    }
}

impl<T: Clone + Holds> Holds for Pile<T> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        census.own((self.top.len() + SLACK) * size_of::<T>());
        self.top.iter().for_each(|item| item.weigh(census));
        if let Some(chunks) = &self.chunks
            && census.shared(chunks, size_of_val(chunks.as_slice()))
        {
            for chunk in chunks.iter() {
                if census.shared(chunk, CHUNK * size_of::<T>()) {
                    chunk.items.iter().for_each(|item| item.weigh(census));
                }
            }
        }
    }
}

impl<T> Default for Pile<T> {
    fn default() -> Pile<T> {
        Pile { top: Vec::new(), below: 0, chunks: None, copied: 0 }
    }
}

impl<T> Extend<T> for Pile<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.top.extend(items);
    }
}

impl<T: Clone> Clone for Pile<T> {
    fn clone(&self) -> Pile<T> {
        let mut top = Vec::with_capacity(self.top.len() + SLACK);
        top.extend_from_slice(&self.top);
        Pile { top, below: self.below, chunks: self.chunks.clone(), copied: 0 }
    }
}

impl<T: Clone + Hash> Hash for Pile<T> {
    /// Equal piles that have just been shared hash alike, in time for their chunks and not items.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let chunks = self.live_chunks();
        let (lower, upper) =
            chunks.split_at(chunks.len().min(self.len().saturating_sub(SLACK) / CHUNK));
        (self.len(), lower.len()).hash(state);
        for chunk in lower {
            chunk.fingerprint.get_or_init(|| Fingerprint::of(&chunk.items)).hash(state);
        }
        upper.iter().flat_map(|chunk| &chunk.items).chain(&self.top).for_each(|it| it.hash(state));
    }
}

#[cfg(test)]
mod tests {
    use super::Pile;
    use crate::machine::tagged::{Fingerprint, Random};

    #[test]
    fn forked_piles_behave_as_separate_vectors() {
        let mut random = Random::new(1);
        let mut pairs = vec![(Pile::default(), Vec::new())];
        for round in 0..20_000 {
            let which = random.below(pairs.len());
            let (pile, model) = &mut pairs[which];
            let index = random.below(model.len() + 2);
            match random.below(12) {
                0..=3 => {
                    pile.extend(round..round + 20);
                    model.extend(round..round + 20);
                }
                4 => assert_eq!(pile.pop(), model.pop()),
                5 => assert_eq!(pile.top::<3>(), model.last_chunk_mut()),
                6 => assert_eq!(pile.get(index), model.get(index)),
                7 => {
                    pile.get_mut(index).into_iter().for_each(|item| *item = round);
                    model.get_mut(index).into_iter().for_each(|item| *item = round);
                }
                8 => {
                    pile.truncate(index);
                    model.truncate(index);
                }
                9 => {
                    let expected = model.len().checked_sub(index).map(|at| model.split_off(at));
                    assert_eq!(pile.top_slice(index).map(|top| top.to_vec()), expected);
                    pile.forget(expected.map_or(0, |top| top.len()));
                }
                _ => {
                    pile.share();
                    let mut afresh = Pile::default();
                    afresh.extend(model.iter().copied());
                    afresh.share();
                    assert_eq!(Fingerprint::of(&*pile), Fingerprint::of(afresh));
                    let fork = (pile.clone(), model.clone());
                    pairs.truncate(7);
                    pairs.insert(0, fork);
                }
            }
            assert!(pairs.iter().all(|(pile, model)| pile.iter().eq(model)));
        }
    }
}
