//! The types and effects that the checker infers.

use stackwell::Script;

#[track_caller]
fn check(text: &str, ty: &str, effects: &str) {
    let script = Script::compile(text).unwrap();
    assert_eq!(
        (script.type_name().unwrap(), script.effects().to_string()),
        (ty.into(), effects.into()),
        "{text}"
    );
}

#[test]
fn an_operand_that_nothing_fixes_is_an_integer() {
    check("|a, b| a + b", "fn(i64, i64) -> i64", "");
    check("let f = |a, b| a / b; f(1.0, 2.0)", "f64", "");
    check("|a| a.trim()", "fn(str) -> str", "");
    check("|f, x| f(x.sqrt()) && true", "fn(fn(f64) -> bool, f64) -> bool", "");
    check("throw()", "i64", "throws");
}

#[test]
fn only_a_literal_divisor_is_trusted() {
    check("let mut x = 1; x /= 2; x % (-3)", "i64", "");
    check("let two = 2; 1 / two", "i64", "throws");
    check("1 / 0", "i64", "throws");
}

#[test]
fn effects_count_where_a_function_is_called() {
    check("fn loud() { print(1); } let alias = loud; let again = alias; 1", "i64", "");
    check("fn loud() { print(1); } let alias = loud; let again = alias; again()", "()", "prints");
    check("let f = |n: i64| 1 / n; let g = |n: i64| catch(f(n), 0); g(0)", "i64", "");
    check("let make = || || get(); make()", "fn() -> i64", "");
    check("let make = || || get(); make()()", "i64", "state");
    check("let mut f = || 1; f = || throw(); f()", "i64", "throws");
    check("fn go(f: fn() -> i64) -> i64 { f() } let unused = || print(1); go(|| 2)", "i64", "");
}

#[test]
fn a_catch_throws_only_if_both_sides_do() {
    check(
        "fn a(n: i64) -> i64 { catch(throw(), b(n)) } fn b(n: i64) -> i64 { catch(n / n, n) } a(1)",
        "i64",
        "",
    );
    check("catch(1, { print(2); throw() })", "i64", "prints");
    check("catch(unblock(1), 2)", "i64", "");
}

#[test]
fn only_real_recursion_diverges() {
    check("fn a() { b() } fn b() { a() } a()", "()", "diverges");
    check("fn go(f: fn()) { f() } fn a() { go(a) } a()", "()", "diverges");
    check("fn f() -> fn() -> i64 { || f()() } f()()", "i64", "diverges");
    check("fn f() -> i64 { let unused = || f(); 1 } f()", "i64", "");
    check(
        "fn twice(f: fn(i64) -> i64, x: i64) -> i64 { f(f(x)) } twice(|x| twice(|y| y + 1, x), 0)",
        "i64",
        "",
    );
}
