//! Random programs, written as text from the type that each expression must have.

mod constants;
mod data;
mod expression;
mod function;
mod operation;
mod patterns;
mod recipes;
mod records;
mod statement;
mod types;
mod untyped;

pub use constants::value;
pub use recipes::{TEXT as RECIPES, needs_types, one_word_each, sections};
pub use types::{Letters, Ty};

use crate::host::{FUNCTIONS, INPUTS};
use crate::tape::Tape;

/// A kind of program. Each reaches something that the others rarely would.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Every feature but choice, so that every machine runs it.
    Typed,
    /// With `choose` and `fail` too.
    Choosing,
    /// With wrong types, integer conditions and self-application.
    Untyped,
    /// Strings and closures made in loops, under a memory limit that forces collections.
    Garbage,
    /// More live variables than a compact frame holds.
    Wide,
    /// One function too long for `jit` to optimise.
    Long,
    /// Long enough in steps that `auto` moves from `vm` to `jit` in mid-run.
    Hot,
}

/// What the programs of a family compute with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Scalars,
    /// Also records and collections, with their patterns and their library.
    Data,
}

/// How common a form of expression or statement is, and what writes it.
type Form<F> = (usize, F);

pub fn program(family: Family, values: Values, tape: &mut Tape) -> String {
    let inputs = INPUTS.iter().map(|&(name, ty)| Name::global(name, Ty::of(ty)));
    let functions = FUNCTIONS.iter().map(|&(name, parameters, result)| {
        let parameters: Vec<Ty> = parameters.iter().copied().map(Ty::of).collect();
        Name::global(name, Ty::function(&parameters, Ty::of(result)))
    });
    let has_functions = tape.one_in(3);
    let names = inputs.chain(functions.filter(|_| has_functions)).collect();
    let left_out = tape.below(u64::MAX) & tape.below(u64::MAX);
    let (result, size) = (Ty::any(tape), tape.pick(&[3, 6, 10, 15, 20, 30, 45, 70]));
    let place = Place { visible_from: 0, own_from: 0, in_loop: false, in_catch: false, result };
    let cast = if values == Values::Data { data::cast(tape) } else { Vec::new() };
    let mut generator = Generator { tape, family, cast, left_out, names, place, named: 0 };
    if values == Values::Data {
        generator.place.result = generator.any_type();
    }
    records::with_items(generator.main(&generator.place.result.clone(), size))
}

struct Generator<'a> {
    tape: &'a mut Tape,
    family: Family,
    /// The types of data that this program mostly uses. Empty if it has only scalars.
    cast: Vec<Ty>,
    /// A bit for each form that this program does without, so that the others meet more often.
    left_out: u64,
    names: Vec<Name>,
    place: Place,
    named: usize,
}

#[derive(Clone)]
struct Name {
    text: String,
    ty: Ty,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// An input, a host function or a `fn` item.
    Global,
    Immutable,
    Mutable,
}

/// What the code being written may do.
#[derive(Clone)]
struct Place {
    /// Locals before this index in `names` are outside the enclosing `fn`.
    visible_from: usize,
    /// Locals before this index are captured.
    own_from: usize,
    in_loop: bool,
    in_catch: bool,
    result: Ty,
}

impl Name {
    fn global(text: &str, ty: Ty) -> Name {
        Name { text: text.to_owned(), ty, kind: Kind::Global }
    }
}

impl Generator<'_> {
    fn main(&mut self, result: &Ty, size: usize) -> String {
        let mut lines = Vec::new();
        let variables = match self.family {
            Family::Wide => self.tape.pick(&[120, 135, 250, 270, 300]),
            Family::Garbage | Family::Long => 6,
            _ => self.tape.index(4) + 2 * usize::from(self.has_data()),
        };
        lines.extend((0..variables).map(|_| self.unknown_variable()));
        match self.family {
            Family::Long => lines.extend((0..250).map(|_| self.guarded(16))),
            Family::Wide => lines.extend((0..5).map(|_| self.guarded(size))),
            Family::Garbage => lines.extend([self.guarded(size / 2), self.churn(size)]),
            Family::Hot => {
                let (early, late) = (self.guarded(size / 4), self.guarded(size / 4));
                let turns = 3000 + self.tape.below(3000);
                lines.push(format!("catch(unblock(print(1)), 2); {early} print(get());"));
                lines.push(format!("for _ in 0..{turns} {{}} compile_now();"));
                lines.push(format!("for _ in 0..{turns} {{}} {late}"));
            }
            Family::Typed | Family::Choosing | Family::Untyped => {
                lines.extend(self.statements(size))
            }
        }
        lines.extend(self.reveal(0));
        lines.push(self.expression(result, size / 2));
        lines.join("\n")
    }

    /// Picks among the `forms` that this program uses, until one gives some text.
    fn one_of<F: Copy>(
        &mut self,
        forms: &[Form<F>],
        mut write: impl FnMut(&mut Self, F) -> Option<String>,
    ) -> String {
        let total: usize = forms.iter().map(|(weight, _)| weight).sum();
        loop {
            let start = self.tape.position();
            let (mut chosen, mut left) = (0, self.tape.index(total));
            while left >= forms[chosen].0 {
                (chosen, left) = (chosen + 1, left - forms[chosen].0);
            }
            // The first form always fits, so that this ends.
            let is_used = chosen == 0 || self.left_out >> ((chosen + total) % 64) & 1 == 0;
            let text = if is_used { write(self, forms[chosen].1) } else { None };
            self.tape.end_part(start);
            if let Some(text) = text {
                return text;
            }
        }
    }

    /// Divides a size between two parts, unevenly.
    fn split(&mut self, size: usize) -> (usize, usize) {
        let rest = size.saturating_sub(1);
        let first = rest * self.tape.index(5) / 4;
        (first, rest - first)
    }

    fn fresh(&mut self, prefix: char) -> String {
        self.named += 1;
        format!("{prefix}{}", self.named)
    }

    fn declare(&mut self, text: &str, ty: &Ty, kind: Kind) {
        self.names.push(Name { text: text.to_owned(), ty: ty.clone(), kind });
    }

    /// The names in reach that are `wanted`, nearest first. It is given each one's index.
    fn visible(&self, wanted: impl Fn(usize, &Name) -> bool) -> Vec<&Name> {
        let in_reach = |index, name: &Name| {
            let is_hidden = || self.names[index + 1..].iter().any(|later| later.text == name.text);
            name.kind == Kind::Global || (index >= self.place.visible_from && !is_hidden())
        };
        let names = self.names.iter().enumerate().rev();
        let found = names.filter(|&(index, name)| wanted(index, name) && in_reach(index, name));
        found.map(|(_, name)| name).collect()
    }

    /// One of those, and more often a near one.
    fn any_name(&mut self, wanted: impl Fn(usize, &Name) -> bool) -> Option<Name> {
        let (reach, choice) = (self.tape.pick(&[1, 2, 3, 1000]), self.tape.index(1000));
        let found = self.visible(wanted);
        Some(found[choice.checked_rem(found.len().min(reach))?].clone())
    }

    /// Writes something whose names end with it.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (names, place) = (self.names.len(), self.place.clone());
        let written = write(self);
        self.names.truncate(names);
        self.place = place;
        written
    }
}

/// `text` in a form that any operator, method or call applies to as a whole.
fn tight(text: String) -> String {
    if text.chars().all(|c| c.is_ascii_alphanumeric()) && text != "break" {
        text
    } else {
        format!("({text})")
    }
}
