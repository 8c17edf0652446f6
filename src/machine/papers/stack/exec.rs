//! The stack machine: the papers' `exec` and `fail`, on tree code and on linear code alike.
//!
//! It trusts neither the types of values nor the shape of the stack. Where the papers' catch-all
//! equation applies, it stops as `stuck`.

use std::hash::{Hash, Hasher};
use std::mem::replace;
use std::sync::Arc;

use super::elements::Elem::{self, Clo, Han, Sta, Val};
use super::{Inst, TreeCode};
use crate::check::expr::Interrupts;
use crate::machine::papers::calculated::Address;
use crate::machine::papers::processor::{Exec, Processor, Status, Trap, allocated, call, later};
use crate::machine::tagged::operation::stuck;
use crate::machine::tagged::{
    Budget, Caller, Census, Entry, Environment, Holds, Pause, Pile, Scope, Tagged, operation, write,
};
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

impl<'a, C: Code> StackMachine<'a, C> {
    pub(crate) fn start(code: &'a C, env: Environment) -> Processor<Self> {
        let (stack, status) = (Pile::default(), Status::BLOCKED);
        Processor::new(StackMachine { code, stack, env, status, depth: 0 }, code.entry())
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
}

impl<C: Code> Exec for StackMachine<'_, C> {
    fn exec<const ONE: bool>(
        &mut self,
        last: &mut Address,
        budget: &mut Budget<'_>,
    ) -> Result<Address, Trap> {
        let (code, mut at) = (self.code, *last);
        loop {
            *last = at;
            let (inst, mut c) = code.fetch(at).ok_or_else(|| stuck("control leaves the code"))?;
            let pause = move |pause| Err(Trap::Pause(pause, c));
            match *inst {
                Inst::Halt => return pause(Pause::Done(self.stack.value()?.clone())),
                Inst::Push(ref value) => {
                    self.status.inter(at, budget)?;
                    self.stack.push_copy(value);
                }
                Inst::Pop => self.stack.discard()?,
                Inst::Drop(count) => {
                    for _ in 0..count {
                        let element = self.stack.pop_under()?;
                        self.unwind(element);
                    }
                }
                Inst::Unary(op) => {
                    let top = self.stack.value()?;
                    *top = operation::unary(op, top, budget)?;
                    allocated(c, budget)?;
                }
                Inst::Binary(op) => {
                    if !self.stack.arithmetic(op)? {
                        let (b, a) = (self.stack.pop_value()?, self.stack.pop_value()?);
                        if !ONE && let Some((Inst::Assign(x), _)) = code.fetch(c) {
                            operation::release(op, &a, &b, self.env.local(x.place));
                        }
                        self.stack.push(Val(operation::binary(op, a, &b, budget)?));
                        allocated(c, budget)?;
                    }
                }
                Inst::Apply(count, ref primitive) => {
                    if count == 0 {
                        self.status.inter(at, budget)?;
                    }
                    self.stack.apply(count as usize, primitive, budget)?;
                    allocated(c, budget)?;
                }

                Inst::Input(index) => {
                    self.status.inter(at, budget)?;
                    self.stack.push_copy(self.env.input(index));
                }
                Inst::Lookup(variable) => {
                    self.status.inter(at, budget)?;
                    self.stack.push_copy(self.env.lookup(variable.place));
                }
                Inst::Assign(variable) => {
                    let (top, assigned) = (self.stack.value()?, self.env.local(variable.place));
                    top.move_to(|value| assigned.set(value));
                    top.set(Tagged::Unit);
                }
                Inst::Take(variable) => {
                    self.status.inter(at, budget)?;
                    self.stack.push(Val(self.env.take(variable.place)));
                }
                Inst::Write(count, ref how) => {
                    let operands = self.stack.pop_values(count)?;
                    self.stack.push(Val(write(
                        self.env.local(how.0.place),
                        &how.1,
                        operands,
                        budget,
                    )?));
                    allocated(c, budget)?;
                }
                Inst::Bind => self.stack.bind(1, &mut self.env)?,
                Inst::Unbind(count) => self.env.unbind(count),

                Inst::Abs(ref lambda, body) => {
                    self.status.inter(at, budget)?;
                    self.stack.push(Val(lambda.close(body, &self.env, budget)));
                    allocated(c, budget)?;
                }
                Inst::Fun(parameters, body) => {
                    self.status.inter(at, budget)?;
                    self.stack.push(Val(Tagged::Function(Entry { code: body.0, parameters })));
                }
                Inst::App(arguments) => {
                    self.stack.bind(arguments as usize + 1, &mut self.env)?;
                    let body = operation::callee(&self.env, arguments, self.depth, budget)?;
                    self.stack.push(Clo(c, self.env.enter(arguments)));
                    self.depth += 1;
                    c = call(Address(body), self.stack_bytes(), budget)?;
                }
                Inst::Ret => {
                    let &Clo(back, caller) = self.stack.under()? else { return missing("call") };
                    self.stack.slide()?;
                    self.leave(caller);
                    c = back;
                }
                Inst::Host(arguments, ref function) => {
                    if arguments == 0 {
                        self.status.inter(at, budget)?;
                    }
                    let arguments = self.stack.pop_values(arguments)?;
                    self.stack.push(Val(operation::call_host(function, &arguments, budget)?));
                    allocated(c, budget)?;
                }

                Inst::Jpz(zero) => {
                    if !operation::truth(self.stack.value()?)? {
                        c = zero;
                    }
                    self.stack.discard()?;
                }
                Inst::Jpbz(zero) => match self.stack.value()? {
                    top if operation::truth(top)? => self.stack.discard()?,
                    top => (*top, c) = (operation::after_while(top), zero),
                },
                Inst::Decide(decisive, end) => match self.stack.value()? {
                    top if operation::truth(top)? != decisive => self.stack.discard()?,
                    top => (*top, c) = (Tagged::Bool(decisive), end),
                },
                Inst::Jmp(target) if target > at => c = target,
                Inst::Jmp(target) | Inst::Rec(target) => c = later(target, budget)?,
                Inst::Again(target) => c = target,
                Inst::Step => {
                    self.status.inter(at, budget)?;
                    self.stack.push(Val(Tagged::Unit));
                    c = later(c, budget)?;
                }
                Inst::Loop => {
                    self.status.inter(at, budget)?;
                    c = later(at, budget)?;
                }

                Inst::Throw(ref message) => {
                    self.status.inter(at, budget)?;
                    return Err(Trap::Throw(Arc::clone(message)));
                }
                Inst::Mark(handler) => {
                    self.status.inter(at, budget)?;
                    self.stack.push(Han(handler, self.env.scope()));
                }
                Inst::Unmark => {
                    let Han(..) = self.stack.under()? else { return missing("handler") };
                    self.stack.slide()?;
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
                    let &Sta(outer) = self.stack.under()? else { return missing("status") };
                    self.stack.slide()?;
                    self.status.interrupts = outer;
                }

                Inst::Print => return pause(Pause::Print(self.stack.value()?.clone())),
                Inst::Get => {
                    self.status.inter(at, budget)?;
                    return pause(Pause::Get);
                }
                Inst::Set => return pause(Pause::Set(operation::cell(self.stack.value()?)?)),
                Inst::Put => return pause(Pause::Set(operation::cell(&self.stack.pop_value()?)?)),
                Inst::Or(right) => {
                    self.status.inter(at, budget)?;
                    return Err(Trap::Choose(c, right));
                }
                Inst::Fail => {
                    self.status.inter(at, budget)?;
                    return pause(Pause::Fail);
                }
            }
            if ONE {
                return Ok(c);
            }
            at = c;
        }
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
        self.stack.push(Val(value));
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
fn missing(element: &str) -> Result<Address, Trap> {
    Err(stuck(format!("no {element} is under the top value")).into())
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

impl<C> Holds for StackMachine<'_, C> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.stack.weigh(census);
        self.env.weigh(census);
    }
}

impl<C> Hash for StackMachine<'_, C> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.stack, &self.env, self.status).hash(state);
    }
}
