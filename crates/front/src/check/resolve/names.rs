//! Uses of names: reading, assigning, and the calls that are effects or host functions.

use std::sync::Arc;

use super::Resolver;
use super::scope::{Local, Lookup, Meaning};
use crate::Span;
use crate::check::expr::{Annotation, Expr, ExprId, FunctionKind, Interrupts, Literal, Operation};
use crate::primitive::{BinaryOp, UnaryOp};
use crate::syntax::ast::{self, Name, Syntax};
use crate::syntax::{Diagnostic, closest, quote};

/// The effects, and how each is written.
const EFFECTS: [(&str, &str); 10] = [
    ("throw", "`throw()` or `throw(\"message\")`, with a literal message"),
    ("catch", "`catch(x, fallback)`"),
    ("print", "`print(x)`"),
    ("get", "`get()`"),
    ("set", "`set(x)`"),
    ("put", "`put(x, then)`"),
    ("choose", "`choose(x, y)`"),
    ("fail", "`fail()`"),
    ("block", "`block(x)`"),
    ("unblock", "`unblock(x)`"),
];

/// Stands for an expression that was reported. The program is rejected, so it never runs.
const REPORTED: Expr = Expr::Fail;

pub fn is_effect(name: &str) -> bool {
    usage(name).is_some()
}

fn usage(name: &str) -> Option<&'static str> {
    EFFECTS.iter().find(|(effect, _)| *effect == name).map(|(_, usage)| *usage)
}

impl<'a> Resolver<'a> {
    pub(super) fn name(&mut self, name: &'a str, span: Span) -> Expr {
        match self.find(name, span) {
            Some(Meaning::Local(local)) => Expr::Var(self.scopes.access(local)),
            Some(Meaning::Item(function)) => Expr::Function(function),
            Some(Meaning::Input(index)) => Expr::Input(index),
            Some(Meaning::Host(index)) => self.host_function_value(index, span),
            None => REPORTED,
        }
    }

    /// The call of an effect or a host function, if `name` is one.
    pub(super) fn special_call(
        &mut self,
        name: &str,
        arguments: &[ast::Id],
        span: Span,
    ) -> Option<Expr> {
        let usage = match self.scopes.lookup(name) {
            Lookup::Found(Meaning::Host(index)) => {
                return Some(Expr::HostCall(index, self.each(arguments)));
            }
            Lookup::Found(_) => return None,
            Lookup::OutOfReach(_) | Lookup::Missing => usage(name)?,
        };
        Some(match (name, arguments) {
            ("throw", []) => Expr::Throw(Arc::default()),
            ("throw", &[x]) if let Syntax::Literal(Literal::Str(message)) = &self.ast[x].0 => {
                Expr::Throw(Arc::clone(message))
            }
            ("catch", &[x, handler]) => Expr::Catch(self.expr(x), self.expr(handler)),
            ("print", &[x]) => Expr::Print(self.expr(x)),
            ("get", []) => Expr::Get,
            ("set", &[x]) => Expr::Set(self.expr(x)),
            ("put", &[x, y]) => Expr::Put(self.expr(x), self.expr(y)),
            ("choose", &[x, y]) => Expr::Choose(self.expr(x), self.expr(y)),
            ("fail", []) => Expr::Fail,
            ("block", &[x]) => Expr::Mask(Interrupts::Blocked, self.expr(x)),
            ("unblock", &[x]) => Expr::Mask(Interrupts::Unblocked, self.expr(x)),
            _ => {
                self.faults.report(|| {
                    Diagnostic::new(span, format!("wrong arguments for `{name}`"))
                        .with_help(format!("write {usage}"))
                });
                REPORTED
            }
        })
    }

    /// `x += e` is `x = x + e`, or `{ let t = e; x = x + t }` if `e` might assign to `x`.
    pub(super) fn assignment(
        &mut self,
        target: Name<'a>,
        operator: Option<BinaryOp>,
        value: ast::Id,
        span: Span,
    ) -> Expr {
        let local = self.assignable(target, operator.is_none(), span);
        let assignments_before = self.assignments;
        let mut value = self.expr(value);
        let Some(local) = local else { return REPORTED };
        let Some(op) = operator else { return self.assign(local, value) };
        let (mark, mut statements) = (self.scopes.mark(), Vec::new());
        if self.assignments != assignments_before {
            let temporary = self.let_temporary(&mut statements, value, Annotation::Absent);
            value = self.read(temporary, self.program[value].span);
        }
        self.scopes.restore(mark);
        let old = self.read(local, target.span);
        let new = self.operation(old, Operation::Binary(op, value), span);
        let assign = self.assign(local, new);
        if statements.is_empty() { assign } else { Expr::Block(statements, self.add(assign, span)) }
    }

    pub(super) fn read(&mut self, local: Local, span: Span) -> ExprId {
        let var = self.scopes.access(local);
        self.add(Expr::Var(var), span)
    }

    pub(super) fn assign(&mut self, local: Local, value: ExprId) -> Expr {
        self.assignments += 1;
        self.program.variables[local.id.index()].assigned = true;
        Expr::Assign(self.scopes.access(local), value)
    }

    fn assignable(&mut self, target: Name<'a>, is_plain: bool, span: Span) -> Option<Local> {
        let compare = if is_plain { ", or compare with `==`" } else { "" };
        let (what, help, declared) = match self.find(target.text, target.span)? {
            Meaning::Local(local) if self.scopes.is_captured(local) => {
                ("captured", "a closure holds a copy; return the new value".into(), Some(local))
            }
            Meaning::Local(local) if local.mutable => return Some(local),
            Meaning::Local(local) => {
                ("immutable", format!("declare it with `mut`{compare}"), Some(local))
            }
            Meaning::Input(_) => ("an input", format!("copy it with `let mut`{compare}"), None),
            Meaning::Item(_) | Meaning::Host(_) => {
                ("a function", "keep it in a `let mut` variable".into(), None)
            }
        };
        self.faults.report(|| {
            let message = format!("cannot assign to {}, which is {what}", quote(target.text));
            let fault = Diagnostic::new(span, message).with_help(help);
            match declared {
                Some(local) => fault.with_related(self.program[local.id].span, "declared here"),
                None => fault,
            }
        });
        None
    }

    /// What `name` means here. If nothing, that has been reported or noted.
    fn find(&mut self, name: &'a str, span: Span) -> Option<Meaning> {
        match (self.scopes.lookup(name), &mut self.free_names) {
            (Lookup::Found(meaning), _) => return Some(meaning),
            (_, Some(free_names)) => free_names.push(name),
            (Lookup::OutOfReach(variable), None) => self.faults.report(|| {
                Diagnostic::new(span, format!("a `fn` cannot use the local {}", quote(name)))
                    .with_related(self.program[variable].span, "declared here")
                    .with_help("pass it as an argument, or use a closure")
            }),
            (Lookup::Missing, None) => self.faults.report(|| {
                Diagnostic::new(span, format!("cannot find {}", quote(name)))
                    .with_any_help(hint(name, self.scopes.names()))
            }),
        }
        None
    }

    /// A host function used as a value is `|a, b| f(a, b)`.
    fn host_function_value(&mut self, index: u32, span: Span) -> Expr {
        let id = self.declare_function(FunctionKind::Closure, span);
        self.scopes.open_function(FunctionKind::Closure);
        let arity = self.program.host_functions[index as usize].parameters.len();
        let locals: Vec<Local> = (0..arity).map(|_| self.temporary(span, false)).collect();
        let arguments = locals.iter().map(|&local| self.read(local, span)).collect();
        let body = self.add(Expr::HostCall(index, arguments), span);
        self.scopes.close_function();
        let function = &mut self.program.functions[id.index()];
        function.parameters = locals.iter().map(|local| (local.id, Annotation::Absent)).collect();
        function.body = body;
        Expr::Function(id)
    }
}

fn hint<'a>(name: &str, visible: impl Iterator<Item = &'a str>) -> Option<String> {
    if let Some(usage) = usage(name) {
        Some(format!("an effect is not a value; write {usage}"))
    } else if UnaryOp::ALL.iter().any(|op| op.signature().spelling == name) {
        Some(format!("it is a method: write `x.{name}()`"))
    } else if BinaryOp::ALL.iter().any(|op| op.signature().spelling == name) {
        Some(format!("it is a method: write `x.{name}(y)`"))
    } else if name == "not" {
        Some("write `!`".to_owned())
    } else {
        let built_in = EFFECTS.iter().map(|(effect, _)| *effect).chain(["true", "false"]);
        closest(name, visible.chain(built_in))
    }
}
