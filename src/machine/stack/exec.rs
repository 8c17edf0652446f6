//! The stack machine: the papers' `exec` and `fail`, on tree code and on linear code alike.
//!
//! It trusts neither the types of values nor the shape of the stack. Where the papers' catch-all
//! equation applies, it stops as `stuck`.

use std::hash::{Hash, Hasher};
use std::mem::{forget, replace};

use super::{Inst, TreeCode};
use crate::check::expr::Interrupts;
use crate::machine::tagged::processor::{Exec, Processor, Status, Trap, allocated, call, later};
use crate::machine::tagged::{
    Budget, Caller, Entry, Environment, Holds, Inspector, Pause, Pile, Scope, Tagged, operation,
};
use crate::machine::target::Address;
use crate::runtime::Span;

/// Code that the stack machine can run.
pub(crate) trait Code: Clone {
    fn entry(&self) -> Address;

    /// An instruction and its continuation.
    fn fetch(&self, at: Address) -> Option<(&Inst<Address>, Address)>;

    fn span(&self, at: Address) -> Span;
}

/// The papers' `Conf`.
#[derive(Clone, Debug)]
pub(crate) struct StackMachine<'a, C> {
    pub(super) code: &'a C,
    pub(super) stack: Pile<Elem>,
    pub(super) env: Environment,
    pub(super) status: Status,
    /// How many `CLO`s are on the stack.
    depth: usize,
}

#[derive(Clone, Debug, Hash)]
pub(super) enum Elem {
    Val(Tagged),
    /// A handler, and its environment.
    Han(Address, Scope),
    /// Where a call returns to.
    Clo(Address, Caller),
    /// The status before a `BLOCK` or `UNBLOCK`.
    Sta(Interrupts),
}

use Elem::{Clo, Han, Sta, Val};

impl<'a, C: Code> StackMachine<'a, C> {
    pub(crate) fn start(code: &'a C, env: Environment) -> Processor<Self> {
        let (stack, status) = (Pile::default(), Status::BLOCKED);
        Processor::new(StackMachine { code, stack, env, status, depth: 0 }, code.entry())
    }

    #[inline(always)]
    fn push(&mut self, value: Tagged) {
        self.stack.push(Val(value));
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<Tagged, Trap> {
        match self.stack.pop() {
            Some(Val(value)) => Ok(value),
            _ => Err(underflow()),
        }
    }

    #[inline(always)]
    fn top(&mut self) -> Result<&mut Tagged, Trap> {
        match self.stack.top() {
            Some([Val(value)]) => Ok(value),
            _ => Err(underflow()),
        }
    }

    /// Removes the element under the top value.
    #[inline(always)]
    fn pop_under(&mut self) -> Result<Elem, Trap> {
        let value = self.pop()?;
        match self.stack.top() {
            Some([under]) => Ok(replace(under, Val(value))),
            None => Err(underflow()),
        }
    }

    /// Undoes what was done when `element` was pushed. Gives its code if it is a handler.
    fn unwind(&mut self, element: Elem) -> Option<(Address, Scope)> {
        match element {
            Val(_) => {}
            Han(handler, scope) => return Some((handler, scope)),
            Clo(_, caller) => self.leave(caller),
            Sta(interrupts) => self.status.interrupts = interrupts,
        }
        None
    }

    #[inline(always)]
    fn leave(&mut self, caller: Caller) {
        self.env.leave(caller);
        self.depth -= 1;
    }

    #[inline(always)]
    fn mask(&mut self, interrupts: Interrupts) {
        self.stack.push(Sta(replace(&mut self.status.interrupts, interrupts)));
    }

    fn arguments(&mut self, count: u32) -> Result<Vec<Tagged>, Trap> {
        let mut values = (0..count).map(|_| self.pop()).collect::<Result<Vec<_>, _>>()?;
        values.reverse();
        Ok(values)
    }
}

impl<C: Code> Exec for StackMachine<'_, C> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn exec(&mut self, at: Address, budget: &mut Budget<'_>) -> Result<Address, Trap> {
        let (inst, c) = self.code.fetch(at).ok_or_else(|| stuck("control leaves the code"))?;
        let pause = |pause| Err(Trap::Pause(pause, c));
        match *inst {
            Inst::Halt => return pause(Pause::Done(self.top()?.clone())),
            Inst::Push(ref value) => {
                self.status.inter(at, budget)?;
                self.push(value.clone());
            }
            Inst::Pop => drop(self.pop()?),
            Inst::Drop(count) => {
                for _ in 0..count {
                    let element = self.pop_under()?;
                    self.unwind(element);
                }
            }
            Inst::Unary(op) => {
                let top = self.top()?;
                *top = operation::unary(op, top, budget)?;
                return allocated(c, budget);
            }
            Inst::Binary(op) => {
                if let Some([Val(a), Val(b)]) = self.stack.top()
                    && operation::arithmetic(op, a, b)
                {
                    forget(self.stack.pop());
                } else {
                    let (b, a) = (self.pop()?, self.pop()?);
                    self.push(operation::binary(op, a, &b, budget)?);
                    return allocated(c, budget);
                }
            }

            Inst::Input(index) => {
                self.status.inter(at, budget)?;
                self.push(self.env.input(index).clone());
            }
            Inst::Lookup(variable) => {
                self.status.inter(at, budget)?;
                self.push(self.env.lookup(variable.place).clone());
            }
            Inst::Assign(variable) => {
                let value = replace(self.top()?, Tagged::Unit);
                self.env.assign(variable.place, value);
            }
            Inst::Bind => {
                let value = self.pop()?;
                self.env.bind(value);
            }
            Inst::Unbind(count) => self.env.unbind(count),

            Inst::Abs(ref lambda, body) => {
                self.status.inter(at, budget)?;
                self.push(lambda.close(body, &self.env, budget));
                return allocated(c, budget);
            }
            Inst::Fun(parameters, body) => {
                self.status.inter(at, budget)?;
                self.push(Tagged::Function(Entry { code: body.0, parameters }));
            }
            Inst::App(arguments) => {
                for element in self.stack.drain(arguments as usize + 1).ok_or_else(underflow)? {
                    let Val(value) = element else { return Err(underflow()) };
                    self.env.bind(value);
                }
                let body = operation::callee(&self.env, arguments, self.depth, budget)?;
                self.stack.push(Clo(c, self.env.enter(arguments)));
                self.depth += 1;
                return call(Address(body), self.stack_bytes(), budget);
            }
            Inst::Ret => {
                let Clo(c, caller) = self.pop_under()? else { return Err(missing("call")) };
                self.leave(caller);
                return Ok(c);
            }
            Inst::Host(arguments, ref function) => {
                if arguments == 0 {
                    self.status.inter(at, budget)?;
                }
                let arguments = self.arguments(arguments)?;
                self.push(operation::call_host(function, &arguments, budget)?);
                return allocated(c, budget);
            }

            Inst::Jpz(zero) => return Ok(if operation::truth(&self.pop()?)? { c } else { zero }),
            Inst::Jpbz(zero) => {
                let top = self.top()?;
                if !operation::truth(top)? {
                    *top = operation::after_while(top);
                    return Ok(zero);
                }
                forget(self.stack.pop());
            }
            Inst::Decide(decisive, end) => {
                let top = self.top()?;
                if operation::truth(top)? == decisive {
                    *top = Tagged::Bool(decisive);
                    return Ok(end);
                }
                forget(self.stack.pop());
            }
            Inst::Jmp(target) if target > at => return Ok(target),
            Inst::Jmp(target) | Inst::Rec(target) => return later(target, budget),
            Inst::Loop => {
                self.status.inter(at, budget)?;
                return later(at, budget);
            }

            Inst::Throw(ref message) => {
                self.status.inter(at, budget)?;
                return Err(operation::throw(message).into());
            }
            Inst::Mark(handler) => {
                self.status.inter(at, budget)?;
                self.stack.push(Han(handler, self.env.scope()));
            }
            Inst::Unmark => {
                let Han(..) = self.pop_under()? else { return Err(missing("handler")) };
            }
            Inst::Block => {
                self.status.inter(at, budget)?;
                self.mask(Interrupts::Blocked);
            }
            Inst::Unblock => {
                self.status.inter(at, budget)?;
                self.mask(Interrupts::Unblocked);
            }
            Inst::Reset => {
                let Sta(outer) = self.pop_under()? else { return Err(missing("status")) };
                self.status.interrupts = outer;
            }

            Inst::Print => return pause(Pause::Print(self.top()?.clone())),
            Inst::Get => {
                self.status.inter(at, budget)?;
                return pause(Pause::Get);
            }
            Inst::Set => return pause(Pause::Set(operation::cell(self.top()?)?)),
            Inst::Put => return pause(Pause::Set(operation::cell(&self.pop()?)?)),
            Inst::Or(right) => {
                self.status.inter(at, budget)?;
                return Err(Trap::Choose(c, right));
            }
            Inst::Fail => {
                self.status.inter(at, budget)?;
                return pause(Pause::Fail);
            }
        }
        Ok(c)
    }

    fn fail(&mut self) -> Option<Address> {
        loop {
            let element = self.stack.pop()?;
            if let Some((handler, scope)) = self.unwind(element) {
                self.env.restore(scope);
                return Some(handler);
            }
        }
    }

    fn give(&mut self, value: Tagged) {
        self.push(value);
    }

    fn status(&mut self) -> &mut Status {
        &mut self.status
    }

    fn span(&self, at: Address) -> Span {
        self.code.span(at)
    }

    #[inline]
    fn stack_bytes(&self) -> usize {
        self.stack.bytes() + self.env.bytes()
    }

    fn share(&mut self) -> usize {
        self.stack.share() + self.env.share()
    }
}

#[cold]
fn stuck(reason: &str) -> Trap {
    Trap::Stop(operation::stuck(reason.to_owned()))
}

#[cold]
fn underflow() -> Trap {
    stuck("too few values are on the stack")
}

#[cold]
fn missing(element: &str) -> Trap {
    stuck(&format!("no {element} is under the top value"))
}

impl Code for TreeCode {
    fn entry(&self) -> Address {
        self.entry
    }

    #[inline(always)]
    fn fetch(&self, at: Address) -> Option<(&Inst<Address>, Address)> {
        Some((&self[at].instruction, self[at].next))
    }

    fn span(&self, at: Address) -> Span {
        self[at].span
    }
}

impl Holds for Elem {
    fn inspect<'a>(&'a self, inspector: &mut dyn Inspector<'a>) {
        if let Val(value) = self {
            value.inspect(inspector);
        }
    }
}

impl<C> Holds for StackMachine<'_, C> {
    fn inspect<'a>(&'a self, inspector: &mut dyn Inspector<'a>) {
        self.stack.inspect(inspector);
        self.env.inspect(inspector);
    }
}

impl<C> Hash for StackMachine<'_, C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.stack, &self.env, self.status).hash(state);
    }
}
