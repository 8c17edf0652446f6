//! The inner loop: the instructions that need no call.
//!
//! With no call in it, the loop keeps all its state in machine registers. Everything else is an
//! [`Exit`] to the outer loop.

use std::hint::{cold_path, select_unpredictable};

use super::Bytecode;
use super::division::divide_by_power;
use super::execute::{Caller, Stacks, State};
use super::instruction::{Op, Slot, Transfer};
use super::objects::header_of;
use crate::machine::fast::words::{FIRST_ITEM, RECORD_FIELDS, Runtime, Word, header, word};
use crate::runtime::Value;
use crate::runtime::primitive::{Apply, Binary, Unary, op};

/// Why the inner loop ended. The instruction at `pc` has then had no effect.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Done(Word),
    Overflow,
    /// In the second of two fused operations.
    SecondOverflow,
    Depth,
    NeedsSteps,
    /// For a frame that starts here.
    NeedsStack(usize),
    /// The frame is for the successor.
    Door,
    /// The instruction is the outer loop's.
    Other,
}

impl<S: Slot> Bytecode<S> {
    #[inline(never)]
    pub(super) fn dispatch(
        &self,
        state: &mut State,
        stacks: &mut Stacks,
        runtime: &mut Runtime<'_>,
    ) -> Exit {
        let (code, mut pc, mut countdown) =
            (self.code.as_slice(), state.pc, runtime.meter.countdown);
        let (stack, callers) = (stacks.slots.as_mut_slice(), stacks.callers.as_mut_slice());
        let Some(mut slots) = S::window(stack, state.base, self.window) else {
            return Exit::NeedsStack(state.base);
        };

        let (cells, bump, records) = runtime.heap.in_line();

        // These are macros so that they can leave the loop, and so that they are always in line.
        macro_rules! exit {
            ($exit:expr) => {{
                (state.pc, runtime.meter.countdown) = (pc, countdown);
                return $exit;
            }};
        }
        macro_rules! expect {
            ($option:expr, $exit:expr) => {
                match $option {
                    Some(value) => value,
                    None => {
                        cold_path();
                        exit!($exit)
                    }
                }
            };
        }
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
        // A divisor is never 0 here, so overflow is the only fault.
        macro_rules! apply {
            ($op:ident($($operand:expr),*)) => {
                expect!(op::$op::apply($($operand),*).ok(), Exit::Overflow)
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
        macro_rules! multiply_add {
            ($to:expr, $a:expr, $b:expr, $c:expr) => {
                set_int!(
                    $to,
                    expect!(op::Add::apply(apply!(Mul($a, $b)), $c).ok(), Exit::SecondOverflow)
                )
            };
        }
        macro_rules! jump_if {
            ($holds:expr, $when:expr, $target:expr) => {
                if ($holds) == $when {
                    pc = $target as usize;
                    continue;
                }
            };
        }
        macro_rules! step {
            () => {
                countdown = expect!(countdown.checked_sub(1), Exit::NeedsSteps)
            };
        }
        macro_rules! room_after {
            ($level:expr) => {
                expect!(state.room.checked_sub(usize::from($level) + 1), Exit::Depth)
            };
        }
        macro_rules! call {
            ($to:expr, $call:expr, $entry:expr) => {{
                let (Transfer { arguments, frame, level }, entry) = ($call, $entry as usize);
                let (room, base) = (room_after!(level), state.base + frame.index());
                let left = expect!(countdown.checked_sub(1), Exit::NeedsSteps);
                let arguments = arguments.map(|argument| word!(argument));
                slots = expect!(S::window(stack, base, self.window), Exit::NeedsStack(base));
                *expect!(callers.get_mut(state.depth), Exit::NeedsStack(base)) = Caller {
                    pc: pc as u32,
                    to: $to.index() as u32,
                    frame: frame.index() as u32,
                    calls: u32::from(level) + 1,
                };
                for (index, argument) in arguments.into_iter().enumerate() {
                    slots[index] = argument;
                }
                (state.base, state.room, state.depth) = (base, room, state.depth + 1);
                (pc, countdown) = (entry, left);
                continue;
            }};
        }
        macro_rules! cell {
            ($at:expr) => {
                cells[$at]
            };
        }
        macro_rules! place {
            ($slot:expr) => {
                word::place(word!($slot))
            };
        }
        // Where the object is, if nothing else holds it.
        macro_rules! own {
            ($handle:expr) => {{
                let at = word::place($handle);
                expect!((cell!(at) & header::SHARED == 0).then_some(at), Exit::Other)
            }};
        }
        // Where the item is, if the list that is at `$list` has it.
        macro_rules! item {
            ($list:expr, $index:expr) => {{
                let (at, index) = ($list, word!($index));
                expect!(
                    (index < cell!(at + 1)).then(|| at + FIRST_ITEM + index as usize),
                    Exit::Other
                )
            }};
        }
        macro_rules! allocate {
            ($count:expr, $flags:expr) => {{
                let at = bump.next;
                bump.next =
                    expect!(Some(at + 1 + $count).filter(|&next| next <= bump.end), Exit::Other);
                cell!(at) = header_of($count, $flags);
                at
            }};
        }
        macro_rules! part {
            ($record:expr, $at:expr) => {
                cell!(place!($record) + 1 + $at as usize)
            };
        }
        macro_rules! item_at {
            ($list:expr, $index:expr) => {
                cell!(place!($list) + FIRST_ITEM + word!($index) as usize)
            };
        }
        // The start of a run that adds 1 and takes a step.
        macro_rules! count {
            ($slot:expr) => {{
                set_int!($slot, apply!(Add(int!($slot), 1)));
                pc += 1;
                step!();
            }};
        }
        macro_rules! give {
            ($value:expr) => {{
                let value = $value;
                let Some(caller) = state.leave(callers) else { exit!(Exit::Done(value)) };
                slots = S::window(stack, state.base, self.window).expect("the caller had a frame");
                word!(S::new(caller.to)) = value;
                pc = caller.pc as usize;
            }};
        }

        loop {
            match code[pc] {
                Op::Move { to, a } => word!(to) = word!(a),
                Op::Load { to, word } => word!(to) = word,
                Op::Input { to, index } => word!(to) = runtime.inputs[index as usize].word,

                Op::Add { to, a, b } => set_int!(to, apply!(Add(int!(a), int!(b)))),
                Op::Sub { to, a, b } => set_int!(to, apply!(Sub(int!(a), int!(b)))),
                Op::Mul { to, a, b } => set_int!(to, apply!(Mul(int!(a), int!(b)))),
                Op::Div { to, a, b } => set_int!(to, apply!(Div(int!(a), int!(b)))),
                Op::Rem { to, a, b } => set_int!(to, apply!(Rem(int!(a), int!(b)))),
                Op::DivOrJump { to, a, b, target } => {
                    jump_if!(word!(b) == 0, true, target);
                    set_int!(to, apply!(Div(int!(a), int!(b))));
                }
                Op::RemOrJump { to, a, b, target } => {
                    jump_if!(word!(b) == 0, true, target);
                    set_int!(to, apply!(Rem(int!(a), int!(b))));
                }
                Op::AddN { to, a, n } => set_int!(to, apply!(Add(int!(a), n))),
                Op::MulN { to, a, n } => set_int!(to, apply!(Mul(int!(a), n))),
                Op::MulAdd { to, a, b, c } => multiply_add!(to, int!(a), int!(b), int!(c)),
                Op::MulNAdd { to, a, c, n } => multiply_add!(to, int!(a), n, int!(c)),
                Op::MulNAddN { to, a, c, n } => multiply_add!(to, int!(a), n, i64::from(c)),
                Op::And { to, a, bits } => word!(to) = word!(a) & bits,
                Op::ShiftRight { to, a, shift } => word!(to) = word!(a).wrapping_shr(shift.into()),
                Op::DivPow2 { to, a, shift } => set_int!(to, divide_by_power(int!(a), shift)),
                Op::RemPow2 { to, a, shift } => {
                    let multiple = divide_by_power(int!(a), shift).wrapping_shl(shift.into());
                    set_int!(to, int!(a).wrapping_sub(multiple));
                }
                Op::DivN { to, a, by } => set_int!(to, by.divide(int!(a))),
                Op::RemN { to, a, by, n } => {
                    set_int!(to, int!(a).wrapping_sub(by.divide(int!(a)).wrapping_mul(n.into())));
                }
                Op::Abs { to, a } => set_int!(to, apply!(Abs(int!(a)))),
                Op::Not { to, a } => set_int!(to, apply!(Not(word!(a) != 0))),
                Op::OnIntegers { op, to, a, b } => {
                    let result = op.apply((&Value::Int(int!(a)), &Value::Int(int!(b))));
                    word!(to) =
                        word::of_scalar(&expect!(result.and_then(Result::ok), Exit::Overflow));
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
                Op::FAbs { to, a } => set_float!(to, apply!(Abs(float!(a)))),
                Op::Sqrt { to, a } => set_float!(to, apply!(Sqrt(float!(a)))),
                Op::ToFloat { to, a } => set_float!(to, apply!(AsFloat(int!(a)))),
                Op::ToInt { to, a } => set_int!(to, apply!(AsInt(float!(a)))),

                Op::Jump { target } => jump_if!(true, true, target),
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
                Op::JumpInputIs { when, input, literal, target } => {
                    let (a, b) = (
                        runtime.inputs[input as usize].as_text(),
                        &runtime.tables.literals[literal as usize],
                    );
                    jump_if!(
                        a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b),
                        when,
                        target
                    );
                }

                Op::Step => step!(),
                Op::StepJump { target } => {
                    step!();
                    jump_if!(true, true, target);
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

                Op::Enter { level } => {
                    room_after!(level);
                    step!();
                }
                Op::Call { to, call, entry } => call!(to, call, entry),
                Op::CallClosure { to, call, closure } => {
                    call!(to, call, self.entries[word::index(word!(closure))]);
                }
                Op::Return { a } => give!(word!(a)),
                Op::ReturnWord { word } => give!(word),
                Op::Field { to, a, index } => {
                    let record = &records[word::payload(word!(a))];
                    word!(to) = record[usize::from(index) % RECORD_FIELDS];
                }

                Op::Build { to, fields, count, flags, tag } => {
                    let at = allocate!(usize::from(count), flags);
                    for (cell, field) in
                        cell!(at + 1..at + 1 + usize::from(count)).iter_mut().zip(fields)
                    {
                        *cell = word!(field);
                    }
                    word!(to) = word::object(tag, at);
                }
                Op::BuildMany { to, first, count, flags, tag } => {
                    let at = allocate!(count as usize, flags);
                    for index in 0..count as usize {
                        cell!(at + 1 + index) = slots[first.index() + index];
                    }
                    word!(to) = word::object(tag, at);
                }
                Op::Tag { to, a } => word!(to) = word::tag(word!(a)).into(),
                Op::JumpIs { when, a, tag, target } => {
                    jump_if!(word::tag(word!(a)) == tag, when, target)
                }
                Op::Part { to, a, at } => word!(to) = part!(a, at),
                Op::PartOr { to, a, b, tag } => {
                    let is_it = word::tag(word!(a)) == tag;
                    word!(to) = select_unpredictable(is_it, part!(a, 0), word!(b));
                }
                Op::Item { to, a, index } => word!(to) = cell!(item!(place!(a), index)),
                Op::ItemAt { to, a, index } => word!(to) = item_at!(a, index),
                Op::SetPart { a, b, at, .. } => {
                    let record = own!(word!(a));
                    cell!(record + 1 + at as usize) = word!(b);
                }
                Op::SetItem { a, index, b, .. } => {
                    let item = item!(own!(word!(a)), index);
                    cell!(item) = word!(b);
                }
                Op::Push { a, b, .. } => {
                    let list = own!(word!(a));
                    let end = FIRST_ITEM + cell!(list + 1) as usize;
                    expect!((end < header::size(cell!(list))).then_some(()), Exit::Other);
                    cell!(list + end) = word!(b);
                    cell!(list + 1) += 1;
                }
                Op::OwnPart { to, a, at, .. } => {
                    let part = cell!(own!(word!(a)) + 1 + at as usize);
                    own!(part);
                    word!(to) = part;
                }
                Op::OwnItem { to, a, index, .. } => {
                    let item = cell!(item!(own!(word!(a)), index));
                    own!(item);
                    word!(to) = item;
                }
                Op::Share { a } => cell!(place!(a)) |= header::SHARED,
                Op::Inherit { a, b } => cell!(place!(a)) |= cell!(place!(b)) & header::SHARED,

                Op::MoveJump { to, a, target } => {
                    word!(to) = word!(a);
                    jump_if!(true, true, target);
                }
                Op::LoadJump { to, target, word } => {
                    word!(to) = word;
                    jump_if!(true, true, target);
                }
                Op::EnterJumpLessN { level, when, a, target, n } => {
                    room_after!(level);
                    step!();
                    pc += 1;
                    jump_if!(int!(a) < n, when, target);
                }
                Op::EnterJumpIs { level, when, a, tag, target } => {
                    room_after!(level);
                    step!();
                    pc += 1;
                    jump_if!(word::tag(word!(a)) == tag, when, target);
                }
                Op::CountJumpLess { when, a, b, c, target } => {
                    count!(a);
                    jump_if!(int!(b) < int!(c), when, target);
                }
                Op::CountJumpLessN { when, a, b, target, n } => {
                    count!(a);
                    jump_if!(int!(b) < n, when, target);
                }
                Op::CountJumpEqualN { when, a, b, target, n } => {
                    count!(a);
                    jump_if!(int!(b) == n, when, target);
                }
                Op::FAddProducts { to, a, b, c, d } => {
                    set_float!(to, float!(c) * float!(d) + float!(a) * float!(b));
                    pc += 1;
                }
                Op::FSubProducts { to, a, b, c, d } => {
                    set_float!(to, float!(a) * float!(b) - float!(c) * float!(d));
                    pc += 1;
                }
                Op::NextItem { to, a, index } | Op::NextItemEnter { to, a, index, .. } => {
                    word!(to) = item_at!(a, index);
                    word!(index) = word!(index).wrapping_add(1);
                    let run = code[pc];
                    pc += 2;
                    step!();
                    if let Op::NextItemEnter { level, .. } = run {
                        pc += 1;
                        room_after!(level);
                        step!();
                    }
                }
                Op::ItemPart { to, a, index, next, at } => {
                    word!(to) = cell!(item!(place!(a), index));
                    word!(next) = part!(to, at);
                    pc += 1;
                }
                Op::PartJumpIs { when, to, a, at, tag, target } => {
                    let part = part!(a, at);
                    word!(to) = part;
                    pc += 1;
                    jump_if!(word::tag(part) == u32::from(tag), when, target);
                }
                Op::Parts { to, a, next, b, at, second } => {
                    word!(to) = part!(a, at);
                    word!(next) = part!(b, second);
                    pc += 1;
                }

                Op::Poll { .. } if !(runtime.unblocked && runtime.meter.has_interrupt()) => {}
                Op::Door => exit!(Exit::Door),
                // Naming them all saves every instruction a check on its number.
                Op::Unary { .. }
                | Op::Binary { .. }
                | Op::JumpTextEqual { .. }
                | Op::CallHost { .. }
                | Op::Raise { .. }
                | Op::Unwind
                | Op::Poll { .. }
                | Op::Mask { .. }
                | Op::Record { .. }
                | Op::Operate { .. }
                | Op::Print { .. }
                | Op::Get { .. }
                | Op::Set { .. } => exit!(Exit::Other),
            }
            pc += 1;
        }
    }
}
