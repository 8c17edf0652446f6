//! What to do about a fault.

use std::borrow::Cow;

use super::wording::quote;
use crate::Span;

/// A change to a program's text: a span, and what to write in its place.
///
/// ```
/// let mut text = String::from("let total = 120; total > \"99\"");
/// let error = stackwell::Script::compile(&text).unwrap_err();
/// for fix in error.diagnostics()[0].fixes().iter().rev() {
///     text.replace_range(fix.span().range(), fix.replacement());
/// }
/// assert_eq!(text, "let total = 120; total > 99");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    span: Span,
    replacement: String,
}

impl Fix {
    /// The text to replace. It is empty for an insertion.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What to write there.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }
}

/// Help in words, and the changes that follow it, if the text shows what they must be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    pub(super) help: Cow<'static, str>,
    /// In source order, and apart.
    pub(super) fixes: Vec<Fix>,
}

impl Advice {
    pub fn new(help: impl Into<Cow<'static, str>>) -> Advice {
        Advice { help: help.into(), fixes: Vec::new() }
    }

    /// "write `replacement`"
    pub fn write(span: Span, replacement: impl Into<String>) -> Advice {
        let replacement = replacement.into();
        Advice::new(format!("write {}", quote(&replacement))).replacing(span, replacement)
    }

    /// The same, after its reason.
    pub fn because(self, reason: &str) -> Advice {
        Advice { help: format!("{reason}: {}", self.help).into(), ..self }
    }

    pub fn replacing(mut self, span: Span, replacement: impl Into<String>) -> Advice {
        let at = self.fixes.partition_point(|fix| fix.span <= span);
        self.fixes.insert(at, Fix { span, replacement: replacement.into() });
        self
    }

    pub fn replacing_all(self, fixes: impl IntoIterator<Item = (Span, String)>) -> Advice {
        fixes.into_iter().fold(self, |advice, (span, text)| advice.replacing(span, text))
    }
}

impl From<&'static str> for Advice {
    fn from(help: &'static str) -> Advice {
        Advice::new(help)
    }
}

impl From<String> for Advice {
    fn from(help: String) -> Advice {
        Advice::new(help)
    }
}
