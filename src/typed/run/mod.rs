//! What a run carries besides its stack: variables, labels, `fn` items, the host and the limits.

pub mod bit;
pub mod context;
pub mod depth;
pub mod items;
pub mod scope;
pub mod variables;
