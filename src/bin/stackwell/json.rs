//! The objects that `--json` writes.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, Write};
use std::sync::OnceLock;

use serde::Serialize;
use serde_json::{Value as Json, json};
use stackwell::{Diagnostic, Fix, LoadError, Machine, Outcome, Recorder, Stop, StopKind, Value};

use crate::exit::{Exit, Status};
use crate::guesses::Doubt;
use crate::terminal::Console;

/// A command loads one program and writes one object, which ends with that program's warnings.
static WARNINGS: OnceLock<Json> = OnceLock::new();

/// An object's fields, as text. A tree of `Json` could not hold values of every depth.
#[derive(Default)]
pub struct Object(String);

impl Object {
    /// The value is null if JSON has no such value.
    pub fn insert(&mut self, name: &str, value: impl Serialize) {
        let value = serde_json::to_string(&value).unwrap_or_else(|_| "null".to_owned());
        self.0.extend([if self.0.is_empty() { "\"" } else { ",\"" }, name, "\":", &value]);
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{{{}}}", self.0)
    }
}

pub fn write(object: &impl Display) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match WARNINGS.get() {
        Some(_) => {
            writeln!(out, "{}{}", object.to_string().strip_suffix('}').unwrap_or("{"), ending())?
        }
        None => writeln!(out, "{object}")?,
    }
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

    pub fn push(&mut self, item: &impl Display) -> io::Result<()> {
        write!(self.out, "{}{item}", self.opening.take().as_deref().unwrap_or(","))
    }

    /// Ends the object with `fields`, after those of the stop that cut the array short, if one did.
    pub fn finish<'a>(
        self,
        stop: Option<&Stop>,
        fields: impl IntoIterator<Item = (&'a str, Json)>,
    ) -> Exit {
        let mut rest = stop.map(|stop| result(Err(stop))).unwrap_or_default();
        fields.into_iter().for_each(|(name, value)| rest.insert(name, value));
        self.close(rest)?;
        Ok(Status::of(stop.map_or(Ok(()), Err)))
    }

    pub fn close(mut self, Object(fields): Object) -> io::Result<()> {
        write!(self.out, "{}]", self.opening.unwrap_or_default())?;
        writeln!(self.out, "{}{fields}{}", if fields.is_empty() { "" } else { "," }, ending())?;
        self.out.flush()
    }
}

/// All that a run did.
pub fn run(outcome: &Outcome<Value<'_>>, recorder: &Recorder, machine: Machine) -> Object {
    let mut object = result(outcome.result());
    object.insert("output", recorder.output());
    object.insert("state", recorder.state());
    object.insert("steps", outcome.steps());
    object.insert("machine", machine.name());
    object
}

/// The fields that say how a run ended.
pub fn result(result: Result<&Value<'_>, &Stop>) -> Object {
    let mut object = Object::default();
    match result {
        Ok(value) => {
            object.insert("outcome", "value");
            object.insert("value", value);
            object.insert("text", value.to_string());
        }
        Err(stop) => {
            // Scripts know a fixed set of outcomes. A cancelled run is one whose time was cut short.
            let kind =
                if stop.kind() == StopKind::Cancelled { StopKind::Timeout } else { stop.kind() };
            object.insert("outcome", kind.name());
            object.insert("message", stop.message());
            if let Some(at) = stop.position() {
                object.insert("line", at.line());
                object.insert("column", at.column());
            }
        }
    }
    object
}

pub fn rejection(error: &LoadError) -> Json {
    json!({"outcome": "rejected", "errors": error.diagnostics().iter().map(diagnostic).collect::<Json>()})
}

/// Keeps any for the object that the command will write.
pub fn keep_warnings(doubts: &[Doubt], warnings: &[Diagnostic]) {
    let doubts = doubts.iter().map(|Doubt { message, help }| {
        json!({"message": message, "line": null, "column": null, "help": help})
    });
    let all: Vec<_> = doubts.chain(warnings.iter().map(diagnostic)).collect();
    if !all.is_empty() {
        WARNINGS.get_or_init(|| all.into());
    }
}

/// What follows the last of the command's own fields.
fn ending() -> String {
    WARNINGS.get().map_or_else(|| "}".to_owned(), |all| format!(",\"warnings\":{all}}}"))
}

fn diagnostic(fault: &Diagnostic) -> Json {
    let (line, column) = (fault.position().line(), fault.position().column());
    let mut object =
        json!({"message": fault.message(), "line": line, "column": column, "help": fault.help()});
    if let Some(lint) = fault.lint() {
        object["lint"] = lint.into();
    }
    if !fault.fixes().is_empty() {
        object["fixes"] = fault.fixes().iter().map(fix).collect();
    }
    object
}

fn fix(fix: &Fix) -> Json {
    let bytes = fix.span().range();
    json!({"start": bytes.start, "end": bytes.end, "replacement": fix.replacement()})
}
