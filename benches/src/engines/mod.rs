//! The contenders. Each gives a run for the workloads that it can express.

mod cel;
mod lua;
mod luajit;
mod ours;
mod rhai;
mod rust;

use exmex::Express;
use stackwell::Machine;

use crate::workload::{self, FORMULA, Run, Workload};

pub type Engine = (&'static str, fn(Workload) -> Option<Run>);

pub const PEERS: [&str; 6] = ["LuaJIT", "Lua 5.4", "Rhai Grain", "Rhai", "cel", "exmex"];

pub const ALL: [Engine; 16] = [
    ("Rust", rust::run),
    ("typed", ours::typed),
    ("jit", |workload| ours::run(workload, Machine::Jit)),
    ("jit, limits", |workload| ours::limited(workload, Machine::Jit)),
    ("vm", |workload| ours::run(workload, Machine::Vm)),
    ("vm, limits", |workload| ours::limited(workload, Machine::Vm)),
    ("stack", |workload| ours::run(workload, Machine::Stack)),
    ("register", |workload| ours::run(workload, Machine::Register)),
    ("tree", |workload| ours::run(workload, Machine::Tree)),
    ("eval", |workload| ours::run(workload, Machine::Eval)),
    ("LuaJIT", luajit::run),
    ("Lua 5.4", lua::run),
    ("Rhai Grain", rhai::grain),
    ("Rhai", rhai::walker),
    ("cel", cel::run),
    ("exmex", exmex),
];

fn exmex(workload: Workload) -> Option<Run> {
    let formula = exmex::parse::<f64>(FORMULA).unwrap();
    (workload == Workload::Formula).then(|| {
        workload::formula(move |point| formula.eval(&[point.x, point.y, point.z]).unwrap())
    })
}
