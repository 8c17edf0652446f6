//! Describing where the parts of a Rust type are.
//!
//! The order of the words of a `Vec`, a `String` or a wide reference is found from a sample, and
//! whatever has no fixed place is read by a function.

#![allow(unsafe_code)]

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::marker::PhantomData;
use std::ops::Deref;

use crate::runtime::lend::layout::{
    Accessor, Address, Fetch, Form, HostType, Number, address_of, pointer,
};
use crate::runtime::lend::{Lend, Lent, marks};

/// A type that may say where its parts are.
pub trait Laid {
    /// By default it is read through [`Lend`] alone.
    fn layout() -> Layout<Self> {
        Layout::of(Form::Opaque)
    }
}

/// Where the parts of a `T` are.
#[derive(Debug)]
pub struct Layout<T: ?Sized> {
    form: Form,
    /// For `str` and slices: how to read the start and the length from a reference to one.
    reference: Option<[Fetch; 2]>,
    of: PhantomData<fn(&T) -> &T>,
}

/// The type of a field.
#[derive(Clone, Copy, Debug)]
pub struct FieldType(HostType);

/// A field of one variant of a `T`.
#[derive(Debug)]
pub struct VariantField<T>(Accessor, HostType, PhantomData<fn(&T) -> &T>);

pub(super) fn host_type<T: Laid + Lend>() -> HostType {
    /// # Safety
    ///
    /// The pointer is used only while the value is borrowed.
    unsafe fn lend<T: Lend>(address: Address) -> *const dyn Lend {
        let value: *const (dyn Lend + '_) = pointer::<T>(address);
        // SAFETY: this changes only the lifetime.
        unsafe { std::mem::transmute::<*const (dyn Lend + '_), *const (dyn Lend + 'static)>(value) }
    }
    // Offsets are 32 bits, so a larger type has none.
    let form = || if size_of::<T>() > i32::MAX as usize { Form::Opaque } else { T::layout().form };
    HostType { form, lend: lend::<T> }
}

impl FieldType {
    /// That of a `T`.
    pub fn of<T: Laid + Lend>() -> FieldType {
        FieldType(host_type::<T>())
    }
}

impl<T: Lend> VariantField<T> {
    /// The field at `INDEX`.
    ///
    /// # Safety
    ///
    /// For the variant that it is given to [`Layout::enumeration`] in, `part(INDEX)` is of the type
    /// `ty`, and does not panic.
    pub unsafe fn new<const INDEX: usize>(ty: FieldType) -> VariantField<T> {
        unsafe extern "C" fn part<T: Lend, const INDEX: usize>(whole: Address) -> Address {
            // SAFETY: an accessor is given the address of a value of its type.
            address_of(unsafe { &*pointer::<T>(whole) }.part(INDEX))
        }
        VariantField(Accessor(part::<T, INDEX>), ty.0, PhantomData)
    }
}

impl<T: ?Sized> Layout<T> {
    fn of(form: Form) -> Layout<T> {
        Layout { form, reference: None, of: PhantomData }
    }
}

impl<T: Lend> Layout<T> {
    /// A struct.
    ///
    /// # Safety
    ///
    /// Each offset is that of an aligned field of that type. They are in the order of [`Lend::part`].
    pub unsafe fn structure(fields: &[(usize, FieldType)]) -> Layout<T> {
        Layout::of(Form::Struct(fields.iter().map(|&(at, ty)| (at as u32, ty.0)).collect()))
    }

    /// An enum.
    ///
    /// # Safety
    ///
    /// [`Lend::lend`] always gives the position of the value's variant, and does not panic.
    pub unsafe fn enumeration(variants: &[&[VariantField<T>]]) -> Layout<T> {
        unsafe extern "C" fn position<T: Lend>(whole: Address) -> u64 {
            // SAFETY: an accessor is given the address of a value of its type.
            if let Lent::Record(at) = unsafe { &*pointer::<T>(whole) }.lend() {
                at as u64
            } else {
                0
            }
        }
        let variants = variants.iter().map(|fields| fields.iter().map(|it| (it.0, it.1)).collect());
        Layout::of(Form::Enum { position: Accessor(position::<T>), variants: variants.collect() })
    }
}

macro_rules! numbers {
    ($($rust:ty: $number:ident)*) => {$(
        impl Laid for $rust {
            fn layout() -> Layout<Self> {
                Layout::of(Form::Number(Number::$number))
            }
        }
    )*};
}

numbers! {
    i8: I8  i16: I16  i32: I32  i64: I64  isize: ISIZE
    u8: U8  u16: U16  u32: U32  u64: U64  usize: USIZE
    f32: F32  f64: F64  bool: U8
}

// These have no layout. What a `Cow` owns may be of any type, whose `borrow` may do anything.
impl Laid for () {}
impl Laid for i128 {}
impl Laid for u128 {}
#[cfg(feature = "decimal")]
impl Laid for rust_decimal::Decimal {}
impl<T: ToOwned + ?Sized> Laid for Cow<'_, T> {}
impl<T, E> Laid for Result<T, E> {}
impl<T> Laid for VecDeque<T> {}
impl<K, V> Laid for BTreeMap<K, V> {}
impl<K, V, S> Laid for HashMap<K, V, S> {}
impl<K> Laid for BTreeSet<K> {}
impl<K, S> Laid for HashSet<K, S> {}

impl Laid for str {
    fn layout() -> Layout<str> {
        // SAFETY: a wide reference is two words.
        let reference = unsafe { start_and_len(&"", address_of("")) };
        Layout { reference, ..Layout::of(Form::Text) }
    }
}

impl<T: Laid + Lend> Laid for [T] {
    fn layout() -> Layout<[T]> {
        let empty: &[T] = &[];
        // SAFETY: a wide reference is two words.
        let reference = unsafe { start_and_len(&empty, address_of(empty)) };
        Layout { reference, ..Layout::of(items::<T>(None)) }
    }
}

impl<T: Laid + Lend, const N: usize> Laid for [T; N] {
    fn layout() -> Layout<[T; N]> {
        Layout::of(items::<T>(Some(N)))
    }
}

impl Laid for String {
    fn layout() -> Layout<String> {
        let sample = String::with_capacity(1);
        // SAFETY: a `String` is three words.
        wide(unsafe { start_and_len(&sample, address_of(sample.as_ptr())) }, Form::Text)
    }
}

impl<T: Laid + Lend> Laid for Vec<T> {
    fn layout() -> Layout<Vec<T>> {
        let mut sample = Vec::<T>::new();
        let has_room = sample.try_reserve_exact(1).is_ok();
        // SAFETY: a `Vec` is three words.
        let words = unsafe { start_and_len(&sample, address_of(sample.as_ptr())) };
        wide(words.filter(|_| has_room), items::<T>(None))
    }
}

impl<T: Laid + Lend> Laid for Option<T> {
    fn layout() -> Layout<Option<T>> {
        unsafe extern "C" fn held<T>(option: Address) -> Address {
            // SAFETY: an accessor is given the address of a value of its type.
            unsafe { &*pointer::<Option<T>>(option) }.as_ref().map_or(0, |held| address_of(held))
        }
        let mark = || marks::find::<T>(host_type::<T>().form);
        Layout::of(Form::Optional { held: Accessor(held::<T>), mark, payload: host_type::<T>() })
    }
}

impl<'a, T: Laid + Lend + ?Sized> Laid for &'a T {
    fn layout() -> Layout<&'a T> {
        match T::layout() {
            Layout { form, reference: words @ Some(_), .. } => wide(words, form),
            target => behind(target, true),
        }
    }
}

macro_rules! pointers {
    ($($pointer:ty: $is_bare:literal;)*) => {$(
        impl<'a, T: Laid + Lend + ?Sized> Laid for $pointer {
            fn layout() -> Layout<Self> {
                behind(T::layout(), $is_bare)
            }
        }
    )*};
}

pointers! {
    &'a mut T: true;
    Box<T>: true;
    std::rc::Rc<T>: false;
    std::sync::Arc<T>: false;
}

fn items<T: Laid + Lend>(len: Option<usize>) -> Form {
    match u32::try_from(size_of::<T>()) {
        Ok(stride @ 1..) => Form::Items { item: host_type::<T>(), stride, len },
        _ => Form::Opaque,
    }
}

fn wide<P>(words: Option<[Fetch; 2]>, target: Form) -> Layout<P> {
    let Some(words @ [start, len]) = words else { return Layout::of(Form::Opaque) };
    let is_taken = |at| words.iter().any(|word| matches!(*word, Fetch::Load(own, _) if own == at));
    let capacity = (0..size_of::<P>() as u32).step_by(size_of::<usize>()).find(|&at| !is_taken(at));
    Layout::of(Form::Pointer { start, len: Some(len), capacity, target: Box::new(target) })
}

/// One of the standard pointers. With `is_bare`, a thin one is its target's address.
fn behind<P: Deref<Target: Lend>>(target: Layout<P::Target>, is_bare: bool) -> Layout<P> {
    unsafe extern "C" fn start<P: Deref>(whole: Address) -> Address {
        // SAFETY: an accessor is given the address of a value of its type.
        address_of::<P::Target>(&**unsafe { &*pointer::<P>(whole) })
    }
    unsafe extern "C" fn len<P: Deref<Target: Lend>>(whole: Address) -> u64 {
        // SAFETY: as above. The target is a `str` or a slice, whose `lend` is the library's own.
        match P::Target::lend(unsafe { &*pointer::<P>(whole) }) {
            Lent::Str(text) => text.len() as u64,
            Lent::Collection(len) => len as u64,
            _ => 0,
        }
    }
    let start = if is_bare && size_of::<P>() == size_of::<usize>() {
        Fetch::Load(0, Number::Pointer)
    } else {
        Fetch::Call(0, Accessor(start::<P>))
    };
    let is_wide = matches!(target.form, Form::Text | Form::Items { len: None, .. });
    let len = is_wide.then_some(Fetch::Call(0, Accessor(len::<P>)));
    Layout::of(Form::Pointer { start, len, capacity: None, target: Box::new(target.form) })
}

/// How to read which of the words of an empty `sample` are `start` and 0, if only one is each.
///
/// # Safety
///
/// A `P` is made of pointers and `usize`s alone.
unsafe fn start_and_len<P>(sample: &P, start: Address) -> Option<[Fetch; 2]> {
    let count = size_of::<P>() / size_of::<usize>();
    // SAFETY: as the caller promises.
    let words = unsafe { std::slice::from_raw_parts(pointer::<usize>(address_of(sample)), count) };
    let only = |wanted, number| {
        let mut offsets = (0..count).filter(|&at| words[at] as Address == wanted);
        let offset = offsets.next().filter(|_| offsets.next().is_none())? * size_of::<usize>();
        Some(Fetch::Load(offset as u32, number))
    };
    Some([only(start, Number::Pointer)?, only(0, Number::USIZE)?])
}

#[cfg(all(test, target_endian = "little", target_pointer_width = "64"))]
mod tests {
    use super::*;

    /// Requires that an `Option<T>` has a mark, which says what its function says.
    fn check<T: Laid + Lend>(samples: impl IntoIterator<Item = T>) {
        let Form::Optional { held, mark, .. } = Option::<T>::layout().form else { panic!() };
        let mark = mark().unwrap_or_else(|| panic!("{}", std::any::type_name::<T>()));
        for option in samples.into_iter().map(Some).chain([None]) {
            let at = address_of(&option);
            // SAFETY: both are of this type.
            let (wanted, found) =
                unsafe { (held.0(at), mark.number.read(at + u64::from(mark.offset))) };
            assert_eq!(if found == mark.none { 0 } else { at + u64::from(mark.payload) }, wanted);
        }
    }

    #[test]
    fn common_options_have_marks() {
        check([0_u8, 1, 2, 255]);
        check([0_i32, -1]);
        check([0_i64, 1, i64::MIN]);
        check([0.0, f64::NAN]);
        check([false, true]);
        check([()]);
        check([String::new(), "text".to_owned()]);
        check(["", "text"]);
        check([Vec::new(), vec![1_i64]]);
        check([Box::new(0_i64)]);
        check([None, Some(false), Some(true)]);
        check([None, Some(None), Some(Some(2_i64))]);
        check([None, Some(String::new())]);
    }
}
