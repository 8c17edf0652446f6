//! The only way out of a machine.

use super::{Limits, StopKind, Value};

/// Gives `print`, `get`, `set` and `put` their meaning for one run.
///
/// ```
/// use stackwell::{Host, Limits, Script, StopKind, Value};
///
/// /// Adds up what is printed.
/// struct Total(i64);
///
/// impl Host for Total {
///     fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
///         let Value::Int(n) = value else { return Err(StopKind::Cancelled) };
///         self.0 += n;
///         Ok(())
///     }
///     fn get(&mut self) -> i64 {
///         self.0
///     }
///     fn set(&mut self, value: i64) {
///         self.0 = value;
///     }
/// }
///
/// let script = Script::compile("print(1); print(2); get()")?;
/// assert_eq!(script.run_with(&[], &mut Total(0), &Limits::new()).into_result()?, Value::Int(3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Host {
    /// Writes one line. An error stops the run with that kind, and cannot be caught.
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind>;

    /// Reads the cell.
    fn get(&mut self) -> i64;

    /// Writes the cell.
    fn set(&mut self, value: i64);
}

/// The host of a run that names none: it keeps the cell and discards what is printed.
///
/// ```
/// use stackwell::{Limits, Script, Silent};
///
/// let mut host = Silent::with_state(41);
/// Script::compile("set(get() + 1)")?.run_with(&[], &mut host, &Limits::new()).into_result()?;
/// assert_eq!(host.state(), 42);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Silent {
    state: i64,
}

/// A host that keeps the cell and collects what is printed, up to a size.
///
/// ```
/// use stackwell::{Limits, Recorder, Script};
///
/// let mut host = Recorder::new();
/// Script::compile("print(1); set(2)")?.run_with(&[], &mut host, &Limits::new()).into_result()?;
/// assert_eq!((host.output(), host.state()), (&["1".to_owned()][..], 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recorder {
    output: Vec<String>,
    state: i64,
    room: usize,
}

impl Silent {
    /// A host whose cell starts at 0.
    pub fn new() -> Silent {
        Silent::default()
    }

    /// A host whose cell starts at `state`.
    pub fn with_state(state: i64) -> Silent {
        Silent { state }
    }

    /// The cell's value.
    pub fn state(&self) -> i64 {
        self.state
    }
}

impl Recorder {
    /// What keeping a line costs beyond its text: a `String` and the allocator's least block.
    const LINE_OVERHEAD: usize = 56;

    /// A host whose cell starts at 0, with room for 256 MiB of output.
    pub fn new() -> Recorder {
        Recorder::with_state(0)
    }

    /// A host whose cell starts at `state`.
    pub fn with_state(state: i64) -> Recorder {
        Recorder { output: Vec::new(), state, room: Limits::DEFAULT.max_memory }
    }

    /// Stops the run with [`StopKind::Memory`] once about `bytes` more output are held.
    #[must_use]
    pub fn max_output(self, bytes: usize) -> Recorder {
        Recorder { room: bytes, ..self }
    }

    /// The lines printed so far.
    pub fn output(&self) -> &[String] {
        &self.output
    }

    /// The cell's value.
    pub fn state(&self) -> i64 {
        self.state
    }
}

impl Default for Recorder {
    fn default() -> Recorder {
        Recorder::new()
    }
}

impl Host for Silent {
    #[inline]
    fn print(&mut self, _: &Value<'_>) -> Result<(), StopKind> {
        Ok(())
    }

    #[inline]
    fn get(&mut self) -> i64 {
        self.state
    }

    #[inline]
    fn set(&mut self, value: i64) {
        self.state = value;
    }
}

impl Host for Recorder {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        let line = value.to_string();
        let size = line.len() + Recorder::LINE_OVERHEAD;
        self.room = self.room.checked_sub(size).ok_or(StopKind::Memory)?;
        self.output.push(line);
        Ok(())
    }

    fn get(&mut self) -> i64 {
        self.state
    }

    fn set(&mut self, value: i64) {
        self.state = value;
    }
}

impl<H: Host + ?Sized> Host for &mut H {
    #[inline]
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        H::print(self, value)
    }

    #[inline]
    fn get(&mut self) -> i64 {
        H::get(self)
    }

    #[inline]
    fn set(&mut self, value: i64) {
        H::set(self, value);
    }
}
