//! The entries of a map or a set, in the order of their keys.

use std::cmp::Ordering;

/// The most entries in a chunk.
const CHUNK: usize = 256;

const OFFSET_BITS: u32 = 16;

/// Sorted chunks of entries: a B-tree of two levels.
///
/// Comparing keys needs the machine, and may stop the run, so the standard tree cannot be used.
/// An entry is found by its *place*, which is its chunk and its offset there as one number.
#[derive(Clone, Debug)]
pub(crate) struct Ordered<K, V = K> {
    /// None is empty.
    chunks: Vec<Vec<(K, V)>>,
    len: usize,
}

fn place(chunk: usize, offset: usize) -> i64 {
    (chunk as i64) << OFFSET_BITS | offset as i64
}

fn parts(place: i64) -> (usize, usize) {
    ((place >> OFFSET_BITS) as usize, place as usize % (1 << OFFSET_BITS))
}

impl<K, V> Ordered<K, V> {
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(K, V)> {
        self.chunks.iter().flatten()
    }

    /// They must stay in order.
    pub(crate) fn keys_mut(&mut self) -> impl Iterator<Item = &mut K> {
        self.chunks.iter_mut().flatten().map(|(key, _)| key)
    }

    #[inline]
    pub(crate) fn get(&self, place: i64) -> Option<&(K, V)> {
        let (chunk, offset) = parts(place);
        self.chunks.get(chunk)?.get(offset)
    }

    #[inline]
    pub(crate) fn value_mut(&mut self, place: i64) -> Option<&mut V> {
        let (chunk, offset) = parts(place);
        Some(&mut self.chunks.get_mut(chunk)?.get_mut(offset)?.1)
    }

    /// The place of the entry that `order` finds equal, or the complement of where it would go.
    /// `order` compares an entry with the one wanted.
    #[inline(always)]
    pub(crate) fn seek<'a, E>(
        &'a self,
        mut order: impl FnMut(&'a (K, V)) -> Result<Ordering, E>,
    ) -> Result<i64, E> {
        let Some(last) = self.chunks.len().checked_sub(1) else { return Ok(!0) };
        let chunk = match search(
            last,
            #[inline(always)]
            |chunk| order(&self.chunks[chunk + 1][0]),
        )? {
            Ok(chunk) => return Ok(place(chunk + 1, 0)),
            Err(chunk) => chunk,
        };
        let entries = &self.chunks[chunk];
        Ok(
            match search(
                entries.len(),
                #[inline(always)]
                |offset| order(&entries[offset]),
            )? {
                Ok(offset) => place(chunk, offset),
                Err(offset) => !place(chunk, offset),
            },
        )
    }

    /// The same, where `is_below` takes an instruction or two, and holds of the entries before the
    /// one wanted but for some of the last.
    ///
    /// That search has no branch to guess, which pays while the entries are in the cache.
    #[inline(always)]
    pub(crate) fn seek_quickly<'a, E>(
        &'a self,
        is_below: impl Fn(&(K, V)) -> bool,
        mut order: impl FnMut(&'a (K, V)) -> Result<Ordering, E>,
    ) -> Result<i64, E> {
        const CACHED: usize = 1 << 14;
        const NEAR: usize = 4;
        if (1..=CACHED).contains(&self.len) {
            let chunk = self.chunks[1..].partition_point(|entries| is_below(&entries[0]));
            let (entries, is_last) = (&self.chunks[chunk], chunk + 1 == self.chunks.len());
            for offset in (entries.partition_point(is_below)..).take(NEAR) {
                let found = match entries.get(offset) {
                    Some(entry) => order(entry)?,
                    None if is_last => Ordering::Greater,
                    None => break,
                };
                match found {
                    Ordering::Less => {}
                    Ordering::Equal => return Ok(place(chunk, offset)),
                    Ordering::Greater => return Ok(!place(chunk, offset)),
                }
            }
        }
        self.seek(order)
    }

    /// Adds an entry where [`Ordered::seek`] said that it would go.
    pub(crate) fn insert(&mut self, at: i64, entry: (K, V)) {
        let (chunk, offset) = parts(at);
        if self.chunks.is_empty() {
            self.chunks.push(Vec::new());
        }
        self.chunks[chunk].insert(offset, entry);
        self.len += 1;
        if self.chunks[chunk].len() > CHUNK {
            let upper = self.chunks[chunk].split_off(CHUNK / 2);
            self.chunks[chunk].shrink_to(CHUNK / 2);
            self.chunks.insert(chunk + 1, upper);
        }
    }

    pub(crate) fn remove(&mut self, at: i64) -> (K, V) {
        let (chunk, offset) = parts(at);
        let entry = self.chunks[chunk].remove(offset);
        self.len -= 1;
        if self.chunks[chunk].is_empty() {
            self.chunks.remove(chunk);
        }
        entry
    }

    pub(crate) fn into_entries(self) -> impl Iterator<Item = (K, V)> {
        self.chunks.into_iter().flatten()
    }
}

/// How the places of a map or a set follow one another.
pub(crate) trait Places {
    /// The place after the last entry's.
    fn end(&self) -> i64;

    fn after(&self, at: i64) -> i64;

    fn before(&self, at: i64) -> i64;
}

impl<K, V> Places for Ordered<K, V> {
    fn end(&self) -> i64 {
        place(self.chunks.len(), 0)
    }

    #[inline]
    fn after(&self, at: i64) -> i64 {
        if self.get(at + 1).is_some() { at + 1 } else { place(parts(at).0 + 1, 0) }
    }

    fn before(&self, at: i64) -> i64 {
        match parts(at) {
            (chunk @ 1.., 0) => place(chunk - 1, self.chunks[chunk - 1].len() - 1),
            _ => at - 1,
        }
    }
}

/// The places that this many entries will have once they are collected.
pub(crate) struct Dense(pub(crate) usize);

impl Dense {
    /// How many entries come before the one at `place`.
    pub(crate) fn index(&self, place: i64) -> Option<usize> {
        let (chunk, offset) = parts(place);
        chunk.checked_mul(CHUNK).map(|start| start + offset).filter(|&at| at < self.0)
    }

    /// As [`Ordered::seek`], with `order` given an index.
    pub(crate) fn seek<E>(
        &self,
        order: impl FnMut(usize) -> Result<Ordering, E>,
    ) -> Result<i64, E> {
        Ok(match search(self.0, order)? {
            Ok(at) => place(at / CHUNK, at % CHUNK),
            Err(0) => !0,
            Err(at) => !(place((at - 1) / CHUNK, (at - 1) % CHUNK) + 1),
        })
    }
}

impl Places for Dense {
    fn end(&self) -> i64 {
        place(self.0.div_ceil(CHUNK), 0)
    }

    fn after(&self, at: i64) -> i64 {
        let next = self.index(at).map(|at| at + 1).filter(|&next| next < self.0);
        next.map_or_else(|| self.end(), |next| place(next / CHUNK, next % CHUNK))
    }

    fn before(&self, at: i64) -> i64 {
        let previous = self.index(at).unwrap_or(self.0).checked_sub(1);
        previous.map_or(-1, |at| place(at / CHUNK, at % CHUNK))
    }
}

/// A binary search of `0..len`, by a comparison that may fail.
#[inline(always)]
fn search<E>(
    len: usize,
    mut order: impl FnMut(usize) -> Result<Ordering, E>,
) -> Result<Result<usize, usize>, E> {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low + (high - low) / 2;
        match order(middle)? {
            Ordering::Equal => return Ok(Ok(middle)),
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
        }
    }
    Ok(Err(low))
}

impl<K, V> Default for Ordered<K, V> {
    fn default() -> Self {
        Ordered { chunks: Vec::new(), len: 0 }
    }
}

/// The entries must come in order, with no key twice.
impl<K, V> FromIterator<(K, V)> for Ordered<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let (mut entries, mut all) = (entries.into_iter().peekable(), Ordered::default());
        while entries.peek().is_some() {
            all.len += all.chunks.push_mut(entries.by_ref().take(CHUNK).collect()).len();
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::convert::Infallible;

    use super::{Ordered, Places};

    #[test]
    fn agrees_with_the_standard_tree_across_many_chunks() {
        let (mut ours, mut theirs, mut seed) = (Ordered::<i64>::default(), BTreeSet::new(), 1_i64);
        for turn in 0..20_000 {
            seed = seed * 16_807 % 2_147_483_647;
            let (key, adds) = (seed % 3000, turn < 8000 && seed % 7 > 1);
            let Ok(at) = ours.seek(|(own, _): &(i64, i64)| Ok::<_, Infallible>(own.cmp(&key)));
            for ties in [1, 3, 50] {
                let is_below = |(own, _): &(i64, i64)| own / ties < key / ties;
                let found =
                    ours.seek_quickly(is_below, |(own, _)| Ok::<_, Infallible>(own.cmp(&key)));
                assert_eq!(found, Ok(at));
            }
            assert_eq!(at >= 0, theirs.contains(&key));
            if adds && theirs.insert(key) {
                ours.insert(!at, (key, 0));
            } else if !adds && theirs.remove(&key) {
                assert_eq!(ours.remove(at).0, key);
            }
            if turn % 1000 == 0 {
                let forward = std::iter::successors(Some(0), |&at| Some(ours.after(at)))
                    .take_while(|&at| at < ours.end());
                assert!(forward.map(|at| ours.get(at).unwrap().0).eq(theirs.iter().copied()));
                let backward = std::iter::successors(Some(ours.end()), |&at| {
                    (at > 0).then(|| ours.before(at))
                })
                .skip(1);
                assert!(
                    backward.map(|at| ours.get(at).unwrap().0).eq(theirs.iter().rev().copied())
                );
            }
        }
        assert_eq!(ours.len(), theirs.len());
    }
}
