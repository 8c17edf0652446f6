//! Depth-first search with an explicit stack: `runTail` in *Calculating Compilers Effectively*.
//!
//! It holds one fork for each choice on the path that it is following, and nothing for the paths
//! that it has finished.

use std::mem::replace;

use super::census::live_bytes;
use super::{Budget, Pause, Random, Reply, Resume, Tagged};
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
    /// The value of the last path that had one, with what it captures.
    pub(crate) value: Tagged,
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

impl End {
    /// A timeout or a cancellation is about the whole search, and not the path that met it.
    pub(crate) fn new(result: Result<Value<'static>, Stop>, budget: &Budget<'_>) -> End {
        let steps = budget.meter.steps();
        match result {
            Err(stop) if matches!(stop.kind(), StopKind::Timeout | StopKind::Cancelled) => {
                End::Aborted(stop.after(steps))
            }
            result => End::Result(Outcome::new(result, steps)),
        }
    }

    pub(crate) fn abort(kind: StopKind, run: &impl Resume, budget: &Budget<'_>) -> End {
        End::Aborted(Stop::new(kind).at(run.span()).after(budget.meter.steps()))
    }
}

/// Measures `run` and its `forks` if it is time to. Gives the path's end if they hold too much.
#[inline]
pub(crate) fn census<'r, M: Resume>(
    budget: &mut Budget<'_>,
    run: &'r M,
    forks: impl ExactSizeIterator<Item = &'r M>,
) -> Option<End> {
    if !budget.census_due(run.stack_bytes()) {
        return None;
    }
    let has_forks = forks.len() > 0;
    let kind = budget.census(run, forks).err()?;
    // Going back would free little if it is the forks that fill the memory.
    Some(match has_forks && live_bytes([run]) <= budget.meter.limits.max_memory / 2 {
        true => End::abort(kind, run, budget),
        false => End::new(Err(Stop::new(kind).at(run.span())), budget),
    })
}

impl<'a, M: Resume> Search<'a, M> {
    pub(crate) fn new(run: M, reply: Reply, budget: Budget<'a>) -> Search<'a, M> {
        Search {
            run,
            reply,
            budget,
            cell: None,
            first_cell: None,
            forks: Vec::new(),
            random: None,
            value: Tagged::Unit,
        }
    }

    pub(crate) fn at_random(self, seed: u64) -> Search<'a, M> {
        Search { random: Some(Random::new(seed)), ..self }
    }

    /// The end of the first path that does not fail.
    pub(crate) fn first(&mut self, host: &mut dyn Host) -> Outcome<Value<'static>> {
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
            return Some(End::abort(kind, &self.run, &self.budget));
        }
        let mut pause = self.run.resume(reply, &mut self.budget);
        if self.budget.borrowed.is_some()
            && let Ok(Pause::Done(value) | Pause::Print(value)) = &mut pause
        {
            match self.budget.release(value.clone()) {
                Ok(copy) => *value = copy,
                Err(stop) => pause = Err(stop.at(self.run.span())),
            }
        }
        match pause {
            Err(stop) => return Some(End::new(Err(stop), &self.budget)),
            Ok(Pause::Done(value)) => {
                self.value = value;
                return Some(End::new(Ok(self.value.value().into_owned()), &self.budget));
            }
            Ok(Pause::Fail) => return Some(End::Failed),
            Ok(Pause::Print(value)) => {
                let printed = host.print(&value.value()).and_then(|()| self.budget.print(&value));
                if let Err(kind) = printed {
                    return Some(End::abort(kind, &self.run, &self.budget));
                }
            }
            Ok(Pause::Get) => self.reply = Reply::Cell(self.get(host)),
            Ok(Pause::Set(value)) => self.set(value, host),
            Ok(Pause::Choose) => self.choose(),
            Ok(Pause::Step) => {
                if let Err(kind) = self.budget.meter.step() {
                    return Some(End::new(Err(Stop::new(kind).at(self.run.span())), &self.budget));
                }
            }
            Ok(Pause::Interruptible | Pause::Measure) => {}
        }
        let forks = self.forks.iter().map(|fork| &fork.run);
        census(&mut self.budget, &self.run, forks)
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

    /// What the search holds.
    #[cfg(feature = "parallel")]
    pub(crate) fn live_bytes(&self) -> usize {
        live_bytes(self.forks.iter().map(|fork| &fork.run).chain([&self.run]))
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
}
