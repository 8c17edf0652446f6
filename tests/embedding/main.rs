//! Loading text and running it from Rust.

#[cfg(all(feature = "macros", feature = "decimal"))]
mod data;
mod functions;
#[cfg(feature = "macros")]
mod in_place;
#[cfg(feature = "macros")]
mod layouts;
#[cfg(feature = "macros")]
mod programs;
#[cfg(all(feature = "serde", feature = "decimal"))]
mod schemas;
mod scripts;
mod session;
#[cfg(feature = "jit")]
mod tiering;

use stackwell::{Machine, Script};

/// `script` as loaded, and then on each machine.
fn everywhere(script: &Script) -> impl Iterator<Item = Script> {
    let placed = Machine::ALL.iter().map(|&machine| script.on(machine).unwrap());
    [script.clone()].into_iter().chain(placed)
}
