//! Host functions.

use std::panic::{AssertUnwindSafe, catch_unwind};

use stackwell::{Host, Limits, Loader, Script, StopKind, Type, Value};

use crate::everywhere;

fn loader() -> Loader {
    Loader::new()
        .input("n", Type::Int)
        .function("answer", || 42_u8)
        .function("mix", |a: i64, b: f64, c: bool, d: &str, e: String| {
            format!("{a} {b} {c} {d} {e}")
        })
        .function("parse", |text: &str| text.parse::<i64>())
        .function("positive", |n: i64| assert!(n > 0, "{n} is too small"))
}

#[track_caller]
fn check(text: &str, n: i64, expected: Result<&str, &str>) {
    for script in everywhere(&loader().script(text).unwrap()) {
        let result =
            script.run(&[n.into()]).map(|value| value.to_string()).map_err(|stop| stop.to_string());
        assert_eq!(result.as_deref().map_err(String::as_str), expected, "on {}", script.machine());
    }
}

#[test]
fn signatures_come_from_rust_types() {
    check(r#"mix(answer() + n, 0.5, true, "d" + n.to_string(), "e")"#, 1, Ok("43 0.5 true d1 e"));
    let error = loader().script("parse(1)").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "mismatched types: expected `str`, found `i64`");
    let error = loader().script("answer(1)").unwrap_err();
    assert_eq!(error.diagnostics()[0].message(), "this function takes no arguments, not 1");
}

#[test]
fn one_is_a_value_and_can_be_hidden() {
    check("let f = if n > 0 { answer } else { || 7 }; f()", 1, Ok("42"));
    check("fn answer() -> i64 { 1 } answer()", 0, Ok("1"));
}

#[test]
fn an_error_is_thrown_from_the_call() {
    check(r#"1 + parse("x")"#, 0, Err("uncaught exception: invalid digit found in string at 1:5"));
    check(r#"catch(parse("x"), 0) + parse("5")"#, 0, Ok("5"));
    check(r#"catch(parse("x"), throw("later"))"#, 0, Err("uncaught exception: later at 1:19"));
    check(
        r#"fn f(n: i64) -> i64 { if n == 0 { parse("") } else { 1 + f(n - 1) } } catch(f(n), -1)"#,
        9,
        Ok("-1"),
    );
}

#[test]
fn a_panic_stops_the_run_and_leaves_the_script_usable() {
    for script in everywhere(&loader().script("catch({ positive(n); n }, 0)").unwrap()) {
        let stop = script.run(&[(-1).into()]).unwrap_err();
        assert_eq!(
            (stop.kind(), stop.message()),
            (StopKind::Panic, "`positive` panicked: -1 is too small")
        );
        assert_eq!(script.run(&[1.into()]), Ok(Value::Int(1)));
    }
}

#[test]
fn a_panic_in_the_host_itself_reaches_the_caller() {
    struct Broken;
    impl Host for Broken {
        fn print(&mut self, _: &Value<'_>) -> Result<(), StopKind> {
            panic!("no output")
        }
        fn get(&mut self) -> i64 {
            0
        }
        fn set(&mut self, _: i64) {}
    }
    for script in everywhere(&Script::compile("catch(print(1), 2)").unwrap()) {
        let panic =
            catch_unwind(AssertUnwindSafe(|| script.run_with(&[], &mut Broken, &Limits::new())));
        assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"no output"));
        assert_eq!(script.run(&[]), Ok(Value::Int(1)));
    }
}

#[test]
fn one_can_run_another_script() {
    let inner = Loader::new().input("s", Type::Str).script("s + s").unwrap();
    let double = move |text: &str| inner.run(&[text.into()]).map(|value| value.to_string());
    let outer = Loader::new().function("double", double);
    for script in
        everywhere(&outer.script(r#"let a = double("a"); a + double(a + "b") + a"#).unwrap())
    {
        assert_eq!(script.run(&[]), Ok("aaaabaabaa".into()));
    }
}
