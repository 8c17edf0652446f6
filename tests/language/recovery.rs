//! Each mistake gets one error, at its own place.

use crate::advice::{check, diagnostics, loader, whole};

fn lines(text: &str) -> Vec<usize> {
    let error = loader().script(text).unwrap_err();
    error.diagnostics().iter().map(|fault| fault.position().line()).collect()
}

#[test]
fn separate_syntax_errors_are_each_reported() {
    assert_eq!(lines("let a = 1 +;\nlet b = (2;\nlet c = a mod 2;\nc"), [1, 2, 3]);
    assert_eq!(lines("let a = 1\nlet b = 2\na + b"), [1, 2]);
    assert_eq!(lines("fn f(a: i64 b: i64) {\n  a +;\n}\nfn g() {\n  ) ;\n}"), [1, 2, 5]);
    assert_eq!(lines("if vip and qty > 1 {\n  1 +\n} else {\n  * ;\n}"), [1, 3, 4]);
    assert_eq!(lines("match qty {\n  1 => 2 +,\n  2 => 3,\n  _ -> 4,\n}"), [2, 4]);
    assert_eq!(lines(&"1 +;\n".repeat(1000)).len(), 50);
}

#[test]
fn an_unknown_name_hides_no_type_error() {
    assert_eq!(
        lines("nope + 1;\n1 + true;\nlet n: Nope = 1;\n\"a\".sqr();\nif 1 {}"),
        [1, 2, 3, 4, 5]
    );
}

#[test]
fn one_mistake_gives_one_error() {
    for text in [
        "amount * 2 + amount",
        "let n = nope; n.count + n.lines.len()",
        "fn f() -> i64 { retrun(1); } f()",
        "let mut sum = 0; sum += price; sum += 1.5; sum / 2.0",
        "let rate = if vip { 0 } else if qty > 1 { 0.1 } else { 0.2 }; price * rate",
        "xs.map(|x| x * 2).filter(|x| x > 2).sum::<i64>()",
        "let doubled = xs.iter().map(|x| x * 2); doubled.sum::<i64>()",
        "order.lines.iter().map(|l| l.skew).filter(|s| s.len() > 1).collect::<Vec<_>>()",
        "let mut m = ages; *m.entry(1).or_insert(0) += 1;",
        "format!(\"{} {}\", total)",
        "for (let i = 0; i < 3; i++) { print(i); }",
        "def f(x):\n    let y = x\n    return y",
        "fn f() { if vip print(1); } }",
    ] {
        let all = diagnostics(&whole(text));
        assert!(all.len() == 1 && all[0].lint().is_none(), "{text}: {all:?}");
    }
}

#[test]
fn what_is_left_open_is_pointed_at() {
    let rest = "fn g() -> str {\n    \"g\"\n}\n".repeat(30);
    assert_eq!(
        lines(&format!("fn f(a: i64) {{\n    if a > 1 {{\n        return;\n    f(a)\n}}\n{rest}")),
        [2]
    );
    assert_eq!(
        lines(&format!("fn f(a: i64) {{\n    if a > 1 {{ return;\n    f(a)\n}}\n{rest}")),
        [2]
    );
    assert_eq!(lines(&format!("let ok = \"two\nlines\";\nlet a = \"one;\n{rest}")), [3]);
    assert_eq!(lines(&format!("1 +;\nlet a = \"one;\n{rest}")), [1, 2]);
    let text = "if country == \"DE { \"a\" } else { \"b\" }";
    assert_eq!(diagnostics(text)[0].to_string(), "1:15: this string never ends");
    let text = "fn f(a: i64) -> i64 {\n    if a > 1 {\n        return 2;\n    a\n}\nf(1)";
    check(&[(text, "never closed", "`}`", Some("1"))]);
}

#[test]
fn every_line_ending_gives_the_same_message() {
    let text = "if vip {\n1 } else {\n  \"a\" };\nlet mut sum = 0;\nsum += price;";
    let shown = |ending| loader().script(&text.replace('\n', ending)).unwrap_err().to_string();
    assert!(shown("\r").contains(":3:3\n"), "{}", shown("\r"));
    assert_eq!(shown("\r"), shown("\n"));
    assert_eq!(shown("\r\n"), shown("\n"));
}

/// The parser looks on both sides of a fault, so each cut puts one at an edge.
#[test]
fn any_part_of_a_text_gets_its_messages() {
    let text = "x = a?.b ?? [é for é in f'{s}' if not 1 ** 2% ? 3 : m[1:]] => try { “q\" } # ^";
    let cuts = || text.char_indices().map(|(at, _)| at);
    for part in cuts().flat_map(|start| cuts().filter_map(move |end| text.get(start..end))) {
        for fault in diagnostics(part) {
            assert!(fault.render().contains(fault.message()), "{part}");
            assert!(
                fault.fixes().iter().all(|fix| part.get(fix.span().range()).is_some()),
                "{part}"
            );
        }
    }
}
