//! Depth-first search with an explicit stack: `runTail` in *Calculating Compilers Effectively*.
//!
//! It holds one fork for each choice on the path that it is following, and nothing for the paths
//! that it has finished.

use std::mem::replace;

use super::inspect::live_bytes;
use super::{Budget, Pause, Random, Reply, Resume};
use crate::runtime::{Host, Meter, Outcome, Stop, StopKind, Value};

#[derive(Debug)]
pub(crate) struct Search<'a, M> {
    run: M,
    reply: Reply,
    pub(crate) budget: Budget<'a>,
    /// The cell as this path last saw it, or `None` if it has not.
    cell: Option<i64>,
    /// The cell before any path wrote it, once that has mattered.
    first_cell: Option<i64>,
    /// The right branch of each choice on this path.
    forks: Vec<Fork<'a, M>>,
    /// Tosses a coin at each choice, and never goes back.
    random: Option<Random>,
}

#[derive(Debug)]
struct Fork<'a, M> {
    run: M,
    meter: Meter<'a>,
    cell: Option<i64>,
}

/// How a path ended.
#[derive(Debug)]
pub(crate) enum End {
    Result(Outcome<Value<'static>>),
    Failed,
    /// Something that ends the whole search.
    Aborted(Stop),
}

/// Counts paths against their limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paths {
    left: u64,
}

impl Paths {
    /// With the first path begun.
    pub(crate) fn new(budget: &Budget<'_>) -> Paths {
        Paths { left: budget.meter.limits.max_paths.saturating_sub(1) }
    }

    pub(crate) fn begin(&mut self, paths: u64) -> Result<(), Stop> {
        self.left = self.left.checked_sub(paths).ok_or_else(|| Stop::new(StopKind::Paths))?;
        Ok(())
    }
}

/// Whether a stop is about the whole search, and not about the path that met it.
pub(crate) fn aborts(kind: StopKind) -> bool {
    matches!(kind, StopKind::Timeout | StopKind::Cancelled)
}

impl<'a, M: Resume> Search<'a, M> {
    pub(crate) fn new(run: M, reply: Reply, budget: Budget<'a>) -> Search<'a, M> {
        Search { run, reply, budget, cell: None, first_cell: None, forks: Vec::new(), random: None }
    }

    pub(crate) fn at_random(self, seed: u64) -> Search<'a, M> {
        Search { random: Some(Random::new(seed)), ..self }
    }

    /// The end of the first path that does not fail.
    pub(crate) fn first(mut self, host: &mut dyn Host) -> Outcome<Value<'static>> {
        let mut paths = Paths::new(&self.budget);
        let stop = loop {
            match self.follow(host) {
                End::Result(outcome) => return outcome,
                End::Aborted(stop) => break stop,
                End::Failed if !self.has_forks() => {
                    break Stop::new(StopKind::NoResult).at(self.run.span());
                }
                End::Failed => match paths.begin(1) {
                    Ok(()) => self.backtrack(host),
                    Err(stop) => break stop.at(self.run.span()),
                },
            }
        };
        Outcome::new(Err(stop), self.budget.meter.steps())
    }

    /// Follows this path to its end.
    pub(crate) fn follow(&mut self, host: &mut dyn Host) -> End {
        loop {
            if let Some(end) = self.advance(host) {
                return end;
            }
        }
    }

    /// Follows this path to its next pause, and answers that.
    pub(crate) fn advance(&mut self, host: &mut dyn Host) -> Option<End> {
        let reply = replace(&mut self.reply, Reply::Proceed);
        // A search can go on for ever without a step, but not without a right branch.
        if reply == Reply::Right
            && let Err(kind) = self.budget.meter.poll()
        {
            return Some(self.abort(kind));
        }
        match self.run.resume(reply, &mut self.budget) {
            Err(stop) => return Some(self.end(Err(stop))),
            Ok(Pause::Done(value)) => return Some(self.end(Ok(value.value().into_owned()))),
            Ok(Pause::Fail) => return Some(End::Failed),
            Ok(Pause::Print(value)) => {
                let printed = host.print(&value.value()).and_then(|()| self.budget.print(&value));
                if let Err(kind) = printed {
                    return Some(self.abort(kind));
                }
            }
            Ok(Pause::Get) => self.reply = Reply::Cell(self.get(host)),
            Ok(Pause::Set(value)) => self.set(value, host),
            Ok(Pause::Choose) => self.choose(),
            Ok(Pause::Step) => {
                if let Err(kind) = self.budget.meter.step() {
                    return Some(self.end(Err(Stop::new(kind).at(self.run.span()))));
                }
            }
            Ok(Pause::Interruptible | Pause::Measure) => {}
        }
        if self.budget.census_due(self.run.stack_bytes()) { self.census() } else { None }
    }

    pub(crate) fn has_forks(&self) -> bool {
        !self.forks.is_empty()
    }

    /// Goes to the right branch of the latest choice, and puts the cell back as it was there.
    pub(crate) fn backtrack(&mut self, host: &mut dyn Host) {
        let Some(Fork { run, meter, cell }) = self.forks.pop() else { return };
        if let Some(earlier) = cell.or(self.first_cell)
            && self.cell.is_some_and(|now| now != earlier)
        {
            host.set(earlier);
        }
        (self.run, self.reply, self.budget.meter, self.cell) = (run, Reply::Right, meter, cell);
    }

    /// This path's cell.
    pub(crate) fn state(&mut self, host: &mut dyn Host) -> i64 {
        self.cell.or(self.first_cell).unwrap_or_else(|| self.get(host))
    }

    /// Measures what the search holds. Gives the end of this path if that is too much.
    pub(crate) fn census(&mut self) -> Option<End> {
        let kind = self.budget.census(&self.run, self.forks.iter().map(|fork| &fork.run)).err()?;
        // Going back would free nothing if it is the forks that fill the memory.
        let alone = self.has_forks().then(|| live_bytes([&self.run]));
        Some(match alone {
            Some(bytes) if bytes <= self.budget.meter.limits.max_memory / 2 => self.abort(kind),
            _ => self.end(Err(Stop::new(kind).at(self.run.span()))),
        })
    }

    /// Gives each fork a search of its own, with its cell. They come in the order of their paths.
    #[cfg(feature = "parallel")]
    pub(crate) fn split(&mut self) -> impl ExactSizeIterator<Item = (Search<'a, M>, Option<i64>)> {
        let (mut budget, first_cell) = (self.budget, self.first_cell);
        self.forks.drain(..).rev().map(move |Fork { run, meter, cell }| {
            budget.meter = meter;
            (Search::new(run, Reply::Right, budget), cell.or(first_cell))
        })
    }

    fn get(&mut self, host: &mut dyn Host) -> i64 {
        let value = host.get();
        if self.cell.replace(value).is_none() {
            self.first_cell = Some(value);
        }
        value
    }

    fn set(&mut self, value: i64, host: &mut dyn Host) {
        if self.cell.or(self.first_cell).is_none() && self.has_forks() {
            self.get(host);
        }
        host.set(value);
        self.cell = Some(value);
    }

    fn choose(&mut self) {
        match &mut self.random {
            Some(random) => self.reply = [Reply::Proceed, Reply::Right][random.below(2)],
            None => {
                let run = self.run.fork(&mut self.budget);
                self.forks.push(Fork { run, meter: self.budget.meter, cell: self.cell });
            }
        }
    }

    fn end(&self, result: Result<Value<'static>, Stop>) -> End {
        let steps = self.budget.meter.steps();
        match result {
            Err(stop) if aborts(stop.kind()) => End::Aborted(stop.after(steps)),
            result => End::Result(Outcome::new(result, steps)),
        }
    }

    fn abort(&self, kind: StopKind) -> End {
        End::Aborted(Stop::new(kind).at(self.run.span()).after(self.budget.meter.steps()))
    }
}
