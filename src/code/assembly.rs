//! Stack code that is written by hand, and checked as it runs or beforehand.

use std::fmt;

use super::listing::ListingError;
use super::{Builder, Label, Op, Shapes, VerifyError};
use crate::machine::papers::calculated::Address;
use crate::machine::papers::stack::{GraphCode, Inst, LinearCode, StackMachine};
use crate::machine::tagged::search::Search;
use crate::machine::tagged::{Budget, Environment, Reply};
use crate::runtime::{Host, Limits, Outcome, Silent, Span, Stop, StopKind, Value};

/// Linear code for the `stack` machine. `Display` gives its listing.
///
/// Any sequence of instructions is accepted. One that underflows, mistypes or leaves the code stops
/// as [`StopKind::Stuck`] and says where. [`verify`](Linear::verify) finds such a fault without
/// running, and [`typed`](crate::typed) code with one would not compile.
///
/// ```
/// use stackwell::code::{Linear, Op};
///
/// let stop = Linear::new([Op::push(1), Op::add(), Op::halt()]).run().unwrap_err();
/// assert_eq!(stop.to_string(), "stuck: too few values are on the stack, at 1: ADD");
/// ```
#[derive(Clone, Debug)]
pub struct Linear {
    written: LinearCode,
    /// The same, with its irregular jumps redirected. A span holds the address to blame.
    loaded: LinearCode,
}

/// Graph code, as in Bahr and Hutton, *Beyond Trees*. `Display` gives its listing.
///
/// Its labels cannot be forged, outlive their binders or move to another graph, so it never jumps
/// out of range.
///
/// ```
/// use stackwell::code::{Graph, Op};
///
/// let graph = Graph::build(|code| {
///     code.emit(Op::push(0));
///     code.backward(|code, again| {
///         code.emit(Op::push(2));
///         code.emit(Op::add());
///         code.emit(Op::jmp(again));
///     });
/// });
/// assert_eq!(graph.to_string(), "    PUSH 0\nl1: PUSH 2\n    ADD\n    JMP l1\n");
/// assert_eq!(graph.unravel()?, "PUSH 0 c1\nwhere c1 = PUSH 2 (ADD (REC c1))\n");
/// assert_eq!(graph.linearise().to_string(), "0: PUSH 0\n1: PUSH 2\n2: ADD\n3: JMP 1\n");
/// # Ok::<(), stackwell::code::ListingError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Graph(GraphCode);

impl Linear {
    /// The code whose instruction at address `n` is the `n`th of `ops`, counting from 0.
    pub fn new(ops: impl IntoIterator<Item = Op<u32>>) -> Linear {
        let instructions = ops.into_iter().map(|op| op.0.map(Address)).collect();
        Linear::load(LinearCode::new(instructions, Vec::new()))
    }

    /// Finds the stack's type at each address, or the first reason that there is none.
    ///
    /// Code that verifies is never stuck, and no exception but an interrupt escapes it. As in
    /// [`typed`](crate::typed) code, every branch counts as taken, and dividing integers needs a
    /// handler. Lists and other values with parts may be moved and printed, but are not operands.
    ///
    /// ```
    /// use stackwell::code::{Flaw, Linear, Op};
    ///
    /// let shapes = Linear::new([Op::push(1), Op::push(2), Op::add(), Op::halt()]).verify()?;
    /// assert_eq!(shapes.after(1).unwrap().to_string(), "HList![i64, i64]");
    ///
    /// let error = Linear::new([Op::push(1), Op::add(), Op::halt()]).verify().unwrap_err();
    /// assert_eq!((error.flaw(), error.address()), (Flaw::Underflow, 1));
    /// # Ok::<(), stackwell::code::VerifyError>(())
    /// ```
    pub fn verify(&self) -> Result<Shapes, VerifyError> {
        Shapes::verify(&self.written)
    }

    /// Runs it on an empty stack, within the default [`Limits`], discarding what it prints.
    pub fn run(&self) -> Result<Value<'static>, Stop> {
        self.run_with(&mut Silent::new(), Limits::DEFAULT).into_result()
    }

    /// Runs it with a host and limits. Of code that chooses, this gives the first result.
    pub fn run_with(&self, host: &mut dyn Host, limits: &Limits) -> Outcome<Value<'static>> {
        let run = StackMachine::start(&self.loaded, Environment::new([]));
        let outcome = Search::new(run, Reply::Proceed, Budget::new(limits)).first(host);
        let steps = outcome.steps();
        Outcome::new(outcome.into_result().map_err(|stop| self.blame(&stop)), steps)
    }

    /// Compiled code goes backward only by `JMP`, and never out of range. Any other such jump is
    /// sent to an address of its own past the end: a `JMP` that takes its step, or no instruction.
    fn load(written: LinearCode) -> Linear {
        let mut instructions = written.instructions().to_vec();
        let end = instructions.len();
        let mut origins: Vec<_> = (0..end).collect();
        let (mut backward, mut astray) = (Vec::new(), Vec::new());
        for (at, inst) in instructions.iter().enumerate() {
            match inst.label() {
                Some(target) if target.index() >= end => astray.push(at),
                Some(&target) if target.index() <= at && !matches!(inst, Inst::Jmp(_)) => {
                    backward.push((at, target));
                }
                _ => {}
            }
        }
        // Running off the end must not run into the added jumps.
        let last = end.saturating_sub(1);
        instructions.push(Inst::Jmp(Address::new(end + 1 + backward.len() + astray.len())));
        instructions.extend(backward.iter().map(|&(_, target)| Inst::Jmp(target)));
        origins.push(last);
        for at in backward.into_iter().map(|(at, _)| at).chain(astray) {
            instructions[at] = instructions[at].clone().map(|_| Address::new(origins.len()));
            origins.push(at);
        }
        let spans = origins.into_iter().chain([last]).map(|at| Span::new(at..at)).collect();
        Linear { written, loaded: LinearCode::new(instructions, spans) }
    }

    /// The stop without its span, since there is no text, and with its instruction if at fault.
    fn blame(&self, stop: &Stop) -> Stop {
        let at = stop.span().unwrap_or_default().range().start;
        let message = match (stop.kind(), self.written.instructions().get(at)) {
            (StopKind::Stuck | StopKind::Overflow, Some(inst)) => {
                format!("{}, at {at}: {}", stop.message(), inst.assembly())
            }
            _ => stop.message().to_owned(),
        };
        Stop::with_message(stop.kind(), message)
    }
}

impl Graph {
    /// The code that `write` writes, followed by `HALT` if it would run off its end.
    pub fn build(write: impl for<'g> FnOnce(&mut Builder<'g>)) -> Graph {
        Graph(GraphCode::build(write))
    }

    /// The same code with addresses for labels.
    pub fn linearise(&self) -> Linear {
        Linear::load(self.0.clone().linearise())
    }

    /// The tree code that it stands for, in the papers' notation.
    pub fn unravel(&self) -> Result<String, ListingError> {
        super::listing::tree(&self.0.unravel())
    }
}

impl<'g> Builder<'g> {
    /// Writes one instruction.
    pub fn emit(&mut self, op: Op<&Label<'g>>) {
        self.put(op.0, Span::default());
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.written.fmt(f)
    }
}

impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
