//! Questions about optimised code that only native code needs answered.

use super::ir::{Callee, Function, Instr, Needs, Program, Reg};
use super::liveness::loop_positions;
use crate::check::Graph;

impl Program {
    pub(crate) fn size(&self) -> usize {
        self.functions.iter().map(|function| function.code.len()).sum()
    }

    /// How many instructions the code that repeats has for each step in it, if any code repeats.
    pub(crate) fn instructions_per_step(&self) -> Option<usize> {
        if self.functions.iter().all(|function| function.loops.is_empty()) && !self.recurses() {
            return None;
        }
        let (main, called) = self.functions.split_first()?;
        let mut covered = 0;
        let outermost = loop_positions(main).into_iter().filter(|&(start, end)| {
            let is_inner = start < covered;
            covered = covered.max(end);
            !is_inner
        });
        let in_loops = outermost.flat_map(|(start, end)| &main.code[start as usize..end as usize]);
        let (mut size, mut steps) = (0_usize, 0);
        for instr in in_loops.chain(called.iter().flat_map(|function| &function.code)) {
            size += 1;
            steps +=
                usize::from(matches!(instr, Instr::Step(_) | Instr::Enter { .. } | Instr::Call(_)));
        }
        size.checked_div(steps)
    }

    pub(crate) fn allocates(&self) -> bool {
        self.functions
            .iter()
            .any(|function| function.code.iter().any(|instr| function.allocates_at(instr)))
    }

    /// Whether a function may be called while a call of it is in progress.
    pub(crate) fn recurses(&self) -> bool {
        let mut edges = Vec::new();
        for (function, caller) in self.functions.iter().zip(0..) {
            for instr in &function.code {
                match instr {
                    Instr::Call(call) => match call.callee {
                        Callee::Function(callee) => edges.push((caller, callee)),
                        Callee::Closure if caller > 0 => return true,
                        Callee::Closure | Callee::Host(_) => {}
                    },
                    _ => continue,
                }
            }
        }
        !edges.is_empty() && Graph::new(self.functions.len(), edges).on_cycle().contains(&true)
    }
}

impl Function {
    /// Whether `instr` itself may put something on the heap.
    pub(crate) fn allocates_at(&self, instr: &Instr) -> bool {
        let makes_handle = |to: Reg| self.registers[to.index()].is_handle();
        match instr {
            Instr::Record { .. } | Instr::Build { .. } => true,
            Instr::Operate(operate) => operate.needs == Needs::Heap,
            Instr::Store { into, .. } => self.cursors.binary_search(&into.access.whole).is_err(),
            Instr::Descend { .. } | Instr::Push { .. } => true,
            Instr::Unary { to, .. } | Instr::Binary { to, .. } => makes_handle(*to),
            Instr::Call(call) => matches!(call.callee, Callee::Host(_)) && makes_handle(call.to),
            _ => false,
        }
    }
}
