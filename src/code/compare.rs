//! One program on every machine, side by side.

use std::sync::Arc;
use std::time::Duration;

use crate::machine::fast::Fast;
use crate::runtime::{Host, Instant, Limits, Outcome, Recorder, Stop, StopKind, Value};
use crate::{Machine, Script};

/// What several machines made of one program. [`Script::compare`] has an example.
#[derive(Clone, Debug)]
pub struct Comparison {
    entrants: Vec<Entrant>,
    state: i64,
    limits: Limits,
}

/// One row of a [`Comparison`]. [`Script::compare`] has an example.
#[derive(Clone, Debug)]
pub struct Entrant {
    name: String,
    outcome: Outcome<Value<'static>>,
    /// Shared between the rows that agree on it.
    recorder: Arc<Recorder>,
    code_size: Option<usize>,
    time: Duration,
}

impl Script {
    /// Runs it once on each machine that can, with the cell starting at `state`.
    ///
    /// Each run has the whole of `limits`.
    ///
    /// ```
    /// use stackwell::{Limits, Script};
    ///
    /// let comparison = Script::compile("print(6) * 7")?.compare(&[], 0, &Limits::new());
    /// assert!(comparison.agrees());
    /// for entrant in comparison.entrants() {
    ///     assert_eq!(entrant.result(), Ok(&42.into()), "on {}", entrant.name());
    /// }
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn compare(&self, inputs: &[Value<'_>], state: i64, limits: &Limits) -> Comparison {
        let mut comparison = Comparison { entrants: Vec::new(), state, limits: limits.clone() };
        for script in Machine::ALL.iter().filter_map(|&machine| self.on(machine).ok()) {
            // This compiles the code too, so that the time is the run's alone.
            let code_size = script.code_size();
            comparison.add(script.machine().name(), code_size, |host, limits| {
                script.run_with(inputs, host, limits)
            });
        }
        comparison
    }

    fn code_size(&self) -> Option<usize> {
        let (program, compiled) = (&self.loaded.program, &self.loaded.tagged);
        match self.machine() {
            Machine::Eval => None,
            Machine::Tree => Some(compiled.tree(program).reachable().count()),
            Machine::Stack => Some(compiled.linear(program).instructions().len()),
            Machine::Register => Some(compiled.register(program).reachable().count()),
            // Both translate the same optimised code, and instructions compare better than bytes.
            Machine::Vm | Machine::Jit => self.loaded.fast().map(Fast::bytecode_size),
        }
    }
}

impl Comparison {
    /// Adds a row for whatever `run` runs, such as the [`typed`](crate::typed) code that the script
    /// was erased from. It is given a fresh host, and the same limits as the others.
    ///
    /// ```
    /// use stackwell::{Limits, typed::prelude::*};
    ///
    /// let e = catch(print(val(1)) + throw(), val(2));
    /// let (code, mut comparison) = (e.compile(), e.erase()?.compare(&[], 0, &Limits::new()));
    /// comparison.add("typed", None, |host, limits| {
    ///     code.exec_counted(hlist![], host, limits).map(|stack| stack.head)
    /// });
    /// assert!(comparison.agrees());
    /// # Ok::<(), stackwell::LoadError>(())
    /// ```
    pub fn add<T: Into<Value<'static>>>(
        &mut self,
        name: &str,
        code_size: Option<usize>,
        run: impl FnOnce(&mut dyn Host, &Limits) -> Outcome<T>,
    ) {
        let mut recorder = Recorder::with_state(self.state).max_output(self.limits.max_memory);
        let start = Instant::now();
        let outcome = run(&mut recorder, &self.limits);
        let (time, outcome) = (start.elapsed(), outcome.map(T::into));
        let same = self.entrants.iter().map(|it| &it.recorder).find(|other| ***other == recorder);
        let recorder = same.cloned().unwrap_or_else(|| Arc::new(recorder));
        self.entrants.push(Entrant { name: name.to_owned(), outcome, recorder, code_size, time });
    }

    /// The rows, starting with `eval`.
    pub fn entrants(&self) -> &[Entrant] {
        &self.entrants
    }

    /// Whether all have the same value or stop, output, state and steps.
    ///
    /// A run that was cancelled, or ran out of time or memory, is left out: machines may differ in
    /// how far they get before that.
    pub fn agrees(&self) -> bool {
        use StopKind::{Cancelled, Memory, Timeout};
        let is_cut_short = |stop: &Stop| matches!(stop.kind(), Cancelled | Memory | Timeout);
        let mut finished = self.entrants.iter().filter(|it| !it.result().is_err_and(is_cut_short));
        finished.next().is_none_or(|first| finished.all(|other| first.agrees_with(other)))
    }
}

impl Entrant {
    /// The machine's name, or the one given to [`Comparison::add`].
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value, or why there is none.
    pub fn result(&self) -> Result<&Value<'static>, &Stop> {
        self.outcome.result()
    }

    /// The lines printed.
    pub fn output(&self) -> &[String] {
        self.recorder.output()
    }

    /// What was left in the cell.
    pub fn state(&self) -> i64 {
        self.recorder.state()
    }

    /// The steps taken.
    pub fn steps(&self) -> u64 {
        self.outcome.steps()
    }

    /// Its instructions, counting shared code once. `eval` has no code.
    pub fn code_size(&self) -> Option<usize> {
        self.code_size
    }

    /// How long the run took, without compiling.
    pub fn time(&self) -> Duration {
        self.time
    }

    fn agrees_with(&self, other: &Entrant) -> bool {
        let same_result = match (self.result(), other.result()) {
            // By printed form, so that NaN agrees with NaN, and 0.0 does not with -0.0.
            (Ok(a), Ok(b)) => a.ty() == b.ty() && a.to_string() == b.to_string(),
            (Err(a), Err(b)) => (a.kind(), a.message()) == (b.kind(), b.message()),
            _ => false,
        };
        same_result && self.steps() == other.steps() && self.recorder == other.recorder
    }
}
