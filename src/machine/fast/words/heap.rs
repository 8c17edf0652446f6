//! Strings, closures and data, with a conservative mark-and-sweep collector.
//!
//! Tracing, unlike counting references, asks nothing of the code between allocations. So a copy is
//! one move, and an exception is a plain branch with nothing to release on the way.

use std::ops::Range;

use super::arena::{Arena, header};
use super::word::{self, MAX_INDEX, MAX_PAYLOAD, Reference, Word};
use crate::runtime::data::Ordered;
use crate::runtime::lend::Slot;
use crate::runtime::{Limits, StopKind};

/// A closure that captures more links further records through the last field.
pub(crate) const RECORD_FIELDS: usize = 4;

type Record = [Word; RECORD_FIELDS];

/// What a string costs beyond its text.
const BUFFER_OVERHEAD: usize = 48;

/// What a map costs beyond its entries.
const MAP_OVERHEAD: usize = 128;

/// A dead buffer up to this size keeps its memory for the next string.
const REUSED_BUFFER_BYTES: usize = 128;

/// The entries of a map or a set.
pub(super) type Entries = Ordered<Key, Word>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Key {
    /// See [`maps`](super::maps).
    pub(super) rank: u64,
    pub(super) word: Word,
}

#[derive(Debug, Default)]
pub(crate) struct Heap {
    /// A string is a prefix of a buffer, so appending to the longest one needs no copy.
    buffers: Vec<Buffer>,
    free_buffers: Vec<u32>,
    records: Vec<Record>,
    free_records: Vec<u32>,
    pub(crate) arena: Arena,
    pub(super) maps: Vec<Entries>,
    free_maps: Vec<usize>,
    /// How many numbers the run's table of loans has.
    loans: usize,
    free_loans: Vec<usize>,
    /// The inputs that have been copied here, or 0.
    pub(super) inputs: Vec<Word>,
    /// Bytes allocated since the last collection.
    pub(super) debt: usize,
    /// How much more than the nursery may be allocated before the next. Never 0 after one.
    credit: usize,
    marks: Marks,
}

#[derive(Debug, Default)]
struct Buffer {
    text: String,
    /// How many of its first bytes are known to be ASCII.
    ascii: usize,
}

#[derive(Debug, Default)]
struct Marks {
    /// For each buffer, the longest live prefix, plus one.
    buffers: Vec<usize>,
    records: Vec<bool>,
    maps: Vec<bool>,
    loans: Vec<bool>,
    pending: Vec<Word>,
}

impl Heap {
    /// A heap in which to build constants.
    pub(crate) fn for_constants() -> Heap {
        Heap { arena: Arena::for_constants(), ..Heap::default() }
    }

    pub(super) fn add_map(&mut self, entries: Entries) -> usize {
        self.debt += map_bytes(&entries);
        let index = self.free_maps.pop().unwrap_or_else(|| {
            self.maps.push(Ordered::default());
            self.maps.len() - 1
        });
        self.maps[index] = entries;
        index
    }

    pub(super) fn insert(&mut self, map: usize, place: i64, entry: (Key, Word)) {
        self.maps[map].insert(place, entry);
        self.debt += size_of_val(&entry);
    }

    #[inline(always)]
    pub(super) fn new_loan(&mut self) -> usize {
        self.debt += size_of::<Slot<'_>>();
        self.free_loans.pop().unwrap_or_else(|| {
            self.loans += 1;
            self.loans - 1
        })
    }

    pub(crate) fn keep_text(&mut self, text: String) -> Result<Word, StopKind> {
        let (buffer, len) = (self.new_buffer()?, text.len());
        self.buffers[buffer].text = text;
        self.grown(buffer, len)
    }

    /// The same for text that is borrowed. A short one takes the memory of a dead buffer.
    pub(crate) fn copy_text(&mut self, text: &str) -> Result<Word, StopKind> {
        let buffer = self.new_buffer()?;
        self.buffers[buffer].text.push_str(text);
        self.grown(buffer, text.len())
    }

    #[inline]
    pub(crate) fn text(&self, buffer: usize, len: usize) -> &str {
        &self.buffers[buffer].text[..len]
    }

    /// Whether the same is ASCII. A string that keeps growing is read only once.
    #[inline]
    pub(super) fn is_ascii(&mut self, buffer: usize, len: usize) -> bool {
        let Buffer { text, ascii } = &mut self.buffers[buffer];
        if *ascii < len && text.as_bytes()[*ascii..len].is_ascii() {
            *ascii = len;
        }
        len <= *ascii
    }

    #[inline]
    pub(crate) fn records(&self) -> &[Record] {
        &self.records
    }

    #[inline]
    pub(crate) fn record(&mut self, function: usize, fields: Record) -> Word {
        self.debt += size_of::<Record>();
        let record = match self.free_records.pop() {
            Some(record) => {
                self.records[record as usize] = fields;
                record as usize
            }
            None => {
                self.records.push(fields);
                self.records.len() - 1
            }
        };
        Reference::Closure { function, record }.word()
    }

    /// The `count` words that `closure` captured.
    pub(crate) fn captures(&self, mut closure: Word, count: usize) -> Vec<Word> {
        let mut captures = Vec::with_capacity(count);
        for start in record_starts(count) {
            let record = &self.records[word::payload(closure)];
            captures.truncate(start);
            captures.extend(record.iter().take(count - start));
            closure = record[RECORD_FIELDS - 1];
        }
        captures
    }

    /// An empty buffer. Add to it, and then call [`Heap::grown`].
    #[inline(always)]
    pub(crate) fn new_buffer(&mut self) -> Result<usize, StopKind> {
        self.debt += BUFFER_OVERHEAD;
        match self.free_buffers.pop() {
            Some(buffer) => Ok(buffer as usize),
            None if self.buffers.len() > MAX_INDEX => Err(StopKind::Memory),
            None => {
                self.buffers.push(Buffer::default());
                Ok(self.buffers.len() - 1)
            }
        }
    }

    #[inline(always)]
    pub(super) fn buffer(&mut self, buffer: usize) -> &mut String {
        &mut self.buffers[buffer].text
    }

    /// Adds some whole characters of the buffer `source` to `buffer`, which may be the same.
    #[inline(always)]
    pub(super) fn copy_between(&mut self, buffer: usize, source: usize, bytes: Range<usize>) {
        match self.buffers.get_disjoint_mut([buffer, source]) {
            Ok([buffer, source]) => buffer.text.push_str(&source.text[bytes]),
            Err(_) => self.buffers[buffer].text.extend_from_within(bytes),
        }
    }

    /// The string that fills a buffer, which has grown by `added` bytes.
    #[inline(always)]
    pub(super) fn grown(&mut self, buffer: usize, added: usize) -> Result<Word, StopKind> {
        let len = self.buffers[buffer].text.len();
        self.debt += added;
        if len as u64 > MAX_PAYLOAD {
            return Err(StopKind::Memory);
        }
        Ok(Reference::Text { buffer, len }.word())
    }

    #[inline]
    pub(crate) fn is_due(&self, limits: &Limits) -> bool {
        self.debt > limits.nursery.min(limits.max_memory) + self.credit
    }

    /// Frees what `roots` do not reach, and fails if the rest and `stack_bytes` are over the limit.
    #[cold]
    pub(crate) fn collect(
        &mut self,
        roots: impl Iterator<Item = Word>,
        stack_bytes: usize,
        limits: &Limits,
    ) -> Result<(), StopKind> {
        let (limit, is_test) = (limits.max_memory, limits.nursery == 0);
        self.mark(roots)?;
        let live = self.sweep() + self.arena.sweep(is_test) + stack_bytes;
        // A collection costs as much as the tables are large, so that much may be allocated first.
        let tables = (self.buffers.len() + self.maps.len()) * BUFFER_OVERHEAD
            + size_of_val(self.records.as_slice())
            + self.arena.extent() / 8;
        let room = if is_test { 0 } else { limit.saturating_sub(live).max(live / 8) };
        (self.debt, self.credit) = (0, live.max(tables / 2).min(room).max(1));
        if live > limit { Err(StopKind::Memory) } else { Ok(()) }
    }

    /// Frees everything, keeping a little memory for the next run.
    #[inline]
    pub(crate) fn clear(&mut self) {
        if self.debt | self.credit != 0 {
            self.clear_used();
        }
    }

    fn clear_used(&mut self) {
        if self.buffers.len() > 256
            || self.records.len().max(self.maps.len()).max(self.loans / 8) > 1 << 13
        {
            *self = Heap { arena: std::mem::take(&mut self.arena), ..Heap::default() };
        }
        self.arena.clear();
        self.maps.clear();
        self.free_maps.clear();
        self.inputs.clear();
        self.loans = 0;
        self.free_loans.clear();
        self.buffers.iter_mut().for_each(release);
        self.free_buffers.clear();
        self.free_buffers.extend((0..self.buffers.len() as u32).rev());
        self.records.clear();
        self.free_records.clear();
        (self.debt, self.credit) = (0, 0);
    }

    fn mark(&mut self, roots: impl Iterator<Item = Word>) -> Result<(), StopKind> {
        let Marks { buffers, records, maps, loans, pending } = &mut self.marks;
        buffers.clear();
        buffers.resize(self.buffers.len(), 0);
        for (marks, count) in [
            (&mut *records, self.records.len()),
            (&mut *maps, self.maps.len()),
            (&mut *loans, self.loans),
        ] {
            marks.clear();
            marks.resize(count, false);
        }
        self.arena.start_marking();
        // Real objects do not overlap. Only numbers made to look like them could use this up.
        let mut allowance = 8 * self.arena.extent();
        pending.clear();
        for root in roots.chain(self.inputs.iter().copied()) {
            let mut next = Some(root);
            while let Some(word) = next {
                let may_refer = |word: &Word| word >> 62 == 0b10;
                match Reference::of(word) {
                    Some(Reference::Text { buffer, len }) if buffer < buffers.len() => {
                        buffers[buffer] = buffers[buffer].max(len + 1);
                    }
                    Some(Reference::Lent(number)) if number < loans.len() => loans[number] = true,
                    Some(Reference::Closure { record, .. })
                        if records.get(record) == Some(&false) =>
                    {
                        records[record] = true;
                        pending.extend(self.records[record].into_iter().filter(may_refer));
                    }
                    Some(Reference::Object { place, .. })
                        if let Some((flags, words)) = self.arena.mark(place) =>
                    {
                        allowance = allowance.checked_sub(words.len()).ok_or(StopKind::Memory)?;
                        let (first, is_leaf) = (words[0] as usize, flags & header::LEAF != 0);
                        if flags & header::MAP != 0 && maps.get(first) == Some(&false) {
                            maps[first] = true;
                            pending.extend(
                                self.maps[first]
                                    .iter()
                                    .flat_map(|&(key, value)| [key.word, value])
                                    .filter(may_refer),
                            );
                        } else if !is_leaf {
                            let used = if flags & header::LIST != 0 {
                                first.saturating_add(1)
                            } else {
                                words.len()
                            };
                            pending.extend(words.iter().take(used).copied().filter(may_refer));
                        }
                    }
                    _ => {}
                }
                next = pending.pop();
            }
        }
        Ok(())
    }

    /// Gives the bytes that are live.
    fn sweep(&mut self) -> usize {
        self.free_records.clear();
        let records = self.marks.records.iter().enumerate().rev();
        self.free_records
            .extend(records.filter(|(_, live)| !**live).map(|(index, _)| index as u32));
        let mut live = (self.records.len() - self.free_records.len()) * size_of::<Record>();
        self.free_loans.clear();
        self.free_loans.extend((0..self.loans).rev().filter(|&number| !self.marks.loans[number]));
        live += (self.loans - self.free_loans.len()) * size_of::<Slot<'_>>();
        self.free_maps.clear();
        for (index, (entries, &is_live)) in self.maps.iter_mut().zip(&self.marks.maps).enumerate() {
            if is_live {
                live += map_bytes(entries);
            } else {
                *entries = Ordered::default();
                self.free_maps.push(index);
            }
        }
        self.free_buffers.clear();
        for (index, (buffer, &mark)) in self.buffers.iter_mut().zip(&self.marks.buffers).enumerate()
        {
            let Some(len) = mark.checked_sub(1) else {
                release(buffer);
                self.free_buffers.push(index as u32);
                continue;
            };
            let Buffer { text, ascii } = buffer;
            text.truncate(text.ceil_char_boundary(len));
            text.shrink_to(REUSED_BUFFER_BYTES.max(2 * text.len()));
            *ascii = text.len().min(*ascii);
            live += BUFFER_OVERHEAD + text.len();
        }
        live
    }
}

/// The first capture in each record. The last record needs no link, so it can hold one more.
pub(crate) fn record_starts(captures: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..captures.saturating_sub(1).max(captures.min(1))).step_by(RECORD_FIELDS - 1)
}

fn map_bytes(entries: &Entries) -> usize {
    MAP_OVERHEAD + entries.len() * size_of::<(Key, Word)>()
}

fn release(Buffer { text, ascii }: &mut Buffer) {
    if text.capacity() > REUSED_BUFFER_BYTES {
        *text = String::new();
    }
    text.clear();
    *ascii = 0;
}

#[cfg(test)]
mod tests {
    use super::{Heap, Limits, Reference, word};

    #[test]
    fn a_buffer_that_is_cut_or_freed_is_no_longer_known_to_be_ascii() {
        for kept in [None, Some(2)] {
            let mut heap = Heap::default();
            let buffer = word::buffer(heap.copy_text("abcdef").unwrap()).unwrap();
            assert!(heap.is_ascii(buffer, 6));
            let roots = kept.map(|len| Reference::Text { buffer, len }.word());
            heap.collect(roots.into_iter(), 0, &Limits::new()).unwrap();
            heap.buffer(buffer).push('é');
            assert!(!heap.is_ascii(buffer, kept.unwrap_or(0) + 2));
        }
    }
}
