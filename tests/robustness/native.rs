//! Native code is a good guest: in a large process, on odd stacks, and short of memory.

use std::thread;
use std::time::Duration;

use corosensei::stack::DefaultStack;
use corosensei::{Coroutine, CoroutineResult, Yielder};
use stackwell::{Host, Limits, Machine, Script, Silent, StopKind, Value};

use crate::measure::peak_bytes;
use crate::process::{alone, mappings, page_faults, resident_kib, setting};
use crate::{loader, run};

const SUM: &str = "fn sum(n: i64) -> i64 { if n == 0 { 0 } else { n + sum(n - 1) } }";

fn load(text: &str) -> Script {
    loader().script(text).unwrap()
}

fn value(script: &Script, limits: &Limits) -> Result<Value<'static>, StopKind> {
    run(script, limits).into_result().map_err(|stop| stop.kind())
}

/// `functions` that call each other in a ring, each with this many `statements`.
fn ring(functions: usize, statements: usize) -> Script {
    let body: String = (0..statements).map(|k| format!("x = (x * 3 + {k}) % 1009;")).collect();
    let function = |f| {
        let next = (f + 1) % functions;
        format!(
            "fn f{f}(n: i64, a: i64) -> i64 {{
                 let mut x = a; {body} if n == 0 {{ x }} else {{ f{next}(n - 1, x) + 1 }}
             }}"
        )
    };
    load(&((0..functions).map(function).collect::<String>() + "f0(100, one)"))
}

/// Runs `script` until it is on `jit`, and once more, and requires what `vm` gives every time.
fn run_until_native(script: &Script, limits: &Limits) {
    let expected = run(&script.on(Machine::Vm).unwrap(), limits);
    for _ in 0..200_000 {
        let was_native = script.machine() == Machine::Jit;
        assert_eq!(run(script, limits), expected);
        if was_native {
            return;
        }
        thread::sleep(Duration::from_micros(500));
    }
    panic!("it never moved to `jit`");
}

#[test]
fn calls_reach_their_targets_in_a_large_process() {
    alone("", || {
        let older: Vec<_> = (0..8).map(|_| load("one + 1").on(Machine::Jit).unwrap()).collect();
        let large = std::hint::black_box(Vec::<u8>::with_capacity(3 << 30));
        // This leaves small holes, far from any new mapping.
        let kept: Vec<_> = older.into_iter().step_by(4).collect();
        run_until_native(&ring(6, 100), &Limits::new());
        drop((large, kept));
    });
}

#[test]
fn a_recursive_rule_maps_no_stack_for_each_call() {
    let script = load(&format!("{SUM} sum(one + 4)")).on(Machine::Jit).unwrap();
    let limits = Limits::new().max_depth(100_000_000).max_memory(2 << 30);
    let call = || assert_eq!(value(&script, &limits), Ok(Value::Int(15)));
    call();
    let before = page_faults();
    (0..5000).for_each(|_| call());
    assert!(page_faults() - before < 1000);
}

#[test]
fn no_run_compiles_for_long_or_against_a_deadline() {
    let with_deadline = Limits::new().timeout(Duration::from_secs(3600));
    for (script, limits) in [(ring(4, 100), Limits::new()), (ring(1, 10), with_deadline)] {
        script.on(Machine::Vm).unwrap();
        // Cranelift needs far more memory than these runs do, so a thread that compiled would show.
        let watch = || peak_bytes(|| run_until_native(&script, &limits)).1;
        let peaks = thread::scope(|scope| {
            [scope.spawn(watch), scope.spawn(watch)].map(|thread| thread.join().unwrap())
        });
        assert!(peaks.iter().all(|&peak| peak < 100 << 10), "{peaks:?}");
    }
    assert!(peak_bytes(|| run_until_native(&ring(1, 10), &Limits::new())).1 > 100 << 10);
}

#[test]
fn recursion_goes_on_from_one_stack_to_the_next() {
    let text = r#"
        fn down(n: i64, x: f64, s: str, throws: bool) -> f64 {
            if n == 0 { if throws { 1 / n; } return x; }
            let own = (n % 10).to_string();
            down(n - 1, x + 0.5, own, throws) + (own + s).len() as f64
        }
        catch(down(300000, 0.0, "", true), 0.25) + down(300000, 0.0, "", one == 0)"#;
    let (script, limits) = (load(text), Limits::new().max_depth(usize::MAX));
    let native = script.on(Machine::Jit).unwrap();
    assert_eq!(value(&native, &limits), Ok(Value::Float(749_999.25)));
    assert_eq!(run(&native, &limits), run(&script.on(Machine::Vm).unwrap(), &limits));
    let endless = load(&format!("{SUM} sum(-one)")).on(Machine::Jit).unwrap();
    assert_eq!(value(&endless, &limits.max_memory(20 << 20)), Err(StopKind::Memory));
}

#[test]
fn a_stack_that_cannot_be_mapped_is_no_panic() {
    alone("ulimit -v 1000000; export MALLOC_ARENA_MAX=1", || {
        let limits = Limits::new().max_depth(100_000_000).max_memory(2 << 30);
        let script = load(&format!("{SUM} let mut t = 0; for _ in 0..50000 {{ t += sum(5); }} t"));
        assert_eq!(value(&script, &limits), Ok(Value::Int(750_000)));
        let native = script.on(Machine::Jit).unwrap();
        let endless = load(&format!("{SUM} sum(-one)")).on(Machine::Jit).unwrap();
        assert_eq!(value(&endless, &limits), Err(StopKind::Memory));

        // A new thread has no stack of ours yet, and now there is no room for one.
        let starved = || {
            let mut hoard = Vec::with_capacity(2000);
            hoard.extend(std::iter::from_fn(|| DefaultStack::new(1 << 20).ok()));
            hoard.pop();
            let results = [&script, &native].map(|script| value(script, &limits));
            (results, load("one + 1").on(Machine::Jit).is_err())
        };
        let (results, is_refused) = thread::scope(|scope| scope.spawn(starved).join().unwrap());
        assert_eq!(results, [Ok(Value::Int(750_000)), Err(StopKind::Memory)]);
        assert!(is_refused);
    });
}

/// Loads, compiles and recurses, each of which needs more stack than the callers below have.
fn work_deeply() {
    let nested = format!("{}one{}", "(1 + ".repeat(60), ")".repeat(60));
    let text = format!("{SUM} let mut t = {nested}; for _ in 0..20 {{ t += sum(9000); }} t");
    for script in [load(&text), load(&text).on(Machine::Jit).unwrap()] {
        assert_eq!(value(&script, &Limits::new()), Ok(Value::Int(810_090_061)));
        run_until_native(&script, &Limits::new());
    }
}

#[test]
fn a_small_thread_is_enough() {
    thread::Builder::new().stack_size(80 << 10).spawn(work_deeply).unwrap().join().unwrap();
}

#[test]
fn a_small_coroutine_is_enough() {
    // Mapped before the thread's own stack and after it, so as to lie on either side.
    let stack = || DefaultStack::new(80 << 10).unwrap();
    let earlier = stack();
    let both = move || [earlier, stack()].map(|stack| corosensei::on_stack(stack, work_deeply));
    thread::Builder::new().stack_size(64 << 20).spawn(both).unwrap().join().unwrap();
}

#[test]
fn coroutines_may_take_turns_in_the_middle_of_runs() {
    struct Yielding<'a>(&'a Yielder<(), ()>);

    impl Host for Yielding<'_> {
        fn print(&mut self, _: &Value<'_>) -> Result<(), StopKind> {
            self.0.suspend(());
            Ok(())
        }

        fn get(&mut self) -> i64 {
            0
        }

        fn set(&mut self, _: i64) {}
    }

    let text = format!("{SUM} let mut t = 0; for _ in 0..one {{ t += print(sum(9000)); }} t");
    let script = load(&text).on(Machine::Jit).unwrap();
    let start = |turns: i64| {
        let script = script.clone();
        Coroutine::with_stack(DefaultStack::new(80 << 10).unwrap(), move |yielder, ()| {
            let outcome = script.run_with(&[turns.into()], &mut Yielding(yielder), &Limits::new());
            assert_eq!(outcome.into_result(), Ok(Value::Int(turns * 40_504_500)));
        })
    };
    let mut running = Vec::from([2, 5, 1, 4, 3].map(start));
    while !running.is_empty() {
        running.retain_mut(|coroutine| coroutine.resume(()) == CoroutineResult::Yield(()));
        let between = script.run_with(&[1.into()], &mut Silent::new(), &Limits::new());
        assert_eq!(between.into_result(), Ok(Value::Int(40_504_500)));
    }
}

#[test]
fn programs_share_mappings() {
    alone("", || {
        let compile = |k| load(&format!("one + {k}")).on(Machine::Jit).unwrap();
        drop(compile(0));
        let (count, before) = (setting("STACKWELL_PROGRAMS", 1000), mappings());
        let all: Vec<_> = (0..count).map(compile).collect();
        let kept: Vec<_> = all.into_iter().enumerate().step_by(2).collect();
        let (grown, resident) = (mappings() - before, resident_kib());
        println!("{} of {count} programs: {grown} more mappings, {resident} KiB", kept.len());
        assert!(grown <= 8 + count / 200);
        for (k, script) in &kept {
            assert_eq!(value(script, &Limits::new()), Ok(Value::Int(*k as i64 + 1)));
        }
    });
}
