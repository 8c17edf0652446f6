//! From Rust's syntax to the language's: names are resolved, and what it lacks is refused.

mod expression;
mod leaf;

use proc_macro2::Span;
use quote::quote_spanned;
use syn::ext::IdentExt;
use syn::{Error, Ident, Pat, Result, Stmt};

use super::ast::{DeadEnd, Expr, Extent, Form, Program, Statement, Variable, VariableId};

pub fn program(text: &[Stmt]) -> Result<Program> {
    let mut lowering = Lowering::default();
    let body = lowering.statements(text, Span::call_site())?;
    Ok(Program { body, variables: lowering.variables, expressions: lowering.expressions })
}

#[derive(Default)]
struct Lowering {
    variables: Vec<Variable>,
    expressions: usize,
    /// The variables in scope, innermost last.
    scope: Vec<VariableId>,
    /// The closures being lowered, innermost last.
    closures: Vec<OpenClosure>,
}

struct OpenClosure {
    /// Variables with smaller ids are from outside.
    first_own: VariableId,
    captures: Vec<VariableId>,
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
        let text: Vec<_> = text.iter().filter(|statement| !is_empty(statement)).collect();
        let mut statements = Vec::new();
        for (index, statement) in text.iter().enumerate() {
            let Statement { binds, mut value } = self.statement(statement)?;
            if matches!(statement, Stmt::Expr(_, None)) && index + 1 < text.len() {
                value = self.node(value.extent, Form::Unterminated(Box::new(value)));
            }
            statements.push(Statement { binds, value });
        }
        self.scope.truncate(outer);

        let is_value = |last: &mut Statement| match text.last() {
            Some(Stmt::Expr(_, semicolon)) => {
                semicolon.is_none() || matches!(last.value.form, Form::Throw(_) | Form::Loop(_))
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
                    return Err(Error::new_spanned(local, "write `let name = value;`"));
                };
                let mut value = self.expr(&init.expr)?;
                let mut variable = leaf::pattern(&local.pat)?;
                if let Some(annotation) = variable.annotation.take() {
                    value = self.node(value.extent, Form::Ascribe(annotation, Box::new(value)));
                }
                Ok(Statement { binds: variable.name.is_some().then(|| self.bind(variable)), value })
            }
            Stmt::Item(syn::Item::Fn(item)) => Err(Error::new_spanned(
                item.sig.fn_token,
                "`fn` items are not available in `expr!`: bind a closure with `let`, \
                 or define a Rust function outside and call it",
            )),
            Stmt::Item(item) => Err(leaf::foreign(item)),
            Stmt::Macro(call) => Err(leaf::no_macros(&call.mac)),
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

    fn read(&mut self, id: VariableId) -> Form {
        for closure in &mut self.closures {
            if id < closure.first_own && !closure.captures.contains(&id) {
                closure.captures.push(id);
            }
        }
        Form::Variable(id)
    }

    fn assignable(&self, target: &syn::Expr) -> Result<VariableId> {
        let Some(name) = leaf::name(target) else {
            return Err(Error::new_spanned(target, "only a variable can be assigned to"));
        };
        let reason = match self.find(name) {
            None => format!(
                "it is not a variable of this `expr!`; copy it with `let mut {name} = {name};`"
            ),
            Some(id) if self.closures.last().is_some_and(|closure| id < closure.first_own) => {
                "a closure has only a copy of what it captures; return the new value instead"
                    .to_owned()
            }
            Some(id) if self.variables[id].mutable => return Ok(id),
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
