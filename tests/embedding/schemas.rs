//! Types at run time, and values through serde.

use stackwell::{Loader, Schema, Script, StopKind, Value};

use crate::everywhere;

fn read(ty: &str, declarations: &str, json: &str) -> Result<Value<'static>, String> {
    let schema = Schema::parse(ty, declarations).unwrap_or_else(|error| panic!("{error}"));
    schema.deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(|it| it.to_string())
}

/// `json` reads as `shown`, and is written back as it was.
#[track_caller]
fn check(ty: &str, declarations: &str, json: &str, shown: &str) {
    let value = read(ty, declarations, json).unwrap();
    assert_eq!((&*value.to_string(), &*serde_json::to_string(&value).unwrap()), (shown, json));
}

#[test]
fn values_map_to_json_as_serde_maps_them() {
    check(
        "(i64, f64, bool, (), [str; 1])",
        "",
        r#"[1,2.5,true,null,["a"]]"#,
        r#"(1, 2.5, true, (), ["a"])"#,
    );
    check("BTreeMap<i64, BTreeSet<i64>>", "", r#"{"-1":[1,2],"3":[]}"#, "{-1: {1, 2}, 3: {}}");
    check("Vec<Result<i64, Option<str>>>", "", r#"[{"Ok":1},{"Err":null}]"#, "[Ok(1), Err(None)]");
    check(
        "(A, B, C)",
        "struct A; struct B(i64); struct C(i64, i64);",
        "[null,1,[2,3]]",
        "(A, B(1), C(2, 3))",
    );
    let shapes = "enum E { A, B(i64), C(i64, i64), D { x: i64 } }";
    check(
        "Vec<E>",
        shapes,
        r#"["A",{"B":1},{"C":[1,2]},{"D":{"x":1}}]"#,
        "[A, B(1), C(1, 2), D { x: 1 }]",
    );
    check("BTreeMap<E, i64>", shapes, r#"{"A":1}"#, "{A: 1}");
}

#[test]
fn a_tag_that_is_no_string_is_not_the_other_variant() {
    let tagged = r#"#[serde(tag = "is")] enum E { A, B, #[serde(other)] Other }"#;
    assert_eq!(read("E", tagged, r#"{"is":"1"}"#).unwrap().to_string(), "Other");
    for tag in ["1", "-1", "1.5", "true", "null", "[]"] {
        let error = read("E", tagged, &format!(r#"{{"is":{tag}}}"#)).unwrap_err();
        assert!(error.starts_with("is: expected a string"), "{error}");
    }
}

#[test]
fn serdes_attributes_are_obeyed() {
    let renamed = r#"#[serde(rename_all = "camelCase")] struct S { host_path: E, #[serde(rename = "x-y")] z: E }
        #[serde(rename_all = "SCREAMING-KEBAB-CASE")] enum E { ReadOnly, #[serde(rename = "rw")] Write, #[serde(other)] Other }"#;
    check(
        "S",
        renamed,
        r#"{"hostPath":"READ-ONLY","x-y":"rw"}"#,
        "S { host_path: ReadOnly, z: Write }",
    );
    assert_eq!(read("E", renamed, r#""exec""#).unwrap().to_string(), "Other");
    let tagged =
        r#"struct P { n: Decimal } #[serde(tag = "type")] enum E { A, B { n: i64 }, C(P) }"#;
    check(
        "Vec<E>",
        tagged,
        r#"[{"type":"A"},{"type":"B","n":1},{"type":"C","n":"1.50"}]"#,
        "[A, B { n: 1 }, C(P { n: 1.50 })]",
    );
    assert_eq!(
        read("E", tagged, r#"{"n":0.10,"type":"C"}"#).unwrap().to_string(),
        "C(P { n: 0.10 })"
    );
    let untagged = "#[serde(untagged)] enum E { N(i64), S(String), P { x: i64 }, Nothing }";
    check("Vec<E>", untagged, r#"[1,"a",{"x":2},null]"#, r#"[N(1), S("a"), P { x: 2 }, Nothing]"#);
    let defaults = r#"enum E { A, #[default] B } fn port() -> i64 { 80 }
        struct S { #[serde(default)] e: (E, Vec<i64>), #[serde(default = "port")] port: i64, o: Option<i64> }"#;
    assert_eq!(
        read("S", defaults, "{}").unwrap().to_string(),
        "S { e: (B, []), port: 80, o: None }"
    );
}

#[test]
fn an_attribute_that_cannot_be_obeyed_is_refused() {
    for (declarations, message) in [
        (
            r#"#[serde(rename_all = "camel")] struct S { a: i64 }"#,
            "`camel` is not a way to write names",
        ),
        ("#[serde(untagged)] struct S { a: i64 }", "serde's `untagged` does not go on a struct"),
        (
            r#"struct S { #[serde(default = "f")] a: i64 }"#,
            "`f` gives no default: there is no `fn` `f`",
        ),
        (
            r#"struct S { #[serde(default = "f")] a: i64 } fn f() -> bool { true }"#,
            "`f` must give a `i64`",
        ),
        ("struct S { a: fn(i64) -> i64 }", "the input `value` cannot hold a function"),
    ] {
        assert_eq!(
            Schema::parse("S", declarations).unwrap_err().diagnostics()[0].message(),
            message
        );
    }
}

#[test]
fn decimals_keep_every_digit() {
    let json = r#"[0.1234567890123456789012345678, 19.90, "1.5", 25e-3, -1E2, 79228162514264337593543950335]"#;
    let shown =
        "[0.1234567890123456789012345678, 19.90, 1.5, 0.025, -100, 79228162514264337593543950335]";
    assert_eq!(read("Vec<Decimal>", "", json).unwrap().to_string(), shown);
}

#[test]
fn what_does_not_fit_gets_its_path() {
    let declarations =
        "struct L { n: i64, note: Option<str> } struct N { next: Option<Box<N>> } enum E { A, B }";
    for (ty, json, message) in [
        ("Vec<L>", r#"[{"n":3.0},{"n":"3"}]"#, r#"[1].n: expected an integer, found "3""#),
        ("L", r#"{"n":3.5}"#, "n: expected an integer, found 3.5"),
        ("L", r#"{"n":9223372036854775808}"#, "n: 9223372036854775808 does not fit `i64`"),
        ("L", r#"{"n":1,"n":2}"#, "n: this key comes twice"),
        ("L", "{}", "n: this key is missing"),
        (
            "L",
            r#"{"n":1,"Note":""}"#,
            r#"note: this key is missing, but there is "Note"; `#[serde(rename = "Note")]` reads that"#,
        ),
        ("BTreeMap<str, i64>", r#"{"a b":1,"c":1,"a b":2}"#, r#"["a b"]: this key comes twice"#),
        ("usize", "-1", "expected an integer that is not negative, found -1"),
        ("(i64, i64)", "[1]", "expected an array of 2, found one of 1"),
        ("E", r#""C""#, r#"expected one of `A`, `B`, found "C""#),
        ("Decimal", "1e-29", "1e-29 has more digits than a `Decimal` holds"),
        ("Decimal", r#""1,5""#, r#"expected a number, found "1,5""#),
    ] {
        assert_eq!(read(ty, declarations, json).unwrap_err(), message);
    }
}

#[test]
fn types_that_could_be_read_for_ever_are_not() {
    assert!(
        read("A", "struct A(Option<Box<A>>);", "1").unwrap_err().contains("nests more than 128")
    );
    let forks = "#[serde(untagged)] enum E { A { e: Box<E>, a: i64 }, B { e: Box<E>, b: i64 } }";
    let json = format!("{}1{}", r#"{"e":"#.repeat(60), "}".repeat(60));
    assert!(read("E", forks, &json).unwrap_err().contains("too many ways"));
}

#[test]
fn toml_goes_in_and_out() {
    let text = r#"
        #[serde(tag = "kind")] enum Limit { Daily { most: Decimal }, Unlimited }
        struct Plan { name: String, seats: BTreeMap<i64, bool>, limit: Limit, note: Option<String> }
        fn main(plan: Plan) -> Plan { Plan { name: plan.name + "+", ..plan } }"#;
    let written = "name = \"pro\"\n\n[seats]\n10 = true\n\n[limit]\nkind = \"Daily\"\nmost = 9.5\n";
    let script = Script::compile(text).unwrap();
    let (_, schema) = script.input_schemas().next().unwrap();
    let plan = schema.deserialize(toml::Deserializer::parse(written).unwrap()).unwrap();
    let expected = written.replace("pro", "pro+").replace("9.5", "\"9.5\"");
    for script in everywhere(&script) {
        assert_eq!(
            toml::to_string(&script.run(std::slice::from_ref(&plan)).unwrap()).unwrap(),
            expected
        );
    }
}

#[test]
fn a_value_is_checked_against_the_scripts_own_types() {
    let value = |text| Script::compile(text).unwrap().run(&[]).unwrap();
    let text = "struct L { n: i64 } fn main(lines: Vec<L>) -> i64 { lines[1].n }";
    for loader in [Loader::new(), Loader::new().untyped()] {
        let script = loader.script(text).unwrap();
        let wider =
            value(r#"struct Row { s: str, n: i64 } [Row { s: "", n: 1 }, Row { s: "", n: 2 }]"#);
        assert_eq!(script.run(&[wider]), Ok(Value::Int(2)));
        let stop = script.run(&[value(r#"struct L { n: str } [L { n: "" }]"#)]).unwrap_err();
        assert_eq!(
            (stop.kind(), stop.message()),
            (StopKind::Stuck, "the input lines[0].n: expected `i64`, found `str`")
        );
    }
    let vague = Loader::new().input("lines", stackwell::Type::List).script("1").unwrap_err();
    assert!(vague.to_string().contains("input_schema"));
}

#[test]
fn a_value_of_any_depth_is_checked_and_written() {
    let list = "enum L { Nil, Cons(Box<L>) }";
    let deep =
        Script::compile(&format!("{list} (0..100_000).fold(L::Nil, |l, _| L::Cons(l))")).unwrap();
    let same = Script::compile("enum L { Cons(Box<L>), Nil } fn main(l: L) -> L { l }").unwrap();
    let json = serde_json::to_string(&same.run(&[deep.run(&[]).unwrap()]).unwrap()).unwrap();
    assert_eq!(json, format!(r#"{}"Nil"{}"#, r#"{"Cons":"#.repeat(100_000), "}".repeat(100_000)));
}

#[test]
fn a_script_lists_the_paths_that_it_reads() {
    let declarations = r#"
        struct Place { city: String, zip: String }
        struct Line { sku: String, price: i64, tags: Vec<String> }
        enum Tier { Basic, Gold { since: i64, by: String } }
        struct Tree { size: i64, below: Vec<Tree> }
        struct Order {
            from: Place, to: Option<Place>, lines: Vec<Line>, tier: Tier, tree: Tree,
            #[serde(rename = "byName")] by_name: BTreeMap<String, Line>,
        }"#;
    let loader = Loader::new().input_schema("o", Schema::parse("Order", declarations).unwrap());
    for (text, paths) in [
        ("1", ""),
        ("o.from.city == o.to.unwrap().zip", "o.from.city o.to.zip"),
        ("o.lines.len() + o.to.is_some() as i64", "o.lines o.to"),
        (
            "fn price(l: &Line) -> i64 { l.price } o.lines.iter().map(price).sum::<i64>()",
            "o.lines[].price",
        ),
        (
            "let dear: Vec<_> = o.lines.iter().filter(|l| l.price > 9).collect(); dear[0].sku",
            "o.lines[].price o.lines[].sku",
        ),
        (r#"o.by_name.get("a").is_some_and(|l| l.tags.contains("x"))"#, "o.byName[].tags"),
        ("if let Tier::Gold { since, .. } = o.tier { since } else { 0 }", "o.tier.Gold.since"),
        ("print(o.from); o.from.zip", "o.from"),
        (
            "fn sum(t: Tree) -> i64 { t.size + t.below.iter().map(sum).sum::<i64>() } sum(o.tree)",
            "o.tree.below o.tree.size",
        ),
    ] {
        assert_eq!(loader.script(text).unwrap().reads().join(" "), paths, "{text}");
    }
}
