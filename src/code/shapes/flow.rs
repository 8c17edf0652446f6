//! Runs code on types in place of values, visiting each instruction once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::error::{Flaw, VerifyError};
use super::stacks::{Slot, Stack, Stacks};
use crate::machine::papers::calculated::{Address, view};
use crate::machine::papers::stack::Inst;
use crate::runtime::Type;

/// Where the types of values come from.
pub(super) trait Typing {
    /// Whether types, joins and throws are to be checked. The stack's layout always is.
    const IS_CHECKED: bool;

    fn scalar(&self, kind: Type) -> Slot;

    /// What `inst` makes of `operands`, lowest first, or why it cannot take them.
    fn result(
        &mut self,
        at: Address,
        inst: &Inst<Address>,
        operands: &[Slot],
    ) -> Result<Slot, String>;

    fn may_throw(&self, _: &Inst<Address>, _operands: &[Slot]) -> bool {
        false
    }
}

/// The stack on each side of each instruction that is reached.
#[derive(Clone, Debug)]
pub(super) struct Flow {
    pub(super) stacks: Stacks,
    pub(super) before: Vec<Option<Stack>>,
    pub(super) after: Vec<Option<Stack>>,
}

struct Walk<'a, T> {
    code: &'a [Inst<Address>],
    typing: &'a mut T,
    flow: Flow,
    /// Lowest first, so that of two flaws in straight code, the earlier is reported.
    waiting: BinaryHeap<Reverse<Address>>,
    at: Address,
}

impl Flow {
    pub(super) fn follow(
        code: &[Inst<Address>],
        typing: &mut impl Typing,
    ) -> Result<Flow, VerifyError> {
        let nothing = vec![None; code.len()];
        let flow = Flow { stacks: Stacks::default(), before: nothing.clone(), after: nothing };
        let mut walk = Walk { code, typing, flow, waiting: BinaryHeap::new(), at: Address(0) };
        walk.reach(Address(0), Stack::EMPTY)?;
        while let Some(Reverse(at)) = walk.waiting.pop() {
            walk.at = at;
            let (inst, before) = (&code[at.index()], walk.flow.before[at.index()]);
            let after = walk.step(inst, before.expect("it was reached"))?;
            walk.flow.after[at.index()] = after;
            if let Some(after) = after.filter(|_| inst.continues()) {
                walk.reach(Address::new(at.index() + 1), after)?;
            }
        }
        Ok(walk.flow)
    }
}

impl<T: Typing> Walk<'_, T> {
    /// Follows the instruction's label, and gives the stack that it leaves.
    fn step(&mut self, inst: &Inst<Address>, stack: Stack) -> Result<Option<Stack>, VerifyError> {
        use Inst::*;
        let after = match *inst {
            Push(_) | Input(_) | Lookup(_) | Take(_) | Get | Step => self.apply(inst, 0, stack)?,
            Unary(_) | Assign(_) => self.apply(inst, 1, stack)?,
            Binary(_) => self.apply(inst, 2, stack)?,
            Apply(count, _) | Write(count, _) | Host(count, _) => self.apply(inst, count, stack)?,
            App(arguments) => self.apply(inst, arguments + 1, stack)?,
            Abs(_, body) | Fun(_, body) => {
                let caller = self.push(Slot::Rest, Stack::EMPTY);
                let entered = self.push(Slot::Clo, caller);
                self.reach(body, entered)?;
                self.apply(inst, 0, stack)?
            }

            Halt | Print => self.value(stack).map(|_| stack)?,
            Pop | Bind => self.value(stack)?.1,
            Unbind(_) => stack,
            Drop(count) => {
                let (top, mut below) = self.value(stack)?;
                for _ in 0..count {
                    below = self.flow.stacks.pop(below).ok_or_else(|| self.underflow(stack))?.1;
                }
                self.push(top, below)
            }
            Set => self.cell(stack).map(|_| stack)?,
            Put => self.cell(stack)?,

            Jmp(target) | Rec(target) | Again(target) | Or(target) => {
                self.reach(target, stack).map(|()| stack)?
            }
            Jpz(target) => {
                let (_, below) = self.condition(stack)?;
                self.reach(target, below).map(|()| below)?
            }
            Jpbz(target) | Decide(_, target) => {
                let (condition, below) = self.condition(stack)?;
                let left = match (inst, condition.kind()) {
                    (Decide(..), _) => Type::Bool,
                    (_, Some(Type::Int)) => Type::Int,
                    _ => Type::Unit,
                };
                let jumped = self.push(self.typing.scalar(left), below);
                self.reach(target, jumped).map(|()| below)?
            }

            Mark(handler) => {
                self.reach(handler, stack)?;
                self.push(Slot::Han, stack)
            }
            Block | Unblock => self.push(Slot::Sta, stack),
            Unmark => self.slide(Slot::Han, "handler", stack)?,
            Reset => self.slide(Slot::Sta, "status", stack)?,
            Ret => self.slide(Slot::Clo, "call", stack)?,
            Throw(_) => return self.unwind(stack),
            Loop | Fail => return Ok(None),
        };
        Ok(Some(after))
    }

    fn reach(&mut self, target: Address, stack: Stack) -> Result<(), VerifyError> {
        match self.flow.before.get(target.index()) {
            None => Err(self.error(Flaw::OutOfRange, "control leaves the code".to_owned())),
            Some(None) => {
                self.flow.before[target.index()] = Some(stack);
                self.waiting.push(Reverse(target));
                Ok(())
            }
            Some(&Some(earlier)) if T::IS_CHECKED && earlier != stack => {
                let [earlier, stack] = [earlier, stack].map(|it| self.flow.stacks.shape(it));
                let cause =
                    format!("the stack shapes differ: {earlier}, but {stack} from {}", self.at);
                self.at = target;
                Err(self.error(Flaw::Join, cause))
            }
            Some(Some(_)) => Ok(()),
        }
    }

    /// Replaces the top `count` values with the instruction's result.
    fn apply(
        &mut self,
        inst: &Inst<Address>,
        count: u32,
        stack: Stack,
    ) -> Result<Stack, VerifyError> {
        let (mut operands, mut below) = (Vec::new(), stack);
        for _ in 0..count {
            let (operand, rest) = self.value(below).map_err(|_| self.underflow(stack))?;
            operands.push(operand);
            below = rest;
        }
        operands.reverse();
        let result = self.typing.result(self.at, inst, &operands);
        let result = result.map_err(|cause| self.error(Flaw::Operand, cause))?;
        if self.typing.may_throw(inst, &operands) {
            self.unwind(below)?;
        }
        Ok(self.push(result, below))
    }

    /// Removes `element` from under the top value.
    fn slide(&mut self, element: Slot, name: &str, stack: Stack) -> Result<Stack, VerifyError> {
        let (top, below) = self.value(stack)?;
        match self.flow.stacks.pop(below) {
            Some((found, rest)) if *found == element => Ok(self.push(top, rest)),
            _ => {
                let shape = self.flow.stacks.shape(stack);
                Err(self.error(Flaw::Operand, format!("no {name} is under the top of {shape}")))
            }
        }
    }

    fn unwind(&self, stack: Stack) -> Result<Option<Stack>, VerifyError> {
        match self.flow.stacks.unwind(stack) {
            None if T::IS_CHECKED => {
                let cause = "this code may throw, but there is no handler on the stack";
                Err(self.error(Flaw::Unhandled, cause.to_owned()))
            }
            unwound => Ok(unwound),
        }
    }

    fn condition(&self, stack: Stack) -> Result<(Slot, Stack), VerifyError> {
        self.one_of(&[Type::Bool, Type::Int], "a condition cannot be", stack)
    }

    fn cell(&self, stack: Stack) -> Result<Stack, VerifyError> {
        Ok(self.one_of(&[Type::Int], "the cell cannot hold", stack)?.1)
    }

    fn one_of(
        &self,
        kinds: &[Type],
        refusal: &str,
        stack: Stack,
    ) -> Result<(Slot, Stack), VerifyError> {
        let (top, below) = self.value(stack)?;
        if T::IS_CHECKED && !top.kind().is_some_and(|kind| kinds.contains(&kind)) {
            return Err(self.error(Flaw::Operand, format!("{refusal} `{}`", top.name())));
        }
        Ok((top, below))
    }

    fn value(&self, stack: Stack) -> Result<(Slot, Stack), VerifyError> {
        match self.flow.stacks.pop(stack) {
            Some((top @ Slot::Value(..), below)) => Ok((top.clone(), below)),
            _ => Err(self.underflow(stack)),
        }
    }

    fn push(&mut self, top: Slot, below: Stack) -> Stack {
        self.flow.stacks.push(top, below)
    }

    fn underflow(&self, stack: Stack) -> VerifyError {
        let shape = self.flow.stacks.shape(stack);
        self.error(
            Flaw::Underflow,
            format!("stack underflow: too few values are on top of {shape}"),
        )
    }

    fn error(&self, flaw: Flaw, cause: String) -> VerifyError {
        let inst = self.code.get(self.at.index());
        let instruction = inst.map(|inst| view::instruction(&inst.assembly()).into_owned());
        VerifyError { flaw, cause, address: self.at.0, instruction }
    }
}
