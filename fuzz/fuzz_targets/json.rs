//! Any bytes are refused by a schema, or read as serde reads them into the same Rust type.

#![no_main]

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use stackwell::{Script, Value};
use stackwell_fuzz::run;

/// Declares the items in Rust, and keeps their text for the script.
macro_rules! twins {
    ($($item:item)*) => {
        $(#[derive(Debug, Serialize, Deserialize)] $item)*
        const ITEMS: &str = stringify!($($item)*);
    };
}

twins! {
    enum Any {
        Unit,
        Int(i64),
        Float(f64),
        Pair(bool, String),
        List(Vec<Any>),
        Array([Option<i64>; 2]),
        Map(BTreeMap<String, Any>),
        Table(BTreeMap<i64, ()>),
        Set(BTreeSet<(i64, String)>),
        Result(Result<Box<Any>, String>),
        Line(Line),
        Event(Event),
        Loose(Loose),
        Named { left: Option<Box<Any>>, right: Id },
    }

    struct Id(i64);

    #[serde(rename_all = "camelCase")]
    struct Line {
        unit_price: f64,
        #[serde(rename = "type")]
        kind: Option<String>,
        #[serde(default)]
        parts: Vec<Line>,
    }

    #[serde(tag = "is", rename_all = "snake_case")]
    enum Event {
        Opened { at: i64, then: Option<Box<Event>> },
        Sold(Line),
        #[serde(other)]
        Unknown,
    }

    #[serde(untagged)]
    enum Loose {
        Flag(bool),
        Text(String),
        Many(Vec<Loose>),
        Point { x: f64 },
    }
}

static ANY: LazyLock<Script> = LazyLock::new(|| showing("Any"));
static DECIMALS: LazyLock<Script> = LazyLock::new(|| showing("Vec<Decimal>"));

libfuzzer_sys::fuzz_target!(|json: &[u8]| {
    check(&DECIMALS, json);
    let ours = check(&ANY, json);
    // Each accepts a little that the other does not, but all that serde writes must be read.
    if let Ok(theirs) = serde_json::from_slice::<Any>(json) {
        let expected = (serde_json::to_string(&theirs).unwrap(), format!("{theirs:?}"));
        assert_eq!(ours.as_ref().unwrap_or(&expected), &expected);
        assert_eq!(check(&ANY, expected.0.as_bytes()), Some(expected));
    }
});

fn showing(ty: &str) -> Script {
    let main = format!(r#"fn main(it: {ty}) -> String {{ format!("{{it:?}}") }}"#);
    Script::compile(&format!("{ITEMS}\n{main}")).unwrap()
}

/// What was read, as JSON and as `{:?}`. That JSON must give the same value again.
fn check(script: &Script, json: &[u8]) -> Option<(String, String)> {
    let value = read(script, json)?;
    let written = serde_json::to_string(&value).unwrap();
    assert_eq!(read(script, written.as_bytes()).as_ref(), Some(&value), "{written}");
    Some((written, run(script, &[value]).unwrap()))
}

fn read(script: &Script, json: &[u8]) -> Option<Value<'static>> {
    let (_, schema) = script.input_schemas().next().unwrap();
    let mut reader = serde_json::Deserializer::from_slice(json);
    let value = schema.deserialize(&mut reader);
    let value = value.inspect_err(|error| assert!(!error.message().is_empty())).ok()?;
    reader.end().is_ok().then_some(value)
}
