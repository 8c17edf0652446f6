//! What the operations on data mean, whichever way a machine keeps its values.
//!
//! An operation reads its operands through a [`Reader`], and describes its result as a [`Made`].

mod apply;
mod compare;
mod convert;
#[cfg(feature = "decimal")]
mod decimals;
mod format;
mod lists;
mod maps;
mod numbers;
mod ordered;
mod reader;
mod text;
mod work;

#[cfg(feature = "macros")]
pub(crate) use self::apply::direct;
pub(crate) use self::apply::{Row, RowUser, apply, with_row};
pub(crate) use self::compare::{equal, measure, order, order_texts};
pub(crate) use self::convert::{List, Map, Operand, count, out_of_bounds, position, present};
pub(crate) use self::format::abridged;
pub(crate) use self::lists::merge_sort;
pub(crate) use self::ordered::{Dense, Ordered, Places};
pub(crate) use self::reader::{Made, Reader, View};
pub(crate) use self::work::Work;
