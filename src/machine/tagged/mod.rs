//! What the machines on tagged values share: values, checked operations, and pausing at effects.

mod budget;
mod census;
mod environment;
pub(crate) mod loans;
pub(crate) mod operation;
mod pause;
mod pile;
mod random;
pub(crate) mod search;
mod write;

pub(crate) use budget::Budget;
pub(crate) use census::{Census, Holds};
pub(crate) use environment::{Caller, Environment, Scope};
pub(crate) use pause::{Pause, Reply, Resume};
pub(crate) use pile::Pile;
pub(crate) use random::Random;
pub(crate) use write::write;

pub(crate) use crate::runtime::fingerprint::Fingerprint;
pub(crate) use crate::runtime::tagged::{Closure, Entry, Tagged};
