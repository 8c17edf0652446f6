//! Dropping reads of the host's data whose results nothing uses.

use super::ir::{Function, Instr, Operand};
use crate::runtime::primitive::BinaryOp;

pub(super) fn drop_unused(function: &mut Function) {
    let mut reads = vec![0_u32; function.registers.len()];
    function.code.iter().for_each(|instr| instr.for_each_read(|reg| reads[reg.index()] += 1));
    // Backwards, so that what only a dropped instruction read is dropped too.
    function.code.reverse();
    function.code.retain(|instr| match *instr {
        Instr::Root { to }
        | Instr::Fetch { to, .. }
        | Instr::Copy { to, from: Operand::Const(_) }
        | Instr::Binary { to, op: BinaryOp::WrappingAdd | BinaryOp::WrappingMul, .. }
            if reads[to.index()] == 0 =>
        {
            instr.for_each_read(|reg| reads[reg.index()] -= 1);
            false
        }
        _ => true,
    });
    function.code.reverse();
}
