//! Finding the reads after which a variable is dead.
//!
//! A write is in place only if nothing else holds the value. So that `v = f(v)` and
//! `let row = grid[i]` cost what they do in Rust, such a read takes the value out of its variable.

use crate::check::expr::{Expr, ExprId, Place, Resolved, Statement, Var, VarId};
use crate::descend;

/// Variables by their rank. One whose rank is too high is never moved.
type Live = u128;

/// `ranks` tells apart the variables that may hold data and are in scope together.
pub(super) fn mark_last_uses(program: &mut Resolved, ranks: &[Option<u32>]) {
    if has_writes(program) {
        mark(program, ranks);
    }
}

impl Resolved {
    /// Marks last uses even where no write gains by it, for code in which every copy has a cost.
    pub fn mark_every_last_use(&mut self) {
        if has_writes(self) {
            return;
        }
        let mut ranks = vec![None; self.variables.len()];
        for node in &self.nodes {
            if let Expr::Var(Var { id, place: Place::Local(slot), .. }) = node.expr {
                ranks[id.index()] = Some(slot);
            }
        }
        mark(self, &ranks);
    }
}

fn has_writes(program: &Resolved) -> bool {
    program.nodes.iter().any(|node| matches!(node.expr, Expr::Write(..)))
}

fn mark(program: &mut Resolved, ranks: &[Option<u32>]) {
    let labels = vec![0; program.labels];
    let mut pass = Pass {
        program,
        ranks,
        mentions: Vec::new(),
        labels,
        handlers: 0,
        after_loop: 0,
        next_turn: 0,
    };
    pass.find_mentions();
    for index in 0..pass.program.functions.len() {
        pass.live_before(pass.program.functions[index].body, 0);
    }
}

struct Pass<'a> {
    program: &'a mut Resolved,
    ranks: &'a [Option<u32>],
    /// For each node, the variables from outside it that it reads.
    mentions: Vec<Live>,
    /// What is live after each label.
    labels: Vec<Live>,
    /// What the handlers around this point read. Anything may throw, or be interrupted.
    handlers: Live,
    after_loop: Live,
    next_turn: Live,
}

impl Pass<'_> {
    fn bit(&self, id: VarId) -> Live {
        self.ranks[id.index()].and_then(|rank| (1 as Live).checked_shl(rank)).unwrap_or(0)
    }

    fn used(&self, var: Var) -> Live {
        if let Place::Local(_) = var.place { self.bit(var.id) } else { 0 }
    }

    fn declared(&self, statements: &[Statement]) -> Live {
        statements
            .iter()
            .filter_map(|statement| statement.binds)
            .fold(0, |all, id| all | self.bit(id))
    }

    /// What a node reads itself, after its children have run.
    fn reads(&self, expr: &Expr) -> Live {
        match expr {
            Expr::Var(var) | Expr::Write(var, ..) => self.used(*var),
            Expr::Function(id) => {
                self.program[*id].captures.iter().fold(0, |all, var| all | self.used(*var))
            }
            _ => 0,
        }
    }

    fn find_mentions(&mut self) {
        for node in &self.program.nodes {
            let mut all = self.reads(&node.expr);
            node.expr.for_each_child(|child| all |= self.mentions[child.index()]);
            if let Expr::Block(statements, _) = &node.expr {
                all &= !self.declared(statements);
            }
            self.mentions.push(all);
        }
    }

    fn live_before(&mut self, id: ExprId, after: Live) -> Live {
        let mut expr = std::mem::replace(&mut self.program[id].expr, Expr::Fail);
        let before = descend(|| self.equation(&mut expr, id, after | self.handlers));
        self.program[id].expr = expr;
        before | self.handlers
    }

    fn equation(&mut self, expr: &mut Expr, id: ExprId, after: Live) -> Live {
        match *expr {
            Expr::Var(ref mut var) => {
                var.is_last = self.used(*var) & !after != 0;
                after | self.used(*var)
            }
            Expr::Assign(var, value) => self.live_before(value, after & !self.used(var)),
            Expr::Block(ref statements, value) => {
                let live = self.live_before(value, after);
                statements.iter().rfold(live, |live, statement| {
                    self.live_before(
                        statement.value,
                        live & !statement.binds.map_or(0, |id| self.bit(id)),
                    )
                })
            }
            Expr::If(ref arms, otherwise) => {
                let live = self.live_before(otherwise, after);
                arms.iter().rfold(live, |otherwise, arm| {
                    let then = self.live_before(arm.then, after);
                    self.live_before(arm.condition, then | otherwise)
                })
            }
            Expr::All(ref operands) | Expr::Any(ref operands) => operands
                .iter()
                .rfold(after, |live, &operand| self.live_before(operand, live | after)),
            Expr::While { condition, body, .. } => {
                self.repeat(Some(condition), body, after | self.mentions[id.index()], after)
            }
            Expr::Loop { body, .. } => {
                self.repeat(None, body, after | self.mentions[id.index()], after)
            }
            Expr::Break => self.after_loop,
            Expr::Continue => self.next_turn,
            Expr::Return(value) => self.live_before(value, 0),
            Expr::Label(label, body) => {
                self.labels[label.0 as usize] = after;
                self.live_before(body, after)
            }
            Expr::Exit(label, value) => self.live_before(value, self.labels[label.0 as usize]),
            Expr::Throw(_) | Expr::Fail => 0,
            Expr::Catch(body, handler) => {
                let caught = self.live_before(handler, after);
                let outer = std::mem::replace(&mut self.handlers, caught);
                let live = self.live_before(body, after);
                self.handlers = outer;
                live
            }
            Expr::Choose(left, right) => {
                self.live_before(left, after) | self.live_before(right, after)
            }
            _ => {
                let mut children = Vec::new();
                expr.for_each_child(|child| children.push(child));
                children
                    .into_iter()
                    .rfold(after | self.reads(expr), |live, child| self.live_before(child, live))
            }
        }
    }

    /// Whatever a loop reads is taken to be live at its `head`.
    fn repeat(&mut self, condition: Option<ExprId>, body: ExprId, head: Live, after: Live) -> Live {
        let outer = (
            std::mem::replace(&mut self.after_loop, after),
            std::mem::replace(&mut self.next_turn, head),
        );
        let live = self.live_before(body, head);
        (self.after_loop, self.next_turn) = outer;
        condition.map(|condition| self.live_before(condition, live | after));
        head
    }
}
