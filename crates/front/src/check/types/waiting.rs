//! What has to wait until more is known of a type.

use std::mem::{replace, take};

use super::checker::{Checker, Open, Question};
use super::conversions::hint_for;
use super::members::{Miss, no_method, no_such_field, not_a_collection};
use super::table::Mark;
use crate::annotation::DeclarationId;
use crate::check::draft::{RUST_METHOD, Reading};
use crate::check::expr::TypeId;
use crate::primitive::Field;
use crate::syntax::Diagnostic;
use crate::{Span, Type};

impl Checker<'_, '_> {
    /// The answer, which is an unknown type for as long as the question has to wait.
    pub(super) fn ask(&mut self, subject: TypeId, question: Question, span: Span) -> TypeId {
        if self.types.table.known_kind(subject).is_none() {
            self.wake();
        }
        if let Some(answer) = self.answer(subject, &question, span) {
            return answer;
        }
        let answer = match question {
            Question::Call(call) => self.foresee(call, subject),
            Question::Cast => TypeId::of(Type::Int),
            _ => self.types.table.unknown(),
        };
        self.waiting.open.push(Some(Open { subject, question, answer, span }));
        self.wait(self.waiting.open.len() - 1, subject);
        answer
    }

    fn wait(&mut self, index: usize, subject: TypeId) {
        let root = self.types.table.watch(subject);
        self.waiting.by_subject.entry(root.0).or_default().push(index);
        // Foreseeing a call may have decided its subject.
        self.types.table.changed.extend(self.types.table.known_kind(subject).map(|_| root));
    }

    /// Tries again whatever waits for a type that has changed.
    pub(super) fn wake(&mut self) {
        if self.types.table.changed.is_empty() || replace(&mut self.waiting.is_waking, true) {
            return;
        }
        let diverges = self.diverges;
        while !self.types.table.changed.is_empty() {
            for changed in take(&mut self.types.table.changed) {
                self.waiting
                    .by_subject
                    .remove(&changed.0)
                    .into_iter()
                    .flatten()
                    .for_each(|index| self.retry(index));
            }
        }
        (self.diverges, self.waiting.is_waking) = (diverges, false);
    }

    fn retry(&mut self, index: usize) {
        let Some(open) = self.waiting.open[index].take() else { return };
        match self.answer(open.subject, &open.question, open.span) {
            Some(found) => self.confirm(&open, found),
            None => {
                self.wait(index, open.subject);
                self.waiting.open[index] = Some(open);
            }
        }
    }

    fn confirm(&mut self, open: &Open, found: TypeId) {
        if !self.types.table.unify(found, open.answer) {
            self.report(|types, _, _| {
                let message = format!(
                    "mismatched types: expected {}, found {}",
                    types.name(open.answer),
                    types.name(found)
                );
                Diagnostic::new(open.span, message).with_any_help(hint_for(types, found))
            });
        }
    }

    /// Decides the types that something still waits for, the least doubtful first.
    pub(super) fn settle(&mut self) {
        const ROUNDS: usize = 4;
        let mut next = [0; ROUNDS];
        self.wake();
        if self.draft().open.as_ref().is_some_and(|open| open.reading != Reading::Data) {
            return;
        }
        while let Some(round) = (0..ROUNDS).find(|&round| next[round] < self.waiting.open.len())
            && self.resolver.faults.is_empty()
        {
            let index = next[round];
            next[round] += 1;
            let Some(open) = self.waiting.open[index].clone() else { continue };
            let guess = match (&open.question, round) {
                (Question::Call(call), 0) if self.draft()[*call].candidates[0].name == "start" => {
                    self.guess(*call, open.subject)
                }
                // An open input is taken apart in the order of the text. What may be a string or a
                // list waits longest.
                (Question::Field(Field::Named(_), _), 1 | 2) if self.draft().open.is_some() => {
                    (round == 2).then(|| self.open_struct(open.span))
                }
                (&Question::Call(call), 3) if self.is_only_measured(call, open.subject) => {
                    let unit = TypeId::of(Type::Unit);
                    Some(self.types.table.applied(Type::List, Mark::None, &[unit], open.span))
                }
                (Question::Call(call), 2 | 3) if self.draft().open.is_some() => {
                    let is_doubtful =
                        matches!(self.draft()[*call].site.name, "len" | "is_empty" | "contains");
                    if is_doubtful && round == 2 { None } else { self.guess(*call, open.subject) }
                }
                (Question::Field(Field::Named(name), _), 1) => {
                    self.only_struct_with(name, open.span)
                }
                (Question::Item | Question::Element(_), 2) => {
                    Some(self.list(None, open.span, None).0)
                }
                (Question::Call(call), 2) => self.guess(*call, open.subject),
                (Question::Cast, 2) => Some(TypeId::of(self.types.kind(open.subject))),
                _ => None,
            };
            if guess.is_some_and(|guess| self.types.table.unify(open.subject, guess)) {
                self.wake();
            } else if round == ROUNDS - 1 {
                self.report(|_, draft, _| match open.question {
                    Question::Call(call) => Diagnostic::new(
                        open.span,
                        format!("nothing says what type `{}` gives here", draft[call].site.name),
                    )
                    .with_help("say which, as in `parse::<i64>()` or `let n: i64 = …`"),
                    _ => Diagnostic::new(open.span, "the type of this value must be known here")
                        .with_help("annotate it where it is bound, as in `|line: Line| …`"),
                });
            }
        }
    }

    fn only_struct_with(&mut self, field: &str, span: Span) -> Option<TypeId> {
        let all = &self.types.declarations;
        let mut having = all.ids().filter(|&id| {
            all[id].kind == Type::Struct
                && all[id].variants[0].variant.fields.position(field).is_some()
        });
        let only = having.next().filter(|_| having.next().is_none())?;
        Some(self.types.table.applied(Type::Struct, Mark::Declared(only), &[], span))
    }

    /// `None` if too little is known of `subject`. After a fault, the answer is an unknown type.
    fn answer(&mut self, subject: TypeId, question: &Question, span: Span) -> Option<TypeId> {
        if let Question::Call(call) = question {
            return self.dispatch(*call, subject);
        }
        let (kind, parts) =
            (self.types.table.known_kind(subject)?, self.types.parts(subject).to_vec());
        let is_range = self.types.table.mark(subject) == Mark::Declared(DeclarationId::RANGE);
        Some(match (question, kind) {
            (Question::Field(..) | Question::Item, _) if is_range => self.integer(),
            (Question::Field(field, _), _)
                if let Some(at) = self.types.position(subject, field) =>
            {
                self.types.fields(subject, 0)[at as usize]
            }
            (Question::Field(field, _), _)
                if let Some(ty) = self.open_field(subject, field, span) =>
            {
                ty
            }
            (Question::Item, Type::List | Type::Set | Type::Option | Type::Result) => parts[0],
            (Question::Item, Type::Map) => self.types.tuple(&parts),
            (&Question::Element(index), Type::List | Type::Map) => {
                let wanted = if kind == Type::List { TypeId::NATURAL } else { parts[0] };
                if !self.types.table.unify(index, wanted) {
                    self.report(|types, _, _| {
                        Diagnostic::new(
                            span,
                            format!(
                                "{} is indexed by {}, not {}",
                                types.name(subject),
                                types.name(wanted),
                                types.name(index)
                            ),
                        )
                    });
                }
                parts[parts.len() - 1]
            }
            (Question::Cast, _) => self.cast(subject, span),
            _ => {
                self.report(|types, _, text| match question {
                    &Question::Field(Field::Named(ref field), name_span)
                        if let Some(name) = field.strip_prefix(RUST_METHOD) =>
                    {
                        let miss = Miss { name, name_span, whole: span };
                        no_method(types, text, subject, miss, name_span)
                    }
                    Question::Field(field, name) => no_such_field(types, subject, field, *name),
                    Question::Item => not_a_collection(types, subject, span),
                    _ => {
                        Diagnostic::new(span, format!("{} cannot be indexed", types.name(subject)))
                            .with_any_help(hint_for(types, subject))
                    }
                });
                self.types.table.unknown()
            }
        })
    }
}
