//! `#[derive(Inputs)]`

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Field, Fields, Ident, LitStr, Result, parse_quote};

pub(crate) fn derive(mut input: DeriveInput) -> Result<TokenStream> {
    if let Some(attribute) =
        input.attrs.iter().find(|attribute| attribute.path().is_ident("stackwell"))
    {
        return Err(Error::new_spanned(attribute, "this attribute goes on a field"));
    }
    let fields = match &input.data {
        Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => &data.fields,
        _ => {
            return Err(Error::new(
                input.ident.span(),
                "`Inputs` needs a struct with named fields",
            ));
        }
    };
    // Spelt once, so that it has one hygiene however the struct was produced.
    let this = quote!(self);
    let is_generic = input.generics.type_params().next().is_some();
    let (mut names, mut declared, mut lent) = (Vec::new(), Vec::new(), Vec::new());
    for field @ Field { ident, ty, .. } in fields {
        let Some(name) = visible_name(field)? else { continue };
        if names.contains(&name.value()) {
            return Err(Error::new(
                name.span(),
                format!("two inputs are named `{}`", name.value()),
            ));
        }
        names.push(name.value());
        declared.push(quote_spanned!(ty.span()=> (#name, <#ty as ::stackwell::Field>::TYPE)));
        lent.push(quote_spanned!(ty.span()=> <#ty as ::stackwell::Field>::input(&#this.#ident)));
        if is_generic {
            input
                .generics
                .make_where_clause()
                .predicates
                .push(parse_quote!(#ty: ::stackwell::Field));
        }
    }
    let (name, (parameters, arguments, bounds)) = (&input.ident, input.generics.split_for_impl());
    Ok(quote! {
        #[automatically_derived]
        impl #parameters ::stackwell::Inputs for #name #arguments #bounds {
            const FIELDS: &'static [(&'static ::core::primitive::str, ::stackwell::Type)] =
                &[#(#declared),*];

            #[inline]
            fn with_inputs<__R>(
                &#this,
                __run: impl ::core::ops::FnOnce(&[::stackwell::Input<'_>]) -> __R,
            ) -> __R {
                __run(&[#(#lent),*])
            }
        }
    })
}

/// The name that programs use for `field`, or `None` if it is skipped.
fn visible_name(field: &Field) -> Result<Option<LitStr>> {
    let mut name =
        field.ident.as_ref().map(|ident| LitStr::new(&ident.unraw().to_string(), ident.span()));
    let mut skipped = false;
    for attribute in field.attrs.iter().filter(|attribute| attribute.path().is_ident("stackwell")) {
        attribute.parse_nested_meta(|option| {
            if option.path.is_ident("skip") {
                skipped = true;
            } else if option.path.is_ident("rename") {
                let text: LitStr = option.value()?.parse()?;
                let ident = text.parse_with(Ident::parse_any);
                let ident = ident
                    .ok()
                    .filter(|ident| ident != "_")
                    .ok_or_else(|| Error::new(text.span(), "a program could not use this name"))?;
                name = Some(LitStr::new(&ident.unraw().to_string(), text.span()));
            } else {
                return Err(option.error("expected `skip` or `rename = \"name\"`"));
            }
            Ok(())
        })?;
    }
    Ok(name.filter(|_| !skipped))
}
