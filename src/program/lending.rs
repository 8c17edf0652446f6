//! Which of a `Program`'s inputs are read in place, and how.

use stackwell_front::shape::HostTypes;

use super::boundary::Boundary;
use crate::check::expr::{Expr, Resolved};
use crate::runtime::lend::Plans;

/// How each input that is not `plain` is read in place. `None` if `program` reads none of them.
pub(super) fn plan(
    host: &HostTypes,
    plain: &[bool],
    boundary: &Boundary,
    program: &Resolved,
) -> Option<Plans> {
    let mut plans = Plans::default();
    plans.inputs.resize(boundary.inputs.len(), None);
    for node in &program.nodes {
        let Expr::Input(input) = node.expr else { continue };
        let index = input as usize;
        let (theirs, field) = match plain.get(index) {
            Some(true) => continue,
            Some(false) => (host.inputs[index], Some(index)),
            None => (host.whole?, None),
        };
        let plan =
            plans.add([&host.shapes, &boundary.table.shapes], [theirs, boundary.inputs[index]]);
        plans.inputs[index] = Some((plan, field));
    }
    plans.inputs.iter().any(Option::is_some).then_some(plans)
}
