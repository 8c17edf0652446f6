//! A prompt's memory: entries that run one after another, and see what earlier ones defined.
//!
//! A session keeps the values of its variables, and the text of the entries that defined something.
//! That text gives the next entry its names, types and functions, and is never run again. So no
//! effect runs twice, and an entry is an ordinary [`Script`] that any machine can run.
//!
//! ```
//! use stackwell::interactive::Session;
//! use stackwell::{Limits, Recorder, Value};
//!
//! let (mut session, mut host) = (Session::new(), Recorder::new());
//! let mut enter = |text| -> Result<Value, Box<dyn std::error::Error>> {
//!     let entry = session.load(text)?;
//!     Ok(session.run(&entry, &mut host, &Limits::new()).into_result()?)
//! };
//! enter("let base = print(40); let add = |x: i64| x + base;")?;
//! assert_eq!(enter("add(2)")?, Value::Int(42));
//! assert_eq!(host.output(), ["40"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod entry;
mod keep;

use self::entry::Definitions;
pub use self::entry::Entry;
use crate::Loader;
#[cfg(doc)]
use crate::Script;
use crate::runtime::{Host, Limits, Outcome, Schema, Value};
use crate::syntax::{self, LoadError};

/// The variables and items that entries have defined so far. The [module](self) has an example.
#[derive(Clone, Debug)]
pub struct Session {
    loader: Loader,
    is_typed: bool,
    inputs: Vec<Value<'static>>,
    definitions: Definitions,
}

impl Session {
    /// A session with nothing defined, whose entries are checked.
    pub fn new() -> Session {
        Session {
            loader: Loader::new().name("<prompt>"),
            is_typed: true,
            inputs: Vec::new(),
            definitions: Definitions::default(),
        }
    }

    /// A session whose entries skip the type checker.
    pub fn untyped() -> Session {
        Session { is_typed: false, ..Session::new() }
    }

    /// Gives every entry one more input, and forgets whatever has been defined.
    ///
    /// ```
    /// use stackwell::interactive::Session;
    /// use stackwell::{Type, Value};
    ///
    /// let session = Session::new().input("cents", Type::Int.into(), Value::Int(40));
    /// let entry = session.load("cents + 2")?;
    /// assert_eq!(entry.script().run(session.inputs())?, Value::Int(42));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    pub fn input(mut self, name: &str, schema: Schema, value: Value<'static>) -> Session {
        self.inputs.push(value);
        let loader = self.loader.input_schema(name, schema);
        Session { loader, definitions: Definitions::default(), ..self }
    }

    /// The values that the script of an entry takes.
    pub fn inputs(&self) -> &[Value<'static>] {
        &self.inputs
    }

    /// Whether `text` stops in the middle of something, so that a prompt should read another line.
    ///
    /// ```
    /// use stackwell::interactive::Session;
    ///
    /// assert!(Session::is_unfinished("fn double(n: i64) -> i64 {"));
    /// assert!(!Session::is_unfinished("let n = 2"));
    /// ```
    pub fn is_unfinished(text: &str) -> bool {
        syntax::is_unfinished(&entry::terminated(text))
    }

    /// Checks `text` against the definitions so far. A last `let` needs no `;`.
    pub fn load(&self, text: &str) -> Result<Entry, LoadError> {
        Entry::load(&self.loader, self.is_typed, &self.definitions, text)
    }

    /// Runs `entry`. If it ends with a value, the definitions become those that it leaves.
    ///
    /// After a stop they are as they were, though the host has seen the entry's effects.
    pub fn run(
        &mut self,
        entry: &Entry,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        entry.run(&mut self.definitions, &self.inputs, host, limits)
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}
