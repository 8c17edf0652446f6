//! Everything that choice and interrupts allow: `eval = eval' ⊕ interrupt`, from §4 of Bahr and
//! Hutton, *Monadic Compiler Calculation*.
//!
//! `⊕` is idempotent, so a path that reaches a state that another has reached adds nothing. Such
//! paths are dropped, which keeps `n` handlers in a row from making `2ⁿ` paths.

use std::collections::{HashMap, HashSet};
use std::mem::replace;
use std::sync::Arc;

use super::Run;
use super::choice::until_error;
use super::run::Paused;
use crate::machine::runner::Runner;
use crate::machine::tagged::search::{End, Paths, census};
use crate::machine::tagged::{Budget, Fingerprint, Pause, Reply, Resume};
use crate::runtime::{Meter, Stop, StopKind, Type, Value};

/// What an entry of a hash table costs besides any text, with the table's slack.
const ENTRY_BYTES: usize = 96;

/// One way in which a run can end. [`Run::outcomes`] has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Possibility {
    result: Result<Value<'static>, Stop>,
    output: Vec<Arc<str>>,
    state: i64,
}

impl Possibility {
    /// The value, or the stop of the first path that was found to end in this way.
    pub fn result(&self) -> Result<&Value<'static>, &Stop> {
        self.result.as_ref()
    }

    /// The lines printed on the way.
    pub fn output(&self) -> impl ExactSizeIterator<Item = &str> {
        self.output.iter().map(|line| &**line)
    }

    /// What was left in the cell.
    pub fn state(&self) -> i64 {
        self.state
    }
}

impl Run<'_> {
    /// The steps that [`outcomes`](Run::outcomes) allows each path if the limits set no fuel.
    pub const OUTCOMES_FUEL: u64 = 10_000;

    /// Every outcome that choice and interrupts allow, once each, with the cell starting at `state`.
    ///
    /// Two outcomes are the same if they have the same value or kind of stop, output and state. A
    /// path that diverges ends with [`StopKind::Fuel`], and one that fails has no outcome. An `Err`
    /// ends the search, as in [`all`](Run::all).
    ///
    /// ```
    /// use std::collections::BTreeSet;
    /// use stackwell::{Limits, Script};
    ///
    /// let (script, limits) = (Script::compile("unblock(catch(1, loop {}))")?, Limits::new());
    /// let mut ends = BTreeSet::new();
    /// for possibility in script.start(&[], &limits)?.outcomes(0) {
    ///     let end = possibility?.result().map_or_else(|s| s.kind().to_string(), |v| v.to_string());
    ///     ends.insert(end);
    /// }
    /// assert!(ends.iter().eq(["1", "exception", "fuel"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn outcomes(self, state: i64) -> impl Iterator<Item = Result<Possibility, Stop>> {
        let Paused { runner, reply, mut budget, source } = *self.0;
        (budget.watch_steps, budget.watch_interrupts) = (true, true);
        let (meter, mut paths) = (budget.meter, Paths::new(&budget));
        let mut next = Some(Branch { runner, reply, meter, cell: state, output: None });
        let mut explorer = Explorer { budget, pending: Vec::new(), memo: Memo::default() };
        until_error(move || {
            loop {
                let Some(mut branch) = next.take() else {
                    let Some(branch) = explorer.pending.pop() else { return Ok(None) };
                    paths.begin(1)?;
                    next = Some(branch);
                    continue;
                };
                match explorer.follow(&mut branch) {
                    End::Failed => {}
                    End::Aborted(stop) => return Err(stop.within(source)),
                    End::Result(outcome) => {
                        let result = outcome.within(source).into_result();
                        if let Some(new) = explorer.memo.possibility(result, &branch) {
                            return Ok(Some(new));
                        }
                    }
                }
            }
        })
    }
}

struct Explorer<'a> {
    budget: Budget<'a>,
    pending: Vec<Branch<'a>>,
    memo: Memo,
}

#[derive(Clone)]
struct Branch<'a> {
    runner: Runner<'a>,
    reply: Reply,
    meter: Meter<'a>,
    cell: i64,
    output: Output,
}

/// The index in [`Memo::lines`] of the last line printed.
type Output = Option<usize>;

/// What has been seen.
#[derive(Default)]
struct Memo {
    /// A trie: each line, after the output before it. Equal outputs are thus equal indices.
    lines: Vec<(Output, Arc<str>)>,
    line_indices: HashMap<(Output, Arc<str>), usize>,
    ends: HashSet<(Ending, Output, i64)>,
    /// The size of those three.
    bytes: usize,
    states: HashSet<Fingerprint>,
}

/// A value by its type and printed form, so that NaN equals itself.
type Ending = Result<(Type, String), StopKind>;

impl<'a> Explorer<'a> {
    /// Follows one path. A path that joins an earlier one ends as if it had failed.
    fn follow(&mut self, branch: &mut Branch<'a>) -> End {
        self.budget.meter = branch.meter;
        self.end_of(branch).unwrap_or_else(|stop| End::new(Err(stop), &self.budget))
    }

    fn end_of(&mut self, branch: &mut Branch<'a>) -> Result<End, Stop> {
        self.budget.meter.poll().map_err(|kind| Stop::new(kind).at(branch.runner.span()))?;
        let limit = self.budget.meter.limits.max_memory;
        loop {
            let reply = replace(&mut branch.reply, Reply::Proceed);
            let pause = branch.runner.resume(reply, &mut self.budget)?;
            let span = branch.runner.span();
            let stop = |kind| Stop::new(kind).at(span);
            match pause {
                Pause::Done(value) => {
                    return Ok(End::new(Ok(value.value().into_owned()), &self.budget));
                }
                Pause::Fail => return Ok(End::Failed),
                Pause::Print(value) => {
                    self.budget.print(&value).map_err(stop)?;
                    branch.output = self.memo.append(branch.output, value.value().to_string());
                }
                Pause::Get => branch.reply = Reply::Cell(branch.cell),
                Pause::Set(value) => branch.cell = value,
                Pause::Step => self.step().map_err(stop)?,
                Pause::Measure => {}
                Pause::Choose | Pause::Interruptible => {
                    let is_choice = matches!(pause, Pause::Choose);
                    let runner = branch.runner.fork(&mut self.budget);
                    if !self.is_new(branch, is_choice) {
                        return Ok(End::Failed);
                    }
                    self.budget.meter.poll().map_err(stop)?;
                    let mut other = Branch { runner, meter: self.budget.meter, ..*branch };
                    // An interrupted path is usually short. Taking it first keeps few forks waiting.
                    match is_choice {
                        true => other.reply = Reply::Right,
                        false => branch.reply = Reply::Interrupt,
                    }
                    self.pending.push(other);
                }
            }
            if self.memo.bytes > limit {
                return Ok(End::abort(StopKind::Memory, &branch.runner, &self.budget));
            }
            let forks = self.pending.iter().map(|fork| &fork.runner);
            if let Some(end) = census(&mut self.budget, &branch.runner, forks) {
                return Ok(end);
            }
        }
    }

    fn step(&mut self) -> Result<(), StopKind> {
        let meter = &mut self.budget.meter;
        let is_spent = meter.limits.fuel == u64::MAX && meter.steps() >= Run::OUTCOMES_FUEL;
        if is_spent { Err(StopKind::Fuel) } else { meter.step() }
    }

    fn is_new(&mut self, branch: &Branch<'a>, is_choice: bool) -> bool {
        // Forgetting states costs time, never an outcome.
        if self.memo.states.len() > self.budget.meter.limits.max_memory / ENTRY_BYTES {
            self.memo.states.clear();
        }
        let rest = (is_choice, self.budget.meter.steps(), branch.cell, branch.output);
        self.memo.states.insert(Fingerprint::of((&branch.runner, rest)))
    }
}

impl Memo {
    fn append(&mut self, before: Output, line: String) -> Output {
        let index = self.line_indices.entry((before, line.into())).or_insert_with_key(|entry| {
            self.bytes += ENTRY_BYTES + entry.1.len();
            self.lines.push(entry.clone());
            self.lines.len() - 1
        });
        Some(*index)
    }

    /// `None` if some path has ended in this way before.
    fn possibility(
        &mut self,
        result: Result<Value<'static>, Stop>,
        branch: &Branch<'_>,
    ) -> Option<Possibility> {
        let ending = result.as_ref().map(|it| (it.ty(), it.to_string())).map_err(Stop::kind);
        let bytes = ENTRY_BYTES + ending.as_ref().map_or(0, |(_, text)| text.len());
        self.ends.insert((ending, branch.output, branch.cell)).then_some(())?;
        self.bytes += bytes;
        let indices = std::iter::successors(branch.output, |&index| self.lines[index].0);
        let mut output: Vec<_> = indices.map(|index| Arc::clone(&self.lines[index].1)).collect();
        output.reverse();
        Some(Possibility { result, output, state: branch.cell })
    }
}
