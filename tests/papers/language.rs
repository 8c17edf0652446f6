//! The forms that the papers do not have, and how they meet those that they do.

use stackwell::{Limits, Loader, Script, Silent, StopKind, Type, Value};

use crate::{TAGGED, untyped};

/// `expected` is the value's printed form, or the stop's.
#[track_caller]
fn check(text: &str, expected: &str) {
    check_script(&untyped(text), &[], expected);
}

#[track_caller]
fn check_script(script: &Script, inputs: &[Value<'_>], expected: &str) {
    for machine in TAGGED {
        let result = script.on(machine).unwrap().run(inputs);
        let text = result.map_or_else(|stop| stop.to_string(), |value| value.to_string());
        assert_eq!(text, expected, "on {machine}");
    }
}

#[test]
fn jumps_leave_operands_variables_and_handlers_behind() {
    check("let a = 1; loop { let b = 2; 3 + catch(4 + break, 5); } let c = 6; a + c", "7");
    check("let mut n = 0; for i in 0..3 { let j = i; n += 10 + catch(continue, j); } n", "0");
    check("100 + (|| { let a = 1; 2 + catch(3 + catch(return a, 4), 5) })()", "101");
    check("1 + catch(2 + return 3, 4)", "3");
}

#[test]
fn a_handler_that_was_jumped_out_of_catches_nothing() {
    check("catch({ loop { catch(catch(break, 1), 2); } throw() }, 3)", "3");
    check(
        "fn f() -> i64 { catch(return 1, 2) } f() + throw(\"out\")",
        "uncaught exception: out at 1:44",
    );
}

#[test]
fn exceptions_cross_calls() {
    let down =
        "fn down(n: i64) -> i64 { let m = n; if m == 0 { throw() } else { m + down(m - 1) } }";
    check(&format!("{down} let a = 7; (|b| 1 + catch(2 + down(50), a + b))(10) + a"), "25");
    // The calls that an exception leaves are no longer in progress.
    check(&format!("{down} for _ in 0..5 {{ catch(down(9000), 0); }} 1"), "1");
}

#[test]
fn an_exception_keeps_assignments() {
    check("let mut a = 1; catch({ let b = 5; a = b; throw() }, a + 1)", "6");
}

#[test]
fn extending_a_string_changes_no_other_copy() {
    let text =
        r#"let mut s = "a" + "b"; let t = s; let f = || s; s += "c"; s = s + s; s + t + f()"#;
    check(text, "abcabcabab");
    check(r#"let mut s = "a" + "b"; choose({ s += "c"; fail() }, s)"#, "ab");
}

#[test]
fn stuck_programs_say_why_and_where() {
    check("1 + true", "stuck: `+` cannot take `i64` and `bool` at 1:1");
    check("0; 1(2)", "stuck: `i64` cannot be called at 1:4");
    check("(|a, b| a)(1)", "stuck: a function of 2 parameter(s) got 1 argument(s) at 1:1");
    check("true && \"\" && false", "stuck: a condition cannot be `str` at 1:9");
    check("put(|| 1, 2)", "stuck: the cell cannot hold a function at 1:1");
}

#[test]
fn host_functions_get_their_arguments_in_order() {
    let loader = Loader::new()
        .input("name", Type::Str)
        .function("none", || 4)
        .function("three", |a: i64, b: i64, c: i64| a * 100 + b * 10 + c);
    let script = loader.script("three(1, three(0, 0, name.len()), none())").unwrap();
    check_script(&script, &["abc".into()], "134");
}

#[test]
fn dropped_strings_do_not_count_against_the_memory_limit() {
    let churn = untyped(r#"let mut s = ""; for i in 0..20000 { s = i.to_string() + "....."; } 1"#);
    let hoard = untyped("let mut f = || 0; loop { let g = f; f = || g(); }");
    let limits = Limits::new().max_memory(64 << 10);
    for machine in TAGGED {
        let run = |script: &Script| {
            let outcome = script.on(machine).unwrap().run_with(&[], &mut Silent::new(), &limits);
            outcome.into_result().map_err(|stop| stop.kind())
        };
        assert_eq!((run(&churn), run(&hoard)), (Ok(Value::Int(1)), Err(StopKind::Memory)));
    }
}

#[test]
fn stacks_count_against_the_memory_limit() {
    let limits = Limits::new().max_depth(usize::MAX).max_memory(1 << 20);
    for machine in TAGGED {
        let omega = untyped("(|x| x(x))(|x| x(x))").on(machine).unwrap();
        let stop = omega.run_with(&[], &mut Silent::new(), &limits).into_result().unwrap_err();
        assert_eq!(stop.kind(), StopKind::Memory);
    }
}
