//! The code and the tables that the papers print.

use std::ops::ControlFlow;

use stackwell::code::Target::{self, *};
use stackwell::{Limits, Machine, Silent};

use crate::untyped;

#[track_caller]
fn check(target: Target, text: &str, expected: &str) {
    let listing = untyped(text).listing(target).unwrap();
    assert_eq!(listing.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

/// The first line of `expected` names the columns.
#[track_caller]
fn check_trace(machine: Machine, text: &str, expected: &[&str]) {
    let mut lines = Vec::new();
    let script = untyped(text).on(machine).unwrap();
    let outcome = script.trace(&[], &mut Silent::new(), &Limits::new(), |row| {
        let (columns, cells): (Vec<_>, Vec<_>) = row.cells().unzip();
        lines.extend(lines.is_empty().then(|| columns.join(" | ")));
        lines.push(format!("{} | {}", row.instruction(), cells.join(" | ")));
        ControlFlow::Continue(())
    });
    assert_eq!(outcome.unwrap().into_result(), script.run(&[]));
    assert_eq!(lines, expected);
}

#[test]
fn monadic_compiler_calculation() {
    check(Tree, "1 + (loop {}) + 2", "PUSH 1 LOOP");
    check(Tree, "|x| |y| x + y", "ABS (ABS (LOOKUP 1 (LOOKUP 0 (ADD RET))) RET) HALT");
    check(Tree, "(|x| x)(-1)", "ABS (LOOKUP 0 RET) (PUSH (-1) (APP HALT))");
    check(
        Tree,
        "catch(block(1), unblock(throw()))",
        "MARK (UNBLOCK THROW) (BLOCK (PUSH 1 (RESET (UNMARK HALT))))",
    );
}

#[test]
fn beyond_trees() {
    let conditional = "if 2 { 3 } else { 4 }";
    check(Tree, conditional, "PUSH 2 (JPZ (PUSH 4 HALT) (PUSH 3 HALT))");
    check(Graph, conditional, "PUSH 2 JPZ l1 PUSH 3 JMP l2 l1: PUSH 4 JMP l2 l2: HALT");
    check(Tree, "loop { 2 + 3 }", "c1 where c1 = PUSH 2 (PUSH 3 (ADD (POP (REC c1))))");
    check(Graph, "(loop { 2 + 3 }) + 4", "l1: PUSH 2 PUSH 3 ADD POP JMP l1");
    let countdown = "put(10, while get() { put(get() + -1, get()) })";
    check(
        Tree,
        countdown,
        "PUSH 10 (PUT c1) where c1 = GET (JPBZ HALT (GET (PUSH (-1) (ADD (PUT (GET (POP (REC c1))))))))",
    );
    check(
        Stack,
        countdown,
        "0: PUSH 10 1: PUT 2: GET 3: JPBZ 11 4: GET 5: PUSH -1 6: ADD 7: PUT 8: GET 9: POP 10: JMP 2 11: HALT",
    );
}

#[test]
fn an_else_if_is_the_papers_nested_if() {
    let flat = untyped("if 1 { 2 } else if 3 { 4 } else { 5 }");
    let nested = untyped("if 1 { 2 } else { (if 3 { 4 } else { 5 }) }");
    for target in [Tree, Graph, Stack, Register] {
        assert_eq!(flat.listing(target), nested.listing(target));
    }
}

#[test]
fn calculating_compilers_effectively() {
    check(Tree, "print(1 + 2)", "PUSH 1 (PUSH 2 (ADD (PRINT HALT)))");
    check(Tree, "set(get() + 1)", "GET (PUSH 1 (ADD (SET HALT)))");
    check(Tree, "1 + choose(2, fail())", "PUSH 1 (OR (PUSH 2 (ADD HALT)) FAIL)");
}

#[test]
fn de_bruijn_indices_count_variables_that_are_not_captured() {
    check(Tree, "|a| |b| |c| a", "ABS (ABS (ABS (LOOKUP 2 RET) RET) RET) HALT");
    check(
        Register,
        "let a = 1; let b = 2; || a",
        "LOAD 1 (BIND (LOAD 2 (BIND (ABSN 0 (LOOKUP 1 RET) (UNBIND 2 HALT)))))",
    );
}

#[test]
fn register_arithmetic() {
    let table = [
        "Acc | Reg 0 | Reg 1",
        " | () | - | -",
        "LOAD 2 | 2 | - | -",
        "STORE 0 | 2 | 2 | -",
        "LOAD 3 | 3 | 2 | -",
        "STORE 1 | 3 | 2 | 3",
        "LOAD 4 | 4 | 2 | 3",
        "ADD 1 | 7 | 2 | 3",
        "ADD 0 | 9 | 2 | 3",
        "HALT | 9 | 2 | 3",
    ];
    check_trace(Machine::Register, "2 + (3 + 4)", &table);
}

#[test]
fn register_exceptions() {
    let table = [
        "Acc | Han | Reg 0 | Reg 1",
        " | () | - | - | -",
        "MARK 0 (LOAD 3 HALT) | () | (LOAD 3 HALT, 0) | HAN - | -",
        "LOAD 2 | 2 | (LOAD 3 HALT, 0) | HAN - | -",
        "STORE 1 | 2 | (LOAD 3 HALT, 0) | HAN - | 2",
        "THROW | 0 | - | HAN - | 2",
        "LOAD 3 | 3 | - | HAN - | 2",
        "HALT | 3 | - | HAN - | 2",
    ];
    check_trace(Machine::Register, "catch(2 + throw(), 3)", &table);
}

#[test]
fn register_lambda_calculus() {
    let table = [
        "Acc | Env | Dump | Reg 0 | Reg 1",
        " | () | [] | [] | - | -",
        "ABS (LOOKUP 0 …) | $inc | [] | [] | - | -",
        "STC 0 | $inc | [] | [] | $inc | -",
        "LOAD 2 | 2 | [] | [] | $inc | -",
        "APP 0 | 2 | [2] | [[$inc]] | CLO HALT | -",
        "LOOKUP 0 | 2 | [2] | [[$inc]] | CLO HALT | -",
        "STORE 1 | 2 | [2] | [[$inc]] | CLO HALT | 2",
        "LOAD 1 | 1 | [2] | [[$inc]] | CLO HALT | 2",
        "ADD 1 | 3 | [2] | [[$inc]] | CLO HALT | 2",
        "RET | 3 | [] | [] | $inc | -",
        "HALT | 3 | [] | [] | $inc | -",
    ]
    .map(|line| line.replace("$inc", "CLO (LOOKUP 0 …) []"));
    check_trace(Machine::Register, "(|n| n + 1)(2)", &table.each_ref().map(String::as_str));
}

#[test]
fn the_stack_unwinds_through_a_status() {
    let table = [
        "Stack | Status",
        " | [] | B",
        "0: MARK 4 | [HAN @4] | B",
        "1: UNBLOCK | [STA B, HAN @4] | U",
        "2: GET | [0, STA B, HAN @4] | U",
        "3: THROW | [] | B",
        "4: PUSH 3 | [3] | B",
        "5: JMP 6 | [3] | B",
        "6: HALT | [3] | B",
    ];
    check_trace(Machine::Stack, "catch(unblock(get() + throw()), 3)", &table);
}
