//! All the faults that a program was rejected for.

use std::fmt;
use std::sync::Arc;

use super::diagnostic::Diagnostic;
use super::render::Style;
use crate::{Source, Span};

/// More faults than this are counted, but not described.
pub const MAX_DIAGNOSTICS: usize = 50;

/// A program that was rejected, with each fault found in it.
///
/// `Display` renders the faults as the command does, with their source lines.
///
/// ```
/// let error = stackwell::Script::compile("1 + 2.0").unwrap_err();
/// assert_eq!(error.diagnostics()[0].position().column(), 5);
/// assert!(error.to_string().contains("help: write `1.0`"));
/// ```
#[derive(Clone, thiserror::Error)]
pub struct LoadError {
    /// Never empty.
    diagnostics: Vec<Diagnostic>,
    omitted: usize,
}

/// The faults that the passes have found so far.
#[derive(Debug, Default)]
pub struct Diagnostics {
    found: Vec<Diagnostic>,
    omitted: usize,
}

impl LoadError {
    /// The faults, in source order: at least one, and at most 50.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Where the first fault is.
    pub fn span(&self) -> Span {
        self.diagnostics[0].span()
    }

    /// Gives each fault the help that `advise` has for it, if any, in place of its own.
    ///
    /// ```
    /// let error = stackwell::Script::compile("price * 2").unwrap_err().with_help(|fault| {
    ///     fault.unknown_name().map(|name| format!("add the column `{name}` to the sheet"))
    /// });
    /// assert!(error.to_string().ends_with("help: add the column `price` to the sheet"));
    /// ```
    #[must_use]
    pub fn with_help(mut self, mut advise: impl FnMut(&Diagnostic) -> Option<String>) -> LoadError {
        for fault in &mut self.diagnostics {
            advise(fault).into_iter().for_each(|help| fault.reword(help));
        }
        self
    }

    /// What `Display` gives, with ANSI colours.
    pub fn render_colored(&self) -> String {
        self.render(Style::Colored)
    }

    fn render(&self, style: Style) -> String {
        let reports = self.diagnostics.iter().map(|fault| fault.styled(style));
        let rest = (self.omitted > 0).then(|| format!("and {} more errors", self.omitted));
        reports.chain(rest).collect::<Vec<_>>().join("\n\n")
    }
}

impl Diagnostics {
    /// Records a fault. `describe` may be slow, so it runs only if the fault will be shown.
    pub fn report(&mut self, describe: impl FnOnce() -> Diagnostic) {
        self.record(describe, |earlier, fault| earlier.message() == fault.message());
    }

    /// The same, unless there is a fault at that place already. A template's code all has one span,
    /// and may meet one mistake in several ways.
    pub fn report_once(&mut self, describe: impl FnOnce() -> Diagnostic) {
        self.record(describe, |_, _| true);
    }

    fn record(
        &mut self,
        describe: impl FnOnce() -> Diagnostic,
        is_repeat: fn(&Diagnostic, &Diagnostic) -> bool,
    ) {
        if self.is_full() {
            return self.omitted += 1;
        }
        let fault = describe();
        if !self.found.iter().any(|it| it.span() == fault.span() && is_repeat(it, &fault)) {
            self.found.push(fault);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// Whether the next fault will be only counted.
    pub fn is_full(&self) -> bool {
        self.found.len() == MAX_DIAGNOSTICS
    }

    /// The fault at `span`, for a later pass that knows more about it.
    pub fn at(&mut self, span: Span) -> Option<&mut Diagnostic> {
        self.found.iter_mut().find(|fault| fault.span() == span)
    }

    /// Takes back the fault at `span`, if another inside `cause` accounts for it.
    pub fn excuse(&mut self, span: Span, cause: Span) {
        let is_inside = |it: Span| it != span && cause.start <= it.start && it.end <= cause.end;
        if self.found.iter().any(|fault| is_inside(fault.span())) {
            self.found.retain(|fault| fault.span() != span);
        }
    }

    /// How many faults there have been.
    pub fn count(&self) -> usize {
        self.found.len() + self.omitted
    }

    pub fn or<T>(self, success: T) -> Result<T, Diagnostics> {
        if self.found.is_empty() { Ok(success) } else { Err(self) }
    }

    pub fn into_error(mut self, source: Arc<Source>) -> LoadError {
        self.found.sort_by_key(|fault| fault.span().start);
        let mut diagnostics: Vec<Diagnostic> = Vec::new();
        for fault in self.found {
            let fault = fault.placed(&source);
            // Faults that one change mends are one mistake, and so are the uses of one name.
            let repeats = |earlier: &Diagnostic| match fault.fixes() {
                [] => fault.unknown_name().is_some_and(|name| earlier.unknown_name() == Some(name)),
                fixes => earlier.fixes() == fixes,
            };
            if !diagnostics.iter().any(repeats) {
                diagnostics.push(fault);
            }
        }
        LoadError { diagnostics, omitted: self.omitted }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(fault: Diagnostic) -> Diagnostics {
        Diagnostics { found: vec![fault], omitted: 0 }
    }
}

impl FromIterator<Diagnostic> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostic>>(faults: I) -> Diagnostics {
        let mut all = Diagnostics::default();
        faults.into_iter().for_each(|fault| all.report(|| fault));
        all
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Style::Plain))
    }
}

/// The same as `Display`, since this is what `unwrap` and `main` print.
impl fmt::Debug for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
