//! The command, where threads cannot start or addresses are few.

use std::io::{BufRead, BufReader};
use std::process::{Command, Output, Stdio};

const STACKWELL: &str = env!("CARGO_BIN_EXE_stackwell");

/// No thread can have a stack of this size.
fn without_threads(arguments: &[&str]) -> Command {
    let mut command = Command::new(STACKWELL);
    command.args(arguments).env("RUST_MIN_STACK", (1_u64 << 60).to_string());
    command
}

fn ending(output: Output) -> (Option<i32>, String) {
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn a_parallel_search_needs_no_threads() {
    let text = "let mut t = 0; for i in 0..12 { t += choose(0, i); } t";
    let search = |how| without_threads(&["run", "--search", how, "-e", text]).output().unwrap();
    let (code, results) = ending(search("parallel"));
    assert_eq!((code, results.lines().count()), (Some(0), 4096));
    assert_eq!(results, ending(search("all")).1);
}

#[test]
fn a_hot_run_with_a_deadline_needs_no_threads() {
    let text = "let mut t = 0; for i in 0..200000 { t += i; } t";
    let output = without_threads(&["run", "--timeout", "3600s", "-e", text]).output().unwrap();
    assert_eq!(ending(output), (Some(0), "19999900000\n".to_owned()));
}

#[test]
fn a_timer_that_cannot_start_is_an_error() {
    let output = without_threads(&["run", "--interrupt-after", "1s", "-e", "1"]).output().unwrap();
    let (code, message) = ending(output);
    assert!(code == Some(2) && message.contains("cannot start its thread"), "{message}");
}

#[test]
fn ctrl_c_needs_no_threads() {
    let arguments = ["run", "--timeout", "60s", "--log-effects", "-e", "set(1); loop {}"];
    let mut child = without_threads(&arguments).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    lines.next().expect("the run has begun");
    let signal = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let report: String = lines.collect();
    assert!(child.wait().unwrap().code() == Some(1) && report.contains("cancelled"), "{report}");
}

#[test]
fn generous_limits_reserve_nothing() {
    let text = "fn f(n: i64) -> i64 { if n == 0 { 0 } else { 1 + f(n - 1) } }
                let mut t = 0; for _ in 0..100000 { t += f(5); } t";
    let limited =
        r#"ulimit -v 1000000; exec "$0" run --max-depth 100000000 --max-memory 2GiB -e "$1""#;
    let output = Command::new("sh").args(["-c", limited, STACKWELL, text]).output().unwrap();
    assert_eq!(ending(output), (Some(0), "500000\n".to_owned()));
}
