//! Making a borrowed value fit the pattern of a constant, which does not see through a reference.
//!
//! `*value.__scrutinee()` is a `&str` for a string, and the value itself for anything else.

use std::ops::Deref;

pub struct Borrowed<'a>(&'a str);

impl<'a> Deref for Borrowed<'a> {
    type Target = &'a str;

    fn deref(&self) -> &&'a str {
        &self.0
    }
}

/// Method lookup finds this first, since it needs no further `&`.
pub trait TextScrutinee {
    fn __scrutinee(&self) -> Borrowed<'_>;
}

impl TextScrutinee for str {
    fn __scrutinee(&self) -> Borrowed<'_> {
        Borrowed(self)
    }
}

pub trait Scrutinee: Copy {
    fn __scrutinee(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Scrutinee for &T {}
