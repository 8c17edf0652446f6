//! The register machine's configuration, for a trace.

use super::exec::{Content, Handler};
use super::instruction::{Inst, Reg};
use super::{RegisterCode, RegisterMachine};
use crate::machine::papers::calculated::view::{self, Uses, View};
use crate::machine::papers::calculated::{Address, Notation};
use crate::machine::tagged::Tagged;

/// The registers that have a column each. Any others share one.
const REGISTER_COLUMNS: u32 = 8;

const NOTHING: &str = "-";

pub(crate) struct RegisterView<'a> {
    notation: Notation<'a, Inst>,
    uses: Uses,
    registers: u32,
}

impl<'a> RegisterView<'a> {
    pub(crate) fn new(code: &'a RegisterCode) -> RegisterView<'a> {
        let (mut uses, mut registers) = (Uses::default(), 0);
        for inst in code.reachable().map(|at| &code[at].instruction) {
            uses.env |= matches!(inst, Inst::Bind | Inst::App(..));
            uses.calls |= matches!(inst, Inst::App(..));
            uses.handlers |= matches!(inst, Inst::Mark(..));
            uses.status |= matches!(inst, Inst::Mask(..));
            if let Inst::Store(r) | Inst::Stc(r) | Inst::Mark(r, _) | Inst::Mask(_, r) = inst {
                registers = registers.max(r.next().0);
            }
        }
        RegisterView { notation: Notation::new(code), uses, registers }
    }

    fn value(&self, value: &Tagged) -> String {
        view::value(value, &|at| self.notation.excerpt(at))
    }

    fn handler(&self, handler: Option<Handler>) -> String {
        handler.map_or(NOTHING.to_owned(), |Handler { code, saved_in: Reg(r), .. }| {
            format!("({}, {r})", self.notation.opening(code))
        })
    }

    fn content(&self, content: Option<&Content>) -> String {
        match content {
            None | Some(Content::Empty) => NOTHING.to_owned(),
            Some(Content::Val(value)) => self.value(value),
            Some(Content::Han(handler)) => format!("HAN {}", self.handler(*handler)),
            Some(Content::Clo(c, ..)) => format!("CLO {}", self.notation.excerpt(*c)),
            Some(Content::Sta(interrupts)) => format!("STA {}", view::status(*interrupts)),
        }
    }

    fn memory(&self, machine: &RegisterMachine<'_>, indices: std::ops::Range<usize>) -> String {
        view::list(indices.map(|index| self.content(machine.memory.get(index))))
    }

    /// The caller's memory, and how many more there are.
    fn dump(&self, machine: &RegisterMachine<'_>) -> String {
        let (&Content::Clo(.., saved), Some(older)) =
            (machine.get(Reg::FIRST), machine.depth.checked_sub(1))
        else {
            return "[]".to_owned();
        };
        let caller = self.memory(machine, machine.frame - saved as usize..machine.frame);
        if older == 0 { format!("[{caller}]") } else { format!("[{caller}, {older} more]") }
    }
}

impl View<RegisterMachine<'_>> for RegisterView<'_> {
    fn columns(&self) -> Vec<String> {
        let Uses { env, calls, handlers, status } = self.uses;
        let parts =
            [(true, "Acc"), (env, "Env"), (calls, "Dump"), (handlers, "Han"), (status, "Status")];
        let parts = parts.into_iter().filter(|(used, _)| *used).map(|(_, name)| name.to_owned());
        let own = (0..self.registers.min(REGISTER_COLUMNS)).map(|r| format!("Reg {r}"));
        let rest = (self.registers > REGISTER_COLUMNS).then(|| format!("Reg {REGISTER_COLUMNS}…"));
        parts.chain(own).chain(rest).collect()
    }

    fn instruction(&self, at: Address) -> String {
        self.notation.instruction(at)
    }

    fn cells(&self, machine: &RegisterMachine<'_>) -> Vec<String> {
        let Uses { env, calls, handlers, status } = self.uses;
        let mut cells = vec![self.value(&machine.acc)];
        cells.extend(env.then(|| view::list(machine.env.visible().map(|it| self.value(it)))));
        cells.extend(calls.then(|| self.dump(machine)));
        cells.extend(handlers.then(|| self.handler(machine.handler)));
        cells.extend(status.then(|| view::status(machine.status.interrupts).to_owned()));
        let own = 0..self.registers.min(REGISTER_COLUMNS);
        cells.extend(own.map(|r| self.content(Some(machine.get(Reg(r))))));
        let rest = machine.frame + REGISTER_COLUMNS as usize..machine.memory.len();
        cells.extend((self.registers > REGISTER_COLUMNS).then(|| self.memory(machine, rest)));
        cells
    }
}
