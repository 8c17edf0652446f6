//! Patterns, and the forms that match them.

use super::records::{Variant, variants};
use super::{Generator, Kind, Ty};

/// What a pattern may do.
#[derive(Clone, Copy)]
struct Freedom {
    depth: usize,
    may_fail: bool,
    may_bind: bool,
}

const ANY: Freedom = Freedom { depth: 3, may_fail: true, may_bind: true };
const CERTAIN: Freedom = Freedom { may_fail: false, ..ANY };

impl Generator<'_> {
    pub(super) fn matching(&mut self, ty: &Ty, size: usize) -> String {
        let (matched, scrutinee) = self.scrutinee(size / 3);
        let (all, count) = (variants(&matched), self.tape.index(4));
        let is_by_variant = all.len() > 1 && self.tape.one_in(2);
        let closing = if is_by_variant { all.len() } else { 1 };
        let each = size * 2 / 3 / (count + closing);
        let arms = (0..count + closing).map(|arm| {
            self.scoped(|this| {
                let first = this.names.len();
                let mut head = match arm.checked_sub(count) {
                    None => this.pattern(&matched, ANY),
                    Some(at) if is_by_variant => this.variant_pattern(&all[at], CERTAIN),
                    Some(_) => this.pattern(&matched, CERTAIN),
                };
                if arm < count && this.tape.one_in(3) {
                    head += &format!(" if {}", this.condition(each));
                }
                let shown = this.reveal(first).join(" ");
                format!("{head} => {{ {shown} {} }}", this.expression(ty, each))
            })
        });
        format!("match {scrutinee} {{ {} }}", arms.collect::<Vec<_>>().join(", "))
    }

    pub(super) fn if_let(&mut self, ty: &Ty, size: usize) -> String {
        let then = self.scoped(|this| {
            let mut tests = vec![this.let_test(size / 4)];
            for _ in 0..this.tape.pick(&[0, 0, 1, 2]) {
                let is_let = this.tape.one_in(2);
                tests.push(if is_let { this.let_test(size / 8) } else { this.condition(size / 8) });
            }
            format!("if {} {}", tests.join(" && "), this.block(ty, size / 3))
        });
        format!("{then} else {{ {} }}", self.expression(ty, size / 4))
    }

    pub(super) fn matches(&mut self, size: usize) -> String {
        let (matched, scrutinee) = self.scrutinee(size / 2);
        self.scoped(|this| {
            let pattern = this.pattern(&matched, ANY);
            match this.tape.one_in(3) {
                true => format!("matches!({scrutinee}, {pattern} if {})", this.condition(size / 2)),
                false => format!("matches!({scrutinee}, {pattern})"),
            }
        })
    }

    pub(super) fn destructuring(&mut self, size: usize) -> String {
        let (matched, value) = self.scrutinee(size);
        if self.tape.one_in(2) && self.may_leave() {
            let leave = self.leave(size / 2);
            return format!("let ({}) = {value} else {{ {leave} }};", self.pattern(&matched, ANY));
        }
        format!("let {} = {value};", self.certain_pattern(&matched))
    }

    /// Takes a list apart from its end, while the body may add to it.
    pub(super) fn while_let(&mut self, size: usize) -> String {
        let (item, name) = (self.any_type(), self.fresh('v'));
        let list = Ty::applied("Vec", std::slice::from_ref(&item));
        let value = self.expression(&list, size / 3);
        self.declare(&name, &list, Kind::Mutable);
        self.scoped(|this| {
            let may_fail = this.tape.one_in(3);
            let pattern = this.pattern(&item, Freedom { may_fail, ..ANY });
            let body = this.loop_body(size * 2 / 3);
            format!("let mut {name} = {value}; while let Some({pattern}) = {name}.pop() {body}")
        })
    }

    pub(super) fn for_each(&mut self, size: usize) -> String {
        let is_collection = |ty: &Ty| ["Vec", "BTreeMap", "BTreeSet"].contains(&ty.head());
        let (item, items) = match self.type_at_hand(is_collection) {
            Some(ty) if self.tape.one_in(2) => match ty.arguments() {
                [item] => (item.clone(), self.operand(&ty, size / 4)),
                entry => (Ty::applied("(", entry), self.operand(&ty, size / 4)),
            },
            _ => {
                let item = self.any_type();
                (item.clone(), self.iterated(&Ty::applied("Chain", &[item]), size / 2))
            }
        };
        self.scoped(|this| {
            let first = this.names.len();
            let (pattern, shown) = (this.certain_pattern(&item), this.reveal(first).join(" "));
            format!("for {pattern} in {items} {{ {shown} {} }}", this.loop_body(size / 2))
        })
    }

    pub(super) fn certain_pattern(&mut self, ty: &Ty) -> String {
        self.pattern(ty, CERTAIN)
    }

    fn scrutinee(&mut self, size: usize) -> (Ty, String) {
        let at_hand = self.type_at_hand(|ty| ty.signature().is_none());
        let mut ty = at_hand.filter(|_| self.tape.below(4) > 0).unwrap_or_else(|| self.any_type());
        if self.tape.one_in(5) {
            ty = Ty::applied("(", &[ty, self.any_type()]);
        }
        (ty.clone(), self.operand(&ty, size))
    }

    fn let_test(&mut self, size: usize) -> String {
        let (matched, value) = self.scrutinee(size);
        format!("let {} = {value}", self.pattern(&matched, ANY))
    }

    fn pattern(&mut self, ty: &Ty, freedom: Freedom) -> String {
        let inner = Freedom { depth: freedom.depth.saturating_sub(1), ..freedom };
        let nameless = Freedom { may_bind: false, ..inner };
        match self.tape.below(if freedom.depth == 0 { 3 } else { 14 }) {
            0 => "_".to_owned(),
            1 | 2 => self.binder(ty, freedom),
            3 if freedom.may_fail => {
                format!("({} | {})", self.pattern(ty, nameless), self.pattern(ty, nameless))
            }
            4 if freedom.may_bind => {
                format!("{} @ ({})", self.binder(ty, freedom), self.pattern(ty, inner))
            }
            5 => format!("&({})", self.pattern(ty, inner)),
            _ => self.shape(ty, inner).unwrap_or_else(|| self.binder(ty, freedom)),
        }
    }

    fn binder(&mut self, ty: &Ty, freedom: Freedom) -> String {
        if !freedom.may_bind {
            return "_".to_owned();
        }
        let (name, is_mutable) = (self.fresh('q'), self.tape.one_in(3));
        self.declare(&name, ty, if is_mutable { Kind::Mutable } else { Kind::Immutable });
        if is_mutable { format!("mut {name}") } else { name }
    }

    /// A pattern that looks at the value.
    fn shape(&mut self, ty: &Ty, freedom: Freedom) -> Option<String> {
        let all = variants(ty);
        if all.len() == 1 || (freedom.may_fail && !all.is_empty()) {
            let variant = self.tape.pick(&all);
            return Some(self.variant_pattern(&variant, freedom));
        }
        let literals: &[&str] = match ty.head() {
            _ if !freedom.may_fail => return None,
            "i64" => &["0", "1", "2", "-1", "LIMIT", "0..=2", "1..", "..0", "-3..3", "i64::MAX"],
            "str" => &["\"\"", "\"a\"", "\"b\"", "\"ab\"", "'a'..='z'"],
            "f64" => &["0.0", "1.0", "0.0..=2.0"],
            "bool" => &["true", "false"],
            "()" => &["()"],
            "Vec" => return Some(self.slice_pattern(ty, freedom)),
            _ => return None,
        };
        Some(self.tape.pick(literals).to_owned())
    }

    fn slice_pattern(&mut self, list: &Ty, freedom: Freedom) -> String {
        let (item, count) = (&list.arguments()[0], self.tape.index(4));
        if freedom.may_bind && self.tape.one_in(6) {
            let (name, test) = (self.binder(item, freedom), Freedom { may_bind: false, ..freedom });
            return format!("([{name}, {}] | [.., {name}])", self.pattern(item, test));
        }
        let mut parts: Vec<_> = (0..count).map(|_| self.pattern(item, freedom)).collect();
        let rest = match self.tape.below(3) {
            0 => return format!("[{}]", parts.join(", ")),
            1 if freedom.may_bind => format!("{} @ ..", self.binder(list, freedom)),
            _ => "..".to_owned(),
        };
        parts.insert(self.tape.index(count + 1), rest);
        format!("[{}]", parts.join(", "))
    }

    fn variant_pattern(&mut self, variant: &Variant, freedom: Freedom) -> String {
        let (mut shown, mut rest) = (variant.clone(), None);
        if variant.fields.len() > 1 && self.tape.one_in(3) {
            let at = self.tape.index(variant.fields.len());
            shown.fields.remove(at);
            rest = Some(if variant.has_names() { shown.fields.len() } else { at });
        }
        let mut parts = match variant.has_names() {
            true => shown.parts(|ty| self.pattern(ty, freedom)),
            false => shown.fields.iter().map(|(_, ty)| self.pattern(ty, freedom)).collect(),
        };
        if let Some(at) = rest {
            parts.insert(at, "..".to_owned());
        }
        variant.around(&parts)
    }
}
