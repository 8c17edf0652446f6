//! Values from any `Deserializer` and to any `Serializer`, as serde's derives would map them.

mod buffer;
mod defaults;
mod enums;
mod read;
mod reading;
mod scalars;
mod write;

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer};

use self::reading::{Reading, Seed};
use super::{Schema, Value};

/// Data that does not fit a [`Schema`], or that its format could not read. `E` is the format's error.
///
/// ```
/// let schema = stackwell::Schema::parse("Vec<Line>", "struct Line { cents: i64 }")?;
/// let mut json = serde_json::Deserializer::from_str(r#"[{"cents": "n/a"}]"#);
/// let error = schema.deserialize(&mut json).unwrap_err();
/// assert_eq!(error.to_string(), r#"[0].cents: expected an integer, found "n/a""#);
/// assert_eq!(error.cause().line(), 1);
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Debug)]
pub struct DataError<E> {
    path: String,
    message: String,
    cause: E,
}

impl Schema {
    /// Reads a value of this type. Keys that it does not declare are skipped.
    ///
    /// The format must describe itself, as JSON, YAML, TOML and CBOR do. Data may nest 128 deep.
    ///
    /// ```
    /// let text = "struct Line { cents: i64 } fn main(lines: &[Line]) -> i64 { lines[1].cents }";
    /// let script = stackwell::Script::compile(text)?;
    /// let (_, schema) = script.input_schemas().next().unwrap();
    ///
    /// let json = r#"[{"cents": 5}, {"cents": 7, "sku": "A"}]"#;
    /// let lines = schema.deserialize(&mut serde_json::Deserializer::from_str(json))?;
    /// assert_eq!(serde_json::to_string(&script.run(&[lines])?)?, "7");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn deserialize<'de, D: Deserializer<'de>>(
        &self,
        deserializer: D,
    ) -> Result<Value<'static>, DataError<D::Error>> {
        let reading = Reading::new(&self.table);
        match Seed::new(&reading, self.id).deserialize(deserializer) {
            Ok(value) => {
                self.table.stamp(&value, self.id);
                Ok(value.into_value())
            }
            Err(cause) => {
                let misfit = reading.take_misfit(&cause);
                Err(DataError { path: misfit.path(), message: misfit.message, cause })
            }
        }
    }
}

impl<E> DataError<E> {
    /// Where in the data, such as `lines[2].price`. Empty at its top.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// What is wrong there.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The format's own error, which may know the line.
    pub fn cause(&self) -> &E {
        &self.cause
    }
}

impl<E> fmt::Display for DataError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.path, if self.path.is_empty() { "" } else { ": " }, self.message)
    }
}

impl<E: fmt::Debug> std::error::Error for DataError<E> {}
