//! A script that names no machine moves to `jit` only where that pays, and nobody can tell.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use stackwell::{Host, Limits, Loader, Machine, Script, StopKind, Value};

/// Logs each effect, and never reads the same value twice.
#[derive(Default, Debug, PartialEq)]
struct Restless(Vec<String>);

impl Host for Restless {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        self.0.push(format!("print {value}"));
        Ok(())
    }

    fn get(&mut self) -> i64 {
        self.0.push("get".to_owned());
        self.0.len() as i64
    }

    fn set(&mut self, value: i64) {
        self.0.push(format!("set {value}"));
    }
}

fn machine_after(text: &str, runs: usize) -> Machine {
    let script = Script::compile(text).unwrap();
    (0..runs).for_each(|_| drop(script.run(&[]).unwrap()));
    script.machine()
}

#[test]
fn only_code_that_repeats_for_long_is_compiled() {
    assert_eq!(machine_after("1 + 2", 100_000), Machine::Vm);
    assert_eq!(machine_after("for _ in 0..100 {}", 1), Machine::Vm);
    assert_eq!(
        machine_after(&format!("{} for _ in 0..100000 {{}}", "set(1);".repeat(10_000)), 1),
        Machine::Vm
    );
    assert_eq!(machine_after("for _ in 0..100 {}", 1000), Machine::Jit);
    assert_eq!(machine_after("for _ in 0..100000 {}", 1), Machine::Jit);
    assert_eq!(
        machine_after(
            "fn f(n: i64) -> i64 { if n < 2 { n } else { f(n - 1) + f(n - 2) } } f(25)",
            1
        ),
        Machine::Jit
    );
}

#[test]
fn the_host_sees_each_effect_once() {
    let text =
        "let mut t = 0; for i in 0..100000 { if i % 1000 == 0 { t += print(get()); set(t); } } t";
    for fuel in [u64::MAX, 90_000, 1000] {
        let (script, limits) = (Script::compile(text).unwrap(), Limits::new().fuel(fuel));
        let (mut host, mut expected) = (Restless::default(), Restless::default());
        let outcome = script.run_with(&[], &mut host, &limits);
        assert_eq!(
            outcome,
            script.on(Machine::Eval).unwrap().run_with(&[], &mut expected, &limits)
        );
        assert_eq!(host, expected);
        assert_eq!(script.machine() == Machine::Jit, fuel > 1000);
    }
}

#[test]
fn a_host_function_is_never_called_again() {
    static CALLS: AtomicI64 = AtomicI64::new(0);
    let loader = Loader::new().function("count", || CALLS.fetch_add(1, Relaxed) + 1);
    let script = loader.script("count(); for _ in 0..100000 {} count()").unwrap();
    assert_eq!([script.run(&[]), script.run(&[])], [Ok(Value::Int(2)), Ok(Value::Int(4))]);
    assert_eq!(script.machine(), Machine::Jit);
}
