//! What the meanings of instructions are written in.
//!
//! Everything here is inlined into a handler. What needs the address of a local variable is kept out
//! of line instead, since a function that gives one away cannot end in a jump.

use std::hint::cold_path;

use super::dispatch::{Core, Exit, Threaded};
use super::frames::Caller;
use super::instruction::{DIRECT_OPERANDS, Slot, Transfer};
use crate::machine::fast::words::{FIRST_ITEM, RECORD_FIELDS, Runtime, Word, header, word};
use crate::runtime::Stop;
use crate::runtime::primitive::Fault;

pub(super) struct Cpu<'m, 'c, 'a, S: Slot> {
    /// The code from the running instruction on.
    pub(super) ahead: &'c [Threaded<S>],
    pub(super) slots: &'c S::Window,
    pub(super) countdown: u64,
    pub(super) core: &'m mut Core<'c, 'a, S>,
}

/// How an instruction ends, if not by going on to the next.
pub(super) enum Leave {
    Jump(u32),
    Exit(Exit),
}

#[inline(always)]
pub(super) fn need<T>(value: Option<T>, otherwise: Exit) -> Result<T, Leave> {
    value.ok_or(Leave::Exit(otherwise))
}

/// A divisor is never 0 here, so overflow is the only fault.
#[inline(always)]
pub(super) fn fits<T>(result: Result<T, Fault>) -> Result<T, Leave> {
    need(result.ok(), Exit::Overflow)
}

#[inline(always)]
pub(super) fn jump_if(holds: bool, target: u32) -> Result<(), Leave> {
    if holds { Err(Leave::Jump(target)) } else { Ok(()) }
}

/// Slots, steps and calls.
impl<S: Slot> Cpu<'_, '_, '_, S> {
    #[inline(always)]
    pub(super) fn word(&self, slot: S) -> Word {
        self.slots[slot.index()].get()
    }

    #[inline(always)]
    pub(super) fn int(&self, slot: S) -> i64 {
        self.word(slot) as i64
    }

    #[inline(always)]
    pub(super) fn float(&self, slot: S) -> f64 {
        f64::from_bits(self.word(slot))
    }

    #[inline(always)]
    pub(super) fn set(&self, slot: S, word: Word) {
        self.slots[slot.index()].set(word);
    }

    #[inline(always)]
    pub(super) fn set_int(&self, slot: S, value: i64) {
        self.set(slot, value as Word);
    }

    #[inline(always)]
    pub(super) fn set_float(&self, slot: S, value: f64) {
        self.set(slot, value.to_bits());
    }

    /// Moves on within a run of instructions.
    #[inline(always)]
    pub(super) fn skip(&mut self, count: usize) {
        self.ahead = &self.ahead[count..];
    }

    #[inline(always)]
    pub(super) fn step(&mut self) -> Result<(), Leave> {
        self.countdown = need(self.countdown.checked_sub(1), Exit::NeedsSteps)?;
        Ok(())
    }

    /// Starts an inlined call.
    #[inline(always)]
    pub(super) fn enter(&mut self, level: u8) -> Result<(), Leave> {
        self.room_after(level)?;
        self.step()
    }

    #[inline(always)]
    fn room_after(&self, level: u8) -> Result<usize, Leave> {
        need(self.core.state.room.checked_sub(usize::from(level) + 1), Exit::Depth)
    }

    #[inline(always)]
    pub(super) fn call(&mut self, to: S, call: &Transfer<S>, entry: u32) -> Result<(), Leave> {
        let (frame, level) = (call.frame.index(), call.level);
        let (room, base) = (self.room_after(level)?, self.core.state.base + frame);
        let left = need(self.countdown.checked_sub(1), Exit::NeedsSteps)?;
        let (pc, too_deep) =
            (self.core.code.len() - self.ahead.len(), Exit::NeedsStack(base as u64));
        let Core { stack, callers, state, bytecode, .. } = &mut *self.core;
        let slots = need(S::window(stack, base, bytecode.window), too_deep)?;
        *need(callers.get_mut(state.depth), too_deep)? = Caller {
            pc: pc as u32,
            to: to.index() as u32,
            frame: frame as u32,
            calls: u32::from(level) + 1,
        };
        (state.base, state.room, state.depth) = (base, room, state.depth + 1);
        // An argument that is past the frame is in its place already, so none is overwritten.
        for (index, &argument) in call.arguments.iter().enumerate() {
            slots[index].set(self.word(argument));
        }
        (self.slots, self.countdown) = (slots, left);
        Err(Leave::Jump(entry))
    }

    #[inline(always)]
    pub(super) fn give(&mut self, value: Word) -> Result<(), Leave> {
        let Core { stack, callers, state, bytecode, .. } = &mut *self.core;
        let caller = need(state.leave(callers), Exit::Done(value))?;
        self.slots = need(S::window(stack, state.base, bytecode.window), Exit::Other)?;
        self.set(S::new(caller.to), value);
        Err(Leave::Jump(caller.pc + 1))
    }
}

/// The arena. The outer loop deals with whatever these cannot.
impl<S: Slot> Cpu<'_, '_, '_, S> {
    #[inline(always)]
    pub(super) fn cell(&self, at: usize) -> Result<Word, Leave> {
        need(self.core.runtime.heap.arena.cells.get(at).copied(), Exit::Other)
    }

    #[inline(always)]
    pub(super) fn cell_mut(&mut self, at: usize) -> Result<&mut Word, Leave> {
        need(self.core.runtime.heap.arena.cells.get_mut(at), Exit::Other)
    }

    #[inline(always)]
    pub(super) fn place(&self, slot: S) -> usize {
        word::place(self.word(slot))
    }

    #[inline(always)]
    pub(super) fn part(&self, record: S, at: u32) -> Result<Word, Leave> {
        self.cell(self.place(record) + 1 + at as usize)
    }

    /// An item that the list is known to have.
    #[inline(always)]
    pub(super) fn item_at(&self, list: S, index: S) -> Result<Word, Leave> {
        self.cell(self.place(list) + FIRST_ITEM + self.word(index) as u32 as usize)
    }

    /// Where an item is, if the list that is at `list` has it.
    #[inline(always)]
    pub(super) fn item(&self, list: usize, index: S) -> Result<usize, Leave> {
        let index = self.word(index);
        need(
            (index < self.cell(list + 1)?).then(|| list + FIRST_ITEM + index as usize),
            Exit::Other,
        )
    }

    /// Where the object is, if nothing else holds it.
    #[inline(always)]
    pub(super) fn own(&self, handle: Word) -> Result<usize, Leave> {
        let at = word::place(handle);
        need((self.cell(at)? & header::SHARED == 0).then_some(at), Exit::Other)
    }

    /// Makes an object of `count` fields, and gives its handle.
    #[inline(always)]
    pub(super) fn build(
        &mut self,
        (tag, flags): (u32, u8),
        count: usize,
        fields: impl Iterator<Item = S>,
    ) -> Result<Word, Leave> {
        let (slots, arena) = (self.slots, &mut self.core.runtime.heap.arena);
        let (at, end) = (arena.bump.next, arena.bump.next + 1 + count);
        let object = arena.cells.get_mut(at..end).filter(|_| end <= arena.bump.end);
        let (first, rest) = need(object.and_then(<[Word]>::split_first_mut), Exit::Other)?;
        *first = header::of(1 + count, Word::from(flags) << 32);
        rest.iter_mut().zip(fields).for_each(|(cell, field)| *cell = slots[field.index()].get());
        arena.bump.next = end;
        Ok(word::object(tag, at))
    }
}

/// Calls of the runtime.
impl<S: Slot> Cpu<'_, '_, '_, S> {
    #[inline(always)]
    pub(super) fn attempt<T>(&mut self, result: Result<T, Stop>) -> Result<T, Leave> {
        result.map_err(|stop| {
            cold_path();
            note(&mut self.core.state.failure, stop);
            Leave::Exit(Exit::Failed)
        })
    }

    /// Ends an instruction that may have allocated its result.
    #[inline(always)]
    pub(super) fn produce(&mut self, to: S, result: Result<Word, Stop>) -> Result<(), Leave> {
        let word = self.attempt(result)?;
        self.set(to, word);
        need((!self.core.runtime.is_collection_due()).then_some(()), Exit::NeedsCollection)
    }
}

#[inline(never)]
fn note(failure: &mut Option<Stop>, stop: Stop) {
    *failure = Some(stop);
}

/// Any operands beyond those named are in the slots that follow theirs, counting from `first`.
#[inline(never)]
pub(super) fn operate<S: Slot>(
    runtime: &mut Runtime<'_>,
    slots: &S::Window,
    named: &[S; DIRECT_OPERANDS],
    first: S,
    index: u32,
) -> Result<Word, Stop> {
    let (index, mut words) = (index as usize, named.map(|slot| slots[slot.index()].get()));
    let count = runtime.tables.operations[index].operands.len();
    let Some(few) = words.get_mut(..count) else {
        let others = (DIRECT_OPERANDS..count).map(|at| slots[first.index() + at].get());
        return runtime.operate(index, &mut words.into_iter().chain(others).collect::<Vec<_>>());
    };
    let result = runtime.operate(index, few);
    slots[named[0].index()].set(words[0]);
    result
}

#[inline(never)]
pub(super) fn close<S: Slot>(
    runtime: &mut Runtime<'_>,
    slots: &S::Window,
    fields: &[S; RECORD_FIELDS],
    function: u32,
) -> Word {
    runtime.heap.record(function as usize, fields.map(|slot| slots[slot.index()].get()))
}
