//! What the machines on tagged values share: values, checked operations, and pausing at effects.

mod budget;
mod drive;
pub(crate) mod operation;
mod pause;
mod value;

pub(crate) use budget::Budget;
pub(crate) use pause::{Pause, Reply, Resume};
pub(crate) use value::{Closure, Tagged};

use super::Machine;
use super::eval::Eval;
use crate::check::expr::Resolved;
use crate::runtime::{Host, Limits, Outcome, Value};

/// A program's code for each of these machines, compiled on first use.
#[derive(Debug, Default)]
pub(crate) struct Compiled {}

impl Compiled {
    /// Runs `program` to its first result.
    pub(crate) fn run(
        &self,
        program: &Resolved,
        machine: Machine,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        debug_assert_eq!(machine, Machine::Eval);
        let inputs = inputs.iter().cloned().map(Tagged::from).collect();
        drive::first(Eval::new(program, inputs), host, limits)
    }
}
