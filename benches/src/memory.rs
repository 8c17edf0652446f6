//! Peak resident memory of whole processes: rustc's build of a program, and the command running it.

use std::ffi::OsStr;
use std::process::Command;

use crate::process::{self, STACKWELL, Scratch};
use crate::workload;

/// GNU time. A child of this large process would report its parent's peak as its own.
const TIME: &str = "/usr/bin/time";

/// Shows how much of a peak is the executable itself.
const EMPTY: &str = r#"fn main() { println!("0"); }"#;

const RUNS: usize = 3;

pub const ENGINES: [&str; 3] = ["Rust", "jit", "vm"];

/// A program's peak on each of [`ENGINES`], in MiB.
pub struct Peaks {
    pub program: &'static str,
    pub sizes: [f64; 3],
}

pub fn measure() -> Vec<Peaks> {
    if !process::installed(TIME) {
        return Vec::new();
    }
    eprintln!("memory…");
    let file = |name| (name, workload::source(&format!("{name}.sw")));
    let programs = [file("trees"), file("words"), ("empty", EMPTY.to_owned())];
    programs.into_iter().map(|(program, text)| Peaks { program, sizes: peaks(&text) }).collect()
}

fn peaks(text: &str) -> [f64; 3] {
    let (source, native) = (Scratch::new(text), Scratch::new(""));
    process::finish(
        Command::new("rustc")
            .args(["-O", "-Coverflow-checks", "--edition=2024", "--crate-name=program", "-o"])
            .args([&native.0, &source.0]),
    );
    let expected = process::finish(&mut Command::new(&native.0)).stdout;
    let peak = |command: &[&OsStr]| {
        let runs = (0..RUNS).map(|_| {
            let output = process::finish(Command::new(TIME).args(["-f", "%M"]).args(command));
            assert!(output.stdout == expected, "{command:?} and Rust disagree");
            let report = String::from_utf8_lossy(&output.stderr);
            report.lines().last().and_then(|kib| kib.parse::<u32>().ok()).expect("a size")
        });
        f64::from(runs.min().unwrap()) / 1024.0
    };
    ENGINES.map(|engine| match engine {
        "Rust" => peak(&[native.0.as_ref()]),
        machine => {
            let machine = format!("--machine={machine}");
            peak(&[STACKWELL.as_ref(), "run".as_ref(), machine.as_ref(), source.0.as_ref()])
        }
    })
}
