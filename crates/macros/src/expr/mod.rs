//! `expr!`: tokens in, the front end, combinators out.
//!
//! The loader's front end checks the text, in which a Rust name has an unknown type. If it has only
//! scalars and functions, `tree` writes its core as combinators. If not, `data` writes it as a file
//! of rules is written. Either way rustc checks the types and the exception bit again.

mod data;
mod enums;
mod hygiene;
mod paths;
mod sites;
mod text;
mod tokens;
mod tree;

use proc_macro2::TokenStream;
use quote::quote;
use stackwell_front::check::draft::Reading;
use stackwell_front::syntax::{Diagnostic, Diagnostics};
use stackwell_front::{Source, check, syntax};
use syn::Result;

use self::text::Text;

pub fn expand(input: TokenStream) -> TokenStream {
    let read = |reading, declarations| {
        let text = Text::new(declarations, input.clone());
        translate(&text, reading).map_err(|fault| text.error(&fault))
    };
    // If the text needs every variant to be one that it names, rustc checks that they are.
    let with_data = |enums: &enums::Enums| -> Result<TokenStream> {
        read(Reading::Data, enums::declarations(enums, false))
            .or_else(|_| read(Reading::Data, enums::declarations(enums, true)))
    };
    // Spelling only suggests what is a variant: `Country::DE` may be one, and `Fee::Max` may not.
    let all = enums::mentioned(&input);
    let likely = enums::likely(&all);
    let expanded = read(Reading::Scalars, enums::declarations(&likely, false))
        .or_else(|_| with_data(&likely))
        .or_else(|error| with_data(&all).or(Err(error)))
        .or_else(|error| read(Reading::Scalars, String::new()).or(Err(error)));
    expanded.unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!({ #error })
    })
}

fn translate(text: &Text, reading: Reading) -> std::result::Result<TokenStream, Diagnostic> {
    let first = |faults: Diagnostics| {
        faults.into_error(Source::new(None, &text.text).into()).diagnostics()[0].clone()
    };
    let mut ast = syntax::parse(&text.text).map_err(first)?;
    let renamed = hygiene::renamed(&mut ast, text);
    for (name, span, _) in ast.names_mut() {
        *name = renamed.get(&span.start).map_or(name, String::as_str);
    }
    let accepted = check::open(&ast, reading).map_err(first)?;
    match reading {
        Reading::Data => data::expression(accepted, text),
        Reading::Scalars => tree::expression(&accepted, text),
    }
}
