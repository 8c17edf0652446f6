//! `unwrap_or` without a branch, which data would make hard to predict.

use super::ir::{Access, Function, Instr, Operand, Part, Reg, Test};
use crate::runtime::Type;
use crate::runtime::lend::layout::Fetch;

pub(super) fn choose_without_branches(function: &mut Function) {
    let mut jumps = vec![0_u32; function.labels];
    function.code.iter().filter_map(Instr::target).for_each(|label| jumps[label.index()] += 1);
    // A loop needs its labels, whatever jumps to them.
    function.loops.iter().flat_map(|it| [it.start, it.end]).for_each(|it| jumps[it.index()] += 1);
    let mut reads = vec![0_u32; function.registers.len()];
    function.code.iter().for_each(|instr| instr.for_each_read(|reg| reads[reg.index()] += 1));
    let mut code = Vec::with_capacity(function.code.len());
    for instr in std::mem::take(&mut function.code) {
        code.push(instr);
        if let [
            ref before @ ..,
            Instr::Jump(done),
            Instr::Label(other),
            Instr::Copy { to, from: otherwise },
            Instr::Label(end),
        ] = code[..]
            && (done, jumps[other.index()]) == (end, 1)
            && let Some(start) =
                before.iter().rev().take(3).position(|it| it.target() == Some(other))
            && let start = before.len() - 1 - start
            // What the branch reads into may be a variable that is used after it.
            && before.get(start + 1).and_then(Instr::written).is_some_and(|it| it == to || reads[it.index()] == 1)
            && let Some(choice) = choice(&before[start..], to, otherwise, &mut function.registers)
        {
            code.truncate(start);
            code.extend(choice.into_iter().chain([Instr::Label(end)]));
        }
    }
    function.code = code;
}

/// What stands for a test and a read into `to`, where failing the test gives `otherwise`.
fn choice(
    code: &[Instr],
    to: Reg,
    otherwise: Operand,
    registers: &mut Vec<Type>,
) -> Option<Vec<Instr>> {
    Some(match *code {
        [
            Instr::Branch { test: Test::Is { a: record, tag }, when: false, .. },
            Instr::Load { to: value, from: Access { whole, part: Part::Field(0), .. } },
            ref rest @ ..,
        ] if whole == record && gives(rest, value, to) => {
            vec![Instr::FieldOr { to, record, tag, otherwise }]
        }
        [
            Instr::Branch { test: Test::Clear { a: held, bits: u64::MAX }, when: true, .. },
            Instr::Fetch { to: value, from, fetch: fetch @ Fetch::Load(0, _) },
            ref rest @ ..,
        ] if from == held && !rest.is_empty() && gives(rest, value, to) => {
            let (address, nothing) = (Reg(registers.len() as u32), Operand::nothing());
            registers.push(Type::Int);
            vec![
                Instr::Select { to: address, condition: held, a: Operand::Reg(held), b: nothing },
                Instr::Fetch { to: value, from: address, fetch },
                Instr::Select { to, condition: held, a: Operand::Reg(value), b: otherwise },
            ]
        }
        _ => return None,
    })
}

/// Whether `code` does nothing but leave `value` in `to`.
fn gives(code: &[Instr], value: Reg, to: Reg) -> bool {
    match *code {
        [] => value == to,
        [Instr::Copy { to: same, from }] => (same, from) == (to, Operand::Reg(value)),
        _ => false,
    }
}
