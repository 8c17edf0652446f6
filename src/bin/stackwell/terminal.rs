//! Standard output and standard error.

use std::env;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use stackwell::{Host, LoadError, Stop, StopKind, Value};

/// A host that prints to standard output: line by line on a terminal, in blocks elsewhere.
pub struct Console {
    out: BufWriter<StdoutLock<'static>>,
    is_terminal: bool,
    state: i64,
    error: Option<io::Error>,
}

impl Console {
    pub fn new(state: i64) -> Console {
        let out = io::stdout().lock();
        Console { is_terminal: out.is_terminal(), out: BufWriter::new(out), state, error: None }
    }

    /// Writes what is held back, or gives the error that stopped the run.
    pub fn finish(mut self) -> io::Result<()> {
        self.error.take().map_or_else(|| self.out.flush(), Err)
    }
}

impl Host for Console {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        let written = writeln!(self.out, "{value}");
        written.and_then(|()| if self.is_terminal { self.out.flush() } else { Ok(()) }).map_err(
            |error| {
                self.error = Some(error);
                StopKind::Cancelled
            },
        )
    }

    fn get(&mut self) -> i64 {
        self.state
    }

    fn set(&mut self, value: i64) {
        self.state = value;
    }
}

pub fn error(message: &str) {
    let label = if has_color() { "\x1b[1m\x1b[91merror\x1b[0m" } else { "error" };
    complain(&format!("{label}: {message}"));
}

pub fn rejection(error: &LoadError) {
    complain(&if has_color() { error.render_colored() } else { error.to_string() });
}

pub fn stop(stop: &Stop) {
    complain(&if has_color() { stop.render_colored() } else { stop.render() });
}

fn complain(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{text}");
}

fn has_color() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_capable =
        io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb");
    !is_set("NO_COLOR") && (is_capable || is_set("CLICOLOR_FORCE"))
}
