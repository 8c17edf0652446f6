//! The pieces of an expansion.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

/// The first and last tokens of some text. Stable Rust cannot join two spans, but rustc does when
/// they are the ends of an expression.
#[derive(Clone, Copy)]
pub struct Extent {
    pub first: Span,
    pub last: Span,
}

impl Extent {
    pub fn at(span: Span) -> Extent {
        Extent { first: span, last: span }
    }
}

/// A call of `stackwell::typed::path` that, to rustc, covers the text `at`.
pub fn call(
    at: Extent,
    path: TokenStream,
    arguments: impl IntoIterator<Item = TokenStream>,
) -> TokenStream {
    let path = quote!(::stackwell::typed::#path).into_iter().map(|mut token| {
        token.set_span(at.first);
        token
    });
    let arguments = arguments.into_iter();
    quote_spanned!(at.last=> #(#path)*(#(#arguments),*))
}

/// It is marked as the macro's own, since lints would look for its suffix in the text.
pub fn literal(mut literal: Literal, at: Extent) -> TokenStream {
    literal.set_span(Span::mixed_site().located_at(at.last));
    quote!(#literal)
}

pub fn borrow(path: &TokenStream, at: Extent) -> TokenStream {
    quote_spanned!(at.first=> &#path)
}

/// A Rust function, an expression that gives a function, or such a function, as an expression.
pub fn function(path: &TokenStream, at: Extent) -> TokenStream {
    call(at, quote!(support::function), [kept(path, at)])
}

/// A clone of a Rust value if it can have one, and otherwise a reference.
pub fn kept(path: &TokenStream, at: Extent) -> TokenStream {
    let named = call(at, quote!(support::named), [borrow(path, at)]);
    quote_spanned!(at.last=> #named.keep())
}

pub fn ascribe(hole: TokenStream, value: TokenStream, at: Extent) -> TokenStream {
    call(at, quote!(support::ascribe), [hole, value])
}

pub fn list(items: Vec<TokenStream>, at: Extent) -> TokenStream {
    let support = quote_spanned!(at.last=> ::stackwell::typed::support);
    items.iter().rfold(
        quote_spanned!(at.last=> #support::HNil),
        |tail, head| quote_spanned!(at.last=> #support::HCons { head: #head, tail: #tail }),
    )
}

/// `n` as a typenum type.
pub fn numeral(n: usize) -> TokenStream {
    if n == 0 {
        return quote!(::stackwell::typed::support::Zero);
    }
    let (parity, half) = (if n % 2 == 1 { quote!(Odd) } else { quote!(Even) }, numeral(n / 2));
    quote!(::stackwell::typed::support::#parity<#half>)
}

pub fn hole(ty: TokenStream) -> TokenStream {
    quote!(::stackwell::typed::support::hole::<#ty>())
}

/// The hole for a known exception bit.
pub fn bit(throws: bool) -> TokenStream {
    let bit = if throws { quote!(True) } else { quote!(False) };
    hole(quote!(::stackwell::typed::support::#bit))
}

/// A variable of the expansion's own.
pub fn local(kind: &str, index: usize) -> TokenStream {
    let name = format_ident!("_{kind}{index}", span = Span::mixed_site());
    quote!(#name)
}
