//! The objects that `--json` writes.

use std::io::{self, BufWriter, Write};

use serde_json::{Map, Value as Json, json};
use stackwell::{LoadError, Stop, StopKind, Value};

pub fn write(object: &Json) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, object)?;
    writeln!(out)?;
    out.flush()
}

/// The fields that say how a run ended.
pub fn result(result: Result<&Value<'_>, &Stop>) -> Map<String, Json> {
    let fields = match result {
        Ok(value) => {
            vec![
                ("outcome", "value".into()),
                ("value", plain(value)),
                ("text", value.to_string().into()),
            ]
        }
        Err(stop) => {
            // Scripts know a fixed set of outcomes. A cancelled run is one whose time was cut short.
            let kind =
                if stop.kind() == StopKind::Cancelled { StopKind::Timeout } else { stop.kind() };
            let place = stop
                .position()
                .map(|at| [("line", at.line().into()), ("column", at.column().into())]);
            let what = [("outcome", kind.name().into()), ("message", stop.message().into())];
            what.into_iter().chain(place.into_iter().flatten()).collect()
        }
    };
    fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

pub fn rejection(error: &LoadError) -> Json {
    let errors = error.diagnostics().iter().map(|fault| {
        let (line, column) = (fault.position().line(), fault.position().column());
        json!({"message": fault.message(), "line": line, "column": column, "help": fault.help()})
    });
    json!({"outcome": "rejected", "errors": errors.collect::<Json>()})
}

/// Null where JSON has no such value.
fn plain(value: &Value<'_>) -> Json {
    match value {
        Value::Bool(value) => (*value).into(),
        Value::Int(value) => (*value).into(),
        Value::Float(value) => (*value).into(),
        Value::Str(text) => (**text).into(),
        _ => Json::Null,
    }
}
