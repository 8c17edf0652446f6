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
fn an_unknown_name_hides_no_type_error() {
    let mut session = Session::new();
    let entry = session.load("let n = 1; let twice = |x| x + x;").unwrap();
    session.run(&entry, &mut Recorder::new(), &Limits::new()).into_result().unwrap();
    let error = session.load("let m = twice(missing); n + true").unwrap_err();
    let columns: Vec<_> = error.diagnostics().iter().map(|it| it.position().column()).collect();
    assert_eq!(columns, [15, 29], "{error}");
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
        ("} 1 {", "1:1: this `}` closes nothing"),
        ("let y = 1; return 2;", "1:12: `return` would skip what this entry defines"),
        ("let y = Some(1)?", "1:9: `return` would skip what this entry defines"),
        ("fn get() {}", "1:4: at the prompt, a `fn` cannot take an effect's name"),
        ("total", "1"),
    ]);
}

#[test]
fn what_is_too_large_to_keep_is_refused() {
    let entries =
        ["let mut all = vec![|| 0];", "for i in 0..600_000 { all.push(|| i); }", "all.len()"];
    let said = transcript(Session::new(), None, &entries);
    assert!(
        said[1].starts_with("the definitions are too large to keep") && said[2] == "1",
        "{said:?}"
    );
}

/// The same with types and without.
#[track_caller]
fn check_both(dialogue: &[(&str, &str)]) {
    check(dialogue);
    let (entries, expected): (Vec<_>, Vec<_>) = dialogue.iter().copied().unzip();
    assert_eq!(transcript(Session::untyped(), None, &entries), expected, "untyped");
}

#[test]
fn items_and_patterns_persist() {
    check_both(&[
        ("#[derive(Debug)] struct Line { sku: String, count: i64 }", "()"),
        ("enum Tier { Basic, Gold { since: i64 } } type Lines = Vec<Line>;", "()"),
        ("use Tier::*; const BULK: i64 = 10;", "()"),
        ("let mut lines: Lines = vec![Line { sku: \"a\".into(), count: print(BULK) }]", "10 ()"),
        ("lines[0].count += 1; lines.push(Line { sku: \"b\".into(), ..lines[0] })", "()"),
        ("let (tier, [first, ..]) = (Gold { since: 2019 }, &lines[..]) else { panic!() };", "()"),
        ("format!(\"{first:?} {tier:?}\")", r#"Line { sku: "a", count: 11 } Gold { since: 2019 }"#),
        ("match tier { Basic => 0, Gold { since } => since }", "2019"),
        ("lines.iter().map(|line| line.count).filter(|n| *n > BULK).sum::<i64>()", "22"),
        ("fn main() -> i64 { BULK }", "()"),
        ("main()", "10"),
    ]);
}

#[test]
fn a_later_entry_can_say_what_a_collection_holds() {
    check_both(&[
        ("let mut all = Vec::new(); let mut counts = HashMap::new(); let none = None;", "()"),
        ("all.push(1.5); all.iter().sum()", "1.5"),
        ("let count = counts.entry(\"a\").or_insert(0);", "()"),
        ("*count += 2", "()"),
        ("*counts.entry(\"b\").or_default() += 1;", "()"),
        ("let nested = vec![BTreeSet::from([BTreeSet::from([2, 1])]); 2];", "()"),
        ("nested[1]", "{{1, 2}}"),
        ("(counts, none.unwrap_or(7))", r#"({"a": 2, "b": 1}, 7)"#),
    ]);
    check(&[
        ("let mut names: Vec<String> = vec![]; let pair = [1, 2];", "()"),
        ("names.push(1)", "1:12: mismatched types: expected `str`, found `i64`"),
        ("let [a, b] = pair; a + b", "3"),
    ]);
}

#[test]
fn closures_inside_data_keep_what_they_captured() {
    check_both(&[
        ("struct Rule { name: str, test: fn(i64) -> bool }", "()"),
        ("fn odd(n: i64) -> bool { n % 2 == 1 } let mut limits = vec![1, 5];", "()"),
        ("let above = |limit: i64| Rule { name: limit.to_string(), test: |n| n > limit };", "()"),
        ("let mut rules: Vec<Rule> = limits.iter().map(above).collect();", "()"),
        ("rules.push(Rule { name: \"odd\", test: odd }); let seen = || limits;", "()"),
        ("limits.push(9); let by_name = BTreeMap::from([(\"x\", (Some(rules[1]), Some))]);", "()"),
        ("rules.iter().map(|rule| (rule.test)(3)).collect::<Vec<_>>()", "[true, false, true]"),
        ("let (rule, wrap) = by_name[\"x\"]; wrap((rule.unwrap().test)(6))", "Some(true)"),
        ("let ignores = || match limits { _ => 1 };", "()"),
        ("(ignores(), seen(), limits)", "(1, [1, 5], [1, 5, 9])"),
    ]);
}

#[test]
fn a_closure_keeps_the_types_that_it_needs_and_no_more() {
    check(&[
        ("let read: fn(str) -> f64 = |text| text.parse().unwrap();", "()"),
        ("read(\"2\")", "2.0"),
        ("let double = |x| x + x; let two = double(1);", "()"),
        ("(double(\"ab\"), two)", r#"("abab", 2)"#),
    ]);
}

#[test]
fn old_values_keep_a_type_that_is_defined_again() {
    check_both(&[
        ("struct P { x: i64 } let old = P { x: 1 }; fn get_x(p: P) -> i64 { p.x }", "()"),
        ("struct P { y: str, x: f64 } let new = P { y: \"a\", x: 2.0 };", "()"),
        (
            "(get_x(old), old.x, new.x, old, new)",
            r#"(1, 1, 2.0, P { x: 1 }, P { y: "a", x: 2.0 })"#,
        ),
    ]);
    let said = transcript(Session::new(), None, &["struct P; let p = P;", "struct P;", "p == P"]);
    assert!(said[2].contains("cannot take `P` and `P`"), "{said:?}");
    let entries =
        ["enum E { A(i64) } let e = E::A(1);", "enum E { B(i64, i64) }", "let E::B(_, x) = e; x"];
    let said = transcript(Session::untyped(), None, &entries);
    assert!(said[2].starts_with("stuck"), "{said:?}");
}

#[test]
fn large_and_deep_values_are_kept() {
    let entries = [
        "let mut all = vec![1; 1_000_000]; let text = \"ab\".repeat(10_000_000);",
        "all[7] = 5;",
        "enum List { End, Link(Box<List>) } let mut deep = List::End;",
        "for _ in 0..100_000 { deep = List::Link(Box::new(deep)); }",
        "(all.len(), all[7], text.is_empty(), deep > List::End)",
    ];
    assert_eq!(transcript(Session::new(), None, &entries)[4], "(1000000, 5, false, true)");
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
