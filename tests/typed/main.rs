//! The typed layer, as a user of the crate meets it.

mod agree;
#[cfg(feature = "macros")]
mod corpus;
