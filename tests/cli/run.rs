//! `run` and `check`.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::{check, check_refused, finish, json, spawn, stackwell};

#[test]
fn exit_statuses() {
    check("run", "print(1); -2", 0, "1\n-2\n");
    check("run", "print(1);", 0, "1\n");
    check("run", "print(1); throw()", 1, "1\n");
    check("run", "1 + true", 3, "");
    check("run --untyped", "1 + true", 1, "");
    check("check --deny prints", "print(1)", 3, "");
    check_refused("run --machine vm", "choose(1, 2)", "`vm` cannot run this program");
}

#[test]
fn a_run_as_json() {
    let expected = json!({
        "outcome": "exception", "message": "division by zero", "line": 1, "column": 25,
        "output": ["a\"b"], "state": 4, "steps": 0, "machine": "tree",
    });
    let program = "print(s); let zero = 0; get() / zero";
    assert_eq!(json(r#"run --machine tree --state 4 --input s=a"b"#, program, 1), expected);
    let effects = json!({"type": "i64", "effects": ["prints", "chooses"]});
    assert_eq!(json("check", "print(choose(1, 2))", 0), effects);
}

#[test]
fn a_search_prints_each_result_after_its_output() {
    for search in ["all", "parallel"] {
        let program = "print(choose(1, choose(fail(), choose(throw(), 2)))) * 10";
        let ran = stackwell(&format!("run --search {search}"), program);
        assert_eq!((ran.status, &*ran.out), (0, "1\n10\n2\n20\n"));
        assert!(ran.err.contains("uncaught exception"));
    }
}

#[test]
fn a_search_as_json() {
    let path =
        |n| json!({"outcome": "value", "value": n, "text": format!("{n}"), "state": 0, "steps": 0});
    let search = |flags, program, status| {
        json(&format!("run --machine stack --search all {flags}"), program, status)
    };
    let expected = json!({"results": [path(1), path(1)], "output": ["1"], "machine": "stack"});
    assert_eq!(search("", "choose(1, print(1))", 0), expected);
    assert_eq!(search("", "fail()", 0)["results"], json!([]));
    assert_eq!(search("", "7", 0)["results"], json!([path(7)]));
    let cut = search("--max-paths 1", "choose(1, 2)", 1);
    assert_eq!((&cut["outcome"], &cut["results"]), (&json!("paths"), &json!([path(1)])));
}

#[test]
fn a_seed_fixes_the_path() {
    let program = "let mut n = 0; for _ in 0..40 { n = 2 * n + choose(0, 1); } n";
    let run = |seed| stackwell(&format!("run --search random --seed {seed}"), program).out;
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn effects_are_logged_apart_from_the_output() {
    let ran = stackwell("run --log-effects --state 1", r#"print("a"); set(get() + 1)"#);
    assert_eq!((&*ran.out, &*ran.err), ("a\n2\n", "Print \"a\"\nGet 1\nSet 2\n"));
}

#[test]
fn stepping_shows_each_line_before_it_waits() {
    let mut child = spawn("run --step", "print(1); print(2); 3");
    let mut out = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(out.next().unwrap().unwrap(), "1");
    assert!(child.try_wait().unwrap().is_none());
    assert_eq!(finish(child, "\n").status, 0);
    assert!(out.map(Result::unwrap).eq(["2", "3"]));
}

#[test]
fn interrupts_and_timeouts() {
    check("run --interrupt-after 1ms", "catch(unblock(loop {}), 7)", 0, "7\n");
    let blocked =
        json("run --interrupt-after 1ms --timeout 30ms", "print(1); catch(loop {}, 7)", 1);
    assert_eq!((&blocked["outcome"], &blocked["output"]), (&json!("timeout"), &json!(["1"])));
}

#[test]
#[cfg(unix)]
fn ctrl_c_keeps_the_output_so_far() {
    let mut child = spawn("run --log-effects", "print(1); loop {}");
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(log.next().unwrap().unwrap(), "Print 1");
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let ran = finish(child, "");
    assert_eq!((ran.status, &*ran.out), (1, "1\n"));
    assert!(log.next().unwrap().unwrap().contains("cancelled"));
}

#[test]
fn a_closed_pipe_ends_an_endless_command_quietly() {
    let paths = "let mut n = 0; while choose(false, true) { n += 1; } n";
    let cases = [
        ("run", "loop { print(1); }"),
        ("run --search all", paths),
        ("run --search parallel --json", paths),
        ("trace", "loop { print(1); }"),
        ("outcomes --fuel 1000000", paths),
    ];
    for (arguments, program) in cases {
        let mut child = spawn(arguments, program);
        drop(child.stdout.take());
        let ran = finish(child, "");
        assert_eq!((ran.status, &*ran.err), (0, ""), "{arguments}");
    }
}
