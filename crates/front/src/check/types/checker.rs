//! What the checker keeps as it goes.

use std::collections::BTreeMap;

use super::solved::Types;
use crate::annotation::Bound;
use crate::check::draft::{CallId, Draft, NodeId};
use crate::check::expr::TypeId;
use crate::check::resolve::Resolver;
use crate::primitive::Field;
use crate::syntax::Diagnostic;
use crate::{Span, Type};

pub(super) struct Checker<'r, 'a> {
    pub(super) resolver: &'r mut Resolver<'a>,
    pub(super) types: Types,
    pub(super) shared: Vec<Shared>,
    pub(super) labels: Vec<TypeId>,
    /// What `return` must give here.
    pub(super) returns: Expectation,
    /// Whether the code checked last can never finish, so that its block fits any type.
    pub(super) diverges: bool,
    pub(super) waiting: Waiting,
    pub(super) requirements: Vec<Requirement>,
    /// The `?` that decided what this function gives, if one did.
    pub(super) question: Option<Span>,
    pub(super) clashes: Vec<Clash>,
}

impl Checker<'_, '_> {
    pub(super) fn draft(&self) -> &Draft {
        &self.resolver.draft
    }

    pub(super) fn report(&mut self, describe: impl FnOnce(&Types, &Draft, &str) -> Diagnostic) {
        let Resolver { faults, draft, text, .. } = &mut *self.resolver;
        faults.report_once(|| describe(&self.types, draft, text));
    }
}

/// The type that a place needs, and why.
#[derive(Clone, Copy)]
pub(super) struct Expectation {
    pub(super) ty: TypeId,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy)]
pub(super) enum Reason {
    Plain,
    Condition,
    Cell,
    /// The branch here has that type.
    Branch(NodeId),
    /// A block-like statement has no `;`.
    Unterminated,
    /// A `fn` declares no result.
    NoResult,
    ProgramResult,
}

impl Expectation {
    pub(super) fn new(ty: TypeId, reason: Reason) -> Expectation {
        Expectation { ty, reason }
    }

    pub(super) fn plain(ty: TypeId) -> Expectation {
        Expectation::new(ty, Reason::Plain)
    }
}

/// What is known of an [`Annotation::Shared`].
#[derive(Clone, Copy)]
pub(super) enum Shared {
    Unread,
    BeingRead,
    Read(TypeId),
}

pub(super) struct Requirement {
    pub(super) bound: Bound,
    pub(super) ty: TypeId,
    pub(super) span: Span,
}

/// Something about a type, whose answer is another type.
#[derive(Clone)]
pub(super) enum Question {
    /// With the span of its name.
    Field(Field, Span),
    /// What iterating over it gives.
    Item,
    /// What is at an index or a key of this type.
    Element(TypeId),
    /// What the call gives, with this as its receiver or its type.
    Call(CallId),
    /// What `as i64` gives.
    Cast,
}

#[derive(Clone)]
pub(super) struct Open {
    pub(super) subject: TypeId,
    pub(super) question: Question,
    pub(super) answer: TypeId,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Waiting {
    /// Each is taken out when it is answered.
    pub(super) open: Vec<Option<Open>>,
    /// Indices into `open`, by the watched type.
    pub(super) by_subject: BTreeMap<u32, Vec<usize>>,
    pub(super) is_waking: bool,
}

/// A fault where one kind of number met another, which can hold more.
#[derive(Clone, Copy)]
pub(super) struct Clash {
    pub(super) fault: Span,
    /// The expression of the narrower kind, if it is at hand.
    pub(super) narrow: Option<Span>,
    pub(super) ty: TypeId,
    pub(super) wide: Type,
    /// Whether the narrower type was expected here, and so comes from elsewhere.
    pub(super) is_expected: bool,
}
