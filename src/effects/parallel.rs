//! Searching on several threads, with the results and output of searching on one.
//!
//! The unsearched part of the tree is a queue of subtrees, in depth-first order. A subtree is
//! searched for a short while, and then replaced by a record of what happened and by the subtrees
//! that remain, which other threads may steal. After a round of that, the records that have reached
//! the front are replayed. So the order is kept, a path that never ends delays nothing before it,
//! and the search is still lazy.

use std::collections::VecDeque;
use std::error::Error;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::thread;

use rayon::prelude::*;

use super::choice::until_error;
use super::hosts::text_len;
use super::{Path, Run};
use crate::machine::runner::Runner;
use crate::machine::tagged::search::{End, Paths, Search};
use crate::runtime::{Host, Stop, StopKind, Value, descend};

/// The work on a subtree between two splits, in steps.
const QUANTUM: u64 = 1 << 12;

/// The work of a round for each thread. A thread may idle for about one quantum at its end.
const QUANTA_PER_THREAD: usize = 64;

/// What a pause, such as a choice, counts as in a quantum.
const STEPS_PER_PAUSE: u64 = 4;

impl Run<'_> {
    /// As [`all`](Run::all), with the same results and output in the same order, on rayon's threads.
    ///
    /// `host` stays on this thread. Its cell is read once, and each path then has a copy.
    /// Paths are searched ahead of need, so host functions may be called early, and in any order.
    /// If threads cannot start, this one does the whole search.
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
        let whole = Entry::Task(Box::new(Task::new(search, host.get(), 0)));
        let mut queue =
            Queue { held: whole.weight(), entries: [whole].into(), limit, threads: threads() };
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

/// How many threads rayon has. Left to itself, it panics if they cannot start.
fn threads() -> usize {
    static HAS_POOL: OnceLock<bool> = OnceLock::new();
    let start_pool = || match rayon::ThreadPoolBuilder::new().build_global() {
        Ok(()) => true,
        Err(refusal) if refusal.source().is_some() => false,
        // The host has set the pool up already, or has failed to.
        Err(_) => std::panic::catch_unwind(rayon::current_num_threads).is_ok(),
    };
    // A process gets one attempt at its pool, which is not to be spent while no thread can start.
    let can_start = || thread::Builder::new().spawn(|| ()).is_ok_and(|probe| probe.join().is_ok());
    let has_pool = rayon::current_thread_index().is_some()
        || (HAS_POOL.get().is_some() || can_start()) && *HAS_POOL.get_or_init(start_pool);
    if has_pool { rayon::current_num_threads() } else { 1 }
}

struct Queue<'a> {
    entries: VecDeque<Entry<'a>>,
    /// The weight of the entries, in bytes.
    held: usize,
    limit: usize,
    threads: usize,
}

/// What the threads of one round have used.
struct Round {
    spent: AtomicU64,
    allowance: u64,
    held: AtomicUsize,
    limit: usize,
    is_alone: bool,
}

enum Entry<'a> {
    Task(Box<Task<'a>>),
    Record(Record),
}

/// A subtree.
struct Task<'a> {
    search: Search<'a, Runner<'a>>,
    record: Record,
    bytes: usize,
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
        let quanta = QUANTA_PER_THREAD * self.threads;
        let round = Round {
            spent: AtomicU64::new(0),
            allowance: QUANTUM * quanta as u64,
            held: AtomicUsize::new(self.held),
            limit: self.limit,
            is_alone: self.threads == 1,
        };
        let width = if round.has_room() { quanta.min(self.entries.len()) } else { 1 };
        let replaced = round.expand(self.entries.drain(..width).collect(), true, true);
        self.held = round.held.into_inner();
        for entry in replaced.into_iter().rev() {
            match (entry, self.entries.front_mut()) {
                (Entry::Record(earlier), Some(Entry::Record(later))) => later.prepend(earlier),
                (entry, _) => self.entries.push_front(entry),
            }
        }
    }
}

impl Round {
    /// Searches among `entries` while the round lasts, and gives what takes their place.
    ///
    /// If they are at the `front` of the queue, their first task is not running ahead. If they are
    /// `due` as well, it gets its quantum whatever the others have used.
    fn expand<'a>(&self, entries: Vec<Entry<'a>>, front: bool, due: bool) -> Vec<Entry<'a>> {
        let first = entries.iter().position(|entry| matches!(entry, Entry::Task(_)));
        let expand = |(index, entry)| {
            let leads = front && Some(index) == first;
            let is_open = self.spent.load(Relaxed) < self.allowance && self.has_room();
            match entry {
                Entry::Task(task) if leads && due || is_open && (leads || !task.heavy) => {
                    let remains = self.work(task);
                    descend(|| self.expand(remains, leads, false))
                }
                waiting => vec![waiting],
            }
        };
        // Two entries are a task and its record.
        if self.is_alone || entries.len() <= 2 {
            entries.into_iter().enumerate().flat_map(expand).collect()
        } else {
            entries.into_par_iter().enumerate().with_max_len(1).flat_map_iter(expand).collect()
        }
    }

    /// Searches `task` for one quantum, and gives what takes its place.
    fn work<'a>(&self, mut task: Box<Task<'a>>) -> Vec<Entry<'a>> {
        let (before, share) = (task.weight(), self.limit / 256);
        let (spent, is_over) = task.search_quantum(share);
        let fresh = Record::new(task.record.cell);
        let mut entries = vec![Entry::Record(std::mem::replace(&mut task.record, fresh))];
        if !is_over {
            task.weigh(share, self.limit);
            let forks = if self.has_room() && !task.heavy { task.split() } else { Vec::new() };
            entries.extend([Entry::Task(task)].into_iter().chain(forks));
        }
        self.spent.fetch_add(spent, Relaxed);
        self.held.fetch_add(entries.iter().map(Entry::weight).sum(), Relaxed);
        self.held.fetch_sub(before, Relaxed);
        entries
    }

    /// Running ahead may hold a part of the memory limit, and no more.
    fn has_room(&self) -> bool {
        self.held.load(Relaxed) <= self.limit / 4
    }
}

impl<'a> Task<'a> {
    fn new(search: Search<'a, Runner<'a>>, cell: i64, bytes: usize) -> Task<'a> {
        Task { search, record: Record::new(cell), bytes, heavy: false }
    }

    /// Searches for a quantum, or until it holds `share` bytes. Gives the work done, and whether
    /// that finished the subtree.
    fn search_quantum(&mut self, share: usize) -> (u64, bool) {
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
                let is_aborted = matches!(end, End::Aborted(_));
                record.end_path(end);
                if is_aborted || !search.has_forks() {
                    return (spent, true);
                }
                record.begin_path();
                search.backtrack(record);
            }
            let is_full = record.bytes > share || !*heavy && search.budget.measured() > share;
            if spent >= QUANTUM || is_full {
                // Filling its share of memory counts as a whole quantum, or a round might not end.
                return (spent.max(QUANTUM), false);
            }
        }
    }

    fn weigh(&mut self, share: usize, limit: usize) {
        if !self.heavy {
            self.bytes = self.search.live_bytes();
            self.heavy = self.bytes > share;
            if self.heavy {
                self.search.budget.measure_by(limit);
            }
        }
    }

    /// Makes a task of each open choice.
    fn split(&mut self) -> Vec<Entry<'a>> {
        let (forks, cell) = (self.search.split(), self.record.cell);
        self.bytes /= forks.len() + 1;
        let task = |(search, own_cell): (_, Option<i64>)| {
            let mut task = Task::new(search, own_cell.unwrap_or(cell), self.bytes);
            task.record.begin_path();
            Entry::Task(Box::new(task))
        };
        forks.map(task).collect()
    }

    fn weight(&self) -> usize {
        size_of::<Task<'_>>() + self.bytes
    }
}

impl Entry<'_> {
    fn weight(&self) -> usize {
        match self {
            Entry::Task(task) => task.weight(),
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

    fn end_path(&mut self, end: End) {
        match end {
            End::Failed => {}
            End::Result(outcome) => {
                let text = outcome.result().map_or(0, text_len);
                self.add(Happening::Found(Path { outcome, state: self.cell }), text);
            }
            End::Aborted(stop) => self.add(Happening::Aborted(stop), 0),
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
