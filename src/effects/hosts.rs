//! The interpretations of printing and state (the paper's §2.7 and §3.4), as layers over a host.

use std::fmt;
use std::io::{self, Write};
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};

use crate::runtime::{Host, Limits, StopKind, Value};

/// Wraps any [`Host`] in another that changes one thing.
///
/// An effect meets the last wrapper first. To keep hold of a host, wrap `&mut` it. The hosts to
/// start from are [`Silent`](crate::Silent), the paper's pure state, and
/// [`Recorder`](crate::Recorder), its `runList`.
pub trait Interpret: Host + Sized {
    /// `run`: writes each line to `writer`, and not to this host.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent, effects::Interpret};
    ///
    /// let mut host = Silent::new().print_to(Vec::new());
    /// Script::compile("print(1.0)")?.run_with(&[], &mut host, &Limits::new()).into_result()?;
    /// assert_eq!(host.finish()?, b"1.0\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn print_to<W: Write>(self, writer: W) -> Printer<Self, W> {
        Printer { host: self, writer, error: None }
    }

    /// `runPos`: prints only what `keep` accepts. The [module](super) has an example.
    fn filter(self, mut keep: impl FnMut(&Value<'_>) -> bool) -> impl Host {
        let print = move |host: &mut Self, value: &Value<'_>| {
            if keep(value) { host.print(value) } else { Ok(()) }
        };
        Printing { host: self, print }
    }

    /// `runStep`: calls `wait` after each line. An error from it stops the run.
    ///
    /// ```
    /// use stackwell::{Limits, Recorder, Script, StopKind, effects::Interpret};
    ///
    /// let (script, mut lines) = (Script::compile("print(1); print(2)")?, Recorder::new());
    /// let quit = || Err(StopKind::Cancelled);
    /// let outcome = script.run_with(&[], &mut (&mut lines).stepped(quit), &Limits::new());
    /// assert!(outcome.result().is_err() && lines.output() == ["1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn stepped(self, mut wait: impl FnMut() -> Result<(), StopKind>) -> impl Host {
        let print =
            move |host: &mut Self, value: &Value<'_>| host.print(value).and_then(|()| wait());
        Printing { host: self, print }
    }

    /// Holds the output back, for `runRev` and `runMaybe`. [`Deferred`] has an example.
    fn deferred(self) -> Deferred<Self> {
        Deferred { host: self, held: Vec::new(), room: Limits::DEFAULT.max_memory }
    }

    /// `runRef`: uses `cell`, which other runs and threads may share, and not this host's own.
    ///
    /// ```
    /// use std::sync::atomic::AtomicI64;
    /// use stackwell::{Limits, Script, Silent, effects::Interpret};
    ///
    /// let (script, cell) = (Script::compile("set(get() + 1)")?, AtomicI64::new(0));
    /// for _ in 0..2 {
    ///     script.run_with(&[], &mut Silent::new().sharing(&cell), &Limits::new()).into_result()?;
    /// }
    /// assert_eq!(cell.into_inner(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn sharing(self, cell: &AtomicI64) -> impl Host {
        Sharing { host: self, cell }
    }

    /// `runLog`: tells `log` of each effect.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent, effects::Interpret};
    ///
    /// let (script, mut log) = (Script::compile("set(get() + 1)")?, Vec::new());
    /// let mut host = Silent::new().logged(|event| log.push(event.to_string()));
    /// script.run_with(&[], &mut host, &Limits::new()).into_result()?;
    /// drop(host);
    /// assert_eq!(log, ["Get 0", "Set 1"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    fn logged(self, log: impl FnMut(Event<'_>)) -> impl Host {
        Logged { host: self, log }
    }
}

impl<H: Host> Interpret for H {}

/// An effect that a host was asked for. `Display` gives one line, such as `Get 0`.
///
/// [`Interpret::logged`] has an example.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// This was printed.
    Print(&'a Value<'a>),
    /// The cell was read, and held this.
    Get(i64),
    /// This was written to the cell.
    Set(i64),
}

/// A host that prints to a writer: see [`Interpret::print_to`].
///
/// If the writer fails, the run stops as [`StopKind::Cancelled`], and `finish` says why.
#[derive(Debug)]
pub struct Printer<H, W> {
    host: H,
    writer: W,
    error: Option<io::Error>,
}

/// A host that prints nothing until [`commit`](Deferred::commit). Dropping it drops the output.
///
/// Past about 256 MiB of output, the run stops as [`StopKind::Memory`].
///
/// ```
/// use stackwell::{Limits, Recorder, Script, effects::Interpret};
///
/// let mut lines = Recorder::new();
/// for text in ["print(1); print(2)", "print(3); throw()"] {
///     let mut host = (&mut lines).deferred();
///     if Script::compile(text)?.run_with(&[], &mut host, &Limits::new()).result().is_ok() {
///         host.reversed().commit().unwrap();
///     }
/// }
/// assert_eq!(lines.output(), ["2", "1"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Deferred<H> {
    host: H,
    held: Vec<Value<'static>>,
    room: usize,
}

struct Printing<H, F> {
    host: H,
    print: F,
}

struct Sharing<'a, H> {
    host: H,
    cell: &'a AtomicI64,
}

struct Logged<H, F> {
    host: H,
    log: F,
}

impl<H, W: Write> Printer<H, W> {
    /// Flushes the writer and gives it back, or gives the error that stopped the run.
    pub fn finish(mut self) -> io::Result<W> {
        self.error.map_or_else(|| self.writer.flush(), Err)?;
        Ok(self.writer)
    }
}

impl<H: Host> Deferred<H> {
    /// What [`commit`](Deferred::commit) would print.
    pub fn held(&self) -> &[Value<'static>] {
        &self.held
    }

    /// The same, last line first.
    #[must_use]
    pub fn reversed(mut self) -> Deferred<H> {
        self.held.reverse();
        self
    }

    /// Prints it all to the host underneath, unless that refuses.
    pub fn commit(mut self) -> Result<(), StopKind> {
        self.held.iter().try_for_each(|value| self.host.print(value))
    }
}

/// The methods of a host that leaves the cell to the host underneath.
macro_rules! same_cell {
    () => {
        fn get(&mut self) -> i64 {
            self.host.get()
        }

        fn set(&mut self, value: i64) {
            self.host.set(value);
        }
    };
}

impl<H: Host, W: Write> Host for Printer<H, W> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        writeln!(self.writer, "{value}").map_err(|error| {
            self.error = Some(error);
            StopKind::Cancelled
        })
    }

    same_cell!();
}

impl<H: Host> Host for Deferred<H> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        let size = size_of::<Value<'_>>() + text_len(value);
        self.room = self.room.checked_sub(size).ok_or(StopKind::Memory)?;
        self.held.push(value.clone().into_owned());
        Ok(())
    }

    same_cell!();
}

impl<H: Host, F: FnMut(&mut H, &Value<'_>) -> Result<(), StopKind>> Host for Printing<H, F> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        (self.print)(&mut self.host, value)
    }

    same_cell!();
}

impl<H: Host> Host for Sharing<'_, H> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        self.host.print(value)
    }

    fn get(&mut self) -> i64 {
        self.cell.load(SeqCst)
    }

    fn set(&mut self, value: i64) {
        self.cell.store(value, SeqCst);
    }
}

impl<H: Host, F: FnMut(Event<'_>)> Host for Logged<H, F> {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        (self.log)(Event::Print(value));
        self.host.print(value)
    }

    fn get(&mut self) -> i64 {
        let value = self.host.get();
        (self.log)(Event::Get(value));
        value
    }

    fn set(&mut self, value: i64) {
        (self.log)(Event::Set(value));
        self.host.set(value);
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Event::Print(Value::Str(text)) => write!(f, "Print {text:?}"),
            Event::Print(value) => write!(f, "Print {value}"),
            Event::Get(value) => write!(f, "Get {value}"),
            Event::Set(value) => write!(f, "Set {value}"),
        }
    }
}

/// 0 for anything but a string.
pub(super) fn text_len(value: &Value<'_>) -> usize {
    if let Value::Str(text) = value { text.len() } else { 0 }
}
