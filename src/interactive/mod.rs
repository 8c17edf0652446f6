//! A prompt's memory: entries that run one after another, and see what earlier ones defined.
//!
//! After an entry has run, its variables and functions are written back as source text, with values
//! in place of the code that computed them. The next entry is that text followed by its own. So no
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

mod definitions;
mod entry;

use self::definitions::Definitions;
pub use self::entry::Entry;
use crate::runtime::{Host, Limits, Outcome, Stop, StopKind, Value};
use crate::syntax::{self, LoadError};
use crate::{Loader, Script};

/// The variables and functions that entries have defined so far. The [module](self) has an example.
#[derive(Clone, Debug)]
pub struct Session {
    loader: Loader,
    definitions: Definitions,
}

impl Session {
    /// A session with nothing defined, whose entries are checked.
    pub fn new() -> Session {
        Session { loader: Loader::new().name("<prompt>"), definitions: Definitions::default() }
    }

    /// A session whose entries skip the type checker.
    pub fn untyped() -> Session {
        Session { loader: Session::new().loader.untyped(), ..Session::new() }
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
        Entry::load(&self.loader, &self.definitions, text)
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
        let Some(keeper) = &entry.keeper else { return entry.script().run_with(&[], host, limits) };
        let outcome = keeper.script.snapshot(host, limits);
        let steps = outcome.steps();
        let kept = outcome.into_result().and_then(|snapshot| {
            let (value, definitions) = Definitions::after(keeper, snapshot);
            self.definitions = self.reloadable(definitions)?;
            Ok(value)
        });
        Outcome::new(kept, steps)
    }

    /// Definitions that could not be loaded would make every later entry fail.
    fn reloadable(&self, definitions: Definitions) -> Result<Definitions, Stop> {
        let loaded: Result<Script, _> = self.loader.script(&definitions.text());
        loaded.map(|_| definitions).map_err(|error| {
            let reason = error.diagnostics()[0].message();
            Stop::with_message(
                StopKind::Memory,
                format!("the definitions are too large to keep: {reason}"),
            )
        })
    }
}

impl Default for Session {
    fn default() -> Session {
        Session::new()
    }
}
