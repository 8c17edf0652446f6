//! Reading one JSON value, and saying where it is wrong.

use std::fmt;
use std::io::Read;
use std::path::PathBuf;

use serde::de::DeserializeSeed;
use serde_json::de::StrRead;
use serde_json::error::Category;
use stackwell::{Schema, Value};

use crate::decode;
use crate::exit::Failure;
use crate::records::{Broken, Record};

/// The value of `--data` or `--each`: `[NAME=]FILE`.
#[derive(Clone)]
pub struct DataFile {
    /// With none, the keys of an object are the inputs.
    pub input: Option<String>,
    pub path: PathBuf,
}

/// What is wrong with a record.
pub struct Fault {
    pub line: usize,
    pub path: String,
    pub message: String,
}

impl DataFile {
    pub fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    pub fn open(&self) -> Result<Box<dyn Read>, Failure> {
        decode::open(&self.path).map_err(|error| self.broken(Broken::Unreadable(error)))
    }

    pub fn read(&self) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::new();
        let read = self.open()?.read_to_end(&mut bytes);
        read.map(|_| bytes).map_err(|error| self.broken(Broken::Unreadable(error)))
    }

    pub fn broken(&self, broken: Broken) -> Failure {
        Failure::Usage(match broken {
            Broken::Unreadable(cause) => format!("cannot read {self}: {cause}"),
            Broken::At(line, message) => format!("{self}:{line}: {message}"),
        })
    }

    /// Such as `orders.jsonl:17: lines[2].price: expected a number, found "n/a"`.
    pub fn describe(&self, Fault { line, path, message }: &Fault) -> String {
        format!("{self}:{line}: {path}{}{message}", if path.is_empty() { "" } else { ": " })
    }
}

impl fmt::Display for DataFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_standard_input() { f.write_str("<stdin>") } else { self.path.display().fmt(f) }
    }
}

impl<'a> Record<'a> {
    pub fn read(&self, schema: &Schema) -> Result<Value<'static>, Fault> {
        let mut json = self.parser()?;
        let value = schema.deserialize(&mut json).map_err(|error| {
            let fault = Fault { path: error.path().to_owned(), ..self.fault(error.cause()) };
            match error.cause().classify() {
                Category::Data => Fault { message: error.message().to_owned(), ..fault },
                _ => fault,
            }
        })?;
        self.finish(json).map(|()| value)
    }

    /// `seed` must bound its own depth.
    pub fn visit<S: DeserializeSeed<'a>>(&self, seed: S) -> Result<S::Value, Fault> {
        let mut json = self.parser()?;
        let value = seed.deserialize(&mut json).map_err(|error| self.fault(&error))?;
        self.finish(json).map(|()| value)
    }

    fn parser(&self) -> Result<serde_json::Deserializer<StrRead<'a>>, Fault> {
        let text = str::from_utf8(self.bytes).map_err(|error| {
            let (valid, rest) = self.bytes.split_at(error.valid_up_to());
            let message = format!(
                "the byte 0x{:02X} is not UTF-8, so the encoding may be a code page such as Windows-1252; save it as UTF-8",
                rest[0]
            );
            let line = self.line + memchr::memchr_iter(b'\n', valid).count();
            Fault { line, path: String::new(), message }
        })?;
        let mut json = serde_json::Deserializer::from_str(text);
        json.disable_recursion_limit();
        Ok(json)
    }

    fn finish(&self, mut json: serde_json::Deserializer<StrRead<'a>>) -> Result<(), Fault> {
        json.end().map_err(|error| Fault {
            message: "there is more after the value's end; --each reads one record a line".into(),
            ..self.fault(&error)
        })
    }

    fn fault(&self, error: &serde_json::Error) -> Fault {
        let whole = error.to_string();
        let cause = whole.rsplit_once(" at line ").map_or(&*whole, |(cause, _)| cause);
        let message = match error.classify() {
            Category::Eof if self.bytes.trim_ascii().is_empty() => "there is no value".to_owned(),
            Category::Eof => "the JSON ends too soon, so it may be cut short".to_owned(),
            Category::Syntax => format!("this is not JSON: {cause} at column {}", error.column()),
            Category::Data | Category::Io => cause.to_owned(),
        };
        Fault { line: self.line + error.line().saturating_sub(1), path: String::new(), message }
    }
}
