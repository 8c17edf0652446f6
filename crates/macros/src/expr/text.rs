//! Tokens as a text for the front end, and its places as tokens again.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use stackwell_front::Span as Place;
use stackwell_front::syntax::Diagnostic;
use syn::Error;

use super::paths::{self, is_punct};
use super::tokens::Extent;

/// What tells names of one spelling apart. No token has it.
pub const MARK: &str = "\u{200b}";

pub struct Text {
    pub text: String,
    /// Where the tokens start, after the declarations that stand for Rust's enums.
    pub start: u32,
    words: Vec<Word>,
    /// The paths that the language cannot spell. The text has a [`stand_in`] for each.
    paths: Vec<String>,
}

struct Word {
    /// Where it ends in the text.
    end: usize,
    span: Span,
    /// What it stands for. An opening bracket has its whole group.
    tokens: Vec<TokenTree>,
    /// The first word after those tokens.
    next: usize,
}

fn stand_in(index: usize) -> String {
    format!("__path{index}_")
}

impl Text {
    pub fn new(declarations: String, tokens: TokenStream) -> Text {
        // The space keeps a `#!` from being taken for a script's first line.
        let text = declarations + " ";
        let mut text = Text { start: text.len() as u32, text, words: vec![], paths: vec![] };
        text.write(tokens);
        text
    }

    fn write(&mut self, tokens: TokenStream) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        while let [first, later @ ..] = rest {
            let length = match (first, paths::leading(rest)) {
                _ if let Some(length) = doc_comment(rest).or(paths::binder(rest)) => length,
                (TokenTree::Group(group), _) => {
                    self.group(group, later.first());
                    1
                }
                (_, Some((length, true))) => {
                    let path = TokenStream::from_iter(rest[..length].iter().cloned()).to_string();
                    let index = self.paths.iter().position(|it| *it == path);
                    self.word(&stand_in(index.unwrap_or(self.paths.len())), &rest[..length]);
                    self.paths.extend(index.is_none().then_some(path));
                    length
                }
                (_, path) => {
                    let length = path.map_or(1, |(length, _)| length);
                    rest[..length].iter().for_each(|token| self.token(token));
                    length
                }
            };
            rest = &rest[length..];
        }
    }

    fn token(&mut self, token: &TokenTree) {
        match token {
            TokenTree::Group(group) => self.group(group, None),
            _ => self.word(&token.to_string(), std::slice::from_ref(token)),
        }
    }

    fn group(&mut self, group: &Group, after: Option<&TokenTree>) {
        let (open, close) = match group.delimiter() {
            Delimiter::Brace => ("{", "}"),
            Delimiter::Bracket => ("[", "]"),
            Delimiter::None if !is_operand(group, after) => return self.write(group.stream()),
            _ => ("(", ")"),
        };
        let at = self.words.len();
        self.word(open, &[group.clone().into()]);
        self.write(group.stream());
        self.word(close, &[]);
        let next = self.words.len();
        (self.words[at].span, self.words[at].next) = (group.span_open(), next);
        self.words[next - 1].span = group.span_close();
    }

    /// Spaced as people write, since advice quotes the text.
    fn word(&mut self, word: &str, tokens: &[TokenTree]) {
        let is_joined = match self.words.last().map(|last| &last.tokens[..]) {
            Some([TokenTree::Punct(it)]) if it.spacing() == Spacing::Joint => true,
            Some([TokenTree::Ident(_)]) if matches!(word, "(" | "[") => true,
            _ if self.text.ends_with('.') => word != ".",
            _ => {
                matches!(word, "." | "," | ";" | ")" | "]" | "?")
                    || ["(", "[", "::"].iter().any(|end| self.text.ends_with(end))
            }
        };
        self.text.extend([if is_joined { "" } else { " " }, word]);
        let (end, next) = (self.text.len(), self.words.len() + 1);
        let span = tokens.first().map_or_else(Span::call_site, TokenTree::span);
        self.words.push(Word { end, span, tokens: tokens.to_vec(), next });
    }

    fn word_at(&self, offset: u32) -> usize {
        self.words.partition_point(|word| word.end <= offset as usize)
    }

    fn span_at(&self, offset: u32) -> Span {
        let word = self.words.get(self.word_at(offset)).or(self.words.last());
        word.map_or_else(Span::call_site, |word| word.span)
    }

    pub fn extent(&self, place: Place) -> Extent {
        let last = place.end.saturating_sub(1).max(place.start);
        Extent { first: self.span_at(place.start), last: self.span_at(last) }
    }

    /// The operator or the method's name after the operand at `place`.
    pub fn operator_after(&self, place: Place) -> Span {
        let after = &self.text[place.range().end..];
        let skipped = after.len() - after.trim_start_matches([' ', ')', '.']).len();
        self.span_at(place.end + skipped as u32)
    }

    /// The Rust expression at `place`, which may be a name within a format string.
    pub fn tokens(&self, place: Place, spelling: &str) -> TokenStream {
        let (mut at, mut tokens) = (self.word_at(place.start), Vec::new());
        if let [TokenTree::Literal(literal)] = &self.words[at].tokens[..] {
            return TokenTree::from(Ident::new_raw(spelling, literal.span())).into();
        }
        while let Some(word) = self.words.get(at).filter(|word| word.end <= place.range().end) {
            tokens.extend(word.tokens.iter().cloned());
            at = word.next;
        }
        tokens.into_iter().collect()
    }

    pub fn error(&self, fault: &Diagnostic) -> Error {
        let Extent { first, last } = self.extent(fault.span());
        let ends = [first, last].map(|span| TokenTree::from(Ident::new("_", span)));
        let help = fault.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        let mut message = format!("{}{help}", fault.message()).replace(MARK, "");
        for (index, path) in self.paths.iter().enumerate() {
            message = message.replace(&stand_in(index), path);
        }
        Error::new_spanned(TokenStream::from_iter(ends), message)
    }
}

/// Doc comments reach a macro as attributes. This gives how many tokens the first has.
fn doc_comment(tokens: &[TokenTree]) -> Option<usize> {
    let at = 1 + usize::from(is_punct(tokens.get(1)?, '!'));
    let TokenTree::Group(group) = tokens.get(at)? else { return None };
    let is_doc = group.stream().into_iter().next().is_some_and(|it| it.to_string() == "doc");
    (is_punct(&tokens[0], '#') && is_doc).then_some(at + 1)
}

/// Whether what a `macro_rules!` passed on needs brackets to stay whole.
fn is_operand(group: &Group, after: Option<&TokenTree>) -> bool {
    let is_block_like = |token: &TokenTree| matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace);
    let goes_on = matches!(after, Some(TokenTree::Punct(it)) if !";,".contains(it.as_char()));
    match &Vec::from_iter(group.stream())[..] {
        [only] => is_block_like(only) && goes_on,
        all if paths::leading(all).is_some_and(|(length, _)| length == all.len()) => false,
        _ => syn::parse2(group.stream()).is_ok_and(|it| !matches!(it, syn::Expr::Let(_))),
    }
}
