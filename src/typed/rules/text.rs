//! A rule's strings.

use std::cmp::Ordering;
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::sync::Arc;

use super::flow::{Halt, Sure, work};
use super::heap::{Charge, grown, room};
use super::value::{Shown, Value, Verdict, walk};
use crate::StopKind;
use crate::runtime::data::direct::Take;
use crate::runtime::tagged::Tagged;
use crate::typed::run::context::{Context, Mode};

/// What a buffer takes besides its text.
const OVERHEAD: usize = 64;

/// Each ASCII character, so that a string of one needs no owner.
static ASCII: &str = {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut at) = ([0; 128], 0);
        while at < 128 {
            bytes[at] = at as u8;
            at += 1;
        }
        bytes
    };
    match str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
};

/// Text that is borrowed for `'a`, or is a part of a shared buffer.
#[derive(Clone)]
pub struct Text<'a>(Holder<'a>);

#[derive(Clone)]
enum Holder<'a> {
    Lent(&'a str),
    Shared(Rc<(String, Charge)>, Range<usize>),
}

impl<'a> Text<'a> {
    #[inline(always)]
    pub fn lent(text: &'a str) -> Self {
        Text(Holder::Lent(text))
    }

    /// Unlike the text, these need no test for the boundaries of characters.
    #[inline(always)]
    fn bytes(&self) -> &[u8] {
        match &self.0 {
            Holder::Lent(text) => text.as_bytes(),
            Holder::Shared(buffer, part) => &buffer.0.as_bytes()[part.clone()],
        }
    }

    pub fn new<M: Mode>(cx: &mut Context<M>, text: String) -> Sure<Self, M> {
        room(cx, text.len() + OVERHEAD)?;
        Ok(Text::owning(text))
    }

    pub(super) fn owning(text: String) -> Self {
        let (charge, len) = (Charge::new(text.capacity() + OVERHEAD), text.len());
        Text(Holder::Shared(Rc::new((text, charge)), 0..len))
    }

    /// `+=`, in place if nothing else holds the buffer.
    #[inline]
    pub fn push<M: Mode>(&mut self, cx: &mut Context<M>, more: &str) -> Sure<(), M> {
        if let Holder::Shared(buffer, part) = &mut self.0
            && let Some((own, charge)) = Rc::get_mut(buffer)
            && own.len() == part.end
        {
            if own.capacity() - own.len() < more.len() {
                reserve(cx, own, charge, more.len())?;
            }
            own.push_str(more);
            part.end = own.len();
            return work(cx, more.len());
        }
        *self = self.joined(cx, more)?;
        Ok(())
    }

    #[inline(never)]
    fn joined<M: Mode>(&self, cx: &mut Context<M>, more: &str) -> Sure<Self, M> {
        let mut joined = String::new();
        reserve(cx, &mut joined, &mut Charge::new(0), (self.len() + more.len()).max(16))?;
        joined.extend([self, more]);
        Ok(Text::owning(joined))
    }
}

#[inline(never)]
fn reserve<M: Mode>(
    cx: &mut Context<M>,
    text: &mut String,
    charge: &mut Charge,
    more: usize,
) -> Sure<(), M> {
    let capacity = grown(cx, text.capacity(), text.len() + more, 1)?;
    text.try_reserve_exact(capacity - text.len()).map_err(|_| Halt::of(StopKind::Memory))?;
    charge.set(text.capacity() + OVERHEAD);
    Ok(())
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        match &self.0 {
            Holder::Lent(text) => text,
            Holder::Shared(buffer, part) => &buffer.0[part.clone()],
        }
    }
}

/// Where `part` is in `whole`, if it is a slice of it.
#[inline(always)]
fn within(part: &str, whole: &str) -> Option<Range<usize>> {
    let start = part.as_ptr().addr().checked_sub(whole.as_ptr().addr())?;
    Some(start..start + part.len()).filter(|range| range.end <= whole.len())
}

impl<'a> Take<Option<&Text<'a>>> for Text<'a> {
    #[inline]
    fn of_string(text: String) -> Option<Self> {
        Some(Text::owning(text))
    }

    #[inline(always)]
    fn of_part(part: &str, source: &Option<&Text<'a>>) -> Option<Self> {
        Some(match (part.as_bytes(), source) {
            ([], _) => Text::lent(""),
            (&[only], _) => Text::lent(&ASCII[only.into()..=only.into()]),
            (_, Some(Text(Holder::Lent(whole)))) if let Some(range) = within(part, whole) => {
                Text::lent(&whole[range])
            }
            (_, Some(Text(Holder::Shared(buffer, _))))
                if let Some(range) = within(part, &buffer.0) =>
            {
                Text(Holder::Shared(Rc::clone(buffer), range))
            }
            _ => Text::owning(part.to_owned()),
        })
    }
}

impl<'a> Value<'a> for Text<'a> {
    type Host = String;

    #[inline(always)]
    fn lend(host: &'a String) -> Self {
        Text::lent(host)
    }

    #[inline]
    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<String, M> {
        walk(cx, self.len()).map(|()| String::from(&**self))
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        self.export(cx).map(|text| Shown(Tagged::Str(Arc::new(text))))
    }

    #[inline(always)]
    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        let (a, b) = (self.bytes(), other.bytes());
        if E && a.len() != b.len() {
            return Ok(None);
        }
        walk(cx, a.len().min(b.len()))?;
        Ok(if E { (a == b).then_some(Ordering::Equal) } else { a.partial_cmp(b) })
    }
}
