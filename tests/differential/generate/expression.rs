//! The expressions that can have any type.

use super::{Family, Form, Generator, Ty, constants, tight};

type Write = fn(&mut Generator<'_>, &Ty, usize) -> Option<String>;

const FORMS: &[Form<Write>] = &[
    (4, |g, ty, _| Some(g.leaf(ty))),
    (22, |g, ty, size| g.operation(ty, size)),
    (22, |g, ty, size| g.operation(ty, size)),
    (8, |g, ty, size| Some(g.conditional(ty, size))),
    (8, |g, ty, size| Some(g.block(ty, size))),
    (4, |g, ty, size| g.changing_variable(ty, size)),
    (12, |g, ty, size| g.call_by_name(ty, size)),
    (4, |g, ty, size| Some(g.call_of_expression(ty, size))),
    (6, |g, ty, size| Some(g.catch(ty, size))),
    (4, |g, ty, size| Some(format!("print({})", g.expression(ty, size - 1)))),
    (2, |g, ty, size| Some(g.pair("put", &Ty::Int, ty, size))),
    (1, |g, ty, size| Some(format!("block({})", g.expression(ty, size - 1)))),
    (3, |g, ty, size| g.may_leave().then(|| format!("unblock({})", g.expression(ty, size - 1)))),
    (5, |g, ty, size| g.may_leave().then(|| g.unless_leaving(ty, size))),
    (1, |g, ty, size| g.may_leave().then(|| g.leave_as(ty, size))),
    (12, |g, ty, size| g.may_choose().then(|| g.pair("choose", ty, ty, size))),
    (10, |g, ty, size| (g.family == Family::Untyped).then(|| g.untyped(ty, size))),
];

const DATA_FORMS: &[Form<Write>] = &[
    (10, |g, ty, size| Some(g.one_of(FORMS, |this, write| write(this, ty, size)))),
    (10, |g, ty, size| g.recipe(ty, size)),
    (2, |g, ty, size| g.read_path(ty, size - 1)),
    (2, |g, ty, size| Some(g.matching(ty, size))),
    (1, |g, ty, size| Some(g.if_let(ty, size))),
    (1, |g, ty, size| (*ty == Ty::Bool).then(|| g.matches(size))),
    (1, |g, ty, size| g.question(ty, size)),
    (1, |g, ty, size| Some(format!("{{ {} {} }}", g.change(size / 2), g.expression(ty, size / 2)))),
];

impl Generator<'_> {
    /// An expression of about `size` operations.
    pub(super) fn expression(&mut self, ty: &Ty, size: usize) -> String {
        let forms = match size {
            0 => &FORMS[..1],
            _ if self.has_data() => DATA_FORMS,
            _ => FORMS,
        };
        self.one_of(forms, |this, write| write(this, ty, size))
    }

    pub(super) fn operand(&mut self, ty: &Ty, size: usize) -> String {
        tight(self.expression(ty, size))
    }

    pub(super) fn leaf(&mut self, ty: &Ty) -> String {
        let name = if self.tape.below(4) > 0 { self.any_name(|_, x| x.ty == *ty) } else { None };
        name.map_or_else(|| self.literal(ty), |name| name.text)
    }

    pub(super) fn literal(&mut self, ty: &Ty) -> String {
        // A few values come often, so that keys are found and patterns match.
        let is_common = self.has_data() && self.tape.one_in(2);
        match ty {
            Ty::Int if is_common => self.tape.below(3).to_string(),
            Ty::Str if is_common => format!("{:?}", self.tape.pick(&["a", "b", "a b\n1"])),
            Ty::Applied(..) | Ty::Letter(_) => self.construction(ty, 0),
            Ty::Int => constants::int(self.tape).to_string(),
            Ty::Float => constants::float_expression(self.tape),
            Ty::Bool => self.tape.one_in(2).to_string(),
            Ty::Str => format!("{:?}", constants::text(self.tape)),
            Ty::Unit => "()".to_owned(),
            Ty::Function(signature) => self.closure(signature, 0),
        }
    }

    pub(super) fn condition(&mut self, size: usize) -> String {
        let is_integer = self.family == Family::Untyped && self.tape.one_in(3);
        self.operand(if is_integer { &Ty::Int } else { &Ty::Bool }, size)
    }

    pub(super) fn block(&mut self, ty: &Ty, size: usize) -> String {
        self.scoped(|this| {
            let ((statements, value), first) = (this.split(size), this.names.len());
            let mut lines = this.statements(statements);
            lines.extend(this.reveal(first));
            lines.push(this.expression(ty, value));
            format!("{{ {} }}", lines.join(" "))
        })
    }

    /// An expression that does not finish, and so fits any type.
    pub(super) fn leave(&mut self, size: usize) -> String {
        match self.tape.below(8) {
            3 | 4 if self.place.in_loop => "break".to_owned(),
            5 | 6 if self.place.in_loop => "continue".to_owned(),
            2 | 3 | 7 if self.may_choose() => "fail()".to_owned(),
            2 | 3 | 5 => format!("return {}", self.operand(&self.place.result.clone(), size / 2)),
            1 => "throw()".to_owned(),
            _ => format!("throw(\"{}\")", self.fresh('e')),
        }
    }

    /// A field or a method needs to know the type of what it follows.
    fn leave_as(&mut self, ty: &Ty, size: usize) -> String {
        let leave = self.leave(size);
        if self.has_data() { format!("{{ let never: {ty} = {leave}; never }}") } else { leave }
    }

    /// Leaving the program itself is made rare, since the rest of it then tests nothing.
    pub(super) fn may_leave(&mut self) -> bool {
        self.place.in_loop
            || self.place.in_catch
            || self.tape.one_in(if self.place.own_from > 0 { 2 } else { 5 })
    }

    pub(super) fn caught(&mut self, write: impl FnOnce(&mut Self) -> String) -> String {
        self.scoped(|this| {
            this.place.in_catch = true;
            write(this)
        })
    }

    fn may_choose(&self) -> bool {
        self.family == Family::Choosing
            || (self.family == Family::Untyped && self.left_out % 2 == 1)
    }

    fn conditional(&mut self, ty: &Ty, size: usize) -> String {
        let arms = self.tape.pick(&[1, 1, 1, 2, 3]);
        let (conditions, values) = self.split(size);
        let mut text = String::new();
        for _ in 0..arms {
            let condition = self.condition(conditions / arms);
            text +=
                &format!("if {condition} {{ {} }} else ", self.expression(ty, values / (arms + 1)));
        }
        text + &format!("{{ {} }}", self.expression(ty, values / (arms + 1)))
    }

    /// Assigns to a variable that an operation further out may have read, or be about to write.
    fn changing_variable(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let (first, second) = self.split(size);
        let assignment = self.assignment(Some(ty), first)?;
        Some(format!("{{ {assignment}; {} }}", self.expression(ty, second)))
    }

    fn unless_leaving(&mut self, ty: &Ty, size: usize) -> String {
        let (first, second) = self.split(size);
        let (condition, leave) = (self.condition(first / 2), self.leave(first));
        format!("if {condition} {{ {leave} }} else {{ {} }}", self.expression(ty, second))
    }

    fn catch(&mut self, ty: &Ty, size: usize) -> String {
        let (body, handler) = (size * 2 / 3, size / 3);
        let body = self.caught(|this| match this.tape.below(4) {
            0 | 1 => this.expression(ty, body),
            2 => this.unless_leaving(ty, body),
            _ => format!("unblock({})", this.expression(ty, body)),
        });
        format!("catch({body}, {})", self.expression(ty, handler))
    }

    fn pair(&mut self, effect: &str, first: &Ty, second: &Ty, size: usize) -> String {
        let sizes = self.split(size);
        format!(
            "{effect}({}, {})",
            self.expression(first, sizes.0),
            self.expression(second, sizes.1)
        )
    }
}
