//! A pattern as a test, and as the `let`s of its variables.

use std::sync::Arc;

use super::variables::Bound;
use super::{BOOL, INT, Lowerer};
use crate::check::draft::{LocalId, NodeId, Pattern, PatternId, Sequence};
use crate::check::expr::{Arm, Expr, ExprId, Link, Operation, Statement, TypeId};
use crate::primitive::{BinaryOp, DataOp, Field, Primitive, UnaryOp};
use crate::variant::BUILT_IN;
use crate::{Span, Type, descend};

/// A part of the value being matched. Reading one is cheap, so each use reads it anew.
pub(super) struct Subject {
    whole: Bound,
    ty: TypeId,
    path: Vec<Projection>,
}

struct Projection {
    primitive: Primitive,
    operands: Vec<usize>,
    ty: TypeId,
}

impl Subject {
    pub(super) fn new(whole: Bound, ty: TypeId) -> Subject {
        Subject { whole, ty, path: Vec::new() }
    }
}

impl Lowerer<'_> {
    /// Whether `subject` matches. `None` if it always does.
    pub(super) fn test(&mut self, pattern: PatternId, subject: &mut Subject) -> Option<ExprId> {
        let mut tests = Vec::new();
        self.tests(pattern, subject, &mut tests);
        if tests.len() > 1 {
            Some(self.add(Expr::All(tests), self.draft[pattern].span, BOOL))
        } else {
            tests.pop()
        }
    }

    fn tests(&mut self, id: PatternId, subject: &mut Subject, out: &mut Vec<ExprId>) {
        let (node, is_untyped) = (&self.draft[id], self.types.is_none());
        let (span, ty) = (node.span, node.ty);
        let ask = |this: &mut Self, subject: &Subject, primitive| {
            let value = this.subject(subject, span);
            this.operation(value, Operation::Apply(primitive, Vec::new()), span, BOOL)
        };
        match &node.pattern {
            Pattern::Wild | Pattern::Bind(..) => {}
            Pattern::Value(value) => out.push(self.compare(subject, BinaryOp::Eq, *value, ty)),
            &Pattern::Range { start, end, inclusive } => {
                if start
                    .or(end)
                    .and_then(|bound| self.draft.literal(bound))
                    .is_some_and(|(bound, _)| bound.ty() == Type::Str)
                {
                    let (value, one) = (self.subject(subject, span), self.integer(1, span));
                    let len = self.operation(value, Operation::Unary(UnaryOp::Len), span, INT);
                    out.push(self.operation(len, Operation::Binary(BinaryOp::Eq, one), span, BOOL));
                }
                out.extend(start.map(|start| self.compare(subject, BinaryOp::Ge, start, ty)));
                out.extend(end.map(|end| {
                    self.compare(
                        subject,
                        if inclusive { BinaryOp::Le } else { BinaryOp::Lt },
                        end,
                        ty,
                    )
                }));
            }
            Pattern::Variant(constructor, _) if is_untyped || constructor.variant.siblings > 1 => {
                out.push(ask(self, subject, Primitive::Is(Arc::clone(&constructor.variant))));
            }
            Pattern::Tuple(Sequence { before, rest, after }) if is_untyped => {
                out.push(ask(
                    self,
                    subject,
                    Primitive::IsTuple {
                        fields: (before.len() + after.len()) as u32,
                        exact: rest.is_none(),
                    },
                ));
            }
            Pattern::Slice(Sequence { before, rest, after })
                if is_untyped || rest.is_none() || before.len() + after.len() > 0 =>
            {
                let (list, count) =
                    (self.subject(subject, span), self.integer(before.len() + after.len(), span));
                let len = self.operation(
                    list,
                    Operation::Apply(Primitive::Table(DataOp::ListLen), Vec::new()),
                    span,
                    INT,
                );
                let op = if rest.is_some() { BinaryOp::Ge } else { BinaryOp::Eq };
                out.push(self.operation(len, Operation::Binary(op, count), span, BOOL));
            }
            Pattern::Or(alternatives) if !self.chosen.contains_key(&id) => {
                let each: Option<Vec<_>> =
                    descend(|| alternatives.iter().map(|&each| self.test(each, subject)).collect());
                return out.extend(each.map(|each| self.add(Expr::Any(each), span, BOOL)));
            }
            _ => {}
        }
        self.for_each_part(id, subject, &mut |this, part, subject| this.tests(part, subject, out));
    }

    fn compare(&mut self, subject: &Subject, op: BinaryOp, value: NodeId, ty: TypeId) -> ExprId {
        let span = self.draft[value].span;
        let (left, right) = (self.subject(subject, span), self.expr(value));
        self.operation(left, self.binary(op, ty, right), span, BOOL)
    }

    /// Binds the variables of a pattern that `subject` matches.
    pub(super) fn bindings(
        &mut self,
        id: PatternId,
        subject: &mut Subject,
        out: &mut Vec<Statement>,
    ) {
        match &self.draft[id].pattern {
            &Pattern::Bind(local, _) => {
                let value = self.subject(subject, self.draft[id].span);
                self.bind_lowered(local, value, out);
            }
            Pattern::Or(alternatives) if !self.chosen.contains_key(&id) => {
                return self.alternatives(id, alternatives, subject, out);
            }
            _ => {}
        }
        self.for_each_part(id, subject, &mut |this, part, subject| {
            this.bindings(part, subject, out)
        });
    }

    /// Gathers the variables of whichever alternative matches in a tuple, and takes that apart.
    fn alternatives(
        &mut self,
        id: PatternId,
        alternatives: &[PatternId],
        subject: &mut Subject,
        out: &mut Vec<Statement>,
    ) {
        let (locals, span) = (self.variables_of(id), self.draft[id].span);
        if locals.is_empty() {
            return;
        }
        let types: Vec<_> =
            locals.iter().map(|&local| self.draft[local].ty.unwrap_or_default()).collect();
        let ty = self.types.as_mut().map(|all| all.tuple(&types)).unwrap_or_default();
        let mut arms = Vec::new();
        let gathered = loop {
            let alternative = alternatives[arms.len()];
            let condition = (arms.len() + 1 < alternatives.len())
                .then(|| self.test(alternative, subject))
                .flatten();
            let then = self.scoped(span, ty, |this, out| {
                descend(|| this.bindings(alternative, subject, out));
                let values = locals.iter().zip(&types).map(|(&local, &ty)| {
                    let value = this.read(local);
                    this.add(value, span, ty)
                });
                let tuple =
                    Expr::Apply(Primitive::Build(Arc::clone(&BUILT_IN.tuple)), values.collect());
                this.add(tuple, span, ty)
            });
            match condition {
                Some(condition) => arms.push(Arm { condition, then }),
                None if arms.is_empty() => break then,
                None => break self.add(Expr::If(arms, then), span, ty),
            }
        };
        let gathered = Subject::new(self.hold_lowered(gathered, out), ty);
        for ((local, ty), at) in locals.into_iter().zip(types).zip(0..) {
            let whole = self.subject(&gathered, span);
            let value = self.operation(
                whole,
                Operation::Apply(Primitive::Field(Field::At(at)), Vec::new()),
                span,
                ty,
            );
            self.bind_lowered(local, value, out);
        }
    }

    pub(super) fn variables_of(&mut self, pattern: PatternId) -> Vec<LocalId> {
        let (mut locals, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(id) = pending.pop() {
            self.spent += 1;
            match &self.draft[id].pattern {
                Pattern::Or(alternatives) => pending.push(alternatives[0]),
                other => pending.extend(other.children()),
            }
            if let Pattern::Bind(local, _) = self.draft[id].pattern {
                locals.push(local);
            }
        }
        locals
    }

    /// Visits each pattern directly inside `id`, with the part that it matches.
    fn for_each_part(
        &mut self,
        id: PatternId,
        subject: &mut Subject,
        visit: &mut dyn FnMut(&mut Self, PatternId, &mut Subject),
    ) {
        let draft = self.draft;
        if self.is_spent(draft[id].span) {
            return;
        }
        let mut part =
            |this: &mut Self, part: PatternId, primitive: Option<Primitive>, operands| {
                let depth = subject.path.len();
                subject.path.extend(primitive.map(|primitive| Projection {
                    primitive,
                    operands,
                    ty: draft[part].ty,
                }));
                descend(|| visit(this, part, subject));
                subject.path.truncate(depth);
            };
        let table = |op| Some(Primitive::Table(op));
        match &draft[id].pattern {
            Pattern::Bind(_, Some(inner)) => part(self, *inner, None, Vec::new()),
            Pattern::Or(_) if let Some(&chosen) = self.chosen.get(&id) => {
                part(self, chosen, None, Vec::new())
            }
            Pattern::Variant(constructor, fields) => {
                for &(at, field) in fields {
                    part(
                        self,
                        field,
                        Some(Primitive::Part(Arc::clone(&constructor.variant), at)),
                        Vec::new(),
                    );
                }
            }
            Pattern::Tuple(Sequence { before, after, .. }) => {
                let fields = before
                    .iter()
                    .zip((0..).map(Field::At))
                    .chain(after.iter().rev().zip((0..).map(Field::FromEnd)));
                for (&pattern, field) in fields {
                    part(
                        self,
                        pattern,
                        Some(Primitive::Field(self.field(draft[id].ty, &field).0)),
                        Vec::new(),
                    );
                }
            }
            Pattern::Slice(Sequence { before, rest, after }) => {
                before
                    .iter()
                    .zip(0..)
                    .for_each(|(&item, at)| part(self, item, table(DataOp::ListAt), vec![at]));
                after
                    .iter()
                    .rev()
                    .zip(0..)
                    .for_each(|(&item, back)| part(self, item, table(DataOp::FromEnd), vec![back]));
                rest.iter().for_each(|&rest| {
                    part(self, rest, table(DataOp::Middle), vec![before.len(), after.len()])
                });
            }
            _ => {}
        }
    }

    pub(super) fn subject(&mut self, subject: &Subject, span: Span) -> ExprId {
        let whole = self.read_bound(subject.whole);
        let whole = self.add(whole, span, subject.ty);
        self.spent += subject.path.len();
        let links = subject.path.iter().map(|Projection { primitive, operands, ty }| {
            let operands = operands.iter().map(|&operand| self.integer(operand, span)).collect();
            Link { operation: Operation::Apply(primitive.clone(), operands), span, ty: *ty }
        });
        let links: Vec<_> = links.collect();
        match links.last() {
            Some(&Link { ty, .. }) => self.add(Expr::Chain(whole, links), span, ty),
            None => whole,
        }
    }
}
