//! Messages stay short and point at the right place, whatever the text looks like.

use stackwell::{LoadError, Script, Value};

use crate::on_small_stack;
use crate::shapes::each;

fn rejection(text: &str) -> LoadError {
    on_small_stack(|| Script::compile(text).unwrap_err())
}

#[test]
fn thousands_of_errors_are_counted_and_fifty_shown() {
    let known = each(5000, "let name@ = 0;", "\n");
    for mistake in ["nane@;", "@ + true;", "name@ = 1;", "break;"] {
        let error = rejection(&format!("{known}\n{}", each(5000, mistake, "\n")));
        assert_eq!(error.diagnostics().len(), 50);
        assert_eq!(error.diagnostics()[0].position().line(), 5001);
        assert!(error.to_string().ends_with("and 4950 more errors"), "{mistake}");
    }
}

/// A fault must not cost as much as its type is large.
#[test]
fn thousands_of_errors_about_large_types() {
    let deepen = "let f = || f;".repeat(20_000);
    let deep = format!("let f = 1; {deepen} let mut g = f; let f = true; {deepen}");
    assert_eq!(rejection(&(deep + &"g = f;".repeat(20_000))).diagnostics().len(), 50);
    let wide = format!("let f = |{}| 0; {}", "_,".repeat(50_000), "f();".repeat(50_000));
    assert!(rejection(&wide).to_string().ends_with("and 49950 more errors"));
}

#[test]
fn an_error_on_a_long_line_shows_only_its_surroundings() {
    let padding = "\"é\"; ".repeat(100_000);
    for (fault, column) in [("nope", 1), ("1 + true", 5), ("@", 1)] {
        let shown = rejection(&format!("{padding}{fault}; {padding}")).to_string();
        assert!(shown.len() < 1000 && shown.contains(fault), "{shown}");
        assert!(shown.contains(&format!(":1:{}\n", 500_000 + column)), "{shown}");
    }
    let stop =
        Script::compile(&format!("{padding}throw(); {padding}")).unwrap().run(&[]).unwrap_err();
    assert!(stop.render().len() < 1000 && stop.render().contains(":1:500001\n"));
}

#[test]
fn a_long_token_is_not_repeated_in_full() {
    let (word, digits) = ("a".repeat(1 << 20), "9".repeat(1 << 20));
    let texts = [
        word.clone(),
        digits.clone(),
        format!("{digits}.0"),
        format!("1{word}"),
        format!("1.{word}()"),
        format!("1 as {word}"),
        format!("let x: {word} = 1;"),
        format!("let {word} = 1; {word} = 2;"),
        format!("let {word} = 1; {word} + 2.0"),
        format!("\"{word}\" + 1"),
        format!("1 + 0.{digits}"),
        format!("1.0 + {}1", "0".repeat(1 << 20)),
        format!("\"\\u{{{digits}}}\""),
        format!("\"{word}"),
    ];
    for text in texts {
        let shown = rejection(&text).to_string();
        assert!(shown.len() < 1500, "{} bytes for {}…", shown.len(), &text[..20]);
    }
}

/// The columns that a terminal gives the characters used here.
fn width(text: &str) -> usize {
    assert!(!text.contains('\t'), "a tab's width depends on the terminal");
    let columns = |c| match c {
        '\u{301}' | '\u{feff}' => 0,
        '日' | '本' | '🦀' => 2,
        _ => 1,
    };
    text.chars().map(columns).sum()
}

#[test]
fn carets_line_up_under_tabs_and_wide_characters() {
    let long = "\"日本\";\t".repeat(40);
    let prefixes = [
        "",
        "\t\t",
        "1;\t \t",
        "\"日本🦀\"; ",
        "\"e\u{301}\"; ",
        "\u{feff}",
        "1;\r\n\t",
        "1;\r",
        &long,
    ];
    for (prefix, name) in prefixes.iter().flat_map(|prefix| [(prefix, "nope"), (prefix, "本日")])
    {
        let shown = rejection(&format!("{prefix}{name} + 1\r\n")).to_string();
        let line_with = |part: &str| {
            shown.lines().find(|line| line.contains(" | ") && line.contains(part)).unwrap()
        };
        let (source, carets) = (line_with(name), line_with("^"));
        assert_eq!(carets.find('^'), Some(width(&source[..source.find(name).unwrap()])), "{shown}");
        assert_eq!(carets.matches('^').count(), width(name), "{shown}");
    }
}

#[test]
fn characters_from_a_word_processor_are_named() {
    let slips = [
        ("print(“hello”)", "curly quote"),
        ("print(‘hello’)", "curly quote"),
        ("print(\"hello”)", "curly quote"),
        ("print(\"a”); print(\"b\")", "curly quote"),
        ("let\u{a0}x = 1;", "non-breaking space"),
        ("1 +\u{a0}2", "non-breaking space"),
        ("1\u{202f}000", "non-breaking space"),
        ("3 − 1", "Unicode minus"),
        ("−1", "Unicode minus"),
        ("1e−3", "Unicode minus"),
        ("3 – 1", "dash"),
        ("1 +\u{200b} 2", "invisible character"),
    ];
    for (text, cause) in slips {
        let shown = rejection(text).to_string();
        assert!(shown.contains(cause), "{shown}");
    }
    let kept = Script::compile("// “so”\n\"“−\u{a0}”\"").unwrap().run(&[]);
    assert_eq!(kept, Ok(Value::from("“−\u{a0}”")));
}
