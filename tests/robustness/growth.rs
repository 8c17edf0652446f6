//! Below the limits, time and memory grow linearly with a program's length.

use std::time::{Duration, Instant};

use stackwell::{Limits, Loader, Machine, Type, Value};

use crate::measure::peak_bytes;
use crate::shapes::{DATA, FLAT, OTHER, Shape, WRITES, each};
use crate::{loader, on_every_machine, on_small_stack, run};

/// An unoptimised Cranelift is too slow for the full sizes.
const SIZE: usize = if cfg!(debug_assertions) { 100 } else { 5_000 };

#[test]
fn flat_sequences_have_no_limit() {
    for (name, write) in FLAT {
        on_small_stack(|| {
            for &machine in Machine::ALL {
                // Even the least is past every limit on nesting.
                let unoptimised = if machine == Machine::Jit { 2_500 } else { 10_000 };
                let size = if cfg!(debug_assertions) { unoptimised } else { 50_000 };
                load_and_run(name, &write(size), size, machine);
            }
        });
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn memory_grows_linearly() {
    for shape in FLAT.iter().chain(OTHER).chain(DATA) {
        for &machine in Machine::ALL {
            let [small, large] = [SIZE, 4 * SIZE].map(|size| cost(shape, size, machine).1);
            // A vector that has just doubled may account for a factor of 2.
            assert!(large < 9 * small, "{} on {machine}: {small} bytes, then {large}", shape.0);
        }
    }
}

/// A copy at each write would take hours, which is far beyond any doubt about the machine's speed.
#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn writes_do_not_copy() {
    let size = 1_000_000;
    for (name, write) in WRITES {
        on_every_machine(&write(size), |script, machine| {
            let value = run(script, &Limits::new().timeout(Duration::from_secs(120))).into_result();
            assert_eq!(value, Ok(Value::Int(size as i64)), "{name} on {machine}");
        });
    }
}

#[test]
fn many_inputs() {
    let size = 10 * SIZE;
    let declare = |loader: Loader, i| loader.input(format!("x{i}"), Type::Int);
    let script = (1..=size).fold(Loader::new(), declare).script(&each(size, "x@", " + ")).unwrap();
    for &machine in Machine::ALL {
        let value = on_small_stack(|| script.on(machine).unwrap().run(&vec![Value::Int(2); size]));
        assert_eq!(value, Ok(Value::Int(2 * size as i64)), "on {machine}");
    }
}

#[test]
fn a_type_too_large_to_write_is_cut_short() {
    let doubled = format!("let f = 0; {}", "let f = |g| { g(f, f); }; ".repeat(200));
    on_every_machine(&format!("{doubled} f"), |script, _| {
        let name = script.type_name().unwrap();
        assert!(name.ends_with('…') && name.len() < 100_000, "{} bytes", name.len());
        assert_eq!(run(script, &Limits::new()).into_result(), Ok(Value::Function));
    });
    let error = on_small_stack(|| loader().script(&format!("{doubled} f + 1")).unwrap_err());
    assert!(error.to_string().len() < 2000, "{error}");
}

#[test]
#[ignore = "prints the table in docs/testing.md"]
fn table() {
    let only = std::env::var("STACKWELL_SHAPE").unwrap_or_default();
    let texts = FLAT.iter().chain(OTHER).chain(DATA).map(|shape| (shape, 5_000));
    let shapes = texts.chain(WRITES.iter().map(|shape| (shape, 100_000)));
    for (shape, size) in shapes.filter(|((name, _), _)| name.starts_with(&only)) {
        let cell = |&machine: &Machine| {
            let [(short, small), (long, large)] =
                [size, 10 * size].map(|n| cost(shape, n, machine));
            let (time, memory) = (long.div_duration_f64(short), large as f64 / small as f64);
            format!("{} ms ×{time:.0}, {} MiB ×{memory:.0}", long.as_millis(), large >> 20)
        };
        println!(
            "| {} | {} |",
            shape.0,
            Machine::ALL.iter().map(cell).collect::<Vec<_>>().join(" | ")
        );
    }
}

/// The time and the peak heap that it takes to load, compile, run and drop a program.
fn cost((name, write): &Shape, size: usize, machine: Machine) -> (Duration, usize) {
    let text = write(size);
    on_small_stack(|| {
        let (started, before) = (Instant::now(), processor_time());
        let ((), bytes) = peak_bytes(|| load_and_run(name, &text, size, machine));
        let spent = processor_time().zip(before).map(|(after, before)| after - before);
        (spent.unwrap_or_else(|| started.elapsed()), bytes)
    })
}

/// What this thread has had, where the system says.
fn processor_time() -> Option<Duration> {
    // The count is brought up to date when the thread gives way.
    std::thread::sleep(Duration::from_micros(1));
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    statistics.split(' ').next()?.parse().ok().map(Duration::from_nanos)
}

fn load_and_run(name: &str, text: &str, size: usize, machine: Machine) {
    let script = loader().script(text).unwrap().on(machine).unwrap();
    let value = run(&script, &Limits::new()).into_result();
    assert_eq!(value, Ok(Value::Int(size as i64)), "{name} on {machine}");
}
