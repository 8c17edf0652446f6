//! Weighing everything that some runs hold.

use std::collections::HashSet;
use std::sync::Arc;

use super::Tagged;

/// The counts of an `Arc`, a `String` or `Vec` header, and the allocator's share.
pub(super) const OBJECT_OVERHEAD: usize = 64;

/// A run, or a part of one.
pub(crate) trait Holds {
    /// Shows `census` every value and every block of memory.
    fn weigh<'a>(&'a self, census: &mut Census<'a>);
}

#[derive(Default)]
pub(crate) struct Census<'a> {
    /// Values can form a chain of any length, so what they hold waits here.
    pending: Vec<&'a Tagged>,
    seen: HashSet<usize>,
    bytes: usize,
}

/// The bytes that `runs` keep alive between them. What they share counts once.
pub(crate) fn live_bytes<'a, M: Holds + 'a>(runs: impl IntoIterator<Item = &'a M>) -> usize {
    let mut census = Census::default();
    for run in runs {
        census.bytes += size_of::<M>();
        run.weigh(&mut census);
        while let Some(value) = census.pending.pop() {
            value.weigh(&mut census);
        }
    }
    census.bytes
}

impl Census<'_> {
    /// Counts memory that nothing else holds.
    pub(super) fn own(&mut self, bytes: usize) {
        self.bytes += bytes;
    }

    /// Counts memory that may be shared. Gives `false` if it was counted before.
    pub(super) fn shared<T>(&mut self, object: &Arc<T>, bytes: usize) -> bool {
        let address = Arc::as_ptr(object).addr();
        let is_new = Arc::strong_count(object) == 1 || self.seen.insert(address);
        self.bytes += if is_new { OBJECT_OVERHEAD + bytes } else { 0 };
        is_new
    }
}

impl Holds for Tagged {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        match self {
            Tagged::Str(text) => _ = census.shared(text, text.len()),
            Tagged::Closure(closure) if census.shared(closure, size_of_val(self.captured())) => {
                census.pending.extend(self.captured());
            }
            Tagged::Data(data) if census.shared(data, data.contents.bytes()) => {
                census.pending.extend(self.parts().filter(|part| part.is_shared()));
            }
            _ => {}
        }
    }
}
