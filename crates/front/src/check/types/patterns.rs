//! The types of patterns.

use super::checker::{Checker, Question};
use super::conversions::hint_for;
use super::table::Kinds;
use crate::check::draft::{LocalId, Pattern, PatternId, Sequence};
use crate::check::expr::TypeId;
use crate::primitive::Field;
use crate::syntax::{Advice, Diagnostic};
use crate::{Span, Type, descend};

impl Checker<'_, '_> {
    /// Checks a pattern against a value of type `matched`.
    pub(super) fn pattern(&mut self, id: PatternId, matched: TypeId) {
        let node = &mut self.resolver.draft[id];
        let (pattern, span) = (std::mem::replace(&mut node.pattern, Pattern::Wild), node.span);
        node.ty = matched;
        descend(|| self.pattern_rule(&pattern, matched, span));
        self.resolver.draft[id].pattern = pattern;
    }

    fn pattern_rule(&mut self, pattern: &Pattern, matched: TypeId, span: Span) {
        match pattern {
            Pattern::Wild => {}
            Pattern::Bind(local, inner) => {
                self.variable(*local, matched, span);
                inner.iter().for_each(|&inner| self.pattern(inner, matched));
            }
            Pattern::Value(value) => {
                let ty = self.infer(*value);
                self.fits(ty, matched, span);
                self.require(crate::annotation::Bound::Compare, ty, span);
            }
            Pattern::Range { start, end, .. } => {
                for &bound in start.iter().chain(end) {
                    let ty = self.infer(bound);
                    self.fits(ty, matched, span);
                    if !self
                        .types
                        .table
                        .narrow(ty, Kinds::from_iter([Type::Int, Type::Float, Type::Str]))
                    {
                        self.report(|_, _, _| {
                            Diagnostic::new(
                                span,
                                "a range in a pattern is of numbers or of characters",
                            )
                        });
                    }
                }
            }
            Pattern::Variant(constructor, fields) => {
                let (ty, types) = self.construct(constructor, 0, span);
                self.fits(ty, matched, span);
                fields.iter().for_each(|&(at, field)| self.pattern(field, types[at as usize]));
            }
            Pattern::Tuple(Sequence { before, rest: None, .. }) => {
                let types: Vec<_> = before.iter().map(|_| self.types.table.unknown()).collect();
                let ty = if types.is_empty() {
                    TypeId::of(Type::Unit)
                } else {
                    self.types.tuple(&types)
                };
                self.fits(ty, matched, span);
                before.iter().zip(types).for_each(|(&field, ty)| self.pattern(field, ty));
            }
            Pattern::Tuple(Sequence { before, after, .. }) => {
                let count = (before.len() + after.len()) as u32;
                if count > 0 {
                    self.ask(matched, Question::Field(Field::FromEnd(count - 1), span), span);
                }
                let fields = before
                    .iter()
                    .zip((0..).map(Field::At))
                    .chain(after.iter().rev().zip((0..).map(Field::FromEnd)));
                for (&part, field) in fields {
                    let ty = self.ask(matched, Question::Field(field, span), span);
                    self.pattern(part, ty);
                }
            }
            Pattern::Slice(Sequence { before, rest, after }) => {
                let taken = (before.len() + after.len()) as u32;
                let length =
                    self.types.length(matched).and_then(|length| length.checked_sub(taken));
                let (ty, item) = self.list(length.filter(|_| rest.is_some()), span, None);
                self.fits(ty, matched, span);
                before.iter().chain(after).for_each(|&part| self.pattern(part, item));
                rest.iter().for_each(|&rest| self.pattern(rest, ty));
            }
            Pattern::Or(alternatives) => {
                alternatives.iter().for_each(|&each| self.pattern(each, matched))
            }
        }
    }

    fn variable(&mut self, local: LocalId, matched: TypeId, span: Span) {
        let name = &self.resolver.text[self.draft()[local].span.range()];
        if !self.bind(local, matched) {
            self.report(|types, draft, _| {
                let first = types.name(draft[local].ty.unwrap_or(matched));
                Diagnostic::new(
                    span,
                    format!(
                        "this is {} here, but {first} in an earlier alternative",
                        types.name(matched)
                    ),
                )
            });
        } else if let Some(owner) = self
            .types
            .declaration(matched)
            .filter(|it| it.kind == Type::Enum && it.tag(name).is_some())
            && !self.draft()[local].is_temporary
        {
            let help = Advice::write(self.draft()[local].span, format!("{}::{name}", owner.name));
            self.report(|_, _, _| {
                Diagnostic::new(
                    span,
                    "this is a new variable, which matches anything, and not the variant",
                )
                .with_help(help)
            });
        }
    }

    fn fits(&mut self, pattern: TypeId, matched: TypeId, span: Span) {
        if !self.types.table.unify(pattern, matched) {
            self.report(|types, _, _| {
                let wrap = (types.kind(matched) == Type::Option)
                    .then(|| "to match what it holds, write `Some(…)`".to_owned());
                Diagnostic::new(
                    span,
                    format!(
                        "this pattern is for {}, but the value is {}",
                        types.name(pattern),
                        types.name(matched)
                    ),
                )
                .with_any_help(wrap.or_else(|| hint_for(types, matched)))
            });
        }
    }
}
