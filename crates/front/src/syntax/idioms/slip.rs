//! The tokens around a fault.

use std::ops::{Deref, Range};

use crate::syntax::advice::Advice;
use crate::syntax::diagnostic::Diagnostic;
use crate::syntax::lexer::Token;
use crate::syntax::stray::requoted;
use crate::syntax::tokens::{Tokens, lenient};

/// Some tokens, and what to write for them.
pub(super) type Rewrite = Option<(Range<usize>, String)>;

pub(super) struct Slip<'s> {
    pub(super) tokens: Tokens<'s>,
    /// The token that the parser could not take.
    pub(super) at: usize,
}

impl Slip<'_> {
    /// The index `count` tokens before the fault, which is of no token if there are too few.
    pub(super) fn back(&self, count: usize) -> usize {
        self.at.checked_sub(count).unwrap_or(usize::MAX / 2)
    }

    /// Whether the fault goes on from the word before it, as it would from a keyword. If not, that
    /// word is likelier to be a variable's name.
    pub(super) fn follows_keyword(&self) -> bool {
        use Token::*;
        let goes_on = matches!(
            self.token(self.at),
            Name | Number | Str | Char | True | False | OpenBrace | Colon
        );
        goes_on && (!self.starts_line(self.at) || self.token(self.at) == OpenBrace)
    }

    pub(super) fn explain(
        &self,
        culprit: Range<usize>,
        message: impl Into<String>,
        help: impl Into<Advice>,
    ) -> Option<Diagnostic> {
        Some(Diagnostic::new(self.extent(culprit), message.into()).with_help(help))
    }

    /// The help is what `rewrite` gives, or else `example`.
    pub(super) fn rewrite(
        &self,
        culprit: Range<usize>,
        message: impl Into<String>,
        example: &str,
        rewrite: impl FnOnce() -> Rewrite,
    ) -> Option<Diagnostic> {
        let help = match rewrite() {
            Some((tokens, text)) => Advice::write(self.extent(tokens), naturalised(text)),
            None => format!("write it as in `{example}`").into(),
        };
        self.explain(culprit, message, help)
    }

    /// For an operator that is only spelt otherwise.
    pub(super) fn respell(&self, culprit: Range<usize>, ours: &str) -> Option<Diagnostic> {
        let help = Advice::write(self.extent(culprit.clone()), ours);
        self.explain(culprit.clone(), self.no_operator(culprit), help)
    }

    pub(super) fn no_operator(&self, culprit: Range<usize>) -> String {
        format!("there is no operator {}", crate::syntax::wording::quote(self.text(culprit)))
    }
}

impl<'s> Deref for Slip<'s> {
    type Target = Tokens<'s>;

    fn deref(&self) -> &Tokens<'s> {
        &self.tokens
    }
}

/// `text` with our quotes and our `&&` and `||`, since it is pieced together from the user's.
fn naturalised(mut text: String) -> String {
    for (token, span) in lenient(&text, 0).collect::<Vec<_>>().into_iter().rev() {
        let (start, word) = (span.range().start, &text[span.range()]);
        let is_infix = text[..start].ends_with(' ');
        let ours = match token {
            Token::Str => requoted(&text, start).map(|(_, ours)| ours),
            Token::Name if is_infix && word.eq_ignore_ascii_case("and") => Some("&&".to_owned()),
            Token::Name if is_infix && word.eq_ignore_ascii_case("or") => Some("||".to_owned()),
            _ => None,
        };
        ours.into_iter().for_each(|ours| text.replace_range(span.range(), &ours));
    }
    text
}
