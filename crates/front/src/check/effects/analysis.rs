//! Effect inference, as reachability in a graph of *regions*.
//!
//! A region is a function's body, a side of a `catch`, or all the functions that share a class of
//! type. An effect flows from its origin to each region that runs that one. Only `throws` can be
//! held back: it leaves a `catch` when it has reached both sides.

use std::collections::{HashMap, HashSet};

use super::{Cause, Causes, Effect, Origin};
use crate::check::cycles::Graph;
use crate::check::expr::{
    Constant, Expr, ExprId, FunctionId, Interrupts, Link, Literal, Operation, Resolved, Turns,
    TypeId,
};
use crate::check::types::Types;
use crate::primitive::{BinaryOp, DataOp, Edit, Failure, PathStep, Primitive, Write};
use crate::{Span, Type, descend};

/// Regions below the number of functions are their bodies.
type Region = u32;

/// Which calls may throw.
#[derive(Debug)]
pub struct Throwers {
    /// By function.
    pub functions: Vec<bool>,
    /// The [classes](Types::class) of function types with a member that may.
    pub classes: HashSet<TypeId>,
}

/// A way in which an open program's input, by its index, may throw.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It may be an expression.
    Evaluated(u32),
    Called(u32),
}

pub fn analyse(program: &Resolved, types: &Types) -> Causes {
    if program.nodes.iter().all(|node| is_plain(&node.expr)) {
        return Causes::default();
    }
    let analysis = Analysis::of(program, types, 0);
    if analysis.origins.is_empty() && analysis.flows.is_empty() {
        return Causes::default();
    }
    analysis.solve()
}

/// Whether `expr` is of the few forms, none with an effect, that most short rules are made of.
fn is_plain(expr: &Expr) -> bool {
    let is_total = |link: &Link| match link.operation {
        Operation::Binary(op, _) => {
            op.signature().overloads.iter().all(|overload| overload.failure != Failure::Divides)
        }
        ref other => matches!(other, Operation::Unary(_)),
    };
    match expr {
        Expr::Chain(_, links) => links.iter().all(is_total),
        _ => matches!(
            expr,
            Expr::Literal(_) | Expr::Input(_) | Expr::All(_) | Expr::Any(_) | Expr::If(..)
        ),
    }
}

pub fn throwers(program: &Resolved, types: &Types) -> Throwers {
    let mut analysis = Analysis::of(program, types, 0);
    let flows = Graph::new(analysis.regions as usize, std::mem::take(&mut analysis.flows));
    let origins = analysis.origins.iter().filter(|it| it.1.origin.effect() == Effect::Throws);
    analysis.throwers(&analysis.spread(&flows, origins.copied(), true))
}

pub(super) struct Analysis<'a> {
    program: &'a Resolved,
    types: &'a Types,
    /// How many inputs have a region for each [`Doubt`]. Those follow the functions'.
    open_inputs: u32,
    pub(super) regions: u32,
    /// From a region to one that runs it.
    pub(super) flows: Vec<(Region, Region)>,
    /// From a function to one that names it, whether or not to call it.
    mentions: Vec<(Region, Region)>,
    /// For each side of a `catch`, the body and the handler.
    pub(super) catches: HashMap<Region, [Region; 2]>,
    classes: HashMap<TypeId, Region>,
    /// The function that each variable, by index, is certain to hold.
    known: HashMap<u32, Region>,
    pub(super) origins: Vec<(Region, Cause)>,
}

impl<'a> Analysis<'a> {
    pub(super) fn of(program: &'a Resolved, types: &'a Types, open_inputs: u32) -> Self {
        let mut analysis = Analysis {
            program,
            types,
            open_inputs,
            regions: program.functions.len() as u32 + 2 * open_inputs,
            flows: Vec::new(),
            mentions: Vec::new(),
            catches: HashMap::new(),
            classes: HashMap::new(),
            known: HashMap::new(),
            origins: Vec::new(),
        };
        analysis.note_known_functions();
        for (function, index) in program.functions.iter().zip(0..) {
            analysis.visit(function.body, FunctionId(index), index);
        }
        analysis
    }

    pub(super) fn throwers(&self, reached: &[Option<Cause>]) -> Throwers {
        let classes = self.classes.iter().filter(|it| reached[*it.1 as usize].is_some());
        let functions = &reached[..self.program.functions.len()];
        Throwers {
            functions: functions.iter().map(Option::is_some).collect(),
            classes: classes.map(|(&class, _)| class).collect(),
        }
    }

    pub(super) fn doubt(&self, doubt: Doubt) -> Region {
        let first = self.program.functions.len() as u32;
        match doubt {
            Doubt::Evaluated(input) => first + 2 * input,
            Doubt::Called(input) => first + 2 * input + 1,
        }
    }

    fn note_known_functions(&mut self) {
        let blocks = self.program.nodes.iter().filter_map(|node| match &node.expr {
            Expr::Block(statements, _) => Some(statements),
            _ => None,
        });
        let mut lets: Vec<_> = (blocks.flatten())
            .filter_map(|statement| Some((statement.binds?, statement.value)))
            .filter(|&(variable, _)| !self.program[variable].assigned)
            .collect();
        // Variables are numbered as they are declared, so each comes after those it can name.
        lets.sort_unstable();
        for (variable, value) in lets {
            if let Some(function) = self.known_function(value) {
                self.known.insert(variable.0, function);
            }
        }
    }

    fn known_function(&self, id: ExprId) -> Option<Region> {
        match &self.program[id].expr {
            Expr::Function(function) => Some(function.0),
            &Expr::Input(at) if at < self.open_inputs => Some(self.doubt(Doubt::Called(at))),
            Expr::Var(var) => self.known.get(&var.id.0).copied(),
            _ => None,
        }
    }

    fn visit(&mut self, id: ExprId, owner: FunctionId, region: Region) {
        let node = &self.program[id];
        let origin = match &node.expr {
            Expr::Catch(body, handler) => {
                let sides = [self.new_region(), self.new_region()];
                for (side, expr) in sides.into_iter().zip([*body, *handler]) {
                    self.flows.push((side, region));
                    self.catches.insert(side, sides);
                    descend(|| self.visit(expr, owner, side));
                }
                return;
            }
            Expr::Function(function) => {
                self.mentions.push((function.0, owner.0));
                let class = self.class(self.program[*function].ty);
                self.flows.push((function.0, class));
                None
            }
            &Expr::Input(at) if at < self.open_inputs => {
                let class = self.class(node.ty);
                self.flows.push((self.doubt(Doubt::Evaluated(at)), region));
                self.flows.push((self.doubt(Doubt::Called(at)), class));
                None
            }
            Expr::Chain(first, links) => {
                self.chain(*first, links, region);
                None
            }
            Expr::HostCall(index, _) => {
                self.program.host_functions[*index as usize].throws.then_some(Origin::HostFunction)
            }
            Expr::Apply(primitive, operands) => self.failure(primitive, operands),
            Expr::Write(_, write, operands) => self.write_failure(write, operands),
            Expr::Throw(_) => Some(Origin::Throw),
            Expr::Mask(Interrupts::Unblocked, _) => Some(Origin::Unblock),
            Expr::Loop { .. } | Expr::While { turns: Turns { bounded: false, .. }, .. } => {
                Some(Origin::Loop)
            }
            Expr::Print(_) => Some(Origin::Print),
            Expr::Get | Expr::Set(_) | Expr::Put(..) => Some(Origin::State),
            Expr::Choose(..) | Expr::Fail => Some(Origin::Choice),
            _ => None,
        };
        if let Some(origin) = origin {
            self.originate(region, origin, node.span);
        }
        node.expr.for_each_child(|child| descend(|| self.visit(child, owner, region)));
    }

    fn chain(&mut self, first: ExprId, links: &[Link], region: Region) {
        let (mut ty, mut known) = (self.program[first].ty, self.known_function(first));
        for link in links {
            match link.operation {
                Operation::Call(_) => {
                    let callee = known.unwrap_or_else(|| self.class(ty));
                    self.flows.push((callee, region));
                }
                Operation::Binary(op, divisor)
                    if let Some(overload) = op.signature().overload(self.types.kind(ty))
                        && overload.failure == Failure::Divides
                        && !self.is_non_zero(divisor) =>
                {
                    self.originate(region, Origin::Division, link.span);
                }
                Operation::Apply(ref primitive, ref operands)
                    if let Some(origin) = self.failure(primitive, operands) =>
                {
                    self.originate(region, origin, link.span);
                }
                _ => {}
            }
            (ty, known) = (link.ty, None);
        }
    }

    /// Why `primitive` may throw, given its last operands.
    fn failure(&self, primitive: &Primitive, operands: &[ExprId]) -> Option<Origin> {
        match primitive {
            Primitive::Table(DataOp::Panic) => Some(Origin::Throw),
            Primitive::Table(op) if op.failure() == Failure::Throws => Some(Origin::Index),
            Primitive::Table(op) if op.failure() == Failure::Divides => operands
                .last()
                .is_some_and(|&divisor| !self.is_non_zero(divisor))
                .then_some(Origin::Division),
            _ => None,
        }
    }

    fn write_failure(&self, write: &Write, operands: &[ExprId]) -> Option<Origin> {
        match (write.edit, operands.last()) {
            _ if write.path.iter().any(|step| matches!(step, PathStep::Index)) => {
                Some(Origin::Index)
            }
            (Edit::Update(BinaryOp::Div | BinaryOp::Rem), Some(&divisor)) => {
                let is_float = self.types.kind(self.program[divisor].ty) == Type::Float;
                (!is_float && !self.is_non_zero(divisor)).then_some(Origin::Division)
            }
            _ => None,
        }
    }

    fn is_non_zero(&self, divisor: ExprId) -> bool {
        match self.program[divisor].expr {
            Expr::Literal(Literal::Int(value)) => value != 0,
            Expr::Constant(index) => {
                matches!(self.program.constants[index as usize], Constant::Decimal(value) if value.mantissa() != 0)
            }
            _ => false,
        }
    }

    fn originate(&mut self, region: Region, origin: Origin, span: Span) {
        self.origins.push((region, Cause { span, origin }));
    }

    fn new_region(&mut self) -> Region {
        self.regions += 1;
        self.regions - 1
    }

    pub(super) fn class(&mut self, ty: TypeId) -> Region {
        let unused = self.regions;
        let region = *self.classes.entry(self.types.class(ty)).or_insert(unused);
        self.regions += u32::from(region == unused);
        region
    }

    fn solve(mut self) -> Causes {
        let flows = Graph::new(self.regions as usize, std::mem::take(&mut self.flows));
        self.originate_recursion(&flows);
        self.origins.sort_by_key(|(_, cause)| cause.span.start);
        let mut causes = Causes::default();
        for &effect in Effect::ALL {
            let origins = self.origins.iter().filter(|(_, cause)| cause.origin.effect() == effect);
            let reached = self.spread(&flows, origins.copied(), effect == Effect::Throws);
            causes.0[effect as usize] = reached[FunctionId::MAIN.index()];
        }
        causes
    }

    /// A cycle of calls is not enough: `twice(|x| twice(inc, x))` has one in this graph, and ends.
    /// Typed code runs for ever only through a function that names itself, directly or not, or
    /// whose type mentions itself, so that it can be given itself inside a struct.
    fn originate_recursion(&mut self, flows: &Graph) {
        let functions = &self.program.functions;
        let names_itself =
            Graph::new(functions.len(), std::mem::take(&mut self.mentions)).on_cycle();
        let recursive_types = self.types.recursive();
        let holds_itself = |ty| recursive_types.get(self.types.class(ty).0 as usize) == Some(&true);
        let recursive = (functions.iter().zip(0..))
            .filter(|&(function, index)| names_itself[index as usize] || holds_itself(function.ty))
            .map(|(function, index)| {
                (index, Cause { span: function.span, origin: Origin::Recursion })
            });
        let runs_recursive = self.spread(flows, recursive, false);
        for ((cause, on_cycle), region) in runs_recursive.into_iter().zip(flows.on_cycle()).zip(0..)
        {
            self.origins.extend(cause.filter(|_| on_cycle).map(|cause| (region, cause)));
        }
    }

    /// The first of `origins` to reach each region.
    pub(super) fn spread(
        &self,
        flows: &Graph,
        origins: impl Iterator<Item = (Region, Cause)>,
        is_catchable: bool,
    ) -> Vec<Option<Cause>> {
        let mut reached = vec![None; self.regions as usize];
        let mut pending = Vec::new();
        for origin in origins {
            pending.push(origin);
            while let Some((region, mut cause)) = pending.pop() {
                if reached[region as usize].is_some() {
                    continue;
                }
                reached[region as usize] = Some(cause);
                if is_catchable && let Some(sides) = self.catches.get(&region) {
                    let [Some(_), Some(handler)] = sides.map(|side| reached[side as usize]) else {
                        continue;
                    };
                    cause = handler;
                }
                pending.extend(flows.successors(region as usize).map(|to| (to as Region, cause)));
            }
        }
        reached
    }
}
