//! Finding integers that are never negative, so that dividing them needs no correction for sign.
//!
//! Arithmetic stops instead of wrapping, so a sum or product of such integers is another. Every
//! register starts out assumed to be one, and doubt spreads from the writes that prove nothing.

use super::ir::{Access, Function, Instr, Operand, Part, Reg};
use crate::check::Graph;
use crate::runtime::Type;
use crate::runtime::primitive::{BinaryOp, UnaryOp};

/// `counters` has each `for` loop's variable and where it starts. Only the loop's own bookkeeping
/// sees such a variable below that, and it never divides.
pub(super) fn divide_unsigned(function: &mut Function, counters: &[(Reg, Operand)]) {
    let divides = |instr: &Instr| {
        matches!(instr, Instr::Binary { op: BinaryOp::Div | BinaryOp::Rem, ty: Type::Int, .. })
    };
    if !function.code.iter().any(divides) {
        return;
    }
    let signed = may_be_negative(function, counters);
    let is_natural = |operand| match operand {
        Operand::Reg(reg) => !signed[reg.index()],
        Operand::Const(word) => word as i64 >= 0,
    };
    for instr in function.code.iter_mut().filter(|instr| divides(instr)) {
        if let Instr::Binary { to, op, a, b, .. } = *instr
            && is_natural(a)
            && is_natural(b)
        {
            *instr = Instr::DivideNatural { to, remainder: op == BinaryOp::Rem, a, b };
        }
    }
}

fn may_be_negative(function: &Function, counters: &[(Reg, Operand)]) -> Vec<bool> {
    const UNKNOWN: Operand = Operand::Const(u64::MAX);
    const NATURAL: Operand = Operand::Const(0);
    let mut is_counter = vec![false; function.registers.len()];
    counters.iter().for_each(|(counter, _)| is_counter[counter.index()] = true);
    let writes = function.code.iter().filter_map(|instr| {
        let to = instr.written().filter(|to| !is_counter[to.index()])?;
        let sources = match *instr {
            Instr::Copy { from, .. } => [from; 2],
            Instr::Unary { op: UnaryOp::Abs | UnaryOp::Len, .. } => [NATURAL; 2],
            Instr::Load { from: Access { whole, part: Part::Field(_), .. }, .. }
                if function.registers[whole.index()] == Type::List =>
            {
                [NATURAL; 2]
            }
            Instr::Binary { ty: Type::Int, op, a, b, .. } => match (op, b) {
                (BinaryOp::Max, Operand::Const(floor)) if floor as i64 >= 0 => [NATURAL; 2],
                (
                    BinaryOp::Add | BinaryOp::Mul | BinaryOp::Div | BinaryOp::Min | BinaryOp::Max,
                    _,
                ) => [a, b],
                (BinaryOp::Rem, _) => [a; 2],
                _ => [UNKNOWN; 2],
            },
            _ => [UNKNOWN; 2],
        };
        Some(sources.map(|source| (to, source)))
    });
    let received = function.parameters.iter().chain(function.inputs.iter().map(|(reg, _)| reg));
    let (mut doubted, mut flows): (Vec<usize>, _) =
        (received.map(|reg| reg.index()).collect(), Vec::new());
    for (to, source) in writes.flatten().chain(counters.iter().copied()) {
        match source {
            Operand::Reg(from) => flows.push((from.0, to.0)),
            Operand::Const(word) => doubted.extend(((word as i64) < 0).then_some(to.index())),
        }
    }
    let flows = Graph::new(function.registers.len(), flows);
    let mut signed = vec![false; function.registers.len()];
    while let Some(reg) = doubted.pop() {
        if !std::mem::replace(&mut signed[reg], true) {
            doubted.extend(flows.successors(reg));
        }
    }
    signed
}
