//! Changing a part of a variable in place.

use std::mem::replace;

use super::operation::{self, describe, stuck};
use super::{Budget, Tagged};
use crate::runtime::data::{List, Map, Operand, Reader, View, Work, position, present};
use crate::runtime::primitive::{BinaryOp, Edit, PathStep, Write};
use crate::runtime::tagged::Contents;
use crate::runtime::{Stop, Type};

/// Gives what the edit gives. Each value on the way is copied first, if something else holds it.
pub(crate) fn write(
    mut target: &mut Tagged,
    write: &Write,
    operands: Vec<Tagged>,
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    let mut operands = operands.into_iter();
    for step in &write.path {
        let operand = (!matches!(step, PathStep::Field(_))).then(|| operands.next()).flatten();
        open(target, budget)?;
        let at = locate(target, step, operand.as_ref(), budget)?;
        let part = match own(target, budget)? {
            Contents::Record(_, parts) | Contents::List(parts) => parts.get_mut(at as usize),
            Contents::Entries(_, entries) => entries.value_mut(at),
            #[cfg(feature = "decimal")]
            Contents::Decimal(_) => None,
        };
        target = part.ok_or_else(|| stuck("the entry is gone"))?;
    }
    let mut operands = [(); 3].map(|()| operands.next().unwrap_or(Tagged::Unit));
    if write.edit != Edit::Set {
        open(target, budget)?;
    }
    if write.edit == Edit::Append {
        open(&mut operands[0], budget)?;
    }
    edit(target, write.edit, operands, budget)
}

/// Copies the top of `value`, if it is the host's.
#[inline]
fn open(value: &mut Tagged, budget: &mut Budget<'_>) -> Result<(), Stop> {
    budget.with_borrowed(|table, work| table.own(value, work)).unwrap_or(Ok(()))
}

fn seek(map: &Tagged, key: &Tagged, budget: &mut Budget<'_>) -> Result<i64, Stop> {
    let place = budget.with_borrowed(|table, work| table.seek(map, key, work));
    place.unwrap_or_else(|| Map::read(map)?.seek(key, &mut Work::new(&mut budget.meter)))
}

/// The position or the place in `whole` that a step leads to.
fn locate(
    whole: &Tagged,
    step: &PathStep,
    operand: Option<&Tagged>,
    budget: &mut Budget<'_>,
) -> Result<i64, Stop> {
    match (step, whole.view(), operand) {
        (PathStep::Field(field), record, _) => position(record, field).map(|at| at as i64),
        (PathStep::Index, View::List(_), Some(index)) => {
            List::read(whole)?.position(i64::read(index)?).map(|at| at as i64)
        }
        (PathStep::Index, View::Entries(Type::Map, _), Some(key)) => {
            present(seek(whole, key, budget)?)
        }
        (PathStep::Key, View::Entries(Type::Map, _), Some(key)) => seek(whole, key, budget),
        (PathStep::Entry, _, Some(place)) => i64::read(place),
        _ => Err(stuck(format!("{} cannot be indexed", describe(whole)))),
    }
}

fn own<'a>(value: &'a mut Tagged, budget: &mut Budget<'_>) -> Result<&'a mut Contents, Stop> {
    let (kind, mut copied) = (value.view().kind(), 0);
    let contents = value
        .contents_mut(|bytes| copied = bytes)
        .ok_or_else(|| stuck(format!("`{kind}` cannot be changed so")))?;
    if copied > 0 {
        budget.allocate(copied);
    }
    budget.meter.work(copied).map_err(Stop::new).map(|()| contents)
}

fn edit(
    target: &mut Tagged,
    edit: Edit,
    [a, b, c]: [Tagged; 3],
    budget: &mut Budget<'_>,
) -> Result<Tagged, Stop> {
    const VALUE: usize = size_of::<Tagged>();
    let mut given = Tagged::Unit;
    match (edit, &*target, &a) {
        (Edit::Set, ..) => target.set(a),
        // Joining strings cannot throw, so the old one can move out and grow in place.
        (Edit::Update(op @ BinaryOp::Add), Tagged::Str(_), Tagged::Str(_)) => {
            *target = operation::binary(op, replace(target, Tagged::Unit), &a, budget)?;
        }
        (Edit::Update(op), ..) => *target = operation::binary(op, target.clone(), &a, budget)?,
        _ => {
            let (mut added, mut moved) = (0, 0);
            match (edit, own(target, budget)?, a) {
                (Edit::Push, Contents::List(items), item) => {
                    items.push(item);
                    added = VALUE;
                }
                (Edit::Insert, Contents::List(items), Tagged::Int(at)) => {
                    (added, moved) = (VALUE, items.len() - at as usize);
                    items.insert(at as usize, b);
                }
                (Edit::Remove, Contents::List(items), Tagged::Int(at)) => {
                    (moved, given) = (items.len() - at as usize, items.remove(at as usize))
                }
                (Edit::Swap, Contents::List(items), Tagged::Int(at)) => {
                    items.swap(at as usize, usize::read(&b)?)
                }
                (Edit::Truncate, Contents::List(items), Tagged::Int(len)) => {
                    items.truncate(len as usize)
                }
                (Edit::Append, Contents::List(items), more) => {
                    let count = List::read(&more)?.len;
                    Work::new(&mut budget.meter).fit((items.len() + count) * VALUE)?;
                    items.extend(more.parts().cloned());
                    added = count * VALUE;
                }
                (Edit::InsertEntry, Contents::Entries(_, entries), Tagged::Int(at)) => {
                    entries.insert(at, (b, c));
                    added = 2 * VALUE;
                }
                (Edit::ReplaceEntry, Contents::Entries(_, entries), Tagged::Int(at)) => {
                    given = entries.value_mut(at).map_or(given, |value| replace(value, b))
                }
                (Edit::RemoveEntry, Contents::Entries(_, entries), Tagged::Int(at)) => {
                    given = entries.remove(at).1
                }
                _ => return Err(stuck("this value cannot be changed so")),
            }
            budget.grow(added);
            budget.meter.work(added + moved * VALUE).map_err(Stop::new)?;
        }
    }
    Ok(given)
}
