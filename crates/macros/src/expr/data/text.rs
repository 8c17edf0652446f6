//! Tokens as a text for the front end, and its places as tokens again.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use stackwell_front::library;
use stackwell_front::syntax::Diagnostic;
use syn::Error;

/// How the name of a field starts that stands for a Rust method with no arguments.
pub const METHOD: &str = "__call_";

pub struct Text {
    pub text: String,
    /// Where the tokens start, after the declarations that stand for Rust's enums.
    pub start: u32,
    /// Each token, by where it ends.
    tokens: Vec<(usize, Span)>,
}

impl Text {
    pub fn new(declarations: String, tokens: TokenStream) -> Text {
        let mut text =
            Text { start: declarations.len() as u32, text: declarations, tokens: Vec::new() };
        text.write(tokens);
        text
    }

    fn write(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [token, later @ ..] = rest {
            rest = later;
            match (token, later) {
                (
                    TokenTree::Punct(dot),
                    [TokenTree::Ident(name), TokenTree::Group(arguments), after @ ..],
                ) if dot.as_char() == '.'
                    && !self.text.ends_with('.')
                    && arguments.delimiter() == Delimiter::Parenthesis
                    && arguments.stream().is_empty()
                    && self.may_be_rusts(&name.to_string()) =>
                {
                    self.word(&format!(".{METHOD}{name}"), name.span());
                    rest = after;
                }
                (TokenTree::Group(group), _) => {
                    let is_single = group.stream().into_iter().count() == 1;
                    let (open, close) = match group.delimiter() {
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::None if is_single => ("", ""),
                        _ => ("(", ")"),
                    };
                    self.word(open, group.span_open());
                    self.write(group.stream());
                    self.word(close, group.span_close());
                }
                (TokenTree::Punct(punct), _) => {
                    self.word(&punct.to_string(), punct.span());
                    if punct.spacing() == Spacing::Joint {
                        self.text.pop();
                    }
                }
                _ => self.word(&token.to_string(), token.span()),
            }
        }
    }

    /// Whether a method of this name, on what has just been written, is not the language's.
    fn may_be_rusts(&self, name: &str) -> bool {
        const OF_EXPRESSIONS: [&str; 4] = ["eval", "try_eval", "compile", "erase"];
        const OF_THE_RESOLVER: [&str; 6] =
            ["or_default", "iter_mut", "values_mut", "as_mut", "to_string", "chars"];
        let is_own = library::DO_NOTHING.contains(&name) || OF_THE_RESOLVER.contains(&name);
        !is_own && !OF_EXPRESSIONS.contains(&name) && library::named(name).is_empty()
    }

    fn word(&mut self, word: &str, span: Span) {
        self.text += word;
        self.tokens.push((self.text.len(), span));
        self.text.push(' ');
    }

    fn token_at(&self, offset: u32) -> Span {
        let at = self.tokens.partition_point(|&(end, _)| end <= offset as usize);
        self.tokens.get(at).or(self.tokens.last()).map_or_else(Span::call_site, |&(_, span)| span)
    }

    /// The token that names `name` in or at the start of `span`, for its hygiene.
    pub fn span_of(&self, span: stackwell_front::Span, name: &str) -> Span {
        self.token_at(span.start + self.text[span.range()].find(name).unwrap_or(0) as u32)
    }

    pub fn error(&self, fault: &Diagnostic) -> Error {
        let ends = [fault.span().start, fault.span().end.saturating_sub(1).max(fault.span().start)];
        let ends = ends.map(|offset| TokenTree::from(syn::Ident::new("_", self.token_at(offset))));
        let help = fault.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let message = format!("{}{help}", fault.message());
        let message = match message.contains(METHOD) {
            true => message.replace(METHOD, "").replace("field", "method"),
            false => message,
        };
        Error::new_spanned(TokenStream::from_iter(ends), message)
    }
}
