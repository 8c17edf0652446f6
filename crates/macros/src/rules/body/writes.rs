//! Changing a part of a variable in place.

use stackwell_front::check::expr::{ExprId, Var};
use stackwell_front::primitive::{Edit, Field, PathStep, Write};
use stackwell_front::{Type, library};

use super::{Atom, Flow, Owner, Throws, Writer};
use crate::rules::types::Ty;

impl Writer<'_> {
    pub(super) fn write(&mut self, var: Var, write: &Write, nodes: &[ExprId]) -> Flow {
        let mut operands = self.operands(None, nodes)?;
        for atom in operands.iter_mut().filter(|atom| atom.owner == Owner::Variable(var.id)) {
            *atom = self.bind(atom.owned(), atom.ty.clone());
        }
        let (mut target, mut operands) = (self.variables[&var.id].clone(), operands.into_iter());
        let mut is_buffer = self.ownership.is_unshared(var.id);
        for step in &write.path {
            self.open(&mut target, std::mem::take(&mut is_buffer));
            target = match step {
                PathStep::Field(Field::At(at)) => self.field_mut(&target, *at),
                PathStep::Field(_) => return self.refuse(self.core[var.id].span, "untyped code"),
                _ => self.item_mut(&target, step, &operands.next()?.code),
            };
        }
        if write.edit != Edit::Set {
            self.open(&mut target, is_buffer);
        }
        let operands: Vec<_> = operands.collect();
        let all = operands.iter().map(Atom::owned).collect::<Vec<_>>().join(",");
        let Atom { code: place, ty, .. } = &target;
        let (method, result) = match write.edit {
            Edit::Set => return Some(self.statement(format!("{place} = {all}"))),
            Edit::Update(_) if *ty == Ty::Str => {
                return Some(self.statement(format!("{place}.push(cx, &{})?", operands[0].code)));
            }
            Edit::Update(op) => {
                let (atoms, last) = ([target.clone(), operands[0].clone()], *nodes.last()?);
                let value = match library::extension(op.signature(), Type::Decimal) {
                    Some(row) if *ty == Ty::Decimal => {
                        self.row(row, &atoms, Some(last), Ty::Decimal, self.core[last].span)?
                    }
                    _ => self.binary(op, &atoms, last, ty.clone()),
                };
                return Some(self.statement(format!("{place} = {}", value.code)));
            }
            Edit::Push => ("push", None),
            Edit::Insert | Edit::InsertEntry => ("insert", None),
            Edit::Swap => ("swap", None),
            Edit::Truncate => ("truncate", None),
            Edit::Append => ("append", None),
            Edit::Remove => ("remove", ty.parts().first()),
            Edit::RemoveEntry => ("remove", ty.parts().get(1)),
            Edit::ReplaceEntry => ("replace", ty.parts().get(1)),
        };
        Some(
            self.bind(format!("{place}.{method}(cx, {all})?"), result.cloned().unwrap_or(Ty::Unit)),
        )
    }

    /// Makes a list that is about to change stand for its buffer.
    fn open(&mut self, target: &mut Atom, is_buffer: bool) {
        if target.ty.is(Type::List) && !is_buffer {
            target.code = self.hold(format!("{}.own(cx)?", target.code));
        }
    }

    fn field_mut(&mut self, whole: &Atom, at: u32) -> Atom {
        let (name, ty) = self.catalogue.variant(&whole.ty, 0, false).1.swap_remove(at as usize);
        let record = match self.catalogue.is_recursive(&whole.ty) {
            true => self.hold(format!("{}.get_mut(cx)?", whole.code)),
            false => whole.code.clone(),
        };
        whole.part(format!("({record}.{name})"), ty)
    }

    fn item_mut(&mut self, whole: &Atom, step: &PathStep, operand: &str) -> Atom {
        let code = &whole.code;
        let reference = if whole.ty.is(Type::List) {
            self.attempt(&format!("{code}.at_mut({operand})"), Throws::Maybe)
        } else {
            let place = match step {
                PathStep::Index => {
                    self.attempt(&format!("present({code}.seek(cx, &{operand})?)"), Throws::Maybe)
                }
                PathStep::Key => format!("{code}.seek(cx, &{operand})?"),
                _ => operand.to_owned(),
            };
            format!("{code}.at_mut(cx, {})?", self.hold(place))
        };
        let ty = whole.ty.parts().last().cloned().unwrap_or(Ty::Unit);
        whole.part(format!("(*{})", self.hold(reference)), ty)
    }
}
