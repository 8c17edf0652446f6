//! `expr!`: from the language's text to the typed combinators.
//!
//! `lower` resolves names and removes sugar, `infer`, `throws` and `weight` decide the few things
//! that rustc cannot, and `emit` writes the combinators. Every type error is left to rustc.

mod ast;
mod attributes;
mod emit;
mod infer;
mod lower;
mod throws;
mod weight;

use proc_macro2::TokenStream;
use quote::quote;
use syn::Block;
use syn::parse::Parser;

pub fn expand(input: TokenStream) -> TokenStream {
    let text = attributes::remove(input).and_then(|text| Block::parse_within.parse2(text));
    match text.and_then(|text| lower::program(&text)) {
        Ok(program) => emit::program(&program, &infer::program(&program)),
        Err(error) => {
            let error = error.into_compile_error();
            quote!({ #error })
        }
    }
}
