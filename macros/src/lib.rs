//! The macros of `stackwell`. Use them through that crate, which documents them.

mod expr;

use proc_macro::TokenStream;

#[allow(missing_docs, reason = "rustdoc would append them to those of the re-export")]
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    expr::expand(input.into()).into()
}
