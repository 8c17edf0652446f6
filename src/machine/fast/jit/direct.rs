//! Running straight from the host's struct, with no heap and no table of inputs.
//!
//! Code that can do so has no effect. So if it cannot finish, it is run again in the ordinary way,
//! which finds out why. It need not stop at the right place either: its depth is checked once, before
//! it starts, and its steps only once a loop and before a call.

use std::mem::{MaybeUninit, transmute};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::context::Shared;
use super::function::Emitter;
use crate::machine::fast::optimise::ir::{Function, Instr};
use crate::machine::fast::words::Word;
use crate::runtime::lend::layout::Address;
use crate::runtime::{Limits, Type};

/// The most steps that such a run takes. It never looks at the clock or the handle.
const STEPS: u64 = 1 << 14;

pub(super) type DirectEntry<T = Word> = unsafe extern "C" fn(*mut Shared<'_>, Address) -> T;

/// The entry of code that takes no step, and calls nothing that takes the context. If its value
/// is a float, it gives that in place of a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Formula(pub(super) DirectEntry);

pub(super) struct Direct {
    pub(super) entry: DirectEntry,
    pub(super) is_formula: bool,
    /// The least limit on depth under which it can run.
    pub(super) depth: usize,
    /// Set once a run has needed more steps, so that later ones do not start twice.
    pub(super) runs_long: AtomicBool,
}

impl Formula {
    /// # Safety
    ///
    /// Its code is still mapped, `root` is the address of a value of the type that it reads, and its
    /// value is a `result`.
    #[inline(always)]
    pub(crate) unsafe fn run(self, root: Address, result: Type) -> Option<Word> {
        let mut shared = MaybeUninit::<Shared<'_>>::uninit();
        let shared = shared.as_mut_ptr();
        // SAFETY: as the caller promises. Such code uses nothing that it reads of the context, and
        // writes the countdown only if it fails.
        unsafe {
            (*shared).countdown = 0;
            let value = match result {
                Type::Float => {
                    transmute::<DirectEntry, DirectEntry<f64>>(self.0)(shared, root).to_bits()
                }
                _ => self.0(shared, root),
            };
            ((*shared).countdown == 0).then_some(value)
        }
    }
}

impl Direct {
    /// The value, and the steps taken.
    ///
    /// # Safety
    ///
    /// Its code is still mapped, and `root` is the address of a value of the type that it reads.
    #[inline(always)]
    pub(super) unsafe fn run(&self, root: Address, limits: &Limits) -> Option<(Word, u64)> {
        let is_unfit = self.is_formula || limits.timeout.is_some() || limits.max_depth < self.depth;
        if is_unfit || self.runs_long.load(Relaxed) {
            return None;
        }
        let granted = limits.fuel.min(STEPS);
        let mut shared = Shared {
            countdown: granted as i64,
            max_depth: limits.max_depth,
            root,
            ..Shared::alone()
        };
        // SAFETY: as the caller promises. Each helper that this code may call gives up when it finds
        // that the context is only its shared part.
        let value = unsafe { (self.entry)(&raw mut shared, root) };
        if shared.countdown == !0 && granted == STEPS {
            self.runs_long.store(true, Relaxed);
        }
        u64::try_from(shared.countdown).ok().map(|left| (value, granted - left))
    }
}

impl Emitter<'_, '_> {
    /// Leaves a direct run that has taken more steps than it was granted.
    pub(super) fn give_up_if_overdrawn(&mut self) {
        if self.direct_root.is_some() {
            let countdown = self.countdown();
            let is_overdrawn = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, countdown, 0);
            self.rarely(is_overdrawn, |this, _| this.unwind());
        }
    }

    /// The complement of a negative countdown would say that the run ended well.
    pub(super) fn overdrawn_as_spent(&mut self, complemented: Value) -> Value {
        if self.direct_root.is_none() {
            return complemented;
        }
        let spent = self.int(!0);
        self.builder.ins().smin(complemented, spent)
    }
}

/// For each label, whether a later instruction jumps to it. Every loop goes through one that does.
pub(super) fn heads(function: &Function) -> Vec<bool> {
    let (mut placed, mut heads) = (vec![false; function.labels], vec![false; function.labels]);
    for instr in &function.code {
        if let Instr::Label(label) = instr {
            placed[label.index()] = true;
        } else if let Some(target) = instr.target() {
            heads[target.index()] |= placed[target.index()];
        }
    }
    heads
}
