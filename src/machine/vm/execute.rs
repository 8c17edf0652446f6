//! The dispatch loop.

use std::hint::cold_path;

use super::division::divide_by_power;
use super::instruction::{Op, Slot, Transfer};
use super::{Bytecode, Site};
use crate::machine::untagged::{RECORD_FIELDS, Runtime, Word, word};
use crate::runtime::primitive::{Binary, Unary, op};
use crate::runtime::{Stop, StopKind};

/// Stacks larger than this are freed after their run, instead of being kept for the next.
const KEPT_WORDS: usize = 1 << 13;

/// The memory that a run works in, kept from one run to the next.
#[derive(Debug)]
pub(crate) struct Stacks {
    slots: Vec<Word>,
    callers: Vec<Caller>,
}

/// What a return restores.
#[derive(Clone, Copy, Debug)]
struct Caller {
    /// The address after the call.
    pc: u32,
    to: u32,
    frame: u32,
    /// The calls that this one stands for: itself, and the inlined ones around it.
    calls: u32,
}

/// The exception in flight.
enum Exception {
    /// From the `Raise` before this address.
    Raised {
        pc: usize,
        message: u32,
    },
    FromHost(Stop),
}

impl Stacks {
    pub(crate) const fn new() -> Stacks {
        Stacks { slots: Vec::new(), callers: Vec::new() }
    }

    fn bytes(&self, words: usize) -> usize {
        words * size_of::<Word>() + size_of_val(self.callers.as_slice())
    }

    /// Makes room for a frame at `base`.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, base: usize, window: usize, limit: usize) -> Result<(), StopKind> {
        if self.bytes(base) > limit {
            return Err(StopKind::Memory);
        }
        self.slots.resize(base + base / 8 + 2 * window, 0);
        Ok(())
    }
}

impl<S: Slot> Bytecode<S> {
    #[inline]
    pub(super) fn run(&self, runtime: &mut Runtime<'_>, stacks: &mut Stacks) -> Result<Word, Stop> {
        stacks.callers.clear();
        let result = self.execute(runtime, stacks);
        if stacks.slots.len() > KEPT_WORDS {
            *stacks = Stacks::new();
        }
        result
    }

    /// The site of the instruction before `pc`.
    fn site(&self, pc: usize) -> Site {
        self.sites[pc - 1]
    }

    #[cold]
    #[inline(never)]
    fn uncaught(&self, exception: Option<Exception>) -> Stop {
        match exception.expect("code unwinds only after it has noted an exception") {
            Exception::FromHost(stop) => stop,
            Exception::Raised { pc, message } => {
                let message = String::clone(&self.messages[message as usize]);
                Stop::with_message(StopKind::Exception, message).at(self.site(pc).span)
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn collect(
        &self,
        runtime: &mut Runtime<'_>,
        stacks: &Stacks,
        base: usize,
        pc: usize,
    ) -> Result<(), Stop> {
        let top = base + self.site(pc).frame as usize;
        runtime.collect(stacks.slots[..top].iter().copied(), stacks.bytes(top))
    }

    #[inline(never)]
    fn execute(&self, runtime: &mut Runtime<'_>, stacks: &mut Stacks) -> Result<Word, Stop> {
        let code = self.code.as_slice();
        let (mut pc, mut base) = (0, 0);
        // How many more calls may be in progress.
        let mut room = runtime.meter.limits.max_depth;
        let mut exception = None;

        // The macros are the instructions' shared parts. They are not functions because the state
        // above has to stay in machine registers.
        macro_rules! stop {
            ($stop:expr) => {{
                cold_path();
                return Err(Stop::at($stop, self.site(pc).span));
            }};
        }
        macro_rules! or_stop {
            ($result:expr, $into_stop:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => stop!($into_stop(error)),
                }
            };
        }
        macro_rules! window {
            () => {
                loop {
                    if let Some(window) = S::window(&mut stacks.slots, base, self.window) {
                        break window;
                    }
                    let limit = runtime.meter.limits.max_memory;
                    or_stop!(stacks.grow(base, self.window, limit), Stop::new);
                }
            };
        }
        let mut slots = window!();
        macro_rules! word {
            ($slot:expr) => {
                slots[$slot.index()]
            };
        }
        macro_rules! int {
            ($slot:expr) => {
                (word!($slot) as i64)
            };
        }
        macro_rules! float {
            ($slot:expr) => {
                f64::from_bits(word!($slot))
            };
        }
        macro_rules! apply {
            ($op:ident($($operand:expr),*)) => {
                or_stop!(op::$op::apply($($operand),*), crate::runtime::primitive::Fault::into_stop)
            };
        }
        macro_rules! set_int {
            ($to:expr, $value:expr) => {
                word!($to) = $value as Word
            };
        }
        macro_rules! set_float {
            ($to:expr, $value:expr) => {
                word!($to) = f64::to_bits($value)
            };
        }
        macro_rules! jump_if {
            ($holds:expr, $when:expr, $target:expr) => {
                if ($holds) == $when {
                    pc = $target as usize;
                } else {
                    // Keeps this a branch: as a conditional move, it would delay the next fetch.
                    cold_path();
                }
            };
        }
        macro_rules! step {
            () => {
                or_stop!(runtime.meter.step(), Stop::new)
            };
        }
        macro_rules! enter {
            ($level:expr) => {{
                if room <= usize::from($level) {
                    stop!(Stop::new(StopKind::Depth));
                }
                step!();
            }};
        }
        macro_rules! call {
            ($to:expr, $call:expr, $entry:expr) => {{
                let (Transfer { arguments, frame, level }, entry) = ($call, $entry as usize);
                enter!(level);
                let arguments = arguments.map(|argument| word!(argument));
                let (to, frame, calls) =
                    ($to.index() as u32, frame.index() as u32, u32::from(level) + 1);
                stacks.callers.push(Caller { pc: pc as u32, to, frame, calls });
                (base, room) = (base + frame as usize, room - calls as usize);
                slots = window!();
                for (index, argument) in arguments.into_iter().enumerate() {
                    slots[index] = argument;
                }
                pc = entry;
            }};
        }
        macro_rules! leave {
            ($caller:expr) => {{
                (base, room) = (base - $caller.frame as usize, room + $caller.calls as usize);
                pc = $caller.pc as usize;
                slots = window!();
            }};
        }
        macro_rules! give {
            ($value:expr) => {{
                let value = $value;
                let Some(caller) = stacks.callers.pop() else { return Ok(value) };
                leave!(caller);
                word!(S::new(caller.to)) = value;
            }};
        }
        macro_rules! throw_from {
            ($handler:expr) => {{
                let mut handler = $handler;
                pc = loop {
                    if let Some(handler) = handler {
                        break handler as usize;
                    }
                    let Some(caller) = stacks.callers.pop() else {
                        return Err(self.uncaught(exception));
                    };
                    leave!(caller);
                    handler = self.site(pc).handler;
                };
            }};
        }
        macro_rules! set_allocated {
            ($to:expr, $word:expr) => {{
                word!($to) = $word;
                if runtime.is_collection_due() {
                    or_stop!(self.collect(runtime, stacks, base, pc), Stop::from);
                    slots = window!();
                }
            }};
        }

        for &(slot, index) in &self.inputs {
            word!(slot) = runtime.inputs[index as usize].word;
        }
        loop {
            let instruction = &code[pc];
            pc += 1;
            match *instruction {
                Op::Move { to, a } => word!(to) = word!(a),
                Op::Load { to, word } => word!(to) = word,
                Op::Input { to, index } => word!(to) = runtime.inputs[index as usize].word,

                Op::Add { to, a, b } => set_int!(to, apply!(Add(int!(a), int!(b)))),
                Op::Sub { to, a, b } => set_int!(to, apply!(Sub(int!(a), int!(b)))),
                Op::Mul { to, a, b } => set_int!(to, apply!(Mul(int!(a), int!(b)))),
                Op::Div { to, a, b } => set_int!(to, apply!(Div(int!(a), int!(b)))),
                Op::Rem { to, a, b } => set_int!(to, apply!(Rem(int!(a), int!(b)))),
                Op::AddN { to, a, n } => set_int!(to, apply!(Add(int!(a), n))),
                Op::MulN { to, a, n } => set_int!(to, apply!(Mul(int!(a), n))),
                Op::DivPow2 { to, a, shift } => set_int!(to, divide_by_power(int!(a), shift)),
                Op::RemPow2 { to, a, shift } => {
                    let multiple = divide_by_power(int!(a), shift).wrapping_shl(shift.into());
                    set_int!(to, int!(a).wrapping_sub(multiple));
                }
                Op::DivN { to, a, by } => set_int!(to, by.divide(int!(a))),
                Op::RemN { to, a, by, n } => {
                    set_int!(to, int!(a).wrapping_sub(by.divide(int!(a)).wrapping_mul(n.into())));
                }
                Op::WrappingAdd { to, a, b } => set_int!(to, apply!(WrappingAdd(int!(a), int!(b)))),
                Op::WrappingMul { to, a, b } => set_int!(to, apply!(WrappingMul(int!(a), int!(b)))),
                Op::WrappingAddN { to, a, n } => set_int!(to, apply!(WrappingAdd(int!(a), n))),
                Op::WrappingMulN { to, a, n } => set_int!(to, apply!(WrappingMul(int!(a), n))),

                Op::FAdd { to, a, b } => set_float!(to, float!(a) + float!(b)),
                Op::FSub { to, a, b } => set_float!(to, float!(a) - float!(b)),
                Op::FMul { to, a, b } => set_float!(to, float!(a) * float!(b)),
                Op::FDiv { to, a, b } => set_float!(to, float!(a) / float!(b)),
                Op::FAddX { to, a, x } => set_float!(to, float!(a) + x),
                Op::FMulX { to, a, x } => set_float!(to, float!(a) * x),
                Op::FDivX { to, a, x } => set_float!(to, float!(a) / x),
                Op::FMulAdd { to, a, b, c } => set_float!(to, float!(a) * float!(b) + float!(c)),
                Op::FMulSub { to, a, b, c } => set_float!(to, float!(a) * float!(b) - float!(c)),
                Op::FSubMul { to, a, b, c } => set_float!(to, float!(c) - float!(a) * float!(b)),
                Op::FMulXAdd { to, a, c, x } => set_float!(to, float!(a) * x + float!(c)),
                Op::FMulXMul { to, a, c, x } => set_float!(to, float!(a) * x * float!(c)),
                Op::Sqrt { to, a } => set_float!(to, apply!(Sqrt(float!(a)))),
                Op::ToFloat { to, a } => set_float!(to, apply!(AsFloat(int!(a)))),
                Op::ToInt { to, a } => set_int!(to, apply!(AsInt(float!(a)))),

                Op::Unary { op, ty, to, a } => {
                    set_allocated!(to, or_stop!(runtime.unary(op, ty, word!(a)), Stop::from));
                }
                Op::Binary { op, ty, to, a, b } => {
                    let result = runtime.binary(op, ty, word!(a), word!(b));
                    set_allocated!(to, or_stop!(result, Stop::from));
                }

                Op::Jump { target } => pc = target as usize,
                Op::JumpClear { when, a, target, bits } => {
                    jump_if!(word!(a) & bits == 0, when, target)
                }
                Op::JumpLess { when, a, b, target } => jump_if!(int!(a) < int!(b), when, target),
                Op::JumpEqual { when, a, b, target } => jump_if!(int!(a) == int!(b), when, target),
                Op::JumpLessN { when, a, target, n } => jump_if!(int!(a) < n, when, target),
                Op::JumpEqualN { when, a, target, n } => jump_if!(int!(a) == n, when, target),
                Op::JumpFLess { when, a, b, target } => {
                    jump_if!(float!(a) < float!(b), when, target)
                }
                Op::JumpFAtMost { when, a, b, target } => {
                    jump_if!(float!(a) <= float!(b), when, target)
                }
                Op::JumpFEqual { when, a, b, target } => {
                    jump_if!(float!(a) == float!(b), when, target)
                }
                Op::JumpFLessX { when, a, target, x } => jump_if!(float!(a) < x, when, target),
                Op::JumpFAtMostX { when, a, target, x } => jump_if!(float!(a) <= x, when, target),
                Op::JumpFMoreX { when, a, target, x } => jump_if!(float!(a) > x, when, target),
                Op::JumpTextEqual { when, a, b, target } => {
                    let equal = or_stop!(runtime.texts_equal(word!(a), word!(b)), Stop::from);
                    jump_if!(equal, when, target);
                }
                Op::JumpInputIs { when, input, literal, target } => {
                    let literal = &*runtime.tables.literals[literal as usize];
                    jump_if!(runtime.inputs[input as usize].text == literal, when, target);
                }

                Op::Step => step!(),
                Op::StepJump { target } => {
                    step!();
                    pc = target as usize;
                }
                Op::StepJumpClear { when, a, target, bits } => {
                    step!();
                    jump_if!(word!(a) & bits == 0, when, target);
                }
                Op::StepJumpLess { when, a, b, target } => {
                    step!();
                    jump_if!(int!(a) < int!(b), when, target);
                }
                Op::StepJumpLessN { when, a, target, n } => {
                    step!();
                    jump_if!(int!(a) < n, when, target);
                }
                Op::StepJumpEqualN { when, a, target, n } => {
                    step!();
                    jump_if!(int!(a) == n, when, target);
                }
                Op::For { a, b, target } => {
                    step!();
                    word!(a) = word!(a).wrapping_add(1);
                    jump_if!(int!(a) < int!(b), true, target);
                }
                Op::ForN { a, target, n } => {
                    step!();
                    word!(a) = word!(a).wrapping_add(1);
                    jump_if!(int!(a) < n, true, target);
                }

                Op::Enter { level } => enter!(level),
                Op::Call { to, call, entry } => call!(to, call, entry),
                Op::CallClosure { to, call, closure } => {
                    call!(to, call, self.entries[word::index(word!(closure))]);
                }
                Op::CallHost { to, first, index } => {
                    match runtime.call_host(index as usize, &slots.as_ref()[first.index()..]) {
                        Ok(result) => set_allocated!(to, result),
                        Err(stop) if stop.kind() != StopKind::Exception => stop!(stop),
                        Err(thrown) => {
                            exception = Some(Exception::FromHost(thrown.at(self.site(pc).span)));
                            throw_from!(self.site(pc).handler);
                        }
                    }
                }
                Op::Return { a } => give!(word!(a)),
                Op::ReturnWord { word } => give!(word),
                Op::Raise { message } => exception = Some(Exception::Raised { pc, message }),
                Op::Unwind => throw_from!(None::<u32>),
                Op::Poll { target } => {
                    if runtime.is_interrupted() {
                        pc = target as usize;
                    }
                }
                Op::Mask { to, a } => {
                    word!(to) = std::mem::replace(&mut runtime.unblocked, word!(a) != 0).into();
                }

                Op::Record { to, fields, function } => {
                    let fields = fields.map(|field| word!(field));
                    set_allocated!(to, runtime.heap.record(function as usize, fields));
                }
                Op::Field { to, a, index } => {
                    let record = &runtime.heap.records()[word::payload(word!(a))];
                    word!(to) = record[usize::from(index) % RECORD_FIELDS];
                }
                Op::Print { ty, a } => or_stop!(runtime.print(ty, word!(a)), Stop::from),
                Op::Get { to } => set_int!(to, runtime.host.get()),
                Op::Set { a } => runtime.host.set(int!(a)),
            }
        }
    }
}
