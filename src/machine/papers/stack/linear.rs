//! Linear code: an array of instructions, whose labels are addresses.

use std::fmt;

use super::{Code, Inst};
use crate::machine::papers::calculated::Address;
use crate::runtime::Span;

#[derive(Clone, Debug)]
pub(crate) struct LinearCode {
    instructions: Vec<Inst<Address>>,
    spans: Vec<Span>,
}

impl LinearCode {
    /// Nothing but `JMP` and a compiler's `AGAIN` may go backward, since the rest would take no step.
    pub(crate) fn new(instructions: Vec<Inst<Address>>, spans: Vec<Span>) -> LinearCode {
        LinearCode { instructions, spans }
    }

    pub(crate) fn instructions(&self) -> &[Inst<Address>] {
        &self.instructions
    }
}

impl Code for LinearCode {
    fn entry(&self) -> Address {
        Address(0)
    }

    #[inline(always)]
    fn fetch(&self, at: Address) -> Option<(&Inst<Address>, Address)> {
        Some((self.instructions.get(at.index())?, Address(at.0.wrapping_add(1))))
    }

    fn span(&self, at: Address) -> Span {
        self.spans.get(at.index()).copied().unwrap_or_default()
    }
}

impl fmt::Display for LinearCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.instructions.iter().enumerate();
        lines.try_for_each(|(at, inst)| writeln!(f, "{at}: {}", inst.assembly()))
    }
}
