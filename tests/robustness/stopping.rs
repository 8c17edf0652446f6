//! A timeout or a cancellation is noticed after a bounded amount of work, whatever the work is.

use std::time::Duration;

use stackwell::{Handle, Host, Limits, StopKind, Value};

use crate::{on_every_machine, run};

/// Cancels the run at its first `set`, and counts the later ones.
struct Canceller {
    handle: Handle,
    sets: u64,
}

impl Host for Canceller {
    fn print(&mut self, _: &Value<'_>) -> Result<(), StopKind> {
        Ok(())
    }

    fn get(&mut self) -> i64 {
        0
    }

    fn set(&mut self, _: i64) {
        self.handle.cancel();
        self.sets += 1;
    }
}

/// Requires that the program calls `set` at most so often.
fn is_cancelled_within(repeats: u64, text: &str) {
    on_every_machine(text, |script, machine| {
        let mut host = Canceller { handle: Handle::new(), sets: 0 };
        let limits = Limits::new().handle(&host.handle).fuel(100_000);
        let outcome = script.run_with(&[Value::Int(1)], &mut host, &limits);
        let (stop, ending) = (outcome.result().err(), &text[text.len().saturating_sub(60)..]);
        assert_eq!(
            stop.map(|stop| stop.kind()),
            Some(StopKind::Cancelled),
            "{ending} on {machine}"
        );
        assert!(host.sets <= repeats, "{} repeats of {ending} on {machine}", host.sets);
    });
}

#[test]
fn loops_and_calls_are_cancelled() {
    is_cancelled_within(5000, "loop { set(1); }");
    is_cancelled_within(5000, "block(loop { catch({ set(1); continue }, 0); })");
    is_cancelled_within(5000, "fn f(n: i64) { set(n); if n > 0 { f(n - 1); f(n - 1); } } f(60)");
}

#[test]
fn work_on_long_strings_is_cancelled_though_it_takes_no_step() {
    let long = r#"let mut s = "a"; for _ in 0..20 { s += s; } let t = "" + s.to_lowercase();"#;
    let operations = [
        "s.len()",
        "s == t",
        "s < t",
        "if s != t { 1 } else { 2 }",
        "\"b\" + s",
        "s.contains(\"b\")",
        "s.starts_with(t)",
        "s.ends_with(t)",
        "s.to_uppercase()",
        "s.trim()",
        "s",
    ];
    for operation in operations {
        is_cancelled_within(
            2,
            &format!("{long} {}", format!("set(1); print({operation});").repeat(20)),
        );
    }
}

#[test]
fn endless_programs_time_out() {
    let programs = [
        "loop {}",
        "fn f(n: i64) -> i64 { if n > 0 { f(n - 1) + f(n - 1) } else { 0 } } f(80)",
        r#"let mut s = "a"; for _ in 0..20 { s += s; } loop { s = s.to_uppercase(); }"#,
    ];
    for text in programs {
        on_every_machine(text, |script, machine| {
            let outcome = run(script, &Limits::new().timeout(Duration::from_millis(20)));
            assert_eq!(
                outcome.result().unwrap_err().kind(),
                StopKind::Timeout,
                "{text} on {machine}"
            );
        });
    }
}

#[test]
fn an_endless_search_stops_at_the_limit_on_paths() {
    let script = stackwell::Script::compile("for _ in 0..60 { choose(1, 2); } fail()").unwrap();
    let outcome =
        script.run_with(&[], &mut stackwell::Silent::new(), &Limits::new().max_paths(1000));
    assert_eq!(outcome.result().unwrap_err().kind(), StopKind::Paths);
}
