//! Turning what was typed into scripts.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::definitions::{Definitions, Variable};
use crate::check::expr::{Expr, FunctionId};
use crate::check::is_effect;
use crate::runtime::Span;
use crate::syntax::ast::{Ast, Item, Name, Pattern, Syntax};
use crate::syntax::{self, Diagnostic, Diagnostics, LoadError};
use crate::{Loader, Machine, Script, Unsupported};

/// One checked entry of a [`Session`](super::Session), ready to run.
///
/// ```
/// let entry = stackwell::interactive::Session::new().load("|x: f64| x.sqrt()")?;
/// assert_eq!(entry.script().type_name().unwrap(), "fn(f64) -> f64");
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Entry {
    script: Script,
    /// Present if the entry defines or assigns anything.
    pub(super) keeper: Option<Keeper>,
}

/// The entry as a script whose value is a closure that captures its result, and then `variables`.
#[derive(Clone, Debug)]
pub(super) struct Keeper {
    pub(super) script: Script,
    pub(super) variables: Vec<Variable>,
    /// Where the name of each `fn` that later entries can call starts.
    pub(super) functions: Vec<u32>,
    /// Where each `fn` ends, by where its name starts.
    pub(super) function_ends: HashMap<u32, u32>,
}

impl Entry {
    /// The entry, with the earlier definitions that it uses. Running this defines nothing.
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The same entry, run on `machine`.
    ///
    /// The papers' machines do not give back their closures' source, so `eval` stands in for them
    /// in an entry that defines or assigns something.
    pub fn on(&self, machine: Machine) -> Result<Entry, Unsupported> {
        let mut placed = Entry { script: self.script.on(machine)?, keeper: self.keeper.clone() };
        if let Some(keeper) = &mut placed.keeper {
            keeper.script = keeper.script.on(machine)?;
        }
        Ok(placed)
    }

    pub(super) fn load(
        loader: &Loader,
        known: &Definitions,
        text: &str,
    ) -> Result<Entry, LoadError> {
        let text = &*terminated(text);
        let reject =
            |fault: Diagnostic| Diagnostics::from(fault).into_error(Arc::new(loader.source(text)));
        let ast = syntax::parse(text).map_err(reject)?;
        let load = |prelude: &str| load_after(loader, prelude, text, "", |_| {});
        // Every definition is in scope for a message, so that a misspelt name gets its hint.
        let script = load(&known.text_for(text)).or_else(|_| load(&known.text()))?;
        let (items, _) = top_level(&ast);
        let changes = items.iter().any(|item| !matches!(item, Item::Expr { .. }))
            || script.loaded.program.variables.iter().any(|variable| variable.assigned);
        if !changes {
            return Ok(Entry { script, keeper: None });
        }
        refuse_unkeepable(items, &script).map_err(|fault| {
            Diagnostics::from(fault).into_error(Arc::clone(&script.loaded.source))
        })?;
        let keeper = Keeper::load(loader, known, text, &ast)?;
        Ok(Entry { script, keeper: Some(keeper) })
    }
}

impl Keeper {
    fn load(
        loader: &Loader,
        known: &Definitions,
        text: &str,
        ast: &Ast<'_>,
    ) -> Result<Keeper, LoadError> {
        let (items, has_value) = top_level(ast);
        let mut variables = known.variables.clone();
        let mut functions = known.functions.clone();
        // A block's functions are declared before its variables.
        for item in items {
            if let Item::Fn(item) = item {
                let name = item.name;
                variables.retain(|variable| variable.name != name.text);
                functions.push(name.text.to_owned());
            }
        }
        for item in items {
            if let Item::Let { binding, .. } = item
                && let Pattern::Name { name: Name { text: name, .. }, mutable, .. } =
                    ast[binding.pattern].0
            {
                variables.retain(|variable| variable.name != name);
                variables.push(Variable { name: name.to_owned(), mutable });
            }
        }
        let prelude = known.text();
        let result = super::definitions::unused_prefix(&[&prelude, text]) + "result";
        let names: String =
            variables.iter().map(|variable| format!("r#{}; ", variable.name)).collect();
        let suffix = format!("\n; let {result} = (); || {{ {result}; {names}}}");
        let (mut visible, mut function_ends) = (HashMap::new(), HashMap::new());
        let script = load_after(loader, &prelude, text, &suffix, |ast| {
            function_ends = ast.function_spans().map(|span| (span.start, span.end)).collect();
            for name in
                ast.outer_functions().filter(|name| functions.iter().any(|kept| kept == name.text))
            {
                visible.insert(name.text.to_owned(), name.span.start);
            }
            if has_value {
                ast.bind_last_statement();
            }
        })?;
        let mut functions: Vec<u32> = visible.into_values().collect();
        functions.sort_unstable();
        Ok(Keeper { script, variables, functions, function_ends })
    }
}

/// `text`, with the `;` that it needs if it ends in a `let`.
pub(super) fn terminated(text: &str) -> Cow<'_, str> {
    let with_semicolon = format!("{text}\n;");
    if syntax::parse(text).is_err() && syntax::parse(&with_semicolon).is_ok() {
        return with_semicolon.into();
    }
    text.into()
}

/// The entry is a block of its own, so that it can define a function again.
fn load_after(
    loader: &Loader,
    prelude: &str,
    text: &str,
    suffix: &str,
    adjust: impl FnOnce(&mut Ast<'_>),
) -> Result<Script, LoadError> {
    let mut source = loader.source(&format!("{prelude}{{\n{text}{suffix}\n}}"));
    source.origin = prelude.len() + "{\n".len();
    loader.adjusted_script(source, adjust)
}

fn top_level<'a>(ast: &'a Ast<'a>) -> (&'a [Item<'a>], bool) {
    match &ast[ast.root].0 {
        Syntax::Block(items, value) => (items, value.is_some()),
        _ => (&[], true),
    }
}

fn refuse_unkeepable(items: &[Item<'_>], script: &Script) -> Result<(), Diagnostic> {
    let (program, offset) = (&script.loaded.program, script.loaded.source.origin);
    for item in items {
        if let Item::Fn(item) = item
            && let name = item.name
            && is_effect(name.text)
        {
            let span = Span::new(offset + name.span.range().start..offset + name.span.range().end);
            return Err(Diagnostic::new(
                span,
                "at the prompt, a `fn` cannot take an effect's name",
            )
            .with_help("earlier definitions may use the effect; choose another name"));
        }
    }
    let mut pending = vec![program[FunctionId::MAIN].body];
    while let Some(id) = pending.pop() {
        if let Expr::Return(_) = program[id].expr {
            return Err(Diagnostic::new(
                program[id].span,
                "`return` would skip what this entry defines",
            )
            .with_help("use it inside a `fn`"));
        }
        program[id].expr.for_each_child(|child| pending.push(child));
    }
    Ok(())
}
