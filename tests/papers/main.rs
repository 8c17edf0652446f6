//! The papers' machines, through the public API.

mod assembly;
mod figures;
mod language;
mod scale;
mod shapes;
mod tools;

use stackwell::{Loader, Machine, Script};

/// The machines that run untyped programs.
const TAGGED: [Machine; 4] = [Machine::Eval, Machine::Tree, Machine::Stack, Machine::Register];

fn untyped(text: &str) -> Script {
    Loader::new().untyped().script(text).unwrap_or_else(|error| panic!("{error}"))
}
