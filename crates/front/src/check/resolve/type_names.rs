//! From the types that a text writes to annotations.

use super::Resolver;
use super::paths::without_modules;
use super::scope::{Lookup, Meaning, Space};
use crate::annotation::{Annotation, DeclarationId};
use crate::check::expr::Literal;
use crate::syntax::ast::{self, Name, Syntax, TypeForm, TypeName};
use crate::syntax::{Advice, Diagnostic, counted, foreign, quote, respelling};
use crate::{Type, descend, library};

const BUILT_IN: &str = "i64 f64 bool str String char usize Decimal Ordering RoundingStrategy Box \
                        Option Result Vec BTreeMap BTreeSet HashMap HashSet";

impl<'a> Resolver<'a> {
    pub(super) fn annotation(&mut self, ty: Option<&TypeName<'a>>) -> Annotation {
        let Some(ty) = ty else { return Annotation::Absent };
        if self.template.is_some() {
            return self.in_this_template(&library::annotation(ty));
        }
        descend(|| match &ty.form {
            TypeForm::Open => Annotation::Absent,
            TypeForm::Tuple(parts) if parts.is_empty() => Annotation::Plain(Type::Unit),
            TypeForm::Tuple(parts) => Annotation::Applied(Type::Tuple, self.annotations(parts)),
            TypeForm::Function(parts) => {
                Annotation::Applied(Type::Function, self.annotations(parts))
            }
            TypeForm::List(item, length) => {
                let item = self.annotation(Some(item));
                match length.and_then(|length| self.length(length)) {
                    Some(length) => Annotation::Array(Box::new(item), length),
                    None => Annotation::Applied(Type::List, vec![item]),
                }
            }
            TypeForm::Path(path) => match without_modules(&path.segments) {
                [name] => self.named_type(*name, path.arguments.as_ref().map(|(all, _)| &all[..])),
                _ => {
                    Annotation::Unknown(self.unknown_type(Name {
                        text: &self.text[path.span.range()],
                        span: path.span,
                    }))
                }
            },
        })
    }

    pub(super) fn annotations(&mut self, types: &[TypeName<'a>]) -> Vec<Annotation> {
        types.iter().map(|ty| self.annotation(Some(ty))).collect()
    }

    /// With no `arguments`, any that the type takes are left to inference.
    pub(super) fn named_type(
        &mut self,
        name: Name<'a>,
        arguments: Option<&[TypeName<'a>]>,
    ) -> Annotation {
        let given = arguments.map(<[_]>::len);
        let (annotation, takes) = match self.scopes.lookup(Space::Types, name.text) {
            Lookup::Found(Meaning::Declared(id)) => (Annotation::Declared(id), 0),
            Lookup::Found(Meaning::Alias(index)) => (Annotation::Shared(index), 0),
            _ if self.template.is_some() && name.text == "Range" => {
                (Annotation::Declared(DeclarationId::RANGE), 0)
            }
            _ if self.template.is_some()
                && let &[letter] = name.text.as_bytes() =>
            {
                (self.in_this_template(&Annotation::Letter(letter - b'A')), 0)
            }
            _ => match Annotation::built_in(
                name.text,
                self.annotations(arguments.unwrap_or_default()),
            ) {
                Some(found) => found,
                None => return Annotation::Unknown(self.unknown_type(name)),
            },
        };
        if let Annotation::Plain(Type::Decimal) = annotation {
            self.need_decimal(name.span);
        }
        match given {
            Some(given) if given != takes => {
                let message = format!(
                    "{} takes {}, not {given}",
                    quote(name.text),
                    counted(takes, "type argument")
                );
                Annotation::Unknown(Diagnostic::new(name.span, message))
            }
            _ => annotation,
        }
    }

    fn unknown_type(&self, name: Name<'a>) -> Diagnostic {
        let is_number = name.text.len() > 1
            && name.text.starts_with(['i', 'u', 'f'])
            && (name.text[1..].parse::<u8>().is_ok() || name.text == "isize");
        let known = self.scopes.names(Space::Types).chain(BUILT_IN.split(' '));
        let help = match name.text {
            _ if is_number => {
                let help = Advice::new(
                    "there are no other number types: the types are `i64`, `usize`, `f64` and `Decimal`",
                );
                // Another type's `MAX` is another number.
                let is_owner =
                    self.text.get(name.span.range().end..).is_some_and(|it| it.starts_with("::"));
                let ours = if name.text.starts_with('f') { "f64" } else { "i64" };
                Some(help.replacing_all((!is_owner).then(|| (name.span, ours.to_owned()))))
            }
            text if let Some(ours) = foreign::type_name(text) => {
                Some(Advice::write(name.span, ours))
            }
            "VecDeque" | "LinkedList" | "BinaryHeap" => Some("use a `Vec`".into()),
            "Rc" | "Arc" | "RefCell" | "Cell" => {
                Some("everything is a value: write the type itself".into())
            }
            // A guess takes time, and only the first few faults are shown.
            _ if self.draft.nodes.len() + self.draft.shared.len() > 20_000 => None,
            _ => respelling(name.text, name.span, known),
        };
        Diagnostic::new(name.span, format!("cannot find the type {}", quote(name.text)))
            .with_help("declare it with `struct`, `enum` or `type`")
            .with_any_help(help)
    }

    /// The length of an array, if it is written plainly.
    fn length(&mut self, id: ast::Id) -> Option<u32> {
        let literal = match &self.ast[id].0 {
            Syntax::Literal(literal) => literal,
            Syntax::Name(name)
                if let Lookup::Found(Meaning::Const(id)) =
                    self.scopes.lookup(Space::Values, name) =>
            {
                self.draft.literal(self.draft[id].value)?.0
            }
            _ => return None,
        };
        if let Literal::Int(length) = literal { u32::try_from(*length).ok() } else { None }
    }
}
