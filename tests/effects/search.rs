//! The interpretations of choice on one thread.

use std::collections::BTreeSet;
use std::time::Duration;

use stackwell::effects::Next;
use stackwell::{Handle, Limits, Recorder, Silent, StopKind, Value};

use crate::{name, pausable};

/// Each path as `result/state/steps`, and then the stop that ended the search, if one did.
#[track_caller]
fn check_all(text: &str, limits: &Limits, expected: &[&str]) {
    for script in pausable(text) {
        let mut host = Silent::with_state(1);
        let paths = script.start(&[], limits).unwrap().all(&mut host).map(|path| match path {
            Ok(path) => format!("{}/{}/{}", name(path.result()), path.state(), path.steps()),
            Err(stop) => stop.kind().to_string(),
        });
        assert_eq!(paths.collect::<Vec<_>>(), expected, "on {}", script.machine());
    }
}

#[test]
fn each_branch_has_its_own_variables_cell_and_steps() {
    let text = "let mut a = 1; choose({ a = 2; set(7); (|| 0)() }, choose(get(), put(3, 0))) + a";
    check_all(text, &Limits::new(), &["2/7/1", "2/1/0", "1/3/0"]);
}

#[test]
fn a_stop_ends_its_path_and_not_the_search() {
    let text = "choose(choose(loop {}, throw()), choose(9223372036854775807 + 1, 4))";
    let ends = ["fuel/1/3", "exception/1/0", "overflow/1/0", "4/1/0"];
    check_all(text, &Limits::new().fuel(3), &ends);
    let hungry = r#"choose({ let mut s = "ab"; loop { s = s + s; } }, 4)"#;
    for script in pausable(hungry) {
        let (limits, mut host) = (Limits::new().max_memory(1 << 20), Silent::new());
        let paths = script.start(&[], &limits).unwrap().all(&mut host);
        assert!(paths.map(|path| name(path.unwrap().result())).eq(["memory", "4"]));
    }
}

#[test]
fn the_path_limit_counts_paths_that_fail() {
    let text = "choose(1, choose(fail(), 2))";
    check_all(text, &Limits::new().max_paths(3), &["1/1/0", "2/1/0"]);
    check_all(text, &Limits::new().max_paths(2), &["1/1/0", "paths"]);
}

#[test]
fn memory_is_for_depth_and_not_for_paths() {
    let small = Limits::new().max_memory(64 << 10);
    check_all(&format!("{} fail()", "choose(0, 1);".repeat(15)), &small, &[]);
    check_all("loop { choose(0, 1); }", &small, &["memory"]);
}

#[test]
fn a_search_with_no_steps_can_time_out_or_be_cancelled() {
    let text = format!("{} fail()", "choose(0, 1);".repeat(100));
    let endless = Limits::new().max_paths(u64::MAX);
    check_all(&text, &endless.clone().timeout(Duration::from_millis(10)), &["timeout"]);
    let handle = Handle::new();
    handle.cancel();
    check_all(&text, &endless.handle(&handle), &["cancelled"]);
}

#[test]
fn printing_with_no_steps_can_time_out() {
    let text = format!(r#"let s = "{}"; print(s); 1"#, "x".repeat(1 << 20));
    check_all(&text, &Limits::new().timeout(Duration::ZERO), &["timeout"]);
}

#[test]
fn later_paths_run_only_when_asked_for() {
    for script in pausable("choose(print(1), choose(print(2), loop {}))") {
        let (limits, mut host) = (Limits::new(), Recorder::new());
        assert_eq!(script.start(&[], &limits).unwrap().all(&mut host).take(1).count(), 1);
        assert_eq!(host.output(), ["1"]);
    }
}

#[test]
fn random_search_follows_one_path_and_can_take_any() {
    let ends = pausable("choose(fail(), choose(1, 2))").map(|script| {
        let limits = Limits::new();
        let run = script.start(&[], &limits).unwrap();
        let end = |seed| name(run.clone().random(seed, &mut Silent::new()).result());
        (0..32).map(end).collect::<Vec<_>>()
    });
    assert!(ends.iter().all(|other| *other == ends[0]));
    assert!(BTreeSet::from_iter(&ends[0]).into_iter().eq(["1", "2", "no-result"]));
}

#[test]
fn a_paused_run_can_be_finished_in_any_way_on_any_thread() {
    for script in pausable("(|| 0)(); choose(1, 2) + get()") {
        let limits = Limits::new();
        let Next::Step(run) = script.start(&[], &limits).unwrap().resume() else { panic!() };
        let Next::Choose(left, right) = run.resume() else { panic!() };
        let right = std::thread::scope(|scope| {
            scope.spawn(|| right.first(&mut Silent::with_state(10))).join().unwrap()
        });
        assert_eq!((right.result(), right.steps()), (Ok(&Value::Int(12)), 1));
        assert!(left.outcomes(20).map(|it| name(it.unwrap().result())).eq(["21"]));
    }
}

#[test]
fn a_run_does_not_start_with_the_wrong_inputs() {
    let [script, ..] = pausable("1");
    assert_eq!(script.start(&[1.into()], &Limits::new()).unwrap_err().kind(), StopKind::Stuck);
}
