//! Making a map or a set from a list.

use stackwell_front::primitive::Field;

use super::compare::{equal, order};
use super::convert::{List, position};
use super::lists::merge_sort;
use super::reader::{Made, Reader};
use super::work::Work;
use crate::runtime::{Stop, Type};

/// Of entries with equal keys, the last is kept.
pub(super) fn of<'a, R: Reader<'a>>(
    kind: Type,
    items: List<R>,
    work: &mut Work<'_, '_>,
) -> Result<Made<R::Owned>, Stop> {
    let entry = |item: R| match kind {
        Type::Map => {
            position(item.view(), &Field::At(1)).map(|value| (item.part(0), Some(item.part(value))))
        }
        _ => Ok((item, None)),
    };
    let entries = merge_sort(items.items().map(entry).collect::<Result<_, _>>()?, |a, b| {
        order(a.0, b.0, work)
    })?;
    let mut distinct = Vec::with_capacity(entries.len());
    for (at, &(key, value)) in entries.iter().enumerate() {
        if !entries.get(at + 1).map_or(Ok(false), |next| equal(key, next.0, work))? {
            distinct.push((key.keep(), value.map_or_else(R::unit, R::keep)));
        }
    }
    Ok(Made::Entries(kind, distinct.into_iter().collect()))
}
