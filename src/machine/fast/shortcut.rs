//! The short way from a `Program` to native code that needs nothing but the host's struct.

#![allow(unsafe_code)]

use std::sync::Arc;

use super::jit::Formula;
use super::tiering::Tiers;
use super::words::Word;
use crate::machine::Machine;
use crate::runtime::lend::layout::Address;
use crate::runtime::{Limits, Type};

#[derive(Clone, Debug, Default)]
pub(crate) struct Shortcut {
    /// The fastest kind is here, so that a call need not look for it.
    formula: Option<Formula>,
    /// Keeps that mapped. `None` if runs are never native.
    tiers: Option<Arc<Tiers>>,
}

// A run keeps nothing in it but compiled code, so a panic cannot leave it half changed.
impl std::panic::UnwindSafe for Shortcut {}
impl std::panic::RefUnwindSafe for Shortcut {}

impl Shortcut {
    pub(super) fn new(tiers: &Arc<Tiers>, machine: Option<Machine>) -> Shortcut {
        if !machine.map_or(tiers.may_move(), |machine| machine == Machine::Jit) {
            return Shortcut::default();
        }
        Shortcut {
            formula: tiers.native().and_then(|jit| jit.formula()),
            tiers: Some(Arc::clone(tiers)),
        }
    }

    /// The value and the steps, unless the run has to be made in the ordinary way.
    ///
    /// # Safety
    ///
    /// `root` is the address of a value of the type that the program was compiled for, and the
    /// program's value is a `result`.
    #[inline(always)]
    pub(crate) unsafe fn run(
        &self,
        root: Address,
        result: Type,
        limits: &Limits,
    ) -> Option<(Word, u64)> {
        // SAFETY: as the caller promises.
        unsafe {
            match self.formula {
                _ if limits.is_cancelled() => None,
                Some(formula) => formula.run(root, result).map(|value| (value, 0)),
                None => self.tiers.as_ref()?.native()?.run_direct(root, limits),
            }
        }
    }
}
