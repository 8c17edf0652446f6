//! The meaning of each instruction.

use std::hint::select_unpredictable;
use std::mem::ManuallyDrop;

use super::cpu::{Cpu, Leave, close, fits, jump_if, need, operate};
use super::dispatch::{Core, Exit, Handler, Threaded, perform};
use super::division::divide_by_power;
use super::instruction::{Op, Slot};
use crate::machine::fast::words::{FIRST_ITEM, RECORD_FIELDS, Word, header, word};
use crate::runtime::Type;
use crate::runtime::lend::layout::pointer;
use crate::runtime::primitive::{Apply, Binary, BinaryOp, Unary, op};

/// Makes a function of each meaning. A conditional jump gets two, so that its sense is a constant.
macro_rules! handlers {
    (|$m:ident|
        plain { $($plain:ident { $($fields:tt)* } => $meaning:expr,)* }
        conditional { $($jump:ident { $($operands:tt)* } => $holds:expr,)* }
        outer { $($outer:ident)* }
    ) => {
        #[allow(non_snake_case, unsafe_code, unused_variables)]
        pub(super) fn handler<S: Slot>(op: &Op<S>) -> Handler<S> {
            match op {
                $(Op::$plain { .. } => {
                    handlers!(@fn $plain |$m| Op::$plain { $($fields)* } => { $meaning; Ok(()) });
                    $plain::<S, true>
                })*
                $(Op::$jump { when, .. } => {
                    handlers!(@fn $jump |$m| Op::$jump { target, $($operands)*, .. } => {
                        let holds: bool = $holds;
                        jump_if(holds == WHEN, target)
                    });
                    if *when { $jump::<S, true> } else { $jump::<S, false> }
                })*
                $(Op::$outer { .. })|* => |ahead, slots, countdown, budget, core| {
                    perform((ahead, slots, countdown, budget), core, |_, _| need(None, Exit::Other))
                },
            }
        }
    };
    (@fn $name:ident |$m:ident| $op:pat => $body:expr) => {
        fn $name<'c, S: Slot, const WHEN: bool>(
            ahead: &'c [Threaded<S>],
            slots: &'c S::Window,
            countdown: u64,
            budget: u32,
            core: &mut Core<'c, '_, S>,
        ) {
            perform((ahead, slots, countdown, budget), core, #[inline(always)] |$m, op| {
                if let $op = *op { $body } else { need(None, Exit::Other) }
            })
        }
    };
}

handlers! { |m|
    plain {
        Move { to, a } => m.set(to, m.word(a)),
        Load { to, word } => m.set(to, word),
        Input { to, index } => m.set(to, m.core.runtime.inputs[index as usize].word),
        Select { to, a, b, c } => m.set(to, select_unpredictable(m.word(c) != 0, m.word(a), m.word(b))),

        Add { to, a, b } => m.set_int(to, fits(op::Add::apply(m.int(a), m.int(b)))?),
        Sub { to, a, b } => m.set_int(to, fits(op::Sub::apply(m.int(a), m.int(b)))?),
        Mul { to, a, b } => m.set_int(to, fits(op::Mul::apply(m.int(a), m.int(b)))?),
        Div { to, a, b } => m.set_int(to, fits(op::Div::apply(m.int(a), m.int(b)))?),
        Rem { to, a, b } => m.set_int(to, fits(op::Rem::apply(m.int(a), m.int(b)))?),
        DivOrJump { to, a, b, target } => {
            jump_if(m.word(b) == 0, target)?;
            m.set_int(to, fits(op::Div::apply(m.int(a), m.int(b)))?);
        },
        RemOrJump { to, a, b, target } => {
            jump_if(m.word(b) == 0, target)?;
            m.set_int(to, fits(op::Rem::apply(m.int(a), m.int(b)))?);
        },
        AddN { to, a, n } => m.set_int(to, fits(op::Add::apply(m.int(a), n))?),
        MulN { to, a, n } => m.set_int(to, fits(op::Mul::apply(m.int(a), n))?),
        MulAdd { to, a, b, c } => m.set_int(to, multiply_add(m.int(a), m.int(b), m.int(c))?),
        MulNAdd { to, a, c, n } => m.set_int(to, multiply_add(m.int(a), n, m.int(c))?),
        MulNAddN { to, a, c, n } => m.set_int(to, multiply_add(m.int(a), n, c.into())?),
        And { to, a, bits } => m.set(to, m.word(a) & bits),
        ShiftRight { to, a, shift } => m.set(to, m.word(a).wrapping_shr(shift.into())),
        DivPow2 { to, a, shift } => m.set_int(to, divide_by_power(m.int(a), shift)),
        RemPow2 { to, a, shift } => {
            let multiple = divide_by_power(m.int(a), shift).wrapping_shl(shift.into());
            m.set_int(to, m.int(a).wrapping_sub(multiple));
        },
        DivN { to, a, by } => m.set_int(to, by.divide(m.int(a))),
        RemN { to, a, by, n } => m.set_int(to, m.int(a).wrapping_sub(by.divide(m.int(a)).wrapping_mul(n.into()))),
        Abs { to, a } => m.set_int(to, fits(op::Abs::apply(m.int(a)))?),
        Not { to, a } => m.set(to, fits(op::Not::apply(m.word(a) != 0))?.into()),
        OnIntegers { op, to, a, b } => m.set(to, need(on_integers(op, m.int(a), m.int(b)), Exit::Overflow)?),
        WrappingAdd { to, a, b } => m.set_int(to, m.int(a).wrapping_add(m.int(b))),
        WrappingMul { to, a, b } => m.set_int(to, m.int(a).wrapping_mul(m.int(b))),
        WrappingAddN { to, a, n } => m.set_int(to, m.int(a).wrapping_add(n)),
        WrappingMulN { to, a, n } => m.set_int(to, m.int(a).wrapping_mul(n)),

        FAdd { to, a, b } => m.set_float(to, m.float(a) + m.float(b)),
        FSub { to, a, b } => m.set_float(to, m.float(a) - m.float(b)),
        FMul { to, a, b } => m.set_float(to, m.float(a) * m.float(b)),
        FDiv { to, a, b } => m.set_float(to, m.float(a) / m.float(b)),
        FAddX { to, a, x } => m.set_float(to, m.float(a) + x),
        FMulX { to, a, x } => m.set_float(to, m.float(a) * x),
        FDivX { to, a, x } => m.set_float(to, m.float(a) / x),
        FMulAdd { to, a, b, c } => m.set_float(to, m.float(a) * m.float(b) + m.float(c)),
        FMulSub { to, a, b, c } => m.set_float(to, m.float(a) * m.float(b) - m.float(c)),
        FSubMul { to, a, b, c } => m.set_float(to, m.float(c) - m.float(a) * m.float(b)),
        FMulXAdd { to, a, c, x } => m.set_float(to, m.float(a) * x + m.float(c)),
        FMulXMul { to, a, c, x } => m.set_float(to, m.float(a) * x * m.float(c)),
        FAbs { to, a } => m.set_float(to, fits(op::Abs::apply(m.float(a)))?),
        Sqrt { to, a } => m.set_float(to, fits(op::Sqrt::apply(m.float(a)))?),
        ToFloat { to, a } => m.set_float(to, fits(op::AsFloat::apply(m.int(a)))?),
        ToInt { to, a } => m.set_int(to, fits(op::AsInt::apply(m.float(a)))?),

        Unary { op, ty, to, a } => {
            let result = m.core.runtime.unary(op, ty, m.word(a));
            m.produce(to, result)?;
        },
        Binary { op, ty, to, a, b } => {
            let result = m.core.runtime.binary(op, ty, m.word(a), m.word(b));
            m.produce(to, result)?;
        },
        Concat { to, a, b } => {
            let result = m.core.runtime.concat(m.word(a), m.word(b));
            m.produce(to, result)?;
        },

        Jump { target } => jump_if(true, target)?,
        Step {} => m.step()?,
        StepJump { target } => {
            m.step()?;
            jump_if(true, target)?;
        },
        For { a, b, target } => jump_if(next_turn(m, a)? < m.int(b), target)?,
        ForN { a, target, n } => jump_if(next_turn(m, a)? < n, target)?,

        Enter { level } => m.enter(level)?,
        Call { to, ref call, entry } => m.call(to, call, entry)?,
        CallClosure { to, ref call, closure } => m.call(to, call, m.core.bytecode.entries[word::index(m.word(closure))])?,
        Return { a } => m.give(m.word(a))?,
        ReturnWord { word } => m.give(word)?,
        Poll { .. } => if m.core.runtime.unblocked && m.core.runtime.meter.has_interrupt() { need(None, Exit::Other)? },
        Record { to, ref fields, function } => {
            let closure = close(m.core.runtime, m.slots, fields, function);
            m.produce(to, Ok(closure))?;
        },
        Field { to, a, index } => {
            let record = &m.core.runtime.heap.records()[word::payload(m.word(a))];
            m.set(to, record[usize::from(index) % RECORD_FIELDS]);
        },

        Build { to, ref fields, count, flags, tag } => {
            let object = m.build((tag, flags), count.into(), fields.iter().copied())?;
            m.set(to, object);
        },
        BuildMany { to, first, count, flags, tag } => {
            let object = m.build((tag, flags), count as usize, (first.index() as u32..).map(S::new))?;
            m.set(to, object);
        },
        Tag { to, a } => m.set(to, word::tag(m.word(a)).into()),
        Part { to, a, at } => m.set(to, m.part(a, at)?),
        PartOr { to, a, b, tag } => m.set(to, select_unpredictable(word::tag(m.word(a)) == tag, m.part(a, 0)?, m.word(b))),
        Item { to, a, index } => m.set(to, m.cell(m.item(m.place(a), index)?)?),
        ItemAt { to, a, index } => m.set(to, m.item_at(a, index)?),
        SetPart { a, b, at, .. } => *m.cell_mut(m.own(m.word(a))? + 1 + at as usize)? = m.word(b),
        SetItem { a, index, b, .. } => *m.cell_mut(m.item(m.own(m.word(a))?, index)?)? = m.word(b),
        Push { a, b, .. } => {
            let list = m.own(m.word(a))?;
            let end = FIRST_ITEM + m.cell(list + 1)? as usize;
            need((end < header::size(m.cell(list)?)).then_some(()), Exit::Other)?;
            *m.cell_mut(list + end)? = m.word(b);
            *m.cell_mut(list + 1)? += 1;
        },
        OwnPart { to, a, at, .. } => {
            let part = m.cell(m.own(m.word(a))? + 1 + at as usize)?;
            m.own(part)?;
            m.set(to, part);
        },
        OwnItem { to, a, index, .. } => {
            let item = m.cell(m.item(m.own(m.word(a))?, index)?)?;
            m.own(item)?;
            m.set(to, item);
        },
        Share { a } => *m.cell_mut(m.place(a))? |= header::SHARED,
        Inherit { a, b } => *m.cell_mut(m.place(a))? |= m.cell(m.place(b))? & header::SHARED,
        Operate { to, ref operands, first, index } => {
            let result = operate(m.core.runtime, m.slots, operands, first, index);
            m.produce(to, result)?;
        },

        Root { to } => m.set(to, m.core.runtime.root()),
        // SAFETY: the optimiser follows the layout of the host's type from its root, which the run borrows.
        Fetch { to, a, number, offset } => m.set(to, unsafe { number.read(m.word(a) + Word::from(offset)) }),
        // SAFETY: as above.
        Follow { to, a, offset, accessor } => m.set(to, unsafe { accessor.0(m.word(a) + Word::from(offset)) }),

        MoveJump { to, a, target } => {
            m.set(to, m.word(a));
            jump_if(true, target)?;
        },
        LoadJump { to, target, word } => {
            m.set(to, word);
            jump_if(true, target)?;
        },
        FAddProducts { to, a, b, c, d } => {
            m.set_float(to, m.float(c) * m.float(d) + m.float(a) * m.float(b));
            m.skip(1);
        },
        FSubProducts { to, a, b, c, d } => {
            m.set_float(to, m.float(a) * m.float(b) - m.float(c) * m.float(d));
            m.skip(1);
        },
        NextItem { to, a, index } => next_item(m, to, a, index)?,
        NextItemEnter { to, a, index, level } => {
            next_item(m, to, a, index)?;
            m.skip(1);
            m.enter(level)?;
        },
        ItemPart { to, a, index, next, at } => {
            m.set(to, m.cell(m.item(m.place(a), index)?)?);
            m.set(next, m.part(to, at)?);
            m.skip(1);
        },
        Parts { to, a, next, b, at, second } => {
            m.set(to, m.part(a, at)?);
            m.set(next, m.part(b, second)?);
            m.skip(1);
        },
        AddToPart { old, to, a, b, at } => update(m, [old, to, a, b], at, |a, b| Ok(fits(op::Add::apply(a as i64, b as i64))? as Word))?,
        FAddToPart { old, to, a, b, at } => update(m, [old, to, a, b], at, |a, b| Ok((f64::from_bits(a) + f64::from_bits(b)).to_bits()))?,
        FSubFromPart { old, to, a, b, at } => update(m, [old, to, a, b], at, |a, b| Ok((f64::from_bits(a) - f64::from_bits(b)).to_bits()))?,

        Door {} => need(None, Exit::Door)?,
    }

    conditional {
        JumpClear { a, bits } => m.word(a) & bits == 0,
        JumpLess { a, b } => m.int(a) < m.int(b),
        JumpEqual { a, b } => m.int(a) == m.int(b),
        JumpLessN { a, n } => m.int(a) < n,
        JumpEqualN { a, n } => m.int(a) == n,
        JumpFLess { a, b } => m.float(a) < m.float(b),
        JumpFAtMost { a, b } => m.float(a) <= m.float(b),
        JumpFEqual { a, b } => m.float(a) == m.float(b),
        JumpFLessX { a, x } => m.float(a) < x,
        JumpFAtMostX { a, x } => m.float(a) <= x,
        JumpFMoreX { a, x } => m.float(a) > x,
        JumpIs { a, tag } => word::tag(m.word(a)) == tag,
        JumpTextEqual { a, b } => {
            let equal = m.core.runtime.texts_equal(m.word(a), m.word(b));
            m.attempt(equal)? != 0
        },
        JumpInputIs { input, literal } => {
            let runtime = &m.core.runtime;
            let (a, b) = (runtime.inputs[input as usize].as_text(), &runtime.tables.literals[literal as usize]);
            a.len() == b.len() && a.bytes().zip(b.bytes()).all(|(a, b)| a == b)
        },
        JumpBytes { a, literal } => {
            let literal = m.core.runtime.tables.literals[literal as usize].as_bytes();
            // SAFETY: as for `Fetch`, and the string's length has been tested.
            literal == unsafe { std::slice::from_raw_parts(pointer::<u8>(m.word(a)), literal.len()) }
        },

        StepJumpClear { a, bits } => { m.step()?; m.word(a) & bits == 0 },
        StepJumpLess { a, b } => { m.step()?; m.int(a) < m.int(b) },
        StepJumpLessN { a, n } => { m.step()?; m.int(a) < n },
        StepJumpEqualN { a, n } => { m.step()?; m.int(a) == n },

        EnterJumpLessN { level, a, n } => { m.enter(level)?; m.skip(1); m.int(a) < n },
        EnterJumpIs { level, a, tag } => { m.enter(level)?; m.skip(1); word::tag(m.word(a)) == tag },
        CountJumpLess { a, b, c } => { count(m, a)?; m.int(b) < m.int(c) },
        CountJumpLessN { a, b, n } => { count(m, a)?; m.int(b) < n },
        CountJumpEqualN { a, b, n } => { count(m, a)?; m.int(b) == n },
        PartJumpIs { to, a, at, tag } => {
            m.set(to, m.part(a, at.into())?);
            m.skip(1);
            word::tag(m.word(to)) == u32::from(tag)
        },
    }

    outer { CallHost Raise Unwind Mask Print Get Set End }
}

#[inline(always)]
fn multiply_add(a: i64, b: i64, c: i64) -> Result<i64, Leave> {
    need(op::Add::apply(fits(op::Mul::apply(a, b))?, c).ok(), Exit::SecondOverflow)
}

#[inline(never)]
fn on_integers(op: BinaryOp, a: i64, b: i64) -> Option<Word> {
    let [a, b] = [a, b].map(|it| word::scalar(Type::Int, it as Word));
    Some(word::of_scalar(&ManuallyDrop::new(op.apply((&a, &b))?.ok()?)))
}

/// Takes a step, and gives the counter's next value.
#[inline(always)]
fn next_turn<S: Slot>(m: &mut Cpu<'_, '_, '_, S>, counter: S) -> Result<i64, Leave> {
    m.step()?;
    m.set(counter, m.word(counter).wrapping_add(1));
    Ok(m.int(counter))
}

/// The start of a run that adds 1 and takes a step.
#[inline(always)]
fn count<S: Slot>(m: &mut Cpu<'_, '_, '_, S>, slot: S) -> Result<(), Leave> {
    m.set_int(slot, fits(op::Add::apply(m.int(slot), 1))?);
    m.skip(1);
    m.step()
}

#[inline(always)]
fn next_item<S: Slot>(m: &mut Cpu<'_, '_, '_, S>, to: S, list: S, index: S) -> Result<(), Leave> {
    m.set(to, m.item_at(list, index)?);
    m.set(index, m.word(index).wrapping_add(1));
    m.skip(2);
    m.step()
}

#[inline(always)]
fn update<S: Slot>(
    m: &mut Cpu<'_, '_, '_, S>,
    [old, to, record, other]: [S; 4],
    at: u32,
    combine: impl FnOnce(Word, Word) -> Result<Word, Leave>,
) -> Result<(), Leave> {
    let before = m.part(record, at)?;
    m.set(old, before);
    m.skip(1);
    let after = combine(before, m.word(other))?;
    m.set(to, after);
    m.skip(1);
    *m.cell_mut(m.own(m.word(record))? + 1 + at as usize)? = after;
    Ok(())
}
