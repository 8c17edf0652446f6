//! The expressions that only an untyped program can have.

use super::{Generator, Kind, Ty};

impl Generator<'_> {
    pub(super) fn untyped(&mut self, ty: &Ty, size: usize) -> String {
        let (other, (first, second)) = (self.any_type(), self.split(size));
        match self.tape.below(7) {
            // In braces, since a bare assignment is refused as a condition.
            0 | 1 => format!("{{ {} }}", self.expression(&other, size - 1)),
            2 => {
                let condition = self.condition(0);
                let (then, otherwise) =
                    (self.expression(ty, first), self.expression(&other, second));
                format!("if {condition} {{ {then} }} else {{ {otherwise} }}")
            }
            3 => {
                let (callee, called_as) =
                    (Ty::any_function(self.tape), Ty::returning(self.tape, other));
                let callee = self.operand(&callee, first);
                self.call(&callee, &called_as, second)
            }
            4 => {
                let (name, turns) = (self.fresh('c'), self.tape.below(4));
                let body = self.expression(&other, first);
                format!("{{ let mut {name} = {turns}; while {name} {{ {name} -= 1; {body} }} }}")
            }
            5 => {
                let (unused, used) = (self.expression(&other, first), self.expression(ty, second));
                format!("{{ let same = |it| it; same(same)({unused}); same({used}) }}")
            }
            _ => self.self_application(ty, size),
        }
    }

    /// Recursion with no `fn`, as in the lambda calculus.
    fn self_application(&mut self, ty: &Ty, size: usize) -> String {
        let (me, left) = (self.fresh('w'), self.fresh('k'));
        let (base, turns) = (self.leaf(ty), self.tape.pick(&[0, 1, 2, 5, -1]));
        let body = self.scoped(|this| {
            this.place.in_loop = false;
            this.place.own_from = this.names.len();
            this.declare(&format!("{me}({me}, {left} - 1)"), ty, Kind::Immutable);
            this.expression(ty, size - 1)
        });
        format!("(|w| w(w, {turns}))(|{me}, {left}| if {left} {{ {body} }} else {{ {base} }})")
    }
}
