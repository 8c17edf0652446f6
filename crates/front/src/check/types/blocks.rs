//! The types of blocks, statements and branches.

use std::mem::replace;

use super::checker::{Checker, Expectation, Reason};
use crate::Type;
use crate::annotation::Annotation;
use crate::check::draft::{Arm, Binder, NodeId, PatternId, Role, Statement};
use crate::check::expr::TypeId;
use crate::syntax::Diagnostic;

const UNIT: TypeId = TypeId::of(Type::Unit);

impl Checker<'_, '_> {
    /// The operands of `&&`, or of `||`.
    pub(super) fn logic(&mut self, operands: &[NodeId], is_or: bool) -> TypeId {
        let faults_before = self.resolver.faults.count();
        self.check_is(operands[0], Type::Bool, Reason::Condition);
        if is_or && self.resolver.faults.count() > faults_before && self.misused_or(operands) {
            operands[1..].iter().for_each(|&operand| _ = self.infer(operand));
            return self.types.table.unknown();
        }
        let diverges = self.diverges;
        for &operand in &operands[1..] {
            let faults_before = self.resolver.faults.count();
            self.check_is(operand, Type::Bool, Reason::Condition);
            if is_or && self.resolver.faults.count() > faults_before {
                self.bare_alternative(operands[0], operand);
            }
        }
        self.diverges = diverges;
        TypeId::of(Type::Bool)
    }

    pub(super) fn never(&mut self) -> TypeId {
        self.diverges = true;
        self.types.table.unknown()
    }

    pub(super) fn loop_body(&mut self, body: NodeId) -> TypeId {
        let diverges = self.diverges;
        self.infer(body);
        self.diverges = diverges;
        UNIT
    }

    pub(super) fn block(
        &mut self,
        statements: &[Statement],
        value: Option<NodeId>,
        expected: Option<Expectation>,
    ) -> TypeId {
        let diverged_before = replace(&mut self.diverges, false);
        statements.iter().for_each(|statement| self.statement(statement));
        let ty = match value {
            Some(value) => self.pass_on(value, expected),
            None if self.diverges => self.never(),
            None => UNIT,
        };
        self.diverges |= diverged_before;
        ty
    }

    /// Branches, each with any pattern and conditions, of which one gives the value.
    pub(super) fn alternatives<'f>(
        &mut self,
        branches: impl Iterator<Item = (Option<(PatternId, TypeId)>, Option<&'f Arm>, NodeId)>,
        expected: Option<Expectation>,
    ) -> TypeId {
        let (diverged_before, mut all_diverge) = (self.diverges, true);
        let (faults_before, is_inferred) = (self.resolver.faults.count(), expected.is_none());
        let ty = expected.map_or_else(|| self.types.table.unknown(), |expected| expected.ty);
        let mut expected = expected.filter(|_| self.types.table.known_kind(ty).is_some());
        for (case, arm, branch) in branches {
            self.diverges = false;
            case.into_iter().for_each(|(pattern, matched)| self.pattern(pattern, matched));
            for condition in arm.iter().flat_map(|arm| &arm.conditions) {
                match condition.pattern {
                    Some(pattern) => {
                        let matched = self.infer(condition.value);
                        self.pattern(pattern, matched);
                    }
                    None => self.check_is(condition.value, Type::Bool, Reason::Condition),
                }
            }
            let first = Expectation::new(ty, Reason::Branch(branch));
            self.check(branch, expected.unwrap_or(Expectation::plain(ty)));
            expected = expected.or(self.types.table.known_kind(ty).map(|_| first));
            all_diverge &= self.diverges;
        }
        self.diverges = diverged_before || all_diverge;
        // If the branches disagree, the first may be the wrong one.
        let is_doubtful = is_inferred && self.resolver.faults.count() > faults_before;
        if is_doubtful { self.types.table.unknown() } else { ty }
    }

    fn statement(&mut self, &Statement { value, binder, ref annotation, role }: &Statement) {
        let span = self.draft()[value].span;
        let declared =
            (!matches!(annotation, Annotation::Absent)).then(|| self.annotation(annotation, span));
        let ty = match (declared, role) {
            (Some(ty), Role::Receiver(name)) => {
                let found = self.infer(value);
                self.receive(name, found, ty, span)
            }
            (_, Role::Unterminated) => {
                self.pass_on(value, Some(Expectation::new(UNIT, Reason::Unterminated)))
            }
            _ => self.pass_on(value, declared.map(Expectation::plain)),
        };
        match binder {
            Binder::Nothing => {}
            Binder::Local(local) => _ = self.bind(local, ty),
            Binder::Pattern(pattern, otherwise) => {
                self.pattern(pattern, ty);
                otherwise.into_iter().for_each(|otherwise| self.must_diverge(otherwise));
            }
        }
        self.wake();
    }

    fn must_diverge(&mut self, otherwise: NodeId) {
        let outer = replace(&mut self.diverges, false);
        self.infer(otherwise);
        if !replace(&mut self.diverges, outer) {
            self.report(|_, draft, _| {
                Diagnostic::new(draft[otherwise].span, "the `else` of a `let` must not finish")
                    .with_help("end it with `return`, `break`, `continue` or `panic!`; for a default, use `unwrap_or` or `match`")
            });
        }
    }
}
