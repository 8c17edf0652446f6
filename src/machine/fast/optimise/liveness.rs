//! When each register is live, and packing registers into reusable slots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::ir::{Function, Instr, Reg};

/// The positions between which a register is live. Instructions are at 1 and up, and what a
/// function gets on entry is written at 0.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Interval {
    pub(crate) start: u32,
    pub(crate) end: u32,
    pub(crate) reads: u32,
    /// Whether a loop that begins after `start` mentions it.
    #[cfg_attr(not(feature = "jit"), allow(dead_code))]
    pub(crate) enters_loop: bool,
}

pub(crate) struct Liveness {
    intervals: Vec<Interval>,
    /// The registers that are used at all, by their start. Parameters come first, in order.
    order: Vec<Reg>,
}

const NO_SLOT: u32 = u32::MAX;

pub(crate) struct Slots {
    /// [`NO_SLOT`] for those that have none.
    of_register: Vec<u32>,
    pub(crate) count: u32,
}

impl Liveness {
    pub(crate) fn of(function: &Function) -> Liveness {
        const UNSEEN: u32 = u32::MAX;
        let mut intervals =
            vec![Interval { start: UNSEEN, ..Interval::default() }; function.registers.len()];
        let mut order = Vec::with_capacity(intervals.len());
        order.extend(function.parameters.iter().chain(function.inputs.iter().map(|(reg, _)| reg)));
        order.iter().for_each(|reg: &Reg| intervals[reg.index()].start = 0);
        let mut loops = loop_positions(function).into_iter().peekable();
        let mut open: Vec<(u32, u32)> = Vec::new();
        for (instr, position) in function.code.iter().zip(1..) {
            while open.pop_if(|(_, end)| *end <= position).is_some() {}
            open.extend(loops.next_if(|(start, _)| *start == position));
            let mut mention = |reg: Reg, reads: u32| {
                let interval = &mut intervals[reg.index()];
                if interval.start == UNSEEN {
                    interval.start = position;
                    order.push(reg);
                }
                // What was written before a loop is needed again on the loop's next turn.
                let outermost = open.partition_point(|(start, _)| *start <= interval.start);
                interval.end =
                    interval.end.max(open.get(outermost).map_or(position, |(_, end)| *end));
                interval.enters_loop |= outermost < open.len();
                interval.reads += reads;
            };
            instr.for_each_read(|reg| mention(reg, 1));
            instr.written().into_iter().for_each(|reg| mention(reg, 0));
        }
        Liveness { intervals, order }
    }

    pub(crate) fn interval(&self, reg: Reg) -> Interval {
        self.intervals[reg.index()]
    }

    /// The registers that are live both before and after `position`.
    #[cfg(feature = "jit")]
    pub(crate) fn across(&self, position: u32) -> impl Iterator<Item = Reg> {
        let begun = self.order.iter().take_while(move |&&reg| self.interval(reg).start < position);
        begun.copied().filter(move |&reg| position < self.interval(reg).end)
    }

    /// Gives each `included` register the lowest slot that is free throughout its interval.
    ///
    /// An instruction may write the slot of a register that it reads for the last time.
    pub(crate) fn slots(&self, included: impl Fn(Reg) -> bool) -> Slots {
        let mut slots = Slots { of_register: vec![NO_SLOT; self.intervals.len()], count: 0 };
        let (mut busy, mut free) = (BinaryHeap::new(), BinaryHeap::new());
        for &reg in self.order.iter().filter(|&&reg| included(reg)) {
            let Interval { start, end, .. } = self.interval(reg);
            while let Some(&Reverse((released, slot))) = busy.peek()
                && released <= start
            {
                busy.pop();
                free.push(Reverse(slot));
            }
            let slot = free.pop().map_or(slots.count, |Reverse(slot)| slot);
            slots.count = slots.count.max(slot + 1);
            slots.of_register[reg.index()] = slot;
            busy.push(Reverse((end.max(start + 1), slot)));
        }
        slots
    }
}

impl Slots {
    pub(crate) fn get(&self, reg: Reg) -> Option<u32> {
        Some(self.of_register[reg.index()]).filter(|&slot| slot != NO_SLOT)
    }
}

/// The positions of each loop's first label and of the label past it.
pub(crate) fn loop_positions(function: &Function) -> Vec<(u32, u32)> {
    if function.loops.is_empty() {
        return Vec::new();
    }
    let mut positions = vec![0; function.labels];
    for (instr, position) in function.code.iter().zip(1..) {
        if let Instr::Label(label) = instr {
            positions[label.index()] = position;
        }
    }
    function
        .loops
        .iter()
        .map(|extent| (positions[extent.start.index()], positions[extent.end.index()]))
        .collect()
}
