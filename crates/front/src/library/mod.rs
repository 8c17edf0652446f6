//! The library: every method and associated function, by name.
//!
//! A function is a row of a table of primitives, or a *template* in the `.sw` files here, which is
//! copied at each use. Templates are ordinary Stackwell in `impl` blocks, with these additions:
//!
//! | | |
//! |---|---|
//! | a capital letter | any type, chosen at each use. `R` is the one that `::<…>` gives |
//! | `Key<T>`, `Compare<T>`, `Integer<T>`, `Signed<T>` | a `T` with that [`Bound`] |
//! | `Item<C>` | what iterating over `C` gives |
//! | `Items<C>` | a collection, a range, or a chain that has been worked out. `is_source(it)` is false for the last |
//! | `Chain<T>` | as `self`, the stages before, which `for` runs. As a result, one `emit(x)` runs those after |
//! | `&mut self` | `self` is the path that the method was called on |
//! | `step()`, `stuck()` | takes a step, which loops here do not; cannot be reached |
//!
//! `while` always ends, and `loop` may not. A method is chosen by its receiver's outer kind, and
//! `impl T` serves the kinds that have none of their own.

mod signature;

use std::collections::HashMap;
use std::sync::LazyLock;

pub use self::signature::Takes;
pub(crate) use self::signature::annotation;
use self::signature::unwrapped;
#[cfg(doc)]
use crate::annotation::Bound;
use crate::annotation::{Annotation, Declarations};
use crate::primitive::{BinaryOp, DataOp, Edit, Notation, RegexOp, Signature, UnaryOp};
use crate::syntax::ast::{self, Ast, Method, Receiver, TypeForm};
use crate::{Type, syntax};

const TEXT: &str = concat!(
    include_str!("scalars.sw"),
    include_str!("options.sw"),
    include_str!("collections.sw"),
    include_str!("chains.sw"),
);

/// The methods that give their receiver, since everything is a value.
pub const DO_NOTHING: [&str; 10] = [
    "clone", "cloned", "copied", "to_owned", "to_vec", "into", "as_ref", "as_str", "as_deref",
    "as_slice",
];

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    pub is_public: bool,
    /// The type of `self`, or of its items if that is a chain.
    pub owner: Annotation,
    /// `None` if it serves any kind.
    pub kind: Option<Type>,
    pub receiver: Receiver,
    pub takes: Takes,
    /// Without `self`.
    pub parameters: Vec<(Takes, Annotation)>,
    /// The type of its value, or of its items if it `emits`.
    pub result: Annotation,
    pub emits: bool,
    pub body: Body,
}

#[derive(Clone, Copy, Debug)]
pub enum Body {
    Unary(UnaryOp),
    Binary(BinaryOp),
    Table(DataOp),
    Edit(Edit),
    Regex(RegexOp),
    Template(&'static ast::Function<'static>),
}

static TEMPLATES: LazyLock<(Ast<'static>, Vec<Method<'static>>)> =
    LazyLock::new(|| syntax::parse_library(TEXT).expect("the library parses"));

static FUNCTIONS: LazyLock<HashMap<&'static str, Vec<Function>>> = LazyLock::new(|| {
    let unary = UnaryOp::ALL.iter().map(|&op| (op.signature(), Body::Unary(op)));
    let binary = BinaryOp::ALL.iter().map(|&op| (op.signature(), Body::Binary(op)));
    let rows = (DataOp::ALL.iter().map(|&op| (op.signature(), Body::Table(op))))
        .chain(Edit::NAMED.iter().map(|&(edit, signature)| (signature, Body::Edit(edit))))
        .chain(RegexOp::NAMED.iter().map(|&(op, signature)| (signature, Body::Regex(op))));
    let all = (unary.chain(binary).flat_map(|(signature, body)| Function::scalar(signature, body)))
        .chain(rows.flat_map(|(signature, body)| Function::row(signature, body)))
        .chain(TEMPLATES.1.iter().map(Function::template));
    let mut by_name = HashMap::<_, Vec<_>>::new();
    all.for_each(|function| by_name.entry(function.name).or_default().push(function));
    by_name
});

/// The syntax that the templates' bodies are in.
pub(crate) fn syntax() -> &'static Ast<'static> {
    &TEMPLATES.0
}

/// Every function of this name, those on scalars first.
pub fn named(name: &str) -> &'static [Function] {
    FUNCTIONS.get(name).map_or(&[], Vec::as_slice)
}

/// Every function that programs can call, in no order.
pub fn public() -> impl Iterator<Item = &'static Function> {
    FUNCTIONS.values().flatten().filter(|function| function.is_public)
}

/// Of `functions`, the one for this kind, or else the one for any.
pub fn choose(
    functions: impl Iterator<Item = &'static Function>,
    kind: Type,
) -> Option<&'static Function> {
    let fitting = functions.filter(|function| function.kind.is_none_or(|own| own == kind));
    fitting.min_by_key(|function| function.kind.is_none())
}

/// What a scalar primitive is on a kind that it has no overload for.
pub fn extension(signature: &Signature, kind: Type) -> Option<DataOp> {
    let rows = named(signature.name).iter().filter(|it| matches!(it.body, Body::Table(_)));
    match choose(rows, kind)?.body {
        Body::Table(op) => Some(op),
        _ => None,
    }
}

impl Function {
    /// Whether it is called on a value, and gives one.
    pub fn is_method(&self) -> bool {
        self.receiver != Receiver::None && self.takes == Takes::Value && !self.emits
    }

    fn scalar(signature: &'static Signature, body: Body) -> impl Iterator<Item = Function> {
        let overloads = signature.overloads.iter();
        overloads.filter(|_| signature.notation == Notation::Method).map(move |overload| {
            // One letter for all, so that a `usize` stays one.
            let own = || Annotation::Letter(0);
            let result = match overload.result {
                same if same == overload.operand => own(),
                Type::Int => Annotation::Natural,
                other => Annotation::Plain(other),
            };
            let argument = matches!(body, Body::Binary(_)).then(|| (Takes::Value, own()));
            let kind = Some(overload.operand);
            let parameters = argument.into_iter().collect();
            Function { kind, parameters, result, ..Function::new(signature.name, own(), body) }
        })
    }

    /// A row's receiver may be several types, between bars.
    fn row(signature: &'static str, body: Body) -> Vec<Function> {
        let (name, ty) = signature.split_once(": ").expect("a row has a name");
        let spellings = match ty.split_once(" | ") {
            None => vec![ty.to_owned()],
            Some((first, second)) => {
                let rest = &second[second.find('>').map_or(0, |end| end + 1)..];
                vec![format!("{first}{rest}"), format!("fn({second}")]
            }
        };
        let parse = |spelling: String| {
            let Ok(TypeForm::Function(parts)) = syntax::parse_type(&spelling).map(|ty| ty.form)
            else {
                unreachable!("a row's type is a function's")
            };
            let parameters = parts[1..parts.len() - 1].iter().map(unwrapped).collect();
            Function {
                is_public: name.starts_with("pub "),
                parameters,
                result: annotation(&parts[parts.len() - 1]),
                ..Function::new(name.trim_start_matches("pub "), annotation(&parts[0]), body)
            }
        };
        spellings.into_iter().map(parse).collect()
    }

    fn template(method: &'static Method<'static>) -> Function {
        let Method { name, is_public, receiver, ref function, .. } = *method;
        let (takes, owner) = unwrapped(&method.owner);
        let parameters = function.parameters.iter().filter_map(|it| it.ty.as_ref()).map(unwrapped);
        let unit = (Takes::Value, Annotation::Plain(Type::Unit));
        let (gives, result) = function.result.as_ref().map_or(unit, unwrapped);
        Function {
            parameters: parameters.collect(),
            emits: gives == Takes::Chain,
            is_public,
            receiver,
            takes,
            result,
            ..Function::new(name.text, owner, Body::Template(function))
        }
    }

    fn new(name: &'static str, owner: Annotation, body: Body) -> Function {
        Function {
            kind: owner.kind(&Declarations::default()),
            receiver: if matches!(body, Body::Edit(_)) { Receiver::Place } else { Receiver::Value },
            is_public: true,
            takes: Takes::Value,
            parameters: Vec::new(),
            result: Annotation::Absent,
            emits: false,
            name,
            owner,
            body,
        }
    }
}
