//! The limits that the corpus does not reach, on both `eval` and compiled code.

use std::time::Duration;

use stackwell::typed::prelude::*;
use stackwell::{Handle, Limits, Recorder, Silent, StopKind};

#[track_caller]
fn ends<T>(e: Exp<T, False, impl Expression<T>>, limits: &Limits, expected: Option<StopKind>) {
    let evaluated = e.eval_with(&mut Silent::new(), limits).err();
    let executed = e.compile().exec_with(hlist![], &mut Silent::new(), limits).err();
    assert_eq!(evaluated.as_ref().map(|stop| stop.kind()), expected);
    assert_eq!(executed.map(|stop| stop.kind()), expected);
}

#[test]
fn time_runs_out() {
    ends(
        expr! { loop {} },
        &Limits::new().timeout(Duration::from_millis(1)),
        Some(StopKind::Timeout),
    );
}

#[test]
fn string_work_notices_the_clock_without_a_step() {
    let text = "x".repeat(1 << 20);
    ends(expr! { text.len() }, &Limits::new().timeout(Duration::ZERO), Some(StopKind::Timeout));
}

#[test]
fn a_run_can_be_cancelled_but_not_interrupted() {
    let handle = Handle::new();
    let limits = Limits::new().handle(&handle);
    handle.interrupt();
    ends(expr! { for _ in 0..10_000 {} }, &limits, None);

    let cancel = || handle.cancel();
    ends(
        expr! { catch(loop { cancel(); 1 / get(); }, loop {}) },
        &limits,
        Some(StopKind::Cancelled),
    );
}

#[test]
fn live_strings_count_and_dropped_ones_do_not() {
    let limits = Limits::new().max_memory(1 << 16);
    ends(expr! { let mut s = "x"; loop { s += s; } }, &limits, Some(StopKind::Memory));
    ends(expr! { for i in 0..10_000 { i.to_string() + "garbage" } }, &limits, None);
}

#[test]
fn a_chain_of_closures_is_bounded_and_never_overflows_the_stack() {
    let chain = |length: i64| {
        expr! { let mut f = || 0; for _ in 0..length { let g = f; f = || g() + 1; } f() }
    };
    ends(chain(9_999), &Limits::new(), None);
    ends(chain(10_000), &Limits::new(), Some(StopKind::Depth));
    ends(chain(10_000), &Limits::new().max_memory(1 << 16), Some(StopKind::Memory));
    assert_eq!(chain(100_000).eval(), 100_000);
}

#[test]
fn the_host_can_stop_a_run() {
    let mut host = Recorder::new().max_output(1000);
    let stop = expr! { loop { print("line") } }.eval_with(&mut host, &Limits::new()).unwrap_err();
    assert_eq!(stop.kind(), StopKind::Memory);
}
