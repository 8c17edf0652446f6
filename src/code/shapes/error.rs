//! Why code does not verify.

/// Code that [`Linear::verify`](crate::code::Linear::verify) refused, which has an example.
///
/// `Display` gives the cause, the address and the instruction.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}, at {address}{}", .instruction.iter().map(|it| format!(": {it}")).collect::<String>())]
pub struct VerifyError {
    pub(super) flaw: Flaw,
    pub(super) cause: String,
    pub(super) address: u32,
    /// Empty code has none.
    pub(super) instruction: Option<String>,
}

/// The kind of a [`VerifyError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// An instruction needs more values than are on top of the stack.
    Underflow,
    /// An element is not of a type that the instruction takes.
    Operand,
    /// Two paths reach an instruction with different shapes.
    Join,
    /// An instruction may throw, and no handler is on the stack.
    Unhandled,
    /// Control goes to an address that has no instruction.
    OutOfRange,
}

impl VerifyError {
    /// What is wrong.
    pub fn flaw(&self) -> Flaw {
        self.flaw
    }

    /// The instruction at fault. For [`Flaw::Join`], that is where the paths meet.
    pub fn address(&self) -> u32 {
        self.address
    }
}
