//! The register machine: the paper's `exec` and `fail`.
//!
//! The memories on the dump lie end to end in one array, with the running call's last. A call
//! keeps only the registers up to its callee (§5.6, "Frames"), and copies none of them.

use std::hash::{Hash, Hasher};
use std::mem::replace;
use std::sync::Arc;

use super::RegisterCode;
use super::instruction::{Inst, Reg};
use crate::check::expr::Interrupts;
use crate::machine::papers::calculated::Address;
use crate::machine::papers::processor::{Exec, Processor, Status, Trap, allocated, call, later};
use crate::machine::tagged::{
    Budget, Caller, Census, Entry, Environment, Holds, Pause, Pile, Scope, Tagged, operation, write,
};
use crate::runtime::Span;

/// The paper's `Conf`.
#[derive(Clone, Debug)]
pub(crate) struct RegisterMachine<'a> {
    pub(super) code: &'a RegisterCode,
    pub(super) acc: Tagged,
    pub(super) env: Environment,
    pub(super) handler: Option<Handler>,
    pub(super) status: Status,
    pub(super) memory: Pile<Content>,
    /// Where the running call's registers start.
    pub(super) frame: usize,
    /// How many memories are on the dump.
    pub(super) depth: usize,
}

/// The paper's `Val`.
#[derive(Clone, Debug, Hash)]
pub(super) enum Content {
    Empty,
    Val(Tagged),
    Han(Option<Handler>),
    /// Where a call returns to, and how many registers the caller saved.
    Clo(Address, Caller, u32),
    Sta(Interrupts),
}

/// The paper's `(Code, Reg)`, and what an exception must put back besides.
#[derive(Clone, Copy, Debug, Hash)]
pub(super) struct Handler {
    pub(super) code: Address,
    pub(super) saved_in: Reg,
    depth: u32,
    scope: Scope,
    interrupts: Interrupts,
}

use Content::{Clo, Empty, Han, Sta, Val};

impl<'a> RegisterMachine<'a> {
    pub(crate) fn start(code: &'a RegisterCode, env: Environment) -> Processor<Self> {
        let (acc, status, memory) = (Tagged::Unit, Status::BLOCKED, Pile::default());
        let machine =
            RegisterMachine { code, acc, env, handler: None, status, memory, frame: 0, depth: 0 };
        Processor::new(machine, code.entry)
    }

    #[inline]
    pub(super) fn get(&self, r: Reg) -> &Content {
        self.memory.get(self.frame + r.0 as usize).unwrap_or(&Empty)
    }

    #[inline]
    pub(super) fn set(&mut self, r: Reg, content: Content) {
        let index = self.frame + r.0 as usize;
        match self.memory.get_mut(index) {
            Some(register) => *register = content,
            None => {
                let gap = std::iter::repeat_n(Empty, index - self.memory.len());
                self.memory.extend(gap.chain([content]));
            }
        }
    }

    /// The value in `r`, for its last use. It moves out, so that it can be changed in place.
    #[inline]
    fn operand(&mut self, r: Reg) -> Tagged {
        let Val(value) = self.get(r) else { unreachable!("an operand is stored before its use") };
        let value = value.clone();
        if value.is_shared() {
            self.set(r, Empty);
        }
        value
    }

    /// The `count` values that start in `r` and end in the accumulator, for their last use.
    fn operands(&mut self, r: Reg, count: u32) -> Vec<Tagged> {
        let mut values = Vec::with_capacity(count as usize);
        values.extend((1..count as usize).map(|after| self.operand(r.after(after - 1))));
        values.extend((count > 0).then(|| replace(&mut self.acc, Tagged::Unit)));
        values
    }

    fn restore_handler(&mut self, r: Reg) {
        let &Han(handler) = self.get(r) else { unreachable!("`MARK` saves a handler") };
        self.handler = handler;
    }

    /// Takes the caller's memory off the dump, and gives the code to go on with.
    fn leave(&mut self) -> Address {
        let &Clo(c, caller, saved) = self.get(Reg::FIRST) else {
            unreachable!("`APP` saves a return address")
        };
        self.env.leave(caller);
        self.memory.truncate(self.frame);
        self.frame -= saved as usize;
        self.depth -= 1;
        c
    }
}

impl Exec for RegisterMachine<'_> {
    fn exec<const ONE: bool>(
        &mut self,
        last: &mut Address,
        budget: &mut Budget<'_>,
    ) -> Result<Address, Trap> {
        let (code, mut at) = (self.code, *last);
        loop {
            *last = at;
            let node = &code[at];
            let mut c = node.next;
            let pause = move |pause| Err(Trap::Pause(pause, c));
            if node.instruction.starts_expression() {
                self.status.inter(at, budget)?;
            }
            match node.instruction {
                Inst::Halt => return pause(Pause::Done(self.acc.clone())),
                Inst::Load(ref value) => self.acc = value.clone(),
                Inst::Store(r) | Inst::Stc(r) => self.set(r, Val(self.acc.clone())),
                Inst::Unary(op) => {
                    self.acc = operation::unary(op, &self.acc, budget)?;
                    allocated(c, budget)?;
                }
                Inst::Binary(op, r) => {
                    let left = self.operand(r);
                    if !ONE && let Inst::Assign(x) = code[c].instruction {
                        operation::release(op, &left, &self.acc, self.env.local(x.place));
                    }
                    self.acc = operation::binary(op, left, &self.acc, budget)?;
                    allocated(c, budget)?;
                }
                Inst::Apply(r, count, ref primitive) => {
                    let operands = self.operands(r, count);
                    self.acc = operation::apply(primitive, operands.iter(), budget)?;
                    allocated(c, budget)?;
                }

                Inst::Input(index) => self.acc = self.env.input(index).clone(),
                Inst::Lookup(variable) => self.acc = self.env.lookup(variable.place).clone(),
                Inst::Assign(variable) => {
                    *self.env.local(variable.place) = replace(&mut self.acc, Tagged::Unit);
                }
                Inst::Take(variable) => self.acc = self.env.take(variable.place),
                Inst::Write(r, count, ref how) => {
                    let operands = self.operands(r, count);
                    self.acc = write(self.env.local(how.0.place), &how.1, operands, budget)?;
                    allocated(c, budget)?;
                }
                Inst::Bind => self.env.bind(self.acc.clone()),
                Inst::Unbind(count) => self.env.unbind(count),

                Inst::Abs(ref lambda, body) => {
                    self.acc = lambda.close(body, &self.env, budget);
                    allocated(c, budget)?;
                }
                Inst::Fun(parameters, body) => {
                    self.acc = Tagged::Function(Entry { code: body.0, parameters });
                }
                Inst::App(r, arguments) => {
                    for stored in 0..arguments as usize {
                        let value = self.operand(r.after(stored));
                        self.env.bind(value);
                    }
                    self.env.bind(self.acc.clone());
                    let body = operation::callee(&self.env, arguments, self.depth, budget)?;
                    let Reg(saved) = r.next();
                    self.frame += saved as usize;
                    self.memory.truncate(self.frame);
                    self.memory.push(Clo(c, self.env.enter(arguments), saved));
                    self.depth += 1;
                    c = call(Address(body), self.stack_bytes(), budget)?;
                }
                Inst::Ret => c = self.leave(),
                Inst::Host(r, count, ref function) => {
                    let arguments = self.operands(r, count);
                    self.acc = operation::call_host(function, &arguments, budget)?;
                    allocated(c, budget)?;
                }

                Inst::Jpz(zero) => c = if operation::truth(&self.acc)? { c } else { zero },
                Inst::Jpbz(zero) => {
                    if !operation::truth(&self.acc)? {
                        self.acc = operation::after_while(&self.acc);
                        c = zero;
                    }
                }
                Inst::Decide(decisive, end) => {
                    if operation::truth(&self.acc)? == decisive {
                        self.acc = Tagged::Bool(decisive);
                        c = end;
                    }
                }
                Inst::Rec(again) => c = later(again, budget)?,
                Inst::Again(again) => c = again,
                Inst::Step => {
                    self.acc = Tagged::Unit;
                    c = later(c, budget)?;
                }
                Inst::Loop => c = later(at, budget)?,

                Inst::Throw(ref message) => return Err(Trap::Throw(Arc::clone(message))),
                Inst::Mark(r, code) => {
                    let (scope, interrupts) = (self.env.scope(), self.status.interrupts);
                    let new =
                        Handler { code, saved_in: r, depth: self.depth as u32, scope, interrupts };
                    let old = self.handler.replace(new);
                    self.set(r, Han(old));
                }
                Inst::Unmark => {
                    self.restore_handler(self.handler.expect("`MARK` came first").saved_in)
                }
                Inst::Restore(r) => self.restore_handler(r),
                Inst::Mask(interrupts, r) => {
                    let outer = replace(&mut self.status.interrupts, interrupts);
                    self.set(r, Sta(outer));
                }
                Inst::Reset(r) => {
                    let &Sta(outer) = self.get(r) else { unreachable!("a mask saves the status") };
                    self.status.interrupts = outer;
                }

                Inst::Print => return pause(Pause::Print(self.acc.clone())),
                Inst::Get => return pause(Pause::Get),
                Inst::Set => return pause(Pause::Set(operation::cell(&self.acc)?)),
                Inst::Or(right) => return Err(Trap::Choose(c, right)),
                Inst::Fail => return pause(Pause::Fail),
            }
            if ONE {
                return Ok(c);
            }
            at = c;
        }
    }

    /// `fail (c, r) m = exec c (0, han (get r m), m)`, where `m` is the handler's own memory.
    fn fail(&mut self) -> Option<Address> {
        let handler = self.handler?;
        while self.depth > handler.depth as usize {
            self.leave();
        }
        self.env.restore(handler.scope);
        (self.acc, self.status.interrupts) = (Tagged::Int(0), handler.interrupts);
        self.restore_handler(handler.saved_in);
        Some(handler.code)
    }

    fn give(&mut self, value: Tagged) {
        self.acc = value;
    }

    fn status(&mut self) -> &mut Status {
        &mut self.status
    }

    fn span(&self, at: Address) -> Span {
        self.code[at].span
    }

    #[inline]
    fn stack_bytes(&self) -> usize {
        self.memory.bytes() + self.env.bytes()
    }

    fn share(&mut self) -> usize {
        self.memory.share() + self.env.share()
    }
}

impl Holds for Content {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        if let Val(value) = self {
            value.weigh(census);
        }
    }
}

impl Holds for RegisterMachine<'_> {
    fn weigh<'a>(&'a self, census: &mut Census<'a>) {
        self.acc.weigh(census);
        self.memory.weigh(census);
        self.env.weigh(census);
    }
}

impl Hash for RegisterMachine<'_> {
    /// Without the accumulator: runs are compared where an expression starts, and it is dead there.
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.memory, self.frame, &self.env, self.handler, self.status).hash(state);
    }
}
