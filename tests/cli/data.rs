//! JSON in and out: `--data`, `--each`, `schema` and `test`.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::{Ran, finish, spawn, start};

const SUM: &str = "fn main(a: i64, s: String) -> String { s + a.to_string() }";

fn with(arguments: &str, program: &str, input: impl AsRef<[u8]>) -> Ran {
    let mut child = spawn(arguments, program);
    // A run that is refused may not read it all.
    let _ = child.stdin.as_mut().unwrap().write_all(input.as_ref());
    finish(child, "")
}

#[track_caller]
fn check(arguments: &str, program: &str, input: &str, expected: (i32, &str, &str)) {
    let ran = with(arguments, program, input);
    assert_eq!((ran.status, &*ran.out, ran.err.trim_end()), expected);
}

fn example(name: &str) -> String {
    format!("{}/examples/{name}", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_readmes_first_command_prices_an_order() {
    let data = format!("order={}", example("order.json"));
    let ran = finish(start(["run", &example("invoice.sw"), "--data", &data, "--json"]), "");
    let object: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let invoice = json!({"net": "184.90", "discount": "18.49", "vat": "31.62", "total": "198.03", "notes": ["bulk: TEA"]});
    assert_eq!(object["value"], invoice);
}

#[test]
#[cfg(feature = "macros")]
fn one_file_gives_the_same_from_json_and_from_structs() {
    use stackwell::{Decimal, Inputs, Loader, Output};
    #[derive(Inputs)]
    struct Item {
        quantity: u8,
        price: Decimal,
        sku: &'static str,
    }
    #[derive(Inputs)]
    enum Tier {
        Gold { since: u16 },
        Basic,
    }
    #[derive(Inputs)]
    struct Sale {
        country: &'static str,
        tier: Tier,
        coupon: Option<&'static str>,
        lines: Vec<Item>,
    }
    #[derive(Output)]
    struct Quote {
        notes: Vec<String>,
        total: Decimal,
    }
    let item = |sku, cents, quantity| vec![Item { sku, price: Decimal::new(cents, 2), quantity }];
    let sales = [
        Sale {
            country: "DE",
            tier: Tier::Basic,
            coupon: Some("SPRING"),
            lines: item("TEA", 1250, 12),
        },
        Sale {
            country: "FR",
            tier: Tier::Gold { since: 2019 },
            coupon: None,
            lines: item("POT", 3490, 1),
        },
        Sale { country: "DE", tier: Tier::Basic, coupon: None, lines: vec![] },
    ];
    let (rules, orders) = (example("order_rules.sw"), format!("order={}", example("orders.jsonl")));
    let text = std::fs::read_to_string(&rules).unwrap();
    let program = Loader::new().entry("quote").program::<Sale, Quote>(&text).unwrap();
    let quotes = sales.iter().map(|sale| program.run(sale).unwrap());
    let embedded: String = quotes
        .map(|it| format!("{}\n", json!({"total": it.total.to_string(), "notes": it.notes})))
        .collect();
    assert!(embedded.starts_with(r#"{"total":"135.00","notes":["bulk: TEA"]}"#), "{embedded}");
    assert_eq!(
        finish(start(["run", &rules, "--entry", "quote", "--each", &orders]), "").out,
        embedded
    );
}

#[test]
fn flags_mix_and_follow_the_declared_types() {
    check("run --data - --input s=7", SUM, r#"{"a": 1, "s": "unused"}"#, (0, "71\n", ""));
    check("run --data a=- --string s=true", SUM, "3.0", (0, "true3\n", ""));
    check("run --string s=1 --input n=1", "s + n.to_string()", "", (0, "11\n", ""));
    let many = "enum E { A } fn f(x: f64, d: Decimal, e: E, v: Vec<i64>, o: Option<str>) { print((x, d, e, v, o)); }";
    let flags = "run --entry f --input x=1 --input d=0.10 --input e=A --input v=[1] --input o=5";
    check(flags, many, "", (0, "(1.0, 0.10, A, [1], Some(\"5\"))\n", ""));
    check(
        "run --input a=x --input s=",
        SUM,
        "",
        (2, "", r#"error: --input a: expected an integer, found "x""#),
    );
    check(
        "run --input a=1",
        SUM,
        "",
        (2, "", "error: the input `s` has no value; give it with --input s=VALUE"),
    );
    check("check", SUM, "", (0, "type: str\neffects: none\n", ""));
    check("run --untyped --data -", SUM, r#"{"a": 1, "s": "n"}"#, (0, "n1\n", ""));
}

#[test]
fn json_as_people_save_it_reads_the_same() {
    let lines = "{\"a\": 1, \"s\": \"é😀\"}\n{\"a\": 2.0, \"s\": \"]\\\"\"}\n";
    let array = format!("[\n  {}\n]\n", lines.trim_end().replace('\n', ",\n  "));
    let texts = [
        lines.replace('\n', "\r\n"),
        lines.replace('\n', "\r"),
        lines.replace('\n', ""),
        format!("\u{feff}\n\n{}", lines.replace('\n', "\n \n")),
        lines.replace('{', "{\n  ").replace('}', "\n}"),
        array.replace('\n', ""),
        array,
    ];
    let units = || "\u{feff}".encode_utf16().chain(lines.encode_utf16());
    let wide = [u16::to_le_bytes, u16::to_be_bytes].map(|bytes| units().flat_map(bytes).collect());
    for input in texts.map(String::into_bytes).into_iter().chain(wide) {
        let ran = with("run --each -", SUM, &input);
        assert_eq!((ran.status, &*ran.out), (0, "\"é😀1\"\n\"]\\\"2\"\n"), "{}", ran.err);
    }
    check("run --each v=-", "v.len()", "[1]\n[2, 3]\n", (0, "1\n2\n", ""));
}

#[test]
fn a_failed_record_is_named_and_the_rest_still_run() {
    let program = "fn main(v: Vec<i64>) -> i64 { print(get()); set(1); v[1] }";
    let input = "{\"v\": [1, 2]}\n{\"v\": [1, \"2\"]}\n\n{\"v\": []}\n{\"v\": [3, 4]}\n{\"v\": [5";
    let ran = with("run --each -", program, input);
    assert_eq!((ran.status, &*ran.out), (1, "2\n4\n"));
    let errors: Vec<_> = ran.err.lines().collect();
    assert_eq!(
        errors[..3],
        ["0", r#"error: <stdin>:2: v[1]: expected an integer, found "2""#, "0"]
    );
    assert!(errors[3].starts_with("error: <stdin>:4: ") && errors[3].contains("out of bounds"));
    assert_eq!(
        errors[4..],
        ["0", "error: <stdin>:6: v[1]: the JSON ends too soon, so it may be cut short"]
    );
    let objects = with("run --json --each -", program, input).out;
    let outcome =
        |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["outcome"].clone();
    assert!(objects.lines().map(outcome).eq(["value", "invalid", "exception", "value", "invalid"]));
}

#[test]
fn a_fault_in_a_document_has_its_line_and_path() {
    let fault = |input, message: &str| {
        check("run --data -", SUM, input, (2, "", &format!("error: <stdin>:{message}")))
    };
    fault("{\n\"s\": \"\",\n\"a\": null\n}", "3: a: expected an integer, found null");
    fault(
        "{\"s\": \"\", \"A\": 1}",
        "1: a: this key is missing, but there is \"A\"; `#[serde(rename = \"A\")]` reads that",
    );
    fault(
        "{\"s\": \"\", \"a\": 1}\n{}",
        "2: there is more after the value's end; --each reads one record a line",
    );
    fault("", "1: there is no value");
    check(
        "run --each a=-",
        "a",
        "[1,\n2",
        (1, "1\n2\n", "error: <stdin>:2: the array never ends, so the file may be cut short"),
    );
    let deep = with("run --data n=-", "n", "[".repeat(10_000));
    assert!(deep.status == 2 && deep.err.contains("nests more than 128"), "{}", deep.err);
}

#[test]
fn types_are_inferred_without_main() {
    let input = "{\"n\": 1, \"o\": {\"type\": \"a\", \"x\": 1}}\n{\"n\": 2.5, \"o\": null}\n{\"n\": 3, \"o\": {\"type\": \"b\", \"x\": \"y\"}}";
    check(
        "run --each -",
        "(n, o.map(|o| o.r#type))",
        input,
        (0, "[1.0,\"a\"]\n[2.5,null]\n[3.0,\"b\"]\n", ""),
    );
    let stray = "{\"price\": 1.5}\n{\"price\": \"n/a\"}\n{\"price\": 2}";
    check(
        "run --each r=-",
        "r.price * 2.0",
        stray,
        (1, "3.0\n4.0\n", r#"error: <stdin>:2: price: expected a number, found "n/a""#),
    );
}

#[test]
fn what_schema_prints_reads_its_sample() {
    let input = r#"{"fn": 1, "spec": {"ports": [{"to": 80}, {"to": "http"}], "a-b": [], "a b": {"x.y/z": "1"}, "self": {}}}
        {"fn": 2.5, "spec": {"ports": [], "Option": {"größe": null}}, "big": 18446744073709551615}"#;
    let printed = finish(start(["schema", "-"]), input);
    assert_eq!(
        printed.err,
        "note: `spec.ports[].to` has no one type: it holds numbers and strings\n"
    );
    let ran = with("run --each -", &printed.out, input);
    assert_eq!((ran.status, &*ran.out), (0, "true\ntrue\n"), "{}", ran.err);
}

#[test]
fn records_stream_and_a_closed_pipe_ends_the_run_quietly() {
    let mut child = spawn("run --each a=-", "fn main(a: i64) -> i64 { a + 1 }");
    let (mut input, mut out) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut line = String::new();
    input.write_all(b"41\n").unwrap();
    out.read_line(&mut line).unwrap();
    assert_eq!(line, "42\n");
    drop(out);
    while input.write_all(&b"1\n".repeat(1000)).is_ok() {}
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &*done.stderr), (Some(0), &[][..]));
}

#[test]
fn tests_report_as_cargo_does() {
    let examples = finish(start(["test", &example("order_rules.sw"), &example("invoice.sw")]), "");
    assert!(examples.status == 0 && examples.out.contains("ok. 3 passed"), "{}", examples.out);
    let text = r#"
        #[test] fn wrong() { print("here"); assert_eq!(1, 2); }
        #[test] #[should_panic(expected = "bounds")] fn outside() { vec![1][1]; }
        #[test] #[should_panic] fn calm() {}
        #[test] #[ignore] fn slow() { loop {} }
        #[test] fn erring() -> Result<(), str> { Err("no") }"#;
    let ran = finish(start(["test", "-"]), text);
    assert_eq!(ran.status, 1);
    for line in [
        "test calm - should panic ... FAILED\ntest erring ... FAILED\ntest outside - should panic ... ok\ntest slow ... ignored\n",
        "---- wrong stdout ----\nhere\n",
        "test result: FAILED. 1 passed; 3 failed; 1 ignored;",
    ] {
        assert!(ran.out.contains(line), "{}", ran.out);
    }
}

#[test]
fn the_prompt_takes_inputs() {
    let data = format!("order={}", example("order.json"));
    let ran = finish(
        start(["repl", "--data", &data, "--input", "n=1"]),
        "let l = order.lines[n];\nl.sku\n",
    );
    assert_eq!(ran.out, "\"POT\" : str\n", "{}", ran.err);
}

#[test]
fn a_long_file_keeps_its_order_and_its_line_numbers() {
    let (mut input, mut out, mut err) = (String::new(), String::new(), String::new());
    let path = format!("{}/long.jsonl", env!("CARGO_TARGET_TMPDIR"));
    for line in 1..=30_000 {
        match line % 2_999 {
            0 => {
                input += "{\"n\": true}";
                err += &format!("error: {path}:{line}: n: expected an integer, found true\n");
            }
            1 => {}
            _ => {
                input += &format!("{{\"n\": {line}}}");
                out += &format!("{}\n", 2 * line);
            }
        }
        input += if line % 7 == 0 { "\r\n" } else { "\n" };
    }
    std::fs::write(&path, input).unwrap();
    let ran = finish(start(["run", "--each", &path, "-e", "fn main(n: i64) -> i64 { 2 * n }"]), "");
    assert_eq!((ran.status, ran.err), (1, err));
    assert!(ran.out == out);
}
