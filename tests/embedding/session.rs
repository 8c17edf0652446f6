//! Definitions that persist from one entry to the next.

use stackwell::interactive::Session;
use stackwell::{Limits, Machine, Recorder};

/// Each entry's value or first fault, with what it printed before it.
fn transcript(mut session: Session, machine: Option<Machine>, entries: &[&str]) -> Vec<String> {
    let mut enter = |text: &str| {
        let mut host = Recorder::new();
        let result = match session.load(text) {
            Err(error) => error.diagnostics()[0].to_string(),
            Ok(entry) => {
                let entry = machine.map_or(entry.clone(), |machine| entry.on(machine).unwrap());
                let outcome = session.run(&entry, &mut host, &Limits::new());
                outcome.result().map_or_else(ToString::to_string, ToString::to_string)
            }
        };
        [host.output(), &[result]].concat().join(" ")
    };
    entries.iter().map(|text| enter(text)).collect()
}

#[track_caller]
fn check(dialogue: &[(&str, &str)]) {
    let (entries, expected): (Vec<_>, Vec<_>) = dialogue.iter().copied().unzip();
    for machine in Machine::ALL.iter().copied().map(Some).chain([None]) {
        assert_eq!(transcript(Session::new(), machine, &entries), expected, "on {machine:?}");
    }
}

#[test]
fn effects_run_once() {
    check(&[
        ("let a = print(1)", "1 ()"),
        ("let mut b = print(a + 1); (b * 10)", "2 20"),
        ("for i in 0..4 { b += i; } // b is kept", "()"),
        ("a + b", "9"),
        ("a = 2", "1:1: cannot assign to `a`, which is immutable"),
    ]);
}

#[test]
fn values_come_back_exactly() {
    check(&[
        (r#"let s = "a\"\\\n\u{0}é" + "}"; let r#type = -9223372036854775808; let u = ();"#, "()"),
        ("let nan = 0.0 / 0.0; let low = -1.0 / 0.0; let zero = -0.0; let tiny = 5e-324;", "()"),
        (
            r#"print(nan); print(low); print(zero); print(tiny); print(u); print(r#type); s == "a\"\\\n\0é}""#,
            "NaN -inf -0.0 5e-324 () -9223372036854775808 true",
        ),
    ]);
}

#[test]
fn closures_keep_what_they_captured() {
    check(&[
        ("let mut k = 1; let adder = |a: i64| |b: i64| a + b + k;", "()"),
        ("k = 100; let five = adder(print(4));", "4 ()"),
        ("let k = \"other\"; let print = 0; five(10)", "15"),
        ("let mut f = five; for i in 0..100 { let g = f; f = |x| g(x) + i % 2; }", "()"),
        ("f(0)", "55"),
        (
            "let a = 1; let b = 2; let c = 3; let d = 4; let e = 5; let sum = || a + b + c + d + e + f(0);",
            "()",
        ),
        ("sum()", "70"),
    ]);
}

#[test]
fn a_function_goes_on_calling_the_one_it_was_defined_with() {
    check(&[
        ("fn base() -> i64 { 1 } fn twice() -> i64 { 2 * base() }", "()"),
        ("let inner = { fn base() -> i64 { 5 } || base() + twice() };", "()"),
        ("fn base() -> i64 { 10 }", "()"),
        ("fn both(n: i64) -> i64 { if n == 0 { base() + twice() } else { both(n - 1) } }", "()"),
        ("let old = both; fn both() {}", "()"),
        ("let twice = 0; fn again() -> i64 { twice() }", "()"),
        ("again() + inner()", "9"),
    ]);
}

#[test]
fn a_failed_entry_changes_nothing_and_is_placed_in_its_own_lines() {
    check(&[
        ("let mut total = 1;", "()"),
        ("total = 2;\nlet x = 1 / (total - 2);", "uncaught exception: division by zero at 2:9"),
        ("totl", "1:1: cannot find `totl`"),
        ("} 1 {", "1:1: expected an expression, found `}`"),
        ("let y = 1; return 2;", "1:12: `return` would skip what this entry defines"),
        ("fn get() {}", "1:4: at the prompt, a `fn` cannot take an effect's name"),
        ("total", "1"),
    ]);
}

#[test]
fn what_is_too_large_to_keep_is_refused() {
    let entries = ["let mut s = \"ab\";", "for _ in 0..24 { s += s; }", "s"];
    let said = transcript(Session::new(), None, &entries);
    assert!(
        said[1].starts_with("the definitions are too large to keep") && said[2] == "ab",
        "{said:?}"
    );
}

#[test]
fn untyped_and_choosing_entries_persist_too() {
    let entries = [
        "let two = |f| |x| f(f(x));",
        "let four = two(two); let n = choose(fail(), 3);",
        "four(|x| x + 1)(n)",
    ];
    assert_eq!(transcript(Session::untyped(), None, &entries), ["()", "()", "7"]);
}

#[test]
fn only_an_entry_that_ends_too_soon_is_unfinished() {
    for text in [
        "1 +",
        "(1",
        "fn f() {\n1;",
        "\"a",
        "r#\"a\"",
        "/* a",
        "let x =",
        "if a { 1 } else",
        "f(1, // more",
    ] {
        assert!(Session::is_unfinished(text), "{text}");
    }
    for text in
        ["", "1", "let x = 1", "let x = 1 // one", "1 + )", "1 2", "{ 1 2", "'a", "if x = 1"]
    {
        assert!(!Session::is_unfinished(text), "{text}");
    }
}
