//! Data that is huge, deep or shared many times over ends cleanly, within the limits.

use std::time::Duration;

use stackwell::{Limits, Recorder, StopKind, Value};

use crate::measure::peak_bytes;
use crate::shapes::each;
use crate::{loader, on_every_machine, on_small_stack, run};

const LIMIT: usize = if cfg!(debug_assertions) { 1 << 20 } else { 4 << 20 };

/// Trees of 2⁶⁰ leaves, in 60 objects each.
const DOUBLED: &str = "
    enum Tree { Leaf(i64), Fork(Box<Tree>, Box<Tree>) }
    fn grown() -> Tree { (0..60).fold(Tree::Leaf(one), |t, _| Tree::Fork(Box::new(t), Box::new(t))) }
    let (a, b) = (grown(), grown());";

fn stops_within_the_limit(text: &str, kind: StopKind) {
    on_every_machine(text, |script, machine| {
        let limits = Limits::new().max_memory(LIMIT).timeout(Duration::from_secs(120));
        let (outcome, bytes) =
            peak_bytes(|| script.run_with(&[Value::Int(1)], &mut Recorder::new(), &limits));
        assert_eq!(
            outcome.result().err().map(|stop| stop.kind()),
            Some(kind),
            "{text} on {machine}"
        );
        assert!(bytes < 8 * LIMIT, "{bytes} bytes for {text} on {machine}");
    });
}

#[test]
fn one_operation_cannot_pass_the_memory_limit() {
    for text in [
        "vec![0; 1_000_000_000_000]",
        "vec![(); i64::MAX]",
        "let mut v = vec![one]; v.resize(1_000_000_000_000, 0);",
        "\"ab\".repeat(i64::MAX * one)",
        "let s = \"a\".repeat(100_000); s.replace(\"a\", s)",
        "let s = \"a\".repeat(100_000); s.replace(\"\", s)",
        "let s = \"a\".repeat(50_000); vec![s; 50_000].join(s)",
        "let s = \"a\".repeat(50_000); format!(\"{:?}\", vec![s; 50_000])",
        "vec![vec![one; 50_000]; 50_000].concat()",
        "format!(\"{:60000?}\", vec![one; 50_000])",
        #[cfg(feature = "regex")]
        "let s = \"a\".repeat(100_000); s.replace_all(\"a\", s)",
        #[cfg(feature = "regex")]
        "\"a\".repeat(100_000).replace_all(\".+\", \"$0\".repeat(100_000))",
    ] {
        stops_within_the_limit(text, StopKind::Memory);
    }
    stops_within_the_limit("format!(\"{:w$}\", one, w = 1_000_000_000_000)", StopKind::Overflow);
    assert!(loader().script("format!(\"{:1000000000000}\", one)").is_err());
}

#[test]
fn what_grows_stops_near_the_limit() {
    for text in [
        "let mut v = vec![]; loop { v.push(one); }",
        "let mut v = vec![one]; loop { v.extend(v); }",
        "let mut m = BTreeMap::new(); for i in 0.. { m.insert(i, [i]); }",
        "(0..i64::MAX).collect::<Vec<_>>()",
        "(0..i64::MAX).map(|i| i).rev().next()",
        "let mut v = vec![]; v.extend(0..i64::MAX);",
        "let mut rows = vec![vec![0; 10_000]; 10_000]; for i in 0..10_000 { rows[i][0] = one; } rows",
    ] {
        stops_within_the_limit(text, StopKind::Memory);
    }
}

#[test]
fn a_value_that_doubles_sixty_times_can_be_held_but_not_walked() {
    on_every_machine(&format!("{DOUBLED} matches!(a, Tree::Fork(..))"), |script, machine| {
        let outcome = run(script, &Limits::new().max_memory(LIMIT));
        assert_eq!(outcome.into_result(), Ok(Value::Bool(true)), "on {machine}");
    });
    for ending in [
        "a == b",
        "a < b",
        "print(a);",
        "a",
        "format!(\"{a:?}\")",
        "assert_ne!(a, b)",
        "BTreeSet::from([a, b]).len()",
        "let mut v = vec![a, b]; v.sort();",
        "[a].contains(&b)",
    ] {
        stops_within_the_limit(&format!("{DOUBLED} {ending}"), StopKind::Memory);
    }
}

#[test]
fn a_list_a_million_deep_is_built_compared_printed_and_dropped() {
    let depth = if cfg!(debug_assertions) { 50_000 } else { 1_000_000 };
    let text = format!(
        "enum List {{ End, Link(Box<List>) }}
        fn long() -> List {{ (0..{depth}).fold(List::End, |rest, _| List::Link(Box::new(rest))) }}
        let (a, b) = (long(), long());
        assert!(a == b && a < List::Link(b) && format!(\"{{a:?}}\").len() == 6 * {depth} + 3);
        a"
    );
    on_every_machine(&text, |script, machine| {
        let value = run(script, &Limits::new().max_memory(1 << 30)).into_result();
        assert_eq!(value.map(|list| list.to_string().len()), Ok(6 * depth + 3), "on {machine}");
    });
}

#[test]
fn work_that_takes_no_step_meets_the_timeout() {
    let text = "let v = vec![vec![one; 1000]; 1000]; let w = v.iter().map(|row| row[0..].to_vec()).collect();
        let mut m = BTreeSet::new(); loop { m.extend(vec![v, w, v, w]); }";
    on_every_machine(text, |script, machine| {
        let stop = run(script, &Limits::new().timeout(Duration::from_millis(50))).into_result();
        assert_eq!(stop.map_err(|stop| stop.kind()), Err(StopKind::Timeout), "on {machine}");
    });
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn a_match_with_too_many_cases_is_checked_or_refused() {
    // Each arm rules out a few of the 2⁶⁰ values.
    let arm = |at: usize| {
        let bit = |i: usize| match [at % 60, (at * 7 + 1) % 59, (at * 13 + 2) % 53].contains(&i) {
            true => ["true", "false"][(at / 3 + i) % 2],
            false => "_",
        };
        format!("({}) => 1,", (0..60).map(bit).collect::<Vec<_>>().join(","))
    };
    let (value, arms) = (each(60, "one > 0", ","), (0..260).map(arm).collect::<String>());
    on_small_stack(|| {
        if let Err(error) = loader().script(&format!("match ({value}) {{ {arms} }}")) {
            assert!(error.to_string().contains("`_`"), "{error}");
        }
    });
    let pairs = each(40, "0 | 1", ",");
    for text in [
        format!("match ({value}) {{ {arms} _ => 1 }}"),
        format!("match ({}) {{ ({pairs}) if one > 0 => 1, _ => 0 }}", each(40, "one", ",")),
    ] {
        on_small_stack(|| {
            let value = run(&loader().script(&text).unwrap(), &Limits::new()).into_result();
            assert_eq!(value, Ok(Value::Int(1)));
        });
    }
}

#[test]
#[cfg_attr(debug_assertions, ignore = "slow unless optimised")]
fn constants_and_types_that_double_are_not_written_out() {
    let types = each(60, "type T@ = (T#, T#);", "");
    let calls = each(60, "const C@: i64 = f(C#) + f(C#);", "");
    for text in [
        format!("type T0 = i64; {types} T60::default(); 1"),
        format!("fn f(n: i64) -> i64 {{ n }} const C0: i64 = 0; {calls} C60"),
    ] {
        let (loaded, bytes) = on_small_stack(|| peak_bytes(|| loader().script(&text)));
        assert!(bytes < 1 << 30, "{bytes} bytes");
        if let Err(error) = loaded {
            assert!(error.to_string().contains("too large"), "{error}");
        }
    }
}

#[test]
#[cfg(feature = "regex")]
fn a_huge_regular_expression_is_refused() {
    let many = each(2000, "s.is_match(r\"\\w{100}@\")", " || ");
    for pattern in
        ["((a{1000}){1000}){1000}".to_owned(), "(".repeat(100_000), "\\pL".repeat(100_000)]
    {
        let (error, bytes) = on_small_stack(|| {
            peak_bytes(|| loader().script(&format!("\"\".is_match(r\"{pattern}\")")))
        });
        assert!(error.unwrap_err().to_string().len() < 2000 && bytes < 256 << 20, "{bytes} bytes");
    }
    let (loaded, bytes) =
        on_small_stack(|| peak_bytes(|| loader().script(&format!("let s = \"\"; {many}"))));
    assert!(loaded.is_err() && bytes < 256 << 20, "{bytes} bytes");
}
