//! The outer loop: limits, exceptions, collections, and the instructions that reach the host.

use super::Bytecode;
use super::dispatch::{Exit, Threaded};
use super::frames::{Stacks, State};
use super::instruction::{Op, Slot};
use crate::machine::fast::handover::{Finished, Frame, Successor};
use crate::machine::fast::words::{Runtime, Word};
use crate::runtime::{Stop, StopKind};

/// Stacks larger than this are freed after their run, instead of being kept for the next.
const KEPT_WORDS: usize = 1 << 13;

/// The exception in flight.
enum Exception {
    None,
    /// From the `Raise` at this address.
    Raised {
        pc: usize,
        message: u32,
    },
    /// From a host function, or from a frame that the successor ran.
    Foreign(Stop),
}

impl<S: Slot> Bytecode<S> {
    #[inline(always)]
    pub(super) fn run(
        &self,
        runtime: &mut Runtime<'_>,
        stacks: &mut Stacks,
        successor: Option<&mut dyn Successor>,
    ) -> Result<Word, Stop> {
        let mut state = State::new(runtime.meter.limits.max_depth);
        if stacks.slots.len() < self.window {
            stacks.grow(0, self.window, 0);
        }
        for &(slot, index) in &self.inputs {
            stacks.slots[slot.index()] = runtime.inputs[index as usize].word;
        }
        match self.dispatch(&mut state, stacks, runtime) {
            Exit::Done(value) => Ok(value),
            exit => self.resume(exit, &mut state, stacks, runtime, successor),
        }
    }

    #[inline(never)]
    fn resume(
        &self,
        mut exit: Exit,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
        mut successor: Option<&mut dyn Successor>,
    ) -> Result<Word, Stop> {
        let mut exception = Exception::None;
        let result = loop {
            let handled = match exit {
                Exit::Done(value) => break Ok(value),
                Exit::Pause => Ok(()),
                Exit::Overflow => Err(Stop::new(StopKind::Overflow)),
                Exit::SecondOverflow => {
                    Err(Stop::new(StopKind::Overflow).at(self.sites[state.pc].second))
                }
                Exit::Depth => Err(Stop::new(StopKind::Depth)),
                Exit::NeedsSteps
                    if let Some(next) = successor
                        .take_if(|next| !self.has_doors && next.is_ready(&runtime.meter)) =>
                {
                    break self.move_to(next, state, stacks, runtime);
                }
                Exit::Door => {
                    let next = successor.as_deref_mut().expect("only a moving run has doors");
                    match self.hand_over(next, state, stacks, runtime, &mut exception) {
                        Ok(Some(value)) => break Ok(value),
                        handled => handled.map(drop),
                    }
                }
                Exit::NeedsSteps => runtime.meter.refuel().map_err(Stop::new),
                Exit::NeedsStack(base)
                    if state.stack_bytes(base as usize) > runtime.meter.limits.max_memory =>
                {
                    Err(Stop::new(StopKind::Memory))
                }
                Exit::NeedsStack(base) => {
                    stacks.grow(base as usize, self.window, state.depth);
                    Ok(())
                }
                Exit::NeedsCollection => {
                    self.collect_if_due(state, stacks, runtime).map(|()| state.pc += 1)
                }
                Exit::Failed => {
                    let stop = state.failure.take().expect("a handler that fails leaves a stop");
                    self.fail(stop, state, stacks, &mut exception)
                }
                Exit::Other => self.execute(state, stacks, runtime, &mut exception),
            };
            exit = match handled {
                Ok(()) => self.dispatch(state, stacks, runtime),
                Err(placed) if placed.span().is_some() => break Err(placed),
                Err(stop) => break Err(stop.at(self.sites[state.pc].span)),
            };
        };
        if stacks.slots.len() + stacks.callers.len() > KEPT_WORDS {
            *stacks = Stacks::default();
        }
        result
    }

    /// Goes on in a copy of the code with its doors in place. That leaves only straight-line code
    /// to run here, and costs other runs nothing.
    #[cold]
    #[inline(never)]
    fn move_to(
        &self,
        successor: &mut dyn Successor,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Result<Word, Stop> {
        let mut copy = Bytecode { has_doors: true, ..self.clone() };
        for &(address, _) in &self.doors {
            copy.code[address as usize] = Threaded::new(Op::Door);
        }
        let exit = copy.dispatch(state, stacks, runtime);
        copy.resume(exit, state, stacks, runtime, Some(successor))
    }

    /// Has `successor` finish the frame that is at a door. Gives the value if that ends the run.
    #[cold]
    #[inline(never)]
    fn hand_over(
        &self,
        successor: &mut dyn Successor,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
        exception: &mut Exception,
    ) -> Result<Option<Word>, Stop> {
        let after = self.doors.partition_point(|&(address, _)| address as usize <= state.pc);
        let (door, stack_bytes) = (self.doors[after - 1].1, state.stack_bytes(state.base));
        let (waiting, slots) = stacks.slots.split_at(state.base);
        let frame = Frame { door, slots, waiting, stack_bytes, room: state.room };
        match successor.finish(frame, runtime) {
            Finished::Returned(value) => {
                let Some(caller) = state.leave(&stacks.callers) else { return Ok(Some(value)) };
                stacks.slots[state.base + caller.to as usize] = value;
                state.pc = caller.pc as usize + 1;
            }
            Finished::Threw(thrown) => {
                *exception = Exception::Foreign(thrown);
                self.throw(None, state, stacks, exception)?;
            }
            Finished::Stopped(stop) => return Err(stop),
        }
        Ok(None)
    }

    /// Runs one instruction that its handler does not.
    #[inline(always)]
    fn execute(
        &self,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
        exception: &mut Exception,
    ) -> Result<(), Stop> {
        let (pc, slots) = (state.pc, &mut stacks.slots[state.base..]);
        let read = |slot: S| slots[slot.index()];
        let mut next = pc + 1;
        let written = match self.code[pc].op {
            Op::Get { to } => Some((to, runtime.host.get() as Word)),
            Op::Mask { to, a } => {
                Some((to, std::mem::replace(&mut runtime.unblocked, read(a) != 0).into()))
            }
            Op::CallHost { to, first, index } => {
                match runtime.call_host(index as usize, &slots[first.index()..]) {
                    Ok(result) => Some((to, result)),
                    Err(stop) => return self.fail(stop, state, stacks, exception),
                }
            }
            op @ (Op::Build { .. }
            | Op::BuildMany { .. }
            | Op::Item { .. }
            | Op::ItemPart { .. }
            | Op::SetPart { .. }
            | Op::SetItem { .. }
            | Op::Push { .. }
            | Op::OwnPart { .. }
            | Op::OwnItem { .. }) => {
                return self
                    .prepare(op, state, stacks, runtime)
                    .or_else(|stop| self.fail(stop, state, stacks, exception));
            }
            Op::Unwind => return self.throw(None, state, stacks, exception),
            other => {
                match other {
                    Op::Print { ty, a } => runtime.print(ty, read(a))?,
                    Op::Set { a } => runtime.host.set(read(a) as i64),
                    Op::Raise { message } => *exception = Exception::Raised { pc, message },
                    Op::Poll { target } if runtime.is_interrupted() => next = target as usize,
                    Op::Poll { .. } => {}
                    _ => unreachable!(
                        "{other:?} has a handler, and its operands are as the compiler left them"
                    ),
                }
                None
            }
        };
        if let Some((to, word)) = written {
            slots[to.index()] = word;
            self.collect_if_due(state, stacks, runtime)?;
        }
        state.pc = next;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn collect_if_due(
        &self,
        state: &State,
        stacks: &Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Result<(), Stop> {
        if !runtime.is_collection_due() {
            return Ok(());
        }
        let top = state.base + self.sites[state.pc].frame as usize;
        runtime.collect(stacks.slots[..top].iter().copied(), state.stack_bytes(top))
    }

    /// Throws `stop` from the running instruction if it is an exception, and otherwise ends the run.
    #[cold]
    fn fail(
        &self,
        stop: Stop,
        state: &mut State,
        stacks: &Stacks,
        exception: &mut Exception,
    ) -> Result<(), Stop> {
        let site = self.sites[state.pc];
        if stop.kind() != StopKind::Exception {
            return Err(stop.at(site.span));
        }
        *exception = Exception::Foreign(stop.at(site.span));
        self.throw(site.handler, state, stacks, exception)
    }

    /// Goes to `handler`, or else to that of the nearest call that has one.
    fn throw(
        &self,
        mut handler: Option<u32>,
        state: &mut State,
        stacks: &Stacks,
        exception: &mut Exception,
    ) -> Result<(), Stop> {
        while handler.is_none()
            && let Some(caller) = state.leave(&stacks.callers)
        {
            handler = self.sites[caller.pc as usize].handler;
        }
        state.pc = handler.ok_or_else(|| self.uncaught(exception))? as usize;
        Ok(())
    }

    #[cold]
    fn uncaught(&self, exception: &Exception) -> Stop {
        match *exception {
            Exception::Foreign(ref stop) => stop.clone(),
            Exception::Raised { pc, message } => {
                let message = String::clone(&self.messages[message as usize]);
                Stop::with_message(StopKind::Exception, message).at(self.sites[pc].span)
            }
            Exception::None => unreachable!("code unwinds only after it has noted an exception"),
        }
    }
}
