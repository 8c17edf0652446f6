//! Recognising a state that has been seen before.

use std::hash::{DefaultHasher, Hash, Hasher};

/// A 128-bit digest. Things with the same one are taken to be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fingerprint([u64; 2]);

impl Fingerprint {
    pub(crate) fn of(thing: impl Hash) -> Fingerprint {
        // SipHash keeps 256 bits of state, so a second output adds to what the first says.
        let mut hasher = DefaultHasher::new();
        thing.hash(&mut hasher);
        let first = hasher.finish();
        hasher.write_u8(0);
        Fingerprint([first, hasher.finish()])
    }
}
