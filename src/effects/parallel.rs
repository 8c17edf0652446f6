//! Searching on several threads, with the results and output of searching on one.
//!
//! The unsearched part of the tree is a queue of subtrees, in depth-first order. A round searches
//! the first few at once, each for a bounded time, and replaces each by a record of what happened
//! and the subtrees that remain. Records are replayed as they reach the front. So the order is
//! kept, a path that never ends delays nothing before it, and the search is still lazy.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::choice::until_error;
use super::hosts::text_len;
use super::{Path, Run};
use crate::machine::tagged::Runner;
use crate::machine::tagged::search::{End, Paths, Search};
use crate::runtime::{Host, Stop, StopKind, Value};

/// Subtrees in a round, for each thread. Their sizes vary widely, and rayon balances them.
const TASKS_PER_THREAD: usize = 32;

/// The work of one subtree in one round, in steps.
const QUANTUM: u64 = 1 << 14;

/// What a pause, such as a choice, counts as in a quantum.
const STEPS_PER_PAUSE: u64 = 4;

impl Run<'_> {
    /// As [`all`](Run::all), with the same results and output in the same order, on rayon's threads.
    ///
    /// `host` stays on this thread. Its cell is read once, and each path then has a copy.
    /// Paths are searched ahead of need, so host functions may be called early, and in any order.
    ///
    /// ```
    /// use stackwell::{Limits, Script, Silent};
    ///
    /// let (script, limits) = (Script::compile("choose(1, 2) * choose(3, 4)")?, Limits::new());
    /// let run = script.start(&[], &limits)?;
    /// assert!(run.clone().parallel(&mut Silent::new()).eq(run.all(&mut Silent::new())));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parallel(self, host: &mut dyn Host) -> impl Iterator<Item = Result<Path, Stop>> {
        let (search, source) = self.into_search();
        let (mut paths, limit) =
            (Paths::new(&search.budget), search.budget.meter.limits.max_memory);
        let whole = Task { search, record: Record::new(host.get()), weight: 0, heavy: false };
        let whole = Entry::Task(Box::new(whole));
        let mut queue = Queue { held: whole.weight(), entries: [whole].into(), limit };
        until_error(move || {
            while let Some(happening) = queue.next() {
                match happening {
                    Happening::Print(value) => host.print(&value).map_err(Stop::new)?,
                    Happening::Paths(count) => paths.begin(count)?,
                    Happening::Found(Path { outcome, state }) => {
                        return Ok(Some(Path { outcome: outcome.within(source), state }));
                    }
                    Happening::Aborted(stop) => return Err(stop.within(source)),
                }
            }
            Ok(None)
        })
    }
}

struct Queue<'a> {
    entries: VecDeque<Entry<'a>>,
    /// The weight of the entries, in bytes.
    held: usize,
    limit: usize,
}

enum Entry<'a> {
    Task(Box<Task<'a>>),
    Record(Record),
}

/// A subtree.
struct Task<'a> {
    search: Search<'a, Runner<'a>>,
    record: Record,
    weight: usize,
    /// It holds too much memory to run ahead, so it waits for its turn and is never split.
    heavy: bool,
}

/// The host of a task.
struct Record {
    happenings: VecDeque<Happening>,
    bytes: usize,
    cell: i64,
}

enum Happening {
    Print(Value<'static>),
    /// This many paths began.
    Paths(u64),
    Found(Path),
    Aborted(Stop),
}

impl Queue<'_> {
    fn next(&mut self) -> Option<Happening> {
        loop {
            match self.entries.front_mut()? {
                Entry::Task(_) => self.round(),
                Entry::Record(record) => match record.happenings.pop_front() {
                    Some(happening) => return Some(happening),
                    None => self.held -= self.entries.pop_front()?.weight(),
                },
            }
        }
    }

    fn round(&mut self) {
        // Running ahead may hold a part of the memory limit, and no more.
        let (room, limit) = (self.held <= self.limit / 4, self.limit);
        let width = if room { TASKS_PER_THREAD * rayon::current_num_threads() } else { 1 };
        let share = limit / 4 / width.max(TASKS_PER_THREAD);
        let window: Vec<_> = self.entries.drain(..width.min(self.entries.len())).collect();
        self.held -= window.iter().map(Entry::weight).sum::<usize>();
        let work = |(index, entry)| match entry {
            Entry::Task(task) if index == 0 || !task.heavy => task.work(share, limit, room),
            waiting => vec![waiting],
        };
        let replaced: Vec<_> = match window.len() {
            1 => window.into_iter().enumerate().map(work).collect(),
            _ => window.into_par_iter().enumerate().with_max_len(1).map(work).collect(),
        };
        for entry in replaced.into_iter().flatten().rev() {
            self.held += entry.weight();
            match (entry, self.entries.front_mut()) {
                (Entry::Record(earlier), Some(Entry::Record(later))) => later.prepend(earlier),
                (entry, _) => self.entries.push_front(entry),
            }
        }
    }
}

impl<'a> Task<'a> {
    /// Searches for a quantum, or until it holds `share` bytes. Gives what takes its place.
    fn work(mut self: Box<Self>, share: usize, limit: usize, may_split: bool) -> Vec<Entry<'a>> {
        let is_over = self.search_quantum(share);
        let fresh = Record::new(self.record.cell);
        let mut entries = vec![Entry::Record(std::mem::replace(&mut self.record, fresh))];
        if is_over {
            return entries;
        }
        if !self.heavy {
            self.weight = self.search.live_bytes();
            self.heavy = self.weight > share;
            if self.heavy {
                self.search.budget.measure_by(limit);
            }
        }
        let mut forks = Vec::new();
        if may_split && !self.heavy {
            let (split, cell) = (self.search.split(), self.record.cell);
            let weight = self.weight / (split.len() + 1);
            forks.extend(split.map(|(search, own_cell)| {
                let mut record = Record::new(own_cell.unwrap_or(cell));
                record.begin_path();
                Entry::Task(Box::new(Task { search, record, weight, heavy: false }))
            }));
            self.weight = weight;
        }
        entries.push(Entry::Task(self));
        entries.append(&mut forks);
        entries
    }

    /// Whether that finished the subtree.
    fn search_quantum(&mut self, share: usize) -> bool {
        let Task { search, record, heavy, .. } = self;
        if !*heavy {
            search.budget.measure_by(share);
        }
        let mut spent = 0;
        loop {
            let before = search.budget.meter.steps();
            let end = search.advance(record);
            spent += STEPS_PER_PAUSE + search.budget.meter.steps() - before;
            if let Some(end) = end {
                match end {
                    End::Failed => {}
                    End::Result(outcome) => {
                        let bytes = outcome.result().map_or(0, text_len);
                        record.add(Happening::Found(Path { outcome, state: record.cell }), bytes);
                    }
                    End::Aborted(stop) => {
                        record.add(Happening::Aborted(stop), 0);
                        return true;
                    }
                }
                if !search.has_forks() {
                    return true;
                }
                record.begin_path();
                search.backtrack(record);
            }
            let is_full = record.bytes > share || !*heavy && search.budget.measured() > share;
            if spent >= QUANTUM || is_full {
                return false;
            }
        }
    }
}

impl Entry<'_> {
    fn weight(&self) -> usize {
        match self {
            Entry::Task(task) => size_of::<Task<'_>>() + task.weight,
            Entry::Record(record) => record.bytes,
        }
    }
}

impl Record {
    fn new(cell: i64) -> Record {
        Record { happenings: VecDeque::new(), bytes: 0, cell }
    }

    fn add(&mut self, happening: Happening, text: usize) {
        self.bytes += size_of::<Happening>() + text;
        self.happenings.push_back(happening);
    }

    fn begin_path(&mut self) {
        match self.happenings.back_mut() {
            Some(Happening::Paths(count)) => *count += 1,
            _ => self.add(Happening::Paths(1), 0),
        }
    }

    /// Moves the shorter record into the longer.
    fn prepend(&mut self, mut earlier: Record) {
        self.bytes += earlier.bytes;
        if earlier.happenings.len() < self.happenings.len() {
            earlier.happenings.into_iter().rev().for_each(|it| self.happenings.push_front(it));
        } else {
            earlier.happenings.append(&mut self.happenings);
            self.happenings = earlier.happenings;
        }
    }
}

impl Host for Record {
    fn print(&mut self, value: &Value<'_>) -> Result<(), StopKind> {
        self.add(Happening::Print(value.clone().into_owned()), text_len(value));
        Ok(())
    }

    fn get(&mut self) -> i64 {
        self.cell
    }

    fn set(&mut self, value: i64) {
        self.cell = value;
    }
}
