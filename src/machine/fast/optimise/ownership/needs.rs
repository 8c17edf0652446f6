//! What each instruction does with data, and so which registers must own theirs.

use super::super::ir::{Access, Callee, Function, Instr, Operand, Part, Program, Reg};
use crate::machine::fast::words::{Action, Tables};
use crate::runtime::primitive::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    /// It holds no data, or it is a step of a write.
    Untracked,
    Read,
    HandOn,
    Write,
}

/// Where a register's value comes from, if something else holds it too.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Same(Reg),
    /// With the field, for a record.
    Within(Reg, Option<u32>),
    Captured,
}

pub(super) fn source(instr: &Instr, tables: &Tables) -> Option<(Reg, Source)> {
    match *instr {
        Instr::Copy { to, from: Operand::Reg(from) } => Some((to, Source::Same(from))),
        Instr::Load { to, from: Access { whole, part: Part::Field(at), .. } } => {
            Some((to, Source::Within(whole, Some(at))))
        }
        Instr::Load { to, from: Access { whole, .. } } => Some((to, Source::Within(whole, None))),
        Instr::Field { to, .. } => Some((to, Source::Captured)),
        Instr::Operate(ref it)
            if let Action::Peek(_) = tables.operations[it.index as usize].action =>
        {
            match it.operands[0] {
                Operand::Reg(whole) => Some((it.to, Source::Within(whole, None))),
                Operand::Const(_) => None,
            }
        }
        _ => None,
    }
}

/// The register whose object `instr` writes to.
pub(super) fn changed(instr: &Instr) -> Option<Reg> {
    match instr {
        Instr::Store { into: whole, .. } | Instr::Descend { from: whole, .. } => {
            Some(whole.access.whole)
        }
        Instr::Push { list, .. } => Some(*list),
        Instr::Operate(it)
            if let (true, Some(&Operand::Reg(whole))) = (it.changes, it.operands.first()) =>
        {
            Some(whole)
        }
        _ => None,
    }
}

/// Visits the registers whose values `instr` gives to another holder.
pub(super) fn for_each_consumed(
    instr: &Instr,
    parameters: &[Vec<bool>],
    tables: &Tables,
    visit: &mut impl FnMut(Reg),
) {
    let mut each = |operands: &[Operand]| {
        operands.iter().for_each(|operand| {
            if let Operand::Reg(reg) = operand {
                visit(*reg)
            }
        })
    };
    match instr {
        Instr::Build { fields, .. } | Instr::Record { fields, .. } => each(fields),
        Instr::Store { value, .. } | Instr::Push { item: value, .. } | Instr::Return(value) => {
            each(&[*value])
        }
        Instr::Operate(it) if matches!(tables.operations[it.index as usize].action, Action::Edit(edit) if edit != Edit::Append) => {
            each(&it.operands[1..])
        }
        Instr::Call(call) if let Callee::Function(index) = call.callee => {
            let owned = call
                .arguments
                .iter()
                .zip(&parameters[index as usize])
                .filter(|(_, is_owned)| **is_owned);
            owned.for_each(|((argument, _), _)| each(&[*argument]));
        }
        _ => {}
    }
}

/// The needs of every function's registers, and which of its parameters its callers hand on.
pub(super) fn solve(program: &Program, indirect: &[bool]) -> (Vec<Vec<Need>>, Vec<Vec<bool>>) {
    // One graph for the program: a need flows from a register to those that it comes from.
    let starts: Vec<usize> = program
        .functions
        .iter()
        .scan(0, |next, it| Some(std::mem::replace(next, *next + it.registers.len())))
        .collect();
    let mut needs: Vec<Need> = program.functions.iter().flat_map(initial).collect();
    let (mut flows, mut pending) = (vec![Vec::new(); needs.len()], Vec::new());
    let borrows_all = vec![Vec::new(); program.functions.len()];
    for (function, &start) in program.functions.iter().zip(&starts) {
        let (node, is_lasting) =
            (|reg: Reg| start + reg.index(), lasting(function, &program.tables));
        for instr in &function.code {
            pending.extend(changed(instr).map(|reg| (node(reg), Need::Write)));
            for_each_consumed(instr, &borrows_all, &program.tables, &mut |reg| {
                pending.push((node(reg), Need::HandOn))
            });
            match (source(instr, &program.tables), instr) {
                (Some((to, Source::Same(from))), _) => {
                    flows[node(to)].push((node(from), Need::HandOn))
                }
                // Owning a record lets a field move out. That is worth a mark on a record that lasts
                // only if the field is to be written to.
                (Some((to, Source::Within(from, Some(_)))), _) => {
                    flows[node(to)].push((
                        node(from),
                        if is_lasting[from.index()] { Need::Write } else { Need::HandOn },
                    ));
                }
                (_, Instr::Call(call))
                    if let Callee::Function(index) = call.callee
                        && !indirect[index as usize] =>
                {
                    for (&(argument, _), parameter) in
                        call.arguments.iter().zip(&program.functions[index as usize].parameters)
                    {
                        if let Operand::Reg(reg) = argument {
                            flows[starts[index as usize] + parameter.index()]
                                .push((node(reg), Need::HandOn));
                        }
                    }
                }
                _ => {}
            }
        }
    }
    while let Some((node, need)) = pending.pop() {
        if needs[node] != Need::Untracked && needs[node] < need {
            needs[node] = need;
            pending.extend(
                flows[node]
                    .iter()
                    .filter(|(_, least)| need >= *least)
                    .map(|&(from, _)| (from, need)),
            );
        }
    }
    let needs: Vec<_> = program
        .functions
        .iter()
        .zip(starts)
        .map(|(it, start)| needs[start..][..it.registers.len()].to_vec())
        .collect();
    let parameters = program.functions.iter().zip(&needs).zip(indirect).map(
        |((function, needs), is_indirect)| {
            function
                .parameters
                .iter()
                .map(|reg| !is_indirect && needs[reg.index()] > Need::Read)
                .collect()
        },
    );
    let parameters = parameters.collect();
    (needs, parameters)
}

fn initial(function: &Function) -> Vec<Need> {
    let mut needs: Vec<_> = function
        .registers
        .iter()
        .map(|kind| if kind.is_compound() { Need::Read } else { Need::Untracked })
        .collect();
    function.cursors.iter().for_each(|reg| needs[reg.index()] = Need::Untracked);
    needs
}

/// Which registers may hold a part of a parameter, of a list, or of something that is written to.
/// This is only a guess, in one pass: a wrong one costs a copy.
fn lasting(function: &Function, tables: &Tables) -> Vec<bool> {
    let mut lasts = vec![false; function.registers.len()];
    function
        .parameters
        .iter()
        .copied()
        .chain(function.code.iter().filter_map(changed))
        .for_each(|reg| lasts[reg.index()] = true);
    for (to, source) in function.code.iter().filter_map(|instr| source(instr, tables)) {
        lasts[to.index()] |= match source {
            Source::Same(from) | Source::Within(from, Some(_)) => lasts[from.index()],
            _ => true,
        };
    }
    lasts
}
