//! Why a program was rejected.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::render::{Report, Style};
use crate::{Position, Source, Span};

/// More faults than this are counted, but not described.
const MAX_DIAGNOSTICS: usize = 50;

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
    text: Arc<Source>,
}

/// One fault in a program. `Display` gives its place and message on one line.
///
/// ```
/// let error = stackwell::Script::compile("let total = 1; totl").unwrap_err();
/// let fault = &error.diagnostics()[0];
/// assert_eq!(fault.to_string(), "1:16: cannot find `totl`");
/// assert_eq!(fault.help(), Some("did you mean `total`?"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    message: Cow<'static, str>,
    span: Span,
    position: Position,
    help: Option<Cow<'static, str>>,
    related: Option<(Span, Cow<'static, str>)>,
}

/// The faults that a pass has found so far.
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

    /// What `Display` gives, with ANSI colours.
    pub fn render_colored(&self) -> String {
        self.render(Style::Colored)
    }

    fn render(&self, style: Style) -> String {
        let reports = self.diagnostics.iter().map(|Diagnostic(fault)| {
            let report = Report {
                title: &fault.message,
                place: Some((&self.text, fault.span)),
                related: fault.related.as_ref().map(|(span, label)| (*span, &**label)),
                help: fault.help.as_deref(),
            };
            report.render(style)
        });
        let rest = (self.omitted > 0).then(|| format!("and {} more errors", self.omitted));
        reports.chain(rest).collect::<Vec<_>>().join("\n\n")
    }
}

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The text at fault.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Where that text starts.
    pub fn position(&self) -> Position {
        self.0.position
    }

    /// How to fix it, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The same fault, with its line and column in `source`.
    #[doc(hidden)]
    pub fn placed(mut self, source: &Source) -> Diagnostic {
        self.0.position = source.position(self.0.span);
        self
    }

    #[cold]
    #[doc(hidden)]
    pub fn new(span: Span, message: impl Into<Cow<'static, str>>) -> Diagnostic {
        let (message, position) = (message.into(), Position::START);
        Diagnostic(Box::new(Details { message, span, position, help: None, related: None }))
    }

    #[doc(hidden)]
    pub fn with_help(self, help: impl Into<Cow<'static, str>>) -> Diagnostic {
        self.with_any_help(Some(help))
    }

    #[doc(hidden)]
    pub fn with_any_help(mut self, help: Option<impl Into<Cow<'static, str>>>) -> Self {
        self.0.help = help.map(Into::into).or(self.0.help.take());
        self
    }

    /// Marks a second place that explains the first.
    #[doc(hidden)]
    pub fn with_related(mut self, span: Span, label: impl Into<Cow<'static, str>>) -> Self {
        self.0.related = Some((span, label.into()));
        self
    }
}

impl Diagnostics {
    /// Records a fault. `describe` may be slow, so it runs only if the fault will be shown.
    pub fn report(&mut self, describe: impl FnOnce() -> Diagnostic) {
        if self.found.len() < MAX_DIAGNOSTICS {
            // A template's code has one span, and may meet one mistake several times.
            let fault = describe();
            if self.found.iter().all(|earlier| earlier.span() != fault.span()) {
                self.found.push(fault);
            }
        } else {
            self.omitted += 1;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn or<T>(self, success: T) -> Result<T, Diagnostics> {
        if self.found.is_empty() { Ok(success) } else { Err(self) }
    }

    pub fn into_error(mut self, source: Arc<Source>) -> LoadError {
        self.found.sort_by_key(|fault| fault.span().start);
        for Diagnostic(fault) in &mut self.found {
            fault.position = source.position(fault.span);
        }
        LoadError { diagnostics: self.found, omitted: self.omitted, text: source }
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(fault: Diagnostic) -> Diagnostics {
        Diagnostics { found: vec![fault], omitted: 0 }
    }
}

/// Program text in backticks, cut short if it would swamp a message.
pub fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// The first few of `names`, each quoted.
pub fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let shown: Vec<_> = names.by_ref().take(8).map(quote).collect();
    shown.join(", ") + if names.next().is_some() { " and more" } else { "" }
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

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position(), self.message())
    }
}
