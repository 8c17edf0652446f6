//! `if`, `match` and `let` with a pattern, as tests in order.
//!
//! An arm that can fail after it has bound something becomes a statement that exits a label with
//! its value, so nothing is written out twice.

use std::sync::Arc;

use super::coverage::{self, Coverage};
use super::patterns::Subject;
use super::variables::Bound;
use super::{Lowerer, UNIT};
use crate::check::draft::{self, Condition, NodeId, Pattern, PatternId};
use crate::check::expr::{Arm, Expr, ExprId, LabelId, Literal, Statement, TypeId};
use crate::check::suspect::Suspect;
use crate::primitive::Primitive;
use crate::syntax::{Diagnostic, quote};
use crate::{Span, Type, descend};

/// How many ways to match one pattern a guard may be tried on.
const MAX_WAYS: usize = 64;

/// An arm, with the value and the pattern that come before its conditions in a `match`.
#[derive(Clone, Copy)]
struct Case<'d> {
    head: Option<(Bound, PatternId)>,
    conditions: &'d [Condition],
    then: NodeId,
    /// Whether the head is sure to match, once the cases before have not.
    is_certain: bool,
}

impl<'d> Lowerer<'d> {
    pub(super) fn conditional(
        &mut self,
        id: NodeId,
        arms: &'d [draft::Arm],
        otherwise: Option<NodeId>,
    ) -> ExprId {
        let (span, ty) = self.place_and_type(id);
        self.scoped(span, ty, |this, out| {
            let case = |arm: &'d draft::Arm| Case {
                head: None,
                conditions: &arm.conditions,
                then: arm.then,
                is_certain: false,
            };
            let mut cases: Vec<_> = arms.iter().map(case).collect();
            if let [Condition { value, pattern: Some(pattern) }, ref later @ ..] =
                *cases[0].conditions
            {
                (cases[0].head, cases[0].conditions) =
                    (Some((this.hold(value, id, out), pattern)), later);
            }
            this.choose(id, &cases, |this| match otherwise {
                Some(otherwise) => this.expr(otherwise),
                None => this.unit(span),
            })
        })
    }

    pub(super) fn cases(
        &mut self,
        id: NodeId,
        value: NodeId,
        arms: &'d [(PatternId, draft::Arm)],
        is_trusted: bool,
    ) -> ExprId {
        let (span, ty) = self.place_and_type(id);
        let rows: Vec<_> =
            arms.iter().map(|(pattern, arm)| (*pattern, !arm.conditions.is_empty())).collect();
        let is_certain = self.types.is_some()
            && (is_trusted || self.covers(&rows, self.draft[value].span, true));
        self.scoped(span, ty, |this, out| {
            let matched = this.hold(value, id, out);
            let cases = arms.iter().zip(1..).map(|((pattern, arm), count)| Case {
                head: Some((matched, *pattern)),
                conditions: &arm.conditions,
                then: arm.then,
                is_certain: is_certain && count == arms.len() && arm.conditions.is_empty(),
            });
            this.choose(id, &cases.collect::<Vec<_>>(), |this| this.unmatched(is_certain, span, ty))
        })
    }

    /// `let pattern = value else { otherwise };`
    pub(super) fn unpack(
        &mut self,
        pattern: PatternId,
        value: NodeId,
        otherwise: Option<NodeId>,
        scope: NodeId,
        out: &mut Vec<Statement>,
    ) {
        let (span, is_trusted) = (
            self.draft[pattern].span,
            self.draft[scope].within.is_some()
                && self.draft[value].span == self.draft[pattern].span,
        );
        let is_certain = otherwise.is_none()
            && self.types.is_some()
            && (is_trusted || self.covers(&[(pattern, false)], span, false));
        let mut subject = Subject::new(self.hold(value, scope, out), self.draft[pattern].ty);
        if let Some(condition) = (!is_certain).then(|| self.test(pattern, &mut subject)).flatten() {
            let failure = self.scoped(span, UNIT, |this, out| {
                out.extend(otherwise.map(|otherwise| Statement::dropping(this.expr(otherwise))));
                this.unmatched(otherwise.is_some(), span, UNIT)
            });
            let then = self.unit(span);
            out.push(Statement::dropping(self.add(
                Expr::If(vec![Arm { condition, then }], failure),
                span,
                UNIT,
            )));
        }
        self.bindings(pattern, &mut subject, out);
    }

    /// What happens when nothing matches. Where only Rust's types rule that out, it throws.
    fn unmatched(&mut self, is_impossible: bool, span: Span, ty: TypeId) -> ExprId {
        const MESSAGE: &str = "no pattern matches this value";
        let expr = match is_impossible || self.types.is_none() {
            true => Expr::Apply(Primitive::Stuck(MESSAGE.into()), Vec::new()),
            false => Expr::Throw(Arc::new(MESSAGE.to_owned())),
        };
        self.add(expr, span, ty)
    }

    /// Whether the rows, each a pattern and whether it has a guard, match every value.
    fn covers(&mut self, rows: &[(PatternId, bool)], span: Span, is_match: bool) -> bool {
        let shapes: Vec<_> =
            rows.iter().map(|&(pattern, guarded)| (self.shape(pattern), guarded)).collect();
        let Some(types) = &self.types else { return false };
        let (subject, help) = match is_match {
            true => ("this `match`", "add an arm for it, or one for `_`"),
            false => ("this pattern", "use `let … else`, `if let` or `match`"),
        };
        let fault = match coverage::check(types, &shapes, &mut self.coverage_budget) {
            Coverage::Complete { unreachable, needs_rust_types } => {
                let arms = unreachable.into_iter().map(|row| self.draft[rows[row].0].span);
                self.suspects.extend(arms.map(Suspect::Arm));
                return !needs_rust_types;
            }
            Coverage::Misses(value) => {
                Diagnostic::new(span, format!("{subject} does not cover {}", quote(&value)))
                    .with_help(help)
            }
            Coverage::TooHard => {
                Diagnostic::new(span, format!("{subject} has too many cases to check"))
                    .with_help("end it with an arm for `_`")
            }
        };
        self.faults.report(|| fault);
        false
    }

    fn choose(
        &mut self,
        id: NodeId,
        cases: &[Case<'d>],
        otherwise: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let (span, ty) = self.place_and_type(id);
        let is_plain = |case: &Case<'_>| match case.conditions {
            [] => true,
            [Condition { pattern: None, .. }] => case.head.is_none(),
            _ => false,
        };
        if cases.iter().all(is_plain) {
            return self.plain(id, cases, otherwise);
        }
        let done = self.label();
        let body = self.scoped(span, ty, |this, out| {
            for case in cases {
                out.push(Statement::dropping(this.attempt(id, *case, done)));
            }
            match cases.last().is_some_and(|last| last.is_certain) {
                true => this.unmatched(true, span, ty),
                false => otherwise(this),
            }
        });
        self.add(Expr::Label(done, body), span, ty)
    }

    /// Cases that have one test each, as an `if`.
    fn plain(
        &mut self,
        id: NodeId,
        cases: &[Case<'d>],
        otherwise: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let ((span, ty), folds) = (self.place_and_type(id), self.draft[id].within.is_some());
        let (mut arms, mut last) = (Vec::with_capacity(cases.len()), None);
        let mut reached = self.out.functions.len();
        for case in cases {
            let is_reached = last.is_none();
            let condition = match (case.head, case.conditions.first()) {
                _ if case.is_certain => None,
                (Some((matched, pattern)), _) => {
                    self.test(pattern, &mut Subject::new(matched, self.draft[pattern].ty))
                }
                (None, condition) => condition.map(|condition| self.expr(condition.value)),
            };
            let condition = match condition.map(|condition| &self.out[condition].expr) {
                Some(Expr::Literal(Literal::Bool(false))) if folds => continue,
                Some(Expr::Literal(Literal::Bool(true))) if folds => None,
                _ => condition,
            };
            let then =
                self.with_bindings(case.head, true, self.place_and_type(case.then), |this| {
                    this.expr(case.then)
                });
            match (condition, last) {
                // What cannot be reached is lowered only for its faults.
                (_, Some(_)) => {}
                (Some(condition), _) => arms.push(Arm { condition, then }),
                (None, _) => last = Some(then),
            }
            if is_reached {
                reached = self.out.functions.len();
            }
            if last.is_some() && folds {
                break;
            }
        }
        // Machines compile every function, and no scope holds what these would capture.
        for index in reached..self.out.functions.len() {
            self.out.functions[index].body = self.unmatched(true, span, ty);
            self.out.functions[index].captures.clear();
        }
        let last = last.unwrap_or_else(|| otherwise(self));
        if arms.is_empty() { last } else { self.add(Expr::If(arms, last), span, ty) }
    }

    /// With `is_final`, nothing tests the value again, so a copy that holds it can let go.
    fn with_bindings(
        &mut self,
        head: Option<(Bound, PatternId)>,
        is_final: bool,
        (span, ty): (Span, TypeId),
        inside: impl FnOnce(&mut Self) -> ExprId,
    ) -> ExprId {
        let Some((matched, pattern)) = head else { return inside(self) };
        self.scoped(span, ty, |this, out| {
            let mut subject = Subject::new(matched, this.draft[pattern].ty);
            this.bindings(pattern, &mut subject, out);
            if is_final
                && out.is_empty()
                && this
                    .kind(this.draft[pattern].ty)
                    .is_none_or(|kind| matches!(kind, Type::List | Type::Tuple | Type::Struct))
            {
                out.push(Statement::dropping(this.subject(&subject, span)));
            }
            inside(this)
        })
    }

    /// Exits `done` with the value of `case` if all its tests hold, and otherwise is `()`.
    fn attempt(&mut self, id: NodeId, case: Case<'d>, done: LabelId) -> ExprId {
        let span = self.draft[id].span;
        descend(|| match (case.head, case.conditions) {
            (Some((_, pattern)), _) => self.scoped(span, UNIT, |this, out| {
                let ways =
                    if case.conditions.is_empty() { vec![Vec::new()] } else { this.ways(pattern) };
                for way in ways {
                    this.chosen.extend(way.iter().copied());
                    out.push(Statement::dropping(this.attempt_one_way(id, case, done)));
                    way.iter().for_each(|(choice, _)| _ = this.chosen.remove(choice));
                }
                this.unit(span)
            }),
            (None, []) => {
                let value = self.expr(case.then);
                self.add(Expr::Exit(done, value), span, UNIT)
            }
            (None, &[Condition { value, pattern: None }, ref conditions @ ..]) => {
                let (condition, then) =
                    (self.expr(value), self.attempt(id, Case { conditions, ..case }, done));
                self.only_if(Some(condition), then, span)
            }
            (None, &[Condition { value, pattern: Some(pattern) }, ref conditions @ ..]) => self
                .scoped(span, UNIT, |this, out| {
                    let head = Some((this.hold(value, id, out), pattern));
                    this.attempt(id, Case { head, conditions, ..case }, done)
                }),
        })
    }

    fn attempt_one_way(&mut self, id: NodeId, case: Case<'d>, done: LabelId) -> ExprId {
        let span = self.draft[id].span;
        let tested = case.head.filter(|_| !case.is_certain);
        let condition = tested.and_then(|(matched, pattern)| {
            self.test(pattern, &mut Subject::new(matched, self.draft[pattern].ty))
        });
        let rest = Case { head: None, is_certain: false, ..case };
        let then =
            self.with_bindings(case.head, case.conditions.is_empty(), (span, UNIT), |this| {
                this.attempt(id, rest, done)
            });
        self.only_if(condition, then, span)
    }

    fn only_if(&mut self, condition: Option<ExprId>, then: ExprId, span: Span) -> ExprId {
        let Some(condition) = condition else { return then };
        let otherwise = self.unit(span);
        self.add(Expr::If(vec![Arm { condition, then }], otherwise), span, UNIT)
    }

    /// A guard that fails is tried again on each other way that its pattern matches. Each way is a
    /// choice for every `|` whose alternatives may overlap.
    fn ways(&mut self, pattern: PatternId) -> Vec<Vec<(PatternId, PatternId)>> {
        let ways = self.expand(pattern, true).or_else(|| self.expand(pattern, false));
        ways.unwrap_or_else(|| {
            self.faults.report(|| {
                Diagnostic::new(
                    self.draft[pattern].span,
                    format!("a guard can be tried on at most {MAX_WAYS} overlapping alternatives"),
                )
                .with_help("split the arm")
            });
            vec![Vec::new()]
        })
    }

    /// Without `all`, it leaves alone the alternatives that bind nothing.
    fn expand(&mut self, id: PatternId, all: bool) -> Option<Vec<Vec<(PatternId, PatternId)>>> {
        let draft = self.draft;
        let mut ways = vec![Vec::new()];
        if let Pattern::Or(alternatives) = &draft[id].pattern {
            let each = alternatives
                .iter()
                .map(|&each| descend(|| self.expand(each, all)))
                .collect::<Option<Vec<_>>>()?;
            let is_simple =
                each.iter().all(|ways| ways.len() == 1) && are_disjoint(draft, alternatives);
            if !is_simple && (all || !self.variables_of(id).is_empty()) {
                let chosen = alternatives.iter().zip(each).flat_map(|(&each, ways)| {
                    ways.into_iter().map(move |way| [vec![(id, each)], way].concat())
                });
                ways = chosen.collect();
            }
            return (ways.len() <= MAX_WAYS).then_some(ways);
        }
        for part in draft[id].pattern.children() {
            let own = descend(|| self.expand(part, all))
                .filter(|own| own.len() * ways.len() <= MAX_WAYS)?;
            ways = ways
                .iter()
                .flat_map(|way| own.iter().map(move |more| [&way[..], more].concat()))
                .collect();
        }
        Some(ways)
    }
}

/// Whether it is plain that no value matches two of them, or that they only test a scalar.
fn are_disjoint(draft: &draft::Draft, alternatives: &[PatternId]) -> bool {
    let mut tags = std::collections::HashSet::new();
    alternatives.iter().all(|&each| match &draft[each].pattern {
        Pattern::Variant(constructor, _) => tags.insert(constructor.variant.tag),
        other => matches!(other, Pattern::Value(_) | Pattern::Range { .. }),
    })
}
