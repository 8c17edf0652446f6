//! Strings and closures, with a conservative mark-and-sweep collector.
//!
//! Tracing, unlike counting references, asks nothing of the code between allocations. So a copy is
//! one move, and an exception is a plain branch with nothing to release on the way.

use super::word::{self, MAX_INDEX, MAX_PAYLOAD, Reference, Word};
use crate::runtime::StopKind;

/// A closure that captures more links further records through the last field.
pub(crate) const RECORD_FIELDS: usize = 4;

type Record = [Word; RECORD_FIELDS];

/// What a string costs beyond its text.
const BUFFER_OVERHEAD: usize = 48;

/// Allocation between collections of a small heap: little enough to stay in the cache.
const NURSERY_BYTES: usize = 128 << 10;

/// A dead buffer up to this size keeps its memory for the next string.
const REUSED_BUFFER_BYTES: usize = 128;

#[derive(Debug, Default)]
pub(crate) struct Heap {
    /// A string is a prefix of a buffer, so appending to the longest one needs no copy.
    buffers: Vec<String>,
    free_buffers: Vec<u32>,
    records: Vec<Record>,
    free_records: Vec<u32>,
    /// Bytes allocated since the last collection.
    debt: usize,
    /// How much more than [`NURSERY_BYTES`] may be allocated before the next. Never 0 after one.
    credit: usize,
    marks: Marks,
}

#[derive(Debug, Default)]
struct Marks {
    /// For each buffer, the longest live prefix, plus one.
    buffers: Vec<usize>,
    records: Vec<bool>,
    pending: Vec<Word>,
}

impl Heap {
    #[inline]
    pub(crate) fn text(&self, buffer: usize, len: usize) -> &str {
        &self.buffers[buffer][..len]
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

    /// An empty buffer. Take it with [`Heap::lend`], and fill it.
    pub(crate) fn new_buffer(&mut self) -> Result<usize, StopKind> {
        self.debt += BUFFER_OVERHEAD;
        match self.free_buffers.pop() {
            Some(buffer) => Ok(buffer as usize),
            None if self.buffers.len() > MAX_INDEX => Err(StopKind::Memory),
            None => {
                self.buffers.push(String::new());
                Ok(self.buffers.len() - 1)
            }
        }
    }

    /// Whether a string is the whole of its buffer, so that it can grow in place.
    pub(crate) fn is_whole(&self, buffer: usize, len: usize) -> bool {
        self.buffers[buffer].len() == len
    }

    /// Takes a buffer out, so that it can be written while other strings are read.
    pub(crate) fn lend(&mut self, buffer: usize) -> String {
        std::mem::take(&mut self.buffers[buffer])
    }

    /// Puts back a buffer that has grown by `added` bytes, and gives the string that fills it.
    pub(crate) fn fill(
        &mut self,
        buffer: usize,
        text: String,
        added: usize,
    ) -> Result<Word, StopKind> {
        let len = text.len();
        self.debt += added;
        self.buffers[buffer] = text;
        if len as u64 > MAX_PAYLOAD {
            return Err(StopKind::Memory);
        }
        Ok(Reference::Text { buffer, len }.word())
    }

    #[inline]
    pub(crate) fn is_due(&self, limit: usize) -> bool {
        self.debt > NURSERY_BYTES.min(limit) + self.credit
    }

    /// Frees what `roots` do not reach, and fails if the rest and `stack_bytes` are over `limit`.
    #[cold]
    pub(crate) fn collect(
        &mut self,
        roots: impl Iterator<Item = Word>,
        stack_bytes: usize,
        limit: usize,
    ) -> Result<(), StopKind> {
        self.mark(roots);
        let live = self.sweep() + stack_bytes;
        // A collection costs as much as the tables are large, so that much may be allocated first.
        let tables = self.buffers.len() * BUFFER_OVERHEAD + size_of_val(self.records.as_slice());
        let room = limit.saturating_sub(live).max(live / 8);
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
        if self.buffers.len() > 256 || self.records.len() > 1 << 13 {
            *self = Heap::default();
        }
        self.buffers.iter_mut().for_each(release);
        self.free_buffers.clear();
        self.free_buffers.extend((0..self.buffers.len() as u32).rev());
        self.records.clear();
        self.free_records.clear();
        (self.debt, self.credit) = (0, 0);
    }

    fn mark(&mut self, roots: impl Iterator<Item = Word>) {
        let Marks { buffers, records, pending } = &mut self.marks;
        buffers.clear();
        buffers.resize(self.buffers.len(), 0);
        records.clear();
        records.resize(self.records.len(), false);
        for root in roots {
            let mut next = Some(root);
            while let Some(word) = next {
                match Reference::of(word) {
                    Some(Reference::Text { buffer, len }) if buffer < buffers.len() => {
                        buffers[buffer] = buffers[buffer].max(len + 1);
                    }
                    Some(Reference::Closure { record, .. })
                        if records.get(record) == Some(&false) =>
                    {
                        records[record] = true;
                        let fields = self.records[record].into_iter();
                        pending.extend(fields.filter(|&field| Reference::of(field).is_some()));
                    }
                    _ => {}
                }
                next = pending.pop();
            }
        }
    }

    /// Gives the bytes that are live.
    fn sweep(&mut self) -> usize {
        self.free_records.clear();
        let records = self.marks.records.iter().enumerate().rev();
        self.free_records
            .extend(records.filter(|(_, live)| !**live).map(|(index, _)| index as u32));
        let mut live = (self.records.len() - self.free_records.len()) * size_of::<Record>();
        self.free_buffers.clear();
        for (index, (buffer, &mark)) in self.buffers.iter_mut().zip(&self.marks.buffers).enumerate()
        {
            let Some(len) = mark.checked_sub(1) else {
                release(buffer);
                self.free_buffers.push(index as u32);
                continue;
            };
            buffer.truncate(buffer.ceil_char_boundary(len));
            buffer.shrink_to(REUSED_BUFFER_BYTES.max(2 * buffer.len()));
            live += BUFFER_OVERHEAD + buffer.len();
        }
        live
    }
}

/// The first capture in each record. The last record needs no link, so it can hold one more.
pub(crate) fn record_starts(captures: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..captures.saturating_sub(1).max(captures.min(1))).step_by(RECORD_FIELDS - 1)
}

fn release(buffer: &mut String) {
    if buffer.capacity() > REUSED_BUFFER_BYTES {
        *buffer = String::new();
    }
    buffer.clear();
}
