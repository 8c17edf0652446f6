//! Assignment, and the paths from a variable that can be written to.

use std::sync::Arc;

use super::Resolver;
use super::scope::{Lookup, Meaning, Space};
use crate::Span;
use crate::annotation::Annotation;
use crate::check::draft::{Form, Link, LocalId, NodeId, Operation, Place, Statement, Step, Target};
use crate::primitive::{BinaryOp, Edit, Field};
use crate::syntax::ast::{self, Binding, Name, Pattern, Suffix, Suffixes, Syntax};
use crate::syntax::{Advice, Diagnostic, fragment, quote};

/// Why a variable is written to, for the message if it may not be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Assign,
    Update,
    Change,
}

pub(super) fn field(name: Name<'_>) -> Field {
    name.text.parse().map_or_else(|_| Field::Named(Arc::from(name.text)), Field::At)
}

/// Whether `suffixes` start with `.entry(key).or_insert(value)` or one of its kin.
fn starts_with_entry(suffixes: Suffixes<'_>) -> bool {
    matches!(suffixes, [(Suffix::Method(entry), _), (Suffix::Method(or), _), ..]
        if entry.name.text == "entry" && entry.arguments.len() == 1
            && matches!(or.name.text, "or_insert" | "or_insert_with" | "or_default"))
}

impl<'a> Resolver<'a> {
    /// How many of `suffixes` are steps of a path, and whether any of those makes an entry.
    pub(super) fn path_length(&self, suffixes: Suffixes<'a>) -> (usize, bool) {
        let (mut length, mut has_entry) = (0, false);
        loop {
            length += match suffixes.get(length) {
                Some((Suffix::Field(_), _)) => 1,
                Some((Suffix::Index(index), _))
                    if !matches!(self.ast[*index].0, Syntax::Range(_)) =>
                {
                    1
                }
                _ if starts_with_entry(&suffixes[length..]) => {
                    has_entry = true;
                    2
                }
                _ => return (length, has_entry),
            };
        }
    }

    /// Follows `suffixes`, which are all steps, from `place`. Their operands run in `prelude`.
    pub(super) fn follow(
        &mut self,
        mut place: Place,
        mut suffixes: Suffixes<'a>,
        prelude: &mut Vec<Statement>,
    ) -> Place {
        while let [(suffix, span), later @ ..] = suffixes {
            let mut operand = |this: &mut Self, id| {
                this.check_before(&place, &[id], prelude);
                let value = this.expr(id);
                this.let_temporary(prelude, value, Annotation::Absent)
            };
            let step = match (suffix, later) {
                (Suffix::Field(name), _) => Step::Field(field(*name), self.placed(name.span)),
                (Suffix::Index(index), _) => Step::Index(operand(self, *index)),
                (Suffix::Method(entry), [(Suffix::Method(or), span), ..]) => {
                    let key = operand(self, entry.arguments[0]);
                    let mut arguments = vec![self.read(key, self.draft[key].span)];
                    arguments.extend(self.each(&or.arguments));
                    let target = Target::Place(unpinned(place.clone()));
                    let found = self.inner_call(or.name.text, "entry", target, arguments, *span);
                    let found = self.add(Form::Call(found), *span);
                    suffixes = later;
                    Step::Entry {
                        key,
                        place: Some(self.let_temporary(prelude, found, Annotation::Absent)),
                    }
                }
                _ => break,
            };
            if !matches!(step, Step::Field(..)) {
                place = unpinned(place);
            }
            place.steps.push((step, self.placed(*span)));
            suffixes = &suffixes[1..];
        }
        place
    }

    /// An index that is out of range throws before any later `operands` run, as in Rust.
    pub(super) fn check_before(
        &mut self,
        place: &Place,
        operands: &[ast::Id],
        prelude: &mut Vec<Statement>,
    ) {
        // Each check walks the path again, so the length of one that gets them is bounded.
        const MAX_STEPS: usize = 32;
        let mut indices =
            place.steps.iter().take(MAX_STEPS).filter(|(step, _)| matches!(step, Step::Index(_)));
        if let Some(&(_, span)) = indices.next().filter(|_| place.steps.len() <= MAX_STEPS)
            && !operands.iter().all(|&operand| self.is_quiet(operand, 3))
        {
            prelude.push(Statement::dropping(self.read_place(place, span)));
        }
    }

    /// Whether it is plain, within `depth` levels, that `id` only reads and computes.
    fn is_quiet(&self, id: ast::Id, depth: u32) -> bool {
        match &self.ast[id].0 {
            Syntax::Name(_) | Syntax::Literal(_) | Syntax::Natural(_) | Syntax::Path(_) => true,
            Syntax::Chain(first, suffixes) if depth > 0 => {
                self.is_quiet(*first, depth - 1)
                    && suffixes.iter().all(|(suffix, _)| match *suffix {
                        Suffix::Binary(_, operand) | Suffix::Index(operand) => {
                            self.is_quiet(operand, depth - 1)
                        }
                        _ => matches!(
                            suffix,
                            Suffix::Unary(_) | Suffix::Field(_) | Suffix::AsNatural
                        ),
                    })
            }
            _ => false,
        }
    }

    /// The value runs first, and then the operands of the path.
    ///
    /// `x += e` is `x = x + e`, or `{ let t = e; x = x + t }` if `e` might assign to `x`.
    pub(super) fn assignment(
        &mut self,
        target: ast::Id,
        operator: Option<BinaryOp>,
        value: ast::Id,
        span: Span,
    ) -> Form {
        let ast = self.ast;
        let (root, suffixes) = match &ast[target].0 {
            Syntax::Chain(first, suffixes) => (*first, &suffixes[..]),
            _ => (target, &[][..]),
        };
        let purpose = if operator.is_none() { Purpose::Assign } else { Purpose::Update };
        let place = match ast[root] {
            (Syntax::Name(text), name) if self.path_length(suffixes).0 == suffixes.len() => {
                self.writable(Name { text, span: name }, purpose, span)
            }
            _ => return self.fault(|| not_a_path(ast.text, &ast[target], suffixes, purpose)),
        };
        let (assignments_before, mut statements) = (self.assignments, Vec::new());
        let mut value = self.expr(value);
        let Some(place) = place else { return Form::Reported };
        let has_operands = suffixes.iter().any(|(suffix, _)| !matches!(suffix, Suffix::Field(_)));
        if has_operands || (operator.is_some() && self.assignments != assignments_before) {
            let temporary = self.let_temporary(&mut statements, value, Annotation::Absent);
            value = self.read(temporary, self.draft[value].span);
        }
        let place = self.follow(place, suffixes, &mut statements);
        self.changes(place.root);
        let form = match operator {
            _ if !place.steps.is_empty() => {
                Form::Write(place, operator.map_or(Edit::Set, Edit::Update), value)
            }
            None => Form::Assign(place.root, value),
            Some(op) => {
                let old = self.read(place.root, ast[target].1);
                Form::Assign(place.root, self.operation(old, Operation::Binary(op, value), span))
            }
        };
        if statements.is_empty() {
            form
        } else {
            Form::Block(statements, Some(self.add(form, span)))
        }
    }

    /// `let x = m.entry(k).or_insert(v);` makes `x` a name for the entry, as Rust's `&mut` would.
    pub(super) fn alias_entry(
        &mut self,
        binding: &'a Binding<'a>,
        value: ast::Id,
        prelude: &mut Vec<Statement>,
    ) -> bool {
        let ast = self.ast;
        if let (Syntax::Chain(first, suffixes), span) = &ast[value]
            && let (Syntax::Name(text), root) = ast[*first]
            && let Pattern::Name { name, inner: None, .. } = ast[binding.pattern].0
            && starts_with_entry(&suffixes[suffixes.len().saturating_sub(2)..])
            && self.path_length(suffixes).0 == suffixes.len()
            // `*m.entry(k).or_insert(v)` is a copy.
            && !ast.text[..span.range().start].trim_end_matches([' ', '(']).ends_with('*')
        {
            let place = self.writable(Name { text, span: root }, Purpose::Change, *span);
            let place =
                place.unwrap_or_else(|| Place { root: self.temporary(root), steps: Vec::new() });
            self.changes(place.root);
            let place = unpinned(self.follow(place, suffixes, prelude));
            let meaning = self.alias(place);
            self.scopes.define(name.text, meaning);
            return true;
        }
        false
    }

    pub(super) fn alias(&mut self, place: Place) -> Meaning {
        let root = self.own(place.root, true);
        self.aliases.push(place);
        Meaning::Place(self.aliases.len() - 1, root)
    }

    pub(super) fn read_place(&mut self, place: &Place, span: Span) -> NodeId {
        let links = place.steps.iter().map(|(step, step_span)| {
            let operation = match *step {
                Step::Field(ref field, name) => Operation::Field(field.clone(), name),
                Step::Index(key) | Step::Entry { key, .. } => {
                    let key = self.read(key, self.draft[key].span);
                    let (name, shown) = if let Step::Index(_) = step {
                        ("index", "[]")
                    } else {
                        ("present", "entry")
                    };
                    Operation::Method(self.inner_call(
                        name,
                        shown,
                        Target::Operand,
                        vec![key],
                        *step_span,
                    ))
                }
            };
            Link::new(operation, *step_span)
        });
        let (links, root): (Vec<_>, _) = (links.collect(), self.read(place.root, span));
        if links.is_empty() { root } else { self.add(Form::Chain(root, links), span) }
    }

    pub(super) fn changes(&mut self, local: LocalId) {
        self.assignments += 1;
        self.draft[local].assigned = true;
    }

    /// The place that `name` is, if it can be written to here.
    pub(super) fn as_writable(&self, name: &str) -> Option<Place> {
        let may_write = |owner| self.template.is_some() || owner == self.scopes.depth();
        match self.scopes.lookup(Space::Values, name) {
            Lookup::Found(Meaning::Local(local)) if local.mutable && may_write(local.owner) => {
                Some(Place { root: local.id, steps: Vec::new() })
            }
            Lookup::Found(Meaning::Place(index, root)) if may_write(root.owner) => {
                Some(self.aliases[index].clone())
            }
            _ => None,
        }
    }

    /// The same, reporting why not.
    pub(super) fn writable(
        &mut self,
        target: Name<'a>,
        purpose: Purpose,
        span: Span,
    ) -> Option<Place> {
        if let place @ Some(_) = self.as_writable(target.text) {
            return place;
        }
        let compare = if purpose == Purpose::Assign { ", or compare with `==`" } else { "" };
        let Some(meaning) = self.find(target) else {
            if purpose == Purpose::Assign && fragment::next(self.text, target.span).0 == "=" {
                self.explain_assignment(target, span);
            }
            return None;
        };
        let (what, help, declared): (_, Advice, _) = match meaning {
            Meaning::Local(local) | Meaning::Place(_, local)
                if local.owner < self.scopes.depth() =>
            {
                (
                    "captured",
                    "a closure holds a copy; return the new value, or use a `for`".into(),
                    Some(local),
                )
            }
            // In Rust, this would write through a reference.
            Meaning::Local(local) if self.text[span.range()].starts_with('*') => {
                if self.unknown_methods.iter().any(|it| it.name.text.ends_with("_mut")) {
                    return None;
                }
                let help = "it is a copy: write to a path from a `mut` variable, as in `v[i] += 1`";
                ("immutable", help.into(), Some(local))
            }
            Meaning::Local(local) => {
                let declared = self.draft[local.id].span.before();
                let help = match self.text[..declared.range().start].trim_end().ends_with("let") {
                    true => Advice::new(format!("declare it with `mut`{compare}"))
                        .replacing(declared, "mut "),
                    false => {
                        format!("declare it with `mut`, which changes only this copy{compare}")
                            .into()
                    }
                };
                ("immutable", help, Some(local))
            }
            Meaning::Input(_) => {
                ("an input", format!("copy it with `let mut`{compare}").into(), None)
            }
            Meaning::Const(_) => {
                ("a constant", format!("copy it with `let mut`{compare}").into(), None)
            }
            _ => ("a function", "keep it in a `let mut` variable".into(), None),
        };
        self.faults.report(|| {
            let verb = if purpose == Purpose::Change { "change" } else { "assign to" };
            let message = format!("cannot {verb} {}, which is {what}", quote(target.text));
            // An assignment's value is of no use to a program or a call.
            let is_value =
                purpose == Purpose::Assign && matches!(fragment::next(self.text, span).0, "" | ")");
            let comparison =
                is_value.then(|| comparison(self.text, target.span.after().to(span))).flatten();
            let fault = Diagnostic::new(span, message).with_help(help).with_any_help(comparison);
            match declared {
                Some(local) => fault.with_related(self.draft[local.id].span, "declared here"),
                None => fault,
            }
        });
        None
    }
}

/// `place`, finding its entries by key, since other code may run before it is used.
pub(super) fn unpinned(mut place: Place) -> Place {
    for (step, _) in place.steps.iter_mut().rev() {
        match step {
            Step::Entry { place, .. } => *place = None,
            Step::Index(_) => break,
            Step::Field(..) => {}
        }
    }
    place
}

/// Makes the first `=` in `span` a `==`.
fn comparison(text: &str, span: Span) -> Option<Advice> {
    let mut token = span.before();
    while token.start < span.end {
        let (written, next) = fragment::next(text, token);
        match written {
            "=" => return Some(Advice::new("to compare, write `==`").replacing(next, "==")),
            "" => break,
            _ => token = next,
        }
    }
    None
}

fn not_a_path(
    text: &str,
    (syntax, span): &(Syntax<'_>, Span),
    suffixes: Suffixes<'_>,
    purpose: Purpose,
) -> Diagnostic {
    let borrowed = suffixes.iter().find_map(|(suffix, _)| match suffix {
        Suffix::Method(call)
            if call.name.text.ends_with("_mut") || call.name.text == "and_modify" =>
        {
            Some(call.name)
        }
        _ => None,
    });
    if let Some(name) = borrowed {
        return crate::syntax::refused(name.text, name.span);
    }
    let help = match syntax {
        Syntax::Tuple(_) => Some("take the tuple apart with `let`, and assign each part".into()),
        _ if purpose == Purpose::Assign => {
            comparison(text, span.after().to(fragment::operator_after(text, *span).1))
        }
        _ => None,
    };
    Diagnostic::new(*span, "only a variable, or a path from one, can be assigned to")
        .with_any_help(help)
}
