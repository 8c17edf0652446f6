//! Values with parts: their types, their literals, and the paths that read and write them.

use super::records::{DECLARED, variants};
use super::{Family, Generator, Kind, Ty, tight};
use crate::tape::Tape;

#[derive(Clone)]
enum Step {
    Field(String),
    Index,
    /// Into a map, whose type this is.
    Key(Ty),
}

/// The few types that one program mostly uses, so that its values meet.
pub fn cast(tape: &mut Tape) -> Vec<Ty> {
    let mut cast = vec![Ty::parse("Vec<i64>")];
    for _ in 0..2 + tape.below(4) {
        let mut part = |letter| {
            let ty = if tape.one_in(2) { tape.pick(&cast) } else { Ty::any(tape) };
            if ty.suits(letter) { ty } else { Ty::Str }
        };
        let (first, second, key) = (part('T'), part('T'), part('K'));
        cast.push(match tape.below(16) {
            0..3 => Ty::applied("Vec", &[first]),
            3 | 4 => Ty::applied("Option", &[first]),
            5 => Ty::applied("Result", &[first, second]),
            6 | 7 => Ty::applied("(", &[first, second, key][..tape.pick(&[2, 2, 2, 3, 1])]),
            8 | 9 => Ty::applied("BTreeMap", &[key, first]),
            10 => Ty::applied("BTreeSet", &[key]),
            11 if cfg!(feature = "decimal") && tape.one_in(2) => Ty::parse("Decimal"),
            11 => Ty::parse(tape.pick(&[
                "Ordering",
                "Option<(str, str)>",
                "Option<Vec<str>>",
                "Result<i64, str>",
                "Result<Vec<i64>, str>",
                "Option<Ordering>",
                "Option<(i64, Vec<i64>)>",
            ])),
            _ => Ty::parse(tape.pick(DECLARED).0),
        });
    }
    cast
}

impl Generator<'_> {
    pub(super) fn has_data(&self) -> bool {
        !self.cast.is_empty()
    }

    pub(super) fn any_type(&mut self) -> Ty {
        match self.has_data() && self.tape.below(5) >= 2 {
            true => self.tape.pick(&self.cast),
            false => Ty::any(self.tape),
        }
    }

    pub(super) fn any_function_type(&mut self) -> Ty {
        if !self.has_data() || self.tape.one_in(3) {
            return Ty::any_function(self.tape);
        }
        // What is passed in often comes back, changed.
        let (passed, other) = (self.tape.pick(&self.cast), self.any_type());
        let result = if self.tape.one_in(3) { self.any_type() } else { passed.clone() };
        Ty::function(&[passed, other][..1 + self.tape.index(2)], result)
    }

    /// A value made of its parts. Its type does not depend on where it stands.
    pub(super) fn construction(&mut self, ty: &Ty, size: usize) -> String {
        let arguments = ty.arguments();
        let spelt: Vec<_> = arguments.iter().map(Ty::to_string).collect();
        let (head, spelt) = (ty.head(), spelt.join(", "));
        if head == "Decimal" {
            let digits = ["1", "0", "2.50", "-0.125", "19.99", "79228162514264337593543950335"];
            return format!("dec!({})", self.tape.pick(&digits));
        }
        if let "Vec" | "BTreeMap" | "BTreeSet" = head {
            let count = self.tape.pick(&[0, 1, 2, 2, 2, 3, 3, 5]);
            let item =
                if head == "BTreeMap" { &Ty::applied("(", arguments) } else { &arguments[0] };
            let items: Vec<_> = (0..count).map(|_| self.expression(item, size / count)).collect();
            return match head {
                _ if count == 0 => format!("{head}::<{spelt}>::new()"),
                "Vec" => format!("vec![{}]", items.join(", ")),
                _ => format!("{head}::from([{}])", items.join(", ")),
            };
        }
        let all = variants(ty);
        let is_some = head == "Option" && self.tape.one_in(2);
        let mut variant = if is_some { all[1].clone() } else { self.tape.pick(&all) };
        if head == "Result" || variant.path == "None" {
            variant.path += &format!("::<{spelt}>");
        }
        if variant.has_names() && self.tape.one_in(3) {
            variant.fields.reverse();
        }
        let each = size / variant.fields.len().max(1);
        variant.around(&variant.parts(|ty| self.expression(ty, each)))
    }

    /// A part of a variable.
    pub(super) fn read_path(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let (name, steps, _) = self.any_path(|_, _| true, |found| found == ty)?;
        Some(self.spell(name, &steps, false, size))
    }

    /// A `mut` variable or a part of one, and its type.
    pub(super) fn written_path(
        &mut self,
        wanted: impl Fn(&Ty) -> bool,
        size: usize,
    ) -> Option<(String, Ty)> {
        let own_from = self.place.own_from;
        let (name, steps, ty) =
            self.any_path(|index, kind| index >= own_from && kind == Kind::Mutable, wanted)?;
        Some((self.spell(name, &steps, true, size), ty))
    }

    pub(super) fn type_at_hand(&mut self, wanted: impl Fn(&Ty) -> bool) -> Option<Ty> {
        self.any_path(|_, kind| kind != Kind::Global, wanted).map(|(.., ty)| ty)
    }

    pub(super) fn write_through_path(&mut self, size: usize) -> Option<String> {
        let (path, ty) = self.written_path(|_| true, size / 3)?;
        let is_updated = self.tape.one_in(2) && (ty == Ty::Str || ty.suits('N'));
        let operators = if ty == Ty::Str { &["+="][..] } else { &["+=", "-=", "*=", "/=", "%="] };
        let operator = if is_updated { self.tape.pick(operators) } else { "=" };
        let star = if path.ends_with(')') { "*" } else { "" };
        Some(format!("{star}{path} {operator} {}", self.expression(&ty, size * 2 / 3)))
    }

    /// Gives a value a second holder, writes to one of the two, and shows both.
    pub(super) fn aliasing(&mut self, size: usize) -> Option<String> {
        let is_data = |ty: &Ty| matches!(ty, Ty::Applied(..));
        let (source, steps, ty) = self.any_path(|_, kind| kind != Kind::Global, is_data)?;
        let (part, copy) = (self.spell(source.clone(), &steps, false, 0), self.fresh('v'));
        let (value, ty) = match self.tape.below(6) {
            0 => (format!("vec![{part}; 2]"), Ty::applied("Vec", &[ty])),
            1 => (format!("({part}, {part})"), Ty::applied("(", &[ty.clone(), ty])),
            2 => (format!("|| {part}"), Ty::function(&[], ty)),
            3 => (format!("(|it: {ty}| it)({part})"), ty),
            _ => (part, ty),
        };
        self.declare(&copy, &ty, Kind::Mutable);
        let (first, second) = (self.change(size / 2), self.change(size / 2));
        let shown = if ty.signature().is_some() { format!("{copy}()") } else { copy.clone() };
        // Without its last use the source may be moved rather than shared.
        let again = if self.tape.one_in(3) { String::new() } else { format!(" print({source});") };
        Some(format!("let mut {copy} = {value}; {first} {second} print({shown});{again}"))
    }

    /// A statement that writes in place, if there is anything to write to.
    pub(super) fn change(&mut self, size: usize) -> String {
        let is_caught = self.tape.one_in(2);
        let written = self.scoped(|this| {
            this.place.in_catch |= is_caught;
            let method = if this.tape.one_in(2) { this.recipe(&Ty::Unit, size) } else { None };
            method.or_else(|| this.write_through_path(size))
        });
        match written {
            Some(written) if is_caught => format!("catch({{ {written}; }}, ());"),
            Some(written) => written + ";",
            None => String::new(),
        }
    }

    /// `e?`, where the function's result allows it.
    pub(super) fn question(&mut self, ty: &Ty, size: usize) -> Option<String> {
        let result = self.place.result.clone();
        let head = ["Option", "Result"].into_iter().find(|head| *head == result.head())?;
        let arguments = [std::slice::from_ref(ty), &result.arguments()[1..]].concat();
        Some(format!("{}?", self.operand(&Ty::applied(head, &arguments), size - 1)))
    }

    pub(super) fn constant(&mut self) -> Option<String> {
        let ty = Some(self.any_type()).filter(|ty| ty.suits('C'))?;
        let (alias, name) = (self.fresh('A'), self.fresh('K'));
        let names = std::mem::take(&mut self.names);
        let value = self.literal(&ty);
        self.names = names;
        self.declare(&name, &ty, Kind::Global);
        Some(format!("const {name}: {alias} = {value}; type {alias} = {ty};"))
    }

    fn any_path(
        &mut self,
        is_root: impl Fn(usize, Kind) -> bool,
        wanted: impl Fn(&Ty) -> bool,
    ) -> Option<(String, Vec<Step>, Ty)> {
        let has_one = |ty| paths(ty).iter().any(|(_, ty)| wanted(ty));
        let root =
            self.any_name(|index, name| is_root(index, name.kind) && has_one(name.ty.clone()))?;
        let mut found = paths(root.ty);
        found.retain(|(_, ty)| wanted(ty));
        let (steps, ty) = self.tape.pick(&found);
        Some((root.text, steps, ty))
    }

    fn spell(&mut self, name: String, steps: &[Step], is_written: bool, size: usize) -> String {
        let each = size / steps.len().max(1);
        steps.iter().fold(tight(name), |path, step| match step {
            Step::Field(name) => format!("{path}.{name}"),
            Step::Index => format!("{path}[{}]", self.index(each)),
            Step::Key(map) => {
                let (key, value) = (self.operand(&map.arguments()[0], each), &map.arguments()[1]);
                let entry = format!("{path}.entry({key})");
                match self.tape.below(if is_written { 6 } else { 1 }) {
                    0 => format!("{path}[&{key}]"),
                    1 | 2 if value.suits('D') && self.family != Family::Untyped => {
                        format!("{entry}.or_default()")
                    }
                    3 => format!("{entry}.or_insert_with(|| {})", self.leaf(value)),
                    _ => format!("{entry}.or_insert({})", self.expression(value, each)),
                }
            }
        })
    }
}

/// Every path of up to three steps into a `ty`, the empty one first.
fn paths(ty: Ty) -> Vec<(Vec<Step>, Ty)> {
    let (mut all, mut next) = (vec![(Vec::new(), ty)], 0);
    while let Some((steps, ty)) = all.get(next).filter(|(steps, _)| steps.len() < 3).cloned() {
        let further = match (ty.head(), &variants(&ty)[..]) {
            ("Vec", _) => vec![(Step::Index, ty.arguments()[0].clone())],
            ("BTreeMap", _) => vec![(Step::Key(ty.clone()), ty.arguments()[1].clone())],
            (_, [only]) => {
                only.fields.iter().cloned().map(|(name, ty)| (Step::Field(name), ty)).collect()
            }
            _ => Vec::new(),
        };
        all.extend(further.into_iter().map(|(step, ty)| ([&steps[..], &[step]].concat(), ty)));
        next += 1;
    }
    all
}
