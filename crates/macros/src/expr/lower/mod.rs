//! From Rust's syntax to the language's: names are resolved, and what it lacks is refused.

mod expression;
mod items;
mod leaf;

use std::collections::HashMap;

use proc_macro2::Span;
use quote::quote_spanned;
use stackwell_front::check::Graph;
use syn::ext::IdentExt;
use syn::{Error, Ident, Pat, Result, Stmt};

use self::items::Targets;
use super::ast::{
    DeadEnd, Expr, Extent, Form, Item, LabelId, Program, Statement, Variable, VariableId,
};

pub fn program(text: &[Stmt]) -> Result<Program> {
    let mut lowering = Lowering::default();
    let body = lowering.function_body(|this| this.statements(text, Span::call_site()))?;
    let Lowering { variables, expressions, items, mentions, .. } = lowering;
    let recursive = Graph::new(items.len(), mentions).on_cycle();
    Ok(Program {
        body,
        items: items.into_iter().flatten().collect(),
        recursive,
        variables,
        expressions,
    })
}

/// Whether [`program`] failed on a form that only the front end has.
pub fn needs_data(error: &Error) -> bool {
    error.to_string() == leaf::DATA
}

#[derive(Default)]
struct Lowering {
    variables: Vec<Variable>,
    expressions: usize,
    /// The variables in scope, innermost last.
    scope: Vec<VariableId>,
    /// The closures being lowered, innermost last.
    closures: Vec<OpenClosure>,
    /// Each is `None` until its body has been lowered.
    items: Vec<Option<Item>>,
    item_of: HashMap<VariableId, usize>,
    /// The item being lowered, and its first variable.
    open_item: Option<(usize, VariableId)>,
    /// From an item to one that it names.
    mentions: Vec<(u32, u32)>,
    targets: Targets,
    /// The labels round the loops being lowered.
    pending_end: Vec<LabelId>,
    /// By label: whether anything jumps to it.
    is_left: Vec<bool>,
}

struct OpenClosure {
    /// Variables with smaller ids are from outside.
    first_own: VariableId,
    captures: Vec<VariableId>,
    /// The `let`s of the items that it names.
    items: Vec<Statement>,
}

impl Lowering {
    fn node(&mut self, extent: Extent, form: Form) -> Expr {
        self.expressions += 1;
        Expr { id: self.expressions - 1, extent, form }
    }

    fn unit(&mut self, span: Span) -> Expr {
        self.node(Extent::at(span), Form::Literal(quote_spanned!(span=> ())))
    }

    /// `statements; value`.
    fn sequence(&mut self, statements: Vec<Statement>, value: Expr, extent: Extent) -> Expr {
        if statements.is_empty() {
            return value;
        }
        self.node(extent, Form::Block(statements, Box::new(value)))
    }

    /// `effect; value`.
    fn after(&mut self, effect: Expr, value: Expr) -> Expr {
        let extent = effect.extent;
        self.sequence(vec![Statement { binds: None, value: effect }], value, extent)
    }

    fn block(&mut self, block: &syn::Block) -> Result<Expr> {
        self.statements(&block.stmts, block.brace_token.span.join())
    }

    fn statements(&mut self, text: &[Stmt], span: Span) -> Result<Expr> {
        let outer = self.scope.len();
        let mut items = self.items(text)?.into_iter();
        let is_item = |statement: &Stmt| matches!(statement, Stmt::Item(syn::Item::Fn(_)));
        let all = text.iter().filter(|statement| !is_empty(statement));
        let text: Vec<_> = all.clone().filter(|statement| !is_item(statement)).collect();
        let mut statements = Vec::new();
        for statement in all {
            if let Stmt::Item(syn::Item::Fn(function)) = statement
                && let Some((index, variable)) = items.next()
            {
                self.items[index] = Some(self.item(index, variable, function)?);
                continue;
            }
            let Statement { binds, mut value } = self.statement(statement)?;
            if matches!(statement, Stmt::Expr(_, None)) && statements.len() + 1 < text.len() {
                value = self.node(value.extent, Form::Unterminated(Box::new(value)));
            }
            statements.push(Statement { binds, value });
        }
        self.scope.truncate(outer);

        let is_value = |last: &mut Statement| match text.last() {
            Some(Stmt::Expr(_, semicolon)) => {
                semicolon.is_none()
                    || matches!(last.value.form, Form::Throw(_) | Form::Loop(_) | Form::Exit(..))
            }
            _ => false,
        };
        let value = match statements.pop_if(is_value) {
            Some(last) => last.value,
            None => self.missing_value(&statements, span),
        };
        Ok(self.sequence(statements, value, Extent::at(span)))
    }

    /// `()`, or if the statements cannot finish, a form that fits any type and adds no effect.
    fn missing_value(&mut self, statements: &[Statement], span: Span) -> Expr {
        let form = match statements.iter().find_map(|statement| statement.value.dead_end()) {
            Some(DeadEnd::Throw) => Form::Throw(None),
            Some(DeadEnd::Loop) => Form::Loop(Box::new(self.unit(span))),
            None => return self.unit(span),
        };
        self.node(Extent::at(span), form)
    }

    fn statement(&mut self, statement: &Stmt) -> Result<Statement> {
        match statement {
            Stmt::Expr(value, _) => Ok(Statement { binds: None, value: self.expr(value)? }),
            Stmt::Local(local) => {
                let Some(init) = local.init.as_ref().filter(|init| init.diverge.is_none()) else {
                    return Err(leaf::data(local));
                };
                let mut value = self.expr(&init.expr)?;
                let mut variable = leaf::pattern(&local.pat)?;
                if let Some(annotation) = variable.annotation.take() {
                    value = self.node(value.extent, Form::Ascribe(annotation, Box::new(value)));
                }
                Ok(Statement { binds: variable.name.is_some().then(|| self.bind(variable)), value })
            }
            Stmt::Item(_) | Stmt::Macro(_) => Err(leaf::data(statement)),
        }
    }

    fn bind(&mut self, variable: Variable) -> VariableId {
        self.scope.push(self.variables.len());
        self.variables.push(variable);
        self.variables.len() - 1
    }

    /// Binds `patterns` for `body`. They are immutable, so a `mut` one is copied to a `let mut`.
    fn binder<'a>(
        &mut self,
        patterns: impl IntoIterator<Item = &'a Pat>,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<(Vec<VariableId>, Box<Expr>)> {
        let outer = self.scope.len();
        let (mut bound, mut copies) = (Vec::new(), Vec::new());
        for pattern in patterns {
            let Variable { name, mutable, annotation } = leaf::pattern(pattern)?;
            if let Some(name) = &name
                && self.find(name).is_some_and(|id| self.scope[outer..].contains(&id))
            {
                return Err(Error::new_spanned(name, format!("two parameters are named `{name}`")));
            }
            let id = self.bind(Variable { name: name.clone(), mutable: false, annotation });
            bound.push(id);
            if mutable {
                let value = self.node(Extent::of(pattern), Form::Variable(id));
                let binds = Some(self.bind(Variable { name, mutable, annotation: None }));
                copies.push(Statement { binds, value });
            }
        }
        let body = body(self)?;
        self.scope.truncate(outer);
        let extent = body.extent;
        Ok((bound, Box::new(self.sequence(copies, body, extent))))
    }

    fn find(&self, name: &Ident) -> Option<VariableId> {
        let is_named = |id: &VariableId| {
            self.variables[*id].name.as_ref().is_some_and(|own| is_same_name(own, name))
        };
        self.scope.iter().copied().rev().find(is_named)
    }

    /// The variable that `expr` names, if it names one.
    fn variable(&self, expr: &syn::Expr) -> Option<VariableId> {
        self.find(leaf::name(expr)?)
    }

    fn read(&mut self, id: VariableId, text: &syn::Expr) -> Result<Form> {
        if let Some(&index) = self.item_of.get(&id) {
            return Ok(self.mention(index, Extent::of(text)));
        }
        self.check_reach(id, text)?;
        for closure in &mut self.closures {
            if id < closure.first_own && !closure.captures.contains(&id) {
                closure.captures.push(id);
            }
        }
        Ok(Form::Variable(id))
    }

    fn check_reach(&self, id: VariableId, text: &syn::Expr) -> Result<()> {
        if self.open_item.is_some_and(|(_, first_own)| id < first_own) {
            let message = "a `fn` cannot use a variable from outside it: pass it as an argument";
            return Err(Error::new_spanned(text, message));
        }
        Ok(())
    }

    fn assignable(&self, target: &syn::Expr) -> Result<VariableId> {
        let Some(name) = leaf::name(target) else {
            return Err(leaf::data(target));
        };
        let reason = match self.find(name) {
            None => format!(
                "it is not a variable of this `expr!`; copy it with `let mut {name} = {name};`"
            ),
            Some(id) if self.closures.last().is_some_and(|closure| id < closure.first_own) => {
                "a closure has only a copy of what it captures; return the new value instead"
                    .to_owned()
            }
            Some(id) if self.variables[id].mutable => {
                return self.check_reach(id, target).map(|()| id);
            }
            Some(_) => format!("it is immutable; declare it as `mut {name}`"),
        };
        Err(Error::new_spanned(name, format!("cannot assign to `{name}`: {reason}")))
    }
}

/// Whether Rust would take two names for one variable. A `macro_rules!` keeps its own names apart
/// from its caller's, and stable Rust shows which of those a span is only in its `Debug` form.
fn is_same_name(a: &Ident, b: &Ident) -> bool {
    let hygiene = |name: &Ident| format!("{:?}", name.span().located_at(Span::call_site()));
    a.unraw() == b.unraw() && hygiene(a) == hygiene(b)
}

/// Whether it is a lone `;`.
fn is_empty(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(syn::Expr::Verbatim(tokens), _) if tokens.is_empty())
}
