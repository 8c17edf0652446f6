//! The prompt, with its input piped, and completions.

use crate::{Ran, finish, start};

fn repl(arguments: &str, input: &str) -> Ran {
    finish(start(["repl"].into_iter().chain(arguments.split_whitespace())), input)
}

#[test]
fn results_have_their_types_and_errors_keep_the_prompt() {
    let input = "let n = print(2)\nfn square(x: i64) -> i64 {\n  x * x\n}\n\nnope\n1 / 0\nsquare(n)\n\"a\"\nset(get() + 1)\nget()\n:quit\n9";
    let ran = repl("--state 5", input);
    assert_eq!((ran.status, &*ran.out), (0, "2\n4 : i64\n\"a\" : str\n6 : i64\n6 : i64\n"));
    assert!(ran.err.contains("cannot find `nope`") && ran.err.contains("division by zero"));
}

#[test]
fn commands_look_without_running() {
    let input = "let unused = 7;\n:type |x: f64| print(x)\n:type 1 / get()\n:machine tree\n:code 1 + 2\n:machine\n:trace 3";
    let out = repl("", input).out;
    let start = "fn(f64) -> f64\ni64 (effects: throws, state)\nmachine: tree\nPUSH 1 (PUSH 2 (ADD HALT))\nmachine: tree\n";
    assert!(out.starts_with(start) && out.contains("PUSH 3") && !out.contains('7'), "{out}");
    assert!(repl("", ":help").out.contains(":trace"));
}

#[test]
fn what_cannot_be_done_is_explained() {
    for (arguments, input, reason) in [
        ("", ":nope", "no command `:nope`"),
        ("", ":machine fast", "no machine `fast`"),
        ("", "(1 +\n", "the end of the program"),
        ("--machine vm", "choose(1, 2)", "`vm` cannot run this program"),
        ("--untyped", ":type 1", "knows no types"),
        ("--fuel 9", "loop {}", "out of fuel"),
    ] {
        let ran = repl(arguments, input);
        assert!(ran.status == 0 && ran.err.contains(reason), "{input}: {}", ran.err);
    }
}

#[test]
fn completions_know_the_commands_and_their_flags() {
    for shell in ["bash", "zsh", "fish"] {
        let script = finish(start(["completions", shell]), "").out;
        assert!(script.contains("outcomes") && script.contains("max-memory"), "{shell}");
    }
}
