//! `#[derive(Inputs)]`

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{DeriveInput, Result};

use super::item::Item;
use super::lend;

pub(crate) fn inputs(input: DeriveInput) -> Result<TokenStream> {
    let item = Item::of(&input)?;
    let generics = item.generics(&quote!(::stackwell::__derive::Part));
    let (markers, lend::Methods { lend, describe, kind }) = (item.markers(), lend::methods(&item));
    let layout = lend::layout(&item);
    let [lend_header, laid_header, part_header] = [quote!(Lend), quote!(Laid), quote!(Part)]
        .map(|name| item.header(&generics, quote!(::stackwell::__derive::#name)));
    let field_header = item.header(&generics, quote!(::stackwell::Field));
    // Only a struct's named fields are inputs by themselves.
    let fields = item.variants.iter().filter(|_| !item.is_enum).flat_map(|it| &it.fields);
    let (declared, lent): (Vec<_>, Vec<_>) = (fields.filter(|field| field.name.is_some()))
        .map(|field| {
            let (name, member) = (&field.name, &field.member);
            let [form, input] = ["FORM", "input"].map(|item| field.through("Readable", item));
            (quote!((#name, #form)), quote!(#input(&self.#member)))
        })
        .unzip();
    let header = item.header(&generics, quote!(::stackwell::Inputs));
    let (ident, (parameters, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    let name = ident.unraw().to_string();
    Ok(quote! {
        const _: () = {
            #markers
            #lend_header { #lend }
            #laid_header { #layout }

            #part_header {
                const KIND: ::stackwell::Type = #kind;
                #describe
            }

            #field_header {}

            impl #parameters #ident #arguments #bounds {
                #[doc(hidden)]
                #[allow(dead_code)]
                const __STACKWELL_INPUTS: ::core::primitive::bool = true;
            }

            #header {
                const NAME: &'static ::core::primitive::str = #name;
                const FIELDS: &'static [(&'static ::core::primitive::str, (::stackwell::Type, ::core::primitive::bool))] =
                    &[#(#declared),*];

                #[inline]
                fn with_inputs<__R>(
                    &self,
                    __run: impl ::core::ops::FnOnce(&[::stackwell::Input<'_>]) -> __R,
                ) -> __R {
                    __run(&[#(#lent),*])
                }
            }
        };
    })
}
