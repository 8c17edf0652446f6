//! Removing the needless jumps that building one form at a time leaves.

use super::ir::{Function, Instr, Label};

/// How far a chain of jumps or a run of labels is followed, which keeps this linear.
const REACH: usize = 8;

pub(super) fn tidy(function: &mut Function) {
    if function.code.iter().any(|instr| matches!(instr, Instr::Jump(_) | Instr::Unwind)) {
        thread_jumps(function);
        remove_dead_code(function);
        shorten_branches(&mut function.code);
    }
}

/// A jump to a jump goes straight on, and a jump to a return is that return.
fn thread_jumps(function: &mut Function) {
    let code = &mut function.code;
    let mut first_after = vec![0; function.labels];
    let mut next = code.len();
    for (position, instr) in code.iter().enumerate().rev() {
        match instr {
            Instr::Label(label) => first_after[label.index()] = next,
            _ => next = position,
        }
    }
    for position in 0..code.len() {
        let Some(&mut mut target) = code[position].target_mut() else { continue };
        for _ in 0..REACH {
            let Some(&Instr::Jump(onward)) = code.get(first_after[target.index()]) else { break };
            target = onward;
        }
        match (&code[position], code.get(first_after[target.index()])) {
            (Instr::Jump(_), Some(&Instr::Return(value))) => code[position] = Instr::Return(value),
            _ => code[position].target_mut().into_iter().for_each(|old| *old = target),
        }
    }
}

fn remove_dead_code(function: &mut Function) {
    let (mut targeted, mut bounds) = (vec![false; function.labels], vec![false; function.labels]);
    function
        .code
        .iter_mut()
        .filter_map(Instr::target_mut)
        .for_each(|label| targeted[label.index()] = true);
    for label in function.loops.iter().flat_map(|extent| [extent.start, extent.end]) {
        bounds[label.index()] = true;
    }
    let mut reachable = true;
    function.code.retain(|instr| match instr {
        Instr::Label(label) => {
            reachable |= targeted[label.index()];
            targeted[label.index()] || bounds[label.index()]
        }
        _ => {
            let runs = reachable;
            reachable &= instr.falls_through();
            runs
        }
    });
}

/// Drops a jump to the next instruction, and turns a branch over a jump into one branch.
fn shorten_branches(code: &mut Vec<Instr>) {
    let mut dropped = vec![false; code.len()];
    for position in 0..code.len() {
        let Instr::Jump(onward) = code[position] else { continue };
        let (before, after) = code.split_at_mut(position);
        let is_next = |target: Label| {
            let mut labels =
                after[1..].iter().take(REACH).take_while(|x| matches!(x, Instr::Label(_)));
            labels.any(|instr| matches!(instr, Instr::Label(label) if *label == target))
        };
        dropped[position] = match before.last_mut() {
            _ if is_next(onward) => true,
            Some(Instr::Branch { when, target, .. }) if is_next(*target) => {
                (*when, *target) = (!*when, onward);
                true
            }
            _ => false,
        };
    }
    let mut dropped = dropped.into_iter();
    code.retain(|_| dropped.next() == Some(false));
}
