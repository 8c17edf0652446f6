//! A struct or an enum, as programs see it.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{
    Attribute, Data, DeriveInput, Error, Fields, Generics, Ident, LitStr, Member, Result, Type,
    parse_quote,
};

pub(super) struct Item<'a> {
    pub(super) input: &'a DeriveInput,
    pub(super) is_enum: bool,
    /// A struct has one.
    pub(super) variants: Vec<Variant<'a>>,
}

pub(super) struct Variant<'a> {
    /// `Self` or `Self::Name`.
    pub(super) path: TokenStream,
    pub(super) name: String,
    pub(super) form: &'a Fields,
    pub(super) is_default: bool,
    pub(super) fields: Vec<Field<'a>>,
    pub(super) skipped: Vec<(Member, &'a Type)>,
}

pub(super) struct Field<'a> {
    pub(super) member: Member,
    pub(super) name: Option<String>,
    pub(super) ty: &'a Type,
}

impl<'a> Item<'a> {
    pub(super) fn of(input: &'a DeriveInput) -> Result<Item<'a>> {
        if let Some(attribute) = ours(&input.attrs).next() {
            return Err(Error::new_spanned(
                attribute,
                "this attribute goes on a field or a variant",
            ));
        }
        let variants = match &input.data {
            Data::Struct(data) => {
                vec![Variant::of(quote!(Self), input.ident.unraw().to_string(), &data.fields)?]
            }
            Data::Enum(data) => {
                let mut names = Names::new("variants");
                let variants =
                    data.variants.iter().map(|syn::Variant { ident, attrs, fields, .. }| {
                        let name = names.visible(ident, attrs)?.ok_or_else(|| {
                            Error::new(ident.span(), "a variant cannot be skipped; skip its fields")
                        })?;
                        let is_default = attrs.iter().any(|it| it.path().is_ident("default"));
                        Ok(Variant {
                            is_default,
                            ..Variant::of(quote!(Self::#ident), name, fields)?
                        })
                    });
                variants.collect::<Result<_>>()?
            }
            Data::Union(_) => {
                return Err(Error::new(
                    input.ident.span(),
                    "a program cannot use a union; use an enum",
                ));
            }
        };
        Ok(Item { input, is_enum: matches!(input.data, Data::Enum(_)), variants })
    }

    fn fields(&self) -> impl Iterator<Item = &Field<'a>> {
        self.variants.iter().flat_map(|variant| &variant.fields)
    }

    /// A type named for each field, which lets an error say which field it is about.
    pub(super) fn markers(&self) -> TokenStream {
        let mut markers: Vec<_> = self.fields().map(Field::marker).collect();
        markers.sort();
        markers.dedup();
        quote! {
            #[allow(non_camel_case_types, dead_code)]
            mod __field { #(pub struct #markers;)* }
        }
    }

    /// Its generics, with `bound` asked of whatever in its fields is generic.
    pub(super) fn generics(&self, bound: &TokenStream) -> Generics {
        let mut generics = self.input.generics.clone();
        let parameters: Vec<_> = self.input.generics.type_params().map(|it| &it.ident).collect();
        for Field { ty, .. } in self.fields() {
            let mentions = |name: &Ident| mentions(ty.to_token_stream(), name);
            let used: Vec<_> = parameters.iter().filter(|name| mentions(name)).collect();
            let predicates = &mut generics.make_where_clause().predicates;
            // A bound on a field that holds the type itself would go round in a circle.
            if mentions(&self.input.ident) {
                predicates.extend(
                    used.iter().map(|name| -> syn::WherePredicate { parse_quote!(#name: #bound) }),
                );
            } else if !used.is_empty() {
                predicates.push(parse_quote!(#ty: #bound));
            }
        }
        generics
    }

    /// `impl … name for Self where …`
    pub(super) fn header(&self, generics: &Generics, name: TokenStream) -> TokenStream {
        let (ident, (parameters, arguments, bounds)) =
            (&self.input.ident, generics.split_for_impl());
        quote!(#[automatically_derived] impl #parameters #name for #ident #arguments #bounds)
    }
}

impl<'a> Variant<'a> {
    fn of(path: TokenStream, name: String, form: &'a Fields) -> Result<Variant<'a>> {
        let (mut names, mut fields, mut skipped) = (Names::new("inputs"), Vec::new(), Vec::new());
        for (field, member) in form.iter().zip(form.members()) {
            let unnamed = format_ident!("_{}", fields.len());
            match names.visible(field.ident.as_ref().unwrap_or(&unnamed), &field.attrs)? {
                Some(name) => {
                    fields.push(Field {
                        member,
                        name: field.ident.as_ref().map(|_| name),
                        ty: &field.ty,
                    });
                }
                None => skipped.push((member, &field.ty)),
            }
        }
        Ok(Variant { path, name, form, is_default: false, fields, skipped })
    }
}

impl Field<'_> {
    fn marker(&self) -> Ident {
        match &self.member {
            Member::Named(name) => name.clone(),
            Member::Unnamed(index) => format_ident!("_{}", index.index),
        }
    }

    /// `<Type as Trait<marker>>::item`
    pub(super) fn through(&self, name: &str, item: &str) -> TokenStream {
        let (ty, marker, span) = (self.ty, self.marker(), self.ty.span());
        let (name, item) = (Ident::new(name, span), Ident::new(item, span));
        quote_spanned!(span=> <#ty as ::stackwell::__derive::#name<__field::#marker>>::#item)
    }
}

/// The names taken so far among some fields or variants.
struct Names {
    plural: &'static str,
    taken: Vec<String>,
}

impl Names {
    fn new(plural: &'static str) -> Names {
        Names { plural, taken: Vec::new() }
    }

    /// The name that programs use, or `None` if it is skipped.
    fn visible(&mut self, ident: &Ident, attributes: &[Attribute]) -> Result<Option<String>> {
        let (mut name, mut span, mut is_skipped) = (ident.unraw().to_string(), ident.span(), false);
        for attribute in ours(attributes) {
            attribute.parse_nested_meta(|option| {
                if option.path.is_ident("skip") {
                    is_skipped = true;
                } else if option.path.is_ident("rename") {
                    let text: LitStr = option.value()?.parse()?;
                    let ident = text.parse_with(Ident::parse_any).ok().filter(|ident| ident != "_");
                    let ident = ident.ok_or_else(|| {
                        Error::new(text.span(), "a program could not use this name")
                    })?;
                    (name, span) = (ident.unraw().to_string(), text.span());
                } else {
                    return Err(option.error("expected `skip` or `rename = \"name\"`"));
                }
                Ok(())
            })?;
        }
        if !is_skipped && self.taken.contains(&name) {
            return Err(Error::new(span, format!("two {} are named `{name}`", self.plural)));
        }
        Ok((!is_skipped).then(|| self.taken.push_mut(name).clone()))
    }
}

fn ours(attributes: &[Attribute]) -> impl Iterator<Item = &Attribute> {
    attributes.iter().filter(|attribute| attribute.path().is_ident("stackwell"))
}

fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(ident) => ident == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}
