//! The standard types that programs can give.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

use super::convert::{Build, Output, Part};
use super::fields::each_tuple;
use crate::runtime::data::{Reader, View};
use crate::runtime::tagged::Tagged;
use crate::runtime::{Data, Stop, StopKind, Type, Value, descend};

/// A struct, a variant or a tuple that a program gave.
#[derive(Clone, Copy, Debug)]
pub struct Record<'v>(&'v Tagged);

impl<'v> Record<'v> {
    /// Makes a `T` of `value`, which may hold other `T`s to any depth.
    pub fn read<T: Part>(
        value: &'v Value<'_>,
        build: impl FnOnce(&str, Record<'v>) -> Result<Option<T>, Stop>,
    ) -> Result<T, Stop> {
        let data = data::<T>(value)?;
        let View::Record(variant, _) = data.view() else { return Err(misfit(T::KIND, value)) };
        let built = match T::KIND {
            Type::Struct | Type::Enum => descend(|| build(&variant.name, Record(data)))?,
            _ => build(&variant.name, Record(data))?,
        };
        built.ok_or_else(|| stuck(format!("the host has no `{variant}`")))
    }

    /// The field of this name.
    pub fn named<T: Build>(self, name: &str) -> Result<T, Stop> {
        match self.0.view() {
            View::Record(variant, _) if let Some(at) = variant.fields.position(name) => self.at(at),
            other => Err(stuck(format!("{} has no field `{name}`", other.describe()))),
        }
    }

    /// The field at this position.
    pub fn at<T: Build>(self, index: usize) -> Result<T, Stop> {
        match self.0.view() {
            View::Record(_, count) if index < count => T::build(&self.0.part(index).value()),
            other => Err(stuck(format!("{} has no field `{index}`", other.describe()))),
        }
    }
}

fn stuck(message: String) -> Stop {
    Stop::with_message(StopKind::Stuck, message)
}

#[cold]
fn misfit(wanted: Type, found: &Value<'_>) -> Stop {
    stuck(format!("the host expected `{wanted}`, and got `{}`", found.ty()))
}

fn data<'v, T: Part>(value: &'v Value<'_>) -> Result<&'v Tagged, Stop> {
    match value {
        Value::Data(Data(data)) if value.ty() == T::KIND => Ok(data),
        _ => Err(misfit(T::KIND, value)),
    }
}

fn items<T: Build, C: Part + FromIterator<T>>(value: &Value<'_>) -> Result<C, Stop> {
    let stride = if C::KIND == Type::Set { 2 } else { 1 };
    data::<C>(value)?.parts().step_by(stride).map(|item| T::build(&item.value())).collect()
}

fn entries<K: Build, V: Build, C: Part + FromIterator<(K, V)>>(
    value: &Value<'_>,
) -> Result<C, Stop> {
    let entry =
        |(key, value): (&Tagged, &Tagged)| Ok((K::build(&key.value())?, V::build(&value.value())?));
    data::<C>(value)?.each_entry().map(entry).collect()
}

#[inline]
fn integer<T: TryFrom<i64>>(value: &Value<'_>) -> Result<T, Stop> {
    let Value::Int(number) = *value else { return Err(misfit(Type::Int, value)) };
    T::try_from(number).map_err(|_| {
        let message = format!("{number} does not fit the host's `{}`", std::any::type_name::<T>());
        Stop::with_message(StopKind::Overflow, message)
    })
}

macro_rules! outputs {
    ($([$($generics:tt)*] $rust:ty: $build:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Build for $rust {
            #[inline]
            fn build(value: &Value<'_>) -> Result<Self, Stop> {
                let build: fn(&Value<'_>) -> Result<Self, Stop> = $build;
                build(value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Output for $rust {}
    )*};
}

outputs! {
    [] i64: integer; [] i32: integer; [] i16: integer; [] i8: integer; [] i128: integer; [] isize: integer;
    [] u64: integer; [] u32: integer; [] u16: integer; [] u8: integer; [] u128: integer; [] usize: integer;
    [] (): |_| Ok(());
    [] bool: |it| if let Value::Bool(value) = *it { Ok(value) } else { Err(misfit(Type::Bool, it)) };
    [] f64: |it| if let Value::Float(value) = *it { Ok(value) } else { Err(misfit(Type::Float, it)) };
    [] f32: |it| f64::build(it).map(|value| value as f32);
    [] String: |it| if let Value::Str(text) = it { Ok(String::from(&**text)) } else { Err(misfit(Type::Str, it)) };
    [] Box<str>: |it| String::build(it).map(Self::from);
    [] Rc<str>: |it| String::build(it).map(Self::from);
    [] Arc<str>: |it| String::build(it).map(Self::from);
    [T: Build] Box<T>: |it| T::build(it).map(Self::new);
    [T: Build] Rc<T>: |it| T::build(it).map(Self::new);
    [T: Build] Arc<T>: |it| T::build(it).map(Self::new);
    [T: Build] Vec<T>: items;
    [T: Build] VecDeque<T>: items;
    [T: Build] Box<[T]>: items::<T, _>;
    [T: Build + Ord] BTreeSet<T>: items;
    [T: Build + Hash + Eq, S: BuildHasher + Default] HashSet<T, S>: items;
    [K: Build + Ord, V: Build] BTreeMap<K, V>: entries;
    [K: Build + Hash + Eq, V: Build, S: BuildHasher + Default] HashMap<K, V, S>: entries;
    [T: Build] Option<T>: |it| Record::read(it, |name, fields| (name == "Some").then(|| fields.at(0)).transpose().map(Some));
    [T: Build, const N: usize] [T; N]: |it| Vec::build(it)?.try_into().map_err(|items: Vec<T>| {
        stuck(format!("the host expected {N} items, and got {}", items.len()))
    });
}

#[cfg(feature = "decimal")]
outputs! {
    [] rust_decimal::Decimal: |it| if let Value::Decimal(value) = *it { Ok(value) } else { Err(misfit(Type::Decimal, it)) };
}

#[diagnostic::do_not_recommend]
impl<T: Build, E: Build> Build for Result<T, E> {
    fn build(value: &Value<'_>) -> Result<Self, Stop> {
        Record::read(value, |name, fields| {
            Ok(Some(if name == "Ok" { Ok(fields.at(0)?) } else { Err(fields.at(0)?) }))
        })
    }
}

macro_rules! tuples {
    ($($part:ident $index:tt)*) => {
        outputs! {
            [$($part: Build),*] ($($part,)*): |it| Record::read(it, |_, fields| Ok(Some(($(fields.at($index)?,)*))));
        }
    };
}

each_tuple!(tuples);
