//! Large, endless and oddly saved programs end well: with a value, or a refusal that says why.

#[cfg(feature = "cli")]
mod command;
mod data;
mod diagnostics;
mod floors;
mod growth;
mod measure;
mod memory;
#[cfg(all(feature = "jit", target_os = "linux"))]
mod native;
mod nesting;
#[cfg(all(feature = "jit", target_os = "linux"))]
mod process;
mod regressions;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod scarcity;
mod shapes;
#[cfg(all(feature = "jit", target_os = "linux"))]
mod soak;
mod stopping;

use stackwell::{Limits, Loader, Machine, Outcome, Script, Silent, Type, Value};

/// Runs `test` on the smallest stack that the limits are promised for.
fn on_small_stack<R: Send>(test: impl FnOnce() -> R + Send) -> R {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, test);
        thread.unwrap().join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Offers a host function, and the input `one`, whose value the optimiser cannot know.
fn loader() -> Loader {
    Loader::new().input("one", Type::Int).function("narrow", |n: i64| i32::try_from(n))
}

fn run(script: &Script, limits: &Limits) -> Outcome<Value<'static>> {
    script.run_with(&[Value::Int(1)], &mut Silent::new(), limits)
}

/// Loads `text` on a small stack, and gives it to `check` on each machine.
fn on_every_machine(text: &str, check: impl Fn(&Script, Machine) + Sync) {
    on_small_stack(|| {
        let script = loader().script(text).unwrap();
        Machine::ALL.iter().for_each(|&machine| check(&script.on(machine).unwrap(), machine));
    });
}
