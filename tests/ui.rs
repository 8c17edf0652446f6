//! Each mistake in `ui-tests/fail` is refused for the right reason, and its twin in
//! `ui-tests/pass`, with the mistake corrected, runs.
//!
//! A case's first line gives the words that must head its one error. That is checked on any rustc.
//! The whole message is compared with its snapshot only on the version that made the snapshots.
//! To renew them: `TRYBUILD=overwrite cargo test --test ui`.

#![cfg(feature = "macros")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const SNAPSHOT_RUSTC: &str = "rustc 1.95.";
const MISTAKES: &str = "ui-tests/fail";
const SCREEN_LINES: usize = 50;

/// Tells a child process which copy of the cases to record the errors of.
const RECORD_IN: &str = "STACKWELL_UI_RECORD_IN";

macro_rules! twins {
    ($($name:ident)*) => {
        const TWINS: &[&str] = &[$(stringify!($name)),*];

        $(mod $name {
            include!(concat!("../ui-tests/pass/", stringify!($name), ".rs"));

            #[test]
            fn corrected() {
                main();
            }
        })*
    };
}

twins! {
    annotation argument_count argument_type assigned_type assignment_to_capture
    assignment_to_rust_value attribute branch_shapes branch_types branch_without_bool break_in_loop
    choice declared_not_to_throw div_without_handler exit_type exit_without_label
    fallible_rust_function fn_item foreign_syntax graph_label_escapes graph_label_forged
    graph_label_of_another_graph handler_throws handler_type helper_on_wrong_stack
    helper_without_escape host_not_shareable host_parameter host_result if_condition immutable_index
    immutable_variable index_may_throw inner_eval input_name input_named_twice
    input_not_derived_inside input_option input_type input_variant_skipped inputs_not_derived
    inputs_without_names jump_shape jump_without_label literal_range loop_changes_shape
    mark_without_unmark method_on_wrong_type mutating_closure not_a_function operand_types
    operand_types_in_combinators operator_on_wrong_type output_field output_type range_of_floats
    remainder_in_long_block return_leaves_values rust_argument_type rust_data_type
    rust_operand_types rust_value_annotated rust_value_called rust_value_type str_on_stack
    throw_after_unmark throw_in_closure throw_without_handler tuple_as_stack unbound_index
    unbound_name uncaught_throw uncaught_throw_with_continuation underflow underflow_in_continuation
    underflow_in_long_chain underflow_of_dup underflow_of_pop unguarded_division
    unmark_without_handler unterminated_statement variable_type while_condition wrong_type_beneath
    wrong_type_on_stack
}

#[test]
fn every_mistake_has_a_twin() {
    let mistakes = cases(Path::new(MISTAKES));
    let names: Vec<_> = mistakes.iter().filter_map(|case| case.file_stem()?.to_str()).collect();
    assert_eq!(names, TWINS);
}

#[test]
fn each_mistake_gives_one_readable_error() {
    if let Some(copy) = env::var_os(RECORD_IN) {
        return compile(Path::new(&copy));
    }
    let recorded = if rustc_version().starts_with(SNAPSHOT_RUSTC) {
        compile(Path::new(MISTAKES));
        PathBuf::from(MISTAKES)
    } else {
        record_afresh()
    };
    for case in cases(&recorded) {
        let source = fs::read_to_string(&case).unwrap();
        let words = source.lines().next().and_then(|line| line.strip_prefix("// error: ")).unwrap();
        let message = fs::read_to_string(case.with_extension("stderr")).unwrap();
        let errors: Vec<_> = message.lines().filter(|line| line.starts_with("error")).collect();
        assert!(errors.first().is_some_and(|line| line.contains(words)), "{case:?}:\n{message}");
        // rustc's notes spell out typenum's bits, but the error and its labels must not.
        let is_label = |line: &&str| line.trim_start().starts_with('|') && line.contains('^');
        let own = message.lines().take_while(|line| !line.trim_start().starts_with('='));
        for line in own.filter(is_label).chain(errors.iter().copied()) {
            assert!(!line.contains("B0") && !line.contains("B1"), "{case:?}:\n{message}");
        }
        if recorded == Path::new(MISTAKES) {
            assert!(
                errors.len() == 1 && message.lines().count() <= SCREEN_LINES,
                "{case:?}:\n{message}"
            );
        }
    }
}

fn compile(directory: &Path) {
    trybuild::TestCases::new().compile_fail(directory.join("*.rs"));
}

/// Copies the cases, and has trybuild write this rustc's errors beside them. It takes that order
/// only from the environment, so this runs the test again in a child process.
fn record_afresh() -> PathBuf {
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("ui");
    fs::remove_dir_all(&copy).ok();
    fs::create_dir_all(&copy).unwrap();
    for case in cases(Path::new(MISTAKES)) {
        fs::copy(&case, copy.join(case.file_name().unwrap())).unwrap();
    }
    let child = Command::new(env::current_exe().unwrap())
        .args(["--exact", "each_mistake_gives_one_readable_error"])
        .env("TRYBUILD", "overwrite")
        .env(RECORD_IN, &copy)
        .output()
        .unwrap();
    assert!(child.status.success(), "{}", String::from_utf8_lossy(&child.stderr));
    copy
}

fn cases(directory: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let mut cases: Vec<_> =
        files.filter(|file| file.extension().is_some_and(|e| e == "rs")).collect();
    cases.sort();
    cases
}

fn rustc_version() -> String {
    let rustc = env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    String::from_utf8(Command::new(rustc).arg("--version").output().unwrap().stdout).unwrap()
}
