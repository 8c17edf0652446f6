//! `eval`, the specification: every other machine is right when it agrees with this one.
//!
//! It is the papers' recursive `eval` with its continuation made a stack of [`Frame`]s. So it can
//! pause at any effect, be forked by cloning, and recurse as deep as the limits allow. There are
//! three tables of equations: [`Eval::eval`] takes an expression apart, [`Eval::give`] hands a
//! value to a frame, and [`Eval::leave`] takes an exception or a jump through one.

use std::mem::replace;
use std::sync::Arc;

use super::tagged::{Budget, Pause, Reply, Resume, Tagged, operation};
use crate::check::expr::{
    Arm, Expr, ExprId, FunctionId, Interrupts, Link, Operation, Place, Resolved, Statement,
};
use crate::runtime::primitive::BinaryOp;
use crate::runtime::{Span, Stop, StopKind, message};

#[derive(Clone, Debug)]
pub(crate) struct Eval<'a> {
    program: &'a Resolved,
    inputs: Arc<[Tagged]>,
    control: Control,
    frames: Vec<Frame<'a>>,
    /// The variables in scope in every call in progress.
    locals: Vec<Tagged>,
    call: Call,
    interrupts: Interrupts,
    /// The expression that a stop would blame.
    span: Span,
}

#[derive(Clone, Debug)]
struct Call {
    first_local: usize,
    /// `()` for the program itself.
    closure: Tagged,
    depth: usize,
}

/// What happens next.
#[derive(Clone, Debug)]
enum Control {
    /// An interrupt may arrive; if none does, the expression runs.
    Start(ExprId),
    Eval(ExprId),
    Give(Tagged),
    Leave(Exit),
    Choose(ExprId, ExprId),
}

#[derive(Clone, Debug)]
enum Exit {
    Throw(Stop),
    Break,
    Continue,
    Return(Tagged),
}

/// What waits for the value of the running expression.
#[derive(Clone, Debug)]
enum Frame<'a> {
    Links(&'a [Link]),
    Right(BinaryOp, Tagged, Span),
    Arguments(Callee, Vec<Tagged>, &'a [ExprId], Span),
    /// The first operand is running. If it is `decisive`, so is the whole.
    Logic {
        decisive: bool,
        operands: &'a [ExprId],
    },
    /// The first statement is running.
    Statements(&'a [Statement], ExprId),
    /// Forgets the locals from this one on.
    Scope(usize),
    Assign(Place),
    /// The first arm's condition is running.
    Arms(&'a [Arm], ExprId),
    Condition(ExprId, Loop),
    Body(Loop),
    Return,
    Handler(ExprId),
    Print(Span),
    Set(Span),
    Put(ExprId, Span),
    Restore(Interrupts),
    Caller(Call),
}

#[derive(Clone, Debug)]
enum Callee {
    Value(Tagged),
    Host(u32),
}

#[derive(Clone, Copy, Debug)]
struct Loop {
    condition: Option<ExprId>,
    body: ExprId,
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
    pub(crate) fn new(program: &'a Resolved, inputs: Arc<[Tagged]>) -> Eval<'a> {
        let main = &program[FunctionId::MAIN];
        Eval {
            program,
            inputs,
            control: Control::Start(main.body),
            frames: Vec::new(),
            locals: Vec::new(),
            call: Call { first_local: 0, closure: Tagged::Unit, depth: 0 },
            interrupts: Interrupts::Blocked,
            span: main.span,
        }
    }

    fn eval(&mut self, id: ExprId, budget: &mut Budget<'_>) -> Next {
        let span = self.span;
        match &self.program[id].expr {
            Expr::Literal(literal) => give(literal.into()),
            Expr::Var(var) => give(self.read(var.place)),
            Expr::Input(index) => give(self.inputs[*index as usize].clone()),
            Expr::Function(function) => {
                let captures = self.program[*function].captures.iter();
                let captured = captures.map(|var| self.read(var.place)).collect();
                give(operation::close(function.0, captured, budget))
            }
            Expr::Chain(first, links) => go(self.before(Frame::Links(links), *first)),
            Expr::HostCall(index, arguments) => {
                self.arguments(Callee::Host(*index), Vec::new(), arguments, span, budget)
            }
            Expr::All(operands) => go(self.logic(false, operands)),
            Expr::Any(operands) => go(self.logic(true, operands)),
            Expr::Block(statements, value) => {
                self.frames.push(Frame::Scope(self.locals.len()));
                go(self.statements(statements, *value))
            }
            Expr::Assign(var, value) => go(self.before(Frame::Assign(var.place), *value)),
            Expr::If(arms, otherwise) => go(self.arms(arms, *otherwise)),
            &Expr::While { condition, body, .. } => {
                go(self.turn(Loop { condition: Some(condition), body, span }))
            }
            &Expr::Loop { body, .. } => go(self.turn(Loop { condition: None, body, span })),
            Expr::Break => go(Control::Leave(Exit::Break)),
            Expr::Continue => go(Control::Leave(Exit::Continue)),
            Expr::Return(value) => go(self.before(Frame::Return, *value)),
            Expr::Throw(message) => {
                Err(Stop::with_message(StopKind::Exception, String::clone(message)))
            }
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
            Frame::Links([]) | Frame::Handler(_) => give(value),
            Frame::Links([link, later @ ..]) => {
                self.frames.push(Frame::Links(later));
                self.span = link.span;
                match &link.operation {
                    Operation::Unary(op) => give(operation::unary(*op, &value, budget)?),
                    Operation::Binary(op, right) => {
                        go(self.before(Frame::Right(*op, value, link.span), *right))
                    }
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
                self.locals.extend(statements[0].binds.map(|_| value));
                go(self.statements(&statements[1..], last))
            }
            Frame::Assign(place) => {
                if let Place::Local(slot) = place {
                    self.locals[self.call.first_local + slot as usize] = value;
                }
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
                pause(Pause::Step, self.turn(this))
            }
            Frame::Return => go(Control::Leave(Exit::Return(value))),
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
            (frame, exit) => {
                self.discard(frame);
                go(Control::Leave(exit))
            }
        }
    }

    /// Undoes what was done when `frame` was pushed, however it is left.
    fn discard(&mut self, frame: Frame<'a>) {
        match frame {
            Frame::Scope(locals) => self.locals.truncate(locals),
            Frame::Restore(interrupts) => self.interrupts = interrupts,
            Frame::Caller(caller) => {
                self.locals.truncate(replace(&mut self.call, caller).first_local);
            }
            _ => {}
        }
    }

    /// Runs the `later` arguments, and then the call.
    fn arguments(
        &mut self,
        callee: Callee,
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
            ([], Callee::Value(value)) => {
                let closure = operation::callee(value)?;
                let function = &self.program[FunctionId(closure.code)];
                operation::enter(function.parameters.len(), done.len(), self.call.depth, budget)?;
                let (first_local, depth) = (self.locals.len(), self.call.depth + 1);
                let call = Call { first_local, closure: Tagged::Closure(closure), depth };
                self.frames.push(Frame::Caller(replace(&mut self.call, call)));
                self.locals.extend(done);
                pause(Pause::Step, Control::Start(function.body))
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

    fn read(&self, place: Place) -> Tagged {
        match (place, &self.call.closure) {
            (Place::Local(slot), _) => self.locals[self.call.first_local + slot as usize].clone(),
            (Place::Captured(index), Tagged::Closure(closure)) => {
                closure.captured[index as usize].clone()
            }
            (Place::Captured(_), _) => unreachable!("only a closure has captures"),
        }
    }

    /// One transition.
    fn next(&mut self, control: Control, budget: &mut Budget<'_>) -> Next {
        match control {
            Control::Start(id) | Control::Choose(id, _) => {
                self.span = self.program[id].span;
                let unblocked = self.interrupts == Interrupts::Unblocked;
                Ok((Control::Eval(id), unblocked.then_some(Pause::Interruptible)))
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
                (None, Exit::Break | Exit::Continue) => unreachable!("resolution needs a loop"),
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
                let interrupt = Stop::with_message(StopKind::Exception, message::INTERRUPTED);
                Control::Leave(Exit::Throw(interrupt.at(self.span)))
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
                self.control = control;
                return Ok(pause);
            }
        }
    }

    fn span(&self) -> Span {
        self.span
    }

    fn stack_bytes(&self) -> usize {
        size_of_val(self.frames.as_slice()) + size_of_val(self.locals.as_slice())
    }

    fn for_each_value<'a>(&'a self, visit: &mut dyn FnMut(&'a Tagged)) {
        self.locals.iter().chain([&self.call.closure]).for_each(&mut *visit);
        if let Control::Give(value) | Control::Leave(Exit::Return(value)) = &self.control {
            visit(value);
        }
        for frame in &self.frames {
            match frame {
                Frame::Right(_, value, _) | Frame::Caller(Call { closure: value, .. }) => {
                    visit(value);
                }
                Frame::Arguments(callee, done, ..) => {
                    if let Callee::Value(value) = callee {
                        visit(value);
                    }
                    done.iter().for_each(&mut *visit);
                }
                _ => {}
            }
        }
    }
}
