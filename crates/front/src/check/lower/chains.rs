//! Chains of operations, calls of the library, and writes.

use std::sync::Arc;

use super::{INT, Lowerer};
use crate::check::draft::{self, CallId, LocalId, NodeId, Place, Resolution, Step, Target};
use crate::check::expr::{Expr, ExprId, Link, Literal, Operation, Statement, TypeId};
use crate::check::suspect::Suspect;
use crate::library::{self, Body};
use crate::primitive::{
    BinaryOp, DataOp, Edit, Field, PathStep, Primitive, RegexOp, Signature, Write,
};
use crate::syntax::{Diagnostic, span_within};
use crate::{Span, Type};

/// A chain being lowered.
struct SoFar {
    first: ExprId,
    links: Vec<Link>,
}

impl Lowerer<'_> {
    /// A link that is a template binds the result so far, so a chain may become a flat block.
    pub(super) fn chain(&mut self, id: NodeId, first: NodeId, links: &[draft::Link]) -> ExprId {
        let ((span, ty), folds) =
            (self.place_and_type(id), self.is_in_const || self.draft[id].within.is_some());
        self.scoped(span, ty, |this, out| {
            let (mut operand, mut links) = (this.draft[first].ty.unwrap_or_default(), links);
            let first = match links.split_first() {
                Some((link, later)) if let Some((local, body)) = this.inlined(link) => {
                    this.bind(local, first, body, out);
                    (operand, links) = (link.ty, later);
                    this.expr(body)
                }
                _ => this.expr(first),
            };
            let mut so_far = SoFar { first, links: Vec::with_capacity(links.len()) };
            for link in links {
                so_far = this.link(so_far, operand, link, folds, out);
                operand = link.ty;
            }
            this.close(so_far, Some(span))
        })
    }

    fn link(
        &mut self,
        mut so_far: SoFar,
        operand: TypeId,
        link: &draft::Link,
        folds: bool,
        out: &mut Vec<Statement>,
    ) -> SoFar {
        if let Some((local, body)) = self.inlined(link) {
            let receiver = self.close(so_far, None);
            self.bind_lowered(local, receiver, out);
            return SoFar { first: self.expr(body), links: Vec::new() };
        }
        let operation = match link.operation {
            draft::Operation::Unary(op) => match self.extension(op.signature(), operand) {
                Some(primitive) => Operation::Apply(primitive, Vec::new()),
                None => Operation::Unary(op),
            },
            draft::Operation::Binary(op, right) => {
                let right = self.expr(right);
                self.binary(op, operand, right)
            }
            draft::Operation::Call(ref arguments) => Operation::Call(self.each(arguments)),
            draft::Operation::Field(ref field, _) => {
                Operation::Apply(Primitive::Field(self.field(operand, field).0), Vec::new())
            }
            draft::Operation::Method(call) => self.method(call),
            draft::Operation::Inline(..) => unreachable!("it is in line"),
        };
        match (folds && so_far.links.is_empty())
            .then(|| self.fold(so_far.first, &operation))
            .flatten()
        {
            Some(folded) => so_far.first = self.add(folded, link.span, link.ty),
            None => so_far.links.push(Link { operation, span: link.span, ty: link.ty }),
        }
        so_far
    }

    fn close(&mut self, SoFar { first, links }: SoFar, whole: Option<Span>) -> ExprId {
        let Some(&Link { span, ty, .. }) = links.last() else { return first };
        self.add(Expr::Chain(first, links), whole.unwrap_or(span), ty)
    }

    fn inlined(&self, link: &draft::Link) -> Option<(LocalId, NodeId)> {
        match link.operation {
            draft::Operation::Inline(local, body) => Some((local, body)),
            draft::Operation::Method(call)
                if let Some(Resolution::Inline(local, body)) = self.draft[call].resolution =>
            {
                Some((local?, body))
            }
            _ => None,
        }
    }

    pub(super) fn binary(&self, op: BinaryOp, operand: TypeId, right: ExprId) -> Operation {
        match self.extension(op.signature(), operand) {
            Some(primitive) => Operation::Apply(primitive, vec![right]),
            None => Operation::Binary(op, right),
        }
    }

    /// What an operator is on a type that is no scalar.
    fn extension(&self, signature: &Signature, operand: TypeId) -> Option<Primitive> {
        let kind = self.kind(operand).filter(|&kind| signature.overload(kind).is_none())?;
        library::extension(signature, kind).map(Primitive::Table)
    }

    /// `field` by its position if that is known, and its type.
    pub(super) fn field(&self, record: TypeId, field: &Field) -> (Field, TypeId) {
        let known = self.types.as_ref().and_then(|types| {
            let at = types.position(record, field)?;
            Some((Field::At(at), types.fields(record, 0)[at as usize]))
        });
        known.unwrap_or_else(|| (field.clone(), TypeId::default()))
    }

    fn method(&mut self, id: CallId) -> Operation {
        let call = &self.draft[id];
        let Some(Resolution::Primitive(function)) = call.resolution else {
            unreachable!("every call has been decided")
        };
        match function.body {
            Body::Unary(op) => Operation::Unary(op),
            Body::Binary(op) => Operation::Binary(op, self.expr(call.arguments[0])),
            Body::Table(op) => Operation::Apply(Primitive::Table(op), self.each(&call.arguments)),
            Body::Regex(op) => {
                Operation::Apply(self.regex(op, call.arguments[0]), self.each(&call.arguments[1..]))
            }
            Body::Edit(_) | Body::Template(_) => unreachable!("it is not an operation on a value"),
        }
    }

    fn regex(&mut self, op: RegexOp, pattern: NodeId) -> Primitive {
        let fault = match self.draft.literal(pattern) {
            Some((Literal::Str(text), literal)) => match self.regexes.compile(text) {
                Ok(regex) => return Primitive::Regex(op, regex),
                Err((message, bytes)) => Diagnostic::new(bytes.map_or(literal, |bytes| span_within(self.text, literal, bytes)), message),
            },
            _ => Diagnostic::new(self.draft[pattern].span, "a regular expression is a string literal or a `const`")
                .with_help("it is compiled when the text is loaded; for plain text, use `contains` or `replace`"),
        };
        self.faults.report(|| fault);
        Primitive::List
    }

    /// A call on a place or on a type.
    pub(super) fn free_call(&mut self, id: CallId, ty: TypeId) -> ExprId {
        let call = &self.draft[id];
        let span = call.site.span;
        match (call.resolution, &call.target) {
            (Some(Resolution::Inline(Some(receiver), body)), Target::Place(place)) => {
                self.scoped(span, ty, |this, out| {
                    let value = this.read_place(place, span);
                    this.bind_lowered(receiver, value, out);
                    this.expr(body)
                })
            }
            (Some(Resolution::Inline(_, body)), _) => self.expr(body),
            (Some(Resolution::Primitive(function)), Target::Place(place)) => {
                if let Body::Edit(edit) = function.body {
                    let write = self.write(place, edit, &call.arguments, span);
                    return self.add(write, span, ty);
                }
                let (receiver, operation) = (self.read_place(place, span), self.method(id));
                self.operation(receiver, operation, span, ty)
            }
            _ => unreachable!("every call has been decided"),
        }
    }

    /// Reads a place for a method that turned out not to change it.
    fn read_place(&mut self, place: &Place, span: Span) -> ExprId {
        let (root, mut ty) = (self.read(place.root), self.draft[place.root].ty.unwrap_or_default());
        let first = self.add(root, span, ty);
        let links = place.steps.iter().map(|&(ref step, span)| {
            let whole = ty;
            let operation = match *step {
                Step::Field(ref field, _) => {
                    let (field, part) = self.field(whole, field);
                    ty = part;
                    Operation::Apply(Primitive::Field(field), Vec::new())
                }
                Step::Index(key) | Step::Entry { key, .. } => {
                    ty = self.element(whole);
                    let key = self.operand(key, span);
                    match (step, self.kind(whole)) {
                        (Step::Index(_), None | Some(Type::List)) => {
                            Operation::Apply(Primitive::Table(DataOp::ListIndex), vec![key])
                        }
                        _ => Operation::Apply(Primitive::Table(DataOp::MapIndex), vec![key]),
                    }
                }
            };
            Link { operation, span, ty }
        });
        let links = links.collect();
        self.close(SoFar { first, links }, None)
    }

    pub(super) fn write(
        &mut self,
        place: &Place,
        edit: Edit,
        arguments: &[NodeId],
        span: Span,
    ) -> Expr {
        let (mut ty, mut operands) = (self.draft[place.root].ty.unwrap_or_default(), Vec::new());
        let mut last_holder = ty;
        let path = place.steps.iter().map(|(step, _)| {
            last_holder = ty;
            let (lowered, operand) = match *step {
                Step::Field(ref field, _) => {
                    let (field, part) = self.field(ty, field);
                    ty = part;
                    return PathStep::Field(field);
                }
                Step::Index(index) => (PathStep::Index, index),
                Step::Entry { key, place: None } => (PathStep::Key, key),
                Step::Entry { place: Some(place), .. } => (PathStep::Entry, place),
            };
            ty = self.element(ty);
            operands.push(self.operand(operand, span));
            lowered
        });
        let write = Arc::new(Write { path: path.collect(), edit });
        if let (Edit::Set, Some(&(Step::Index(_), key))) = (edit, place.steps.last())
            && self.kind(last_holder) == Some(Type::Map)
        {
            self.suspects.push(Suspect::AssignedKey(key));
        }
        operands.extend(self.each(arguments));
        Expr::Write(self.variable(place.root), write, operands)
    }

    fn operand(&mut self, local: LocalId, span: Span) -> ExprId {
        let value = self.read(local);
        self.add(value, span, self.draft[local].ty.unwrap_or(INT))
    }

    /// The type of a list's items or a map's values.
    fn element(&self, collection: TypeId) -> TypeId {
        self.types
            .as_ref()
            .and_then(|types| types.parts(collection).last().copied())
            .unwrap_or_default()
    }
}
