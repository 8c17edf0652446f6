//! Turning what was typed into scripts.

use std::borrow::Cow;
use std::sync::Arc;

use super::keep::Origin;
use crate::check::expr::{FunctionId, TypeId};
use crate::check::is_effect;
use crate::check::kept::{Changes, Lineage, Variables};
use crate::runtime::data::Reader;
use crate::runtime::tagged::Tagged;
use crate::runtime::{Host, Limits, Outcome, Span, Stop, Value};
use crate::syntax::ast::{Ast, Item, Syntax};
use crate::syntax::{self, Diagnostic, Diagnostics, LoadError};
use crate::{Loader, Machine, Script, Unsupported};

/// What a session remembers.
#[derive(Clone, Debug, Default)]
pub(super) struct Definitions {
    /// The entries that later ones can refer to, each in a block.
    text: Arc<str>,
    variables: Arc<Variables>,
}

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
    keeper: Option<Keeper>,
}

// The values that it keeps never change, but `dyn Any` hides that.
impl std::panic::UnwindSafe for Entry {}
impl std::panic::RefUnwindSafe for Entry {}

/// The entry as a script whose value is a tuple of its result and the variables that it wrote.
#[derive(Clone, Debug)]
struct Keeper {
    script: Script,
    lineages: Arc<[Lineage]>,
    changes: Arc<Changes>,
    before: Definitions,
}

impl Entry {
    /// The entry, with the earlier definitions that it uses. Running this defines nothing.
    pub fn script(&self) -> &Script {
        &self.script
    }

    /// The same entry, run on `machine`.
    ///
    /// The papers' machines do not say which function a closure is, so `eval` stands in for them
    /// in an entry that defines or assigns something.
    pub fn on(&self, machine: Machine) -> Result<Entry, Unsupported> {
        let script = self.script.on(machine)?;
        let keeper = self.keeper.clone().map(|keeper| {
            let placed = keeper.script.on(machine).unwrap_or(keeper.script);
            Keeper { script: knowing_its_closures(placed, &script), ..keeper }
        });
        Ok(Entry { script, keeper })
    }

    pub(super) fn load(
        loader: &Loader,
        is_typed: bool,
        known: &Definitions,
        text: &str,
    ) -> Result<Entry, LoadError> {
        let text = &*terminated(text);
        let alone = syntax::parse(text)
            .map_err(|faults| faults.into_error(Arc::new(loader.source(text))))?;
        let mut source = loader.source(&format!("{}{{\n{text}\n}}", known.text));
        source.origin = known.text.len() + "{\n".len();
        let source = Arc::new(source);
        let passes = || -> Result<Entry, Diagnostics> {
            let ast = syntax::parse(&source.text)?;
            let (mut shown, changes) =
                loader.check_entry(&ast, &known.variables, is_typed, false)?;
            shown.warnings.retain(|warning| warning.span().range().start >= source.origin);
            shown.types = shown.types.filter(|_| is_typed);
            let script = loader.accepted_script(&source, shown);
            if !changes.defines && changes.written.is_empty() {
                return Ok(Entry { script, keeper: None });
            }
            refuse_effect_names(&alone, source.origin)?;
            let (mut kept, changes) = loader.check_entry(&ast, &known.variables, is_typed, true)?;
            let keeper = Keeper {
                lineages: std::mem::take(&mut kept.lineages).into(),
                script: knowing_its_closures(loader.accepted_script(&source, kept), &script),
                changes: Arc::new(changes),
                before: known.clone(),
            };
            Ok(Entry { script, keeper: Some(keeper) })
        };
        passes().map_err(|faults| faults.into_error(Arc::clone(&source)))
    }

    /// If it ends with a value, `definitions` become those that it leaves.
    pub(super) fn run(
        &self,
        definitions: &mut Definitions,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        let Some(keeper) = &self.keeper else { return self.script.run_with(inputs, host, limits) };
        let outcome = keeper.script.run_tagged(inputs, host, limits);
        let steps = outcome.steps();
        let value = outcome.into_result().and_then(|tuple| {
            *definitions = keeper.definitions(&tuple)?;
            Ok(tuple.part(0).value().into_owned())
        });
        Outcome::new(value, steps)
    }
}

impl Keeper {
    fn definitions(&self, tuple: &Tagged) -> Result<Definitions, Stop> {
        let loaded = &*self.script.loaded;
        let (program, types) = (&*loaded.program, loaded.checked.as_ref().map(|it| &it.types));
        let origin = Origin { program, types, lineages: &self.lineages };
        let mut variables = Variables::new();
        for local in &self.changes.visible {
            variables
                .extend(self.before.variables.get(local).map(|kept| (*local, Arc::clone(kept))));
        }
        for (&local, at) in self.changes.written.iter().zip(1..) {
            let ty = types.map_or(TypeId::default(), |types| {
                types.parts(types.result(program[FunctionId::MAIN].ty))[at]
            });
            variables.insert(local, Arc::new(origin.keep(tuple.part(at), ty)?));
        }
        let text = match self.changes.is_referred_to {
            true => format!("{};\n", self.script.text()).into(),
            false => Arc::clone(&self.before.text),
        };
        Ok(Definitions { text, variables: Arc::new(variables) })
    }
}

/// `keeper`, or the same on `eval` if it or the entry `shown` would run on one of the papers' machines.
fn knowing_its_closures(keeper: Script, shown: &Script) -> Script {
    let is_fast = |script: &Script| matches!(script.machine(), Machine::Vm | Machine::Jit);
    if is_fast(shown) && is_fast(&keeper) {
        return keeper;
    }
    keeper.on(Machine::Eval).expect("`eval` runs anything")
}

/// `text`, with the `;` that it needs if it ends in a `let`.
pub(super) fn terminated(text: &str) -> Cow<'_, str> {
    let with_semicolon = format!("{text}\n;");
    if syntax::parse(text).is_err() && syntax::parse(&with_semicolon).is_ok() {
        return with_semicolon.into();
    }
    text.into()
}

fn refuse_effect_names(alone: &Ast<'_>, offset: usize) -> Result<(), Diagnostic> {
    let items = if let Syntax::Block(items, _) = &alone[alone.root].0 { &items[..] } else { &[] };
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
            .with_help("no later entry could use the effect; choose another name"));
        }
    }
    Ok(())
}
