//! Name resolution and desugaring: from syntax to the core language.

mod blocks;
mod loops;
mod names;
mod scope;

use std::collections::HashSet;

use self::loops::LoopContext;
pub use self::names::is_effect;
use self::scope::{MAX_RELAYED, Meaning, Scopes};
use super::expr::{
    Annotation, Arm, Expr, ExprId, FunctionKind, HostSignature, Link, Literal, Node, Operation,
    Resolved, Statement,
};
use crate::syntax::ast::{self, Ast, Suffix, Syntax};
use crate::syntax::{Diagnostic, Diagnostics};
use crate::{Span, Type, descend};

/// The names that the host gives a program. A later one hides an earlier one.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub inputs: &'a [(std::borrow::Cow<'static, str>, Type)],
    pub functions: &'a [HostSignature],
}

pub fn resolve(ast: &Ast<'_>, environment: Environment<'_>) -> Result<Resolved, Diagnostics> {
    let resolver = Resolver::run(ast, environment, None);
    resolver.faults.or(resolver.program)
}

/// The names that neither the program nor `environment` defines, in order of first use.
pub fn free_names(ast: &Ast<'_>, environment: Environment<'_>) -> Result<Vec<String>, Diagnostics> {
    let resolver = Resolver::run(ast, environment, Some(Vec::new()));
    let mut seen = HashSet::new();
    let names = resolver.free_names.into_iter().flatten().filter(|name| seen.insert(*name));
    resolver.faults.or(names.map(str::to_owned).collect())
}

struct Resolver<'a> {
    ast: &'a Ast<'a>,
    program: Resolved,
    scopes: Scopes<'a>,
    innermost_loop: LoopContext,
    /// How many assignments have been resolved, to tell whether an expression holds one.
    assignments: usize,
    /// When present, unknown names are collected here instead of being faults.
    free_names: Option<Vec<&'a str>>,
    faults: Diagnostics,
}

impl<'a> Resolver<'a> {
    fn run(ast: &'a Ast<'a>, names: Environment<'a>, free_names: Option<Vec<&'a str>>) -> Self {
        let mut this = Resolver {
            ast,
            program: Resolved {
                nodes: Vec::with_capacity(ast.len()),
                host_functions: names.functions.to_vec(),
                ..Resolved::default()
            },
            scopes: Scopes::default(),
            innermost_loop: LoopContext::None,
            assignments: 0,
            free_names,
            faults: Diagnostics::default(),
        };
        for (function, index) in names.functions.iter().zip(0..) {
            this.scopes.define(&function.name, Meaning::Host(index));
        }
        for ((name, _), index) in names.inputs.iter().zip(0..) {
            this.scopes.define(name, Meaning::Input(index));
        }
        let main = this.declare_function(FunctionKind::Main, ast[ast.root].1);
        this.define_function(main, &[], &Annotation::Absent, ast.root);
        if this.scopes.relayed > MAX_RELAYED {
            this.faults.report(|| {
                let message =
                    format!("captures through nested closures are over the limit of {MAX_RELAYED}");
                Diagnostic::new(Span::default(), message).with_help("pass the values as arguments")
            });
        }
        this
    }

    fn expr(&mut self, id: ast::Id) -> ExprId {
        descend(|| {
            let (syntax, span) = &self.ast[id];
            self.form(syntax, *span)
        })
    }

    fn form(&mut self, syntax: &'a Syntax<'a>, span: Span) -> ExprId {
        let expr = match syntax {
            Syntax::Literal(literal) => Expr::Literal(literal.clone()),
            Syntax::Name(name) => self.name(name, span),
            Syntax::Chain(first, suffixes) => return self.chain(*first, suffixes, span),
            Syntax::All(operands) => Expr::All(self.each(operands)),
            Syntax::Any(operands) => Expr::Any(self.each(operands)),
            Syntax::Block(items, value) => return self.block(items, *value, span),
            &Syntax::Assign { target, operator, value } => {
                self.assignment(target, operator, value, span)
            }
            Syntax::If(arms, otherwise) => self.conditional(arms, *otherwise, span),
            Syntax::While(condition, body) => self.while_loop(*condition, *body),
            Syntax::Loop(body) => {
                let (body, breaks) = self.loop_body(*body);
                Expr::Loop { body, breaks }
            }
            Syntax::For(syntax) => self.for_loop(syntax, span),
            Syntax::Break => self.jump(Expr::Break, span),
            Syntax::Continue => self.jump(Expr::Continue, span),
            Syntax::Return(Some(value)) => Expr::Return(self.expr(*value)),
            Syntax::Return(None) => Expr::Return(self.unit(span)),
            Syntax::Closure(closure) => {
                let id = self.declare_function(FunctionKind::Closure, span);
                self.define_function(id, &closure.parameters, &closure.result, closure.body);
                Expr::Function(id)
            }
        };
        self.add(expr, span)
    }

    fn chain(&mut self, first: ast::Id, suffixes: &[(Suffix, Span)], span: Span) -> ExprId {
        let (first, suffixes) = match (&self.ast[first], suffixes) {
            (&(Syntax::Name(name), _), [(Suffix::Call(arguments), call), later @ ..])
                if let Some(expr) = self.special_call(name, arguments, *call) =>
            {
                (self.add(expr, *call), later)
            }
            _ => (self.expr(first), suffixes),
        };
        if suffixes.is_empty() {
            return first;
        }
        let links = suffixes.iter().map(|(suffix, span)| {
            let operation = match suffix {
                Suffix::Unary(op) => Operation::Unary(*op),
                Suffix::Binary(op, right) => Operation::Binary(*op, self.expr(*right)),
                Suffix::Call(arguments) => Operation::Call(self.each(arguments)),
            };
            Link { operation, span: *span }
        });
        let chain = Expr::Chain(first, links.collect());
        self.add(chain, span)
    }

    /// With no `else`, every block's value is dropped.
    fn conditional(
        &mut self,
        arms: &[(ast::Id, ast::Id)],
        otherwise: Option<ast::Id>,
        span: Span,
    ) -> Expr {
        let arms = arms.iter().map(|&(condition, then)| {
            let (condition, then) = (self.expr(condition), self.expr(then));
            Arm { condition, then: if otherwise.is_some() { then } else { self.dropped(then) } }
        });
        let arms = arms.collect();
        match otherwise {
            Some(otherwise) => Expr::If(arms, self.expr(otherwise)),
            None => Expr::If(arms, self.unit(span)),
        }
    }

    /// `{ value; }`
    fn dropped(&mut self, value: ExprId) -> ExprId {
        let Node { expr, span } = &self.program[value];
        let last = if let Expr::Block(_, last) = expr { &self.program[*last].expr } else { expr };
        if matches!(last, Expr::Literal(Literal::Unit) | Expr::Assign(..)) {
            return value;
        }
        let span = *span;
        let block = Expr::Block(vec![Statement::dropping(value)], self.unit(span));
        self.add(block, span)
    }

    fn each(&mut self, ids: &[ast::Id]) -> Vec<ExprId> {
        ids.iter().map(|&id| self.expr(id)).collect()
    }

    fn unit(&mut self, span: Span) -> ExprId {
        self.add(Expr::Literal(Literal::Unit), span)
    }

    /// A chain of one link.
    fn operation(&mut self, first: ExprId, operation: Operation, span: Span) -> ExprId {
        self.add(Expr::Chain(first, vec![Link { operation, span }]), span)
    }

    fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.program.nodes.push(Node { expr, span });
        ExprId(self.program.nodes.len() as u32 - 1)
    }
}
