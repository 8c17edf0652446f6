//! Putting the error for an uncaught exception at the part that throws.

use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::{Extent, call, hole, local};

/// The places that an uncaught exception may be blamed on, in the order that they run.
#[derive(Default)]
pub struct Sites {
    count: usize,
    /// How many closures, and bodies of a `catch`, are around the text being written.
    pub sheltered: usize,
}

impl Sites {
    pub fn add(&mut self, tokens: TokenStream, at: Extent) -> TokenStream {
        if self.sheltered > 0 {
            return tokens;
        }
        self.count += 1;
        let (demand, before, after) = (demand(), verdict(self.count - 1), verdict(self.count));
        let between = call(at, quote!(support::between), [demand, before, after]);
        call(at, quote!(support::site), [between, tokens])
    }

    /// What the sites need declared, and the whole expression.
    pub fn finish(self, body: TokenStream, at: Extent) -> (TokenStream, TokenStream) {
        if self.count == 0 {
            return (TokenStream::new(), body);
        }
        let (demand, first, later) = (demand(), verdict(0), (1..=self.count).map(verdict));
        let (unit, unknown) = (hole(quote!(())), hole(quote!(_)));
        (
            quote!(let #demand = 0; let #first = #unit; #(let #later = #unknown;)*),
            call(at, quote!(support::blamed), [demand, verdict(self.count), body]),
        )
    }
}

fn demand() -> TokenStream {
    local("demand", 0)
}

fn verdict(site: usize) -> TokenStream {
    local("verdict", site)
}
