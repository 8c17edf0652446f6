//! Branches, loops, labels and exceptions.

use stackwell_front::check::expr::{Arm, Expr, ExprId};

use super::{Atom, Flow, Handler, Throws, Writer};
use crate::rules::types::Ty;

impl Writer<'_> {
    /// A Rust block for what `write` gives, and its type unless it never gives anything.
    fn braced(&mut self, write: impl FnOnce(&mut Self) -> Flow) -> (String, Flow<Ty>) {
        let (code, value) = self.apart(write);
        let last = value.as_ref().map(Atom::owned).unwrap_or_default();
        (format!("{{ {code} {last} }}"), value.map(|value| value.ty))
    }

    /// The value of `code`, which has none if it has no type.
    fn settle(&mut self, code: String, ty: Flow<Ty>) -> Flow {
        match ty {
            None => {
                self.statement(code);
                None
            }
            Some(Ty::Unit) => Some(self.statement(code)),
            Some(ty) => Some(self.bind(code, ty)),
        }
    }

    /// As in the papers, an integer is true unless it is zero.
    fn condition(&mut self, id: ExprId) -> String {
        let (code, value) = self.apart(|this| this.expr(id));
        let test = match value {
            Some(value) if value.ty == Ty::Int => value.code + " != 0",
            Some(value) => value.code,
            None => "false".to_owned(),
        };
        format!("({{ {code} {test} }})")
    }

    pub(super) fn logic(&mut self, operator: &str, operands: &[ExprId]) -> Atom {
        let each: Vec<_> = operands.iter().map(|&operand| self.condition(operand)).collect();
        self.bind(each.join(operator), Ty::Bool)
    }

    pub(super) fn conditional(&mut self, arms: &[Arm], otherwise: ExprId) -> Flow {
        let (mut code, mut ty) = (String::new(), None);
        for arm in arms {
            let condition = self.condition(arm.condition);
            let (then, own) = self.braced(|this| this.expr(arm.then));
            code += &format!("if {condition} {then} else ");
            ty = ty.or(own);
        }
        let (otherwise, own) = self.braced(|this| this.expr(otherwise));
        self.settle(code + &otherwise, ty.or(own))
    }

    pub(super) fn repeat(
        &mut self,
        condition: Option<ExprId>,
        body: ExprId,
        metered: bool,
    ) -> Flow {
        let (end, next) = (self.name("'end"), self.name("'next"));
        let mut test = String::new();
        if let Some(condition) = condition {
            test = format!("if !{} {{ break {end} }}", self.condition(condition));
            self.exits.insert(end.clone(), Ty::Unit);
        }
        self.loops.push((end.clone(), next.clone()));
        // The library's loops may take no steps, and must still notice the clock.
        let turn = match metered {
            true => "step(cx)?",
            false if self.surely_steps(body) => "",
            false => "work(cx, 64)?",
        };
        let (body, _) = self.apart(|this| this.expr(body));
        self.loops.pop();
        let ty = self.exits.remove(&end);
        self.settle(format!("{end}: loop {{ {test} {next}: {{ {body} }} {turn}; }}"), ty)
    }

    /// Whether it takes a step before anything that can skip the rest of a turn.
    fn surely_steps(&self, id: ExprId) -> bool {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match &self.core[id].expr {
                Expr::Step => return true,
                Expr::Continue | Expr::Exit(..) | Expr::Catch(..) => return false,
                Expr::If(..) | Expr::All(_) | Expr::Any(_) | Expr::While { .. } => return false,
                expr => {
                    let waiting = pending.len();
                    expr.for_each_child(|child| pending.push(child));
                    pending[waiting..].reverse();
                }
            }
        }
        false
    }

    pub(super) fn labelled(&mut self, label: String, body: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let (code, ty) = self.braced(body);
        let ty = self.exits.remove(&label).or(ty);
        self.settle(format!("{label}: {code}"), ty)
    }

    pub(super) fn leave(&mut self, label: String, value: Atom) -> Flow {
        self.statement(format!("break {label} {}", value.owned()));
        self.exits.insert(label, value.ty);
        None
    }

    pub(super) fn throw(&mut self, message: &str) -> Flow {
        let failure =
            self.attempt(&format!("Err::<NoFunction, _>(thrown({message}))"), Throws::Maybe);
        self.settle(format!("match {failure} {{}}"), None)
    }

    pub(super) fn catch(&mut self, body: ExprId, handler: ExprId) -> Flow {
        let (done, label) = (self.name("'done"), self.name("'caught"));
        self.labelled(done.clone(), |this| {
            this.handlers.push(Handler {
                label: label.clone(),
                is_reached: false,
                is_counted: false,
            });
            let (code, _) = this.apart(|this| {
                let value = this.expr(body)?;
                this.leave(done, value)
            });
            this.statement(format!("{label}: {{ {code} }}"));
            let own = this.handlers.pop().filter(|own| own.is_reached)?;
            let outer = this.is_excused;
            this.is_excused |= !own.is_counted;
            let value = this.expr(handler);
            this.is_excused = outer;
            value
        })
    }
}
