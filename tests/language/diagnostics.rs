//! What a rejected program is told.

use stackwell::{Loader, Script};

#[test]
fn common_slips_get_a_hint() {
    for (text, culprit, hint) in [
        ("let price = 1; pirce", "pirce", "did you mean `price`?"),
        ("True", "True", "did you mean `true`?"),
        ("1.0.sqr()", "sqr", "did you mean `sqrt`?"),
        ("sqrt(2.0)", "sqrt", "write `2.0.sqrt()`"),
        ("1 + 2.0", "2.0", "write `1.0`"),
        ("let n = 1; 2.0 * n", "n", "write `n as f64`"),
        ("\"n = \" + 1", "1", "write `1.to_string()`"),
        ("let n = 1; if n = 1 {}", "n = 1", "write `==`"),
        ("let n = 1; n == 1 && n = 2", "n == 1 && n", "write `==`"),
        ("if 1 {}", "1", "`1 != 0`"),
        ("'text'", "'", "write `\"text\"`"),
        ("true and false", "and", "write `&&`"),
        ("if true or false {}", "or", "write `||`"),
        ("not true", "not", "write `!true`"),
        ("let x = 1\nx", "", "add `;`"),
        ("print!(\"a\")", "print", "`println!`"),
        ("1 < 2 < 3", "<", "a < b && b < c"),
        ("let type = 1;", "type", "r#type"),
        ("1 as str", "str", "`.to_string()`"),
        ("let x: i32 = 1;", "i32", "the types are"),
        ("let x = 1; x += 1;", "x += 1", "`mut`"),
        ("let k = 1; fn f() -> i64 { k }", "k", "pass it as an argument"),
        ("fn f() { 1 }", "1", "declare the result with `->`"),
        ("fn f() -> i64 { 1; }", "{ 1; }", "no `;` after it"),
        ("let x: i64 = if true { 1 };", "if true { 1 }", "no `else`"),
        ("let m = \"a\"; throw(m)", "throw(m)", "literal message"),
        ("loop { break 1; }", "1", "`let mut`"),
    ] {
        let error = Script::compile(text).unwrap_err();
        assert_eq!(&text[error.span().range()], culprit, "{error}");
        assert!(error.diagnostics()[0].help().is_some_and(|help| help.contains(hint)), "{error}");
    }
}

#[test]
fn what_rust_rejects_is_rejected() {
    for (text, message) in [
        ("9223372036854775808", "out of range"),
        ("-9223372036854775808.abs()", "out of range"),
        ("1e999", "out of range"),
        ("1u8", "not a number"),
        ("0b12", "not a number"),
        (r#""\q""#, "invalid escape"),
        (r#""\x80""#, "invalid escape"),
        (r#""\u{d800}""#, "invalid escape"),
        ("/* /* */", "never ends"),
        ("fn f() {} fn f() {}", "defined twice"),
        ("|a, a| a", "defined twice"),
        ("fn f(a) {}", "needs a type"),
        ("while { break; true } {}", "in the condition"),
        ("loop { || { continue; }; }", "outside a loop"),
        ("(|| 1) == (|| 1)", "cannot take `fn() -> i64`"),
        ("true as f64", "cannot take `bool`"),
        ("let id = |x| x; id(1); id(true)", "expected `i64`, found `bool`"),
        ("for i in 0.0..1.0 {}", "expected `i64`, found `f64`"),
        ("for i in 0..1 { i = 2; }", "immutable"),
    ] {
        let error = Script::compile(text).unwrap_err();
        assert!(error.diagnostics()[0].message().contains(message), "{error}");
    }
}

#[test]
fn faults_look_like_rustcs() {
    let text = "let rate = if true { 1 } else { \"none\" };\nlet f = |x: i64| x;\nf(1.5)";
    insta::assert_snapshot!(Loader::new().name("rule.sw").script(text).unwrap_err(), @r#"
    error: the branches have different types: expected `i64`, found `str`
     --> rule.sw:1:33
      |
    1 | let rate = if true { 1 } else { "none" };
      |                      -          ^^^^^^
      |                      |
      |                      this is `i64`

    error: mismatched types: expected `i64`, found `f64`
     --> rule.sw:3:3
      |
    3 | f(1.5)
      |   ^^^
      |
      = help: an `i64` has no fraction: use `f64` where this is declared, or round it with `x.round() as i64`
    "#);
}
