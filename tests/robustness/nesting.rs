//! Nesting runs up to its limit, and is refused by name past it.

use stackwell::code::Target;
use stackwell::{Limits, Value};

use crate::shapes::each;
use crate::{loader, on_every_machine, on_small_stack, run};

/// What goes before and after an integer to put it one level deeper, and keep its value.
const LEVELS: &[(&str, &str)] = &[
    ("(", ")"),
    ("{", "}"),
    ("- ", ""),
    ("0 + one * (", ")"),
    ("{ let x = ", "; x }"),
    ("if one > 0 { ", " } else { 0 }"),
    ("if one < 0 { 0 } else { ", " }"),
    ("one.max(", ")"),
    ("catch(", ", 0)"),
    ("catch(1 / 0, ", ")"),
    ("unblock(", ")"),
    ("print(", ")"),
    ("same(", ")"),
    ("fn f() -> i64 { ", " } f()"),
    ("let mut x = 0; for _ in 0..one { x = one; ", "; } x"),
    ("let mut x = 0; while x < 1 { x = one; ", "; } x"),
];

fn nest((open, close): (&str, &str), levels: usize) -> String {
    format!("fn same(x: i64) -> i64 {{ x }} {}one{}", open.repeat(levels), close.repeat(levels))
}

fn gives_one(text: &str) {
    on_every_machine(text, |script, machine| {
        let value = run(script, &Limits::new()).into_result();
        assert_eq!(value, Ok(Value::Int(1)), "on {machine}: {}…", &text[..80.min(text.len())]);
    });
}

fn is_refused(text: &str, reason: &str) {
    let error = on_small_stack(|| loader().script(text).unwrap_err());
    assert_eq!(error.diagnostics()[0].message(), reason);
    assert!(error.to_string().len() < 1000, "{error}");
}

#[test]
fn five_hundred_levels_run() {
    LEVELS.iter().for_each(|&level| gives_one(&nest(level, 500)));
    gives_one(&format!("let x = one; let f = {}x; f{}", "|| ".repeat(500), "()".repeat(500)));
    gives_one(&format!("let f = |g: {}i64{}| 0; one", "fn(".repeat(499), ")".repeat(499)));
}

#[test]
fn more_are_refused() {
    for levels in [501, 100_000] {
        let closures = ("|| ", "");
        for &level in LEVELS.iter().chain([&closures]) {
            is_refused(&nest(level, levels), "nesting is over the limit of 500");
        }
    }
}

#[test]
fn forms_that_nest_without_a_bracket_have_a_limit_too() {
    gives_one(&nest(("return ", ""), 2000));
    gives_one(&format!("let mut x = (); {}(); one", "x = ".repeat(2000)));
    gives_one(&format!(
        "{}true{}; one",
        "if ".repeat(2000),
        " { true } else { false }".repeat(2000)
    ));
    gives_one(&format!("let f: {}i64 = return one;", "fn() -> ".repeat(2000)).replace(';', "; 0"));
    for open in ["return ", "x = ", "if ", "while ", "for i in "] {
        is_refused(&open.repeat(100_000), "nesting is over the limit of 2000");
    }
    is_refused(
        &format!("let f: {}", "fn() -> ".repeat(100_000)),
        "nesting is over the limit of 2000",
    );
}

#[test]
fn captures_through_nested_closures_have_a_limit() {
    let relaying = |variables| {
        let (lets, uses) = (each(variables, "let x@ = 1;", ""), each(variables, "x@", " + "));
        format!("{lets} let f = {}{uses}; one", "|| ".repeat(500))
    };
    gives_one(&relaying(10));
    is_refused(&relaying(2005), "captures through nested closures are over the limit of 1000000");
}

#[test]
fn deep_programs_are_listed() {
    for &level in LEVELS {
        on_small_stack(|| {
            let script = loader().script(&nest(level, 500)).unwrap();
            for target in [Target::Graph, Target::Stack, Target::Vm, Target::Dot] {
                assert!(!script.listing(target).unwrap().is_empty());
            }
            // These notations write a shared continuation once for each branch.
            for target in [Target::Tree, Target::Register] {
                let shown = script.listing(target).unwrap_or_else(|refusal| refusal.to_string());
                assert!(shown.contains("HALT") || shown.contains("graph"), "{shown}");
            }
        });
    }
}

#[test]
fn a_source_may_have_sixteen_mebibytes() {
    let padded = |bytes: usize| format!("one{}", " ".repeat(bytes - 3));
    gives_one(&padded(16 << 20));
    is_refused(&padded((16 << 20) + 1), "the source is over the size limit of 16 MiB");
}

#[test]
#[cfg(feature = "jit")]
fn a_program_too_large_for_native_code_is_refused_there_and_runs_elsewhere() {
    let script = crate::loader().script(&format!("one{}", "+one".repeat(1_000_001))).unwrap();
    let refusal = script.on(stackwell::Machine::Jit).unwrap_err();
    assert!(refusal.to_string().contains("over the limit of 1000000 instructions"));
    assert_eq!(script.run(&[1.into()]), Ok(1_000_002.into()));
}
