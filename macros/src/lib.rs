//! The macros of `stackwell`. Use them through that crate, which documents them.
