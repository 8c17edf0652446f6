//! Choosing what a call of the library means.

use super::checker::{Checker, Expectation, Question};
use super::conversions::hint_for;
use super::members::{Miss, no_method, not_a_collection};
use super::table::{Kinds, Mark};
use crate::annotation::Annotation;
use crate::check::draft::{CallId, Place, Resolution, Step, Target};
use crate::check::expr::TypeId;
use crate::check::resolve::{Composite, changes_a_copy, wrong_arity};
use crate::library::{self, Function};
use crate::syntax::ast::Receiver;
use crate::syntax::{Advice, Diagnostic, fragment};
use crate::{Span, Type};

impl Checker<'_, '_> {
    /// A call on a place or on a type.
    pub(super) fn free_call(&mut self, id: CallId, expected: Option<Expectation>) -> TypeId {
        let call = &self.draft()[id];
        let (span, gives_own_type) = (call.site.span, call.candidates[0].name == "default");
        let subject = match call.target.clone() {
            Target::Place(place) => self.place(&place),
            Target::Type(annotation) => self.annotation(&annotation, span),
            Target::Operand => self.types.table.unknown(),
        };
        expected
            .filter(|_| gives_own_type)
            .map(|expected| self.types.table.unify(subject, expected.ty));
        self.ask(subject, Question::Call(id), span)
    }

    pub(super) fn place(&mut self, place: &Place) -> TypeId {
        let root = self.local(place.root);
        place.steps.iter().fold(root, |whole, (step, span)| {
            let question = match *step {
                Step::Field(ref field, name) => Question::Field(field.clone(), name),
                Step::Index(key) => Question::Element(self.local(key)),
                // The call that made the entry has checked its key.
                Step::Entry { .. } => Question::Element(self.types.table.unknown()),
            };
            self.ask(whole, question, *span)
        })
    }

    /// The call's type, if enough is known of its `subject` to choose a function.
    pub(super) fn dispatch(&mut self, id: CallId, subject: TypeId) -> Option<TypeId> {
        let (call, table) = (&self.draft()[id], &self.types.table);
        let candidates = call.candidates.iter().copied();
        let chosen = match table.known_kind(subject) {
            Some(_)
                if call.candidates[0].name == "default" && self.types.length(subject).is_some() =>
            {
                None
            }
            Some(kind) => {
                let is_natural =
                    |function: &&Function| matches!(function.owner, Annotation::Natural);
                let exact = candidates
                    .clone()
                    .find(|function| is_natural(function) && self.types.is_natural(subject));
                exact.or_else(|| {
                    library::choose(candidates.filter(|function| !is_natural(function)), kind)
                })
            }
            None if call.candidates[0].name == "default" => return None,
            // The subject may be what a fault left, and a guess would only lead to another.
            None if !self.resolver.faults.is_empty() => return None,
            None => {
                let mut possible = candidates
                    .filter(|it| it.kind.is_none_or(|kind| table.kinds(subject).contains(kind)));
                let first = possible.next();
                if possible.next().is_some() {
                    return None;
                }
                first
            }
        };
        Some(match chosen {
            Some(function) => self.commit(id, subject, function),
            None if self.draft()[id].candidates[0].name == "default" => {
                self.composite_default(id, subject)
            }
            None => self.refuse(id, subject),
        })
    }

    fn commit(&mut self, id: CallId, subject: TypeId, function: &'static Function) -> TypeId {
        let call = &self.draft()[id];
        let (span, arguments) = (call.site.span, call.arguments.clone());
        if function.receiver == Receiver::Place && matches!(call.target, Target::Operand) {
            self.report(|_, _, _| changes_a_copy(function.name, span));
            return self.types.table.unknown();
        } else if arguments.len() != function.parameters.len() {
            if library::named(function.name).iter().any(|it| it.takes != library::Takes::Value)
                && self.types.kind(subject).is_compound()
            {
                return self.refuse(id, subject);
            }
            self.report(|_, _, _| wrong_arity(function, arguments.len(), span));
            return self.types.table.unknown();
        }
        let signature = self.resolver.decide(id, function);
        let (owner, kind) = (
            self.annotation(&signature[0], span),
            function.kind.map(|kind| Kinds::from_iter([kind])),
        );
        if !self.types.table.unify(owner, subject)
            || kind.is_some_and(|kind| !self.types.table.narrow(subject, kind))
        {
            return self.refuse(id, subject);
        }
        if let Some(Resolution::Inline(receiver, whole)) = self.draft()[id].resolution {
            receiver.map(|receiver| self.bind(receiver, subject));
            // Whether a call finishes is not a matter of how the library is written.
            let diverges = self.diverges;
            let ty = self.infer(whole);
            self.diverges = diverges;
            return ty;
        }
        for (&argument, declared) in arguments.iter().zip(&signature[1..]) {
            let ty = self.annotation(declared, span);
            self.check(argument, Expectation::plain(ty));
        }
        self.annotation(&signature[signature.len() - 1], span)
    }

    fn composite_default(&mut self, id: CallId, subject: TypeId) -> TypeId {
        let composite = match (self.types.table.mark(subject), self.types.kind(subject)) {
            (Mark::Declared(declaration), _) => Composite::Declared(declaration),
            (Mark::Length(length), _) => Composite::Array(Annotation::Absent, length),
            (_, Type::Tuple) => {
                Composite::Tuple(vec![Annotation::Absent; self.types.parts(subject).len()])
            }
            _ => return self.refuse(id, subject),
        };
        match self.resolver.decide_default(id, composite) {
            Some(whole) => self.pass_on(whole, Some(Expectation::plain(subject))),
            None => self.refuse(id, subject),
        }
    }

    fn refuse(&mut self, id: CallId, subject: TypeId) -> TypeId {
        self.report(|types, draft, text| {
            let (call, ty) = (&draft[id], types.name(subject));
            let (name, shown) = (call.candidates[0].name, call.site.name);
            let fault = |message: String| Diagnostic::new(call.site.span, message);
            match (&call.target, shown) {
                _ if name == "default" => fault(format!("{ty} has no default"))
                    .with_any_help((types.kind(subject) == Type::Enum).then_some("mark one variant with `#[default]`")),
                (Target::Type(_), _) if call.is_inner => fault(format!("`{shown}` cannot give {ty}")),
                (Target::Type(_), _) => fault(format!("{ty} has no function `{name}`")),
                (_, "?") => {
                    let mark = Span { start: call.site.span.end - 1, ..call.site.span };
                    let help = Advice::new("this is never missing, so leave the `?` out");
                    fault(format!("`?` needs an `Option` or a `Result`, not {ty}")).with_help(help.replacing(mark, ""))
                }
                (_, "[]" | "[..]") => {
                    let help = (types.kind(subject) == Type::Str).then(|| "use `.chars()` with `nth`, `skip` or `take`, or `strip_prefix` or `split_once`".to_owned());
                    fault(format!("{ty} cannot be indexed{}", if shown == "[]" { "" } else { " by a range" }))
                        .with_any_help(help.or_else(|| hint_for(types, subject)))
                }
                (_, "iter" | "into_iter" | "flatten" | "flat_map" | "zip" | "chain") if call.is_inner => {
                    not_a_collection(types, subject, call.site.span)
                }
                _ if call.is_inner || shown == "as usize" => fault(format!("`{shown}` cannot take {ty}")),
                _ => {
                    let miss = Miss { name: shown, name_span: call.name_span, whole: call.site.span };
                    no_method(types, text, subject, miss, call.site.span)
                }
            }
        });
        self.types.table.unknown()
    }

    /// Requires the receiver of a chain's source to have the type that the source takes, and gives
    /// the type to go on with.
    pub(super) fn receive(
        &mut self,
        name: &'static str,
        found: TypeId,
        wanted: TypeId,
        span: Span,
    ) -> TypeId {
        if self.types.table.unify(found, wanted) {
            return found;
        }
        self.report(|types, _, text| {
            let (_, name_span) = fragment::next(text, fragment::operator_after(text, span).1);
            no_method(types, text, found, Miss { name, name_span, whole: span.to(name_span) }, span)
        });
        wanted
    }

    /// What can be said of a call that has to wait: whatever all its candidates agree on.
    pub(super) fn foresee(&mut self, id: CallId, subject: TypeId) -> TypeId {
        let call = &self.draft()[id];
        let (candidates, arguments, span) =
            (call.candidates.clone(), call.arguments.clone(), call.site.span);
        let is_own = |function: &Function, ty: &Annotation| match (&function.owner, ty) {
            (Annotation::Bounded(_, owner), Annotation::Letter(_)) => {
                matches!((&**owner, ty), (Annotation::Letter(a), Annotation::Letter(b)) if a == b)
            }
            (Annotation::Letter(a), Annotation::Letter(b)) => a == b,
            (_, Annotation::Plain(kind)) => function.kind == Some(*kind),
            _ => false,
        };
        for (position, argument) in arguments.into_iter().enumerate() {
            let takes_own = candidates
                .iter()
                .all(|it| it.parameters.get(position).is_some_and(|(_, ty)| is_own(it, ty)));
            self.pass_on(argument, takes_own.then(|| Expectation::plain(subject)));
        }
        let result = |function: &Function| match function.result {
            ref own if is_own(function, own) => function.kind.filter(|kind| !kind.is_compound()),
            Annotation::Plain(kind) => Some(kind),
            Annotation::Natural => Some(Type::Int),
            _ => None,
        };
        if candidates[0].name == "default" || candidates.iter().all(|it| is_own(it, &it.result)) {
            subject
        } else if let Some(kind) = result(candidates[0])
            .filter(|&kind| candidates.iter().all(|it| result(it) == Some(kind)))
        {
            if kind == Type::Int {
                self.annotation(&Annotation::integer(), span)
            } else {
                TypeId::of(kind)
            }
        } else {
            self.types.table.unknown()
        }
    }

    /// The subject that a call has if nothing says.
    pub(super) fn guess(&mut self, id: CallId, subject: TypeId) -> Option<TypeId> {
        let call = &self.draft()[id];
        let (candidates, span) = (call.candidates.clone(), call.site.span);
        // What is collected is a list, unless something says otherwise. A Rust value's argument may.
        let is_collected = (candidates[0].name == "start").then_some(Type::List);
        let preferred = is_collected.or_else(|| self.kind_by_argument(id));
        let kinds = self
            .types
            .table
            .kinds(subject)
            .iter()
            .filter(|&kind| preferred.is_none_or(|it| it == kind));
        let mut fitting = kinds
            .filter_map(|kind| Some((kind, library::choose(candidates.iter().copied(), kind)?)));
        let (kind, function) =
            fitting.next().filter(|(_, function)| function.name != "from_str")?;
        if !kind.is_compound() {
            return Some(TypeId::of(kind));
        }
        Some(self.annotation(&function.owner.substitute(&mut |_| Annotation::Absent), span))
    }
}
