//! From syntax to a program that machines can run.
//!
//! ```text
//! syntax ─ resolve ─► draft ─ types, or untyped ─► draft ─ lower ─► core ─ effects
//! ```

mod cycles;
pub mod draft;
mod effects;
pub mod expr;
mod ids;
pub mod kept;
mod lints;
mod lower;
mod open;
mod resolve;
mod stated;
mod suspect;
mod types;
mod untyped;

pub use cycles::Graph;
pub use effects::{Causes, Doubt, Effect, Effects, OpenThrowers, Throwers, analyse, throwers};
pub use expr::TypeId;
pub use open::open;
pub use resolve::{Environment, declarations, free_names, is_effect};
pub use stated::Stated;
pub use types::{OPEN_STRUCT, Types};

use self::draft::Draft;
use self::expr::Resolved;
use self::kept::{Changes, Lineage, Variables};
use self::resolve::{Resolver, Typing};
use crate::Type;
use crate::syntax::ast::Ast;
use crate::syntax::{Diagnostic, Diagnostics};

/// A program that has been accepted.
#[derive(Debug)]
pub struct Accepted {
    pub program: Resolved,
    /// `None` if it is untyped.
    pub types: Option<Types>,
    pub draft: Draft,
    pub warnings: Vec<Diagnostic>,
    /// One for each of the program's functions, if it is an [`entry`] that keeps its values.
    pub lineages: Vec<Lineage>,
}

/// Checks a program, whose value must be a `result` if one is given.
pub fn typed(
    ast: &Ast<'_>,
    environment: Environment<'_>,
    result: Option<Type>,
) -> Result<Accepted, Diagnostics> {
    let mut resolver = Resolver::run(ast, environment, None);
    let types = infer(&mut resolver, result);
    lower::lower(resolver, types)
}

/// A fault leaves a hole that fits any type, so the rest can be checked unless it was cut short.
fn infer(resolver: &mut Resolver<'_>, result: Option<Type>) -> Option<Types> {
    let is_whole = resolver.draft.nodes.len() <= resolver.budget;
    (is_whole || resolver.faults.is_empty()).then(|| types::infer(resolver, result))
}

/// Checks a program that was built, not parsed. Its spans are in `text`.
pub fn drafted(
    draft: Draft,
    text: &str,
    environment: Environment<'_>,
) -> Result<Accepted, Diagnostics> {
    // The checker copies templates through a resolver, which here has no syntax of its own.
    let nothing = crate::syntax::parse("")?;
    let mut resolver = Resolver::run(&nothing, environment, None);
    resolver.budget += draft.nodes.len();
    (resolver.draft, resolver.text) = (draft, text);
    let types = types::infer(&mut resolver, None);
    lower::lower(resolver, Some(types))
}

/// Checks an entry at a prompt. The program is a block for each entry so far, of which only the last
/// runs, with the values `kept` in the variables of the others.
///
/// With `keeps`, its value is a tuple of the entry's own and those of [`Changes::written`].
/// Unless it `is_typed`, it has types only if it happens to fit some.
pub fn entry(
    ast: &Ast<'_>,
    environment: Environment<'_>,
    kept: &Variables,
    is_typed: bool,
    keeps: bool,
) -> Result<(Accepted, Changes), Diagnostics> {
    let attempt = |typing| {
        let mut resolver = Resolver::new(ast, environment, None);
        let changes = resolver.last_entry(kept, typing, keeps);
        // What the checker adds will have other identities in the next entry.
        resolver.draft.lasting_locals = keeps.then_some(resolver.draft.locals.len());
        if resolver.faults.is_empty() && typing == Typing::Untyped {
            untyped::decide(&mut resolver);
        }
        let types = if typing == Typing::Untyped { None } else { infer(&mut resolver, None) };
        Ok((lower::lower(resolver, types)?, changes))
    };
    let typed =
        attempt(Typing::AsBefore).or_else(|faults| attempt(Typing::FreeClosures).or(Err(faults)));
    if is_typed { typed } else { typed.or_else(|_: Diagnostics| attempt(Typing::Untyped)) }
}

/// Checks only names, `mut` and `break`.
///
/// Types choose what some calls of the library mean, so a program that has them uses them. That
/// makes it do the same in both modes. Any other program chooses by its values, as it runs.
pub fn untyped(ast: &Ast<'_>, environment: Environment<'_>) -> Result<Accepted, Diagnostics> {
    let mut resolver = Resolver::run(ast, environment, None);
    let has_library = !resolver.draft.calls.is_empty();
    if has_library && let Ok(accepted) = typed(ast, environment, None) {
        return Ok(Accepted { types: None, ..accepted });
    }
    if resolver.faults.is_empty() {
        untyped::decide(&mut resolver);
    }
    lower::lower(resolver, None)
}
