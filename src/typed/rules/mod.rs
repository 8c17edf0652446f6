//! What `include_rules!` expands to. None of it is for use by hand.
//!
//! A rule becomes ordinary Rust functions over the run's [`Context`]. Their values are cheap to
//! copy, as the language's are: each either borrows the host's data or shares its own.

#![allow(missing_docs, missing_debug_implementations, reason = "only generated code names these")]

mod buffer;
mod call;
mod convert;
mod file;
mod flow;
mod heap;
mod list;
mod open;
mod record;
mod rows;
mod scrutinee;
mod table;
mod text;
mod value;

pub use std::cmp::Ordering;
pub use std::sync::LazyLock;

#[cfg(feature = "decimal")]
pub use rust_decimal::Decimal;
pub use stackwell_front::primitive::format::{Count, Piece, Style};
pub use stackwell_front::primitive::{Primitive, RegexOp};

pub use self::call::*;
pub use self::convert::*;
pub use self::file::File;
pub use self::flow::*;
pub use self::list::List;
pub use self::open::*;
pub use self::record::{Family, Node, Parts, Tagged, mismatched};
pub use self::rows::*;
pub use self::scrutinee::{Scrutinee, TextScrutinee};
pub use self::table::{Map, Set, Table, present};
pub use self::text::Text;
pub use self::value::*;
pub use super::run::context::{Context, Limited, Mode};
pub use super::support::{False, True};
pub use crate::runtime::primitive::op;
