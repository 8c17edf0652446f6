//! The pieces of an expansion.

use proc_macro2::{Literal, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::Ident;

use crate::expr::ast::{Annotation, Expr, Extent, Form, VariableId};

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
pub fn number(mut literal: Literal, at: Extent) -> TokenStream {
    literal.set_span(Span::mixed_site().located_at(at.last));
    quote!(#literal)
}

pub fn borrow(path: &TokenStream, at: Extent) -> TokenStream {
    quote_spanned!(at.first=> &#path)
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

pub fn balanced(effects: &[TokenStream], at: Extent) -> TokenStream {
    match effects {
        [only] => only.clone(),
        _ => {
            let (first, second) = effects.split_at(effects.len() / 2);
            call(at, quote!(seq), [balanced(first, at), balanced(second, at)])
        }
    }
}

/// `n` as a typenum type.
pub fn numeral(n: usize) -> TokenStream {
    if n == 0 {
        return quote!(::stackwell::typed::support::Zero);
    }
    let (parity, half) = (if n % 2 == 1 { quote!(Odd) } else { quote!(Even) }, numeral(n / 2));
    quote!(::stackwell::typed::support::#parity<#half>)
}

pub fn hole_name(id: VariableId) -> Ident {
    format_ident!("_type{id}", span = Span::mixed_site())
}

pub fn hole_of(id: VariableId) -> TokenStream {
    let name = hole_name(id);
    quote!(#name)
}

pub fn hole(ty: TokenStream) -> TokenStream {
    quote!(::stackwell::typed::support::hole::<#ty>())
}

pub fn annotation(ty: &Annotation) -> TokenStream {
    hole(match ty {
        Annotation::Inferred => quote!(_),
        Annotation::Int => quote!(::core::primitive::i64),
        Annotation::Float => quote!(::core::primitive::f64),
        Annotation::Bool => quote!(::core::primitive::bool),
        Annotation::Str => quote!(::stackwell::typed::Str<'_>),
        Annotation::Unit => quote!(()),
        Annotation::Function(parameters, result) => {
            let at = Extent::at(Span::call_site());
            let parameters = list(parameters.iter().map(annotation).collect(), at);
            return call(at, quote!(support::signature), [parameters, annotation(result)]);
        }
    })
}

/// The declared result of the `fn` with this body.
pub fn result_of(body: &Expr) -> TokenStream {
    match &body.form {
        Form::Ascribe(ty, _) => annotation(ty),
        Form::Block(_, value) => result_of(value),
        _ => hole(quote!(_)),
    }
}

/// A Rust value, as the operand that it stands for.
pub fn operand(Expr { form, extent: at, .. }: &Expr) -> TokenStream {
    match form {
        Form::Free(path) => {
            let value = call(*at, quote!(support::rust), [borrow(path, *at)]);
            quote_spanned!(at.last=> #value.read())
        }
        Form::Computed(value) => call(*at, quote!(support::computed), [value.clone()]),
        _ => unreachable!("nothing else is a Rust value"),
    }
}

/// The hole for the type of what leaves by a label.
pub fn label_name(label: usize) -> TokenStream {
    let name = format_ident!("_label{label}", span = Span::mixed_site());
    quote!(#name)
}

pub fn item_name(index: usize) -> TokenStream {
    let name = format_ident!("_item{index}", span = Span::mixed_site());
    quote!(#name)
}
