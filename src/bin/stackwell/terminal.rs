//! Standard output and standard error.

use std::cell::RefCell;
use std::env;
use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};
use std::rc::Rc;

use stackwell::{Diagnostic, LoadError, Stop, Value};

use crate::exit::{Exit, Status};
use crate::guesses::Doubt;

/// Standard output: line by line on a terminal, in blocks elsewhere. Clones share one buffer.
#[derive(Clone)]
pub struct Console {
    out: Rc<RefCell<BufWriter<StdoutLock<'static>>>>,
    by_line: bool,
}

impl Console {
    /// `by_line` asks for whole lines at once even in a pipe.
    pub fn new(by_line: bool) -> Console {
        let out = io::stdout().lock();
        Console { by_line: by_line || out.is_terminal(), out: Rc::new(BufWriter::new(out).into()) }
    }

    /// Prints a value other than `()`, or reports a stop.
    pub fn result(&mut self, result: Result<&Value<'_>, &Stop>) -> io::Result<()> {
        match result {
            Ok(Value::Unit) => Ok(()),
            Ok(value) => writeln!(self, "{value}"),
            Err(ended) => self.flush().map(|()| stop(ended)),
        }
    }

    /// Ends a command with this result.
    pub fn finish(mut self, result: Result<&Value<'_>, &Stop>) -> Exit {
        self.result(result)?;
        self.flush()?;
        Ok(Status::of(result))
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut out = self.out.borrow_mut();
        out.write_all(bytes)?;
        if self.by_line && bytes.ends_with(b"\n") {
            out.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.borrow_mut().flush()
    }
}

/// A result on one line: a value, with a string quoted, or the kind of a stop.
pub fn summary(result: Result<&Value<'_>, &Stop>) -> String {
    match result {
        Ok(Value::Str(text)) => format!("{text:?}"),
        Ok(value) => value.to_string(),
        Err(stop) => stop.kind().to_string(),
    }
}

pub fn error(message: &str) {
    let label = if has_color() { "\x1b[1m\x1b[91merror\x1b[0m" } else { "error" };
    note(&format!("{label}: {message}"));
}

pub fn rejection(error: &LoadError) {
    note(&if has_color() { error.render_colored() } else { error.to_string() });
}

pub fn warnings(doubts: &[Doubt], warnings: &[Diagnostic]) {
    let label = if has_color() { "\x1b[1m\x1b[33mwarning\x1b[0m" } else { "warning" };
    for Doubt { message, help } in doubts {
        note(&format!("{label}: {message}\n  = help: {help}\n"));
    }
    for warning in warnings {
        note(&(if has_color() { warning.render_colored() } else { warning.render() } + "\n"));
    }
}

pub fn stop(stop: &Stop) {
    note(&if has_color() { stop.render_colored() } else { stop.render() });
}

pub fn note(text: &str) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(io::stderr(), "{text}");
}

fn has_color() -> bool {
    let is_set = |name| env::var_os(name).is_some_and(|value| !value.is_empty());
    let is_capable =
        io::stderr().is_terminal() && env::var_os("TERM").is_none_or(|term| term != "dumb");
    !is_set("NO_COLOR") && (is_capable || is_set("CLICOLOR_FORCE"))
}
