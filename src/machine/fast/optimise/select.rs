//! `unwrap_or` without a branch, which data would make hard to predict.

use super::ir::{Access, Function, Instr, Part, Test};

pub(super) fn choose_without_branches(function: &mut Function) {
    let mut jumps = vec![0_u32; function.labels];
    function.code.iter().filter_map(Instr::target).for_each(|label| jumps[label.index()] += 1);
    // A loop needs its labels, whatever jumps to them.
    function.loops.iter().flat_map(|it| [it.start, it.end]).for_each(|it| jumps[it.index()] += 1);
    let mut code = Vec::with_capacity(function.code.len());
    for instr in std::mem::take(&mut function.code) {
        code.push(instr);
        if let [
            ..,
            Instr::Branch { test: Test::Is { a: record, tag }, when: false, target: other },
            Instr::Load { to, from: Access { whole, part: Part::Field(0), .. } },
            Instr::Jump(done),
            Instr::Label(second),
            Instr::Copy { to: same, from: otherwise },
            Instr::Label(end),
        ] = code[..]
            && (whole, same, second, end) == (record, to, other, done)
            && jumps[other.index()] == 1
        {
            code.truncate(code.len() - 6);
            code.extend([Instr::FieldOr { to, record, tag, otherwise }, Instr::Label(end)]);
        }
    }
    function.code = code;
}
