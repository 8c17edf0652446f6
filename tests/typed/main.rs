//! The typed layer, as a user of the crate meets it.

mod agree;
#[cfg(feature = "macros")]
mod allocation;
#[cfg(feature = "macros")]
mod boxing;
mod by_hand;
mod combinators;
#[cfg(feature = "macros")]
mod corpus;
#[cfg(feature = "macros")]
mod data_and_rust;
#[cfg(feature = "macros")]
mod items;
#[cfg(feature = "macros")]
mod limits;
#[cfg(feature = "macros")]
mod rules;
#[cfg(feature = "macros")]
mod rust_values;
#[cfg(feature = "macros")]
mod scale;
#[cfg(feature = "macros")]
mod whole_language;
