//! The types in code that is written by hand, which follow from its constants.

use stackwell_front::annotation::Annotation;
use stackwell_front::library::{self, Body};

use super::flow::Typing;
use super::stacks::Slot;
use crate::machine::papers::calculated::Address;
use crate::machine::papers::stack::Inst;
use crate::runtime::Type;
use crate::runtime::primitive::{Failure, Signature};

pub(super) struct Written;

impl Typing for Written {
    const IS_CHECKED: bool = true;

    fn scalar(&self, kind: Type) -> Slot {
        Slot::of(kind)
    }

    fn result(
        &mut self,
        _: Address,
        inst: &Inst<Address>,
        operands: &[Slot],
    ) -> Result<Slot, String> {
        let Some(signature) = signature(inst) else {
            // The only other one that can be written is `GET`.
            return Ok(Slot::of(if let Inst::Push(it) = inst {
                it.value().ty()
            } else {
                Type::Int
            }));
        };
        overload(signature, operands).map(|(result, _)| Slot::of(result)).ok_or_else(|| {
            let names: Vec<_> = operands.iter().map(|it| format!("`{}`", it.name())).collect();
            format!("`{}` cannot take {}", signature.spelling, names.join(" and "))
        })
    }

    fn may_throw(&self, inst: &Inst<Address>, operands: &[Slot]) -> bool {
        let overload = signature(inst).and_then(|signature| overload(signature, operands));
        matches!(overload, Some((_, Failure::Divides | Failure::Throws)))
    }
}

fn signature(inst: &Inst<Address>) -> Option<&'static Signature> {
    match inst {
        Inst::Unary(op) => Some(op.signature()),
        Inst::Binary(op) => Some(op.signature()),
        _ => None,
    }
}

/// What a primitive gives, and how it can fail, if it takes these operands.
fn overload(signature: &Signature, operands: &[Slot]) -> Option<(Type, Failure)> {
    let kind = operands[0].kind().filter(|_| operands.iter().all(|it| *it == operands[0]))?;
    if let Some(overload) = signature.overload(kind) {
        return Some((overload.result, overload.failure));
    }
    // The machine tries the table of data next. A kind says too little of a value that has parts.
    let is_extended = kind == Type::Decimal || matches!(signature.name, "min" | "max");
    let is_whole = !kind.is_compound() && kind != Type::Function;
    let op = library::extension(signature, kind).filter(|_| is_extended && is_whole)?;
    let mut rows = library::named(signature.name).iter();
    let row = rows.find(|row| matches!(row.body, Body::Table(own) if own == op))?;
    Some((if let Annotation::Plain(result) = row.result { result } else { kind }, op.failure()))
}
