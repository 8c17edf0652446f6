//! Looking through everything that a run holds: to weigh it, or to recognise it again.

use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use super::Tagged;

/// The counts of an `Arc`, a `String` or `Vec` header, and the allocator's share.
pub(super) const OBJECT_OVERHEAD: usize = 64;

/// A run, or a part of one.
pub(crate) trait Holds {
    /// Shows `inspector` every value and every block of memory.
    fn inspect<'a>(&'a self, inspector: &mut dyn Inspector<'a>);
}

pub(crate) trait Inspector<'a> {
    fn value(&mut self, value: &'a Tagged);

    /// Announces memory that forks may share. Its contents follow if the answer is `true`.
    fn block(&mut self, address: usize, bytes: usize) -> bool;
}

impl Holds for Tagged {
    fn inspect<'a>(&'a self, inspector: &mut dyn Inspector<'a>) {
        if let Tagged::Str(_) | Tagged::Closure(_) = self {
            inspector.value(self);
        }
    }
}

/// The bytes that `runs` keep alive between them. What they share counts once.
pub(crate) fn live_bytes<'a, M: Holds + 'a>(runs: impl IntoIterator<Item = &'a M>) -> usize {
    let mut census = Census::default();
    for run in runs {
        census.bytes += size_of::<M>();
        run.inspect(&mut census);
        census.weigh_values();
    }
    census.bytes
}

/// A 128-bit digest of `run` and `rest`. Runs with the same digest have the same future.
pub(crate) fn fingerprint(run: &(impl Holds + Hash), rest: impl Hash) -> u128 {
    let mut digest = Digest::default();
    (run, rest).hash(&mut digest);
    // `Hash` stops at closures, since they form a graph of any depth. This walks each one once.
    let (mut values, mut numbers) = (Values::default(), HashMap::new());
    run.inspect(&mut values);
    while let Some(value) = values.0.pop() {
        if let Tagged::Closure(closure) = value {
            let fresh = numbers.len();
            let number = *numbers.entry(Arc::as_ptr(closure)).or_insert(fresh);
            number.hash(&mut digest);
            if number == fresh {
                closure.captured.hash(&mut digest);
                values.0.extend(&closure.captured);
            }
        }
    }
    let low = digest.finish();
    digest.write_u8(0);
    u128::from(digest.finish()) << 64 | u128::from(low)
}

/// SipHash keeps 256 bits of state, so two of its outputs are independent.
type Digest = DefaultHasher;

#[derive(Default)]
struct Values<'a>(Vec<&'a Tagged>);

#[derive(Default)]
struct Census<'a> {
    pending: Vec<&'a Tagged>,
    seen: HashSet<(usize, usize)>,
    bytes: usize,
}

impl Census<'_> {
    fn weigh_values(&mut self) {
        while let Some(value) = self.pending.pop() {
            match value {
                Tagged::Str(text) => _ = self.object(text, text.len()),
                Tagged::Closure(closure)
                    if self.object(closure, size_of_val(closure.captured.as_slice())) =>
                {
                    self.pending.extend(&closure.captured);
                }
                _ => {}
            }
        }
    }

    /// Counts `object`, unless it was counted before.
    fn object<T>(&mut self, object: &Arc<T>, bytes: usize) -> bool {
        if Arc::strong_count(object) == 1 {
            self.bytes += OBJECT_OVERHEAD + bytes;
            return true;
        }
        self.block(Arc::as_ptr(object).addr(), OBJECT_OVERHEAD + bytes)
    }
}

impl<'a> Inspector<'a> for Census<'a> {
    fn value(&mut self, value: &'a Tagged) {
        self.pending.push(value);
    }

    fn block(&mut self, address: usize, bytes: usize) -> bool {
        let first = self.seen.insert((address, bytes));
        self.bytes += if first { bytes } else { 0 };
        first
    }
}

impl<'a> Inspector<'a> for Values<'a> {
    fn value(&mut self, value: &'a Tagged) {
        self.0.push(value);
    }

    fn block(&mut self, _: usize, _: usize) -> bool {
        true
    }
}
