//! The types that generated expressions have.

use std::fmt;
use std::rc::Rc;

use stackwell::Type;

use crate::tape::Tape;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Int,
    Float,
    Bool,
    Str,
    Unit,
    Function(Rc<Signature>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<Ty>,
    pub result: Ty,
}

impl Ty {
    pub fn of(ty: Type) -> Ty {
        match ty {
            Type::Int => Ty::Int,
            Type::Float => Ty::Float,
            Type::Bool => Ty::Bool,
            Type::Str => Ty::Str,
            _ => Ty::Unit,
        }
    }

    pub fn function(parameters: &[Ty], result: Ty) -> Ty {
        Ty::Function(Rc::new(Signature { parameters: parameters.to_vec(), result }))
    }

    pub fn plain(tape: &mut Tape) -> Ty {
        use Ty::*;
        tape.pick(&[Int, Int, Int, Int, Int, Float, Float, Bool, Bool, Str, Str, Unit])
    }

    pub fn any(tape: &mut Tape) -> Ty {
        if tape.one_in(5) { Ty::any_function(tape) } else { Ty::plain(tape) }
    }

    /// Mostly one of a few, so that functions fit each other's parameters.
    pub fn any_function(tape: &mut Tape) -> Ty {
        let step = Ty::function(&[Ty::Int], Ty::Int);
        match tape.below(10) {
            0..3 => step,
            3 => Ty::function(&[], Ty::Str),
            4 => Ty::function(&[Ty::Str], Ty::Str),
            5 => Ty::function(&[step, Ty::Int], Ty::Int),
            6 => Ty::function(&[Ty::Int], step),
            7 => Ty::function(&[step.clone(), step.clone()], step),
            _ => {
                let result = Ty::plain(tape);
                Ty::returning(tape, result)
            }
        }
    }

    pub fn returning(tape: &mut Tape, result: Ty) -> Ty {
        let count = tape.pick(&[0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 5, 11]);
        let parameter = |_| if count > 2 { Ty::plain(tape) } else { Ty::any(tape) };
        Ty::function(&(0..count).map(parameter).collect::<Vec<_>>(), result)
    }

    pub fn signature(&self) -> Option<&Signature> {
        if let Ty::Function(signature) = self { Some(signature) } else { None }
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ty::Int => f.write_str("i64"),
            Ty::Float => f.write_str("f64"),
            Ty::Bool => f.write_str("bool"),
            Ty::Str => f.write_str("str"),
            Ty::Unit => f.write_str("()"),
            Ty::Function(signature) => {
                let parameters: Vec<_> = signature.parameters.iter().map(Ty::to_string).collect();
                write!(f, "fn({}) -> {}", parameters.join(", "), signature.result)
            }
        }
    }
}
