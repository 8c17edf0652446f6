//! Random programs print what rustc's build of them prints, and stop where that panics.
//!
//! With `STACKWELL_CASES=FILE`, each is also written there with what it must do, for `.ci/rules` to
//! compile in.

mod generate;

use std::fmt::Write;
use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::json;
use stackwell::{Limits, Machine, Recorder, Script, StopKind};

use crate::setting;
use crate::tape::Tape;

const BATCH: u64 = 100;
const PANICKED: &str = "(panicked)\n";
const NEXT: &str = "(next program)\n";

#[test]
fn programs_do_what_rustcs_builds_do() {
    let count = setting("STACKWELL_RUST_PROGRAMS", if cfg!(debug_assertions) { 20 } else { 200 });
    let (first, mut finished, mut cases) = (setting("STACKWELL_SEED", 0), 0, String::new());
    for start in (first..first + count).step_by(BATCH as usize) {
        finished += compare(start..(start + BATCH).min(first + count), &mut cases);
    }
    if let Some(file) = env::var_os("STACKWELL_CASES") {
        fs::write(file, cases).unwrap();
    }
    println!("{count} Rust programs, of which {finished} ran to their end");
    assert!(finished * 3 >= count, "only {finished} of {count} ran to their end");
}

/// Gives how many of the programs did not panic.
fn compare(seeds: Range<u64>, cases: &mut String) -> u64 {
    let bodies: Vec<_> =
        seeds.clone().map(|seed| generate::body(&mut Tape::seeded(seed))).collect();
    let printed = built_and_run(&bodies);
    let expected: Vec<_> = printed.split_terminator(NEXT).collect();
    assert_eq!(expected.len(), bodies.len());
    for ((seed, body), expected) in seeds.zip(&bodies).zip(&expected) {
        let source = format!("{}fn main() {{\n{body}\n}}", generate::ITEMS);
        let script = Script::compile(&source);
        let script = script.unwrap_or_else(|error| panic!("STACKWELL_SEED={seed}:\n{error}"));
        for &machine in Machine::ALL {
            let mut host = Recorder::new();
            let outcome = script.on(machine).unwrap().run_with(&[], &mut host, &Limits::new());
            let mut actual: String = host.output().iter().map(|line| format!("{line}\n")).collect();
            actual += match outcome.result().map_err(|stop| stop.kind()) {
                Ok(_) => "",
                Err(StopKind::Exception | StopKind::Overflow) => PANICKED,
                Err(other) => other.name(),
            };
            assert_eq!(actual, *expected, "on {machine}, with STACKWELL_SEED={seed}:\n{body}");
            if machine == Machine::Eval {
                let ending = outcome.result().map_or_else(|stop| stop.kind().name(), |_| "value");
                let expect = json!({"output": host.output(), "outcome": ending});
                let case =
                    json!({"name": format!("seed-{seed}"), "source": source, "expect": expect});
                writeln!(cases, "{case}").unwrap();
            }
        }
    }
    expected.iter().filter(|output| !output.ends_with(PANICKED)).count() as u64
}

fn built_and_run(bodies: &[String]) -> String {
    let (mut text, mut calls) = (generate::ITEMS.to_owned(), String::new());
    for (number, body) in bodies.iter().enumerate() {
        writeln!(text, "fn p{number}() {{\n{body}\n}}").unwrap();
        let panics = format!("std::panic::catch_unwind(p{number}).is_err()");
        writeln!(calls, "if {panics} {{ print!({PANICKED:?}); }} print!({NEXT:?});").unwrap();
    }
    let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("batch{}", std::process::id()));
    let source = built.with_extension("rs");
    fs::write(&source, format!("{text}fn main() {{\n{calls}}}")).unwrap();
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--cap-lints=allow", "--error-format=short", "-o"]);
    assert!(rustc.arg(&built).arg(&source).status().unwrap().success(), "rustc rejects {source:?}");
    let output = Command::new(&built).env("RUST_BACKTRACE", "0").output().unwrap();
    [built, source].into_iter().for_each(|path| fs::remove_file(path).unwrap());
    String::from_utf8(output.stdout).unwrap()
}
