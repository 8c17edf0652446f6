//! What a rule's own structs and enums need.

use std::rc::Rc;
use std::sync::Arc;

use stackwell_front::variant::{Fields, Variant, family};

use super::flow::Sure;
use super::heap::{Held, nested, room, shallow};
use super::value::{Shown, VALUE_BYTES, Value, Verdict, record, walk};
use crate::Type;
use crate::typed::run::context::{Context, Mode};

/// The variants of a type, for showing its values.
pub struct Family(Vec<Arc<Variant>>);

/// What follows the name of a variant.
#[derive(Clone, Copy)]
pub enum Parts {
    Unit,
    Positional(usize),
    Named(&'static [&'static str]),
}

/// A record of a type that contains itself.
pub struct Node<'a, T: Value<'a>>(Holder<'a, T>);

enum Holder<'a, T: Value<'a>> {
    Lent(&'a T::Host),
    Shared(Rc<Held<T>>),
}

/// A record that knows its position among its type's variants.
pub trait Tagged {
    fn tag(&self) -> usize;
}

/// Stands where a record is not the variant that it has just been found to be.
#[cold]
pub fn mismatched() -> ! {
    unreachable!("the variant was tested")
}

impl Tagged for std::cmp::Ordering {
    fn tag(&self) -> usize {
        (*self as i8 + 1) as usize
    }
}

impl<'a, T: Value<'a> + Tagged> Tagged for Node<'a, T> {
    fn tag(&self) -> usize {
        self.get(&mut None).tag()
    }
}

impl Family {
    pub fn new(is_enum: bool, owner: &str, variants: &[(&str, Parts)]) -> Family {
        let variants = variants.iter().map(|&(name, parts)| match parts {
            Parts::Unit => (name, Fields::Unit),
            Parts::Positional(count) => (name, Fields::Positional(count)),
            Parts::Named(names) => {
                (name, Fields::Named(names.iter().map(|&it| it.into()).collect()))
            }
        });
        Family(family(if is_enum { Type::Enum } else { Type::Struct }, owner, variants))
    }

    pub fn show<const N: usize>(&self, tag: usize, fields: [Shown; N]) -> Shown {
        record(&self.0[tag], fields)
    }
}

impl<'a, T: Value<'a>> Node<'a, T> {
    #[inline(always)]
    pub fn new<M: Mode>(cx: &mut Context<M>, record: T) -> Sure<Self, M> {
        room(cx, size_of::<T>())?;
        Ok(Node(Holder::Shared(Rc::new(Held::new(record)))))
    }

    /// `slot` holds the record if it is the host's.
    #[inline(always)]
    pub fn get<'s>(&'s self, slot: &'s mut Option<T>) -> &'s T {
        match &self.0 {
            Holder::Lent(host) => T::view(host, slot),
            Holder::Shared(own) => own,
        }
    }

    /// Asks which variant it is, in whichever form it is held.
    #[inline(always)]
    pub fn is(&self, own: impl FnOnce(&T) -> bool, lent: impl FnOnce(&T::Host) -> bool) -> bool {
        match &self.0 {
            Holder::Lent(host) => lent(host),
            Holder::Shared(shared) => own(shared),
        }
    }

    pub fn get_mut<M: Mode>(&mut self, cx: &mut Context<M>) -> Sure<&mut T, M> {
        if !matches!(&self.0, Holder::Shared(own) if Rc::strong_count(own) == 1) {
            let copy = self.get(&mut None).clone();
            *self = Node::new(cx, copy)?;
        }
        let Holder::Shared(own) = &mut self.0 else { unreachable!("it was copied") };
        Ok(Rc::get_mut(own).expect("it was made unique"))
    }
}

impl<'a, T: Value<'a>> Clone for Node<'a, T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Node(match &self.0 {
            Holder::Lent(host) => Holder::Lent(*host),
            Holder::Shared(own) => Holder::Shared(Rc::clone(own)),
        })
    }
}

impl<'a, T: Value<'a>> Value<'a> for Node<'a, T> {
    type Host = T::Host;

    #[inline(always)]
    fn lend(host: &'a T::Host) -> Self {
        Node(Holder::Lent(host))
    }

    fn export<M: Mode>(&self, cx: &mut Context<M>) -> Sure<T::Host, M> {
        shallow(cx)?;
        walk(cx, VALUE_BYTES + size_of::<T::Host>())?;
        nested(|| self.get(&mut None).export(cx))
    }

    fn show<M: Mode>(&self, cx: &mut Context<M>) -> Sure<Shown, M> {
        walk(cx, VALUE_BYTES + size_of::<T>())?;
        nested(|| self.get(&mut None).show(cx))
    }

    fn compare<const E: bool, M: Mode>(&self, other: &Self, cx: &mut Context<M>) -> Verdict<M> {
        walk(cx, VALUE_BYTES)?;
        nested(|| self.get(&mut None).compare::<E, M>(other.get(&mut None), cx))
    }
}
