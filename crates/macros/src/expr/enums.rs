//! Rust's enums, declared to the front end with the variants and fields that the text names.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use stackwell_front::annotation::Annotation;

/// The variant that stands for those that the text does not name.
pub const OTHER: &str = "__Other";

/// By name, and then by variant.
pub type Enums = BTreeMap<String, BTreeMap<String, Fields>>;

#[derive(Clone, Default)]
pub struct Fields {
    named: Option<BTreeSet<String>>,
    positional: Option<usize>,
}

/// The types before a `::Variant` that are neither built in nor declared.
pub fn mentioned(tokens: &TokenStream) -> Enums {
    let (mut enums, mut declared) = (Enums::new(), Vec::new());
    scan(tokens.clone(), &mut enums, &mut declared);
    enums.retain(|name, _| {
        !declared.contains(name) && Annotation::built_in(name, Vec::new()).is_none()
    });
    enums
}

/// Those of `enums` with a variant that is not spelt as a constant is.
pub fn likely(enums: &Enums) -> Enums {
    let mut likely = enums.clone();
    likely.retain(|_, variants| variants.keys().any(|name| name.contains(char::is_lowercase)));
    likely
}

fn scan(tokens: TokenStream, enums: &mut Enums, declared: &mut Vec<String>) {
    use TokenTree::{Ident, Punct};
    let tokens: Vec<_> = tokens.into_iter().collect();
    let is_capital = |name: &syn::Ident| name.to_string().starts_with(char::is_uppercase);
    for at in 0..tokens.len() {
        match &tokens[at..] {
            [TokenTree::Group(group), ..] => scan(group.stream(), enums, declared),
            [Ident(keyword), Ident(name), ..]
                if ["enum", "struct", "type"].iter().any(|it| keyword == it) =>
            {
                declared.push(name.to_string());
            }
            [Ident(owner), Punct(a), Punct(b), Ident(variant), after @ ..]
                if [a.as_char(), b.as_char()] == [':'; 2]
                    && owner != "Self"
                    && is_capital(owner)
                    && is_capital(variant) =>
            {
                let fields = enums.entry(owner.to_string()).or_default().entry(variant.to_string());
                let fields = fields.or_default();
                // Braces after a comparison are the block of its `if`.
                let is_compared = matches!(&tokens[..at], [.., Punct(it), Punct(_)] if "=!".contains(it.as_char()) && it.spacing() == proc_macro2::Spacing::Joint)
                    && matches!(&tokens[at - 1], Punct(it) if it.as_char() == '=');
                if let [TokenTree::Group(group), ..] = after
                    && !(is_compared && group.delimiter() == Delimiter::Brace)
                {
                    fields.add(group);
                }
            }
            _ => {}
        }
    }
}

impl Fields {
    fn add(&mut self, group: &Group) {
        let tokens: Vec<_> = group.stream().into_iter().collect();
        let is = |token: &TokenTree, symbol| matches!(token, TokenTree::Punct(it) if it.as_char() == symbol);
        let parts = tokens
            .split(|token| is(token, ','))
            .filter(|part| !part.iter().all(|token| is(token, '.')));
        match group.delimiter() {
            Delimiter::Parenthesis => self.positional = self.positional.max(Some(parts.count())),
            Delimiter::Brace => {
                let names = parts.filter_map(|part| {
                    part.iter().map(TokenTree::to_string).find(|it| it != "ref" && it != "mut")
                });
                self.named.get_or_insert_default().extend(names);
            }
            _ => {}
        }
    }
}

/// Unless they `are_whole`, each also has the variant [`OTHER`].
pub fn declarations(enums: &Enums, are_whole: bool) -> String {
    let each = enums.iter().map(|(name, variants)| {
        let variants =
            variants.iter().map(|(variant, fields)| match (&fields.named, fields.positional) {
                (Some(names), _) => format!(
                    "{variant} {{ {} }},",
                    names.iter().map(|it| format!("{it}: _,")).collect::<String>()
                ),
                (_, Some(count)) => format!("{variant}({}),", "_,".repeat(count)),
                _ => format!("{variant},"),
            });
        format!(
            "enum {name} {{ {} {} }} ",
            variants.collect::<String>(),
            if are_whole { "" } else { OTHER }
        )
    });
    each.collect()
}
