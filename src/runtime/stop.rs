//! How a run ends.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::{Position, Source, Span};
use crate::syntax::{Report, Style};

/// The messages of the exceptions that the language itself raises.
pub(crate) mod message {
    pub(crate) const DIVISION_BY_ZERO: &str = "division by zero";
    pub(crate) const INTERRUPTED: &str = "interrupted";
}

/// Why a run ended without a value.
///
/// ```
/// let stop = stackwell::Script::compile("catch(9223372036854775807 + 1, 0)")?.run(&[]).unwrap_err();
/// assert_eq!(stop.kind(), stackwell::StopKind::Overflow);
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StopKind {
    /// An exception that nothing caught. No other kind can be caught.
    Exception,
    /// Every path ended in `fail()`.
    NoResult,
    /// An integer result did not fit `i64`.
    Overflow,
    /// An operation met values of the wrong type: unchecked code, or inputs not as declared.
    Stuck,
    /// The run needed more steps than [`Limits::fuel`](crate::Limits::fuel).
    Fuel,
    /// More calls were in progress than [`Limits::max_depth`](crate::Limits::max_depth).
    Depth,
    /// More memory was live than [`Limits::max_memory`](crate::Limits::max_memory).
    Memory,
    /// A search had more paths than [`Limits::max_paths`](crate::Limits::max_paths).
    Paths,
    /// The run took longer than [`Limits::timeout`](crate::Limits::timeout).
    Timeout,
    /// A [`Handle`](crate::Handle) or the host cancelled the run.
    Cancelled,
    /// A host function panicked.
    Panic,
}

/// A run that ended without a value: why, where, and after how many steps.
///
/// ```
/// use stackwell::{Script, StopKind};
///
/// let stop = Script::compile("let zero = 0; 1 / zero")?.run(&[]).unwrap_err();
/// assert_eq!((stop.kind(), stop.message()), (StopKind::Exception, "division by zero"));
/// assert_eq!(stop.to_string(), "uncaught exception: division by zero at 1:15");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug, thiserror::Error)]
pub struct Stop(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: StopKind,
    message: Cow<'static, str>,
    span: Option<Span>,
    steps: u64,
    source: Option<Arc<Source>>,
}

/// The result of a run, and the steps that it took.
///
/// ```
/// use stackwell::{Limits, Script, Silent, Value};
///
/// let script = Script::compile("for _ in 0..3 {} 7")?;
/// let outcome = script.run_with(&[], &mut Silent::new(), &Limits::new());
/// assert_eq!(outcome.steps(), 3);
/// assert_eq!(outcome.into_result()?, Value::Int(7));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use = "the run may have stopped without a value"]
pub struct Outcome<T> {
    result: Result<T, Stop>,
    steps: u64,
}

impl StopKind {
    /// A short, stable name, such as `no-result`. `Display` gives the same.
    pub fn name(self) -> &'static str {
        self.words().0
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            StopKind::Exception => ("exception", ""),
            StopKind::NoResult => ("no-result", "no result: every path failed"),
            StopKind::Overflow => ("overflow", "integer overflow"),
            StopKind::Stuck => ("stuck", "the machine is stuck"),
            StopKind::Fuel => ("fuel", "out of fuel"),
            StopKind::Depth => ("depth", "too many calls in progress"),
            StopKind::Memory => ("memory", "over the memory limit"),
            StopKind::Paths => ("paths", "too many paths in the search"),
            StopKind::Timeout => ("timeout", "out of time"),
            StopKind::Cancelled => ("cancelled", "cancelled"),
            StopKind::Panic => ("panic", "a host function panicked"),
        }
    }
}

impl Stop {
    /// Why the run ended.
    pub fn kind(&self) -> StopKind {
        self.0.kind
    }

    /// An exception's own message, empty for `throw()`; for other kinds, what happened.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The expression at fault. Code that was not parsed from text has none.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// Where the expression at fault starts.
    pub fn position(&self) -> Option<Position> {
        Some(self.0.source.as_ref()?.position(self.0.span?))
    }

    /// The steps taken before the stop.
    pub fn steps(&self) -> u64 {
        self.0.steps
    }

    #[cold]
    pub(crate) fn new(kind: StopKind) -> Stop {
        Stop::with_message(kind, kind.words().1)
    }

    #[cold]
    pub(crate) fn with_message(kind: StopKind, message: impl Into<Cow<'static, str>>) -> Stop {
        let message = message.into();
        Stop(Box::new(Details { kind, message, span: None, steps: 0, source: None }))
    }

    pub(crate) fn at(mut self, span: Span) -> Stop {
        self.0.span = Some(span);
        self
    }

    pub(crate) fn after(mut self, steps: u64) -> Stop {
        self.0.steps = steps;
        self
    }

    /// Attaches the text that the span refers to.
    pub(crate) fn within(mut self, source: &Arc<Source>) -> Stop {
        self.0.source = Some(Arc::clone(source));
        self
    }

    pub(crate) fn text(&self) -> Option<&Source> {
        self.0.source.as_deref()
    }

    /// What happened, without the place.
    pub(crate) fn headline(&self) -> String {
        match (self.kind(), self.message()) {
            (StopKind::Exception, "") => "uncaught exception".to_owned(),
            (StopKind::Exception, message) => format!("uncaught exception: {message}"),
            (StopKind::Stuck, message) => format!("stuck: {message}"),
            (_, message) => message.to_owned(),
        }
    }
}

impl Stop {
    /// The stop with its source line, as the command shows it.
    ///
    /// ```
    /// let stop = stackwell::Script::compile("1 + throw()")?.run(&[]).unwrap_err();
    /// assert!(stop.render().contains("1 | 1 + throw()\n  |     ^^^^^^^"));
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn render(&self) -> String {
        self.render_in(Style::Plain)
    }

    /// What [`render`](Stop::render) gives, with ANSI colours.
    pub fn render_colored(&self) -> String {
        self.render_in(Style::Colored)
    }

    fn render_in(&self, style: Style) -> String {
        let help = match self.kind() {
            StopKind::Exception => Some("`catch(x, fallback)` gives `fallback` where `x` throws"),
            StopKind::Overflow => {
                Some("integers are exact; `wrapping_add` and its kin wrap around")
            }
            _ => None,
        };
        let place = self.text().zip(self.span());
        Report::new(&self.headline(), place, help).render(style)
    }
}

impl<T> Outcome<T> {
    /// The value, or why there is none.
    pub fn result(&self) -> Result<&T, &Stop> {
        self.result.as_ref()
    }

    /// The value, or why there is none.
    pub fn into_result(self) -> Result<T, Stop> {
        self.result
    }

    /// The steps taken: one for each call of a function, and one for each turn of a loop.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub(crate) fn new(result: Result<T, Stop>, steps: u64) -> Outcome<T> {
        Outcome { result: result.map_err(|stop| stop.after(steps)), steps }
    }

    /// Attaches the text that a stop's span refers to.
    #[inline]
    pub(crate) fn within(self, source: &Arc<Source>) -> Outcome<T> {
        Outcome { result: self.result.map_err(|stop| stop.within(source)), ..self }
    }

    /// The same outcome, with its value converted.
    #[inline]
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        Outcome { result: self.result.map(convert), steps: self.steps }
    }
}

impl PartialEq for Stop {
    fn eq(&self, other: &Stop) -> bool {
        (self.kind(), self.message(), self.span(), self.steps())
            == (other.kind(), other.message(), other.span(), other.steps())
    }
}

impl Eq for Stop {}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.headline())?;
        self.position().map_or(Ok(()), |position| write!(f, " at {position}"))
    }
}

impl fmt::Display for StopKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
