//! The standard types that programs can read.

use std::borrow::{Borrow, Cow};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use stackwell_front::shape::ShapeId;

use super::convert::{Field, Keyed, Part};
use super::describe::{Described, Describer};
use super::layout::Laid;
use crate::machine::fast::words::Input;
use crate::runtime::Type;
use crate::runtime::lend::{Entry, Lend, Lent};

type Found<'m> = Option<Option<Entry<'m>>>;

macro_rules! integers {
    ($($($rust:ty),*: $shape:expr, $fits:literal;)*) => {$($(
        impl Lend for $rust {
            #[inline]
            fn lend(&self) -> Lent<'_> {
                i64::try_from(*self).map_or(Lent::TooLarge, Lent::Int)
            }
        }

        impl Part for $rust {
            const KIND: Type = Type::Int;
            const IS_PLAIN: bool = $fits;

            fn describe(_: &mut Describer) -> Described {
                Described($shape)
            }

            #[inline]
            fn input(&self) -> Input<'_> {
                Input::scalar(*self as i64 as u64)
            }

            fn find_borrowed<'m, K: Borrow<Self>>(map: &'m impl Keyed<K>, key: Lent<'_>) -> Found<'m> {
                let Lent::Int(key) = key else { return None };
                Some(Self::try_from(key).ok().and_then(|key| map.entry::<Self>(&key)))
            }
        }

        impl Field for $rust {}
    )*)*};
}

integers! {
    i64, i32, i16, i8, u32, u16, u8, isize: ShapeId::of(Type::Int), true;
    u64, i128, u128: ShapeId::of(Type::Int), false;
    usize: ShapeId::NATURAL, false;
}

macro_rules! scalars {
    ($($rust:ty: $kind:ident, $word:expr;)*) => {$(
        impl Lend for $rust {
            #[inline]
            fn lend(&self) -> Lent<'_> {
                Lent::$kind((*self).into())
            }
        }

        impl Part for $rust {
            const KIND: Type = Type::$kind;
            const IS_PLAIN: bool = true;

            #[inline]
            fn input(&self) -> Input<'_> {
                Input::scalar($word(*self))
            }
        }

        impl Field for $rust {}
    )*};
}

scalars! {
    f64: Float, f64::to_bits;
    f32: Float, |it| f64::from(it).to_bits();
    bool: Bool, u64::from;
}

impl Part for () {
    const KIND: Type = Type::Unit;
    const IS_PLAIN: bool = true;
}

impl Field for () {}

#[cfg(feature = "decimal")]
impl Lend for rust_decimal::Decimal {
    #[inline]
    fn lend(&self) -> Lent<'_> {
        Lent::Decimal(self)
    }
}

#[cfg(feature = "decimal")]
impl Part for rust_decimal::Decimal {
    const KIND: Type = Type::Decimal;
}

#[cfg(feature = "decimal")]
impl Field for rust_decimal::Decimal {}

impl Lend for str {
    #[inline]
    fn lend(&self) -> Lent<'_> {
        Lent::Str(self)
    }
}

impl Part for str {
    const KIND: Type = Type::Str;
    const IS_PLAIN: bool = true;

    #[inline]
    fn input(&self) -> Input<'_> {
        Input::text(self)
    }

    fn find_borrowed<'m, K: Borrow<str>>(map: &'m impl Keyed<K>, key: Lent<'_>) -> Found<'m> {
        if let Lent::Str(key) = key { Some(map.entry::<str>(key)) } else { None }
    }
}

impl Field for str {}

/// Types that are what they point to.
macro_rules! pointers {
    ($(<$($part:ident),*> $pointer:ty => $target:ty $(where $bound:path)?;)*) => {$(
        impl<$($part: Part + ?Sized),*> Lend for $pointer $(where $target: $bound)? {
            #[inline]
            fn lend(&self) -> Lent<'_> {
                <$target>::lend(self)
            }

            #[inline]
            fn part(&self, index: usize) -> &dyn Lend {
                <$target>::part(self, index)
            }

            fn find(&self, key: Lent<'_>) -> Found<'_> {
                <$target as Lend>::find(self, key)
            }

            fn entries<'a>(&'a self, all: &mut Vec<Entry<'a>>) {
                <$target>::entries(self, all);
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($part: Part + ?Sized),*> Part for $pointer $(where $target: $bound)? {
            const KIND: Type = <$target>::KIND;
            const IS_PLAIN: bool = <$target>::IS_PLAIN;

            fn describe(types: &mut Describer) -> Described {
                <$target>::describe(types)
            }

            #[inline]
            fn input(&self) -> Input<'_> {
                <$target>::input(self)
            }

            fn find_key<'m>(map: &'m impl Keyed<Self>, key: Lent<'_>) -> Found<'m> {
                <$target>::find_borrowed(map, key)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($part: Part + ?Sized),*> Field for $pointer $(where $target: $bound)? {}
    )*};
}

pointers! {
    <> String => str;
    <T> &T => T;
    <T> &mut T => T;
    <T> Box<T> => T;
    <T> Rc<T> => T;
    <T> Arc<T> => T;
    <T> Cow<'_, T> => T where ToOwned;
}

/// Types with parts: their generics, their kind, their shape, and how they lend.
macro_rules! compounds {
    ($([$($generics:tt)*] $rust:ty: $kind:ident, |$types:ident| $shape:expr, { $($lend:tt)* })*) => {$(
        impl<$($generics)*> Lend for $rust {
            $($lend)*
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Part for $rust {
            const KIND: Type = Type::$kind;

            fn describe($types: &mut Describer) -> Described {
                $shape
            }
        }
    )*};
}

fn applied<const N: usize>(
    types: &mut Describer,
    kind: Type,
    parts: [fn(&mut Describer) -> Described; N],
) -> Described {
    let parts = parts.map(|describe| describe(types));
    types.applied(kind, &parts)
}

compounds! {
    [T: Part] Option<T>: Option, |types| applied(types, Type::Option, [T::describe]), {
        #[inline]
        fn lend(&self) -> Lent<'_> {
            Lent::Record(self.is_some().into())
        }

        #[inline]
        fn part(&self, _: usize) -> &dyn Lend {
            self.as_ref().map_or(&(), |value| value)
        }
    }

    [T: Part, E: Part] Result<T, E>: Result, |types| applied(types, Type::Result, [T::describe, E::describe]), {
        fn lend(&self) -> Lent<'_> {
            Lent::Record(self.is_err().into())
        }

        fn part(&self, _: usize) -> &dyn Lend {
            match self {
                Ok(value) => value,
                Err(error) => error,
            }
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Part> Field for Option<T> {}

macro_rules! lists {
    ($([$($generics:tt)*] $rust:ty: |$types:ident, $item:ident| $shape:expr;)*) => {$(
        compounds! {
            [$($generics)*] $rust: List, |$types| { let $item = T::describe($types); $shape }, {
                #[inline]
                fn lend(&self) -> Lent<'_> {
                    Lent::Collection(self.len())
                }

                #[inline]
                fn part(&self, index: usize) -> &dyn Lend {
                    &self[index]
                }
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Field for $rust {}
    )*};
}

lists! {
    [T: Part] [T]: |types, item| types.applied(Type::List, &[item]);
    [T: Part] Vec<T>: |types, item| types.applied(Type::List, &[item]);
    [T: Part] VecDeque<T>: |types, item| types.applied(Type::List, &[item]);
    [T: Part, const N: usize] [T; N]: |types, item| types.array(item, N);
}

macro_rules! maps {
    ($([$($generics:tt)*] $rust:ty: $kind:ident<$($part:ident),*>, $get:ident, |$found:pat_param| $entry:expr;)*) => {$(
        compounds! {
            [$($generics)*] $rust: $kind, |types| applied(types, Type::$kind, [$($part::describe),*]), {
                fn lend(&self) -> Lent<'_> {
                    Lent::Collection(self.len())
                }

                fn find(&self, key: Lent<'_>) -> Found<'_> {
                    K::find_key(self, key)
                }

                fn entries<'a>(&'a self, all: &mut Vec<Entry<'a>>) {
                    all.extend(self.iter().map(|$found| -> Entry<'a> { $entry }));
                }
            }
        }

        impl<$($generics)*> Keyed<K> for $rust {
            fn entry<Q: Hash + Ord + ?Sized>(&self, key: &Q) -> Option<Entry<'_>>
            where
                K: Borrow<Q>,
            {
                let $found = self.$get(key)?;
                Some($entry)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Field for $rust {}
    )*};
}

maps! {
    [K: Part + Ord, V: Part] BTreeMap<K, V>: Map<K, V>, get_key_value, |(key, value)| (key, value);
    [K: Part + Hash + Eq, V: Part, S: BuildHasher] HashMap<K, V, S>: Map<K, V>, get_key_value, |(key, value)| (key, value);
    [K: Part + Ord] BTreeSet<K>: Set<K>, get, |key| (key, &());
    [K: Part + Hash + Eq, S: BuildHasher] HashSet<K, S>: Set<K>, get, |key| (key, &());
}

macro_rules! tuples {
    ($($part:ident $index:tt)*) => {
        compounds! {
            [$($part: Part),*] ($($part,)*): Tuple, |types| applied(types, Type::Tuple, [$($part::describe),*]), {
                fn lend(&self) -> Lent<'_> {
                    Lent::Record(0)
                }

                fn part(&self, index: usize) -> &dyn Lend {
                    match index {
                        $($index => &self.$index,)*
                        _ => &(),
                    }
                }
            }
        }

        impl<$($part),*> Laid for ($($part,)*) {}

        #[diagnostic::do_not_recommend]
        impl<$($part: Part),*> Field for ($($part,)*) {}
    };
}

/// Calls a macro for each length of tuple.
macro_rules! each_tuple {
    ($each:ident) => {
        each_tuple!($each [] A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);
    };
    ($each:ident [$($done:tt)*]) => {};
    ($each:ident [$($done:tt)*] $part:ident $index:tt $($rest:tt)*) => {
        $each!($($done)* $part $index);
        each_tuple!($each [$($done)* $part $index] $($rest)*);
    };
}

pub(super) use each_tuple;

each_tuple!(tuples);
