//! `if` and `match`.

use super::Resolver;
use crate::check::draft::{Arm, Condition, Form, NodeId};
use crate::check::expr::Literal;
use crate::check::suspect::Suspect;
use crate::syntax::ast::{self, Case, Syntax};

impl Resolver<'_> {
    /// With no `else`, every block's value is dropped.
    pub(super) fn conditional(
        &mut self,
        arms: &[(ast::Id, ast::Id)],
        otherwise: Option<ast::Id>,
    ) -> Form {
        let mut given = Vec::new();
        let arms = arms.iter().map(|&(condition, block)| {
            self.arm(Some(condition), |this| {
                let then = this.expr(block);
                if otherwise.is_some() {
                    return then;
                }
                given.extend(this.given_value(block, then));
                this.dropped(then)
            })
        });
        let arms = arms.collect();
        self.suspects.extend((!given.is_empty()).then_some(Suspect::NoElse(given)));
        Form::If(arms, otherwise.map(|otherwise| self.expr(otherwise)))
    }

    pub(super) fn cases(&mut self, value: ast::Id, cases: &[Case]) -> Form {
        let value = self.expr(value);
        let cases = cases.iter().map(|case| {
            let mark = self.scopes.mark();
            let resolved =
                (self.pattern(case.pattern), self.arm(case.guard, |this| this.expr(case.body)));
            self.scopes.restore(mark);
            resolved
        });
        Form::Match(value, cases.collect())
    }

    /// `then` sees what the condition binds.
    pub(super) fn arm(
        &mut self,
        condition: Option<ast::Id>,
        then: impl FnOnce(&mut Self) -> NodeId,
    ) -> Arm {
        let mark = self.scopes.mark();
        let conditions = condition.map(|condition| self.conditions(condition)).unwrap_or_default();
        let arm = Arm { conditions, then: then(self) };
        self.scopes.restore(mark);
        arm
    }

    pub(super) fn conditions(&mut self, condition: ast::Id) -> Vec<Condition> {
        let ast = self.ast;
        let parts = match &ast[condition].0 {
            Syntax::All(parts) if self.has_let(condition) => parts,
            _ => std::slice::from_ref(&condition),
        };
        let each = parts.iter().map(|&part| match ast[part].0 {
            Syntax::Let(pattern, value) => {
                Condition { value: self.expr(value), pattern: Some(self.pattern(pattern)) }
            }
            _ => Condition { value: self.expr(part), pattern: None },
        });
        each.collect()
    }

    pub(super) fn has_let(&self, condition: ast::Id) -> bool {
        let is_let = |&id: &ast::Id| matches!(self.ast[id].0, Syntax::Let(..));
        is_let(&condition)
            || matches!(&self.ast[condition].0, Syntax::All(parts) if parts.iter().any(is_let))
    }

    /// `{ value; }`
    pub(super) fn dropped(&mut self, value: NodeId) -> NodeId {
        let last = match &self.draft[value].form {
            Form::Block(_, None) => return value,
            Form::Block(_, Some(last)) => &self.draft[*last].form,
            other => other,
        };
        if matches!(last, Form::Literal(Literal::Unit) | Form::Assign(..)) {
            return value;
        }
        self.add(Form::Block(vec![super::Statement::dropping(value)], None), self.draft[value].span)
    }
}
