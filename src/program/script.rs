//! A loaded program whose types are known only at run time.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use super::Loader;
use crate::check::expr::{FunctionId, Resolved};
use crate::check::{Effect, Effects, Types};
use crate::machine::{Machine, tagged};
use crate::runtime::{Host, Limits, Outcome, Silent, Source, Stop, StopKind, Type, Value};
use crate::syntax::LoadError;

/// A loaded program whose inputs and result are [`Value`]s. Clones share its code.
///
/// Where the schema is a Rust struct, [`Program`](crate::Program) is safer and faster.
///
/// ```
/// use stackwell::{Loader, Type, Value};
///
/// let script = Loader::new().input("name", Type::Str).script(r#""hello, " + name"#)?;
/// assert_eq!(script.run(&["Ada".into()])?, Value::from("hello, Ada"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Script {
    pub(crate) loaded: Arc<Loaded>,
    /// `None` leaves the choice to each run.
    chosen: Option<Machine>,
}

/// A machine that cannot run a program, and why.
///
/// ```
/// use stackwell::{Machine, Script};
///
/// let refusal = Script::compile("choose(1, 2)")?.on(Machine::Vm).unwrap_err();
/// assert_eq!(refusal.machine(), Machine::Vm);
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{machine}` cannot run this program: {reason}")]
pub struct Unsupported {
    machine: Machine,
    reason: Cow<'static, str>,
}

pub(crate) struct Loaded {
    pub(crate) source: Arc<Source>,
    pub(crate) inputs: Vec<(Cow<'static, str>, Type)>,
    pub(crate) program: Resolved,
    /// `None` for an untyped script.
    pub(crate) checked: Option<Checked>,
    pub(crate) tagged: tagged::Compiled,
}

pub(crate) struct Checked {
    pub(crate) types: Types,
    pub(crate) effects: Effects,
}

impl Script {
    /// Checks a program that has no inputs. [`Loader`] has the options.
    pub fn compile(text: &str) -> Result<Script, LoadError> {
        Loader::new().script(text)
    }

    /// Runs it within the default [`Limits`], discarding what it prints.
    ///
    /// `inputs` are in the order declared. If they do not match, the run stops as `stuck`.
    pub fn run(&self, inputs: &[Value<'_>]) -> Result<Value<'static>, Stop> {
        self.run_with(inputs, &mut Silent::new(), Limits::DEFAULT).into_result()
    }

    /// Runs it with a host and limits. Of a program that chooses, this gives the first result.
    pub fn run_with(
        &self,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        if let Err(stop) = self.check_inputs(inputs) {
            return Outcome::new(Err(stop), 0);
        }
        let Loaded { program, tagged, source, .. } = &*self.loaded;
        tagged.run(program, self.machine(), inputs, host, limits).within(source)
    }

    /// The same script, run on `machine` and never on another.
    pub fn on(&self, machine: Machine) -> Result<Script, Unsupported> {
        if !Machine::ALL.contains(&machine) {
            return Err(Unsupported { machine, reason: "it is not in this build".into() });
        }
        Ok(Script { loaded: Arc::clone(&self.loaded), chosen: Some(machine) })
    }

    /// The machine that the script runs on.
    pub fn machine(&self) -> Machine {
        self.chosen.unwrap_or(Machine::Stack)
    }

    /// What it may do besides giving a value. An untyped script may do anything.
    pub fn effects(&self) -> Effects {
        let anything = || Effect::ALL.iter().copied().collect();
        self.loaded.checked.as_ref().map_or_else(anything, |checked| checked.effects)
    }

    /// The type of its value as programs write it, such as `fn(i64) -> str`; `None` if untyped.
    pub fn type_name(&self) -> Option<String> {
        let Checked { types, .. } = self.loaded.checked.as_ref()?;
        Some(types.describe(types.result_of(FunctionId::MAIN)))
    }

    /// The names and types of its inputs, in order.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = (&str, Type)> {
        self.loaded.inputs.iter().map(|(name, ty)| (&**name, *ty))
    }

    /// The text that it was loaded from, which spans refer to.
    pub fn text(&self) -> &str {
        &self.loaded.source.text
    }

    pub(super) fn new(loaded: Loaded) -> Script {
        Script { loaded: Arc::new(loaded), chosen: None }
    }

    pub(crate) fn check_inputs(&self, inputs: &[Value<'_>]) -> Result<(), Stop> {
        let wrong = self.inputs().zip(inputs).find(|((_, ty), value)| *ty != value.ty());
        let message = match (self.inputs().len(), wrong) {
            (declared, _) if declared != inputs.len() => {
                format!("the script has {declared} input(s), but got {}", inputs.len())
            }
            (_, Some(((name, ty), value))) => {
                format!("the input `{name}` is declared as `{ty}`, but got `{}`", value.ty())
            }
            (_, None) => return Ok(()),
        };
        Err(Stop::with_message(StopKind::Stuck, message))
    }
}

impl Loaded {
    pub(super) fn new(
        source: Arc<Source>,
        inputs: Vec<(Cow<'static, str>, Type)>,
        program: Resolved,
        checked: Option<Checked>,
    ) -> Loaded {
        Loaded { source, inputs, program, checked, tagged: tagged::Compiled::default() }
    }
}

impl Unsupported {
    pub(crate) fn new(machine: Machine, reason: impl Into<Cow<'static, str>>) -> Unsupported {
        Unsupported { machine, reason: reason.into() }
    }

    /// The machine that was asked for.
    pub fn machine(&self) -> Machine {
        self.machine
    }
}

impl fmt::Debug for Script {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Script").field("text", &self.text()))
            .field("inputs", &self.loaded.inputs)
            .field("machine", &self.machine())
            .finish_non_exhaustive()
    }
}
