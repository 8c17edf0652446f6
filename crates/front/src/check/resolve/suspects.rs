//! Noticing values that are dropped, and code that cannot run.

use super::Resolver;
use crate::check::draft::{Form, NodeId, Statement};
use crate::check::expr::Literal;
use crate::check::suspect::Suspect;
use crate::syntax::ast::{self, Item, MacroKind, Syntax};
use crate::{Span, descend};

impl Resolver<'_> {
    pub(super) fn suspect(&mut self, suspect: Suspect) {
        if self.template.is_none() {
            self.suspects.push(suspect);
        }
    }

    /// The part of `node`, the draft of `id`, that gives its value, unless that is plainly `()`.
    pub(super) fn given_value(&self, mut id: ast::Id, mut node: NodeId) -> Option<NodeId> {
        while let (Syntax::Block(_, last), span) = &self.ast[id] {
            id = (*last)?;
            if let Form::Block(_, Some(last)) = self.draft[node].form
                && self.draft[node].span == *span
            {
                node = last;
            }
        }
        match &self.ast[id].0 {
            _ if self.template.is_some() => None,
            Syntax::Macro(call) if !matches!(call.kind, MacroKind::Format) => None,
            Syntax::Assign { .. } | Syntax::If(_, None) | Syntax::Literal(Literal::Unit) => None,
            Syntax::While(..) | Syntax::Loop(_) | Syntax::For { .. } => None,
            Syntax::Break | Syntax::Continue | Syntax::Return(_) => None,
            _ => Some(node),
        }
    }

    /// The body of a loop, whose value is dropped.
    pub(super) fn body(&mut self, id: ast::Id) -> NodeId {
        let body = self.expr(id);
        self.suspects.extend(self.given_value(id, body).map(Suspect::LoopBody));
        body
    }

    /// Notes the first of a block's statements, or else its value, that follows one with no end.
    pub(super) fn check_reach(
        &mut self,
        items: &[Item<'_>],
        statements: &[Statement],
        last: Option<ast::Id>,
    ) {
        let followed = &statements[..statements.len().saturating_sub(usize::from(last.is_none()))];
        let Some(end) = followed.iter().find(|it| self.never_finishes(it.value)) else { return };
        let cause = self.draft[end.value].span;
        let written = items.iter().filter_map(|item| match *item {
            Item::Let { ref binding, value, .. } => {
                Some(self.ast[binding.pattern].1.to(self.ast[value].1))
            }
            Item::Expr { value, .. } => Some(self.ast[value].1),
            _ => None,
        });
        let is_later = |span: &Span| span.start >= cause.end;
        if let Some(span) = written.chain(last.map(|last| self.ast[last].1)).find(is_later) {
            self.suspect(Suspect::Unreachable(span, cause));
        }
    }

    /// Looks only at what ends each block, so that no statement is visited for several.
    fn never_finishes(&self, id: NodeId) -> bool {
        let never = |id| descend(|| self.never_finishes(id));
        match &self.draft[id].form {
            Form::Return(_) | Form::Break | Form::Continue | Form::Exit(..) => true,
            Form::Throw(_) | Form::Panic(_) | Form::Fail | Form::Loop { breaks: false, .. } => true,
            Form::Block(statements, last) => {
                last.or(statements.last().map(|it| it.value)).is_some_and(never)
            }
            Form::If(arms, Some(otherwise)) => {
                never(*otherwise) && arms.iter().all(|arm| never(arm.then))
            }
            Form::Match(_, cases) => {
                !cases.is_empty() && cases.iter().all(|(_, arm)| never(arm.then))
            }
            _ => false,
        }
    }
}
