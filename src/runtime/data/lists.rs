//! The meanings of rows on lists that take more than a line.

use std::cmp::Ordering;

use super::compare::{equal, order};
use super::convert::{List, Operand, list};
use super::reader::{Made, Reader, View};
use super::work::{VALUE_BYTES, Work};
use crate::runtime::Stop;

pub(super) fn contains<'a, R: Reader<'a>>(
    items: List<R>,
    wanted: R,
    work: &mut Work<'_, '_>,
) -> Result<bool, Stop> {
    let view = wanted.view();
    work.spend(items.len * VALUE_BYTES)?;
    for item in items.items() {
        let is_same = match (item.view(), view) {
            (View::Int(a), View::Int(b)) => a == b,
            (View::Str(a), View::Str(b)) if a.len() != b.len() => false,
            _ => equal(item, wanted, work)?,
        };
        if is_same {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn sorted<'a, R: Reader<'a>>(
    items: List<R>,
    work: &mut Work<'_, '_>,
) -> Result<Vec<R>, Stop> {
    merge_sort(items.items().collect(), |a, b| order(a, b, work))
}

/// Stable. The standard sort cannot be stopped, and may panic if a comparison gives up.
pub(crate) fn merge_sort<T: Copy>(
    mut items: Vec<T>,
    mut order: impl FnMut(T, T) -> Result<Ordering, Stop>,
) -> Result<Vec<T>, Stop> {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let ([a, ..], [b, ..]) = (left, right) {
                let lesser = if order(*b, *a)?.is_lt() { &mut right } else { &mut left };
                merged.extend(lesser.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        (items, merged, width) = (merged, items, 2 * width);
        merged.clear();
    }
    Ok(items)
}

pub(super) fn deduplicated<'a, R: Reader<'a>>(
    items: List<R>,
    work: &mut Work<'_, '_>,
) -> Result<Vec<R>, Stop> {
    let mut distinct = Vec::new();
    for item in items.items() {
        if !distinct.last().map_or(Ok(false), |&last| equal(item, last, work))? {
            distinct.push(item);
        }
    }
    Ok(distinct)
}

pub(super) fn join<'a, R: Reader<'a>>(
    texts: List<R>,
    between: &str,
    work: &mut Work<'_, '_>,
) -> Result<String, Stop> {
    let texts = texts.items().map(<&str>::read).collect::<Result<Vec<_>, _>>()?;
    let bytes =
        texts.iter().fold(0_usize, |bytes, text| bytes.saturating_add(text.len() + between.len()));
    work.room_for(bytes.saturating_sub(between.len()), 1)?;
    work.spend(texts.len() * VALUE_BYTES).map(|()| texts.join(between))
}

pub(super) fn flattened<'a, R: Reader<'a>>(
    lists: List<R>,
    work: &mut Work<'_, '_>,
) -> Result<Made<R::Owned>, Stop> {
    let lists = lists.items().map(List::read).collect::<Result<Vec<_>, _>>()?;
    work.room_for(
        lists.iter().fold(0_usize, |count, each| count.saturating_add(each.len)),
        size_of::<R::Owned>(),
    )?;
    work.spend(lists.len() * VALUE_BYTES).map(|()| list(lists.into_iter().flat_map(List::items)))
}
