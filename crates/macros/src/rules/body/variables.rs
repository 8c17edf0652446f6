//! Variables and operands: which are moved, borrowed or copied.

use stackwell_front::check::expr::{ExprId, Statement, Var};

use super::{Atom, Flow, Owner, Writer};
use crate::rules::types::Ty;

impl Writer<'_> {
    pub(super) fn variable(&mut self, var: Var) -> Atom {
        let atom = self.variables[&var.id].clone();
        if self.ownership.is_unshared(var.id) {
            return self.bind(format!("{}.shared()", atom.code), atom.ty);
        }
        let is_moved =
            var.is_last && self.ownership.is_moved(var.id) && atom.owner == Owner::Variable(var.id);
        if is_moved { self.bind(atom.code, atom.ty) } else { atom }
    }

    pub(super) fn block(&mut self, id: ExprId, statements: &[Statement], value: ExprId) -> Flow {
        let (code, value) = self.apart(|this| {
            for statement in statements {
                this.declare(statement)?;
            }
            this.expr(value)
        });
        let outlives = |atom: &Atom| match atom.owner {
            Owner::Variable(owner) => !self.ownership.is_declared_in(owner, id),
            owner => owner == Owner::Caller,
        };
        match value {
            Some(Atom { ty: Ty::Unit, .. }) => Some(self.statement(format!("{{ {code} }}"))),
            Some(value) if value.ty.is_scalar() || !outlives(&value) => {
                Some(self.bind(format!("{{ {code} {} }}", value.owned()), value.ty))
            }
            // A borrow may go through the block's variables, so they stay in scope.
            value => {
                self.out += &code;
                value
            }
        }
    }

    fn declare(&mut self, &Statement { value: node, binds }: &Statement) -> Flow<()> {
        let is_fixed = binds.is_none_or(|variable| !self.ownership.is_assigned(variable));
        let (code, value) =
            self.apart(|this| if is_fixed { this.callee(node) } else { this.expr(node) });
        let (Some(variable), Some(value)) = (binds, &value) else {
            self.out += &format!("{{ {code} }}");
            return value.map(drop);
        };
        let name = format!("v{}", variable.0);
        let is_lent = match value.owner {
            Owner::Variable(owner) => self.ownership.can_lend(owner, variable),
            owner => owner == Owner::Caller,
        };
        let atom = if is_fixed && is_lent && !value.ty.is_scalar() {
            self.out += &format!("{code} let {name} = &{};", value.code);
            Atom { code: format!("(*{name})"), ..value.clone() }
        } else {
            let ty = self.catalogue.inner(&value.ty);
            self.out += &format!("let mut {name}: {ty} = {{ {code} {} }};", value.owned());
            if self.ownership.is_unshared(variable) {
                self.out += &format!("let mut {name} = {name}.unshared(cx)?;");
            }
            Atom { code: name, ty: value.ty.clone(), owner: Owner::Variable(variable) }
        };
        self.variables.insert(variable, atom);
        Some(())
    }

    /// `first`, and then the values of `later`. One is copied if those after it may change it.
    pub(super) fn operands(&mut self, first: Option<Atom>, later: &[ExprId]) -> Flow<Vec<Atom>> {
        let mut atoms = Vec::from_iter(first.map(|first| self.steady(first, later)));
        for (at, &operand) in later.iter().enumerate() {
            let atom = self.expr(operand)?;
            atoms.push(self.steady(atom, &later[at + 1..]));
        }
        Some(atoms)
    }

    fn steady(&mut self, atom: Atom, during: &[ExprId]) -> Atom {
        match atom.owner {
            Owner::Variable(owner) if !self.ownership.is_steady(owner, during) => {
                self.bind(atom.owned(), atom.ty)
            }
            _ => atom,
        }
    }
}
