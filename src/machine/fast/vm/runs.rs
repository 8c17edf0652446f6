//! Instructions that stand for a short run of others, and so save dispatching each.
//!
//! One replaces only the first of its run. The rest stay where they are, for jumps into the run, and
//! so that a handler can leave at any of them with the address that it would have had.

use super::instruction::{Op, Slot};

pub(super) fn join_runs<S: Slot>(code: &mut [Op<S>]) {
    for start in 0..code.len() {
        if let Some(whole) = joined(&code[start..]) {
            code[start] = whole;
        }
    }
}

fn joined<S: Slot>(code: &[Op<S>]) -> Option<Op<S>> {
    let small = |number: u32| u16::try_from(number).ok();
    Some(match *code {
        [Op::Move { to, a }, Op::Jump { target }, ..] => Op::MoveJump { to, a, target },
        [Op::Load { to, word }, Op::Jump { target }, ..] => Op::LoadJump { to, target, word },
        [Op::Enter { level }, Op::JumpLessN { when, a, target, n }, ..] => {
            Op::EnterJumpLessN { level, when, a, target, n }
        }
        [Op::Enter { level }, Op::JumpIs { when, a, tag, target }, ..] => {
            Op::EnterJumpIs { level, when, a, tag, target }
        }
        [Op::AddN { to, a, n: 1 }, Op::StepJumpLessN { when, a: b, target, n }, ..] if to == a => {
            Op::CountJumpLessN { when, a, b, target, n }
        }
        [Op::AddN { to, a, n: 1 }, Op::StepJumpEqualN { when, a: b, target, n }, ..] if to == a => {
            Op::CountJumpEqualN { when, a, b, target, n }
        }
        [Op::AddN { to, a, n: 1 }, Op::StepJumpLess { when, a: b, b: c, target }, ..]
            if to == a =>
        {
            Op::CountJumpLess { when, a, b, c, target }
        }
        [Op::FMul { to, a, b }, Op::FMulAdd { to: same, a: c, b: d, c: first }, ..]
            if [same, first] == [to; 2] && ![c, d].contains(&to) =>
        {
            Op::FAddProducts { to, a, b, c, d }
        }
        [Op::FMul { to, a, b }, Op::FSubMul { to: same, a: c, b: d, c: first }, ..]
            if [same, first] == [to; 2] && ![c, d].contains(&to) =>
        {
            Op::FSubProducts { to, a, b, c, d }
        }
        [
            Op::ItemAt { to, a, index },
            Op::WrappingAddN { to: next, a: last, n: 1 },
            Op::Step,
            ref rest @ ..,
        ] if [next, last] == [index; 2] => match *rest {
            [Op::Enter { level }, ..] => Op::NextItemEnter { to, a, index, level },
            _ => Op::NextItem { to, a, index },
        },
        [Op::Item { to, a, index }, Op::Part { to: next, a: item, at }, ..] if item == to => {
            Op::ItemPart { to, a, index, next, at }
        }
        [Op::Part { to, a, at }, Op::JumpIs { when, a: part, tag, target }, ..] if part == to => {
            Op::PartJumpIs { when, to, a, at: small(at)?, tag: small(tag)?, target }
        }
        [
            Op::Part { to: old, a, at },
            update,
            Op::SetPart { a: same, b: new, at: field, .. },
            ..,
        ] if (same, field) == (a, at) => match update {
            Op::Add { to, a: left, b } if [to, left] == [new, old] => {
                Op::AddToPart { old, to, a, b, at }
            }
            Op::FAdd { to, a: left, b } if [to, left] == [new, old] => {
                Op::FAddToPart { old, to, a, b, at }
            }
            Op::FSub { to, a: left, b } if [to, left] == [new, old] => {
                Op::FSubFromPart { old, to, a, b, at }
            }
            _ => return None,
        },
        // A third may start a longer run.
        [Op::Part { .. }, Op::Part { .. }, Op::JumpIs { .. }, ..] => return None,
        [Op::Part { to, a, at }, Op::Part { to: next, a: b, at: second }, ..] => {
            Op::Parts { to, a, next, b, at, second }
        }
        _ => return None,
    })
}
