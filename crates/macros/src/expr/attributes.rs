//! Doc comments reach a macro as attributes. To the language they are comments like any other.

use proc_macro2::{Group, TokenStream, TokenTree};
use syn::{Error, Result};

/// `text` without its doc comments. Any other attribute is an error.
pub fn remove(text: TokenStream) -> Result<TokenStream> {
    let mut kept = TokenStream::new();
    let mut tokens = text.into_iter().peekable();
    while let Some(token) = tokens.next() {
        match token {
            _ if is_punct(&token, '#') => {
                tokens.next_if(|token| is_punct(token, '!'));
                if !tokens.next().is_some_and(|token| is_doc(&token)) {
                    return Err(Error::new(token.span(), "the language has no attributes"));
                }
            }
            // A new group has one span for both brackets, so the others are left as they are.
            TokenTree::Group(group) if has_any(&group) => {
                let mut bare = Group::new(group.delimiter(), remove(group.stream())?);
                bare.set_span(group.span());
                kept.extend([TokenTree::Group(bare)]);
            }
            _ => kept.extend([token]),
        }
    }
    Ok(kept)
}

fn has_any(group: &Group) -> bool {
    group.stream().into_iter().any(|token| match &token {
        TokenTree::Group(inner) => has_any(inner),
        _ => is_punct(&token, '#'),
    })
}

fn is_doc(token: &TokenTree) -> bool {
    let TokenTree::Group(group) = token else { return false };
    matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(name)) if name == "doc")
}

fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}
