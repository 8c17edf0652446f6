//! The interpretations of choice that need one thread (the paper's §4.3).

use super::Run;
use crate::machine::tagged::search::{End, Paths};
use crate::runtime::{Host, Outcome, Stop, Value};

/// The end of a path that did not `fail()`. [`Run::all`] has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub(super) outcome: Outcome<Value<'static>>,
    pub(super) state: i64,
}

impl Path {
    /// The value, or why there is none.
    pub fn result(&self) -> Result<&Value<'static>, &Stop> {
        self.outcome.result()
    }

    /// The steps from the start of the run, along this path.
    pub fn steps(&self) -> u64 {
        self.outcome.steps()
    }

    /// What this path left in the cell.
    pub fn state(&self) -> i64 {
        self.state
    }
}

impl Run<'_> {
    /// The end of the first path that does not `fail()`, as [`run_with`](crate::Script::run_with)
    /// gives it. Later paths do not run.
    ///
    /// Each branch has its own cell, so going back to a choice writes the cell's earlier value to
    /// `host`. What was printed stays printed.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent, Value};
    ///
    /// let script = Script::compile("choose(fail(), choose(2, loop {}))")?;
    /// let outcome = script.start(&[], &Limits::new())?.first(&mut Silent::new());
    /// assert_eq!(outcome.into_result()?, Value::Int(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn first(self, host: &mut dyn Host) -> Outcome<Value<'static>> {
        let (mut search, source) = self.into_search();
        search.first(host).within(source)
    }

    /// Follows one path, tossing a coin at each choice. A seed gives the same path on every machine.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent};
    ///
    /// let (script, limits) = (Script::compile("choose(1, 2) + choose(10, 20)")?, Limits::new());
    /// let run = script.start(&[], &limits)?;
    /// assert_eq!(run.clone().random(7, &mut Silent::new()), run.random(7, &mut Silent::new()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn random(self, seed: u64, host: &mut dyn Host) -> Outcome<Value<'static>> {
        let (search, source) = self.into_search();
        search.at_random(seed).first(host).within(source)
    }

    /// Each path that does not `fail()`, depth first and left first, found as it is asked for.
    ///
    /// An exception, or running out of fuel, ends one path. An `Err` ends the search: too many
    /// paths, a timeout, a cancellation, a refusal by `host`, or more open choices than memory holds.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent};
    ///
    /// let script = Script::compile("fn from(n: i64) -> i64 { choose(n, from(n + 1)) } from(5)")?;
    /// let (limits, mut host) = (Limits::new(), Silent::new());
    /// let mut found = Vec::new();
    /// for path in script.start(&[], &limits)?.all(&mut host).take(3) {
    ///     found.push(path?.result().unwrap().to_string());
    /// }
    /// assert_eq!(found, ["5", "6", "7"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn all(self, host: &mut dyn Host) -> impl Iterator<Item = Result<Path, Stop>> {
        let (mut search, source) = self.into_search();
        let (mut paths, mut begun) = (Paths::new(&search.budget), false);
        until_error(move || {
            loop {
                if std::mem::replace(&mut begun, true) {
                    if !search.has_forks() {
                        return Ok(None);
                    }
                    paths.begin(1)?;
                    search.backtrack(host);
                }
                match search.follow(host) {
                    End::Result(outcome) => {
                        let state = search.state(host);
                        return Ok(Some(Path { outcome: outcome.within(source), state }));
                    }
                    End::Failed => {}
                    End::Aborted(stop) => return Err(stop.within(source)),
                }
            }
        })
    }
}

/// The items that `next` gives, up to its first `None` or error.
pub(super) fn until_error<T>(
    mut next: impl FnMut() -> Result<Option<T>, Stop>,
) -> impl Iterator<Item = Result<T, Stop>> {
    let mut over = false;
    std::iter::from_fn(move || {
        let item = if over { None } else { next().transpose() };
        over = !matches!(item, Some(Ok(_)));
        item
    })
}
