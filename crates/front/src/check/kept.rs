//! Values that earlier entries at a prompt left in their variables.
//!
//! Every entry is resolved after the same earlier ones, so an identity in the draft means the same
//! from one entry to the next.

use std::collections::HashMap;
use std::sync::Arc;

use super::Types;
use super::draft::{FnId, LocalId};
use super::expr::{Given, Literal, TypeId};
use crate::Type;
use crate::variant::Variant;

pub type Variables = HashMap<LocalId, Arc<Kept>>;

/// One value. Only what cannot be a constant is taken apart: functions, maps and sets, and whatever
/// holds those.
#[derive(Debug)]
pub struct Kept {
    /// Each comes after those that it holds, and the whole is last.
    pub parts: Vec<(Part, TypeId)>,
    /// Those of the entry that left it, if it had any.
    pub types: Option<Arc<Types>>,
}

/// The numbers are indices into [`Kept::parts`].
#[derive(Debug)]
pub enum Part {
    Scalar(Literal),
    Data(Given),
    /// With the variables that it captured.
    Function(FnId, Vec<(LocalId, usize)>),
    Record(Arc<Variant>, Vec<usize>),
    List(Vec<usize>),
    /// A map or a set, from its keys and values in turn.
    Entries(Type, Vec<usize>),
    /// A map from a list of pairs, or a set from a list.
    Listed(Type, Given),
}

/// How a function of the core came from the draft.
#[derive(Debug)]
pub struct Lineage {
    pub function: FnId,
    /// The variables from outside that it names, each with its index among the captures.
    pub captured: Vec<(LocalId, usize)>,
}

/// What an entry does to the definitions.
#[derive(Debug, Default)]
pub struct Changes {
    /// The variables that it defines or writes to.
    pub written: Vec<LocalId>,
    /// The variables that later entries can name.
    pub visible: Vec<LocalId>,
    /// Whether it has a `let` or an item of its own.
    pub defines: bool,
    /// Whether its text has anything that a later entry, or a value, can refer to.
    pub is_referred_to: bool,
}
