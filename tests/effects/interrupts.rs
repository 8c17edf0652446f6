//! Interrupts: those that could arrive, and those that do.

use std::collections::BTreeSet;
use std::sync::mpsc;
use std::thread;

use stackwell::effects::Interpret;
use stackwell::{Handle, Limits, Machine, Recorder, Script, Silent, StopKind};

use crate::{name, pausable};

/// Each outcome as its result followed by its output.
fn outcomes(script: &Script, limits: &Limits) -> Vec<String> {
    let all = script.start(&[], limits).unwrap().outcomes(0).map(|it| match it {
        Ok(it) => it.output().fold(name(it.result()), |text, line| text + " " + line),
        Err(stop) => format!("stopped: {}", stop.kind()),
    });
    let mut all: Vec<_> = all.collect();
    all.sort();
    all
}

#[track_caller]
fn check(text: &str, limits: &Limits, expected: &[&str]) {
    for script in pausable(text) {
        assert_eq!(outcomes(&script, limits), expected, "on {}", script.machine());
    }
}

#[test]
fn divergence_is_an_outcome_even_with_no_fuel_set() {
    check("unblock(loop {})", &Limits::new(), &["exception", "fuel"]);
    check("for _ in 0..20000 {} 1", &Limits::new(), &["fuel"]);
    check("for _ in 0..20000 {} 1", &Limits::new().fuel(20_000), &["1"]);
}

#[test]
fn an_interrupt_and_a_throw_are_one_outcome() {
    check(r#"unblock(throw("own"))"#, &Limits::new(), &["exception"]);
}

#[test]
fn an_interrupt_arrives_only_where_an_expression_starts() {
    check("unblock(print(false) && true)", &Limits::new(), &["exception", "false false"]);
    check("let mut a = 0; unblock(a = print(1))", &Limits::new(), &["() 1", "exception"]);
}

#[test]
fn leaving_a_mask_in_any_way_restores_the_status() {
    for leave in ["loop { unblock(block(break)); }", "(|| unblock(block(return)))();"] {
        let text = format!("catch({{ {leave} }}, ()); print(1); 2");
        check(&text, &Limits::new(), &["2 1"]);
    }
    check(
        "unblock({ loop { block(break); } print(1); 2 })",
        &Limits::new(),
        &["2 1", "exception", "exception 1"],
    );
}

#[test]
fn paths_that_meet_again_are_followed_once() {
    let few = Limits::new().max_paths(20_000);
    check(&format!("unblock({{ {} 3 }})", "catch(1, 2);".repeat(200)), &few, &["3", "exception"]);
    check(
        &format!("unblock({{ {} a }})", "let a = catch(3, 3);".repeat(2000)),
        &few,
        &["3", "exception"],
    );
    check("unblock(loop { catch(1, 2); })", &few.clone().fuel(200), &["exception", "fuel"]);
    check("let mut n = 0; for _ in 0..60 { n += choose(0, 1); } n / 30", &few, &["0", "1", "2"]);
}

#[test]
fn paths_that_differ_only_inside_a_closure_are_kept_apart() {
    let text = "let f = { let a = choose(1, 2); let g = || a; || g() }; choose(0, 0); f()";
    check(text, &Limits::new(), &["1", "2"]);
}

#[test]
fn too_many_outcomes_end_the_search() {
    let [script, ..] = pausable("for _ in 0..40 { print(choose(0, 1)); } fail()");
    assert_eq!(outcomes(&script, &Limits::new().max_paths(100)), ["stopped: paths"]);
    assert_eq!(outcomes(&script, &Limits::new().max_memory(1 << 20)), ["stopped: memory"]);
}

#[test]
fn a_real_interrupt_gives_one_of_the_enumerated_outcomes() {
    let text =
        "print(0); catch(unblock(print(1) + block(print(2) + print(3)) + print(4)), print(5))";
    let script = Script::compile(text).unwrap();
    let allowed = outcomes(&script, &Limits::new());
    for &machine in Machine::ALL {
        let ends = (1..=6).map(|line| {
            let (handle, mut recorder, mut printed) = (Handle::new(), Recorder::new(), 0);
            let mut host = (&mut recorder).logged(|_| {
                printed += 1;
                if printed == line {
                    handle.interrupt();
                }
            });
            let limits = Limits::new().handle(&handle);
            let outcome = script.on(machine).unwrap().run_with(&[], &mut host, &limits);
            drop(host);
            format!("{} {}", name(outcome.result()), recorder.output().join(" "))
        });
        let ends: BTreeSet<_> = ends.collect();
        assert!(ends.iter().all(|end| allowed.contains(end)), "on {machine}: {ends:?}");
    }
}

#[test]
fn another_thread_can_interrupt_or_cancel_a_tight_loop() {
    let cases: [(_, fn(&Handle), _); 3] = [
        ("catch(unblock({ block(print(0)); loop {} }), 7)", Handle::interrupt, "7"),
        ("catch(unblock({ print(0); loop {} }), 7)", Handle::cancel, StopKind::Cancelled.name()),
        ("print(0); loop {}", Handle::cancel, StopKind::Cancelled.name()),
    ];
    for (text, act, expected) in cases {
        for &machine in Machine::ALL {
            let (handle, (started, start)) = (Handle::new(), mpsc::channel());
            let limits = Limits::new().handle(&handle);
            let other = thread::spawn(move || start.recv().map(|()| act(&handle)));
            let mut host = Silent::new().logged(|_| started.send(()).unwrap());
            let script = Script::compile(text).unwrap().on(machine).unwrap();
            assert_eq!(name(script.run_with(&[], &mut host, &limits).result()), expected);
            other.join().unwrap().unwrap();
        }
    }
}
