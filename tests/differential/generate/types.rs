//! The types that generated expressions have.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use stackwell::Type;

use crate::tape::Tape;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ty {
    Int,
    Float,
    Bool,
    Str,
    Unit,
    Function(Arc<Signature>),
    /// Any other type, by its name and arguments. A tuple's name is `(`.
    Applied(&'static str, Arc<[Ty]>),
    /// Stands for a type, in a recipe.
    Letter(char),
}

pub type Letters = BTreeMap<char, Ty>;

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
        Ty::Function(Arc::new(Signature { parameters: parameters.to_vec(), result }))
    }

    pub fn applied(head: &'static str, arguments: &[Ty]) -> Ty {
        Ty::Applied(head, arguments.into())
    }

    /// The type at the start of `text`.
    pub fn parse(mut text: &'static str) -> Ty {
        Ty::take(&mut text)
    }

    fn take(text: &mut &'static str) -> Ty {
        let name;
        (name, *text) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()));
        let mut arguments = Vec::new();
        if text.starts_with(['(', '<']) {
            *text = &text[1..];
            while !text.starts_with([')', '>']) {
                arguments.push(Ty::take(text));
                *text = text.trim_start_matches(", ");
            }
            *text = &text[1..];
        }
        match name {
            "i64" => Ty::Int,
            "f64" => Ty::Float,
            "bool" => Ty::Bool,
            "str" => Ty::Str,
            "" if arguments.is_empty() => Ty::Unit,
            "" => Ty::applied("(", &arguments),
            "fn" => {
                *text = text.trim_start_matches(" -> ");
                Ty::function(&arguments, Ty::take(text))
            }
            _ => name.parse().map_or_else(|_| Ty::applied(name, &arguments), Ty::Letter),
        }
    }

    pub fn head(&self) -> &'static str {
        match self {
            Ty::Int => "i64",
            Ty::Float => "f64",
            Ty::Bool => "bool",
            Ty::Str => "str",
            Ty::Unit => "()",
            Ty::Function(_) => "fn",
            Ty::Applied(head, _) => head,
            Ty::Letter(_) => "_",
        }
    }

    pub fn arguments(&self) -> &[Ty] {
        if let Ty::Applied(_, arguments) = self { arguments } else { &[] }
    }

    /// The arguments, or a function's parameters and result.
    pub fn parts(&self) -> Vec<&Ty> {
        match self {
            Ty::Function(it) => it.parameters.iter().chain([&it.result]).collect(),
            _ => self.arguments().iter().collect(),
        }
    }

    /// Recipes speak of chains as if they were types, but no variable can hold one.
    pub fn is_value(&self) -> bool {
        !["Chain", "Items"].contains(&self.head())
    }

    pub fn replacing(&self, replace: &mut dyn FnMut(char) -> Ty) -> Ty {
        let mut parts: Vec<_> = self.parts().iter().map(|ty| ty.replacing(replace)).collect();
        match *self {
            Ty::Letter(letter) => replace(letter),
            Ty::Applied(head, _) => Ty::applied(head, &parts),
            _ => parts.pop().map_or(self.clone(), |result| Ty::function(&parts, result)),
        }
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
        let list = |all: &[Ty]| all.iter().map(Ty::to_string).collect::<Vec<_>>().join(", ");
        match self {
            Ty::Function(it) => write!(f, "fn({}) -> {}", list(&it.parameters), it.result),
            Ty::Applied("(", parts) if parts.len() == 1 => write!(f, "({},)", parts[0]),
            Ty::Applied("(", parts) => write!(f, "({})", list(parts)),
            Ty::Applied(head, parts) if !parts.is_empty() => write!(f, "{head}<{}>", list(parts)),
            _ => f.write_str(self.head()),
        }
    }
}
