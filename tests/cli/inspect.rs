//! `compile`, `trace`, `outcomes` and `compare`.

use serde_json::json;

use crate::{check, check_refused, json, stackwell};

#[test]
fn listings() {
    check("compile --to tree", "-1 + 2", 0, "PUSH (-1) (PUSH 2 (ADD HALT))\n");
    check("compile --to graph", "loop { 1 }", 0, "l1: PUSH 1\n    POP\n    JMP l1\n");
    check("compile --to stack", "-1", 0, "0: PUSH -1\n1: HALT\n");
    check("compile --to register", "1 + 2", 0, "LOAD 1 (STORE 0 (LOAD 2 (ADD 0 HALT)))\n");
    assert!(stackwell("compile --to dot", "1").out.starts_with("digraph"));
    assert_eq!(json("compile --to tree", "1", 0), json!({"listing": "PUSH 1 HALT\n"}));
    check_refused("compile --to vm --untyped", "1", "`vm` cannot run this program");
}

#[test]
fn tree_notation_that_is_too_large_points_to_graph() {
    let program = format!("if true {{ 1 }} else {{ 2 }}; \"{}\";", "x".repeat(1000)).repeat(20);
    check_refused("compile --to tree", &program, "`graph`");
}

#[test]
fn a_trace_is_a_table() {
    let table =
        "           Stack\n           []\n0: PUSH 1  [1]\n1: PRINT   [1]\n> 1\n2: HALT    [1]\n1\n";
    check("trace", "print(1)", 0, table);
    check_refused("trace --machine eval", "1", "`tree`, `stack`, `register`");
    let traced = json("trace --machine register --fuel 0", "loop {}", 1);
    let rows = json!([{"instruction": "", "Acc": "()"}, {"instruction": "LOOP", "Acc": "()"}]);
    assert_eq!((&traced["rows"], &traced["outcome"]), (&rows, &json!("fuel")));
}

#[test]
fn outcomes() {
    let ran = stackwell("outcomes", r#"unblock(print("a") + block({ set(2); loop {} }))"#);
    let expected = "exception\nexception, output [\"a\"]\nfuel, state 2, output [\"a\"]\n";
    assert_eq!((ran.status, &*ran.out), (0, expected));
    assert!(ran.err.contains("--fuel"));
    let results = json!([{"outcome": "value", "value": 1, "text": "1", "output": [], "state": 3}]);
    assert_eq!(json("outcomes --state 3", "choose(1, 1)", 0)["results"], results);
    assert_eq!(json("outcomes --max-paths 1", "choose(1, 2)", 1)["outcome"], "paths");
    check_refused("outcomes --interrupt-after 1ms", "1", "every place");
}

#[test]
fn machines_that_agree_on_a_stop_agree() {
    let compared = json("compare --untyped", "print(1) + true", 0);
    let rows = compared["machines"].as_array().unwrap();
    assert!(rows.iter().map(|row| &row["machine"]).eq(["eval", "tree", "stack", "register"]));
    assert!(rows.iter().all(|row| row["outcome"] == "stuck" && row["output"] == json!(["1"])));
    assert!(stackwell("compare", "1").out.starts_with("machine   result"));
}

#[test]
fn a_string_that_is_cut_short_is_closed() {
    for lead in ["", "a", "ab"] {
        let program = format!(r#"vec!["{lead}{}"]"#, r"a\t".repeat(200));
        let listing = crate::stackwell("compile --to tree", &program).out;
        assert!(listing.ends_with("…\" HALT\n") && !listing.contains("\\…"), "{listing}");
    }
}
