//! Facts about the source that the optimiser needs before it gets there.

use crate::check::expr::{Expr, ExprId, FunctionId, Interrupts};
use crate::machine::Linked;

pub(super) struct Survey {
    nodes: Vec<Facts>,
    /// For each function, whether its own body names it.
    recursive: Vec<bool>,
    /// Whether anything unblocks interrupts. If not, no code polls for them.
    pub(super) interruptible: bool,
}

#[derive(Clone, Copy)]
struct Facts {
    size: u32,
    assigns: bool,
}

impl Survey {
    pub(super) fn of(program: &Linked) -> Survey {
        let mut nodes: Vec<Facts> = Vec::with_capacity(program.nodes.len());
        let mut interruptible = false;
        for node in &program.nodes {
            let size = match &node.expr {
                Expr::Chain(_, links) => links.len() as u32,
                Expr::Function(function) => 1 + program[*function].captures.len() as u32,
                _ => 1,
            };
            let mut facts =
                Facts { size, assigns: matches!(node.expr, Expr::Assign(..) | Expr::Write(..)) };
            node.expr.for_each_child(|child| {
                facts.size += nodes[child.index()].size;
                facts.assigns |= nodes[child.index()].assigns;
            });
            interruptible |= matches!(node.expr, Expr::Mask(Interrupts::Unblocked, _));
            nodes.push(facts);
        }
        let functions = (0..program.functions.len() as u32).map(FunctionId);
        let recursive = functions.map(|id| id != FunctionId::MAIN && names_itself(program, id));
        Survey { nodes, recursive: recursive.collect(), interruptible }
    }

    /// About how many operations `expr` has, not counting the bodies of its closures.
    pub(super) fn size(&self, expr: ExprId) -> usize {
        self.nodes[expr.index()].size as usize
    }

    pub(super) fn total_size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn assigns(&self, expr: ExprId) -> bool {
        self.nodes[expr.index()].assigns
    }

    pub(super) fn is_recursive(&self, function: FunctionId) -> bool {
        self.recursive[function.index()]
    }
}

fn names_itself(program: &Linked, function: FunctionId) -> bool {
    let mut pending = vec![program[function].body];
    while let Some(id) = pending.pop() {
        match &program[id].expr {
            Expr::Function(named) if *named == function => return true,
            expr => expr.for_each_child(|child| pending.push(child)),
        }
    }
    false
}
