//! The objects that `--json` writes.

use std::io::{self, BufWriter, Write};

use serde_json::{Map, Value as Json, json};
use stackwell::{LoadError, Machine, Outcome, Recorder, Stop, StopKind, Value};

use crate::exit::{Exit, Status};
use crate::terminal::Console;

pub fn write(object: &Json) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    serde_json::to_writer(&mut out, object)?;
    writeln!(out)?;
    out.flush()
}

/// An object that starts with an array, which is written as it grows.
pub struct Listing {
    out: Console,
    /// What goes before the first item, until it is written.
    opening: Option<String>,
}

impl Listing {
    pub fn new(name: &str) -> Listing {
        Listing { out: Console::new(false), opening: Some(format!("{{{}:[", json!(name))) }
    }

    pub fn push(&mut self, item: &Json) -> io::Result<()> {
        write!(self.out, "{}{item}", self.opening.take().as_deref().unwrap_or(","))
    }

    /// Ends the object with `fields`, after those of the stop that cut the array short, if one did.
    pub fn finish<'a>(
        self,
        stop: Option<&Stop>,
        fields: impl IntoIterator<Item = (&'a str, Json)>,
    ) -> Exit {
        let mut rest = stop.map(|stop| result(Err(stop))).unwrap_or_default();
        rest.extend(fields.into_iter().map(|(name, value)| (name.to_owned(), value)));
        self.close(rest)?;
        Ok(Status::of(stop.map_or(Ok(()), Err)))
    }

    pub fn close(mut self, fields: Map<String, Json>) -> io::Result<()> {
        write!(self.out, "{}]", self.opening.unwrap_or_default())?;
        for (name, value) in fields {
            write!(self.out, ",{}:{value}", json!(name))?;
        }
        writeln!(self.out, "}}")?;
        self.out.flush()
    }
}

/// All that a run did.
pub fn run(
    outcome: &Outcome<Value<'_>>,
    recorder: &Recorder,
    machine: Machine,
) -> Map<String, Json> {
    let mut object = result(outcome.result());
    object.insert("output".into(), recorder.output().into());
    object.insert("state".into(), recorder.state().into());
    object.insert("steps".into(), outcome.steps().into());
    object.insert("machine".into(), machine.name().into());
    object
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
