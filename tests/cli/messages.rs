//! Errors, warnings and fixes, as the command gives them.

use serde_json::json;

use crate::{check_refused, finish, json, stackwell, start};

const SHIPPING: &str = "if 200 > 100 { 0 } 499";

#[test]
fn a_warning_goes_to_standard_error_and_the_program_runs() {
    let ran = stackwell("run", SHIPPING);
    assert_eq!((ran.status, &*ran.out), (0, "499\n"));
    assert!(ran.err.starts_with("warning: this value is dropped"), "{}", ran.err);
    let ran = stackwell("run --deny-warnings", SHIPPING);
    assert_eq!((ran.status, &*ran.out), (3, ""));
    assert!(ran.err.starts_with("error: this value is dropped"), "{}", ran.err);
}

#[test]
fn every_commands_object_has_the_warnings() {
    for command in
        ["run", "run --search all", "check", "compile --to stack", "trace", "outcomes", "compare"]
    {
        let warning = &json(command, SHIPPING, 0)["warnings"][0];
        assert_eq!((&warning["column"], &warning["lint"]), (&json!(16), &json!("unused_must_use")));
        assert_eq!(json(command, "499", 0).get("warnings"), None, "{command}");
    }
}

#[test]
fn a_fix_is_data() {
    let error = &json("run --input total=120", r#""é"; total > "99""#, 3)["errors"][0];
    assert_eq!(error["fixes"], json!([{"start": 14, "end": 18, "replacement": "99"}]));
    assert!(!error["help"].to_string().contains("--string"), "{error}");
}

#[test]
fn help_names_the_flag_that_is_wanted() {
    for (flags, text, help) in [
        ("", "price * 2", "`--input price=…`"),
        ("--input zip=10115", r#"zip.starts_with("1")"#, "`--string zip=…`"),
        ("--input zip=01234", r#"zip == "01234""#, "`--string zip=…`"),
        ("--input vip=True", "if vip { 1 } else { 2 }", "`true` or `false`"),
        ("--input total=1,200", "total > 99", "a plain number"),
    ] {
        let error = &json(&format!("run {flags}"), text, 3)["errors"][0];
        assert!(error["help"].to_string().contains(help), "{error}");
    }
    let ran = finish(start(["repl"]), "exit\n");
    assert!(ran.err.contains("`:quit`"), "{}", ran.err);
    let ran = finish(start(["repl"]), "let mut n = 0\nn += 1.5\n");
    assert!(ran.err.contains("use `f64` where this is declared"), "{}", ran.err);
}

#[test]
fn an_input_that_loses_its_zero_gets_a_warning() {
    let ran = stackwell("run --input zip=01234", "zip");
    assert!(ran.out == "1234\n" && ran.err.contains("`--string zip=01234`"), "{}", ran.err);
    assert_eq!(json("run --input zip=01234", "zip", 0)["warnings"][0]["line"], json!(null));
    check_refused("run --input zip=01234 --deny-warnings", "zip", "--string");
    assert_eq!(stackwell("run --input zip=0.5", "zip").err, "");
    assert_eq!(stackwell("run --input month=03", "fn main(month: i64) -> i64 { month }").err, "");
}
