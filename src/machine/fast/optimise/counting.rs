//! `for i in a..=b` without the flag that its desugaring keeps.
//!
//! The flag holds `i < b` from the top of a turn to the bottom. Neither changes in between, so the
//! bottom can compare them itself.

use super::ir::{Comparison, Function, Instr, Operand, Reg, Test};
use super::liveness::loop_positions;
use crate::runtime::Type;
use crate::runtime::primitive::BinaryOp;

/// `counters` has each `for` loop's variable, in the order of their registers.
pub(super) fn drop_flags(function: &mut Function, counters: &[(Reg, Operand)]) {
    let mut dropped = Vec::new();
    for (top, exit) in loop_positions(function) {
        let turn = &mut function.code[top as usize..exit as usize - 1];
        if let [
            Instr::Binary { to: counter, op: BinaryOp::WrappingAdd, .. },
            Instr::Binary { to: flag, op: BinaryOp::Lt, ty: Type::Int, a, b, span },
            ..,
            Instr::Branch {
                test: ref mut test @ Test::Clear { a: tested, .. }, ref mut when, ..
            },
        ] = *turn
            && (flag, a) == (tested, Operand::Reg(counter))
            && counters.binary_search_by_key(&counter, |&(own, _)| own).is_ok()
        {
            *test = Test::Compare { op: Comparison::Less, ty: Type::Int, a, b, span };
            *when = !*when;
            dropped.push(top as usize + 1);
        }
    }
    if !dropped.is_empty() {
        let mut positions = 0..;
        function
            .code
            .retain(|_| positions.next().is_none_or(|at| dropped.binary_search(&at).is_err()));
    }
}
