//! A loaded program whose types are known only at run time.

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

use stackwell_front::shape::ShapeId;

use super::boundary::Boundary;
use super::{Loader, Test};
use crate::check::expr::FunctionId;
use crate::check::{Effect, Effects, Types};
use crate::machine::Linked;
use crate::machine::fast::words::Input;
use crate::machine::fast::{Answer, Fast};
use crate::machine::{Machine, runner};
use crate::runtime::lend::layout::HostType;
use crate::runtime::lend::{Lender, Plans};
use crate::runtime::schema::{Misfit, PathStep};
use crate::runtime::tagged::Tagged;
use crate::runtime::{
    Data, Host, Limits, Outcome, Schema, Silent, Source, Stop, StopKind, Type, Value,
};
use crate::syntax::{Diagnostic, LoadError};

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
    pub(super) chosen: Option<Machine>,
}

// A run keeps nothing in the script but compiled code, so a panic cannot leave it half changed.
impl std::panic::UnwindSafe for Script {}
impl std::panic::RefUnwindSafe for Script {}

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
    pub(crate) program: Linked,
    /// `None` for an untyped script.
    pub(crate) checked: Option<Checked>,
    /// `None` if only scalars cross it.
    pub(super) boundary: Option<Box<Boundary>>,
    pub(super) lending: Option<Box<Lending>>,
    /// The type of a `Program`'s inputs.
    pub(super) root: Option<HostType>,
    pub(super) tests: Vec<Test>,
    warnings: Vec<Diagnostic>,
    pub(crate) tagged: runner::Compiled,
    /// `None` inside if only the tagged machines can run it.
    fast: OnceLock<Option<Fast>>,
}

/// What a `Program` that reads its inputs in place has, besides what a `Script` has.
pub(super) struct Lending {
    pub(super) plans: Plans,
    pub(super) fast: OnceLock<Option<Fast>>,
}

pub(crate) struct Checked {
    pub(crate) types: Arc<Types>,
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
        let inputs = &*match self.check_inputs(inputs) {
            Ok(inputs) => inputs,
            Err(stop) => return Outcome::new(Err(stop), 0),
        };
        const ON_STACK: usize = 8;
        let (mut few, many): (_, Vec<_>);
        let inputs = if inputs.len() <= ON_STACK {
            few = [Input::text(""); ON_STACK];
            few.iter_mut().zip(inputs).for_each(|(place, value)| *place = Input::of(value));
            &few[..inputs.len()]
        } else {
            many = inputs.iter().map(Input::of).collect();
            &many
        };
        // `on` compiled the code that reads in place.
        if self.chosen == Some(Machine::Jit) && self.loaded.lending.is_some() {
            let _ = self.loaded.fast().map(Fast::compile_native);
        }
        self.call(inputs, None, host, limits)
    }

    /// The same script, run on `machine` and never on another.
    ///
    /// [`Vm`](Machine::Vm) and [`Jit`](Machine::Jit) need a checked script that makes no choice.
    /// For `Jit`, this is when the native code is compiled.
    pub fn on(&self, machine: Machine) -> Result<Script, Unsupported> {
        if machine == Machine::Jit {
            self.fast(machine)?
                .compile_native()
                .map_err(|reason| Unsupported::new(machine, reason))?;
        } else if machine == Machine::Vm {
            self.fast(machine)?;
        }
        Ok(Script { loaded: Arc::clone(&self.loaded), chosen: Some(machine) })
    }

    /// The machine that the script runs on now.
    ///
    /// Unless [`on`](Script::on) chose one, that is `Stack` if the script is untyped or makes
    /// choices, and otherwise `Vm`, until its loops and calls have run long enough to repay `Jit`.
    pub fn machine(&self) -> Machine {
        self.chosen
            .unwrap_or_else(|| self.loaded.first_fast().map_or(Machine::Stack, Fast::automatic))
    }

    /// What it may do besides giving a value. An untyped script may do anything.
    pub fn effects(&self) -> Effects {
        let anything = || Effect::ALL.iter().copied().collect();
        self.loaded.checked.as_ref().map_or_else(anything, |checked| checked.effects)
    }

    /// The type of its value as programs write it, such as `fn(i64) -> str`; `None` if untyped.
    pub fn type_name(&self) -> Option<String> {
        let Checked { types, .. } = self.loaded.checked.as_ref()?;
        Some(types.describe(types.result(self.loaded.program[FunctionId::MAIN].ty)))
    }

    /// What is suspect in its text, though it was accepted.
    ///
    /// ```
    /// let script = stackwell::Script::compile("match 1 { _ => 2, 1 => 3 }")?;
    /// assert_eq!(script.warnings()[0].to_string(), "1:19: this arm cannot be reached");
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.loaded.warnings
    }

    /// The names and types of its inputs, in order.
    pub fn inputs(&self) -> impl ExactSizeIterator<Item = (&str, Type)> {
        self.loaded.inputs.iter().map(|(name, ty)| (&**name, *ty))
    }

    /// The same, with their whole types.
    pub fn input_schemas(&self) -> impl ExactSizeIterator<Item = (&str, Schema)> {
        self.inputs().enumerate().map(|(at, (name, ty))| match &self.loaded.boundary {
            Some(it) => (name, Schema { table: it.table.clone(), id: it.inputs[at] }),
            None => (name, ty.into()),
        })
    }

    /// Each `#[test] fn` in its text.
    pub fn tests(&self) -> &[Test] {
        &self.loaded.tests
    }

    /// The text that it was loaded from, which spans refer to.
    pub fn text(&self) -> &str {
        &self.loaded.source.text
    }

    pub(super) fn new(loaded: Loaded) -> Script {
        Script { loaded: Arc::new(loaded), chosen: None }
    }

    /// The code that `machine`, which is `vm` or `jit`, runs.
    pub(crate) fn fast(&self, machine: Machine) -> Result<&Fast, Unsupported> {
        let reason = match self.loaded.checked {
            Some(_) => "it uses `choose` or `fail`; use `stack`, which can search",
            None => "it is untyped; use `stack`, which checks values as it runs",
        };
        self.loaded.first_fast().ok_or_else(|| Unsupported::new(machine, reason))
    }

    /// Runs on inputs that are as declared.
    #[inline(always)]
    pub(super) fn call<R: Answer>(
        &self,
        inputs: &[Input<'_>],
        lender: Option<Lender<'_>>,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<R> {
        let fast = || if lender.is_some() { self.loaded.first_fast() } else { self.loaded.fast() };
        let outcome = match self.chosen {
            _ if limits.is_cancelled() => Outcome::new(Err(Stop::new(StopKind::Cancelled)), 0),
            None | Some(Machine::Vm | Machine::Jit) if let Some(fast) = fast() => {
                fast.run(self.chosen, inputs, lender, host, limits)
            }
            _ => {
                let outcome = self.call_tagged(inputs, lender, host, limits);
                let steps = outcome.steps();
                Outcome::new(outcome.into_result().and_then(|value| R::read(&value)), steps)
            }
        };
        outcome.within(&self.loaded.source)
    }

    /// The same for a run that reads in place. It is out of line, to keep the other small.
    #[inline(never)]
    pub(super) fn call_lent<R: Answer>(
        &self,
        inputs: &[Input<'_>],
        lender: Lender<'_>,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<R> {
        self.call(inputs, Some(lender), host, limits)
    }

    /// Runs to a value whose closures are as `eval` makes them.
    pub(crate) fn run_tagged(
        &self,
        inputs: &[Value<'_>],
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Tagged> {
        let inputs = &*match self.check_inputs(inputs) {
            Ok(inputs) => inputs,
            Err(stop) => return Outcome::new(Err(stop), 0),
        };
        let Loaded { program, tagged, source, .. } = &*self.loaded;
        let outcome = match (self.machine(), self.loaded.fast()) {
            (Machine::Vm | Machine::Jit, Some(fast)) => {
                let inputs: Vec<_> = inputs.iter().map(Input::of).collect();
                fast.run_tagged(self.chosen, program, &inputs, host, limits)
            }
            _ => tagged.run(program, Machine::Eval, inputs, host, limits).map(Tagged::from),
        };
        outcome.within(source)
    }

    fn call_tagged(
        &self,
        inputs: &[Input<'_>],
        lender: Option<Lender<'_>>,
        host: &mut dyn Host,
        limits: &Limits,
    ) -> Outcome<Value<'static>> {
        let values: Vec<_> =
            inputs.iter().zip(self.inputs()).map(|(input, (_, ty))| input.value(ty)).collect();
        let (Loaded { tagged, program, .. }, machine) = (&*self.loaded, self.machine());
        match lender {
            Some(lender) => tagged.run_lent(program, machine, (&values, lender), host, limits),
            None => tagged.run(program, machine, &values, host, limits),
        }
    }

    /// `inputs`, as values of the types that the script declares.
    pub(crate) fn check_inputs<'v, 'a>(
        &self,
        inputs: &'v [Value<'a>],
    ) -> Result<Cow<'v, [Value<'a>]>, Stop> {
        let stuck = |message: String| Stop::with_message(StopKind::Stuck, message);
        let (declared, mut checked) = (self.inputs().len(), Cow::Borrowed(inputs));
        if declared != inputs.len() {
            return Err(stuck(format!(
                "the script has {declared} input(s), but got {}",
                inputs.len()
            )));
        }
        for (at, ((name, ty), value)) in self.inputs().zip(inputs).enumerate() {
            match (self.loaded.boundary.as_deref(), value) {
                (Some(Boundary { table, inputs, .. }), Value::Data(Data(data))) => {
                    let misfit = |it: Misfit| it.within(PathStep::Key(name.to_owned())).to_string();
                    let adapted = table.adapt(data, inputs[at]);
                    let adapted =
                        adapted.map_err(|it| stuck(format!("the input {}", misfit(it))))?;
                    adapted.into_iter().for_each(|new| checked.to_mut()[at] = new.into_value());
                }
                (Some(boundary), _) if boundary.inputs[at] == ShapeId::ANY => {}
                _ if ty == value.ty() => {}
                _ => {
                    let found = value.ty();
                    return Err(stuck(format!(
                        "the input `{name}` is declared as `{ty}`, but got `{found}`"
                    )));
                }
            }
        }
        Ok(checked)
    }
}

impl Loaded {
    pub(super) fn new(
        source: Arc<Source>,
        inputs: Vec<(Cow<'static, str>, Type)>,
        program: Linked,
        checked: Option<Checked>,
        warnings: Vec<Diagnostic>,
    ) -> Loaded {
        Loaded {
            source,
            inputs,
            program,
            checked,
            boundary: None,
            lending: None,
            root: None,
            tests: Vec::new(),
            warnings,
            tagged: runner::Compiled::default(),
            fast: OnceLock::new(),
        }
    }

    /// The code for `vm` and `jit`, compiled on first use, if they can run this.
    #[inline]
    pub(crate) fn fast(&self) -> Option<&Fast> {
        self.fast.get_or_init(|| self.compile(None)).as_ref()
    }

    /// The same, in the form that reads inputs in place if there is one.
    #[inline]
    pub(super) fn first_fast(&self) -> Option<&Fast> {
        match &self.lending {
            Some(it) => it.fast.get_or_init(|| self.compile(Some(&it.plans))).as_ref(),
            None => self.fast(),
        }
    }

    fn compile(&self, plans: Option<&Plans>) -> Option<Fast> {
        let checked = self.checked.as_ref().filter(|it| !it.effects.contains(Effect::Chooses))?;
        Some(Fast::new(&self.program, &checked.types, self.inputs.len(), (self.root, plans)))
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
