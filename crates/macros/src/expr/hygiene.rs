//! Keeping a `macro_rules!`' variables apart from its caller's, as Rust does.

use std::collections::{HashMap, HashSet};

use proc_macro2::Span;
use stackwell_front::check::is_effect;
use stackwell_front::syntax::ast::Ast;

use super::text::{MARK, Text};

/// A new name for each use or binding, by its place, whose spelling two contexts share.
pub fn renamed(ast: &mut Ast<'_>, text: &Text) -> HashMap<u32, String> {
    let (mut contexts, mut bound) = (HashMap::<_, Vec<_>>::new(), HashSet::new());
    let mut names = Vec::new();
    for (&mut name, span, is_pattern) in ast.names_mut() {
        let (known, own) = (contexts.entry(name).or_default(), context(text.extent(span).first));
        let index = known.iter().position(|it| *it == own).unwrap_or(known.len());
        known.extend((index == known.len()).then_some(own));
        let before = text.text[..span.range().start].trim_end();
        let is_variable = !is_capital(name) || before.ends_with("let") || before.ends_with("mut");
        bound.extend((is_pattern && is_variable).then_some((name, index)));
        names.push((name, index, span.start));
    }
    // Only variables have hygiene.
    let is_item = |name: &str| {
        is_capital(name) || is_effect(name) || text.text.contains(&format!("fn {name}("))
    };
    let apart = names.into_iter().filter(|&(name, index, _)| {
        contexts[name].len() > 1 && (bound.contains(&(name, index)) || !is_item(name))
    });
    apart.map(|(name, index, at)| (at, name.to_owned() + &MARK.repeat(index + 1))).collect()
}

fn is_capital(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// Stable Rust shows which expansion a span is of only in its `Debug` form.
fn context(span: Span) -> String {
    format!("{:?}", span.located_at(Span::call_site()))
}
