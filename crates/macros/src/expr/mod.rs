//! `expr!`: from the language's text to the typed combinators.
//!
//! `lower` resolves names and removes sugar, `infer`, `throws` and `weight` decide the few things
//! that rustc cannot, and `emit` writes the combinators. Every type error is left to rustc.
//!
//! A text that uses data has no such tree. It goes to the front end, through `data`.

mod ast;
mod attributes;
mod data;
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
    let expanded = attributes::remove(input).and_then(|tokens| {
        match lower::program(&Block::parse_within.parse2(tokens.clone())?) {
            Ok(program) => Ok(emit::program(&program, &infer::program(&program))),
            Err(error) if lower::needs_data(&error) => data::expand(tokens),
            Err(error) => Err(error),
        }
    });
    expanded.unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!({ #error })
    })
}
