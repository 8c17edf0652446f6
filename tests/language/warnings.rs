//! Texts that run, but are unlikely to mean what they do.

use crate::advice::{check, loader, whole};

fn lints(text: &str) -> Vec<&'static str> {
    let script = loader().script(&whole(text)).unwrap();
    script.warnings().iter().map(|warning| warning.lint().unwrap()).collect()
}

#[test]
#[rustfmt::skip]
fn each_says_what_was_meant() {
    check(&[
        ("fn ship(t: i64) -> i64 { if t > 100 { 0 } 499 } ship(200)", "no `else`", "`return`", Some("0")),
        ("if vip { 1 } else if qty > 1 { total / qty } 9", "no `else`", "`return`", Some("2")),
        (r#"if vip { "gold" } else if qty > 1 { "silver" }"#, "no `else`", "add an `else`", None),
        ("fn off(n: i64) -> i64 { n - 1 } if vip { print(1); off(2) }", "no `else`", "`else`", None),
        ("let mut x = 1; x == 5; x", "no effect", "`=`", Some("5")),
        (r#"let mut s = " a "; s.trim(); s"#, "no effect", "`s = s.trim()`", Some("a")),
        ("country.trim(); 1", "no effect", "`let`", None),
        ("xs.iter().map(|x| x + 1).count(); 1", "no effect", "`let`", None),
        ("total > 5;", "no effect", "remove the `;`", Some("true")),
        ("for x in xs { x * 2 }", "a loop has none", "let mut", None),
        ("(total / qty) as f64 * 2.0", "drops its fraction", "before dividing", Some("5.0")),
        (r#"let mut m = BTreeMap::new(); m["new"] = 1; m"#, "the map lacks", "`insert(", None),
        ("let mut v = vec![BTreeMap::from([(0, 0)])]; v[0][1] = 1; v", "the map lacks", "`insert(", None),
        ("let rate = 1; 2", "`rate` is never used", "`_`", None),
        ("for i in 0..3 { print(1); }", "`i` is never used", "`_`", None),
        ("return 1; 2", "cannot be reached", "", None),
        ("loop { if vip { break } else { continue } print(1); }", "cannot be reached", "", None),
        ("match qty { _ => 1, 2 => 2 }", "this arm cannot be reached", "before it", None),
        ("fn main() { print(1); } 2", "nothing calls `main`", "items alone", None),
    ]);
}

#[test]
fn what_has_an_effect_or_a_use_gets_none() {
    for text in [
        r#"if vip { throw("no") } if qty < 0 { fail() } if qty > 9 { return 1 } 2"#,
        "if vip { print(1) } if vip { set(1) } choose(1, 2); 3",
        "let mut v = xs; v.pop(); if vip { v.remove(0) } v",
        "xs[9]; total / qty; order.coupon.unwrap(); 1",
        "fn noisy(n: i64) -> i64 { print(n) } noisy(1); xs.iter().map(noisy).count(); 1",
        "let noisy = |n| print(n); noisy(1); xs.iter().map(noisy).count(); 1",
        "fn f(n: Option<i64>) -> Option<i64> { n?; None } f(None)",
        "let _ = total; let _spare = 1; let shown = 2; format!(\"{shown}\")",
        "(price / 2.0) as f64 + total as f64 / 2.0",
        "fn f() -> i64 { return g(); fn g() -> i64 { 1 } } f()",
        "for x in xs { if x > 1 { break } print(x); } while vip { return 1 } 2",
        "fn main() {} main()",
        "fn main() {}",
        "let mut m = BTreeMap::from([(0, (1, vec![2]))]); m[0].0 = 1; m[0].1[0] = 1; m",
        "let mut m = BTreeMap::new(); *m.entry(0).or_insert(1) = 2; m[0] += 1; m",
        "BTreeMap::from([(-1, 1)])[-1]",
    ] {
        assert_eq!(lints(text), [""; 0], "{text}");
    }
}

#[test]
fn an_allow_covers_what_it_stands_on() {
    assert_eq!(lints("#[allow(unused_variables)] let a = 1; let b = 2;"), ["unused_variables"]);
    assert_eq!(lints("#[allow(unused)] fn f(a: i64) { 1; } f(1); 1;"), ["unused_must_use"]);
    assert_eq!(lints("#![allow(unused)]\nlet a = (1 / 2) as f64;"), ["integer_division"]);
    assert_eq!(lints("{ #![allow(warnings)] let a = 1; } let b = 1;"), ["unused_variables"]);
}

#[test]
fn untyped_texts_get_them_too() {
    let script = loader().untyped().script("let spare = 1; if vip { 0 } total == 1; 499").unwrap();
    assert_eq!(script.warnings().len(), 3);
}

#[test]
fn denying_them_makes_them_errors() {
    let text = "if vip { 0 } 499";
    let warning = loader().script(text).unwrap().warnings()[0].render();
    let error = loader().deny_warnings().script(text).unwrap_err();
    assert!(warning.starts_with("warning: this value is dropped"), "{warning}");
    assert_eq!(error.to_string(), warning.replacen("warning", "error", 1));
    assert!(loader().deny_warnings().script("if vip { 0 } else { 499 }").is_ok());
}
