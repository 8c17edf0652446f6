//! A text that rustc also accepts does what rustc's build of it does.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use stackwell::{Limits, Machine, Recorder, Script};

#[test]
fn programs_print_what_rustcs_builds_print() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/language/rust");
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    paths.push(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/exceptions.sw"));
    for path in paths {
        let built = Path::new(env!("CARGO_TARGET_TMPDIR")).join(path.file_stem().unwrap());
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc.args(["--edition=2024", "-Awarnings", "-o"]).arg(&built).arg(&path);
        assert!(rustc.status().unwrap().success(), "rustc rejects {path:?}");
        let expected = Command::new(built).output().unwrap();
        let (printed, panic) = (String::from_utf8(expected.stdout).unwrap(), expected.stderr);

        let script = Script::compile(&fs::read_to_string(&path).unwrap());
        let script = script.unwrap_or_else(|error| panic!("{path:?}: {error}"));
        // An unoptimised Cranelift is slow.
        for &machine in
            Machine::ALL.iter().filter(|it| **it != Machine::Jit || !cfg!(debug_assertions))
        {
            let mut host = Recorder::new();
            let outcome = script.on(machine).unwrap().run_with(&[], &mut host, &Limits::new());
            assert_eq!(host.output().join("\n") + "\n", printed, "{path:?} on {machine}");
            let is_alike = match outcome.result() {
                Ok(_) => expected.status.success(),
                Err(stop) => String::from_utf8_lossy(&panic).contains(stop.message()),
            };
            assert!(is_alike, "{path:?} on {machine}: {:?}", outcome.result());
        }
    }
}
