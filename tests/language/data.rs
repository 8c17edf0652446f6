//! What data does where Rust cannot say: values, steps, effects and untyped mode.

use stackwell::{Limits, Loader, Machine, Script, Silent, StopKind};

use crate::meaning::check;

#[test]
fn everything_is_a_value() {
    check("let mut a = vec![vec![one]]; let b = a; a[0][0] = 2; (a, b)", "([[2]], [[1]])");
    check("let mut a = vec![one]; let seen = || a; a.push(2); (seen(), a)", "([1], [1, 2])");
    check("fn f(mut v: Vec<i64>) -> i64 { v.clear(); 0 } let v = vec![one]; f(v); v", "[1]");
    check("let mut grid = vec![vec![0; 2]; 2]; grid[one][0] = 7; grid", "[[0, 0], [7, 0]]");
    check("let mut v = vec![one, 2]; for x in v { v.push(x); } v", "[1, 2, 1, 2]");
    check(
        "let mut v = vec![one]; v.extend(v); let part = v[..1]; v[0] = 0; (part, v)",
        "([1], [0, 1])",
    );
    check(
        "let mut p = (vec![one], 0); match p { (v, _) => { p.0.push(2); (v, p.0) } }",
        "([1], [1, 2])",
    );
}

#[test]
fn a_handler_sees_what_was_written_and_what_was_passed_on() {
    check("let mut v = vec![one]; catch({ v.push(2); v[5] = 0; v.push(3); }, ()); v", "[1, 2]");
    check(
        "fn spoil(mut v: Vec<i64>) -> Vec<i64> { v.push(9); throw() }
         let mut v = vec![one]; catch({ v = spoil(v); }, ()); v",
        "[1]",
    );
    check("let mut v = vec![2, one, 0]; catch(v.retain(|x| 2 / x > 1), ()); v", "[2, 1, 0]");
}

#[test]
fn each_path_of_a_search_has_its_own_data() {
    let text = "let mut v = vec![0]; v.push(choose(1, 2)); v[0] += choose(10, 20); v";
    let (script, limits, mut host) = (Script::compile(text).unwrap(), Limits::new(), Silent::new());
    let paths = script.start(&[], &limits).unwrap().all(&mut host);
    let values: Vec<_> = paths.map(|path| path.unwrap().result().unwrap().to_string()).collect();
    assert_eq!(values, ["[10, 1]", "[20, 1]", "[10, 2]", "[20, 2]"]);
}

#[test]
fn the_documented_differences_from_rust() {
    check("Vec::<i64>::new().len() - one", "-1");
    check("vec![0; -one]", "overflow");
    check("let mut v = vec![0, 0]; v[print(one)] += print(5); v", "5 1 [0, 5]");
    check("HashSet::from([3, one, 2])", "{1, 2, 3}");
    check(
        "(\"x\".parse::<i64>(), \"-1\".parse::<usize>().is_ok())",
        "(Err(\"invalid digit found in string\"), false)",
    );
    check("format!(\"{:?} {} {}\", 'a', 1.0, 1.0.to_string())", "\"a\" 1 1.0");
    check("let mut v = vec![-f64::NAN, f64::INFINITY]; v.sort_by(f64::total_cmp); v", "[inf, NaN]");
    check("fn loud() -> i64 { print(1) } const C: i64 = loud(); C + C", "1 1 2");
    check("let None = 1; let Vec = 2; None + Vec", "3");
}

#[test]
fn a_closure_in_an_arm_that_cannot_be_reached_is_left_out() {
    check("let x = one; (match x { _ => || 1, _ => || x + 1 })()", "1");
}

#[test]
fn a_chain_takes_a_step_for_each_item_and_each_call() {
    for (text, steps) in [
        ("v.iter().sum::<i64>()", 4),
        ("v.iter().map(|x| x * 2).filter(|x| *x > 4).count()", 12),
        ("v.iter().any(|x| *x == 2)", 4),
        ("v.iter().take(2).count()", 2),
        ("v.iter().take(0).count()", 0),
        ("v.iter().skip(3).enumerate().count()", 4),
        ("v.iter().zip(v.iter()).count()", 8),
        ("v.iter().chain(v.iter()).count()", 8),
        ("v.iter().rev().next()", 1),
        ("(0..1_000_000).rev().step_by(500_000).count()", 2),
        ("v.iter().flat_map(|x| 0..*x).count()", 4 + 4 + 10),
        ("\"a,b\".split(',').collect::<Vec<_>>()", 2),
        ("for _ in v.iter().map(|x| x) {}", 8),
        ("for _ in &v {}", 4),
        ("v.sort(); v.reverse(); v.extend(v); v.contains(&9)", 0),
        ("v.retain(|x| *x > 1)", 4),
        ("v.first().map(|x| x + 1).unwrap_or_else(|| 0)", 1),
    ] {
        let script = Script::compile(&format!("let mut v = vec![1, 2, 3, 4]; {text}")).unwrap();
        for &machine in Machine::ALL {
            let outcome =
                script.on(machine).unwrap().run_with(&[], &mut Silent::new(), &Limits::new());
            assert_eq!(
                (outcome.steps(), outcome.result().is_ok()),
                (steps, true),
                "{text} on {machine}"
            );
        }
    }
}

#[test]
fn an_entry_whose_key_has_been_removed_is_said_to_be_gone() {
    let start = "let mut m: BTreeMap<i64, Vec<i64>> = BTreeMap::from([(9, vec![1])]);";
    for rest in [
        "let e = m.entry(5).or_default(); m.remove(&5); e.len()",
        "let e = m.entry(5).or_default(); m.remove(&5); e.push(1);",
        "let e = m.entry(5).or_default(); m.remove(&5); *e = vec![];",
        "m.entry(5).or_default().push({ m.remove(&5); 1 });",
        "m.entry(5).or_default().remove({ m.remove(&5); 0 })",
        "m.entry(5).or_insert(vec![1])[{ m.remove(&5); 0 }] = 2;",
    ] {
        let script = Script::compile(&format!("{start} {rest}")).unwrap();
        for on_machine in Machine::ALL.iter().filter_map(|&machine| script.on(machine).ok()) {
            let (stop, machine) = (on_machine.run(&[]).unwrap_err(), on_machine.machine());
            let ending = (stop.kind(), stop.message());
            assert_eq!(ending, (StopKind::Stuck, "the entry is gone"), "{machine}: {rest}");
        }
    }
}

#[test]
fn untyped_code_is_stuck_where_a_part_is_missing() {
    let run = |text: &str| {
        let items = "struct P { x: i64 } struct Q { x: bool, y: i64 } enum E { A, B(i64) }";
        Loader::new().untyped().script(&format!("{items} {text}")).unwrap().run(&[])
    };
    let mixed = "[P { x: 1 }, Q { x: true, y: 2 }].iter().map(|it| it.x).collect::<Vec<_>>()";
    assert_eq!(run(mixed).unwrap().to_string(), "[1, true]");
    for text in [
        "P { x: 1 }.y",
        "let mut p = P { x: 1 }; p.y = 2;",
        "(1, 2).2",
        "match E::A { E::B(n) => n }",
        "let (a, b) = (1, 2, 3);",
        "1.unwrap()",
        "5[0]",
        "[|| 1] == [|| 1]",
        "let mut v = vec![1, \"a\"]; v.sort();",
        "let e = { enum E { A, B } E::B }; let E::B(n) = e;",
    ] {
        assert_eq!(run(text).map_err(|stop| stop.kind()), Err(StopKind::Stuck), "{text}");
    }
}

#[test]
#[cfg(feature = "decimal")]
fn decimals_are_exact_until_they_are_rounded() {
    check("dec!(0.1) + dec!(0.2) * Decimal::from(one) == dec!(0.30)", "true");
    check(
        "(dec!(2.5).round(), dec!(0.125).round_dp(2), format!(\"{:.2}\", dec!(0.129)))",
        "(2, 0.12, \"0.12\")",
    );
    check("dec!(0.125).round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)", "0.13");
    check("Decimal::MAX + Decimal::from(one)", "overflow");
    check("Decimal::ONE / Decimal::from(one - 1)", "exception");
}

#[test]
#[cfg(feature = "regex")]
fn regular_expressions() {
    check(
        "const P: &str = r\"(\\d+)(x)?\"; one.to_string().captures(P)",
        "Some([\"1\", \"1\", \"\"])",
    );
    check(
        "(\"ab\".is_match(\"^b\"), \"a1b2\".replace_all(\"[a-z]\", \"<$0>\"))",
        "(false, \"<a>1<b>2\")",
    );
}
