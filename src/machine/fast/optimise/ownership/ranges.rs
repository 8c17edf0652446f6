//! Exactly where a register is live, by walking back from its uses.

use super::super::ir::{Function, Instr, Reg};

/// How many instructions the walks in one function may visit, besides a few for each of its own.
const BUDGET: usize = 1 << 20;

pub(super) struct Ranges<'a> {
    code: &'a [Instr],
    /// For each label, the positions that jump to it.
    jumps: Vec<Vec<usize>>,
    reads: Vec<Vec<usize>>,
    /// For each position, the last register found to be live before it.
    visited: Vec<Option<Reg>>,
    budget: usize,
}

impl<'a> Ranges<'a> {
    pub(super) fn of(function: &'a Function) -> Ranges<'a> {
        let (code, mut jumps) = (&function.code[..], vec![Vec::new(); function.labels]);
        let mut reads = vec![Vec::new(); function.registers.len()];
        for (position, instr) in code.iter().enumerate() {
            instr.target().into_iter().for_each(|label| jumps[label.index()].push(position));
            instr.for_each_read(|reg| reads[reg.index()].push(position));
        }
        Ranges {
            code,
            jumps,
            reads,
            visited: vec![None; code.len()],
            budget: BUDGET + 64 * code.len(),
        }
    }

    pub(super) fn reads(&self, reg: Reg) -> &[usize] {
        &self.reads[reg.index()]
    }

    /// The positions after which the value that `reg` had before may still be read. `None` if that
    /// would take too long to tell.
    pub(super) fn live_after(&mut self, reg: Reg) -> Option<Vec<usize>> {
        let (mut live, mut pending) = (Vec::new(), self.reads[reg.index()].clone());
        while let Some(position) = pending.pop() {
            if self.visited[position].replace(reg) == Some(reg) {
                continue;
            }
            // An instruction that jumps or throws has written nothing.
            let jumps = if let Instr::Label(label) = self.code[position] {
                &self.jumps[label.index()][..]
            } else {
                &[]
            };
            let falling = position.checked_sub(1).filter(|&at| {
                self.code[at].falls_through() && self.code[at].written() != Some(reg)
            });
            self.budget = self.budget.checked_sub(1 + jumps.len())?;
            for &before in jumps.iter().chain(&falling) {
                live.push(before);
                pending.push(before);
            }
        }
        Some(live)
    }
}
