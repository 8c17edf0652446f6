//! Branches, loops, handlers and interrupt masks, all as labels and jumps.

use std::mem::replace;
use std::sync::Arc;

use super::Optimiser;
use super::ir::{Instr, Label, Operand, Reg};
use super::known::{Known, Maybe, Optional, Spot, Want};
use crate::check::TypeId;
use crate::check::expr::{Arm, Expr, ExprId, FunctionId, Interrupts, LabelId, Place};
use crate::machine::fast::words::Word;
use crate::runtime::data::{Reader, View};
use crate::runtime::{Span, Type, message};

/// A loop's condition up to this size is emitted twice, so that a turn takes one jump, not two.
const MAX_REPEATED_CONDITION: usize = 32;

/// Everything around the expression being emitted.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) call: Activation,
    /// The function being built, then each one being inlined.
    pub(super) functions: Vec<FunctionId>,
    pub(super) loop_depth: usize,
    /// How many more nodes inlining may add to the function being built.
    pub(super) growth: usize,
    /// `None` while it depends on the caller.
    pub(super) interrupts: Option<Interrupts>,
    /// For each `block` or `unblock` in progress, the status before it.
    pub(super) masks: Vec<Reg>,
    pub(super) handler: Option<Label>,
    /// Whether that handler leads to a `catch` in this function.
    is_caught: bool,
}

/// One call: of the function being built, or an inlined one.
#[derive(Default)]
pub(super) struct Activation {
    pub(super) locals: Vec<Known>,
    pub(super) captures: Vec<Known>,
    /// Where `return` goes, and how many masks are in progress there.
    pub(super) exit: Option<(Join, usize)>,
    pub(super) innermost_loop: Option<Loop>,
    /// The same as `exit`, for each label around, the innermost last.
    pub(super) labels: Vec<(LabelId, Join, usize)>,
}

#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub(super) next: Label,
    pub(super) exit: Label,
    masks: usize,
}

/// Where several paths meet, each having done what is wanted with its value.
#[derive(Clone, Copy)]
pub(super) struct Join {
    label: Label,
    want: Want,
}

impl Scope {
    pub(super) fn read(&self, place: Place) -> Known {
        match place {
            Place::Local(slot) => self.call.locals[slot as usize].clone(),
            Place::Captured(index) => self.call.captures[index as usize].clone(),
        }
    }

    pub(super) fn is_main(&self) -> bool {
        self.functions[0] == FunctionId::MAIN
    }

    /// How many inlined calls are in progress.
    pub(super) fn level(&self) -> u8 {
        self.functions.len() as u8 - 1
    }
}

impl Optimiser<'_> {
    pub(super) fn join(&mut self, ty: TypeId, want: Want) -> Join {
        let want = match (want, self.types.kind(ty)) {
            (Want::Value, Type::Unit) => Want::Nothing,
            (Want::Value, Type::Option) if let [held] = *self.types.parts(ty) => {
                self.use_arena();
                let (is_some, held) =
                    (self.out.register(Type::Int), self.out.register(self.types.kind(held)));
                Want::Split(Maybe { ty, is_some, held })
            }
            (Want::Value, kind) => Want::Into(self.out.register(kind)),
            (other, _) => other,
        };
        Join { label: self.out.label(), want }
    }

    fn arrive(&mut self, join: Join, id: ExprId) -> Option<Known> {
        self.emit(id, join.want)?;
        self.out.jump(join.label)
    }

    pub(super) fn arrive_with(&mut self, join: Join, value: Known) -> Option<Known> {
        self.deliver(value, join.want)?;
        self.out.jump(join.label)
    }

    /// Emits the last path to `join`. If it is the only one, all that is known of its value stays.
    fn arrive_last(&mut self, join: Join, id: ExprId, want: Want) -> Option<Known> {
        let last =
            self.expression(id, if self.out.is_targeted(join.label) { join.want } else { want });
        self.meet(join, last)
    }

    /// Places `join`, into which a path with the value `last` may fall.
    pub(super) fn meet(&mut self, join: Join, last: Option<Known>) -> Option<Known> {
        if !self.out.is_targeted(join.label) {
            return last;
        }
        last.map(|value| self.deliver(value, join.want));
        self.out.place(join.label);
        Some(match join.want {
            Want::Into(reg) => reg.into(),
            Want::Split(maybe) => Known::Maybe(maybe),
            Want::Test { when, .. } => Known::bool(!when),
            Want::Value | Want::Nothing | Want::Returned => Known::UNIT,
        })
    }

    pub(super) fn conditional(
        &mut self,
        arms: &[Arm],
        otherwise: ExprId,
        ty: TypeId,
        want: Want,
    ) -> Option<Known> {
        if let (Want::Value, [arm]) = (want, arms)
            && self.plans.is_some()
            && let Some((when, some, none)) = self.some_or_none(arm.then, otherwise)
        {
            return self.optional(arm.condition, when, [some, none], ty);
        }
        let (join, mut arms) = (self.join(ty, want), arms);
        while let Some((labels, none)) = self.switch(arms) {
            for (arm, &label) in arms.iter().zip(&labels) {
                self.out.place(label).and_then(|()| self.arrive(join, arm.then));
            }
            self.out.place(none);
            arms = &arms[labels.len()..];
        }
        for arm in arms {
            let next = self.out.label();
            let holds = self.test(arm.condition, false, next);
            if !self.out.is_targeted(next) {
                return match holds {
                    Some(()) => self.arrive_last(join, arm.then, want),
                    None => self.meet(join, None),
                };
            }
            holds.and_then(|()| self.arrive(join, arm.then));
            self.out.place(next);
        }
        self.arrive_last(join, otherwise, want)
    }

    /// If one of two branches is a plain `None`: when that is taken, the other, and itself.
    fn some_or_none(&self, then: ExprId, otherwise: ExprId) -> Option<(bool, ExprId, ExprId)> {
        let is_none = |mut id: ExprId| {
            while let Expr::Block(statements, value) = &self.program[id].expr
                && statements.is_empty()
            {
                id = *value;
            }
            let Expr::Constant(index) = self.program[id].expr else { return false };
            matches!((&self.program.constants[index as usize]).view(), View::Record(variant, 0) if variant.kind == Type::Option)
        };
        let choices = [(false, then, otherwise), (true, otherwise, then)];
        choices.into_iter().find(|&(.., none)| is_none(none) && !self.survey.interruptible)
    }

    /// `none` if the condition is `when`, and otherwise `some`. What is the host's stays where it is.
    fn optional(
        &mut self,
        condition: ExprId,
        when: bool,
        [some, none]: [ExprId; 2],
        ty: TypeId,
    ) -> Option<Known> {
        let (join, absent) = (self.join(ty, Want::Value), self.out.label());
        let value = self.test(condition, when, absent).and_then(|()| self.value(some));
        if !self.out.is_targeted(absent) {
            return value;
        }
        let held = match &value {
            Some(Known::Optional(option)) => Some(option.payload),
            Some(Known::Record(record)) if let [Known::Borrowed(held)] = &record.fields[..] => {
                Some(held.spot)
            }
            _ => None,
        };
        let Some(held) = held else {
            value.and_then(|value| self.arrive_with(join, value));
            self.out.place(absent);
            return self.arrive_last(join, none, Want::Value);
        };
        let (base, address) = (self.out.register(Type::Int), Known::Word(self.address(held)));
        let join = Join { want: Want::Into(base), ..join };
        self.arrive_with(join, address);
        self.out.place(absent);
        self.meet(join, Some(Known::constant(0)));
        Some(Known::Optional(Optional { ty, payload: Spot { base, offset: 0, ..held } }))
    }

    /// `||` if the `decisive` value is true, and `&&` if it is false.
    pub(super) fn logic(
        &mut self,
        operands: &[ExprId],
        decisive: bool,
        want: Want,
    ) -> Option<Known> {
        let (&last, earlier) = operands.split_last()?;
        let decide =
            |this: &mut Self, to| earlier.iter().try_for_each(|&x| this.test(x, decisive, to));
        if let Want::Test { when, target } = want
            && when == decisive
        {
            return decide(self, target).and_then(|()| self.expression(last, want));
        }
        let (join, decided) = (self.join(TypeId::of(Type::Bool), want), self.out.label());
        let undecided = decide(self, decided);
        if !self.out.is_targeted(decided) {
            return undecided.and_then(|()| self.expression(last, want));
        } else if let Want::Test { .. } = want {
            undecided.and_then(|()| self.emit(last, want));
            self.out.place(decided);
            return Some(Known::bool(decisive));
        }
        undecided.and_then(|()| self.arrive(join, last));
        self.out.place(decided);
        self.meet(join, Some(Known::bool(decisive)))
    }

    pub(super) fn repeat(
        &mut self,
        condition: Option<ExprId>,
        body: ExprId,
        step: Option<Span>,
    ) -> Option<Known> {
        let [top, next, bottom, exit] = [(); 4].map(|()| self.out.label());
        let entered = match condition {
            Some(condition) if self.survey.size(condition) <= MAX_REPEATED_CONDITION => {
                self.test(condition, false, exit)
            }
            Some(_) => self.out.jump(bottom).or(Some(())),
            None => Some(()),
        };
        if entered.is_none() {
            return self.out.place(exit).map(|()| Known::UNIT);
        }
        self.out.loops.push(top..exit);
        self.out.push(Instr::Label(top));
        self.scope.loop_depth += 1;
        let this = Loop { next, exit, masks: self.scope.masks.len() };
        let outer = self.scope.call.innermost_loop.replace(this);
        let finished = self.emit(body, Want::Nothing).map(drop);
        self.scope.call.innermost_loop = outer;
        let stepped = self
            .out
            .merge(finished, next)
            .map(|()| step.into_iter().for_each(|span| self.out.push(Instr::Step(span))));
        let ended = self.out.merge(stepped, bottom).and_then(|()| match condition {
            Some(condition) => self.test(condition, true, top),
            None => self.out.jump(top),
        });
        self.scope.loop_depth -= 1;
        self.out.push(Instr::Label(exit));
        (ended.is_some() || self.out.is_targeted(exit)).then_some(Known::UNIT)
    }

    pub(super) fn leave_loop(&mut self, target: impl Fn(Loop) -> Label) -> Option<Known> {
        let innermost = self.scope.call.innermost_loop?;
        self.restore_masks(innermost.masks);
        self.out.jump(target(innermost))
    }

    pub(super) fn leave_function(&mut self, value: ExprId) -> Option<Known> {
        self.leave(self.scope.call.exit?, value)
    }

    pub(super) fn labelled(
        &mut self,
        id: LabelId,
        body: ExprId,
        ty: TypeId,
        want: Want,
    ) -> Option<Known> {
        let join = self.join(ty, want);
        self.scope.call.labels.push((id, join, self.scope.masks.len()));
        let value = self.expression(body, want);
        self.scope.call.labels.pop();
        self.meet(join, value)
    }

    pub(super) fn leave_label(&mut self, id: LabelId, value: ExprId) -> Option<Known> {
        let &(_, join, masks) = self.scope.call.labels.iter().rfind(|(own, ..)| *own == id)?;
        self.leave((join, masks), value)
    }

    fn leave(&mut self, (join, masks): (Join, usize), value: ExprId) -> Option<Known> {
        if masks == self.scope.masks.len() {
            return self.arrive(join, value);
        }
        let value = self.value(value)?;
        self.restore_masks(masks);
        self.arrive_with(join, value)
    }

    pub(super) fn catch(
        &mut self,
        body: ExprId,
        handler: ExprId,
        ty: TypeId,
        want: Want,
    ) -> Option<Known> {
        let (join, caught) = (self.join(ty, want), self.out.label());
        let outer = (self.scope.handler.replace(caught), replace(&mut self.scope.is_caught, true));
        let value = self.expression(body, join.want);
        (self.scope.handler, self.scope.is_caught) = outer;
        if !self.out.is_targeted(caught) {
            return value;
        }
        value
            .and_then(|value| self.deliver(value, join.want))
            .and_then(|_| self.out.jump::<()>(join.label));
        self.out.place(caught);
        self.arrive_last(join, handler, want)
    }

    /// Where to jump to throw. A handler cannot see the message, so none is noted for one.
    pub(super) fn throw_target(
        &mut self,
        message: impl FnOnce() -> Arc<String>,
        span: Span,
    ) -> Label {
        match self.scope.handler {
            Some(handler) if self.scope.is_caught => handler,
            onward => self.out.raising(message(), span, onward),
        }
    }

    pub(super) fn mask(
        &mut self,
        interrupts: Interrupts,
        body: ExprId,
        want: Want,
    ) -> Option<Known> {
        if !self.survey.interruptible {
            return self.expression(body, want);
        }
        let (saved, thrown, done) =
            (self.out.register(Type::Bool), self.out.label(), self.out.label());
        let unblocked = Operand::Const(Word::from(interrupts == Interrupts::Unblocked));
        self.out.push(Instr::Mask { to: saved, unblocked });
        let masks = self.scope.masks.len();
        self.scope.masks.push(saved);
        let outer = (self.scope.handler.replace(thrown), self.scope.interrupts.replace(interrupts));
        // The body must not jump away with its value before the status is restored.
        let value = self.value(body).inspect(|_| self.restore_masks(masks));
        (self.scope.handler, self.scope.interrupts) = outer;
        if self.out.is_targeted(thrown) {
            value.as_ref().and_then(|_| self.out.jump::<()>(done));
            self.out.place(thrown);
            self.restore_masks(masks);
            self.out.push(self.scope.handler.map_or(Instr::Unwind, Instr::Jump));
            self.out.place(done);
        }
        self.scope.masks.pop();
        value
    }

    /// Goes back to the status from when only `masks` masks were in progress.
    fn restore_masks(&mut self, masks: usize) {
        if let Some(&saved) = self.scope.masks.get(masks) {
            let to = self.out.register(Type::Bool);
            self.out.push(Instr::Mask { to, unblocked: Operand::Reg(saved) });
        }
    }

    /// Lets an interrupt arrive at the start of the expression at `span`, unless one just could.
    pub(super) fn poll(&mut self, span: Span) {
        if self.survey.interruptible
            && self.scope.interrupts != Some(Interrupts::Blocked)
            && !self.out.polled
        {
            let target = self.throw_target(|| Arc::new(message::INTERRUPTED.to_owned()), span);
            self.out.push(Instr::Poll { target });
            self.out.polled = true;
        }
    }
}
