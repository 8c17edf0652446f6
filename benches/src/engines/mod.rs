//! The contenders. Each gives a run for the workloads that it can express.

mod cel;
mod each;
mod lua;
mod luajit;
mod ours;
mod rhai;
mod roto;
mod rust;
mod zen;

use exmex::Express;
use stackwell::Machine;

use crate::workload::{self, FORMULA, Run, Workload};

pub type Engine = (&'static str, fn(Workload) -> Option<Run>);

pub const PEERS: [&str; 9] =
    ["Roto", "LuaJIT", "Lua 5.4", "Rhai Grain", "Rhai", "cel", "zen", "exmex", "jq"];

pub const ALL: [Engine; 20] = [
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
    ("command", each::command),
    ("Roto", roto::run),
    ("LuaJIT", luajit::run),
    ("Lua 5.4", lua::run),
    ("Rhai Grain", rhai::grain),
    ("Rhai", rhai::walker),
    ("cel", cel::run),
    ("zen", zen::run),
    ("exmex", exmex),
    ("jq", each::jq),
];

fn exmex(workload: Workload) -> Option<Run> {
    let formula = exmex::parse::<f64>(FORMULA).unwrap();
    (workload == Workload::Formula).then(|| {
        workload::formula(move |point| formula.eval(&[point.x, point.y, point.z]).unwrap())
    })
}
