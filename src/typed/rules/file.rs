//! Giving a rule's stops their place in its file.

use std::sync::{Arc, OnceLock};

use super::flow::{Halt, Raised, Sure};
use crate::StopKind;
use crate::runtime::{Source, Span};
use crate::typed::run::context::Mode;

/// A file of rules. Each method takes a failure, and where the operation starts and ends.
pub struct File {
    /// Its name and its text. An `expr!` has none.
    contents: Option<(&'static str, &'static str)>,
    source: OnceLock<Arc<Source>>,
}

impl File {
    pub const fn new(contents: Option<(&'static str, &'static str)>) -> File {
        File { contents, source: OnceLock::new() }
    }

    /// A limit is not the fault of the operation that meets it, and so gets no place.
    #[cold]
    #[inline(never)]
    pub fn raised(&self, Raised(stop): Raised, start: u32, end: u32) -> Raised {
        let is_fault = matches!(stop.kind(), StopKind::Exception | StopKind::Overflow);
        let Some((name, text)) = self.contents.filter(|_| is_fault && stop.span().is_none()) else {
            return Raised(stop);
        };
        let source = self.source.get_or_init(|| Source::new(Some(name.to_owned()), text).into());
        Raised(stop.at(Span::new(start as usize..end as usize)).within(source))
    }

    /// For an operation that the checker has found not to throw where it is.
    #[cold]
    #[inline(never)]
    pub fn halted<M: Mode>(&self, raised: Raised, start: u32, end: u32) -> Halt<M> {
        Halt::new(self.raised(raised, start, end).0)
    }

    /// Fails unless `raised` is an exception.
    pub fn caught<M: Mode>(&self, raised: Raised, start: u32, end: u32) -> Sure<(), M> {
        match raised.0.kind() {
            StopKind::Exception => Ok(()),
            _ => Err(self.halted(raised, start, end)),
        }
    }
}
