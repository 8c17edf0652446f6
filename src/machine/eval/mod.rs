//! `eval`, the specification: every other machine is right when it agrees with this one.
//!
//! It is the papers' recursive `eval` with its continuation made a stack of [`Frame`]s. So it can
//! pause at any effect, be forked by cloning, and recurse as deep as the limits allow. There are
//! three tables of equations: [`Eval::eval`] takes an expression apart, [`Eval::give`] hands a
//! value to a frame, and [`Eval::leave`] takes an exception or a jump through one.

mod state;

use std::mem::replace;

use self::state::{Callee, Control, Exit, Frame, Loop};
use super::tagged::{
    Budget, Entry, Environment, Pause, Pile, Reply, Resume, Tagged, operation, write,
};
use crate::check::expr::{Arm, Expr, ExprId, FunctionId, Interrupts, Operation, Statement};
use crate::machine::Linked;
use crate::runtime::{Span, Stop, StopKind};

#[derive(Clone, Debug)]
pub(crate) struct Eval<'a> {
    program: &'a Linked,
    control: Control,
    frames: Pile<Frame<'a>>,
    env: Environment,
    /// The calls in progress.
    depth: usize,
    interrupts: Interrupts,
    /// The expression that a stop would blame.
    span: Span,
}

/// The next control, and the pause to make before it.
type Next = Result<(Control, Option<Pause>), Stop>;

fn go(control: Control) -> Next {
    Ok((control, None))
}

fn give(value: Tagged) -> Next {
    go(Control::Give(value))
}

fn pause(pause: Pause, control: Control) -> Next {
    Ok((control, Some(pause)))
}

impl<'a> Eval<'a> {
    pub(crate) fn new(program: &'a Linked, env: Environment) -> Eval<'a> {
        let main = &program[FunctionId::MAIN];
        Eval {
            program,
            control: Control::Start(main.body),
            frames: Pile::default(),
            env,
            depth: 0,
            interrupts: Interrupts::Blocked,
            span: main.span,
        }
    }

    fn eval(&mut self, id: ExprId, budget: &mut Budget<'_>) -> Next {
        let span = self.span;
        match &self.program[id].expr {
            Expr::Literal(literal) => give(literal.into()),
            Expr::Constant(index) => give(self.program.constants[*index as usize].clone()),
            Expr::Var(var) if var.is_last => give(self.env.take(var.place)),
            Expr::Var(var) => give(self.env.lookup(var.place).clone()),
            Expr::Input(index) => give(self.env.input(*index).clone()),
            &Expr::Function(id) => {
                let function = &self.program[id];
                let entry = Entry { code: id.0, parameters: function.parameters.len() as u32 };
                let captures = function.captures.iter().map(|var| var.place);
                give(operation::close(entry, captures, &self.env, budget))
            }
            Expr::Chain(first, links) => go(self.before(Frame::Links(links), *first)),
            Expr::HostCall(index, arguments) => {
                self.arguments(Callee::Host(*index), Vec::new(), arguments, span, budget)
            }
            Expr::Apply(primitive, operands) => {
                self.arguments(Callee::Primitive(primitive), Vec::new(), operands, span, budget)
            }
            Expr::Write(var, write, operands) => {
                self.arguments(Callee::Write(var.place, write), Vec::new(), operands, span, budget)
            }
            Expr::All(operands) => go(self.logic(false, operands)),
            Expr::Any(operands) => go(self.logic(true, operands)),
            Expr::Block(statements, value) => {
                self.frames.push(Frame::Scope(self.env.scope()));
                go(self.statements(statements, *value))
            }
            Expr::Assign(var, value) => go(self.before(Frame::Assign(var.place), *value)),
            Expr::If(arms, otherwise) => go(self.arms(arms, *otherwise)),
            &Expr::While { condition, body, turns } => go(self.turn(Loop {
                condition: Some(condition),
                body,
                span,
                metered: turns.metered,
            })),
            &Expr::Loop { body, .. } => {
                go(self.turn(Loop { condition: None, body, span, metered: true }))
            }
            Expr::Break => go(Control::Leave(Exit::Break)),
            Expr::Continue => go(Control::Leave(Exit::Continue)),
            Expr::Return(value) => go(self.before(Frame::Return, *value)),
            Expr::Label(label, body) => go(self.before(Frame::Label(*label), *body)),
            Expr::Exit(label, value) => go(self.before(Frame::Exit(*label), *value)),
            Expr::Step => pause(Pause::Step, Control::Give(Tagged::Unit)),
            Expr::Throw(message) => Err(operation::throw(message)),
            Expr::Catch(body, handler) => go(self.before(Frame::Handler(*handler), *body)),
            Expr::Print(value) => go(self.before(Frame::Print(span), *value)),
            Expr::Get => pause(Pause::Get, Control::Give(Tagged::Unit)),
            Expr::Set(value) => go(self.before(Frame::Set(span), *value)),
            Expr::Put(value, then) => go(self.before(Frame::Put(*then, span), *value)),
            Expr::Choose(left, right) => pause(Pause::Choose, Control::Choose(*left, *right)),
            Expr::Fail => pause(Pause::Fail, Control::Eval(id)),
            Expr::Mask(interrupts, body) => {
                let outer = replace(&mut self.interrupts, *interrupts);
                go(self.before(Frame::Restore(outer), *body))
            }
        }
    }

    fn give(&mut self, frame: Frame<'a>, value: Tagged, budget: &mut Budget<'_>) -> Next {
        match frame {
            Frame::Links([]) | Frame::Handler(_) | Frame::Label(_) => give(value),
            Frame::Links([link, later @ ..]) => {
                self.frames.push(Frame::Links(later));
                self.span = link.span;
                match &link.operation {
                    Operation::Unary(op) => give(operation::unary(*op, &value, budget)?),
                    Operation::Binary(op, right) => {
                        go(self.before(Frame::Right(*op, value, link.span), *right))
                    }
                    Operation::Apply(primitive, others) => self.arguments(
                        Callee::Primitive(primitive),
                        vec![value],
                        others,
                        link.span,
                        budget,
                    ),
                    Operation::Call(all) => {
                        self.arguments(Callee::Value(value), Vec::new(), all, link.span, budget)
                    }
                }
            }
            Frame::Right(op, left, span) => {
                self.span = span;
                give(operation::binary(op, left, &value, budget)?)
            }
            Frame::Arguments(callee, mut done, later, span) => {
                done.push(value);
                self.arguments(callee, done, later, span, budget)
            }
            Frame::Logic { decisive, operands } => {
                if self.truth(operands[0], &value)? == decisive {
                    give(Tagged::Bool(decisive))
                } else {
                    go(self.logic(decisive, &operands[1..]))
                }
            }
            Frame::Statements(statements, last) => {
                if statements[0].binds.is_some() {
                    self.env.bind(value);
                }
                go(self.statements(&statements[1..], last))
            }
            Frame::Assign(place) => {
                *self.env.local(place) = value;
                give(Tagged::Unit)
            }
            Frame::Arms(arms, otherwise) => match self.truth(arms[0].condition, &value)? {
                true => go(Control::Start(arms[0].then)),
                false => go(self.arms(&arms[1..], otherwise)),
            },
            Frame::Condition(condition, this) => match self.truth(condition, &value)? {
                true => go(self.before(Frame::Body(this), this.body)),
                false => give(operation::after_while(&value)),
            },
            Frame::Body(this) => {
                self.span = this.span;
                Ok((self.turn(this), this.metered.then_some(Pause::Step)))
            }
            Frame::Return => go(Control::Leave(Exit::Return(value))),
            Frame::Exit(label) => go(Control::Leave(Exit::Label(label, value))),
            Frame::Print(span) => {
                self.span = span;
                pause(Pause::Print(value.clone()), Control::Give(value))
            }
            Frame::Set(span) => {
                self.span = span;
                pause(Pause::Set(operation::cell(&value)?), Control::Give(value))
            }
            Frame::Put(then, span) => {
                self.span = span;
                pause(Pause::Set(operation::cell(&value)?), Control::Start(then))
            }
            Frame::Scope(_) | Frame::Restore(_) | Frame::Caller(_) => {
                self.discard(frame);
                give(value)
            }
        }
    }

    fn leave(&mut self, frame: Frame<'a>, exit: Exit, budget: &mut Budget<'_>) -> Next {
        match (frame, exit) {
            (Frame::Handler(handler), Exit::Throw(_)) => go(Control::Start(handler)),
            (Frame::Body(_), Exit::Break) => give(Tagged::Unit),
            (body @ Frame::Body(_), Exit::Continue) => self.give(body, Tagged::Unit, budget),
            (caller @ Frame::Caller(_), Exit::Return(value)) => self.give(caller, value, budget),
            (Frame::Label(own), Exit::Label(label, value)) if own == label => give(value),
            (frame, exit) => {
                self.discard(frame);
                go(Control::Leave(exit))
            }
        }
    }

    /// Undoes what was done when `frame` was pushed, however it is left.
    fn discard(&mut self, frame: Frame<'a>) {
        match frame {
            Frame::Scope(scope) => self.env.restore(scope),
            Frame::Restore(interrupts) => self.interrupts = interrupts,
            Frame::Caller(caller) => {
                self.env.leave(caller);
                self.depth -= 1;
            }
            _ => {}
        }
    }

    /// Runs the `later` arguments, and then the call.
    fn arguments(
        &mut self,
        callee: Callee<'a>,
        done: Vec<Tagged>,
        later: &'a [ExprId],
        span: Span,
        budget: &mut Budget<'_>,
    ) -> Next {
        self.span = span;
        match (later, callee) {
            ([next, later @ ..], callee) => {
                go(self.before(Frame::Arguments(callee, done, later, span), *next))
            }
            ([], Callee::Host(index)) => {
                let function = &self.program.host_functions[index as usize];
                give(operation::call_host(function, &done, budget)?)
            }
            ([], Callee::Primitive(primitive)) => {
                give(operation::apply(primitive, done.iter(), budget)?)
            }
            ([], Callee::Write(place, how)) => {
                give(write(self.env.local(place), how, done, budget)?)
            }
            ([], Callee::Value(value)) => {
                let count = done.len() as u32;
                [value].into_iter().chain(done).for_each(|value| self.env.bind(value));
                let function = FunctionId(operation::callee(&self.env, count, self.depth, budget)?);
                self.frames.push(Frame::Caller(self.env.enter(count)));
                self.depth += 1;
                pause(Pause::Step, Control::Start(self.program[function].body))
            }
        }
    }

    /// Runs `expr`, with `frame` waiting for its value.
    fn before(&mut self, frame: Frame<'a>, expr: ExprId) -> Control {
        self.frames.push(frame);
        Control::Start(expr)
    }

    fn logic(&mut self, decisive: bool, operands: &'a [ExprId]) -> Control {
        match operands {
            [last] => Control::Start(*last),
            _ => self.before(Frame::Logic { decisive, operands }, operands[0]),
        }
    }

    fn statements(&mut self, statements: &'a [Statement], last: ExprId) -> Control {
        match statements {
            [] => Control::Start(last),
            [first, ..] => self.before(Frame::Statements(statements, last), first.value),
        }
    }

    fn arms(&mut self, arms: &'a [Arm], otherwise: ExprId) -> Control {
        match arms {
            [] => Control::Start(otherwise),
            [first, ..] => self.before(Frame::Arms(arms, otherwise), first.condition),
        }
    }

    /// Starts one turn of a loop.
    fn turn(&mut self, this: Loop) -> Control {
        match this.condition {
            Some(condition) => self.before(Frame::Condition(condition, this), condition),
            None => self.before(Frame::Body(this), this.body),
        }
    }

    fn truth(&mut self, condition: ExprId, value: &Tagged) -> Result<bool, Stop> {
        self.span = self.program[condition].span;
        operation::truth(value)
    }

    /// One transition.
    fn next(&mut self, control: Control, budget: &mut Budget<'_>) -> Next {
        match control {
            Control::Start(id) | Control::Choose(id, _) => {
                self.span = self.program[id].span;
                match self.interrupts {
                    Interrupts::Unblocked if budget.watch_interrupts => {
                        pause(Pause::Interruptible, Control::Eval(id))
                    }
                    Interrupts::Unblocked if budget.meter.take_interrupt() => {
                        Err(operation::interrupt())
                    }
                    _ => go(Control::Eval(id)),
                }
            }
            Control::Eval(id) => self.eval(id, budget),
            Control::Give(value) => match self.frames.pop() {
                Some(frame) => self.give(frame, value, budget),
                None => pause(Pause::Done(value.clone()), Control::Give(value)),
            },
            Control::Leave(exit) => match (self.frames.pop(), exit) {
                (Some(frame), exit) => self.leave(frame, exit, budget),
                (None, Exit::Return(value)) => give(value),
                (None, Exit::Throw(exception)) => Err(exception),
                (None, Exit::Break | Exit::Continue | Exit::Label(..)) => {
                    unreachable!("a jump has a target")
                }
            },
        }
    }
}

impl Resume for Eval<'_> {
    fn resume(&mut self, reply: Reply, budget: &mut Budget<'_>) -> Result<Pause, Stop> {
        let mut control = match (replace(&mut self.control, Control::Give(Tagged::Unit)), reply) {
            (_, Reply::Cell(value)) => Control::Give(Tagged::Int(value)),
            (Control::Choose(_, right), Reply::Right) => Control::Start(right),
            (_, Reply::Interrupt) => {
                Control::Leave(Exit::Throw(operation::interrupt().at(self.span)))
            }
            (control, _) => control,
        };
        loop {
            let unwinding = matches!(control, Control::Leave(_));
            let (next, pause) = match self.next(control, budget) {
                Ok(next) => next,
                Err(uncaught) if unwinding => return Err(uncaught),
                Err(stop) if stop.kind() != StopKind::Exception => return Err(stop.at(self.span)),
                Err(thrown) => (Control::Leave(Exit::Throw(thrown.at(self.span))), None),
            };
            control = next;
            if let Some(pause) = pause.or(budget.census_due(0).then_some(Pause::Measure)) {
                operation::showable(&pause, budget).map_err(|stop| stop.at(self.span))?;
                self.control = control;
                return Ok(pause);
            }
        }
    }

    fn span(&self) -> Span {
        self.span
    }

    fn stack_bytes(&self) -> usize {
        self.frames.bytes() + self.env.bytes()
    }

    fn share(&mut self) -> usize {
        self.frames.share() + self.env.share()
    }
}
