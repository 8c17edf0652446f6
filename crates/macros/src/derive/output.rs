//! `#[derive(Output)]`

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Result, parse_quote};

use super::item::{Item, Variant};
use super::lend;

pub(crate) fn output(input: DeriveInput) -> Result<TokenStream> {
    let (item, api) = (Item::of(&input)?, quote!(::stackwell::__derive));
    let generics = item.generics(&quote!(#api::Build));
    let [build, output] =
        [quote!(#api::Build), quote!(::stackwell::Output)].map(|name| item.header(&generics, name));
    let arms = item.variants.iter().map(|variant| {
        let (name, built) = (&variant.name, built(variant));
        let pattern = if item.is_enum { quote!(#name) } else { quote!(_) };
        quote!(#pattern => ::core::option::Option::Some(#built),)
    });
    let rest = item.is_enum.then(|| quote!(_ => ::core::option::Option::None,));
    let (markers, lend) = (item.markers(), lend_unless_inputs(&item));
    let mut by_reference = generics.clone();
    by_reference.params.insert(0, parse_quote!('__p));
    let (ident, arguments) = (&input.ident, generics.split_for_impl().1);
    by_reference.make_where_clause().predicates.push(parse_quote!(#ident #arguments: 'static));
    let (parameters, _, bounds) = by_reference.split_for_impl();
    Ok(quote! {
        const _: () = {
            #markers
            #lend

            #build {
                fn build(__value: &::stackwell::Value<'_>) -> ::core::result::Result<Self, ::stackwell::Stop> {
                    #api::Record::read(__value, |__name, __fields| {
                        ::core::result::Result::Ok(match __name { #(#arms)* #rest })
                    })
                }
            }

            #output {}

            #[automatically_derived]
            impl #parameters ::stackwell::Parameter for &'__p #ident #arguments #bounds {
                type Held = #ident #arguments;
                type Of<'__a> = &'__a #ident #arguments;

                fn pass<'__a>(
                    __held: &'__a mut ::core::option::Option<Self::Held>,
                    __value: &'__a ::stackwell::Value<'_>,
                ) -> ::core::result::Result<Self::Of<'__a>, ::stackwell::Stop> {
                    ::core::result::Result::Ok(__held.insert(#api::Build::build(__value)?))
                }
            }
        };
    })
}

fn built(Variant { path, fields, skipped, .. }: &Variant<'_>) -> TokenStream {
    let fields = fields.iter().enumerate().map(|(position, field)| {
        let (member, take) = (&field.member, field.through("Buildable", "take"));
        let name = match &field.name {
            Some(name) => quote!(::core::option::Option::Some(#name)),
            None => quote!(::core::option::Option::None),
        };
        quote!(#member: #take(__fields, #name, #position)?,)
    });
    let skipped = skipped.iter().map(|(member, ty)| {
        quote_spanned!(ty.span()=> #member: <#ty as ::core::default::Default>::default(),)
    });
    quote!(#path { #(#fields)* #(#skipped)* })
}

/// The impls that `derive(Inputs)` also makes. If it has made them, these go to an unused type.
///
/// That question cannot be asked of a generic type, which must derive both.
fn lend_unless_inputs(item: &Item<'_>) -> Option<TokenStream> {
    let (ident, api) = (&item.input.ident, quote!(::stackwell::__derive));
    let lend::Methods { lend, describe, kind } = lend::methods(item);
    item.input.generics.params.is_empty().then(|| quote! {
        trait __Methods {
            fn lend(&self) -> #api::Lent<'_>;
            fn part(&self, index: ::core::primitive::usize) -> &dyn #api::Lend;
            fn describe(types: &mut #api::Describer) -> #api::Described;
        }
        impl __Methods for #ident { #lend #describe }

        #[allow(dead_code)]
        struct __Unused(#ident);
        impl ::core::borrow::Borrow<#ident> for __Unused {
            fn borrow(&self) -> &#ident { &self.0 }
        }

        #[allow(unused_imports)]
        use #api::WithoutInputs as _;
        type __Target = <#api::If<{ <#ident>::__STACKWELL_INPUTS }> as #api::Choose<__Unused, #ident>>::Type;

        #[automatically_derived]
        impl #api::Lend for __Target {
            fn lend(&self) -> #api::Lent<'_> {
                <#ident as __Methods>::lend(::core::borrow::Borrow::borrow(self))
            }

            fn part(&self, __index: ::core::primitive::usize) -> &dyn #api::Lend {
                <#ident as __Methods>::part(::core::borrow::Borrow::borrow(self), __index)
            }
        }

        #[automatically_derived]
        impl #api::Laid for __Target {}

        #[automatically_derived]
        impl #api::Part for __Target {
            const KIND: ::stackwell::Type = #kind;

            fn describe(__types: &mut #api::Describer) -> #api::Described {
                <#ident as __Methods>::describe(__types)
            }
        }

        #[automatically_derived]
        impl ::stackwell::Field for __Target {}
    })
}
