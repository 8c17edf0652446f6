//! The types and effects that the checker infers.

use stackwell::{Effect, Loader, Script, StopKind, Type};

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
fn inference_follows_later_uses() {
    check("let mut v = Vec::new(); v.push(\"a\"); v", "Vec<str>", "");
    check(
        "let mut m = HashMap::new(); *m.entry('a').or_insert(0.0) += 1.0; m",
        "BTreeMap<str, f64>",
        "",
    );
    check("let all = (0..3).collect(); let set: BTreeSet<_> = all; set", "BTreeSet<i64>", "");
    check("fn half(x: f64) -> f64 { x / 2.0 } \"1\".parse().map(half)", "Result<f64, str>", "");
    check(
        "let mut best = None; for x in [1.5] { best = Some((x, true)); } best",
        "Option<(f64, bool)>",
        "",
    );
    let types = "struct A { x: i64 } struct B { x: Vec<f64> }";
    check(&format!("{types} let get = |it| it.x; get(B {{ x: vec![] }})"), "Vec<f64>", "");
    check(
        &format!("{types} let first = |it| it.x.first(); first(B::default())"),
        "Option<f64>",
        "",
    );
}

#[test]
fn whatever_can_panic_throws() {
    let throwing = [
        "v[0]",
        "v[1..].len()",
        "v[0] = 1",
        "v[0] += 1",
        "m[&1]",
        "o.unwrap()",
        "o.expect(\"\")",
        "r.unwrap()",
        "v.remove(0)",
        "v.insert(1, 1)",
        "v.swap(0, 1)",
        "v.chunks(n).count()",
        "v.iter().step_by(n).count()",
        "n.clamp(n, 0)",
        "n.pow(n)",
        "n.rem_euclid(n)",
        "panic!()",
        "unreachable!()",
        "assert!(n > 0)",
        "assert_eq!(n, 1)",
        "v.iter().map(|x| 1 / x).count()",
        "o.map(|i| v[i])",
        "v.sort_by_key(|i| m[i])",
    ];
    let total = [
        "v.get(0)",
        "v.pop()",
        "v.push(1)",
        "m.get(&1)",
        "*m.entry(1).or_insert(0) += 1",
        "o.unwrap_or(0)",
        "r.ok()",
        "v.chunks(2).count()",
        "v.iter().step_by(2).count()",
        "n.clamp(0, 9)",
        "n.pow(2)",
        "n.rem_euclid(7)",
        "catch(v[0], 0)",
        "v.sort_by(|a, b| b.cmp(a))",
        "if let [x, ..] = v[..] { x } else { 0 }",
        "vec![0; n]",
        "format!(\"{n:n$}\")",
        "\"a\".split(\"\").count()",
    ];
    let loader = Loader::new().input("n", Type::Int).deny(Effect::Throws);
    let load = |text: &str| {
        let names = "let (mut v, mut m, o) = (vec![n], BTreeMap::from([(n, n)]), Some(n));";
        loader.script(&format!("{names} let r = o.ok_or(n); {text}"))
    };
    for text in throwing {
        let error = load(text).expect_err(text).to_string();
        assert!(error.contains("`throws`"), "{text}: {error}");
    }
    for text in total {
        let script = load(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        for n in [-1, 0, 1, 70_000] {
            let stop = script.run(&[n.into()]).err().map(|stop| stop.kind());
            assert_ne!(stop, Some(StopKind::Exception), "{text} with {n}");
        }
    }
}

#[test]
fn a_chain_ends_unless_its_range_does_not() {
    let v = "let mut v = vec![1, 2];";
    check(&format!("{v} v.iter().zip(0..).flat_map(|(a, b)| a..b).rev().count()"), "i64", "");
    check(&format!("{v} for x in v.clone() {{ v.push(x); }} v.sort_by(i64::cmp)"), "()", "");
    check("\"a b\".split(' ').flat_map(|word| word.chars()).last()", "Option<str>", "");
    check("(1..).find(|n| n % 7 == 0)", "Option<i64>", "diverges");
    check(&format!("{v} while let Some(_) = v.pop() {{}}"), "()", "diverges");
}

#[test]
fn effects_follow_functions_through_data() {
    let hook = "struct Hook { run: fn() -> i64 } let hooks = vec![Hook { run: || get() }];";
    check(&format!("{hook} hooks.len()"), "i64", "");
    check(&format!("{hook} hooks.iter().map(|hook| (hook.run)()).max()"), "Option<i64>", "state");
    // No function names itself here, and yet it never ends.
    let knot = "struct Knot(fn(Knot) -> i64); let go = |knot: Knot| (knot.0)(knot); go(Knot(go))";
    check(knot, "i64", "diverges");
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
