//! What the manual shows that rustdoc does not run.

use stackwell::Script;

#[test]
fn each_program_gives_the_value_in_its_last_comment() {
    let page = include_str!("../../docs/language.md");
    let programs: Vec<_> = page.split("```").filter_map(|block| block.strip_prefix("sw")).collect();
    assert!(!programs.is_empty());
    for text in programs {
        let value = Script::compile(text).unwrap().run(&[]).unwrap();
        assert_eq!(value.to_string(), text.rsplit("//").next().unwrap().trim(), "{text}");
    }
}

#[test]
fn the_readmes_compile_error_is_a_real_one() {
    let shown = include_str!("../../README.md")
        .split("```")
        .find_map(|block| block.strip_prefix("text"))
        .unwrap();
    let real = include_str!("../../ui-tests/fail/unguarded_division.stderr");
    for line in shown.trim().lines() {
        assert!(real.lines().any(|other| other == line), "{line}");
    }
}
