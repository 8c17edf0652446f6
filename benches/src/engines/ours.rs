//! Stackwell: typed code, and text on each machine.

use stackwell::{Handle, Inputs, Limits, Machine, Output, Program, Silent};

use crate::typed;
use crate::workload::{self, FORMULA, RULE, Run, Workload};

#[derive(Inputs)]
struct Size {
    size: i64,
}

pub fn run(workload: Workload, machine: Machine) -> Option<Run> {
    if workload == Workload::Load {
        // The other machines compile on first use, which this would not time.
        let compiles_on_load = matches!(machine, Machine::Vm | Machine::Jit);
        let load = move || Program::<workload::Booking, bool>::compile(RULE).ok()?.on(machine).ok();
        return compiles_on_load.then(|| workload::load(load));
    }
    within(workload, machine, Limits::new())
}

/// With fuel and a cancel handle switched on.
pub fn limited(workload: Workload, machine: Machine) -> Option<Run> {
    within(workload, machine, Limits::new().fuel(1 << 40).handle(&Handle::new()))
}

pub fn typed(workload: Workload) -> Option<Run> {
    Some(match workload {
        Workload::Program("collatz", size) => workload::program(size, typed::collatz),
        Workload::Program("mandel", size) => workload::program(size, typed::mandel),
        Workload::Program("closures", size) => workload::program(size, typed::closures),
        Workload::Program("catch", size) => workload::program(size, typed::catch),
        Workload::Rule => workload::rule(|b| typed::rule(b.origin, b.country, b.value, b.adults)),
        Workload::Formula => workload::formula(|point| typed::formula(point.x, point.y, point.z)),
        _ => return None,
    })
}

fn within(workload: Workload, machine: Machine, limits: Limits) -> Option<Run> {
    Some(match workload {
        Workload::Program(name, size) => {
            let run = caller(&workload::source(&format!("{name}.sw")), machine, limits);
            workload::program(size, move |size| run(&Size { size }))
        }
        Workload::Rule => workload::rule(caller(RULE, machine, limits)),
        Workload::Formula => workload::formula(caller(FORMULA, machine, limits)),
        Workload::Load => return None,
    })
}

fn caller<In: Inputs, Out: Output>(
    text: &str,
    machine: Machine,
    limits: Limits,
) -> impl Fn(&In) -> Out + use<In, Out> {
    let program = Program::<In, Out>::compile(text).unwrap().on(machine).unwrap();
    move |inputs| program.run_with(inputs, &mut Silent::new(), &limits).into_result().unwrap()
}
