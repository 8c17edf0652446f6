//! A script that names no machine moves to `jit` only where that pays, and nobody can tell.

use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Duration;

use stackwell::{Handle, Host, Limits, Loader, Machine, Script, StopKind, Value};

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

/// Logs what is printed, and notes the first print that comes from native code's own stack.
#[derive(Default)]
struct Witness {
    printed: Vec<String>,
    first_address: Option<usize>,
    moved_at: Option<usize>,
    refusal: Option<(usize, StopKind)>,
    /// Each thousandth print sends it an interrupt.
    handle: Handle,
    /// By the 50,000th print this has ordered native code, and that print waits for it.
    awaited: Option<Script>,
}

impl Host for Witness {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        let (count, here) = (self.printed.len(), std::ptr::from_ref(&value).addr());
        if self.first_address.get_or_insert(here).abs_diff(here) > 64 << 10 {
            self.moved_at.get_or_insert(count);
        }
        if count % 1000 == 999 {
            self.handle.interrupt();
        }
        if let Some(script) = self.awaited.as_ref().filter(|_| count == 50_000) {
            let pauses = (0..6000).take_while(|_| script.machine() == Machine::Vm);
            pauses.for_each(|_| std::thread::sleep(Duration::from_millis(10)));
        }
        self.printed.push(value.to_string());
        self.refusal.filter(|&(at, _)| at == count).map_or(Ok(()), |(_, kind)| Err(kind))
    }

    fn get(&mut self) -> i64 {
        0
    }

    fn set(&mut self, _: i64) {}
}

/// Requires one run on `auto` to do what `eval` does, and says at which print it was on `jit`.
fn moves_at(text: &str, limits: &Limits, refusal: Option<(usize, StopKind)>) -> Option<usize> {
    let loader = Loader::new().function("narrow", |n: i64| i8::try_from(n));
    let script = loader.script(text).unwrap();
    let [(moved, witness), (expected, oracle)] =
        [script.clone(), script.on(Machine::Eval).unwrap()].map(|script| {
            let mut host = Witness { refusal, awaited: Some(script.clone()), ..Witness::default() };
            let limits = limits.clone().handle(&host.handle);
            (script.run_with(&[], &mut host, &limits), host)
        });
    assert_eq!(moved, expected, "{text}");
    assert!(witness.printed == oracle.printed, "{text}");
    witness.moved_at
}

#[test]
fn a_run_moves_with_all_that_it_holds() {
    let programs = [
        // Nested loops, with floats and a later loop.
        "let mut x = 0.5; let mut n = 0;
         for i in 0..60 { let y = x * 1.01; for j in 0..1000 { x = y + 0.25; n += print(i * j); } }
         while n > 5 { n /= 2; } x + n as f64",
        // A run that has called a host function.
        "let mut t = narrow(1); for i in 0..60000 { t += print(catch(narrow(i % 200), 1)); } t",
        // Recursion with no loop.
        "fn f(n: i64) -> i64 { if n < 2 { print(n) } else { f(n - 1) + f(n - 2) } } f(24)",
        // Strings and closures that only the frames left on `vm` hold, through collections.
        r#"fn f(n: i64) -> str {
               let own = n.to_string() + "!";
               let mut g = |s: str| s + own;
               if n % 2 == 0 { g = |s: str| own + s; }
               if n > 0 { return g(f(n - 1)); }
               for i in 0..60000 { print(g(i.to_string())); }
               own
           } f(9)"#,
        // An exception from native code to a handler that is still on `vm`, and one to none.
        "fn f(n: i64) -> i64 { if n > 0 { return 1 + f(n - 1); } for i in 0..60000 { print(i); } 1 / n }
         print(catch(f(3), 7)); f(2)",
        // Interrupts that were unblocked before the move.
        "let mut t = 0; unblock({ for i in 0..60000 { t += catch({ print(i); 1 }, 1000); } }); t",
        // The calls left on `vm` still count.
        "fn f(n: i64) -> i64 { if n == 5 { for i in 0..60000 { print(i); } } 1 + f(print(n) + 1) } f(0)",
    ];
    let limits = Limits::new().max_depth(30).max_memory(64 << 10);
    for text in programs {
        assert!(moves_at(text, &limits, None).is_some(), "{text}");
    }
    // With a deadline, the code comes from another thread.
    let limits = limits.timeout(Duration::from_secs(3600)).fuel(58_000);
    assert!(moves_at(programs[0], &limits, None).is_some());
}

#[test]
fn a_refusal_is_kept_wherever_the_move_falls() {
    let text = "for i in 0..60000 { catch(print(i), 0); }";
    let moved = moves_at(text, &Limits::new(), None).unwrap();
    for at in moved - 2..=moved + 1 {
        for kind in [StopKind::Fuel, StopKind::Cancelled] {
            let has_moved = moves_at(text, &Limits::new(), Some((at, kind))).is_some();
            assert_eq!(has_moved, at >= moved);
        }
    }
}
