//! The command, on files as people save them and on streams as shells connect them.

use std::io::Read;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value as Json;
use stackwell::Machine;

const PROGRAM: &str = "// Größe\nlet a = \"é\n日本🦀\";\nprint(a + r\"x\ny\" + \"1\\\n  2\");\nprint(a.len());\n  1 / 0\n";

fn stackwell(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_stackwell"));
    command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// Runs `bytes` as a file, and requires the same of them on standard input.
fn run_file(name: &str, bytes: &[u8]) -> Output {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.sw"));
    std::fs::write(&path, bytes).unwrap();
    let named = stackwell(&["run", "--json"]).arg(&path).output().unwrap();
    let file = std::fs::File::open(&path).unwrap();
    let piped = stackwell(&["run", "--json", "-"]).stdin(file).output().unwrap();
    assert_eq!((named.status, &named.stdout), (piped.status, &piped.stdout), "{name}");
    named
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn json(output: &Output) -> Json {
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn every_way_of_saving_a_file_gives_the_same_result() {
    let clean = json(&run_file("clean", PROGRAM.as_bytes()));
    assert_eq!(clean["output"], serde_json::json!(["é\n日本🦀x\ny12", "5"]));
    assert_eq!((&clean["line"], &clean["column"]), (&8.into(), &3.into()));
    let (marked, windows) = (format!("\u{feff}{PROGRAM}"), PROGRAM.replace('\n', "\r\n"));
    let script = PROGRAM.replace("// Größe", "#!/usr/bin/env -S stackwell run");
    let variants = [
        ("byte-order mark", marked.clone().into_bytes()),
        ("CRLF", windows.clone().into_bytes()),
        ("CR", PROGRAM.replace('\n', "\r").into_bytes()),
        ("no final newline", PROGRAM.trim_end().into()),
        ("final comment", format!("{PROGRAM}// end").into_bytes()),
        ("interpreter line", script.clone().into_bytes()),
        (
            "mark and interpreter line",
            format!("\u{feff}{}", script.replace('\n', "\r\n")).into_bytes(),
        ),
        ("UTF-16LE", utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("unmarked UTF-16LE", utf16(PROGRAM, u16::to_le_bytes)),
        ("unmarked UTF-16BE", utf16(PROGRAM, u16::to_be_bytes)),
    ];
    for (name, bytes) in variants {
        assert_eq!(json(&run_file(name, &bytes)), clean, "{name}");
    }
}

#[test]
fn another_encoding_is_named() {
    let utf32 = "\u{feff}1".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let files = [
        ("Windows-1252", b"1;\nprint(\"Gr\xf6\xdfe\")".to_vec(), "line 2 is not UTF-8"),
        ("Shift JIS", b"// \x93\xfa\x96\x7b\n1".to_vec(), "line 1 is not UTF-8"),
        ("UTF-32", utf32, "UTF-32"),
        ("cut UTF-16", b"\xff\xfe1\x002".to_vec(), "UTF-16"),
    ];
    for (name, bytes, cause) in files {
        let output = run_file(name, &bytes);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{name}");
        assert!(message.contains(cause) && message.contains("save it as UTF-8"), "{message}");
    }
}

#[test]
fn a_file_over_the_size_limit_is_rejected_by_name() {
    let output = run_file("too large", &vec![b' '; 33 << 20]);
    assert_eq!(
        json(&output)["errors"][0]["message"],
        "the source is over the size limit of 16 MiB"
    );
}

#[test]
fn endless_printing_as_json_stops_at_the_memory_limit() {
    for machine in Machine::ALL.iter().map(|machine| machine.name()).chain(["auto"]) {
        let flags = ["run", "--json", "--max-memory", "2MiB", "--machine", machine];
        let output = stackwell(&flags).args(["-e", "loop { print(\"\") }"]).output().unwrap();
        assert_eq!(json(&output)["outcome"], "memory", "on {machine}");
        assert!(output.status.code() == Some(1) && output.stdout.len() < 2 << 20, "on {machine}");
    }
}

#[test]
fn a_closed_pipe_ends_every_machine_and_every_listing_quietly() {
    let (endless, long) = ("loop { catch(print(1), 0) }", "print(1); ".repeat(10_000));
    let runs =
        Machine::ALL.iter().map(|machine| vec!["run", "--machine", machine.name(), "-e", endless]);
    let others = [
        vec!["run", "--json", "-e", "for i in 0..100000 { print(i); }"],
        vec!["compile", "--to", "stack", "-e", &long],
        vec!["compile", "--to", "vm", "-e", &long],
    ];
    for arguments in runs.chain(others) {
        let mut child =
            stackwell(&arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(0), &[][..]),
            "{:?}",
            &arguments[..3]
        );
    }
}

fn has_colour(command: &mut Command) -> bool {
    let output = command.output().unwrap();
    let shown = [output.stdout, output.stderr].concat();
    assert!(String::from_utf8_lossy(&shown).contains("error"));
    shown.contains(&0x1b)
}

/// A rejection, a stop, an unreadable file and a wrong flag.
const MISTAKES: [&str; 4] = ["run -e nope", "run -e 1/0", "run missing.sw", "run --nope"];

#[test]
fn a_pipe_gets_colour_only_on_request() {
    for mistake in MISTAKES {
        let command = || stackwell(&mistake.split(' ').collect::<Vec<_>>());
        assert!(!has_colour(&mut command()), "{mistake}");
        assert!(has_colour(command().env("CLICOLOR_FORCE", "1")), "{mistake}");
        assert!(
            !has_colour(command().env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1")),
            "{mistake}"
        );
    }
}

/// util-linux's `script` provides the terminal.
#[test]
#[cfg(target_os = "linux")]
fn a_terminal_gets_colour_unless_it_is_declined() {
    for mistake in MISTAKES {
        let in_terminal = |term: &str, no_color: &str| {
            let mut command = Command::new("script");
            command.args(["-qc", &format!("\"$STACKWELL\" {mistake}"), "/dev/null"]);
            command.env("STACKWELL", env!("CARGO_BIN_EXE_stackwell")).env_remove("CLICOLOR_FORCE");
            has_colour(command.env_remove("CI").env("TERM", term).env("NO_COLOR", no_color))
        };
        assert!(in_terminal("xterm", ""), "{mistake}");
        assert!(!in_terminal("xterm", "1"), "{mistake}");
        assert!(!in_terminal("dumb", ""), "{mistake}");
    }
}
