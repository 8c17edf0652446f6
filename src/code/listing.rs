//! A script's code, as text.

use super::dot::Dot;
use crate::machine::papers::calculated::Notation;
use crate::machine::papers::stack::{self, TreeCode};
use crate::{Machine, Script, Unsupported};

/// The most text that tree notation may take, since it can double at each branch.
const TREE_LIMIT: usize = 16 << 20;

/// A form of code. [`Script::listing`] has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Target {
    /// The `tree` machine's code in the papers' notation, up to 16 MiB of it.
    Tree,
    /// Graph code, as assembly with labels.
    Graph,
    /// The `stack` machine's linear code, one numbered instruction a line.
    Stack,
    /// The `register` machine's code in the paper's notation. Where that would pass 16 MiB, each
    /// shared continuation is named and written once.
    Register,
    /// The `vm` machine's bytecode.
    Vm,
    /// The control-flow graph of the linear code, for Graphviz.
    Dot,
    /// The linear code, with the stack's type after each instruction: see [`Script::shapes`].
    Shapes,
}

/// Why there is no listing.
///
/// ```
/// use stackwell::code::{ListingError, Target};
///
/// let branches = stackwell::Script::compile(&"if get() > 0 { print(1); }".repeat(40))?;
/// assert!(matches!(branches.listing(Target::Tree), Err(ListingError::TooLarge)));
/// # Ok::<(), stackwell::LoadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ListingError {
    /// Tree notation repeats what follows a branch, and here that is too much.
    #[error(
        "tree notation repeats the code after each branch, and here it would pass {} MiB; \
         `graph` shows the same code with labels",
        TREE_LIMIT >> 20
    )]
    TooLarge,
    /// The target's machine cannot run the program.
    #[error(transparent)]
    Unsupported(#[from] Unsupported),
}

impl Script {
    /// Its code for `target`. On a paper's own language, that is the paper's code.
    ///
    /// ```
    /// use stackwell::{Script, code::Target};
    ///
    /// let script = Script::compile("catch(2 + throw(), -3)")?;
    /// assert_eq!(script.listing(Target::Tree)?, "MARK (PUSH (-3) HALT) (PUSH 2 THROW)\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn listing(&self, target: Target) -> Result<String, ListingError> {
        let (program, compiled) = (&self.loaded.program, &self.loaded.tagged);
        Ok(match target {
            Target::Tree => tree(compiled.tree(program))?,
            Target::Graph => stack::graph::compile(program).to_string(),
            Target::Stack => compiled.linear(program).to_string(),
            Target::Register => {
                let code = compiled.register(program);
                let shared = || Notation::sharing(code).listing(usize::MAX);
                let text = Notation::new(code).listing(TREE_LIMIT).or_else(shared);
                text.ok_or(ListingError::TooLarge)?
            }
            Target::Vm => self.fast(Machine::Vm)?.listing(),
            Target::Shapes => self.shapes().to_string(),
            Target::Dot => Dot(compiled.linear(program)).to_string(),
        })
    }
}

pub(super) fn tree(code: &TreeCode) -> Result<String, ListingError> {
    Notation::new(code).listing(TREE_LIMIT).ok_or(ListingError::TooLarge)
}
