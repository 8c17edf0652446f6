//! The macros of `stackwell`. Use them through that crate, which documents them.

mod derive;
mod expr;
mod rules;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "rustdoc would append them to those of the re-export")]
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    expr::expand(input.into()).into()
}

#[allow(missing_docs, reason = "rustdoc would append them to those of the re-export")]
#[proc_macro]
pub fn include_rules(input: TokenStream) -> TokenStream {
    rules::expand(input.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Lets a program read a struct's fields as its inputs. See the trait of the same name.
#[proc_macro_derive(Inputs, attributes(stackwell))]
pub fn derive_inputs(input: TokenStream) -> TokenStream {
    let derived = syn::parse(input).and_then(derive::inputs);
    derived.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Lets a program give a struct or an enum as its value. See the trait of the same name.
#[proc_macro_derive(Output, attributes(stackwell))]
pub fn derive_output(input: TokenStream) -> TokenStream {
    let derived = syn::parse(input).and_then(derive::output);
    derived.unwrap_or_else(syn::Error::into_compile_error).into()
}
