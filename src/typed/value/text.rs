//! Strings in typed code.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use crate::typed::run::context::{Charge, Context, Flow, Mode};

/// The language's `str`: immutable text that is borrowed or shared, so never copied by `clone`.
///
/// It dereferences to `str`, compares with Rust's strings, and converts to and from them.
///
/// ```
/// use stackwell::typed::prelude::*;
///
/// let greeting: Str = (val("hello, ") + "world").eval();
/// assert_eq!(greeting, "hello, world");
/// assert_eq!(String::from(greeting).len(), 12);
/// ```
#[derive(Clone)]
pub struct Str<'a>(Text<'a>);

#[derive(Clone)]
enum Text<'a> {
    Borrowed(&'a str),
    Shared(Arc<(String, Option<Charge>)>),
}

impl Str<'_> {
    /// The text.
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Text::Borrowed(text) => text,
            Text::Shared(shared) => &shared.0,
        }
    }

    /// A string made by the run, which counts against its memory limit while it lives.
    pub(in crate::typed) fn made<E, M: Mode>(
        text: String,
        cx: &mut Context<M>,
    ) -> Flow<Self, E, M> {
        let charge = cx.charge(text.len() + size_of::<(String, Option<Charge>)>())?;
        Ok(Str(Text::Shared(Arc::new((text, charge)))))
    }
}

impl<'a> From<&'a str> for Str<'a> {
    #[inline(always)]
    fn from(text: &'a str) -> Self {
        Str(Text::Borrowed(text))
    }
}

impl From<String> for Str<'_> {
    fn from(text: String) -> Self {
        Str(Text::Shared(Arc::new((text, None))))
    }
}

impl From<Str<'_>> for String {
    fn from(text: Str<'_>) -> String {
        match text.0 {
            Text::Borrowed(text) => text.to_owned(),
            Text::Shared(shared) => {
                Arc::try_unwrap(shared).map_or_else(|shared| shared.0.clone(), |(text, _)| text)
            }
        }
    }
}

impl Deref for Str<'_> {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for Str<'_> {
    fn as_ref(&self) -> &str {
        self
    }
}

impl<T: AsRef<str> + ?Sized> PartialEq<T> for Str<'_> {
    fn eq(&self, other: &T) -> bool {
        self.as_str() == other.as_ref()
    }
}

impl PartialEq<Str<'_>> for &str {
    fn eq(&self, other: &Str<'_>) -> bool {
        other == self
    }
}

impl PartialEq<Str<'_>> for String {
    fn eq(&self, other: &Str<'_>) -> bool {
        other == self
    }
}

impl Eq for Str<'_> {}

impl PartialOrd for Str<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other)
    }
}

impl Hash for Str<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Debug for Str<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Str<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}
