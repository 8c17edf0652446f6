//! One thing that is wrong with a program, or likely to be.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::advice::{Advice, Fix};
use super::render::{Report, Style};
use crate::{Position, Source, Span};

/// One error or warning. `Display` gives its place and message on one line.
///
/// ```
/// let error = stackwell::Script::compile("let total = 1; totl").unwrap_err();
/// let fault = &error.diagnostics()[0];
/// assert_eq!(fault.to_string(), "1:16: cannot find `totl`");
/// assert_eq!(fault.help(), Some("did you mean `total`?"));
/// assert_eq!(fault.fixes()[0].replacement(), "total");
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic {
    details: Box<Details>,
}

#[derive(Clone, Debug)]
struct Details {
    message: Cow<'static, str>,
    span: Span,
    advice: Option<Advice>,
    related: Option<(Span, Cow<'static, str>)>,
    kind: Kind,
    /// Given once the passes are over.
    place: Option<(Position, Arc<Source>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Error,
    UnknownName,
    Warning(&'static str),
    Denied(&'static str),
}

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// The text at fault.
    pub fn span(&self) -> Span {
        self.details.span
    }

    /// Where that text starts.
    pub fn position(&self) -> Position {
        self.details.place.as_ref().map_or(Position::START, |(position, _)| *position)
    }

    /// How to fix it, if that is known.
    pub fn help(&self) -> Option<&str> {
        self.details.advice.as_ref().map(|advice| &*advice.help)
    }

    /// The changes that carry out the help, to be made together. They are in source order, and do
    /// not overlap. There are none if only the author can know what to write.
    pub fn fixes(&self) -> &[Fix] {
        self.details.advice.as_ref().map_or(&[], |advice| &advice.fixes)
    }

    /// For a warning, denied or not, the name that `#[allow(…)]` takes to silence it.
    ///
    /// ```
    /// let script = stackwell::Script::compile("let rate = 19; 100")?;
    /// assert_eq!(script.warnings()[0].lint(), Some("unused_variables"));
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn lint(&self) -> Option<&'static str> {
        match self.details.kind {
            Kind::Warning(lint) | Kind::Denied(lint) => Some(lint),
            Kind::Error | Kind::UnknownName => None,
        }
    }

    /// The name that nothing defines, if that is the fault and it could be an input's.
    ///
    /// ```
    /// let error = stackwell::Script::compile("price * 2").unwrap_err();
    /// assert_eq!(error.diagnostics()[0].unknown_name(), Some("price"));
    /// ```
    pub fn unknown_name(&self) -> Option<&str> {
        let (_, source) = self.details.place.as_ref()?;
        let name = source.text.get(self.span().range())?.trim_start_matches("r#");
        self.is_of_unknown_name().then_some(name)
    }

    /// All of it, with its source lines, as the command shows it.
    pub fn render(&self) -> String {
        self.styled(Style::Plain)
    }

    /// The same, with ANSI colours.
    pub fn render_colored(&self) -> String {
        self.styled(Style::Colored)
    }

    pub(super) fn styled(&self, style: Style) -> String {
        let Details { message, span, related, kind, place, .. } = &*self.details;
        let report = Report {
            is_warning: matches!(kind, Kind::Warning(_)),
            related: related.as_ref().map(|(span, label)| (*span, &**label)),
            fixes: self.fixes(),
            ..Report::new(message, place.as_ref().map(|(_, text)| (&**text, *span)), self.help())
        };
        report.render(style)
    }

    /// Changes the words of the help, and leaves its fixes.
    pub(super) fn reword(&mut self, help: String) {
        self.details.advice.get_or_insert(Advice::new("")).help = help.into();
    }
}

/// What the passes build one with.
#[doc(hidden)]
impl Diagnostic {
    #[cold]
    pub fn new(span: Span, message: impl Into<Cow<'static, str>>) -> Diagnostic {
        let (message, kind) = (message.into(), Kind::Error);
        let details = Details { message, span, kind, advice: None, related: None, place: None };
        Diagnostic { details: Box::new(details) }
    }

    /// The same fault, with its line and column in `source`.
    pub fn placed(mut self, source: &Arc<Source>) -> Diagnostic {
        self.details.place = Some((source.position(self.span()), Arc::clone(source)));
        self
    }

    pub fn with_help(mut self, help: impl Into<Advice>) -> Diagnostic {
        self.advise(help.into());
        self
    }

    /// Keeps the help that it has if there is no other.
    pub fn with_any_help(self, help: Option<impl Into<Advice>>) -> Diagnostic {
        help.into_iter().fold(self, Diagnostic::with_help)
    }

    pub fn advise(&mut self, advice: Advice) {
        self.details.advice = Some(advice);
    }

    /// Marks a second place that explains the first.
    pub fn with_related(mut self, span: Span, label: impl Into<Cow<'static, str>>) -> Diagnostic {
        self.details.related = Some((span, label.into()));
        self
    }

    pub fn of_unknown_name(mut self) -> Diagnostic {
        self.details.kind = Kind::UnknownName;
        self
    }

    pub fn is_of_unknown_name(&self) -> bool {
        self.details.kind == Kind::UnknownName
    }

    pub fn of_lint(mut self, lint: &'static str) -> Diagnostic {
        self.details.kind = Kind::Warning(lint);
        self
    }

    /// A warning as an error.
    pub fn denied(mut self) -> Diagnostic {
        self.details.kind = self.lint().map_or(self.details.kind, Kind::Denied);
        self
    }
}

impl PartialEq for Diagnostic {
    fn eq(&self, other: &Diagnostic) -> bool {
        let (a, b) = (&*self.details, &*other.details);
        (&a.message, a.span, &a.advice, &a.related, a.kind, self.position())
            == (&b.message, b.span, &b.advice, &b.related, b.kind, other.position())
    }
}

impl Eq for Diagnostic {}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.position(), self.message())
    }
}
