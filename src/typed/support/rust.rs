//! The Rust values that `expr!` converts.
//!
//! These are tried only after [`Capture`], so that an integer whose type is open stays an `i64`.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use typenum::{False, True};

use crate::runtime::primitive::op;
use crate::typed::exp::build::val;
use crate::typed::exp::capture::Capture;
use crate::typed::exp::expression::Exp;
use crate::typed::exp::node::{Apply2, Val};
use crate::typed::exp::operators::Operand;
use crate::typed::value::primitive::Prim;
use crate::typed::value::text::Str;

/// A Rust value that the text names.
#[derive(Debug)]
pub struct Rust<'a, V: ?Sized>(Other<'a, V>);

/// Where rustc looks if it is not of one of the language's types.
#[derive(Debug)]
pub struct Other<'a, V: ?Sized>(&'a V);

/// How many items a Rust collection has.
#[derive(Debug)]
pub struct Count(usize);

/// An integer that may not fit, as a sum that overflows if it does not.
type Wide = Exp<i64, False, Apply2<Prim<op::Add, True>, Val<i64>, Val<i64>, i64, i64>>;

#[diagnostic::on_unimplemented(
    message = "an expression cannot use a Rust value of type `{Self}` here",
    label = "expected a number, a `bool`, a string or an expression",
    note = "read a field of it, call a method, or use it as data, as in `items[0]` or `items.iter()`"
)]
pub trait Converts {
    type Operand: Operand;

    fn convert(&self) -> Self::Operand;
}

#[diagnostic::on_unimplemented(
    message = "a Rust value of type `{Self}` has no length",
    label = "expected a string or a collection"
)]
pub trait Counted {
    fn count(&self) -> usize;
}

#[inline(always)]
pub fn rust<V: ?Sized>(value: &V) -> Rust<'_, V> {
    Rust(Other(value))
}

#[inline(always)]
pub fn value<O: Operand>(operand: O) -> Exp<O::Type, O::Throws, O::Repr> {
    operand.into_exp()
}

/// What a Rust method gave, which nothing keeps for the expression to borrow.
#[inline(always)]
pub fn computed<V: Converts>(value: V) -> V::Operand {
    value.convert()
}

impl<'a, V: Capture<'a> + ?Sized> Rust<'a, V> {
    #[inline(always)]
    pub fn read(&self) -> V::Operand {
        self.0.0.capture()
    }

    /// As the receiver of `len` or `is_empty`.
    #[inline(always)]
    pub fn measured<O: Operand>(&self) -> Exp<O::Type, O::Throws, O::Repr>
    where
        V: Capture<'a, Operand = O>,
    {
        self.read().into_exp()
    }
}

impl<V: ?Sized> Other<'_, V> {
    #[inline(always)]
    pub fn read<O>(&self) -> O
    where
        V: Converts<Operand = O>,
    {
        self.0.convert()
    }

    #[inline(always)]
    pub fn measured(&self) -> Count
    where
        V: Counted,
    {
        self.counted()
    }

    /// The same, of what a method gave.
    #[inline(always)]
    pub fn counted(&self) -> Count
    where
        V: Counted,
    {
        Count(self.0.count())
    }
}

impl<'a, V: ?Sized> Deref for Rust<'a, V> {
    type Target = Other<'a, V>;

    #[inline(always)]
    fn deref(&self) -> &Other<'a, V> {
        &self.0
    }
}

impl Count {
    #[inline(always)]
    pub fn len(&self) -> Wide {
        self.0.convert()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> Exp<bool, False, Val<bool>> {
        val(self.0 == 0)
    }
}

each! { Converts:
    [] i8, i16, i32, i64, u8, u16, u32 => {
        type Operand = i64;

        #[inline(always)]
        #[allow(clippy::useless_conversion)]
        fn convert(&self) -> i64 {
            i64::from(*self)
        }
    }
    [] u64, usize, isize, i128, u128 => {
        type Operand = Wide;

        #[inline(always)]
        fn convert(&self) -> Wide {
            let (most, more) = i64::try_from(*self).map_or((i64::MAX, 1), |value| (value, 0));
            val(most) + val(more)
        }
    }
    [] f32, f64 => {
        type Operand = f64;

        #[inline(always)]
        #[allow(clippy::useless_conversion)]
        fn convert(&self) -> f64 {
            f64::from(*self)
        }
    }
    [] bool => {
        type Operand = bool;

        #[inline(always)]
        fn convert(&self) -> bool {
            *self
        }
    }
    [] str, String, char => {
        type Operand = Str<'static>;

        fn convert(&self) -> Str<'static> {
            self.to_string().into()
        }
    }
    [V: Converts + ?Sized] &V, &mut V, Box<V>, Rc<V>, Arc<V> => {
        type Operand = V::Operand;

        #[inline(always)]
        fn convert(&self) -> V::Operand {
            V::convert(self)
        }
    }
}

each! { Counted:
    [] str, String, Cow<'_, str>, Str<'_> => { fn count(&self) -> usize { self.chars().count() } }
    [T] [T], Vec<T>, VecDeque<T>, BTreeSet<T> => { fn count(&self) -> usize { self.len() } }
    [K, V] BTreeMap<K, V>, HashSet<K, V> => { fn count(&self) -> usize { self.len() } }
    [K, V, S] HashMap<K, V, S> => { fn count(&self) -> usize { self.len() } }
    [T, const N: usize] [T; N] => { fn count(&self) -> usize { N } }
    [V: Counted + ?Sized] &V, &mut V, Box<V>, Rc<V>, Arc<V> => {
        fn count(&self) -> usize { V::count(self) }
    }
}
