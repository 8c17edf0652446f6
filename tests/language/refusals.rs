//! Wrong uses of data are refused at their place, by name, with a way forward.

use stackwell::Script;

const ITEMS: &str = "struct Line { price: i64, note: Option<String> }
    enum Tier { Basic, Gold { since: i64 } }
    let mut line = Line { price: 1, note: None }; let mut v = vec![1]; let tier = Tier::Basic;\n";

/// The first error must cover `place`, and it or its help must have each of `words`.
#[track_caller]
fn refused(text: &str, place: &str, words: &[&str]) {
    let whole = format!("{ITEMS}{text}");
    let error = Script::compile(&whole).expect_err(text);
    let first = &error.diagnostics()[0];
    let said = format!("{} / {}", first.message(), first.help().unwrap_or_default());
    let span = first.span().range();
    assert!(span.start >= ITEMS.len() && whole[span].contains(place), "{error}");
    assert!(words.iter().all(|word| said.contains(word)), "{text}: {said}");
}

#[test]
fn a_slip_gets_the_nearest_name() {
    refused("line.prise", "prise", &["`price`"]);
    refused("Line { prise: 1, ..line }", "prise", &["`price`"]);
    refused("Tier::Basik", "Basik", &["Basic"]);
    refused("if let Tier::Gold { sinse } = tier {}", "sinse", &["`since`"]);
    refused("v.iter().fliter(|x| true).count()", "fliter", &["`filter`"]);
    refused("let x: Lime = line;", "Lime", &["`Line`"]);
}

#[test]
fn a_match_shows_a_value_that_it_misses() {
    refused("match tier { Tier::Basic => 0 }", "tier", &["Tier::Gold"]);
    refused("match v.len() as i64 { ..0 => 0, 1.. => 1 }", "v.len()", &["`0`"]);
    refused(
        "match (line.note, true) { (None, _) | (_, true) => 0 }",
        "note",
        &["(Some(_), false)"],
    );
    refused("match v[..] { [] => 0, [_, _, ..] => 1 }", "v[..]", &["`[_]`"]);
    refused("match line.note { None => 0, Some(s) if s == \"\" => 1 }", "note", &["Some(_)"]);
    refused("let Some(note) = line.note;", "Some(note)", &["None", "else"]);
}

#[test]
fn an_option_is_not_its_contents() {
    for (text, place) in [
        ("1 + v.first()", "first"),
        ("line.note.len()", "len"),
        ("let s: String = line.note;", "note"),
    ] {
        refused(text, place, &["Option<", "unwrap"]);
    }
}

#[test]
fn a_fault_in_the_librarys_use_is_in_the_users_terms() {
    refused("v.any(|x| x > 0)", "any", &[".iter()"]);
    refused("v.iter().map(|x| x + 1)", "map", &["consumer", "collect"]);
    refused("v.iter().filter(|x| x + 1).count()", "x + 1", &["`bool`", "`i64`"]);
    refused("let mut xs = vec![0.5]; xs.sort();", "sort", &["total_cmp"]);
    refused("BTreeSet::from([0.5])", "from", &["float"]);
    refused("[|| 1] == [|| 2]", "==", &["function"]);
    refused("v.len().saturating_sub(1)", "saturating_sub", &["usize", "max"]);
    refused("let fixed = vec![1]; fixed.push(2);", "fixed", &["mut"]);
    refused("v.iter().for_each(|x| line.price += x);", "line", &["closure"]);
    refused("format!(\"{}\", v)", "v", &["{:?}"]);
    refused("\"abc\"[1..]", "[1..]", &["chars"]);
}

#[test]
fn what_is_left_out_of_rust_is_named() {
    for (text, place, name) in [
        ("impl Line {}", "impl", "`impl`"),
        ("trait Priced {}", "trait", "`trait`"),
        ("mod rules {}", "mod", "`mod`"),
        ("fn same<T>(x: T) -> T { x }", "T", "generic"),
        ("struct Pair<T>(T, T);", "T", "generic"),
        ("fn grow(v: &mut Vec<i64>) {}", "mut", "`&mut`"),
        ("for x in &mut v {}", "mut", "`&mut`"),
        ("for x in v.iter_mut() {}", "iter_mut", "`iter_mut`"),
        ("'outer: loop {}", "'outer", "label"),
        ("1 & 2", "&", "bit"),
        ("1 ^ 2", "^", "bit"),
        ("1 << 2", "<", "bit"),
        ("let n: u32 = 1;", "u32", "`i64`"),
        ("v.len() as i32", "i32", "i64"),
    ] {
        refused(text, place, &[name]);
        let error = Script::compile(&format!("{ITEMS}{text}")).unwrap_err();
        assert!(error.diagnostics()[0].help().is_some(), "{error}");
    }
}

#[test]
fn a_bad_regular_expression_or_a_missing_feature_is_placed() {
    if cfg!(feature = "regex") {
        let text = r#""a".is_match("\\d+[z-a]")"#;
        assert_eq!(&text[Script::compile(text).unwrap_err().span().range()], "z-a");
        refused("\"a\".is_match(line.note.unwrap())", "note", &["literal"]);
    } else {
        refused("\"a\".is_match(\"a\")", "a", &["feature `regex`"]);
    }
    if !cfg!(feature = "decimal") {
        refused("dec!(1.5)", "1.5", &["feature `decimal`"]);
    }
}
