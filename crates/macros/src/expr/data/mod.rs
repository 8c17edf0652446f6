//! An `expr!` that uses data. The front end checks it, and it is written as a file of rules is.
//!
//! The front end infers the type of each Rust value from its uses. The expansion copies what the
//! text reads into values of those types, and rustc checks that each fits.

mod enums;
mod gather;
mod text;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use stackwell_front::check::expr::Expr;
use stackwell_front::syntax::Diagnostic;
use stackwell_front::{check, syntax};
use syn::{Error, Result};

use self::text::Text;
use crate::rules;

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let enums = enums::mentioned(&input);
    let attempt = |are_whole| {
        let text = Text::new(enums::declarations(&enums, are_whole), input.clone());
        translate(&text).map_err(|fault| text.error(&fault))
    };
    // If the text needs every variant to be one that it names, rustc checks that they are.
    attempt(false).or_else(|error: Error| if enums.is_empty() { Err(error) } else { attempt(true) })
}

fn translate(text: &Text) -> std::result::Result<TokenStream, Diagnostic> {
    let first = |faults: syntax::Diagnostics| {
        let source = stackwell_front::Source::new(None, &text.text);
        faults.into_error(source.into()).diagnostics()[0].clone()
    };
    let ast = syntax::parse(&text.text).map_err(first)?;
    let (mut accepted, names) = check::open(&ast).map_err(first)?;
    rules::with_program(&mut accepted, &[], &text.text, Some(text.start), |program| {
        let mut inputs = vec![None; names.len()];
        for node in &program.core.nodes {
            if let Expr::Input(index) = node.expr {
                inputs[index as usize].get_or_insert((program.catalogue.ty(node.ty), node.span));
            }
        }
        let (mut types, mut copies) = (String::new(), Vec::new());
        for (name, input) in names.iter().zip(inputs) {
            let Some((ty, span)) = input else {
                types += "(),";
                copies.push(quote!(()));
                continue;
            };
            let copy = gather::copy(program.catalogue, &ty, "__value", &mut Vec::new())
                .map_err(|reason| Diagnostic::new(span, format!("`{name}` {reason}")))?;
            types += &(program.catalogue.host(&ty, false) + ",");
            let at = text.span_of(span, name);
            let (name, copy) = (syn::Ident::new_raw(name, at), placed(code(&copy), at));
            let value = format_ident!("__value");
            copies.push(quote!({ let #value = &#name; #copy }));
        }
        let mut module = rules::Module::new(program)?;
        module.inner += &rules::whole_text(program, &types);
        let (module, host) = (module.tokens(&format_ident!("__rules")), format_ident!("__host"));
        Ok(quote!({
            #module
            #[allow(unused_imports)]
            use __rules::#host;
            #[allow(warnings, unused, clippy::all, clippy::pedantic)]
            let inputs = (|| ::core::option::Option::Some((#(#copies,)*)))();
            ::stackwell::typed::support::whole(
                ::stackwell::typed::support::hole(),
                ::stackwell::typed::rules::invoke(__rules::Whole(inputs)),
            )
        }))
    })
}

fn code(text: &str) -> TokenStream {
    text.parse().expect("it is Rust")
}

/// `tokens`, with their errors shown at `at`.
fn placed(tokens: TokenStream, at: Span) -> TokenStream {
    let each = tokens.into_iter().map(|mut token| {
        if let proc_macro2::TokenTree::Group(group) = &token {
            token = proc_macro2::Group::new(group.delimiter(), placed(group.stream(), at)).into();
        }
        token.set_span(Span::call_site().located_at(at));
        token
    });
    each.collect()
}
