//! Bindings, assignments and loops.

use super::{Family, Form, Generator, Kind, Ty, constants, tight};

type Write = fn(&mut Generator<'_>, usize) -> Option<String>;

const FORMS: &[Form<Write>] = &[
    (1, |_, _| Some(String::new())),
    (10, |g, size| Some(g.binding(size))),
    (3, |g, _| Some(g.unknown_variable())),
    (8, |g, size| g.assignment(None, size).map(|assignment| assignment + ";")),
    (3, |g, size| Some(g.dropped(size))),
    (2, |g, size| Some(g.guarded(size))),
    (3, |g, size| Some(format!("if {} {}", g.condition(size / 2), g.body(size / 2)))),
    (3, |g, size| {
        g.may_leave().then(|| format!("if {} {{ {}; }}", g.condition(size / 2), g.leave(size)))
    }),
    (5, |g, size| (size > 1).then(|| g.for_loop(size))),
    (4, |g, size| (size > 1).then(|| g.counted_loop(size))),
    (1, |g, size| (size > 1).then(|| g.open_loop(size))),
    (5, |g, size| (size > 1).then(|| g.items(size))),
];

const DATA_FORMS: &[Form<Write>] = &[
    (12, |g, size| Some(g.one_of(FORMS, |this, write| write(this, size)))),
    (8, |g, size| Some(g.change(size))),
    (4, |g, size| g.aliasing(size)),
    (3, |g, size| Some(g.shown(size))),
    (2, |g, size| Some(g.destructuring(size))),
    (3, |g, size| (size > 1).then(|| g.for_each(size))),
    (1, |g, size| (size > 1).then(|| g.while_let(size))),
    (1, |g, _| g.constant()),
];

impl Generator<'_> {
    pub(super) fn statements(&mut self, size: usize) -> Vec<String> {
        let (mut lines, most) = (Vec::new(), size.min(6));
        let each = size / (1 + self.tape.index(most.max(1)));
        let forms = if self.has_data() { DATA_FORMS } else { FORMS };
        for _ in 0..size / each.max(1) {
            lines.push(self.one_of(forms, |this, write| write(this, each - 1)));
        }
        lines.retain(|line| !line.is_empty());
        lines
    }

    /// Prints the variables from index `first` on, or some of them, since that keeps them live.
    pub(super) fn reveal(&mut self, first: usize) -> Vec<String> {
        let shows_all =
            self.tape.one_in(2) || matches!(self.family, Family::Wide | Family::Garbage);
        let locals = self.visible(|index, name| index >= first && name.kind != Kind::Global);
        let mut lines = Vec::new();
        for name in locals.into_iter().cloned().collect::<Vec<_>>() {
            if shows_all || self.tape.one_in(3) {
                let is_function = name.ty.signature().is_some();
                let shown =
                    if is_function { self.call(&name.text, &name.ty, 0) } else { name.text };
                lines.push(format!("print({shown});"));
            }
        }
        lines
    }

    /// Binds a value that the optimiser cannot know, by a computation that cannot stop.
    pub(super) fn unknown_variable(&mut self) -> String {
        let (ty, salt) = (self.variable_type(), constants::int(self.tape));
        let value = match ty {
            Ty::Int => format!("{}.wrapping_add({salt})", self.tape.pick(&["m", "n"])),
            Ty::Float => format!("x + {salt}.0"),
            Ty::Bool => format!("n < {}", tight(salt.to_string())),
            Ty::Str => format!("s + \"{salt}\""),
            _ => format!("if b {{ {} }} else {{ {} }}", self.leaf(&ty), self.leaf(&ty)),
        };
        let name = self.fresh('v');
        self.bind(&name, &ty, &value)
    }

    /// A statement that the program goes on from, even if it throws.
    pub(super) fn guarded(&mut self, size: usize) -> String {
        format!("catch({}, print(()));", self.caught(|this| this.body(size)))
    }

    /// A loop that keeps replacing strings and closures.
    pub(super) fn churn(&mut self, size: usize) -> String {
        self.scoped(|this| {
            this.declare("turn", &Ty::Int, Kind::Immutable);
            let mut lines = vec![this.unknown_variable(), this.unknown_variable()];
            for _ in 0..4 {
                let ty = this.variable_type();
                lines.extend(this.assignment(Some(&ty), size / 8 + 1).map(|line| line + ";"));
            }
            if this.has_data() {
                lines.extend([this.change(size / 8), this.change(size / 8)]);
            }
            lines.push(this.guarded(size / 2));
            format!("for turn in 0..{} {{ {} }}", this.tape.below(40), lines.join(" "))
        })
    }

    /// An assignment, to a variable of the `preferred` type if there is one.
    pub(super) fn assignment(&mut self, preferred: Option<&Ty>, size: usize) -> Option<String> {
        let own_from = self.place.own_from;
        let is_own = |index, kind| index >= own_from && kind == Kind::Mutable;
        let target = (self.any_name(|at, x| is_own(at, x.kind) && Some(&x.ty) == preferred))
            .or_else(|| self.any_name(|at, x| is_own(at, x.kind)))?;
        let operator = self.tape.pick(match target.ty {
            Ty::Int | Ty::Float => {
                &["=", "=", "=", "=", "+=", "+=", "+=", "-=", "*=", "/=", "%="][..]
            }
            Ty::Str => &["=", "+="],
            _ => &["="],
        });
        // The target is the nearest name, so that its new value often depends on its old one.
        let value = self.scoped(|this| {
            this.names.push(target.clone());
            this.expression(&target.ty, size.saturating_sub(1))
        });
        Some(format!("{} {operator} {value}", target.text))
    }

    fn variable_type(&mut self) -> Ty {
        match self.tape.below(4) {
            1 | 2 if self.family == Family::Garbage && !self.has_data() => Ty::Str,
            3 if self.family == Family::Garbage => self.any_function_type(),
            _ if self.family == Family::Wide && !self.tape.one_in(10) => Ty::plain(self.tape),
            _ => self.any_type(),
        }
    }

    fn binding(&mut self, size: usize) -> String {
        let ty = self.variable_type();
        let value = self.expression(&ty, size);
        let shadowed = self.tape.one_in(8).then(|| self.any_name(|_, x| x.text.starts_with('v')));
        let name = shadowed.flatten().map_or_else(|| self.fresh('v'), |name| name.text);
        self.bind(&name, &ty, &value)
    }

    fn bind(&mut self, name: &str, ty: &Ty, value: &str) -> String {
        let (keyword, kind) = self.tape.pick(&[
            ("let", Kind::Immutable),
            ("let mut", Kind::Mutable),
            ("let mut", Kind::Mutable),
        ]);
        let annotation = if self.tape.one_in(6) { format!(": {ty}") } else { String::new() };
        self.declare(name, ty, kind);
        format!("{keyword} {name}{annotation} = {value};")
    }

    fn shown(&mut self, size: usize) -> String {
        let ty = self.any_type();
        let value =
            self.caught(|this| this.recipe(&ty, size + 1).unwrap_or_else(|| this.leaf(&ty)));
        format!("catch({{ print({value}); }}, print(()));")
    }

    fn dropped(&mut self, size: usize) -> String {
        let ty = self.any_type();
        format!("{}{};", self.tape.pick(&["", "let _ = "]), self.expression(&ty, size))
    }

    fn body(&mut self, size: usize) -> String {
        self.scoped(|this| {
            let first = this.names.len();
            let lines = [this.statements(size), this.reveal(first)].concat();
            format!("{{ {} }}", lines.join(" "))
        })
    }

    pub(super) fn loop_body(&mut self, size: usize) -> String {
        self.scoped(|this| {
            this.place.in_loop = true;
            this.body(size)
        })
    }

    fn loop_condition(&mut self, size: usize) -> String {
        self.scoped(|this| {
            this.place.in_loop = false;
            this.condition(size)
        })
    }

    /// Its range is short wherever it lies, so a program without `diverges` ends soon.
    fn for_loop(&mut self, size: usize) -> String {
        let (start, end) = match self.tape.below(4) {
            0 => ("0".to_owned(), self.tape.below(6).to_string()),
            1 => {
                let start = constants::edge(self.tape);
                (start.to_string(), start.saturating_add(self.tape.below(5) as i64 - 1).to_string())
            }
            2 => ("-2".to_owned(), format!("{} % 5", self.operand(&Ty::Int, size / 4))),
            _ => (format!("{} % 4", self.operand(&Ty::Int, size / 4)), "n.min(5)".to_owned()),
        };
        self.scoped(|this| {
            let (name, range) = (this.fresh('i'), this.tape.pick(&["..", "..="]));
            let (keyword, kind) = if this.tape.one_in(5) {
                ("for mut", Kind::Mutable)
            } else {
                ("for", Kind::Immutable)
            };
            this.declare(&name, &Ty::Int, kind);
            let shown =
                if this.tape.one_in(2) { format!("print({name}); ") } else { String::new() };
            format!(
                "{keyword} {name} in {start}{range}{end} {{ {shown}{} }}",
                this.loop_body(size - 1)
            )
        })
    }

    fn counted_loop(&mut self, size: usize) -> String {
        let (name, turns) = (self.fresh('c'), self.tape.below(6));
        let kind = if self.tape.one_in(4) { Kind::Mutable } else { Kind::Immutable };
        self.declare(&name, &Ty::Int, kind);
        let (form, body) = (self.tape.below(6), self.loop_body(size * 2 / 3));
        let (start, head) = match form {
            0 => ("0".to_owned(), format!("while {name} < {turns} {{ {name} += 1; {body} }}")),
            1 => ("0".to_owned(), format!("while {name} <= {turns} {{ {body} {name} += 1; }}")),
            2 => ("n % 7".to_owned(), format!("while {name} > 0 {{ {name} -= 1; {body} }}")),
            4 => ("n.max(0) - 3".to_owned(), format!("while {name} < n {{ {name} += 1; {body} }}")),
            3 => {
                let test = format!("{name} += 1; if {name} > {turns} {{ break; }}");
                ("0".to_owned(), format!("loop {{ {test} {body} }}"))
            }
            _ => {
                let more = self.loop_condition(size);
                (
                    "0".to_owned(),
                    format!("while {name} != {turns} && {more} {{ {name} += 1; {body} }}"),
                )
            }
        };
        format!("let mut {name} = {start}; {head}")
    }

    fn open_loop(&mut self, size: usize) -> String {
        let head = match self.tape.one_in(3) {
            true => "loop".to_owned(),
            false => format!("while {}", self.loop_condition(size / 2)),
        };
        format!("{head} {}", self.loop_body(size / 2))
    }
}
