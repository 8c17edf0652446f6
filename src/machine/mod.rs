//! The machines. Each agrees with [`eval`] on value, output, state, stop and steps.

mod eval;
pub(crate) mod fast;
mod linked;
pub(crate) mod papers;
pub(crate) mod runner;
pub(crate) mod tagged;

use std::fmt;

pub(crate) use self::linked::Linked;

/// A way to run a program. All give the same value, output, state, stop and steps.
///
/// ```
/// use stackwell::{Machine, Script, Value};
///
/// let script = Script::compile("6 * 7")?;
/// for &machine in Machine::ALL {
///     assert_eq!(script.on(machine)?.run(&[])?, Value::Int(42));
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Machine {
    /// The specification: it walks the expression.
    Eval,
    /// The papers' stack machine, on tree code.
    Tree,
    /// The stack machine on linear code: the fastest that runs any program, typed or not.
    Stack,
    /// The papers' register machine.
    Register,
    /// Optimised bytecode on untagged values, for checked programs that make no choice.
    Vm,
    /// Native code, for the same programs as [`Vm`](Machine::Vm). Needs the feature `jit`.
    Jit,
}

impl Machine {
    /// Every machine in this build, starting with [`Eval`](Machine::Eval).
    pub const ALL: &'static [Machine] = &[
        Machine::Eval,
        Machine::Tree,
        Machine::Stack,
        Machine::Register,
        Machine::Vm,
        #[cfg(feature = "jit")]
        Machine::Jit,
    ];

    /// The name that the command uses. `Display` gives the same.
    pub fn name(self) -> &'static str {
        match self {
            Machine::Eval => "eval",
            Machine::Tree => "tree",
            Machine::Stack => "stack",
            Machine::Register => "register",
            Machine::Vm => "vm",
            Machine::Jit => "jit",
        }
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
