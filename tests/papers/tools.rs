//! Listings, traces and comparisons, beyond the papers' own examples.

use std::ops::ControlFlow;

use stackwell::code::Target;
use stackwell::{Limits, Machine, Script, Silent, StopKind};

use crate::untyped;

#[test]
fn text_stays_text_in_listings() {
    let script = untyped(r#""a\n\"&lt;\\l""#);
    assert_eq!(script.listing(Target::Stack).unwrap(), "0: PUSH \"a\\n\\\"&lt;\\\\l\"\n1: HALT\n");
    let dot = script.listing(Target::Dot).unwrap();
    assert!(dot.contains(r#"[label="0: PUSH \"a\\n\\\"&amp;lt;\\\\l\"\l1: HALT\l"]"#), "{dot}");
}

#[test]
fn dot_has_an_edge_for_each_way_out_of_a_block() {
    let dot = untyped("while get() { 1 }").listing(Target::Dot).unwrap();
    let edges: Vec<_> = dot.lines().filter(|line| line.contains("->")).map(str::trim).collect();
    let expected =
        ["b0 -> b2;", r#"b0 -> b5 [label=" false"];"#, r#"b2 -> b0 [label=" step", style=bold];"#];
    assert_eq!(edges, expected);
}

#[test]
fn recursive_functions_are_named() {
    let listing = untyped("fn f() { f() } f()").listing(Target::Tree).unwrap();
    assert_eq!(listing, "FUN 0 f1 (APPN 0 HALT)\nwhere f1 = FUN 0 f1 (APPN 0 RET)\n");
}

#[test]
fn a_trace_streams_and_keeps_to_the_limits() {
    let endless = "fn f(s: str) -> str { let t = s + \"0123456789\"; t + f(t) } f(\"\")";
    for machine in [Machine::Tree, Machine::Stack, Machine::Register] {
        let script = untyped(endless).on(machine).unwrap();
        let trace = |limits: &Limits, rows: usize| {
            let mut seen = 0;
            let outcome = script.trace(&[], &mut Silent::new(), limits, |row| {
                assert!(row.cells().all(|(_, cell)| cell.len() < 300));
                seen += 1;
                if seen < rows { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
            outcome.unwrap().into_result().unwrap_err()
        };
        assert_eq!(trace(&Limits::new(), 10).kind(), StopKind::Cancelled);
        for limits in [Limits::new().fuel(200), Limits::new().max_depth(100)] {
            let untraced = script.run_with(&[], &mut Silent::new(), &limits).into_result();
            assert_eq!(Err(trace(&limits, usize::MAX)), untraced);
        }
    }
}

#[test]
fn eval_has_no_instructions_to_trace() {
    let script = untyped("1").on(Machine::Eval).unwrap();
    let refusal = script.trace(&[], &mut Silent::new(), &Limits::new(), |_| unreachable!());
    assert_eq!(refusal.unwrap_err().machine(), Machine::Eval);
}

#[test]
fn a_comparison_notices_each_kind_of_difference() {
    let agrees_with = |other: &str| {
        let mut comparison = untyped("print(1); 0.0 / 0.0").compare(&[], 0, &Limits::new());
        let other = Script::compile(other).unwrap();
        comparison.add("other", None, |host, limits| other.run_with(&[], host, limits));
        comparison.agrees()
    };
    assert!(agrees_with("print(1); (-1.0).sqrt()"));
    assert!(!agrees_with("print(1); \"NaN\""));
    assert!(!agrees_with("print(1); throw()"));
    assert!(!agrees_with("print(2); 0.0 / 0.0"));
    assert!(!agrees_with("set(print(1)); 0.0 / 0.0"));
    assert!(!agrees_with("(|| print(1))(); 0.0 / 0.0"));
}

#[test]
fn a_comparison_counts_shared_code_once() {
    let comparison = untyped("(if 1 { 2 } else { 3 }) + 4").compare(&[], 0, &Limits::new());
    let sizes: Vec<_> =
        comparison.entrants().iter().map(|it| (it.name(), it.code_size())).collect();
    assert_eq!(
        sizes,
        [("eval", None), ("tree", Some(7)), ("stack", Some(9)), ("register", Some(8))]
    );
}
