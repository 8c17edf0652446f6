//! Where the parts of a Rust value are, so that `vm` and `jit` can read them without a call.
//!
//! What is described here is trusted. Only [`Layout`](crate::__derive::Layout) makes a description,
//! from the type that it is of.

#![allow(unsafe_code)]

use std::hash::{Hash, Hasher};
use std::{fmt, ptr};

use super::value::Lend;

/// An address in the host's memory, whose provenance has been exposed.
pub(crate) type Address = u64;

/// A sized type of the host's. It is described on demand, since it may hold itself.
#[derive(Clone, Copy)]
pub(crate) struct HostType {
    pub(crate) form: fn() -> Form,
    /// Takes the address of a value of this type.
    pub(crate) lend: unsafe fn(Address) -> *const dyn Lend,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// It can be read only through [`Lend`].
    Opaque,
    Number(Number),
    /// `str`. A [`Form::Pointer`] gives its length.
    Text,
    /// Without a length of its own, a [`Form::Pointer`] gives one.
    Items {
        item: HostType,
        stride: u32,
        len: Option<usize>,
    },
    Pointer {
        start: Fetch,
        len: Option<Fetch>,
        /// The offset of a `String`'s or a `Vec`'s.
        capacity: Option<u32>,
        target: Box<Form>,
    },
    /// `held` gives the address of what it holds, or 0.
    Optional {
        held: Accessor,
        mark: FindMark,
        payload: HostType,
    },
    /// With the offset of each field that programs see.
    Struct(Vec<(u32, HostType)>),
    /// `position` gives that of its variant, and each field's accessor gives its address.
    Enum {
        position: Accessor,
        variants: Vec<Vec<(Accessor, HostType)>>,
    },
}

/// A way from an address to a word.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fetch {
    /// At this offset.
    Load(u32, Number),
    /// With the address at this offset.
    Call(u32, Accessor),
    /// The same for the contents of an `Option`, which may also have a mark.
    Held(u32, Accessor, FindMark),
}

/// See [`marks`](super::marks).
pub(crate) type FindMark = fn() -> Option<Mark>;

/// The number in an `Option` that says whether it is `None`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(crate) offset: u32,
    pub(crate) number: Number,
    /// How many bytes are set aside for it.
    pub(crate) width: u8,
    pub(crate) none: u64,
    /// The offset of what a `Some` holds.
    #[cfg_attr(not(feature = "jit"), allow(dead_code))]
    pub(crate) payload: u32,
}

/// A function of the library's that reads what has no fixed place. It cannot panic.
#[derive(Clone, Copy)]
pub(crate) struct Accessor(pub(crate) unsafe extern "C" fn(Address) -> u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    I8,
    I16,
    I32,
    I64,
    /// Or a `bool`.
    U8,
    U16,
    U32,
    /// One that does not fit `i64` is read as negative.
    U64,
    F32,
    F64,
    /// A thin pointer.
    Pointer,
}

impl Number {
    pub(crate) const USIZE: Number = if usize::BITS == 64 { Number::U64 } else { Number::U32 };
    pub(crate) const ISIZE: Number = if usize::BITS == 64 { Number::I64 } else { Number::I32 };

    /// The word for the number at `address`.
    ///
    /// # Safety
    ///
    /// There is one there, of this type.
    #[inline(always)]
    pub(crate) unsafe fn read(self, address: Address) -> u64 {
        // SAFETY: as the caller promises.
        unsafe {
            match self {
                Number::I64 | Number::U64 | Number::F64 => *pointer::<u64>(address),
                Number::Pointer => address_of(*pointer::<*const u8>(address)),
                Number::I8 => i64::from(*pointer::<i8>(address)) as u64,
                Number::I16 => i64::from(*pointer::<i16>(address)) as u64,
                Number::I32 => i64::from(*pointer::<i32>(address)) as u64,
                Number::U8 => (*pointer::<u8>(address)).into(),
                Number::U16 => (*pointer::<u16>(address)).into(),
                Number::U32 => (*pointer::<u32>(address)).into(),
                Number::F32 => f64::from(*pointer::<f32>(address)).to_bits(),
            }
        }
    }
}

impl Fetch {
    /// The same, for a value that starts `by` bytes on.
    pub(crate) fn shifted(self, by: u32) -> Fetch {
        match self {
            Fetch::Load(offset, number) => Fetch::Load(offset + by, number),
            Fetch::Call(offset, accessor) => Fetch::Call(offset + by, accessor),
            Fetch::Held(offset, accessor, mark) => Fetch::Held(offset + by, accessor, mark),
        }
    }
}

impl Form {
    /// What it is behind any pointers.
    pub(crate) fn target(&self) -> &Form {
        if let Form::Pointer { target, .. } = self { target.target() } else { self }
    }
}

#[inline(always)]
pub(crate) fn address_of<T: ?Sized>(value: *const T) -> Address {
    value.cast::<u8>().expose_provenance() as Address
}

#[inline(always)]
pub(crate) fn pointer<T>(address: Address) -> *const T {
    ptr::with_exposed_provenance(address as usize)
}

/// Types with the same functions are read alike. One type may have several copies of them.
impl PartialEq for HostType {
    fn eq(&self, other: &HostType) -> bool {
        ptr::fn_addr_eq(self.form, other.form) && ptr::fn_addr_eq(self.lend, other.lend)
    }
}

impl Eq for HostType {}

impl Hash for HostType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.form.hash(state);
    }
}

// Listings show these, and must not change from run to run.
impl fmt::Debug for HostType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("HostType")
    }
}

impl fmt::Debug for Accessor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Accessor")
    }
}
