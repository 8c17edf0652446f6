//! The methods that let a program read a type.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Fields;
use syn::ext::IdentExt;

use super::item::{Item, Variant};

pub(super) struct Methods {
    /// Those of `Lend`.
    pub(super) lend: TokenStream,
    pub(super) describe: TokenStream,
    pub(super) kind: TokenStream,
}

pub(super) fn methods(item: &Item<'_>) -> Methods {
    let (api, name) = (quote!(::stackwell::__derive), item.input.ident.unraw().to_string());
    let kind = if item.is_enum {
        quote!(::stackwell::Type::Enum)
    } else {
        quote!(::stackwell::Type::Struct)
    };
    let (paths, tags) = (item.variants.iter().map(|it| &it.path), 0..item.variants.len());
    let parts = item.variants.iter().flat_map(|Variant { path, fields, .. }| {
        fields.iter().enumerate().map(move |(index, field)| {
            let (member, lent) = (&field.member, field.through("Readable", "lent"));
            quote!((#path { #member: __part, .. }, #index) => #lent(__part),)
        })
    });
    let variants = item.variants.iter().map(described);
    let lend = quote! {
        #[inline]
        fn lend(&self) -> #api::Lent<'_> {
            #api::Lent::Record(match *self { #(#paths { .. } => #tags,)* })
        }

        #[inline]
        fn part(&self, __index: ::core::primitive::usize) -> &dyn #api::Lend {
            match (self, __index) { #(#parts)* _ => &() }
        }
    };
    let describe = quote! {
        fn describe(__types: &mut #api::Describer) -> #api::Described {
            let __site = ::core::concat!(::core::line!(), ":", ::core::column!());
            __types.declare::<Self>(__site, (#name, #kind), |__types| ::std::vec![#(#variants),*])
        }
    };
    Methods { lend, describe, kind }
}

/// The method of `Laid`.
pub(super) fn layout(item: &Item<'_>) -> TokenStream {
    let api = quote!(::stackwell::__derive);
    let variants = item.variants.iter().map(|variant| {
        let fields = variant.fields.iter().enumerate().map(|(index, field)| {
            let (member, ty) = (&field.member, field.through("Readable", "field_type"));
            if item.is_enum {
                quote!(#api::VariantField::new::<#index>(#ty()))
            } else {
                quote!((::core::mem::offset_of!(Self, #member), #ty()))
            }
        });
        quote!(&[#(#fields),*])
    });
    // Each field's type is the one that `part` gives. That borrows it, so it is aligned.
    let layout = if item.is_enum {
        quote!(enumeration(&[#(#variants),*]))
    } else {
        quote!(structure(#(#variants)*))
    };
    quote! {
        fn layout() -> #api::Layout<Self> {
            unsafe { #api::Layout::#layout }
        }
    }
}

fn described(Variant { name, form, is_default, fields, .. }: &Variant<'_>) -> TokenStream {
    let form = match form {
        Fields::Unit => quote!(Unit),
        Fields::Unnamed(_) => quote!(Positional),
        Fields::Named(_) => quote!(Named),
    };
    let fields = fields.iter().map(|field| {
        let (name, describe) =
            (field.name.as_deref().unwrap_or(""), field.through("Readable", "describe"));
        quote!((#name, #describe(__types)))
    });
    quote! {
        ::stackwell::__derive::Variant {
            name: #name,
            form: ::stackwell::__derive::Form::#form,
            is_default: #is_default,
            fields: ::std::vec![#(#fields),*],
        }
    }
}
