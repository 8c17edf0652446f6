//! Comparing and measuring values of any depth, as Rust's derives would compare them.

use std::cmp::Ordering;

use super::reader::{Parts, Reader, View};
use super::work::{VALUE_BYTES, Work, stuck};
use crate::runtime::Stop;

pub(crate) fn equal<'a, R: Reader<'a>>(a: R, b: R, work: &mut Work<'_, '_>) -> Result<bool, Stop> {
    Ok(walk(a, b, true, work)? == Some(Ordering::Equal))
}

/// `None` if a NaN decides it.
pub(super) fn compare<'a, R: Reader<'a>>(
    a: R,
    b: R,
    work: &mut Work<'_, '_>,
) -> Result<Option<Ordering>, Stop> {
    walk(a, b, false, work)
}

#[inline]
pub(crate) fn order<'a, R: Reader<'a>>(
    a: R,
    b: R,
    work: &mut Work<'_, '_>,
) -> Result<Ordering, Stop> {
    match (a.view(), b.view()) {
        (View::Int(a), View::Int(b)) => work.spend(VALUE_BYTES).map(|()| a.cmp(&b)),
        (View::Str(a), View::Str(b)) => {
            work.spend(VALUE_BYTES + a.len().min(b.len())).map(|()| order_texts(a, b))
        }
        _ => compare(a, b, work)?.ok_or_else(|| stuck("NaN has no place in an order")),
    }
}

/// Most strings differ within a few bytes, sooner than a call of `memcmp` would start.
#[inline(always)]
pub(crate) fn order_texts(a: &str, b: &str) -> Ordering {
    const NEAR: usize = 16;
    if a.len().min(b.len()) > NEAR {
        return a.cmp(b);
    }
    let difference = a.bytes().zip(b.bytes()).find(|(a, b)| a != b);
    difference.map_or_else(|| a.len().cmp(&b.len()), |(a, b)| a.cmp(&b))
}

/// Fails if `value`, with nothing in it shared, would be over the memory limit.
pub(crate) fn measure<'a, R: Reader<'a>>(value: R, work: &mut Work<'_, '_>) -> Result<(), Stop> {
    let (mut size, mut open) = (0, vec![Parts::of(value, value.view())]);
    while let Some(parts) = open.last_mut() {
        let part = parts.next();
        open.pop_if(|parts| parts.is_empty());
        let Some((part, view)) = part.map(|part| (part, part.view())) else { continue };
        work.walk(&mut size, weight(view))?;
        open.extend(Some(Parts::of(part, view)).filter(|parts| !parts.is_empty()));
    }
    Ok(())
}

fn weight(view: View<'_>) -> usize {
    VALUE_BYTES + if let View::Str(text) = view { text.len() } else { 0 }
}

/// With `only_equality`, any difference may be given as either order.
fn walk<'a, R: Reader<'a>>(
    a: R,
    b: R,
    only_equality: bool,
    work: &mut Work<'_, '_>,
) -> Result<Option<Ordering>, Stop> {
    // The innermost pair is kept apart, so that flat values need no allocation.
    let (mut innermost, mut outer) = (None, Vec::new());
    let (mut pair, mut size) = ((a, b), 0);
    loop {
        let (a, b) = (pair.0.view(), pair.1.view());
        work.walk(&mut size, weight(a).min(weight(b)))?;
        match outside(a, b, only_equality)? {
            Some(Ordering::Equal) => {}
            decided => return Ok(decided),
        }
        let parts = (Parts::of(pair.0, a), Parts::of(pair.1, b));
        if !(parts.0.is_empty() && parts.1.is_empty()) {
            outer.extend(
                innermost
                    .replace(parts)
                    .filter(|(a, b): &(Parts<R>, Parts<R>)| !(a.is_empty() && b.is_empty())),
            );
        }
        pair = loop {
            let Some((left, right)) = &mut innermost else { return Ok(Some(Ordering::Equal)) };
            match (left.next(), right.next()) {
                (Some(a), Some(b)) => break (a, b),
                (None, None) => innermost = outer.pop(),
                (a, b) => return Ok(Some(a.is_some().cmp(&b.is_some()))),
            }
        };
    }
}

/// What can be told without looking at any part.
fn outside(a: View<'_>, b: View<'_>, only_equality: bool) -> Result<Option<Ordering>, Stop> {
    Ok(Some(match (a, b) {
        (View::Unit, View::Unit) => Ordering::Equal,
        (View::Bool(a), View::Bool(b)) => a.cmp(&b),
        (View::Int(a), View::Int(b)) => a.cmp(&b),
        (View::Float(a), View::Float(b)) => return Ok(a.partial_cmp(&b)),
        (View::Str(a), View::Str(b)) => a.cmp(b),
        #[cfg(feature = "decimal")]
        (View::Decimal(a), View::Decimal(b)) => a.cmp(&b),
        (View::Record(a, m), View::Record(b, n))
            if a.is_sibling_of(b) && (a.tag != b.tag || m == n) =>
        {
            a.tag.cmp(&b.tag)
        }
        (View::List(m), View::List(n)) | (View::Entries(_, m), View::Entries(_, n))
            if a.kind() == b.kind() =>
        {
            if only_equality {
                m.cmp(&n)
            } else {
                Ordering::Equal
            }
        }
        _ => {
            return Err(stuck(format!(
                "{} cannot be compared with {}",
                a.describe(),
                b.describe()
            )));
        }
    }))
}
