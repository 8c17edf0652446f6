//! Rust's paths, some of which the language cannot spell.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use stackwell_front::syntax;

/// How many tokens there are in the path at the start of `tokens`, and whether only Rust can read
/// it: `self`, `crate::X`, `::x::Y`, `<T as U>::X` or `f::<3>`.
pub fn leading(tokens: &[TokenTree]) -> Option<(usize, bool)> {
    let (mut length, mut is_rusts) = match tokens {
        [TokenTree::Ident(name), ..] => {
            let name = name.to_string();
            let is_root = matches!(&*name, "self" | "Self" | "crate" | "super" | "$crate");
            if !is_root && syn::parse_str::<syn::Ident>(&name).is_err() {
                return None;
            }
            (1, is_root)
        }
        _ if is_separator(tokens) => (0, true),
        _ => (angled(tokens).filter(|&end| is_separator(&tokens[end..]))?, true),
    };
    while is_separator(&tokens[length..]) {
        let rest = &tokens[length + 2..];
        length += 2 + match (rest, angled(rest)) {
            ([TokenTree::Ident(_), ..], _) => 1,
            (_, Some(end)) => {
                let arguments = TokenStream::from_iter(rest[..end].iter().cloned());
                is_rusts |= syntax::parse_type(&format!("T {arguments}")).is_err();
                end
            }
            _ => 0,
        };
    }
    Some((length, is_rusts))
}

/// How many tokens there are in a leading `for<'a>`, which means nothing here.
pub fn binder(tokens: &[TokenTree]) -> Option<usize> {
    let [TokenTree::Ident(keyword), rest @ ..] = tokens else { return None };
    angled(rest).filter(|_| keyword == "for").map(|length| length + 1)
}

pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

fn is_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(a), b, ..]
        if a.as_char() == ':' && a.spacing() == Spacing::Joint && is_punct(b, ':'))
}

/// How many tokens there are in the `<…>` at the start of `tokens`, if it may hold types.
fn angled(tokens: &[TokenTree]) -> Option<usize> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        let is_arrow = at > 0 && is_punct(&tokens[at - 1], '-');
        depth += i32::from(is_punct(token, '<')) - i32::from(is_punct(token, '>') && !is_arrow);
        let is_and = is_punct(token, '&') && at > 0 && is_punct(&tokens[at - 1], '&');
        if depth <= 0 || is_and || is_punct(token, ';') || is_punct(token, '|') {
            return (depth == 0 && at > 0).then_some(at + 1);
        }
    }
    None
}
