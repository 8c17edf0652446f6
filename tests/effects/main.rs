//! Interpretations, searches and interrupts, through the public API.

mod hosts;
mod interrupts;
#[cfg(feature = "parallel")]
mod parallel;
mod search;

use stackwell::{Machine, Script, Stop, Value};

/// The program on each machine that can pause.
fn pausable(text: &str) -> [Script; 4] {
    let script = Script::compile(text).unwrap_or_else(|error| panic!("{error}"));
    [Machine::Eval, Machine::Tree, Machine::Stack, Machine::Register]
        .map(|machine| script.on(machine).unwrap())
}

/// A value's printed form, or a stop's kind.
fn name(result: Result<&Value<'_>, &Stop>) -> String {
    result.map_or_else(|stop| stop.kind().to_string(), ToString::to_string)
}
