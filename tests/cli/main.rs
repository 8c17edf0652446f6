//! The `stackwell` command, as scripts use it.

#![cfg(feature = "cli")]

#[cfg(feature = "decimal")]
mod data;
mod inspect;
mod manual;
mod messages;
mod repl;
mod run;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value as Json;

struct Ran {
    status: i32,
    out: String,
    err: String,
}

/// Starts `stackwell ARGUMENTS -e PROGRAM`.
fn spawn(arguments: &str, program: &str) -> Child {
    start(arguments.split_whitespace().chain(["-e", program]))
}

fn start<'a>(arguments: impl IntoIterator<Item = &'a str>) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stackwell"));
    command.args(arguments).env("NO_COLOR", "1");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(mut child: Child, keys: &str) -> Ran {
    child.stdin.take().unwrap().write_all(keys.as_bytes()).unwrap();
    let done = child.wait_with_output().unwrap();
    let [out, err] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: done.status.code().unwrap(), out, err }
}

fn stackwell(arguments: &str, program: &str) -> Ran {
    finish(spawn(arguments, program), "")
}

#[track_caller]
fn check(arguments: &str, program: &str, status: i32, out: &str) {
    let ran = stackwell(arguments, program);
    assert_eq!((ran.status, &*ran.out), (status, out), "{}", ran.err);
}

#[track_caller]
fn check_refused(arguments: &str, program: &str, reason: &str) {
    let ran = stackwell(arguments, program);
    assert_eq!((ran.status, &*ran.out), (2, ""));
    assert!(ran.err.contains(reason), "{}", ran.err);
}

#[track_caller]
fn json(arguments: &str, program: &str, status: i32) -> Json {
    let ran = stackwell(&format!("{arguments} --json"), program);
    assert_eq!(ran.status, status, "{}", ran.err);
    serde_json::from_str(&ran.out).unwrap()
}
