//! Finding an object once where a path to it is written out several times, as in `v[i].x * v[i].y`.
//!
//! It looks only at straight-line code, and runs after the marks of sharing are placed.

use super::ir::{Access, Function, Instr, Label, Part, Reg, Whole};

/// How many objects are remembered at once, which keeps this linear.
const REMEMBERED: usize = 8;

/// A register that holds a part of another.
#[derive(Clone, Copy)]
struct Found {
    reg: Reg,
    whole: Reg,
    part: Part,
    /// An access that could throw to another handler stays, so that no handler loses its last jump.
    handler: Option<Label>,
    /// Whether both are known to be unshared.
    is_owned: bool,
}

pub(super) fn reuse_objects(function: &mut Function) {
    let is_fixed = written_once(function);
    let is_object = |reg: Reg| function.registers[reg.index()].is_compound();
    let mut names: Vec<Reg> = (0..function.registers.len() as u32).map(Reg).collect();
    let mut found: Vec<Found> = Vec::new();
    function.code.retain_mut(|instr| {
        instr.for_each_read_mut(|reg| *reg = names[reg.index()]);
        let new = Found::by(instr).filter(|new| is_object(new.reg) && is_fixed[new.reg.index()]);
        if let Some(new) = new
            && let Some(old) = found.iter().find(|old| old.serves_for(new))
        {
            names[new.reg.index()] = old.reg;
            return false;
        }
        match *instr {
            // This may replace an object with a copy.
            Instr::Descend { .. } => found.retain(|old| old.is_owned),
            Instr::Store { value, .. } if value.reg().is_some_and(|reg| !is_object(reg)) => {}
            Instr::Copy { .. }
            | Instr::Unary { .. }
            | Instr::Binary { .. }
            | Instr::DivideNatural { .. }
            | Instr::Branch { .. }
            | Instr::Enter { .. }
            | Instr::Tag { .. }
            | Instr::Load { .. } => {}
            _ => found.clear(),
        }
        found.extend(new);
        if let Some(written) = instr.written() {
            found.retain(|old| !old.depends_on(written));
        }
        found.drain(..found.len().saturating_sub(REMEMBERED));
        true
    });
}

/// The registers that keep one object from their only write on.
fn written_once(function: &Function) -> Vec<bool> {
    let mut writes = vec![0_u8; function.registers.len()];
    let is_cursor = |reg: &Reg| function.cursors.binary_search(reg).is_ok();
    let replaced = function.code.iter().filter_map(|instr| match *instr {
        Instr::Store { into: Whole { access, .. }, .. }
        | Instr::Descend { from: Whole { access, .. }, .. } => {
            Some(access.whole).filter(|whole| !is_cursor(whole))
        }
        Instr::Push { list, .. } => Some(list),
        Instr::Operate(ref operate) if operate.changes => operate.operands[0].reg(),
        _ => None,
    });
    let written = function.code.iter().filter_map(Instr::written);
    for reg in written.chain(replaced).chain(function.parameters.iter().copied()) {
        writes[reg.index()] = writes[reg.index()].saturating_add(1);
    }
    writes.into_iter().map(|count| count == 1).collect()
}

impl Found {
    fn by(instr: &Instr) -> Option<Found> {
        let (reg, Access { whole, part, .. }, is_owned) = match *instr {
            Instr::Load { to, from } => (to, from, false),
            Instr::Descend { to, from, .. } => (to, from.access, true),
            _ => return None,
        };
        Some(Found { reg, whole, part, handler: instr.target(), is_owned })
    }

    fn serves_for(&self, new: Found) -> bool {
        (self.whole, self.part, self.handler) == (new.whole, new.part, new.handler)
            && (self.is_owned || !new.is_owned)
    }

    fn depends_on(&self, reg: Reg) -> bool {
        self.whole == reg || matches!(self.part, Part::Item(index) if index.reg() == Some(reg))
    }
}
