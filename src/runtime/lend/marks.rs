//! Finding the number that tells an `Option` of the host's is `None`, so that `jit` can test it in line.
//!
//! Rust does not say where that is, so the compiled code is asked. A number that might be it is
//! overwritten in a `None`, with what a `Some` could have there. If the result is a `Some`, that was
//! the one. Where none is found, `jit` calls a function as `vm` does.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;

use super::layout::{Fetch, Form, Mark, Number, address_of};

/// The sample is made on the stack, so a larger `Option` is left to its function.
const LARGEST: usize = 1 << 10;

/// Neither a null pointer, nor a misaligned one, nor a capacity that is too large.
const ORDINARY: u64 = 1 << 30;

/// A number within a value, which has values to spare.
#[derive(Clone, Copy)]
struct Spare {
    offset: u32,
    number: Number,
    /// One that it may have, and how many bytes that takes.
    valid: (u64, usize),
}

/// The mark of an `Option<T>`, given the form of a `T`.
pub(crate) fn find<T>(payload: fn() -> Form) -> Option<Mark> {
    if size_of::<Option<T>>() > LARGEST || cfg!(target_endian = "big") || usize::BITS != 64 {
        return None;
    }
    match size_of::<Option<T>>().checked_sub(size_of::<T>())? {
        0 => first_spare(&payload(), 0, &|spare| test::<T>(spare, 0)),
        // With a tag at the start, there is only one place left for the contents.
        gap @ ..=8 if gap == align_of::<T>() => {
            test::<T>(Spare { offset: 0, number: Number::U8, valid: (1, gap) }, gap as u32)
        }
        _ => None,
    }
}

/// The first mark that `test` makes of a spare number, in a value that starts at `at`.
fn first_spare(form: &Form, at: u32, test: &dyn Fn(Spare) -> Option<Mark>) -> Option<Mark> {
    let word =
        |offset| test(Spare { offset: at + offset, number: Number::I64, valid: (ORDINARY, 8) });
    match *form {
        Form::Number(Number::U8) => test(Spare { offset: at, number: Number::U8, valid: (0, 1) }),
        Form::Pointer { start: Fetch::Load(start, _), capacity, .. } => {
            capacity.and_then(word).or_else(|| word(start))
        }
        Form::Optional { mark, .. } => {
            let Mark { offset, number, width, none, .. } = mark()?;
            test(Spare { offset: at + offset, number, valid: (none, width.into()) })
        }
        Form::Struct(ref fields) => {
            fields.iter().find_map(|(offset, ty)| first_spare(&(ty.form)(), at + offset, test))
        }
        _ => None,
    }
}

/// The mark, if `spare` is what says that an `Option<T>` is `None`.
#[inline(never)]
fn test<T>(Spare { offset, number, valid: (valid, width) }: Spare, payload: u32) -> Option<Mark> {
    assert!(offset as usize + width <= size_of::<Option<T>>(), "a part is within its whole");
    let mut sample = MaybeUninit::<Option<T>>::new(None);
    // SAFETY: the bytes are within the sample. They are either no part of its tag, or all of it
    // with a value that it can have. Only the tag is read, and no reference or value is made.
    unsafe {
        let bytes = sample.as_mut_ptr().cast::<u8>().add(offset as usize);
        bytes.copy_from_nonoverlapping(valid.to_le_bytes().as_ptr(), width);
        #[expect(clippy::redundant_pattern_matching, reason = "`is_none` takes a reference")]
        if let None = *sample.as_ptr() {
            return None;
        }
    }
    let sample = MaybeUninit::<Option<T>>::new(None);
    // SAFETY: this is its tag, and so initialised.
    let none = unsafe { number.read(address_of(sample.as_ptr()) + u64::from(offset)) };
    // A byte may be the low one of a wider tag, and stands for that only if it is not negative.
    let is_whole = number != Number::U8 || width == 1 || none < 0x80;
    is_whole.then_some(Mark { offset, number, width: width as u8, none, payload })
}
