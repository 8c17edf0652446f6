//! Reading the types that the library writes.

use crate::Type;
use crate::annotation::{Annotation, Bound, DeclarationId};
use crate::syntax::ast::{TypeForm, TypeName};

/// What an operand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Value,
    Items,
    Chain,
}

/// `ty` without any `Chain` or `Items` around it, and which of those it was.
pub(super) fn unwrapped(ty: &TypeName<'_>) -> (Takes, Annotation) {
    if let TypeForm::Path(path) = &ty.form
        && let Some((arguments, _)) = &path.arguments
        && let wrapper @ ("Chain" | "Items") = path.last().text
    {
        let takes = if wrapper == "Chain" { Takes::Chain } else { Takes::Items };
        return (takes, annotation(&arguments[0]));
    }
    (Takes::Value, annotation(ty))
}

pub(crate) fn annotation(ty: &TypeName<'_>) -> Annotation {
    let each = |parts: &[TypeName<'_>]| parts.iter().map(annotation).collect::<Vec<_>>();
    let path = match &ty.form {
        TypeForm::Path(path) => path,
        TypeForm::Tuple(parts) if parts.is_empty() => return Annotation::Plain(Type::Unit),
        TypeForm::Tuple(parts) => return Annotation::Applied(Type::Tuple, each(parts)),
        TypeForm::Function(parts) => return Annotation::Applied(Type::Function, each(parts)),
        TypeForm::Open | TypeForm::List(..) => return Annotation::Absent,
    };
    let mut arguments = path.arguments.as_ref().map(|(all, _)| each(all)).unwrap_or_default();
    let bound = match path.last().text {
        "Key" => Bound::Key,
        "Compare" => Bound::Compare,
        "Integer" => Bound::Integer,
        "Signed" => Bound::Signed,
        "Item" => return Annotation::Item(Box::new(arguments.remove(0))),
        "Range" => return Annotation::Declared(DeclarationId::RANGE),
        "i64" => return Annotation::integer(),
        letter if letter.len() == 1 => return Annotation::Letter(letter.as_bytes()[0] - b'A'),
        name => return Annotation::built_in(name, arguments).expect("the library's types exist").0,
    };
    Annotation::Bounded(bound, Box::new(arguments.remove(0)))
}
