//! `include_rules!`: from a file of the language to ordinary Rust.
//!
//! The front end checks the file and gives its core. `spelling` names each type twice, as the host and
//! as a rule holds it, and `records` declares them. `ownership` decides what is borrowed and what is
//! moved, `body` writes each function, and `entries` wraps those of the top level as expressions.
//!
//! The code is written as text: its names are all made here, and it lives in a module of its own.

mod body;
mod constants;
mod entries;
mod ownership;
mod records;
mod spelling;
mod types;

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::sync::Arc;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use stackwell_front::check::{self, Accepted, Environment, Throwers};
use stackwell_front::syntax::ast::{Ast, Item, Syntax};
use stackwell_front::syntax::{self, Diagnostic, Diagnostics};
use stackwell_front::{Source, Span};
use syn::{Error, LitStr, Result};

pub use self::body::Program;
pub use self::entries::whole_text;
use self::ownership::Ownership;
pub use self::types::{Catalogue, Ty, raw};

/// What a file becomes.
pub struct Module {
    /// The rules' own types and functions.
    pub inner: String,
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

    let module = match translate(&text) {
        Ok(module) => module,
        Err(faults) => {
            let report = faults.into_error(Arc::new(Source::new(Some(name), &text))).to_string();
            let error = refuse(report.trim_start_matches("error: ").trim_end().to_owned());
            let error = error.into_compile_error();
            return Ok(quote!(#watch #error));
        }
    };
    let names: TokenStream = Vec::from_iter(module.names.iter().cloned()).join(",").parse()?;
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    let own = format_ident!("__rules_{:08x}", hasher.finish() as u32);
    let module = module.tokens(&own, quote!(Some((#name, ::core::include_str!(#path)))));
    Ok(quote! {
        #watch
        #module
        #[allow(unused_imports)]
        pub use #own::__host::{#names};
    })
}

fn translate(text: &str) -> std::result::Result<Module, Diagnostics> {
    let ast = syntax::parse(text)?;
    let mut accepted = check::typed(&ast, Environment::default(), None)?;
    accepted.program.mark_every_last_use();
    let throwers =
        check::throwers(&accepted.program, accepted.types.as_ref().expect("it is typed"));
    let module = top_level(&ast).and_then(|items| {
        with_program(&accepted, &throwers, items, text, None, |program| {
            let mut module = Module::new(program)?;
            for entry in entries::all(program, items, text) {
                module.inner += &entry.inner;
                module.host += &entry.host;
                module.names.insert(entry.name);
            }
            Ok(module)
        })
    });
    module.map_err(|fault| {
        let mut faults = Diagnostics::default();
        faults.report(|| fault);
        faults
    })
}

/// Runs `write` with all that is known of a program, whose last uses are marked, and whose `items`
/// the host may use.
///
/// The text of an `expr!` has a `start`. It runs as a whole, and has inputs, and what is declared
/// before that place stands for a Rust type.
pub fn with_program<T>(
    accepted: &Accepted,
    throwers: &Throwers,
    items: &[Item<'_>],
    text: &str,
    start: Option<u32>,
    write: impl FnOnce(&Program<'_>) -> std::result::Result<T, Diagnostic>,
) -> std::result::Result<T, Diagnostic> {
    let (core, types) = (&accepted.program, accepted.types.as_ref().expect("it is typed"));
    let catalogue = &Catalogue::new(core, types, throwers, items, text, start.unwrap_or(0))?;
    let ownership = &Ownership::of(core, catalogue);
    write(&Program { core, catalogue, ownership, throwers, is_whole: start.is_some() })
}

impl Module {
    /// The types and the functions, with no way in yet.
    pub fn new(program: &Program<'_>) -> std::result::Result<Module, Diagnostic> {
        let mut module =
            Module { inner: program.functions()?, host: String::new(), names: BTreeSet::new() };
        for (index, record) in program.catalogue.records.iter().enumerate() {
            module.inner += &records::inner(program.catalogue, index);
            module.host += &records::host(program.catalogue, index);
            module.names.extend(record.is_public.then(|| record.name.clone()));
        }
        Ok(module)
    }

    /// `file` is the name and the text that stops point into, if there are any.
    pub fn tokens(&self, name: &syn::Ident, file: TokenStream) -> TokenStream {
        let [inner, host] =
            [&self.inner, &self.host].map(|code| code.parse::<TokenStream>().expect("it is Rust"));
        quote! {
            #[allow(warnings, unused, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
            mod #name {
                pub use ::stackwell::typed::rules::*;
                static FILE: File = File::new(#file);
                #inner
                pub mod __host {
                    use super::__host;
                    #host
                }
            }
        }
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(text: &str) -> String {
        let faults = translate(text).err().expect("it is refused");
        faults.into_error(Arc::new(Source::new(None, text))).diagnostics()[0].to_string()
    }

    #[test]
    fn a_refusal_has_its_line() {
        assert_eq!(refusal("fn f() -> i64 {\n    totl\n}"), "2:5: cannot find `totl`");
        assert_eq!(
            refusal("fn f() {}\nf()"),
            "2:1: a file that is compiled in may have only items"
        );
        assert_eq!(
            refusal("fn f() -> i64 {\n    choose(1, 2)\n}"),
            "2:5: choice cannot be compiled in"
        );
    }

    #[test]
    fn what_doubles_with_each_line_is_refused() {
        let text = format!("fn f(x: i64) {{ {} }}", "let x = (x, x);".repeat(40));
        assert!(refusal(&text).contains("too many to compile in"));
    }
}
