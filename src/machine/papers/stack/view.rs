//! The stack machine's configuration, for a trace. Lists start with their top, as in the papers.

use super::elements::Elem;
use super::{Code, Inst, LinearCode, StackMachine, TreeCode};
use crate::machine::papers::calculated::view::{self, Uses, View};
use crate::machine::papers::calculated::{Address, Notation};

pub(crate) struct StackView<'a> {
    code: Shape<'a>,
    uses: Uses,
}

enum Shape<'a> {
    Tree(Notation<'a, Inst<Address>>),
    Linear(&'a LinearCode),
}

impl<'a> StackView<'a> {
    pub(crate) fn of_tree(code: &'a TreeCode) -> StackView<'a> {
        let uses = uses(code.reachable().map(|at| &code[at].instruction));
        StackView { code: Shape::Tree(Notation::new(code)), uses }
    }

    pub(crate) fn of_linear(code: &'a LinearCode) -> StackView<'a> {
        StackView { code: Shape::Linear(code), uses: uses(code.instructions().iter()) }
    }

    fn code(&self, at: Address) -> String {
        match &self.code {
            Shape::Tree(notation) => notation.excerpt(at),
            Shape::Linear(_) => format!("@{at}"),
        }
    }
}

impl<C: Code> View<StackMachine<'_, C>> for StackView<'_> {
    fn columns(&self) -> Vec<String> {
        let all = [(true, "Stack"), (self.uses.env, "Env"), (self.uses.status, "Status")];
        all.into_iter().filter(|(used, _)| *used).map(|(_, name)| name.to_owned()).collect()
    }

    fn instruction(&self, at: Address) -> String {
        match &self.code {
            Shape::Tree(notation) => notation.instruction(at),
            Shape::Linear(code) => {
                format!("{at}: {}", view::instruction(&code.instructions()[at.index()].assembly()))
            }
        }
    }

    fn cells(&self, machine: &StackMachine<'_, C>) -> Vec<String> {
        let value = |value| view::value(value, &|at| self.code(at));
        let mut cells = vec![view::list(self.stack(machine).into_iter())];
        cells.extend(self.uses.env.then(|| view::list(machine.env.visible().map(value))));
        cells.extend(self.uses.status.then(|| view::status(machine.status.interrupts).to_owned()));
        cells
    }

    fn stack(&self, machine: &StackMachine<'_, C>) -> Vec<String> {
        let stack = machine.stack.iter().rev().map(|element| match element {
            Elem::Val(held) => view::value(held, &|at| self.code(at)),
            Elem::Han(handler, _) => format!("HAN {}", self.code(*handler)),
            Elem::Clo(c, _) => format!("CLO {}", self.code(*c)),
            Elem::Sta(interrupts) => format!("STA {}", view::status(*interrupts)),
        });
        view::first(stack)
    }
}

fn uses<'a>(code: impl Iterator<Item = &'a Inst<Address>>) -> Uses {
    let mut uses = Uses::default();
    for inst in code {
        uses.env |= matches!(inst, Inst::Bind | Inst::App(_));
        uses.status |= matches!(inst, Inst::Block | Inst::Unblock);
    }
    uses
}
