//! Where each function keeps its variables, and which temporaries need no place at all.

use std::collections::BTreeMap;

use super::Lowerer;
use crate::check::draft::{Form, LocalId, NodeId, Target};
use crate::check::expr::{Expr, ExprId, Place, Statement, TypeId, Var, VarId, Variable};
use crate::{Span, Type, descend};

/// How many variables closures may capture only to hand them to the closures inside them. Each
/// use of a name can cost one for every level of nesting.
pub(super) const MAX_RELAYED: usize = 1_000_000;

#[derive(Clone, Copy)]
pub(super) enum Bound {
    Variable(Slot),
    /// A literal, a constant or an input, to be written out at each use.
    Fixed(ExprId),
}

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) id: VarId,
    /// The index of the open function that declares it.
    owner: usize,
    index: u32,
}

#[derive(Default)]
pub(super) struct OpenFunction {
    slots: u32,
    ranks: u32,
    pub(super) captures: Vec<Var>,
    capture_of: BTreeMap<VarId, u32>,
    /// If closures outlive the program, the draft's variables that those captures stand for.
    named: BTreeMap<u32, VarId>,
}

impl OpenFunction {
    pub(super) fn named_captures(&self) -> Vec<(LocalId, usize)> {
        let index = |id| Some(*self.capture_of.get(id)? as usize);
        self.named.iter().filter_map(|(&local, id)| Some((LocalId(local), index(id)?))).collect()
    }
}

impl Lowerer<'_> {
    /// A block, whose statements `inside` adds before it gives the value.
    pub(super) fn scoped(
        &mut self,
        span: Span,
        ty: TypeId,
        inside: impl FnOnce(&mut Self, &mut Vec<Statement>) -> ExprId,
    ) -> ExprId {
        let (before, mut statements) = ((self.current().slots, self.current().ranks), Vec::new());
        let value = inside(self, &mut statements);
        (self.current().slots, self.current().ranks) = before;
        if statements.is_empty() {
            value
        } else {
            self.add(Expr::Block(statements, value), span, ty)
        }
    }

    /// Gives a variable the next slot of the current function.
    pub(super) fn slot(&mut self, span: Span, ty: TypeId) -> Slot {
        let (id, holds_data) =
            (VarId(self.out.variables.len() as u32), self.kind(ty).is_none_or(Type::is_handle));
        self.out.variables.push(Variable { span, ty, assigned: false, counts_from: None });
        let (owner, function) = (self.functions.len() - 1, self.current());
        let (index, rank) = (function.slots, holds_data.then_some(function.ranks));
        (function.slots, function.ranks) = (index + 1, function.ranks + u32::from(holds_data));
        self.ranks.push(rank);
        Slot { id, owner, index }
    }

    pub(super) fn allocate(&mut self, id: LocalId) -> VarId {
        let local = &self.draft[id];
        let slot = self.slot(local.span, local.ty.unwrap_or_default());
        self.out[slot.id].assigned = local.assigned;
        self.out[slot.id].counts_from = local.counts_from.map(|start| self.variable(start).place);
        self.bound[id.index()] = Some(Bound::Variable(slot));
        slot.id
    }

    /// `let local = value;`, where `scope` holds every use of it.
    pub(super) fn bind(
        &mut self,
        local: LocalId,
        value: NodeId,
        scope: NodeId,
        out: &mut Vec<Statement>,
    ) {
        match self.at_hand(value, scope).filter(|_| self.is_optional(local)) {
            Some(bound) => self.bound[local.index()] = Some(bound),
            None => {
                let value = self.expr(value);
                self.bind_lowered(local, value, out);
            }
        }
    }

    pub(super) fn bind_lowered(&mut self, local: LocalId, value: ExprId, out: &mut Vec<Statement>) {
        if self.is_optional(local) && self.is_fixed(value) {
            self.bound[local.index()] = Some(Bound::Fixed(value));
        } else {
            out.push(Statement { value, binds: Some(self.allocate(local)) });
        }
    }

    /// Runs `value` once, so that it can be read many times within `scope`.
    pub(super) fn hold(&mut self, value: NodeId, scope: NodeId, out: &mut Vec<Statement>) -> Bound {
        self.at_hand(value, scope).unwrap_or_else(|| {
            let value = self.expr(value);
            self.hold_lowered(value, out)
        })
    }

    pub(super) fn hold_lowered(&mut self, value: ExprId, out: &mut Vec<Statement>) -> Bound {
        if self.is_fixed(value) {
            return Bound::Fixed(value);
        }
        let slot = self.slot(self.out[value].span, self.out[value].ty);
        out.push(Statement { value, binds: Some(slot.id) });
        Bound::Variable(slot)
    }

    fn is_optional(&self, local: LocalId) -> bool {
        self.draft[local].is_temporary && !self.draft[local].assigned
    }

    fn is_fixed(&self, value: ExprId) -> bool {
        // A closure that outlives the program must hold all that it uses.
        self.draft.lasting_locals.is_none()
            && match self.out[value].expr {
                Expr::Literal(_) | Expr::Constant(_) => true,
                // Rust's name may be of an expression, which has effects.
                Expr::Input(_) => self.draft.open.is_none(),
                _ => false,
            }
    }

    /// What `value` is, if it is a variable that nothing in `scope` changes.
    pub(super) fn at_hand(&mut self, mut value: NodeId, scope: NodeId) -> Option<Bound> {
        while let Form::Typed(inner, _) = self.draft[value].form {
            value = inner;
        }
        let Form::Var(local) = self.draft[value].form else { return None };
        let changes = self.draft[local].assigned && self.writes(scope) & bit(local) != 0;
        self.binding(local).filter(|_| !changes)
    }

    fn writes(&mut self, id: NodeId) -> u64 {
        self.writes.resize(self.draft.nodes.len(), None);
        if let Some(known) = self.writes[id.index()] {
            return known;
        }
        let draft = self.draft;
        let mut all = match &draft[id].form {
            Form::Assign(local, _) => bit(*local),
            Form::Write(place, ..) => bit(place.root),
            Form::Call(call) if let Target::Place(place) = &draft[*call].target => bit(place.root),
            _ => 0,
        };
        descend(|| draft.for_each_child(id, &mut |child| all |= self.writes(child)));
        *self.writes[id.index()].insert(all)
    }

    pub(super) fn read(&mut self, local: LocalId) -> Expr {
        let bound = self.binding(local).expect("a variable is bound before its use");
        self.read_bound(bound)
    }

    fn binding(&mut self, local: LocalId) -> Option<Bound> {
        let bound = self.bound[local.index()]?;
        if let Bound::Variable(slot) = bound
            && self.draft.lasting_locals.is_some_and(|count| local.index() < count)
        {
            self.access(slot);
            for closure in &mut self.functions[slot.owner + 1..] {
                closure.named.insert(local.0, slot.id);
            }
        }
        Some(bound)
    }

    pub(super) fn read_bound(&mut self, bound: Bound) -> Expr {
        match bound {
            Bound::Variable(slot) => Expr::Var(self.access(slot)),
            Bound::Fixed(value) => match &self.out[value].expr {
                Expr::Literal(literal) => Expr::Literal(literal.clone()),
                &Expr::Constant(index) => Expr::Constant(index),
                &Expr::Input(index) => Expr::Input(index),
                _ => unreachable!("nothing else is fixed"),
            },
        }
    }

    /// A variable that has a place of its own.
    pub(super) fn variable(&mut self, local: LocalId) -> Var {
        let Expr::Var(var) = self.read(local) else { unreachable!("only a temporary is left out") };
        var
    }

    /// Reaches a slot from the current function, capturing it in each closure on the way.
    fn access(&mut self, Slot { id, owner, index }: Slot) -> Var {
        let closures = &mut self.functions[owner + 1..];
        let holder = closures.iter().rposition(|closure| closure.capture_of.contains_key(&id));
        let mut place = match holder {
            Some(holder) => Place::Captured(closures[holder].capture_of[&id]),
            None => Place::Local(index),
        };
        let lacking = &mut closures[holder.map_or(0, |holder| holder + 1)..];
        self.relayed += lacking.len().saturating_sub(1);
        for closure in lacking.iter_mut().take_while(|_| self.relayed <= MAX_RELAYED) {
            let index = closure.captures.len() as u32;
            closure.captures.push(Var { id, place, is_last: false });
            closure.capture_of.insert(id, index);
            place = Place::Captured(index);
        }
        Var { id, place, is_last: false }
    }

    fn current(&mut self) -> &mut OpenFunction {
        self.functions.last_mut().expect("everything is in a function")
    }
}

fn bit(local: LocalId) -> u64 {
    1 << (local.0 % u64::BITS)
}
