//! One arm for each form of the core language.

use std::sync::Arc;

use super::Optimiser;
use super::data::Argument;
use super::ir::{Callee, Instr, Label, Operand, Reg};
use super::known::{Known, Want};
use crate::check::TypeId;
use crate::check::expr::{Expr, ExprId, Link, Operation, Statement, Var, VarId};
use crate::machine::fast::words::Action;
use crate::machine::fast::words::word::Reference;
use crate::runtime::primitive::{BinaryOp, UnaryOp};
use crate::runtime::{Type, Value, descend};

impl Optimiser<'_> {
    /// Emits `id` and does what is wanted with its value. `None` means that no path goes on.
    pub(super) fn emit(&mut self, id: ExprId, want: Want) -> Option<Known> {
        let value = self.expression(id, want)?;
        self.deliver(value, want)
    }

    pub(super) fn value(&mut self, id: ExprId) -> Option<Known> {
        self.expression(id, Want::Value)
    }

    /// Jumps to `target` if the condition is `when`.
    pub(super) fn test(&mut self, condition: ExprId, when: bool, target: Label) -> Option<()> {
        self.emit(condition, Want::Test { when, target }).map(drop)
    }

    /// Emits `id`, leaving its value to be delivered.
    pub(super) fn expression(&mut self, id: ExprId, want: Want) -> Option<Known> {
        self.poll(self.program[id].span);
        descend(|| self.form(id, want))
    }

    pub(super) fn type_of(&self, id: ExprId) -> Type {
        self.types.kind(self.program[id].ty)
    }

    pub(super) fn kind_of(&self, variable: VarId) -> Type {
        self.types.kind(self.program[variable].ty)
    }

    fn form(&mut self, id: ExprId, want: Want) -> Option<Known> {
        let (span, ty) = (self.program[id].span, self.program[id].ty);
        match &self.program[id].expr {
            Expr::Literal(literal) => Some(self.literal(id, &Value::of_literal(literal))),
            Expr::Var(var) => Some(self.scope.read(var.place)),
            Expr::Constant(index) => Some(self.constant_data(*index, ty)),
            Expr::Input(index) if let Some(lent) = self.lent_input(*index, ty, span) => Some(lent),
            Expr::Input(index) if self.type_of(id).is_handle() && self.type_of(id) != Type::Str => {
                Some(self.operate(Action::Input(*index), &[], ty, want, span).into())
            }
            Expr::Input(index) => Some(self.input(*index, self.type_of(id), want)),
            Expr::Function(function) => Some(self.make_closure(*function)),
            Expr::Chain(first, links) => self.chain(*first, links, want),
            Expr::HostCall(index, arguments) => {
                let arguments = self.arguments(arguments)?;
                let is_data =
                    |ty| self.types.kind(ty).is_compound() || self.types.kind(ty) == Type::Decimal;
                if arguments.iter().map(|it| it.1).chain([ty]).any(is_data) {
                    return Some(
                        self.operate(Action::Host(*index), &arguments, ty, want, span).into(),
                    );
                }
                Some(self.call_out(Callee::Host(*index), &self.kinds(arguments), ty, want, span))
            }
            Expr::All(operands) => self.logic(operands, false, want),
            Expr::Any(operands) => self.logic(operands, true, want),
            Expr::Block(statements, value) => {
                let locals = self.scope.call.locals.len();
                let finished =
                    statements.iter().try_for_each(|statement| self.statement(statement));
                let value = finished.and_then(|()| self.expression(*value, want));
                self.scope.call.locals.truncate(locals);
                value
            }
            Expr::Assign(var, value) => {
                self.emit(*value, Want::Into(self.assigned(*var))).map(|_| Known::UNIT)
            }
            Expr::If(arms, otherwise) => self.conditional(arms, *otherwise, ty, want),
            Expr::While { condition, body, turns } => {
                self.repeat(Some(*condition), *body, turns.metered.then_some(span))
            }
            Expr::Loop { body, .. } => self.repeat(None, *body, Some(span)),
            Expr::Apply(primitive, operands) => {
                let operands = self.arguments(operands)?;
                self.apply(primitive, operands, ty, want, span)
            }
            Expr::Write(var, write, operands) => {
                let (operands, root) = (self.arguments(operands)?, self.assigned(*var));
                self.write((root, self.program[var.id].ty), write, operands, ty, span)
            }
            Expr::Label(label, body) => self.labelled(*label, *body, ty, want),
            Expr::Exit(label, value) => self.leave_label(*label, *value),
            Expr::Step => {
                self.out.push(Instr::Step(span));
                Some(Known::UNIT)
            }
            Expr::Break => self.leave_loop(|innermost| innermost.exit),
            Expr::Continue => self.leave_loop(|innermost| innermost.next),
            Expr::Return(value) => self.leave_function(*value),
            Expr::Throw(message) => {
                let target = self.throw_target(|| Arc::clone(message), span);
                self.out.jump(target)
            }
            Expr::Catch(body, handler) => self.catch(*body, *handler, ty, want),
            Expr::Print(printed) => {
                let known = self.value(*printed)?;
                // Every function prints alike, so a closure need not exist for it.
                let ty = self.type_of(*printed);
                if ty.is_compound() || ty == Type::Decimal {
                    self.operate(
                        Action::Print,
                        &[(known.clone(), self.program[*printed].ty)],
                        TypeId::default(),
                        Want::Value,
                        span,
                    );
                    return Some(known);
                }
                let value =
                    if ty == Type::Function { Operand::Const(0) } else { self.operand(&known) };
                self.out.push(Instr::Print { ty, value, span });
                Some(known)
            }
            Expr::Get => {
                let to = self.destination(want, Type::Int);
                self.out.push(Instr::Get { to });
                Some(to.into())
            }
            Expr::Set(value) => self.set(*value),
            Expr::Put(value, then) => self.set(*value).and_then(|_| self.expression(*then, want)),
            Expr::Mask(interrupts, body) => self.mask(*interrupts, *body, want),
            // A program that can run these is refused, so they are in a function that is never
            // called. It still needs some code.
            Expr::Choose(..) | Expr::Fail => {
                let target = self.throw_target(Arc::default, span);
                self.out.jump(target)
            }
        }
    }

    fn assigned(&self, var: Var) -> Reg {
        let Known::Word(Operand::Reg(reg)) = self.scope.read(var.place) else {
            unreachable!("a variable that is assigned to has a register")
        };
        reg
    }

    fn kinds(&self, arguments: Vec<Argument>) -> Vec<(Known, Type)> {
        arguments.into_iter().map(|(value, ty)| (value, self.types.kind(ty))).collect()
    }

    fn statement(&mut self, statement: &Statement) -> Option<()> {
        let value = match statement.binds {
            None => return self.emit(statement.value, Want::Nothing).map(drop),
            Some(variable) if self.program[variable].assigned => {
                let reg = self.out.variable(self.kind_of(variable));
                if let Some(start) = self.program[variable].counts_from {
                    let start = self.operand(&self.scope.read(start));
                    self.out.counters.push((reg, start));
                }
                self.emit(statement.value, Want::Into(reg))?
            }
            Some(_) => {
                let value = self.value(statement.value)?;
                self.snapshot(value)
            }
        };
        self.scope.call.locals.push(value);
        Some(())
    }

    fn input(&mut self, index: u32, ty: Type, want: Want) -> Known {
        if ty == Type::Str {
            return Known::constant(Reference::Input(index as usize).word());
        }
        if !self.scope.is_main() {
            let to = self.destination(want, ty);
            self.out.push(Instr::Input { to, index });
            return to.into();
        }
        let load = || {
            let reg = self.out.register(ty);
            self.out.inputs.push((reg, index));
            reg.into()
        };
        self.inputs[index as usize].get_or_insert_with(load).clone()
    }

    fn set(&mut self, id: ExprId) -> Option<Known> {
        let known = self.value(id)?;
        let value = self.operand(&known);
        self.out.push(Instr::Set(value));
        Some(known)
    }

    fn chain(&mut self, first: ExprId, links: &[Link], want: Want) -> Option<Known> {
        let is_not = |link: &&Link| matches!(link.operation, Operation::Unary(UnaryOp::Not));
        let negations = links.iter().rev().take_while(is_not).count();
        // A test passes through `!`, with its sense reversed.
        let want_with = |links_left: usize| match want {
            _ if links_left == 0 => want,
            Want::Test { when, target } if links_left <= negations => {
                Want::Test { when: when ^ (links_left % 2 == 1), target }
            }
            _ => Want::Value,
        };
        let (mut value, mut ty) =
            (self.expression(first, want_with(links.len()))?, self.program[first].ty);
        let mut after_remainder = false;
        for (done, link) in links.iter().enumerate() {
            if link.operation.operands().iter().any(|&operand| self.survey.assigns(operand)) {
                value = self.snapshot(value);
            }
            let (want, span) = (want_with(links.len() - done - 1), link.span);
            let (operand, result) = (self.types.kind(ty), link.ty);
            value = match &link.operation {
                Operation::Unary(op) => self.unary(*op, operand, &value, want, span),
                Operation::Binary(op, right) => {
                    let right = self.value(*right)?;
                    self.combine((*op, operand), [&value, &right], after_remainder, want, span)?
                }
                Operation::Apply(primitive, others) => {
                    let operands =
                        [(value, ty)].into_iter().chain(self.arguments(others)?).collect();
                    self.apply(primitive, operands, result, want, span)?
                }
                Operation::Call(arguments) => {
                    let arguments = self.arguments(arguments)?;
                    self.call(value, self.kinds(arguments), result, want, span)?
                }
            };
            (ty, after_remainder) =
                (result, matches!(link.operation, Operation::Binary(BinaryOp::Rem, _)));
        }
        Some(value)
    }

    fn arguments(&mut self, ids: &[ExprId]) -> Option<Vec<Argument>> {
        let last_assigning = ids.iter().rposition(|&id| self.survey.assigns(id)).unwrap_or(0);
        let values = ids.iter().enumerate().map(|(position, &id)| {
            let value = self.value(id)?;
            Some((
                if position < last_assigning { self.snapshot(value) } else { value },
                self.program[id].ty,
            ))
        });
        values.collect()
    }
}
