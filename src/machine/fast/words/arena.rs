//! Records, lists and decimals, end to end in one array of words.
//!
//! ```text
//! record   │ header │ field … │
//! list     │ header │ length │ item … │ room … │
//! decimal  │ header │ two words │
//! map      │ header │ its index in the heap's table │
//! ```
//!
//! Objects never move. Allocation bumps a pointer through the holes that the last collection left.
//! The array starts with the program's constants, which stay from one of its runs to the next.

use std::collections::BinaryHeap;
use std::ops::Range;
use std::sync::Arc;

use super::word::Word;
use crate::runtime::StopKind;

/// The bits of a header. The low half is the object's size, with the header.
pub(crate) mod header {
    use super::Word;

    /// Tells most other words from headers. A word that passes for one only keeps garbage.
    pub(crate) const MAGIC: Word = 0xe7c5 << 48;
    /// It may have a second holder, so a write must copy it.
    pub(crate) const SHARED: Word = 1 << 32;
    /// It holds no handles.
    pub(crate) const LEAF: Word = 1 << 33;
    pub(crate) const LIST: Word = 1 << 34;
    pub(crate) const MAP: Word = 1 << 35;

    #[inline(always)]
    pub(crate) const fn of(size: usize, flags: Word) -> Word {
        MAGIC | flags | size as Word
    }

    #[inline(always)]
    pub(crate) const fn size(header: Word) -> usize {
        header as u32 as usize
    }
}

/// Where a list's items start.
pub(crate) const FIRST_ITEM: usize = 2;

/// The object at 0: the empty list, and every variant that has no fields.
const EMPTY: [Word; FIRST_ITEM] =
    [header::of(FIRST_ITEM, header::SHARED | header::LEAF | header::LIST), 0];

/// The most words that are handed to the pointer at once.
const RUN: usize = 1 << 11;

/// Larger objects do not use up small holes in looking for room.
const SMALL: usize = 16;

/// An arena larger than this, beyond its constants, is freed after its run.
const KEPT_WORDS: usize = 1 << 16;

/// The words from `next` and below `end` are free. Both machines allocate from them in line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Bump {
    pub(crate) next: usize,
    pub(crate) end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Arena {
    pub(crate) cells: Vec<Word>,
    pub(crate) bump: Bump,
    /// The constants that `cells` starts with.
    image: Option<Arc<[Word]>>,
    /// Everything from here on is free.
    top: usize,
    small_holes: Vec<Range<usize>>,
    /// By their size, with their start.
    large_holes: BinaryHeap<(usize, usize)>,
    /// A bit for each word: whether an object that starts there has been visited, and whether it
    /// is in use. They are apart because a stale handle's object may overlap a live one.
    visited: Vec<u64>,
    used: Vec<u64>,
}

impl Arena {
    /// An arena in which to build constants.
    pub(crate) fn for_constants() -> Arena {
        Arena { cells: EMPTY.into(), top: EMPTY.len(), ..Arena::default() }
    }

    pub(crate) fn into_image(self) -> Arc<[Word]> {
        self.cells[..self.top].into()
    }

    /// Makes `image` the start of the arena, unless it is already. The arena must be clear.
    #[inline]
    pub(crate) fn install(&mut self, image: &Arc<[Word]>) {
        if !self.image.as_ref().is_some_and(|own| Arc::ptr_eq(own, image)) {
            self.cells.resize(self.cells.len().max(image.len()), 0);
            self.cells[..image.len()].copy_from_slice(image);
            (self.top, self.image) = (image.len(), Some(Arc::clone(image)));
        }
    }

    /// Frees every object but the constants.
    pub(super) fn clear(&mut self) {
        if self.cells.len() > self.floor() + KEPT_WORDS {
            *self = Arena::default();
        }
        (self.top, self.bump) = (self.floor(), Bump::default());
        self.small_holes.clear();
        self.large_holes.clear();
    }

    fn floor(&self) -> usize {
        self.image.as_ref().map_or(0, |image| image.len())
    }

    /// The bytes that a collection has to look over, however few are live.
    pub(super) fn extent(&self) -> usize {
        (self.top - self.floor()) * size_of::<Word>()
    }

    /// Where an object with this header is. `debt` grows by the bytes that are set aside.
    #[inline]
    pub(crate) fn allocate(
        &mut self,
        header: Word,
        nursery: usize,
        debt: &mut usize,
    ) -> Result<usize, StopKind> {
        let size = header::size(header);
        let at = if size > SMALL && size > self.bump.end - self.bump.next {
            *debt += size * size_of::<Word>();
            self.take(size, size)?.start
        } else {
            self.reserve(size, nursery, debt)?;
            self.bump.next += size;
            self.bump.next - size
        };
        self.cells[at] = header;
        Ok(at)
    }

    /// Makes sure that the pointer has room for `size` words.
    #[inline]
    pub(crate) fn reserve(
        &mut self,
        size: usize,
        nursery: usize,
        debt: &mut usize,
    ) -> Result<(), StopKind> {
        if size > self.bump.end - self.bump.next {
            let run = self.next_run(size, RUN.min(nursery / size_of::<Word>()).max(size))?;
            *debt += run.len() * size_of::<Word>();
            self.bump = Bump { next: run.start, end: run.end };
        }
        Ok(())
    }

    #[inline(never)]
    fn next_run(&mut self, least: usize, most: usize) -> Result<Range<usize>, StopKind> {
        while least <= SMALL
            && let Some(hole) = self.small_holes.pop()
        {
            if hole.len() >= least {
                let end = hole.end.min(hole.start + most);
                self.small_holes.extend((end < hole.end).then_some(end..hole.end));
                return Ok(hole.start..end);
            }
        }
        self.take(least, most)
    }

    /// From the largest hole, or else from the top.
    fn take(&mut self, least: usize, most: usize) -> Result<Range<usize>, StopKind> {
        if let Some(&(size, start)) = self.large_holes.peek().filter(|(size, _)| *size >= least) {
            self.large_holes.pop();
            let end = start + size.min(most);
            self.add_hole(end..start + size);
            return Ok(start..end);
        }
        self.raise_top(most).map(|()| self.top - most..self.top)
    }

    fn raise_top(&mut self, by: usize) -> Result<(), StopKind> {
        // A handle has 32 bits for its object's place.
        let top = self
            .top
            .checked_add(by)
            .filter(|&top| top <= u32::MAX as usize)
            .ok_or(StopKind::Memory)?;
        if top > self.cells.capacity() {
            let more = (top - self.cells.len()).max(self.cells.len() / 4);
            self.cells.try_reserve_exact(more).map_err(|_| StopKind::Memory)?;
        }
        self.cells.resize(self.cells.len().max(top), 0);
        self.top = top;
        Ok(())
    }

    /// Lengthens the object at `at` where it is, if it is the last.
    pub(super) fn extend(
        &mut self,
        at: usize,
        size: usize,
        debt: &mut usize,
    ) -> Result<bool, StopKind> {
        let old = header::size(self.cells[at]);
        if at + old != self.top {
            return Ok(false);
        }
        self.raise_top(size - old)?;
        self.cells[at] += (size - old) as Word;
        *debt += (size - old) * size_of::<Word>();
        Ok(true)
    }

    pub(super) fn start_marking(&mut self) {
        for bits in [&mut self.visited, &mut self.used] {
            bits.clear();
            bits.resize(self.top / 64 + 1, 0);
        }
    }

    /// Marks the object at `at`. Gives its header and its other words, unless it is marked already
    /// or is plainly no object.
    #[inline]
    pub(super) fn mark(&mut self, at: usize) -> Option<(Word, &[Word])> {
        if at < self.floor() || at >= self.top || self.visited[at / 64] & 1 << (at % 64) != 0 {
            return None;
        }
        let header = self.cells[at];
        let end = at + header::size(header);
        if header >> 48 != header::MAGIC >> 48 || end <= at + 1 || end > self.top {
            return None;
        }
        self.visited[at / 64] |= 1 << (at % 64);
        for word in at / 64..=(end - 1) / 64 {
            let (from, to) = (at.saturating_sub(word * 64), (end - word * 64).min(64));
            self.used[word] |= (u64::MAX >> (64 - (to - from))) << from;
        }
        Some((header, &self.cells[at + 1..end]))
    }

    /// Makes holes of all that was not marked, and gives the bytes that were.
    pub(super) fn sweep(&mut self, poisons: bool) -> usize {
        self.bump = Bump::default();
        self.small_holes.clear();
        self.large_holes.clear();
        let (mut at, mut live) = (self.floor(), 0);
        while at < self.top {
            let start = self.next_bit(at, false);
            live += start - at;
            at = self.next_bit(start, true);
            if poisons {
                self.cells[start..at].fill(0x5a5a_5a5a);
            }
            if at == self.top { self.top = start } else { self.add_hole(start..at) }
        }
        // The lowest are taken first, so that the top can fall.
        self.small_holes.reverse();
        live * size_of::<Word>()
    }

    /// The first word from `from` on that is used, or that is not; or the top.
    fn next_bit(&self, from: usize, is_used: bool) -> usize {
        let bits = |word: usize| if is_used { self.used[word] } else { !self.used[word] };
        let (mut word, mut found) = (from / 64, bits(from / 64) >> (from % 64) << (from % 64));
        while found == 0 && word + 1 < self.used.len() {
            word += 1;
            found = bits(word);
        }
        (word * 64 + found.trailing_zeros() as usize).min(self.top)
    }

    fn add_hole(&mut self, hole: Range<usize>) {
        match hole.len() {
            ..FIRST_ITEM => {}
            FIRST_ITEM..=RUN => self.small_holes.push(hole),
            size => self.large_holes.push((size, hole.start)),
        }
    }
}
