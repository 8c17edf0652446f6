//! Stackwell: typed code, and text on each machine.

use stackwell::{Handle, Inputs, Limits, Machine, Output, Program, Recorder, Script, Silent};

use crate::workload::{self, FORMULA, RULE, Run, Workload};
use crate::{included, lookup, records, typed};

#[derive(Inputs)]
struct Size {
    size: i64,
}

pub fn run(workload: Workload, machine: Machine) -> Option<Run> {
    within(workload, machine, Limits::new()).or_else(|| {
        matches!(machine, Machine::Vm | Machine::Jit).then(|| on_fast_machine(workload, machine))?
    })
}

/// With fuel and a cancel handle switched on.
pub fn limited(workload: Workload, machine: Machine) -> Option<Run> {
    within(workload, machine, Limits::new().fuel(1 << 40).handle(&Handle::new()))
}

pub fn typed(workload: Workload) -> Option<Run> {
    Some(match workload {
        Workload::Program("fib", size) => workload::program(size, |n| included::fib::fib(n).eval()),
        Workload::Data(name) => workload::timed(|| included::typed(name)),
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
        _ => return None,
    })
}

/// The other machines would take minutes over data, and they compile on first use, not on loading.
fn on_fast_machine(workload: Workload, machine: Machine) -> Option<Run> {
    let source = || workload::source(&format!("{}.sw", workload.name()));
    Some(match workload {
        Workload::Data(_) => {
            let script = Script::compile(&source()).unwrap().on(machine).unwrap();
            workload::printing(move || {
                let mut host = Recorder::new();
                script.run_with(&[], &mut host, &Limits::new()).into_result().unwrap();
                host.output().concat()
            })
        }
        Workload::Quote => {
            calls::<_, i64>(workload, &source(), machine, records::orders(records::NESTED))
        }
        Workload::Policy => calls::<_, bool>(workload, &source(), machine, records::pods()),
        Workload::List(size) => {
            calls::<_, bool>(workload, &lookup::list(size), machine, lookup::queries(size))
        }
        Workload::Match(size) => {
            calls::<_, i64>(workload, &lookup::arms(size), machine, lookup::queries(size))
        }
        Workload::Load => workload::load(move || {
            Program::<records::Booking, bool>::compile(RULE).ok()?.on(machine).ok()
        }),
        _ => return None,
    })
}

fn calls<In: Inputs + 'static, Out: Output + Into<i64> + 'static>(
    workload: Workload,
    text: &str,
    machine: Machine,
    records: Vec<In>,
) -> Run {
    let call = caller::<In, Out>(text, machine, Limits::new());
    workload.calls(records, move |record| call(record).into())
}

fn caller<In: Inputs, Out: Output>(
    text: &str,
    machine: Machine,
    limits: Limits,
) -> impl Fn(&In) -> Out + use<In, Out> {
    let program = Program::<In, Out>::compile(text).unwrap().on(machine).unwrap();
    move |inputs| program.run_with(inputs, &mut Silent::new(), &limits).into_result().unwrap()
}
