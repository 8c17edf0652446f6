//! The commands that the manual shows.

use std::fs;

use crate::{Ran, stackwell};

fn page(name: &str) -> String {
    fs::read_to_string(format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Runs `ARGUMENTS -e 'PROGRAM' ARGUMENTS`.
fn run(command: &str) -> Option<Ran> {
    let (before, rest) = command.split_once(" -e '")?;
    let (program, after) = rest.rsplit_once('\'')?;
    Some(stackwell(&format!("{before} {after}"), program))
}

#[test]
fn transcripts_are_true() {
    let text = page("command") + &page("effects") + &page("machines");
    let transcripts: Vec<_> = text.split("\n$ stackwell ").skip(1).collect();
    assert!(!transcripts.is_empty());
    for transcript in transcripts {
        let (command, rest) = transcript.split_once('\n').unwrap();
        let expected = rest.split("\n```").next().unwrap();
        assert_eq!(run(command).unwrap().out.trim_end(), expected, "{command}");
    }
}

#[test]
fn each_figures_command_shows_something() {
    let text = page("machines").replace(r"\|", "|");
    let shown: Vec<_> = text
        .split('`')
        .filter(|span| !span.contains('\n'))
        .filter_map(|span| Some((span, run(span)?)))
        .collect();
    assert!(!shown.is_empty());
    for (command, ran) in shown {
        let is_fine = if command.contains("--fuel") {
            ran.err.contains("out of fuel")
        } else {
            ran.status == 0 && !ran.out.is_empty()
        };
        assert!(is_fine, "{command}: {}", ran.err);
    }
}

#[test]
fn the_tutorial_shows_its_files_and_their_output() {
    let (text, folder) =
        (page("tutorial"), concat!(env!("CARGO_MANIFEST_DIR"), "/examples/tutorial"));
    for file in ["parcels.jsonl", "postage.sw"] {
        assert!(text.contains(&fs::read_to_string(format!("{folder}/{file}")).unwrap()), "{file}");
    }
    let transcripts: Vec<_> = text.split("\n$ stackwell ").skip(1).collect();
    assert_eq!(transcripts.len(), 3);
    for transcript in transcripts {
        let (arguments, rest) = transcript.split_once('\n').unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_stackwell"));
        let ran = command.args(arguments.split(' ')).current_dir(folder).output().unwrap();
        let expected = rest.split("```").next().unwrap();
        assert_eq!(String::from_utf8(ran.stdout).unwrap(), expected, "{arguments}");
    }
}

#[test]
#[cfg(feature = "regex")]
fn each_equivalent_is_true() {
    let text = page("equivalents");
    let before = text.split("```").find_map(|block| block.strip_prefix("sw")).unwrap();
    let cells = text.lines().filter_map(|row| row.strip_suffix("` |")?.rsplit_once(" | `"));
    let checks: Vec<_> =
        cells.map(|(_, cell)| format!("print({});", cell.replace(r"\|", "|"))).collect();
    assert!(checks.len() > 10);
    let ran = stackwell("run", &format!("{before}{}", checks.concat()));
    assert_eq!(ran.out, "true\n".repeat(checks.len()), "{}", ran.err);
}
