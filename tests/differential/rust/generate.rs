//! Random programs that are also Rust, written from the lines of `recipes.txt`.
//!
//! Every expression owns its value and only statements write, so the borrow checker has nothing to
//! object to. In a line, `«a b»` is one of its words, and between backticks is:
//!
//! | | |
//! |---|---|
//! | a type | an expression of that type, or for `()` a statement |
//! | `new` and a type | a new variable, which is in scope up to `end` or the end of the line |
//! | `mut` and a type | a path from a `mut` variable |
//! | `type` and a type | that type's name |
//! | `index` | a small `usize` |

use std::sync::LazyLock;

use crate::generate::{Letters, Ty, one_word_each, sections};
use crate::tape::Tape;

pub const ITEMS: &str = "
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
#[derive(Debug, Clone, Default, PartialEq, PartialOrd)]
struct Point { x: i64, y: f64 }
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Label(i64, String);
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Colour { Red, Green, Blue }
#[derive(Debug, Clone, PartialEq, PartialOrd)]
enum Shape { Dot, Line(i64, Vec<String>), Area { size: Point, fill: Option<Colour> } }
";

const TYPES: &[&str] = &[
    "i64",
    "i64",
    "str",
    "bool",
    "f64",
    "Point",
    "Label",
    "Colour",
    "Shape",
    "Ordering",
    "Vec<i64>",
    "Vec<i64>",
    "Vec<str>",
    "Vec<Point>",
    "Vec<Vec<i64>>",
    "Vec<(i64, str)>",
    "Option<i64>",
    "Option<Vec<i64>>",
    "Result<i64, str>",
    "(Vec<i64>, bool)",
    "BTreeMap<i64, Vec<i64>>",
    "BTreeMap<str, i64>",
    "BTreeSet<i64>",
];

static RECIPES: LazyLock<Vec<(Ty, &str)>> = LazyLock::new(|| sections(include_str!("recipes.txt")));

struct Generator<'a> {
    tape: &'a mut Tape,
    /// Each variable's number and type. The first few are `mut`.
    names: Vec<(usize, Ty)>,
    named: usize,
}

const MUTABLE: usize = 4;

/// The body of a function that needs only [`ITEMS`].
pub fn body(tape: &mut Tape) -> String {
    let (mut this, mut lines) = (Generator { tape, names: Vec::new(), named: 0 }, Vec::new());
    for _ in 0..MUTABLE {
        let ty = this.type_for('T');
        let value = this.expression(&ty, 0);
        lines.push(format!("let mut {} = {value};", this.declare(ty)));
    }
    for _ in 0..3 {
        let ty = this.type_for('T');
        lines.push(this.expression(&Ty::Unit, 8));
        lines.push(format!("println!(\"{{:?}}\", {});", this.expression(&ty, 10)));
    }
    lines.extend((1..=MUTABLE).map(|number| format!("println!(\"{{v{number}:?}}\");")));
    lines.join("\n")
}

impl Generator<'_> {
    fn expression(&mut self, ty: &Ty, size: usize) -> String {
        let named: Vec<_> = self.names.iter().filter(|it| it.1 == *ty).map(|it| it.0).collect();
        if size == 0 && !named.is_empty() && !self.tape.one_in(3) {
            return format!("v{}.clone()", self.tape.pick(&named));
        }
        loop {
            let is_general = size > 0 && ty.is_value() && *ty != Ty::Unit && self.tape.one_in(3);
            let fitting = RECIPES.iter().filter_map(|(result, line)| {
                let fits = matches!(result, Ty::Letter(_)) == is_general
                    && (size > 0 || line.starts_with('='));
                Some((
                    line.trim_start_matches("= "),
                    result.matching(ty, &Letters::new()).filter(|_| fits)?,
                ))
            });
            let (line, letters) = self.tape.pick(&fitting.collect::<Vec<_>>());
            let outer = self.names.len();
            let text = self.fill(line, letters, size);
            self.names.truncate(outer);
            match text {
                Some(text) if *ty == Ty::Unit => return text,
                Some(text) => return format!("({text})"),
                None => {}
            }
        }
    }

    /// `None` if there is nothing for it to write to.
    fn fill(&mut self, line: &'static str, mut letters: Letters, size: usize) -> Option<String> {
        let (pieces, outer) = (line.split('`'), self.names.len());
        let mut path = None;
        if let Some(wanted) = pieces.clone().find_map(|piece| piece.strip_prefix("mut ")) {
            let fitting = self.paths().into_iter().filter_map(|(path, ty)| {
                Some((Some(path), Ty::parse(wanted).matching(&ty, &letters)?))
            });
            let fitting: Vec<_> = fitting.collect();
            (path, letters) = (!fitting.is_empty()).then(|| self.tape.pick(&fitting))?;
        }
        let mut text = String::new();
        for (index, piece) in pieces.enumerate() {
            let mut ty = |spelt: &'static str| {
                Ty::parse(spelt).replacing(&mut |letter| {
                    letters.entry(letter).or_insert_with(|| self.type_for(letter)).clone()
                })
            };
            text += &match piece.split_once(' ').unwrap_or((piece, "")) {
                _ if index % 2 == 0 => one_word_each(piece, self.tape),
                ("index", _) => self.tape.pick(&["0", "0", "0", "1", "1", "2"]).to_owned(),
                ("mut", _) => path.take()?,
                ("type", spelt) => ty(spelt).to_string().replace("str", "String"),
                ("new", spelt) => {
                    let ty = ty(spelt);
                    self.declare(ty)
                }
                ("end", _) => {
                    self.names.truncate(outer);
                    continue;
                }
                _ => {
                    let ty = ty(piece);
                    self.expression(&ty, if ty.is_value() { size / 3 } else { size * 2 / 3 })
                }
            };
        }
        Some(text)
    }

    fn paths(&self) -> Vec<(String, Ty)> {
        let roots = self.names[..MUTABLE].iter();
        let mut all: Vec<_> =
            roots.map(|(number, ty)| (format!("v{number}"), ty.clone())).collect();
        let mut next = 0;
        while let Some((path, ty)) = all.get(next).cloned() {
            all.extend(match ty.head() {
                "Vec" => Some((path + "[0]", ty.arguments()[0].clone())),
                "(" => Some((path + ".0", ty.arguments()[0].clone())),
                "Point" => Some((path + ".x", Ty::Int)),
                "Label" => Some((path + ".1", Ty::Str)),
                _ => None,
            });
            next += 1;
        }
        all
    }

    fn declare(&mut self, ty: Ty) -> String {
        self.named += 1;
        self.names.push((self.named, ty));
        format!("v{}", self.named)
    }

    fn type_for(&mut self, letter: char) -> Ty {
        let all: Vec<_> = match self.tape.one_in(2) {
            true => self.names.iter().map(|(_, ty)| ty.clone()).chain([Ty::Int]).collect(),
            false => TYPES.iter().copied().map(Ty::parse).collect(),
        };
        self.tape.pick(&all.into_iter().filter(|ty| ty.suits(letter)).collect::<Vec<_>>())
    }
}
