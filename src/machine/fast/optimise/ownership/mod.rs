//! Marking a value as shared where it gains a second holder, and nowhere else.
//!
//! A write copies an object that is marked, and marks its parts. The mark is never cleared, so
//! each needless one may cost a copy of a whole list. A register that holds data is one of:
//!
//! - **owned**: its value is written to, stored, returned, or passed to an owned parameter. Either
//!   the object is marked, or nothing else will read it. So the register's last use hands the object
//!   on as it is, and any earlier such use marks it.
//! - **borrowed**: it is only read. It marks nothing, unless a register that it came from is written
//!   to while it is live. A function that only reads a list therefore costs its caller no copy.

mod needs;
mod ranges;

use std::collections::BTreeSet;

use self::needs::{Need, Source, changed, for_each_consumed, source};
use self::ranges::Ranges;
use super::ir::{Access, Function, Instr, Part, Program, Reg};
use crate::machine::fast::words::Tables;

/// A borrowed register that may come from more owned ones than this is marked instead.
const MAX_ORIGINS: usize = 8;

/// How far ahead to look for the last of a record's fields being taken.
const MAX_UNPACKING: usize = 64;

/// An owned register, and the one field of it that a value lies within, if that is known.
type Origin = (Reg, Option<u32>);

/// `indirect` says which functions may be called through a closure. Those borrow their parameters.
pub(super) fn mark_shared(program: &mut Program, indirect: &[bool]) {
    if program
        .functions
        .iter()
        .flat_map(|function| &function.code)
        .all(|instr| changed(instr).is_none())
    {
        return;
    }
    let (needs, parameters) = needs::solve(program, indirect);
    for ((function, needs), &is_indirect) in program.functions.iter_mut().zip(&needs).zip(indirect)
    {
        let mut plan = Plan {
            function,
            needs,
            parameters: &parameters,
            tables: &program.tables,
            kept: BTreeSet::new(),
            marked: Vec::new(),
        };
        plan.survey();
        let (before, after) = plan.marks();
        let on_entry =
            function.parameters.iter().filter(|reg| is_indirect && needs[reg.index()] > Need::Read);
        let mut code: Vec<_> =
            on_entry.map(|&reg| Instr::Share { value: reg, if_shared: None }).collect();
        let (mut before, mut after) = (before.into_iter().peekable(), after.into_iter().peekable());
        for (position, instr) in std::mem::take(&mut function.code).into_iter().enumerate() {
            code.extend(
                std::iter::from_fn(|| before.next_if(|(at, _)| *at == position))
                    .map(|(_, mark)| mark),
            );
            code.push(instr);
            code.extend(after.next_if(|(at, _)| *at == position).map(|(_, mark)| mark));
        }
        function.code = code;
    }
}

struct Plan<'a> {
    function: &'a Function,
    needs: &'a [Need],
    /// For each function, which parameters are owned.
    parameters: &'a [Vec<bool>],
    tables: &'a Tables,
    /// At these positions, this much of an owned register must not be handed on unmarked.
    kept: BTreeSet<(usize, Origin)>,
    /// The registers that are marked whenever they are written, or whenever they are handed on.
    marked: Vec<bool>,
}

impl Plan<'_> {
    fn is_owned(&self, reg: Reg) -> bool {
        self.needs[reg.index()] > Need::Read
    }

    /// Fills `kept` and `marked`.
    fn survey(&mut self) {
        let (code, origins) = (&self.function.code, self.origins());
        let mut ranges = Ranges::of(self.function);
        self.marked = vec![false; self.needs.len()];
        for (reg, origins) in (0..).map(Reg).zip(origins) {
            let is_owned = self.is_owned(reg);
            if !is_owned && origins.is_empty() {
                continue;
            }
            let live = ranges.live_after(reg).filter(|_| origins.len() <= MAX_ORIGINS);
            let Some(live) = live else {
                self.marked[reg.index()] = true;
                continue;
            };
            // What an instruction borrows, it needs for as long as it runs.
            let borrowed = if is_owned { &[][..] } else { ranges.reads(reg) };
            for &position in live.iter().chain(borrowed) {
                let instr = &code[position];
                self.marked[reg.index()] |=
                    origins.iter().any(|&(origin, _)| changed(instr) == Some(origin));
                instr.for_each_read(|read| {
                    let own = (is_owned && read == reg).then_some((reg, None));
                    let held =
                        origins.iter().copied().filter(|&(origin, _)| origin == read).chain(own);
                    self.kept.extend(held.map(|origin| (position, origin)));
                });
            }
        }
    }

    /// For each borrowed register, the owned ones that it may come from, up to one too many.
    fn origins(&self) -> Vec<Vec<Origin>> {
        let mut derived = vec![Vec::new(); self.needs.len()];
        let mut pending = Vec::new();
        for instr in &self.function.code {
            let (to, from, field) = match source(instr, self.tables) {
                Some((to, Source::Within(from, field))) => (to, from, field),
                Some((to, Source::Same(from))) => (to, from, None),
                _ => continue,
            };
            match (self.needs[to.index()], self.is_owned(from)) {
                (Need::Read, true) => pending.push((to, (from, field))),
                (Need::Read, false) => derived[from.index()].push(to),
                _ => {}
            }
        }
        let mut origins = vec![Vec::new(); self.needs.len()];
        while let Some((reg, origin)) = pending.pop() {
            let own = &mut origins[reg.index()];
            if own.len() <= MAX_ORIGINS && !own.contains(&origin) {
                own.push(origin);
                pending.extend(derived[reg.index()].iter().map(|&next| (next, origin)));
            }
        }
        origins
    }

    /// The marks to make before and after instructions, by position.
    #[allow(clippy::type_complexity)]
    fn marks(&self) -> (Vec<(usize, Instr)>, Vec<(usize, Instr)>) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let share = |value| Instr::Share { value, if_shared: None };
        for (position, instr) in self.function.code.iter().enumerate() {
            let mut reads = Vec::new();
            instr.for_each_read(|reg| reads.push(reg));
            reads.sort_unstable();
            let mut hand_on = |reg: Reg| {
                let is_repeated =
                    reads.get(reads.partition_point(|&read| read < reg) + 1) == Some(&reg);
                if self.is_owned(reg) && (is_repeated || self.is_kept(position, reg)) {
                    before.push((position, share(reg)));
                }
            };
            for_each_consumed(instr, self.parameters, self.tables, &mut hand_on);
            match source(instr, self.tables) {
                Some((to, Source::Same(from))) if self.is_owned(to) => hand_on(from),
                Some((to, Source::Within(from, Some(field))))
                    if self.is_owned(to) && to != from && self.may_take(position, from, field) =>
                {
                    after.push((position, Instr::Share { value: to, if_shared: Some(from) }));
                }
                Some((to, Source::Within(..) | Source::Captured)) if self.is_owned(to) => {
                    after.push((position, share(to)))
                }
                Some((to, _)) if self.marked[to.index()] && !self.is_owned(to) => {
                    after.push((position, share(to)))
                }
                _ => {}
            }
        }
        (before, after)
    }

    /// Whether anything still needs any part of `reg` after `position`.
    fn is_kept(&self, position: usize, reg: Reg) -> bool {
        self.marked[reg.index()]
            || self
                .kept
                .range((position, (reg, None))..=(position, (reg, Some(u32::MAX))))
                .next()
                .is_some()
    }

    /// Whether a field can move out of a record at `start`, because what follows reads only others.
    fn may_take(&self, start: usize, record: Reg, field: u32) -> bool {
        if !self.is_owned(record) || self.marked[record.index()] {
            return false;
        }
        let holds = |position, part| self.kept.contains(&(position, (record, part)));
        for (instr, position) in self.function.code[start..].iter().zip(start..).take(MAX_UNPACKING)
        {
            let mut reads = false;
            instr.for_each_read(|reg| reads |= reg == record);
            match *instr {
                Instr::Load { to, from: Access { part: Part::Field(at), .. } }
                    if reads && to != record =>
                {
                    if (at == field && position > start) || holds(position, Some(field)) {
                        return false;
                    } else if !holds(position, None) {
                        return true;
                    }
                }
                Instr::Load { to, from: Access { throws: None, .. } } | Instr::Copy { to, .. }
                    if !reads && to != record => {}
                _ => return false,
            }
        }
        false
    }
}
