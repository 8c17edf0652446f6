//! `include_rules!`: from a file of the language to ordinary Rust.
//!
//! The front end checks the file and gives its core. `types` names each type twice, as the host and
//! as a rule holds it, and `records` declares them. `ownership` decides what is borrowed and what is
//! moved, `body` writes each function, and `entries` wraps those of the top level as expressions.
//!
//! The code is written as text: its names are all made here, and it lives in a module of its own.

mod body;
mod constants;
mod entries;
mod ownership;
mod records;
mod types;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use stackwell_front::check::{self, Environment};
use stackwell_front::syntax::ast::{Ast, Item, Syntax};
use stackwell_front::syntax::{self, Diagnostic, Diagnostics};
use stackwell_front::{Source, Span};
use syn::{Error, LitStr, Result};

use self::body::Program;
use self::ownership::Ownership;
use self::types::Catalogue;

/// What a file becomes.
struct Module {
    /// The rules' own types and functions.
    inner: String,
    /// What the host sees, and the names of those that it may use.
    host: String,
    names: BTreeSet<String>,
}

pub fn expand(input: TokenStream) -> Result<TokenStream> {
    let literal: LitStr = syn::parse2(input)?;
    let (name, refuse) = (literal.value(), |message: String| Error::new(literal.span(), message));
    let root = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let path = std::path::absolute(Path::new(&root).join(&name));
    let read = path.and_then(|path| Ok((std::fs::read_to_string(&path)?, path)));
    let (text, path) = read.map_err(|error| {
        refuse(format!(
            "cannot read `{name}`: {error}\nthe path starts at the directory of `Cargo.toml`"
        ))
    })?;
    let path = path.to_string_lossy();
    // This makes Cargo watch the file.
    let watch = quote!(
        const _: &[u8] = ::core::include_bytes!(#path);
    );

    let Module { inner, host, names } = match translate(&text) {
        Ok(module) => module,
        Err(faults) => {
            let report = faults.into_error(Arc::new(Source::new(Some(name), &text))).to_string();
            let error = refuse(report.trim_start_matches("error: ").trim_end().to_owned());
            let error = error.into_compile_error();
            return Ok(quote!(#watch #error));
        }
    };
    let [inner, host, names] =
        [inner, host, Vec::from_iter(names).join(",")].map(|code| code.parse::<TokenStream>());
    let (inner, host, names) = (inner?, host?, names?);
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    let module = format_ident!("__rules_{:08x}", hasher.finish() as u32);
    Ok(quote! {
        #[allow(warnings, unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        mod #module {
            use ::stackwell::typed::rules::*;
            #watch
            #inner
            pub mod __host {
                use super::__host;
                #host
            }
        }
        #[allow(unused_imports)]
        pub use #module::__host::{#names};
    })
}

fn translate(text: &str) -> std::result::Result<Module, Diagnostics> {
    let ast = syntax::parse(text)?;
    let mut accepted = check::typed(&ast, Environment::default(), None)?;
    accepted.program.mark_every_last_use();
    let (core, types) = (&accepted.program, accepted.types.as_ref().expect("it is typed"));
    let written = || {
        let items = top_level(&ast)?;
        let throwers = check::throwers(core, types);
        let catalogue = Catalogue::new(core, types, &throwers, items, text)?;
        let ownership = Ownership::of(core, &catalogue);
        let program =
            Program { core, catalogue: &catalogue, ownership: &ownership, throwers: &throwers };
        let mut module =
            Module { inner: program.functions()?, host: String::new(), names: BTreeSet::new() };
        for (index, record) in catalogue.records.iter().enumerate() {
            module.inner += &records::inner(&catalogue, index);
            module.host += &records::host(&catalogue, index);
            module.names.extend(record.is_public.then(|| record.name.clone()));
        }
        for entry in entries::all(&program, items, text) {
            module.inner += &entry.inner;
            module.host += &entry.host;
            module.names.insert(entry.name);
        }
        Ok(module)
    };
    written().map_err(|fault: Diagnostic| {
        let mut faults = Diagnostics::default();
        faults.report(|| fault);
        faults
    })
}

/// The file's items, which must be all that it has.
fn top_level<'a>(ast: &'a Ast<'a>) -> std::result::Result<&'a [Item<'a>], Diagnostic> {
    let stray = |span: Span| {
        Diagnostic::new(span, "a file that is compiled in may have only items")
            .with_help("put this in a function, such as `fn main() -> …`")
    };
    let (Syntax::Block(items, value), _) = &ast[ast.root] else {
        return Err(stray(ast[ast.root].1));
    };
    let statement = items.iter().find_map(|item| match item {
        Item::Let { value, .. } | Item::Expr { value, .. } => Some(*value),
        _ => None,
    });
    statement.or(*value).map_or(Ok(items), |id| Err(stray(ast[id].1)))
}
