//! What the passes notice on their way, and [`lints`](super::lints) may warn of.

use super::draft::{FnId, LocalId, NodeId};
use crate::Span;

#[derive(Debug)]
pub(super) enum Suspect {
    /// `value;`, and whether it ends its block.
    Statement {
        value: NodeId,
        is_last: bool,
    },
    /// The values of the blocks of an `if` with no `else`.
    NoElse(Vec<NodeId>),
    /// The value of a loop's body.
    LoopBody(NodeId),
    /// `(a / b) as f64`: the division, and the whole.
    CastQuotient(Span, Span),
    /// The `-1` of `v[-1]`.
    NegativeIndex(NodeId),
    /// `m[k] = v` on a map.
    AssignedKey(Span),
    Unused(LocalId),
    /// Code, and the statement before it, which never finishes.
    Unreachable(Span, Span),
    /// The pattern of an arm that the earlier ones leave nothing to.
    Arm(Span),
    IdleMain(FnId),
}
