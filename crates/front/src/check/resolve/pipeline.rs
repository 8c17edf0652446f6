//! What an expression is while a chain may still be open.

use super::instance::Instance;
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Binder, Link, LocalId, NodeId, Statement};
use crate::check::expr::LabelId;

/// The result so far.
pub(super) enum Operand {
    Value(NodeId, Vec<Link>),
    /// A range, whose bounds have been resolved but not used.
    Range {
        start: NodeId,
        end: Option<NodeId>,
        inclusive: bool,
    },
    Chain(Pipeline),
}

impl From<NodeId> for Operand {
    fn from(value: NodeId) -> Operand {
        Operand::Value(value, Vec::new())
    }
}

/// A chain that has no consumer yet.
#[derive(Default)]
pub(super) struct Pipeline {
    /// Binds the operands of the stages.
    pub(super) prelude: Vec<Statement>,
    pub(super) stages: Vec<Stage>,
    pub(super) item: Annotation,
    /// The collection, if the chain is only `collection.iter()`.
    pub(super) plain: Option<LocalId>,
}

pub(super) enum Stage {
    Template(Instance),
    /// `flat_map(|parameter| chain)`, with the closure's body in line.
    Nested {
        parameter: LocalId,
        item: Annotation,
        inner: Box<Pipeline>,
        span: Span,
    },
}

/// The code that takes each item.
pub(super) struct Sink {
    pub(super) binder: Binder,
    pub(super) item: Annotation,
    pub(super) body: NodeId,
}

/// Something that the library can find items in by their places.
pub(super) struct Items {
    pub(super) value: NodeId,
    /// If not, it is a chain that has been worked out, and has taken its steps.
    pub(super) is_source: bool,
    pub(super) item: Option<Annotation>,
}

/// A closure whose body is in line. Like any other, it sees copies of the variables around it.
pub(super) struct InlinedClosure {
    /// How many functions are open in its body.
    pub(super) depth: usize,
    pub(super) copies: Vec<(LocalId, LocalId)>,
}

/// The template being copied.
pub(super) struct Template {
    pub(super) instance: Instance,
    /// Where `return` goes, once there is one.
    pub(super) exit: Option<LabelId>,
    pub(super) upstream: Option<Pipeline>,
    pub(super) sink: Option<Sink>,
}
