//! What is dropped is freed, and what is kept meets the limit.

use stackwell::{Limits, StopKind, Value};

use crate::measure::peak_bytes;
use crate::{on_every_machine, run};

/// How much of the full work an unoptimised build does.
const SCALE: usize = if cfg!(debug_assertions) { 40 } else { 1 };

#[test]
fn dropped_strings_and_closures_are_freed() {
    let turns = 10_000_000 / SCALE;
    let text = format!(
        "let mut f = || \"\"; for i in 1..={turns} {{ let s = i.to_string(); f = || s; }} f()"
    );
    on_every_machine(&text, |script, machine| {
        let (outcome, bytes) = peak_bytes(|| run(script, &Limits::new()));
        assert_eq!(outcome.into_result(), Ok(turns.to_string().into()), "on {machine}");
        assert!(bytes < 2 << 20, "{bytes} bytes on {machine}");
    });
}

#[test]
fn long_chains_of_closures_are_dropped() {
    let grow = "for _ in 0..200000 { let last = f; f = || last() + 1; }";
    let endings = [
        ("f = || 7; f()", Ok(7.into())),
        ("f", Ok(Value::Function)),
        ("f()", Err(StopKind::Depth)),
    ];
    for (ending, expected) in endings {
        on_every_machine(&format!("let mut f = || 0; {grow} {ending}"), |script, machine| {
            let result = run(script, &Limits::new()).into_result().map_err(|stop| stop.kind());
            assert_eq!(result, expected, "on {machine}");
        });
    }
}

#[test]
fn what_is_kept_stops_near_the_limit() {
    const LIMIT: usize = 2 << 20;
    let hoarders = [
        r#"let mut s = "ab"; loop { s += s; }"#,
        r#"let mut s = ""; loop { s += "0123456789012345678901234567890123456789"; }"#,
        r#"let mut s = "ΐ"; loop { s = (s + s).to_uppercase(); }"#,
        "let mut f = || 0; loop { let last = f; f = || last(); }",
        r#"let mut f = || ""; loop { let last = f; let s = one.to_string(); f = || last() + s; }"#,
        r#"fn f(s: str) -> str { f("a" + s) + s } f("")"#,
        "fn f(n: i64) -> i64 { f(n + 1) + n } f(0)",
    ];
    for text in hoarders {
        on_every_machine(text, |script, machine| {
            let limits = Limits::new().max_memory(LIMIT).max_depth(usize::MAX);
            let (outcome, bytes) = peak_bytes(|| run(script, &limits));
            assert_eq!(
                outcome.result().unwrap_err().kind(),
                StopKind::Memory,
                "{text} on {machine}"
            );
            assert!(bytes < 6 * LIMIT, "{bytes} bytes for {text} on {machine}");
        });
    }
}

#[test]
fn recursion_stops_at_exactly_the_depth_limit() {
    let recursions = [
        "fn f(n: i64) -> i64 { f(n + 1) + n } f(0)",
        "fn f(n: i64) -> i64 { catch(g(n), 0) } fn g(n: i64) -> i64 { f(n) / one } f(0)",
        "fn f(n: i64) -> i64 { let mut g = |n| n; g = f; g(n) + 1 } f(0)",
    ];
    for text in recursions {
        on_every_machine(text, |script, machine| {
            let deep = 1_000_000 / SCALE.min(10);
            for (limits, depth) in [(Limits::new(), 10_000), (Limits::new().max_depth(deep), deep)]
            {
                let stop = run(script, &limits).into_result().unwrap_err();
                let expected = (StopKind::Depth, depth as u64);
                assert_eq!((stop.kind(), stop.steps()), expected, "{text} on {machine}");
            }
        });
    }
}

#[test]
fn the_greatest_limits_are_no_trouble() {
    let text = "fn f(n: i64) -> i64 { if n > 0 { f(n - 1) + 1 } else { 0 } } f(50000)";
    on_every_machine(text, |script, machine| {
        let limits = Limits::new().max_depth(usize::MAX).max_memory(usize::MAX).fuel(u64::MAX);
        let outcome = run(script, &limits.timeout(std::time::Duration::MAX));
        assert_eq!(outcome.into_result(), Ok(Value::Int(50_000)), "on {machine}");
    });
}

/// Native code is not on the heap, so this reads the size of a process that does nothing else.
#[test]
#[cfg(all(feature = "jit", target_os = "linux"))]
fn dropped_native_code_is_freed() {
    const ALONE: &str = "STACKWELL_TEST_IS_ALONE";
    if std::env::var_os(ALONE).is_none() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let output = again.arg("dropped_native_code_is_freed").env(ALONE, "1").output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(report.contains("ok. 1 passed"), "{report}");
    }
    let kibibytes_after = |programs: usize| {
        for i in 0..programs {
            let script = crate::loader().script(&format!("one + {i}")).unwrap();
            let value =
                run(&script.on(stackwell::Machine::Jit).unwrap(), &Limits::new()).into_result();
            assert_eq!(value, Ok(Value::Int(i as i64 + 1)));
        }
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
        line.trim_end_matches("kB").trim().parse::<usize>().unwrap()
    };
    let (before, after) = (kibibytes_after(100), kibibytes_after(100_000 / SCALE));
    println!("{before} KiB, then {after} KiB");
    assert!(after < before + 1024);
}
