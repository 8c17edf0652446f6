//! Programs and their results, on every machine.

use stackwell::{Limits, Loader, Machine, Recorder, Type, Value};

/// `expected` is what was printed, and then the value or the stop.
///
/// The inputs `one` and `min` keep the optimiser from computing everything beforehand.
#[track_caller]
pub fn check(text: &str, expected: &str) {
    let script =
        Loader::new().input("one", Type::Int).input("min", Type::Int).script(text).unwrap();
    for &machine in Machine::ALL {
        let (mut host, inputs) = (Recorder::new(), [Value::Int(1), Value::Int(i64::MIN)]);
        let outcome = script.on(machine).unwrap().run_with(&inputs, &mut host, &Limits::new());
        let end = outcome.result().map_or_else(|stop| stop.kind().to_string(), ToString::to_string);
        assert_eq!([host.output(), &[end]].concat().join(" "), expected, "{text} on {machine}");
    }
}

#[test]
fn literals() {
    check("0xF_f + 0o7 + 0b1_1 + 1_0i64 + -0x10", "259");
    check("print(1.); print(2f64); print(1_0.5e-1); print(1E3); 1e16", "1.0 2.0 1.05 1000.0 1e16");
    check("print(-1.abs()); print((-1).abs()); - 9223372036854775808", "-1 1 -9223372036854775808");
    check("\"\\x41\\u{1_F6_00}\\\n    b\" + r##\"\"#\\n\"##", "A😀b\"#\\n");
    check("/* a /* b */ c */ 1 // d", "1");
}

#[test]
fn statements_end_where_rusts_do() {
    check("if true { print(1); } else { print(2); } -3", "1 -3");
    check("{ \"ab\" }.len() + 1", "3");
    check("let x = if one > 0 { 1 } else { 2 } - 1; x", "0");
    check("if one > 1 { 1 } else if one > 0 { print(\"a\") } ;;; 2", "a 2");
    check("fn f() -> i64 { if one > 0 { return 1; } else { throw(); }; } f()", "1");
}

#[test]
fn rust_habits_that_change_nothing() {
    check("fn adder(n: i64) -> fn(i64) -> i64 { return move |x| x + n; } adder(1)(2)", "3");
    check("let mut n = 1; let f = move || n; n = 2; let r#move = f(); r#move", "1");
    check("fn name() -> &'static str { \"a\" } let s: & 'static str = name(); s", "a");
}

#[test]
fn integers_are_exact() {
    for text in [
        "min / -1",
        "min / -one",
        "-min",
        "min.abs()",
        "min - 1",
        "min * 2",
        "min + -one",
        "one - min",
    ] {
        check(text, "overflow");
    }
    check(
        "print(min % -1); print(min % -one); print(min / min); min.wrapping_sub(1)",
        "0 0 1 9223372036854775807",
    );
    check(
        "let n = -7 * one; print(n / 2); print(n % 2); print(n / -4); print(n % 3); n % 4 == 0",
        "-3 -1 1 -1 false",
    );
    check(
        "print(min / 4611686018427387904); print(min % 7); (min + 1) / 4294967295",
        "-2 -1 -2147483648",
    );
    check("let mut t = 0; for i in -3 * one..3 { t = t * 10 + i % 2 + i / 2 + 3; } t", "122344");
}

#[test]
fn floats_follow_ieee() {
    check(
        "let nan = (one - 1) as f64 / 0.0; print(nan < 1.0 || nan >= 1.0); print(!(nan <= nan)); nan != nan",
        "false true true",
    );
    check(
        "let nan = (one - 1) as f64 / 0.0; print(nan.min(2.0)); print(2.0.max(nan)); nan as i64",
        "2.0 2.0 0",
    );
    check(
        "let x = one as f64; print((x * 2.5).round()); print(-(x - 1.0)); print(x / 3.0); (x * -7.5) % 2.0",
        "3.0 -0.0 0.3333333333333333 -1.5",
    );
}

#[test]
fn strings_are_values() {
    check(
        "let a = one.to_string() + \"é\"; let b = a + \"x\"; let c = a + \"y\"; a + b + c + (b + b)",
        "1é1éx1éy1éx1éx",
    );
    check(
        "let s = \" ß \" + one.to_string(); print(s.len()); print(s.trim().to_uppercase()); s < \"é\"",
        "4 SS 1 true",
    );
}

#[test]
fn operands_run_left_to_right() {
    check(
        "let mut x = one; let f = |a, b, c| a * 100 + b * 10 + c; f(x, { x = 2; x }, { x += 1; x })",
        "123",
    );
    check("let mut f = || 1; (f)() + { f = || 10; f() }", "11");
    check("let mut x = one; x = catch({ x = 5; x / (one - 1) }, x + 1); x", "6");
    check("let mut x = one; let id = |y: i64| y; id(x) + { x = 7; x }", "8");
}

#[test]
fn loops_reach_the_ends_of_the_integers() {
    check("for i in min..=min + 1 { print(i - min); } for _ in one..one { print(9); }", "0 1 ()");
    check("for i in min..=9223372036854775807 { print(i); break; }", "-9223372036854775808 ()");
    check("for i in (one..=2) { print(i); } for i in (one + 1) * 2..(5) { print(i); }", "1 2 4 ()");
    check("for mut i in 0..2 { i *= 10; print(i); }", "0 10 ()");
}

#[test]
fn functions_see_inputs_and_functions_but_not_locals() {
    check("let one = 5; fn f() -> i64 { one + g() } fn g() -> i64 { 10 } f() + one", "16");
    check("let get = 3; fn f() -> i64 { get() } f() + get", "3");
    check(
        "fn count(mut n: i64, _: bool) -> i64 { n += 1; n } let n = one; count(n, true) + n",
        "3",
    );
}
