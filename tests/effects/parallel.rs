//! A parallel search is the sequential one.

use std::time::Duration;

use stackwell::{Limits, Recorder, Silent};

use crate::{name, pausable};

const PICK: &str = "fn pick(lo: i64, hi: i64) -> i64 { if lo > hi { fail() } else { choose(lo, pick(lo + 1, hi)) } }";

/// Compares the first `count` results, and the output up to there.
#[track_caller]
fn check(text: &str, limits: &Limits, count: usize) {
    let [_, _, script, _] = pausable(&format!("{PICK} {text}"));
    let run = script.start(&[], limits).unwrap();
    let (mut one, mut many) = (Recorder::with_state(3), Recorder::with_state(3));
    let expected: Vec<_> = run.clone().all(&mut one).take(count).collect();
    let found: Vec<_> = run.parallel(&mut many).take(count).collect();
    assert!(!expected.is_empty());
    assert!(found == expected, "{} results, not {}", found.len(), expected.len());
    assert!(many.output() == one.output());
}

/// Enough work for many rounds, with every effect.
const BUSY: &str = "
    let a = print(pick(1, 25)); if a % 3 == 0 { set(get() + a); }
    let b = pick(1, 25); for _ in 0..a { put(get() + 1, 0); }
    let c = pick(1, 25); if (a + b + c) % 7 != 0 { fail() }
    print(a * b) / (c % 5)";

#[test]
fn results_output_cells_and_steps_are_the_same() {
    check(BUSY, &Limits::new(), usize::MAX);
    check(BUSY, &Limits::new().fuel(70), usize::MAX);
}

#[test]
fn the_path_limit_falls_at_the_same_place() {
    for paths in [20, 5_000, 12_345] {
        check(BUSY, &Limits::new().max_paths(paths), usize::MAX);
    }
}

#[test]
fn little_memory_only_limits_running_ahead() {
    check(BUSY, &Limits::new().max_memory(256 << 10), usize::MAX);
}

#[test]
fn an_infinite_tree_is_searched_lazily() {
    check("let mut n = 0; while choose(false, true) { n += 1; } print(n)", &Limits::new(), 9000);
}

#[test]
fn a_path_that_never_ends_delays_nothing_before_it() {
    check("choose({ for _ in 0..50000 {} 1 }, loop { print(0); })", &Limits::new(), 1);
}

#[test]
fn a_search_that_never_ends_meets_a_limit() {
    let cases = [
        ("loop { choose(0, 1); }", Limits::new().max_memory(4 << 20), "memory"),
        ("choose(loop {}, loop {})", Limits::new().timeout(Duration::from_millis(10)), "timeout"),
    ];
    for (text, limits, expected) in cases {
        let ([_, _, script, _], mut host) = (pausable(text), Silent::new());
        let ends = script.start(&[], &limits).unwrap().parallel(&mut host);
        assert!(ends.map(|end| name(Err(&end.unwrap_err()))).eq([expected]));
    }
}
