//! Paths such as `Tier::Gold`, `i64::MAX` and `Vec::new`, and `use`.

use super::Resolver;
use super::scope::{Lookup, Meaning, Space};
use crate::annotation::{Annotation, DeclarationId};
use crate::check::draft::{Constructor, Form, NodeId};
use crate::check::expr::{Decimal, Literal};
use crate::syntax::ast::{Name, Path};
use crate::syntax::{Diagnostic, list, method_respelling, quote, respelling};
use crate::variant::BUILT_IN;
use crate::{Type, library};

/// The standard modules whose names may lead a path. They mean nothing.
const MODULES: &str = "std core alloc collections cmp consts prelude rust_decimal rust_decimal_macros \
                       serde stackwell string vec option result boxed num fmt convert error";

/// The traits and macros that a text may import, and that it needs no import for.
const IMPORTED: &str = "FromStr ToPrimitive FromPrimitive Deserialize Serialize Inputs Output dec \
                        Debug Error Write Zero One Signed";

/// What a path in an expression or a pattern names.
pub(super) enum Named<'a> {
    Reported,
    Meaning(Meaning),
    /// With what the path says of its type.
    Variant(Constructor, Annotation),
    Constant(Form),
    /// A function of the library, with its type and any `::<T>` after its name.
    Function(Annotation, Name<'a>, Annotation),
    /// `Box::new` and its kin.
    Identity,
}

pub(super) fn without_modules<'p, 's>(mut segments: &'p [Name<'s>]) -> &'p [Name<'s>] {
    while let [first, second, ..] = segments
        && (is_module(first.text)
            || matches!((first.text, second.text), ("f64", "consts") | ("str", "FromStr")))
    {
        segments = &segments[1..];
    }
    segments
}

fn is_module(name: &str) -> bool {
    MODULES.split(' ').any(|module| module == name)
}

/// `None`, `Some`, `Ok` or `Err`.
pub(super) fn prelude_variant(name: &str) -> Option<Constructor> {
    let variant = BUILT_IN.option.iter().chain(&BUILT_IN.result).find(|it| *it.name == *name)?;
    Some(Constructor { variant: variant.clone(), declaration: None })
}

impl<'a> Resolver<'a> {
    pub(super) fn named(&mut self, path: &Path<'a>) -> Named<'a> {
        let arguments = |is_last: bool| {
            let given = path
                .arguments
                .as_ref()
                .filter(|(_, after)| (*after == path.segments.len()) == is_last);
            given.map(|(all, _)| &all[..])
        };
        match *without_modules(&path.segments) {
            [name] if path.segments.len() == 1 => match self.simple_name(name) {
                Named::Variant(constructor, _) if let Some(types) = arguments(true) => {
                    let owner =
                        Annotation::built_in(&constructor.variant.owner, self.annotations(types));
                    Named::Variant(constructor, owner.map(|(owner, _)| owner).unwrap_or_default())
                }
                named => named,
            },
            [name @ Name { text: "min" | "max", .. }] => {
                Named::Function(Annotation::Absent, name, Annotation::Absent)
            }
            [name] if let Some(value) = mathematical(name.text) => {
                Named::Constant(Form::Literal(Literal::Float(value)))
            }
            [Name { text: "Box", .. }, Name { text: "new", .. }] => Named::Identity,
            [_, name] if library::DO_NOTHING.contains(&name.text) => Named::Identity,
            [
                Name { text: "Default" | "ToString" | "Ord" | "PartialOrd" | "FromStr", .. },
                name,
            ] => Named::Function(Annotation::Absent, name, Annotation::Absent),
            [owner, name] => {
                let owner = self.named_type(owner, arguments(false));
                let result = self.annotation(arguments(true).and_then(<[_]>::first));
                self.member(owner, name, result)
            }
            _ => {
                let written = &self.text[path.span.range()];
                self.faults.report(|| {
                    Diagnostic::new(path.span, format!("cannot find {}", quote(written)))
                });
                Named::Reported
            }
        }
    }

    pub(super) fn simple_name(&mut self, name: Name<'a>) -> Named<'a> {
        if !matches!(self.scopes.lookup(Space::Values, name.text), Lookup::Found(_))
            && let Some(constructor) = prelude_variant(name.text)
        {
            return Named::Variant(constructor, Annotation::Absent);
        }
        match self.find(name) {
            Some(Meaning::Variant(id, tag)) => {
                Named::Variant(self.constructor(id, tag), Annotation::Absent)
            }
            Some(Meaning::Method(text)) => {
                Named::Function(Annotation::Absent, Name { text, ..name }, Annotation::Absent)
            }
            Some(meaning) => Named::Meaning(meaning),
            None => Named::Reported,
        }
    }

    pub(super) fn constructor(&self, id: DeclarationId, tag: u32) -> Constructor {
        let variant = self.draft.declarations[id].variants[tag as usize].variant.clone();
        Constructor { variant, declaration: Some(id) }
    }

    /// `owner::name`
    fn member(&mut self, owner: Annotation, name: Name<'a>, result: Annotation) -> Named<'a> {
        let head = self.draft.head(&owner);
        let kind = head.kind(&self.draft.declarations);
        let variants = match head {
            Annotation::Unknown(fault) => {
                self.faults.report(|| fault.clone());
                return Named::Reported;
            }
            Annotation::Declared(id) if kind == Some(Type::Enum) => Some(*id),
            _ => None,
        };
        let all = variants.map_or(&[][..], |id| &self.draft.declarations[id].variants);
        if let Some(id) = variants
            && let Some(tag) = self.draft.declarations[id].tag(name.text)
        {
            return Named::Variant(self.constructor(id, tag), Annotation::Absent);
        } else if let Some(constructor) =
            prelude_variant(name.text).filter(|it| Some(it.variant.kind) == kind)
        {
            return Named::Variant(constructor, owner);
        } else if let Some(value) = constant(head, name.text) {
            let value = self.add(value, name.span);
            return Named::Constant(Form::Typed(value, owner));
        } else if library::named(name.text).iter().any(|it| it.is_public || self.template.is_some())
        {
            return Named::Function(owner, name, result);
        }
        self.faults.report(|| {
            let Some(id) = variants else {
                let own =
                    library::public().filter(|function| function.kind == kind).map(|it| it.name);
                let known = own.chain(
                    "MAX MIN INFINITY NAN ZERO ONE"
                        .split(' ')
                        .filter(|it| constant(head, it).is_some()),
                );
                return Diagnostic::new(
                    name.span,
                    format!("this type has no {}", quote(name.text)),
                )
                .with_any_help(method_respelling(name.text, name.span, known));
            };
            let (owner, known) =
                (&self.draft.declarations[id].name, all.iter().map(|it| &*it.variant.name));
            Diagnostic::new(
                name.span,
                format!("{} has no variant {}", quote(owner), quote(name.text)),
            )
            .with_help(format!("its variants are {}", list(known.clone())))
            .with_any_help(respelling(name.text, name.span, known))
        });
        Named::Reported
    }

    pub(super) fn path_value(&mut self, path: &Path<'a>) -> NodeId {
        let named = self.named(path);
        self.value_of(named, path.span)
    }

    /// `use path as name;`, or with no name `use path::*;`.
    pub(super) fn import(&mut self, path: &Path<'a>, name: Option<Name<'a>>) {
        let last = path.last();
        let is_known = |list: &str| list.split(' ').any(|known| known == last.text);
        if is_known(MODULES) || is_known(IMPORTED) {
            return;
        }
        let ty = match without_modules(&path.segments) {
            [only] => self.named_type(*only, None),
            _ => Annotation::Unknown(Diagnostic::new(
                path.span,
                "only an `enum` has variants to import",
            )),
        };
        let meaning = match (name, ty) {
            (None, Annotation::Declared(id)) => {
                return self.import_variants(id);
            }
            (None, Annotation::Unknown(fault)) => return self.faults.report(|| fault),
            (None, _) => return,
            (Some(_), Annotation::Unknown(_)) => match self.named(path) {
                Named::Variant(Constructor { variant, declaration: Some(id) }, _) => {
                    Meaning::Variant(id, variant.tag)
                }
                Named::Function(_, name, _) if let [first, ..] = library::named(name.text) => {
                    Meaning::Method(first.name)
                }
                Named::Constant(form) => {
                    let (id, ty) = (self.declare_const(last.span), self.share(Annotation::Absent));
                    (self.draft[id].value, self.draft[id].ty) = (self.add(form, last.span), ty);
                    Meaning::Const(id)
                }
                _ => return,
            },
            (Some(name), _) if name.text == last.text => return,
            (Some(name), Annotation::Applied(..)) => {
                return self.faults.report(|| {
                    Diagnostic::new(name.span, "a generic type cannot be renamed")
                        .with_help("use its own name")
                });
            }
            (Some(_), ty) => {
                self.share(ty);
                Meaning::Alias(self.draft.shared.len() as u32 - 1)
            }
        };
        name.into_iter().for_each(|name| self.scopes.define(name.text, meaning));
    }

    fn import_variants(&mut self, id: DeclarationId) {
        for (name, tag) in self.variant_names(id).into_iter().zip(0..) {
            self.scopes.define(name, Meaning::Variant(id, tag));
        }
    }
}

/// `std::f64::consts::name`
fn mathematical(name: &str) -> Option<f64> {
    use std::f64::consts;
    let all = [
        ("PI", consts::PI),
        ("E", consts::E),
        ("TAU", consts::TAU),
        ("SQRT_2", consts::SQRT_2),
        ("LN_2", consts::LN_2),
        ("LN_10", consts::LN_10),
    ];
    all.into_iter().find_map(|(known, value)| (known == name).then_some(value))
}

/// `owner::name`
fn constant(owner: &Annotation, name: &str) -> Option<Form> {
    let decimal = |mantissa| Some(Form::Decimal(Decimal::new(mantissa, 0)));
    Some(Form::Literal(match (owner, name) {
        (Annotation::Plain(Type::Int) | Annotation::Natural, "MAX") => Literal::Int(i64::MAX),
        (Annotation::Plain(Type::Int), "MIN") => Literal::Int(i64::MIN),
        (Annotation::Natural, "MIN") => Literal::Int(0),
        (Annotation::Plain(Type::Float), _) => Literal::Float(match name {
            "INFINITY" => f64::INFINITY,
            "NEG_INFINITY" => f64::NEG_INFINITY,
            "NAN" => f64::NAN,
            "MAX" => f64::MAX,
            "MIN" => f64::MIN,
            "EPSILON" => f64::EPSILON,
            "MIN_POSITIVE" => f64::MIN_POSITIVE,
            _ => return None,
        }),
        (Annotation::Plain(Type::Decimal), _) => {
            return match name {
                "ZERO" => decimal(0),
                "ONE" => decimal(1),
                "TWO" => decimal(2),
                "TEN" => decimal(10),
                "ONE_HUNDRED" => decimal(100),
                "NEGATIVE_ONE" => decimal(-1),
                "MAX" => decimal(Decimal::MAX_MANTISSA),
                "MIN" => decimal(-Decimal::MAX_MANTISSA),
                _ => None,
            };
        }
        _ => return None,
    }))
}
