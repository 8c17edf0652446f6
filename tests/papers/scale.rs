//! Long and deep programs, on a thread with a small stack.

use std::thread;

use stackwell::code::{ListingError, Target};
use stackwell::{Limits, Silent, Value};

use crate::{TAGGED, untyped};

const LONG: usize = 50_000;

fn on_small_stack(test: impl FnOnce() + Send) {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(2 << 20).spawn_scoped(scope, test);
        thread.unwrap().join().unwrap();
    });
}

/// Every machine gives `expected`, and no listing is more than a constant times the source.
fn check(text: String, expected: impl Into<Value<'static>>) {
    let expected = expected.into();
    on_small_stack(|| {
        let script = untyped(&text);
        for machine in TAGGED {
            assert_eq!(
                script.on(machine).unwrap().run(&[]).as_ref(),
                Ok(&expected),
                "on {machine}"
            );
        }
        for target in [Target::Graph, Target::Stack, Target::Dot] {
            assert!(script.listing(target).unwrap().len() < 40 * text.len(), "{target:?}");
        }
    });
}

#[test]
fn ifs_in_a_row() {
    let text = format!("let mut n = 0; {} n", "if n < 7 { n += 1; }".repeat(LONG));
    on_small_stack(|| {
        let script = untyped(&text);
        assert_eq!(script.listing(Target::Tree), Err(ListingError::TooLarge));
        assert!(script.listing(Target::Register).unwrap().len() < 20 * text.len());
    });
    check(text, 7);
}

#[test]
fn else_if_arms() {
    check(format!("{}{{ 1 }}", "if false { 0 } else ".repeat(LONG)), 1);
}

#[test]
fn terms() {
    let sum = format!("0{}", " + 1".repeat(LONG));
    on_small_stack(|| {
        assert_eq!(untyped(&sum).listing(Target::Tree).unwrap().matches("ADD").count(), LONG);
    });
    check(sum, LONG as i64);
    check(format!("true{}", " && true".repeat(LONG)), true);
}

#[test]
fn lets_that_each_read_the_first() {
    check(format!("let a = 1; let b = 0; {} b", "let b = a + b;".repeat(LONG)), LONG as i64);
}

#[test]
fn nesting() {
    for (open, close) in [("catch(", ", 0)"), ("(0 + ", ")"), ("if true { ", " } else { 0 }")] {
        check(format!("{}1{}", open.repeat(490), close.repeat(490)), 1);
    }
    check(format!("let a = 1; ({} a){}", "|| ".repeat(490), "()".repeat(490)), 1);
}

#[test]
fn a_long_chain_of_closures_is_dropped() {
    check("let mut f = || 0; for _ in 0..100000 { let g = f; f = || g(); } 1".to_owned(), 1);
}

#[test]
fn open_choices_share_their_stacks() {
    // Copied whole at each choice, each would take gigabytes.
    let lets = format!("{} a", "let a = choose(1, 2);".repeat(20_000));
    let calls = "fn f(n: i64) -> i64 { if n == 0 { 1 } else { choose(0 + f(n - 1), 0) } } f(9000)";
    let returns =
        "fn f(n: i64) -> i64 { if n == 0 { 1 } else { 0 + (f(n - 1) + choose(0, 1)) } } f(9000)";
    let limits = Limits::new().max_memory(96 << 20);
    on_small_stack(|| {
        for script in [&lets, calls, returns].map(untyped) {
            for machine in TAGGED {
                let outcome =
                    script.on(machine).unwrap().run_with(&[], &mut Silent::new(), &limits);
                assert_eq!(outcome.into_result(), Ok(Value::Int(1)), "on {machine}");
            }
        }
    });
}
