//! Calls: inlined, specialised, direct, or through a closure.

use std::mem::{replace, take};

use super::Optimiser;
use super::builder::Builder;
use super::control::{Activation, Scope};
use super::ir::{self, Call, Callee, Instr};
use super::known::{Closure, Known, Optional, Want};
use super::survey::Survey;
use crate::check::TypeId;
use crate::check::expr::{FunctionId, Interrupts, VarId};
use crate::runtime::lend::PlanId;
use crate::runtime::lend::layout::HostType;
use crate::runtime::{Span, Type};

/// Bodies up to this size are inlined anywhere, and a recursive one into itself.
const SMALL_BODY: usize = 48;

/// Bodies up to this size are inlined in a loop.
const HOT_BODY: usize = 160;

/// How deep inlined calls may nest.
const MAX_LEVEL: u8 = 8;

/// How many calls of one recursive function a single real call may stand for.
const MAX_UNROLLED: usize = 3;

/// How many nodes inlining may add to a function, beyond twice its own size.
const FUNCTION_GROWTH: usize = 400;

/// One compiled form of a function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Variant {
    function: FunctionId,
    /// Empty for the form that assumes nothing.
    shape: Shape,
}

/// The arguments and then the captures, in preorder.
type Shape = Vec<Piece>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Piece {
    Word,
    /// Its own captures follow.
    Closure(FunctionId),
    /// A value of the host's, passed as its address.
    Borrowed(HostType, PlanId),
    /// The same for what an `Option` holds, or 0.
    Optional(HostType, PlanId),
}

impl Variant {
    pub(super) fn general(function: FunctionId) -> Variant {
        Variant { function, shape: Vec::new() }
    }
}

pub(super) fn growth_allowed(survey: &Survey) -> usize {
    10 * FUNCTION_GROWTH + 2 * survey.total_size()
}

impl Optimiser<'_> {
    pub(super) fn function(&mut self, variant: &Variant) -> ir::Function {
        let (id, function) = (variant.function, &self.program[variant.function]);
        (self.scope, self.out) = (Scope::default(), Builder::new(self.survey.size(function.body)));
        self.scope.functions.push(id);
        self.scope.interrupts = (id == FunctionId::MAIN).then_some(Interrupts::Blocked);
        self.scope.growth = FUNCTION_GROWTH + 2 * self.survey.size(function.body);
        let mut shape = variant.shape.iter().copied();
        let arguments =
            function.parameters.iter().map(|var| self.receive(*var, &mut shape)).collect();
        let captures = if variant.shape.is_empty() && !function.captures.is_empty() {
            let closure = self.out.parameter(Type::Function);
            self.unpack(id, closure)
        } else {
            function.captures.iter().map(|var| self.receive(var.id, &mut shape)).collect()
        };
        let result = self.types.result(function.ty);
        let value = self.body(id, arguments, captures, result, Want::Returned);
        value.map(|value| self.deliver(value, Want::Returned));
        take(&mut self.out).finish(id, self.types.kind(result), function.span)
    }

    pub(super) fn call(
        &mut self,
        callee: Known,
        mut arguments: Vec<(Known, Type)>,
        result: TypeId,
        want: Want,
        span: Span,
    ) -> Option<Known> {
        if let Known::Closure(closure) = &callee {
            if self.may_inline(closure.function) {
                self.out.push(Instr::Enter { level: self.scope.level(), span });
                self.scope.functions.push(closure.function);
                let arguments = arguments.into_iter().map(|(argument, _)| argument).collect();
                let value =
                    self.body(closure.function, arguments, closure.captures.clone(), result, want);
                self.scope.functions.pop();
                return value;
            }
            if let Some((variant, parts)) = self.specialise(closure, &arguments) {
                return Some(self.call_out(Callee::Function(variant), &parts, result, want, span));
            }
        }
        arguments.push((callee, Type::Function));
        Some(self.call_out(Callee::Closure, &arguments, result, want, span))
    }

    pub(super) fn call_out(
        &mut self,
        callee: Callee,
        arguments: &[(Known, Type)],
        result: TypeId,
        want: Want,
        span: Span,
    ) -> Known {
        let arguments =
            arguments.iter().map(|(argument, ty)| (self.operand(argument), *ty)).collect();
        let (to, handler, level) = (
            self.destination(want, self.types.kind(result)),
            self.scope.handler,
            self.scope.level(),
        );
        self.out.push(Instr::Call(Box::new(Call { to, callee, arguments, handler, level, span })));
        to.into()
    }

    /// The form of `function` that any closure of it can be called through.
    pub(super) fn general_variant(&mut self, function: FunctionId) -> u32 {
        self.number(Variant::general(function))
    }

    fn body(
        &mut self,
        id: FunctionId,
        arguments: Vec<Known>,
        captures: Vec<Known>,
        result: TypeId,
        want: Want,
    ) -> Option<Known> {
        let function = &self.program[id];
        let locals = function.parameters.iter().zip(arguments).filter_map(|(var, argument)| {
            if !self.program[*var].assigned {
                return Some(argument);
            }
            let own = self.out.variable(self.kind_of(*var));
            self.deliver(argument, Want::Into(own))
        });
        let (locals, join) = (locals.collect(), self.join(result, want));
        let exit = Some((join, self.scope.masks.len()));
        let caller = replace(
            &mut self.scope.call,
            Activation { locals, captures, exit, innermost_loop: None, labels: Vec::new() },
        );
        let value = self.expression(function.body, want);
        self.scope.call = caller;
        self.meet(join, value)
    }

    /// Decides whether to inline a call of `function` here, and if so spends the growth.
    fn may_inline(&mut self, function: FunctionId) -> bool {
        let size = self.survey.size(self.program[function].body);
        let in_progress = self.scope.functions.iter().filter(|&&other| other == function).count();
        let pays = if self.survey.is_recursive(function) {
            size <= SMALL_BODY && self.scope.functions[0] == function && in_progress < MAX_UNROLLED
        } else {
            // A rule is often so short that calling it would be much of its time.
            let is_entry = self.plans.is_some() && self.scope.functions == [FunctionId::MAIN];
            size <= if is_entry {
                FUNCTION_GROWTH
            } else if self.scope.loop_depth > 0 {
                HOT_BODY
            } else {
                SMALL_BODY
            }
        };
        let inlined =
            pays && self.scope.level() < MAX_LEVEL && size <= self.growth.min(self.scope.growth);
        if inlined {
            self.growth -= size;
            self.scope.growth -= size;
        }
        inlined
    }

    /// A variant that takes the parts of the known closures in this call, and those parts.
    fn specialise(
        &mut self,
        callee: &Closure,
        arguments: &[(Known, Type)],
    ) -> Option<(u32, Vec<(Known, Type)>)> {
        let (function, mut shape, mut parts) = (callee.function, Vec::new(), Vec::new());
        for (argument, ty) in arguments {
            self.take_apart(argument, *ty, &mut shape, &mut parts);
        }
        self.take_captures_apart(callee, &mut shape, &mut parts);
        if callee.captures.is_empty() && shape.iter().all(|&piece| piece == Piece::Word) {
            return Some((self.general_variant(function), parts));
        }
        let variant = Variant { function, shape };
        if !self.variant_numbers.contains_key(&variant) {
            let size = self.survey.size(self.program[function].body) + variant.shape.len();
            self.growth = self.growth.checked_sub(size + SMALL_BODY)?;
        }
        Some((self.number(variant), parts))
    }

    fn take_apart(
        &mut self,
        value: &Known,
        ty: Type,
        shape: &mut Shape,
        parts: &mut Vec<(Known, Type)>,
    ) {
        match value {
            Known::Word(_) | Known::Record(_) | Known::Maybe(_) => {
                shape.push(Piece::Word);
                parts.push((value.clone(), ty));
            }
            Known::Borrowed(value) => {
                shape.push(Piece::Borrowed(value.spot.host, value.spot.plan));
                parts.push((Known::Word(self.address(value.spot)), Type::Int));
            }
            Known::Optional(Optional { payload, .. }) => {
                shape.push(Piece::Optional(payload.host, payload.plan));
                parts.push((payload.base.into(), Type::Int));
            }
            Known::Closure(closure) => {
                shape.push(Piece::Closure(closure.function));
                self.take_captures_apart(closure, shape, parts);
            }
        }
    }

    fn take_captures_apart(
        &mut self,
        closure: &Closure,
        shape: &mut Shape,
        parts: &mut Vec<(Known, Type)>,
    ) {
        for (capture, var) in closure.captures.iter().zip(&self.program[closure.function].captures)
        {
            self.take_apart(capture, self.kind_of(var.id), shape, parts);
        }
    }

    /// Rebuilds, from new parameters, a value that was taken apart.
    fn receive(&mut self, variable: VarId, shape: &mut impl Iterator<Item = Piece>) -> Known {
        let ty = self.program[variable].ty;
        let function = match shape.next().unwrap_or(Piece::Word) {
            Piece::Word => return self.out.parameter(self.kind_of(variable)).into(),
            Piece::Borrowed(host, plan) => {
                let spot = self.receive_address(host, plan, ty);
                return self.arrive_at(spot);
            }
            Piece::Optional(host, plan) => {
                let payload = self.receive_address(host, plan, self.types.parts(ty)[0]);
                return Known::Optional(Optional { ty, payload });
            }
            Piece::Closure(function) => function,
        };
        let captures =
            self.program[function].captures.iter().map(|var| self.receive(var.id, shape));
        Known::closure(function, captures.collect())
    }

    fn number(&mut self, variant: Variant) -> u32 {
        *self.variant_numbers.entry(variant).or_insert_with_key(|variant| {
            self.variants.push(variant.clone());
            self.variants.len() as u32 - 1
        })
    }
}
