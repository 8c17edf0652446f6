//! Reading a Rust value, whose type only rustc knows, as the type that the text takes it for.
//!
//! The code is in the user's scope, where `__rules` is the expression's module and `__cx` the run.

use stackwell_front::Type;
use stackwell_front::check::draft::RUST_METHOD;
use stackwell_front::variant::{Fields, Variant};

use crate::expr::enums::OTHER;
use crate::rules::{Catalogue, Ty, raw};

const SOME: &str = "::core::option::Option::Some";
const NONE: &str = "::core::option::Option::None";
const OK: &str = "::core::result::Result::Ok";
const ERR: &str = "::core::result::Result::Err";

/// Code, or why a value cannot be read.
type Gathered = Result<String, &'static str>;

/// How an expression keeps a Rust value.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A copy, or a clone of an expression.
    Scalar,
    /// A reference, or a clone of an expression.
    Data,
    /// A function of scalars, as a tree holds one.
    ScalarFunction,
    Function,
    /// A reference, for a method.
    Receiver,
}

pub struct Gatherer<'a> {
    catalogue: &'a Catalogue,
    /// Items for the module, which name a rule's types outside it.
    pub aliases: String,
    count: usize,
    /// The records that are being read.
    open: Vec<usize>,
    /// Whether the value being read is what a call gave, and so does not last.
    is_result: bool,
}

impl<'a> Gatherer<'a> {
    pub fn new(catalogue: &'a Catalogue) -> Self {
        Gatherer { catalogue, aliases: String::new(), count: 0, open: Vec::new(), is_result: false }
    }

    /// How to keep a value of type `ty`, or its `method`, and the `Source` for what is `kept`.
    pub fn input(
        &mut self,
        ty: &Ty,
        method: Option<&str>,
        kept: &str,
    ) -> Result<(Kind, String), &'static str> {
        let is_scalar = |ty: &Ty| matches!(ty, Ty::Unit | Ty::Bool | Ty::Int | Ty::Float | Ty::Str);
        let (kind, function) = match (ty, method) {
            (Ty::Function(parts, _), Some(method)) => {
                (Kind::Receiver, self.call(parts, &format!("{kept}.{method}"))?)
            }
            (Ty::Function(parts, _), _) if parts.iter().all(is_scalar) => {
                (Kind::ScalarFunction, self.apply(parts, kept)?)
            }
            (Ty::Function(parts, _), _) => {
                (Kind::Function, self.call(parts, &format!("({kept})"))?)
            }
            _ if ty.is_scalar() => return Ok((Kind::Scalar, format!("{kept}.scalar()"))),
            _ => {
                let read = self.read(ty, "__value")?;
                return Ok((
                    Kind::Data,
                    format!("{kept}.source(__cx, |__cx, __how, __value| {OK}({read}))"),
                ));
            }
        };
        Ok((kind, format!("__rules::Source::Value({function})")))
    }

    fn alias(&mut self, ty: &Ty) -> String {
        self.count += 1;
        self.aliases += &format!("pub type Type{}<'a> = {};", self.count, self.catalogue.inner(ty));
        format!("__rules::Type{}<'_>", self.count)
    }

    /// A rule's value of type `ty`, from the reference `value`.
    fn read(&mut self, ty: &Ty, value: &str) -> Gathered {
        let (parts, how) = (ty.parts(), if self.is_result { "__rules::Owned" } else { "__how" });
        Ok(match ty {
            Ty::Str => format!("{how}.text({value})"),
            Ty::Function(..) | Ty::Known(..) => {
                return Err(
                    "holds a function, which an expression can call only by a name of its own",
                );
            }
            Ty::Applied(Type::Tuple, _) => {
                let each = parts
                    .iter()
                    .zip(0..)
                    .map(|(ty, at)| Ok(self.read(ty, &format!("&({value}).{at}"))? + ","));
                format!("({})", each.collect::<Gathered>()?)
            }
            Ty::Applied(Type::Option, _) => {
                let some = self.read(&parts[0], "__it")?;
                format!(
                    "match ({value}).as_ref() {{ {SOME}(__it) => {SOME}({some}), _ => {NONE} }}"
                )
            }
            Ty::Applied(Type::Result, _) => {
                let (good, bad) = (self.read(&parts[0], "__it")?, self.read(&parts[1], "__it")?);
                format!(
                    "match ({value}).as_ref() {{ {OK}(__it) => {OK}({good}), {ERR}(__it) => {ERR}({bad}) }}"
                )
            }
            Ty::Applied(Type::Map, _) => {
                let entry = format!(
                    "({}, {})",
                    self.read(&parts[0], "__key")?,
                    self.read(&parts[1], "__it")?
                );
                let entries = collected("(__key, __it)", value, &entry);
                format!("{{ let __all = {entries}; __rules::Table::of_entries(__cx, &__all)? }}")
            }
            // The text asks only for its length.
            Ty::Applied(Type::List, _) if parts[0] == Ty::Unit => {
                format!("__rules::units(__cx, {value})?")
            }
            Ty::Applied(kind, _) => {
                let items = collected("__it", value, &self.read(&parts[0], "__it")?);
                if *kind == Type::Set {
                    format!("{{ let __all = {items}; __rules::Table::of_keys(__cx, &__all)? }}")
                } else if parts[0].is_scalar() || parts[0] == Ty::Str {
                    let host = self.catalogue.host(&parts[0], false);
                    format!(
                        "match {how}.list(__rules::items::<{host}, _>({value}).slice()) {{
                            {SOME}(__lent) => __lent, _ => {items} }}"
                    )
                } else {
                    items
                }
            }
            Ty::Record(index) if self.open.contains(index) || self.catalogue.is_recursive(ty) => {
                return Err("has a type that contains itself, which `expr!` cannot read");
            }
            &Ty::Record(index) => {
                self.open.push(index);
                let read = self.record(index, value)?;
                self.open.pop();
                read
            }
            _ => format!(
                "__rules::fitted(__rules::Gathered::<{}>::gathered({value}))?",
                self.catalogue.host(ty, false)
            ),
        })
    }

    fn record(&mut self, index: usize, value: &str) -> Gathered {
        let catalogue = self.catalogue;
        let (record, ty) = (&catalogue.records[index], &Ty::Record(index));
        let name_of = |variant: &Variant, at: usize| {
            variant.fields.names().get(at).map_or(at.to_string(), |name| raw(name))
        };
        let mut arms = String::new();
        for ((variant, fields), tag) in record.variants.iter().zip(0..) {
            let each = fields.iter().enumerate().map(|(at, field)| {
                let method =
                    variant.fields.names().get(at).and_then(|it| it.strip_prefix(RUST_METHOD));
                match (record.kind, method) {
                    (_, Some(method)) => self.method(field.ty.parts(), value, &raw(method)),
                    (Type::Struct, _) => {
                        self.read(&field.ty, &format!("&({value}).{}", name_of(variant, at)))
                    }
                    _ => self.read(&field.ty, &format!("__part{at}")),
                }
            });
            let made = catalogue.build(ty, tag, false, each.collect::<Result<Vec<_>, _>>()?);
            let made = format!("__rules::{made}");
            let path = format!("{}::{}", raw(&variant.owner), raw(&variant.name));
            arms += &match variant.fields {
                _ if record.kind == Type::Struct => return Ok(made),
                _ if &*variant.name == OTHER => format!("_ => {made},"),
                Fields::Unit => format!("{path} => {made},"),
                // With the exact count, so that a `..` in the text cannot shift a field in silence.
                Fields::Positional(count @ 1..) => {
                    let bound: String = (0..count).map(|at| format!("__part{at},")).collect();
                    format!("{path}({bound}) => {made},")
                }
                _ => {
                    let bound = (0..fields.len())
                        .map(|at| format!("{}: __part{at},", name_of(variant, at)));
                    format!("{path} {{ {} .. }} => {made},", bound.collect::<String>())
                }
            };
        }
        // What looks like a variant may be a constant.
        if record.variants.iter().all(|(variant, _)| variant.fields == Fields::Unit) {
            return Ok(format!(
                "{{ #[allow(unused_imports)] use __rules::{{Scrutinee as _, TextScrutinee as _}};
                    match *({value}).__scrutinee() {{ {arms} }} }}"
            ));
        }
        Ok(format!("match {value} {{ {arms} }}"))
    }

    /// A method of `value`, as a function. If `value` does not last, it is called now.
    fn method(&mut self, signature: &[Ty], value: &str, name: &str) -> Gathered {
        match signature {
            _ if !self.is_result => {
                let function = self.call(signature, &format!("__receiver.{name}"))?;
                Ok(format!("{{ let __receiver = {value}; {function} }}"))
            }
            [result] => {
                let read = self.read(result, "__result")?;
                Ok(format!(
                    "{{ let __result = &({value}).{name}(); let __read = {read};
                        __rules::Func::native(move |_, ()| {OK}(::core::clone::Clone::clone(&__read))) }}"
                ))
            }
            _ => {
                Err("gives a value whose method has arguments: bind that value outside the `expr!`")
            }
        }
    }

    /// A function that calls `callee` as Rust does.
    fn call(&mut self, signature: &[Ty], callee: &str) -> Gathered {
        let (mut exports, mut arguments) = (String::new(), String::new());
        for (ty, at) in signature[..signature.len() - 1].iter().zip(0..) {
            let is_partial = |ty: &Ty| matches!(ty, Ty::Record(_) | Ty::Function(..));
            if self.catalogue.reaches(ty, is_partial) {
                return Err(
                    "is given a struct, an enum or a function, which cannot leave the expression: pass its fields",
                );
            }
            exports += &match ty {
                Ty::Str => format!("let __a{at}: &str = &__a{at};"),
                _ => format!("let __a{at} = &__rules::export(__cx, &__a{at})?;"),
            };
            arguments += &format!("__rules::fitted(__rules::Passed::passed(__a{at}))?,");
        }
        let call = format!("__rules::guarded(|| {OK}({callee}({arguments})))?");
        self.native(signature, &exports, &call)
    }

    /// A function that calls what a tree would.
    fn apply(&mut self, signature: &[Ty], kept: &str) -> Gathered {
        let parameters = signature[..signature.len() - 1].iter().enumerate();
        let arguments =
            parameters.rfold("::stackwell::typed::support::HNil".to_owned(), |tail, (at, ty)| {
                let head = if *ty == Ty::Str {
                    format!("__rules::string(&__a{at})")
                } else {
                    format!("__a{at}")
                };
                format!("::stackwell::typed::support::HCons {{ head: {head}, tail: {tail} }}")
            });
        self.native(signature, "", &format!("__rules::applied(__cx, &{kept}, {arguments})?"))
    }

    fn native(&mut self, signature: &[Ty], before: &str, call: &str) -> Gathered {
        let (parameters, result) = signature.split_at(signature.len() - 1);
        let names: String = (0..parameters.len()).map(|at| format!("__a{at},")).collect();
        let types: String = parameters.iter().map(|ty| self.alias(ty) + ",").collect();
        let outer = std::mem::replace(&mut self.is_result, true);
        let read = match &result[0] {
            Ty::Unit => "()".to_owned(),
            ty => self.read(ty, "__result")?,
        };
        self.is_result = outer;
        Ok(format!(
            "__rules::Func::<({types}), _, _>::native(move |__cx, ({names})| {{
                {before} let __result = &{call}; {OK}({read})
            }})"
        ))
    }
}

/// A list of what `item` makes of each `pattern` in `collection`.
fn collected(pattern: &str, collection: &str, item: &str) -> String {
    format!(
        "{{ let mut __items = ::std::vec::Vec::new();
            for {pattern} in ({collection}).iter() {{ __items.push({item}); }}
            __rules::List::new(__cx, __items)? }}"
    )
}
