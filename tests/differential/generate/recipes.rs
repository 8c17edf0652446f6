//! Calls of the library, written from the lines of `recipes.txt`.
//!
//! In a line, `«a b»` is one of its words, with `@` for none, and between backticks is:
//!
//! | | |
//! |---|---|
//! | a type | an expression of that type. A capital letter is any type that [`Ty::suits`] it |
//! | `&mut` and a type | a path from a `mut` variable |
//! | `type` and a type | that type's name |
//! | `index`, `count` | an integer that is most often small |

use std::sync::LazyLock;

use super::types::Letters;
use super::{Family, Generator, Ty, tight};
use crate::tape::Tape;

pub const TEXT: &str = include_str!("recipes.txt");

static RECIPES: LazyLock<Vec<(Ty, &str)>> = LazyLock::new(|| {
    let needs = |line: &str, words: &[&str]| words.iter().any(|word| line.contains(word));
    let mut recipes = sections(TEXT);
    recipes.retain(|(_, line)| {
        (cfg!(feature = "decimal") || !needs(line, &["Decimal"]))
            && (cfg!(feature = "regex") || !needs(line, &["is_match", "captures", "replace_all"]))
    });
    recipes
});

/// Each line, with the type in brackets above it.
pub fn sections(text: &'static str) -> Vec<(Ty, &'static str)> {
    let (mut recipes, mut result) = (Vec::new(), Ty::Unit);
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        match line.strip_prefix('[') {
            Some(header) => result = Ty::parse(header),
            None => recipes.push((result.clone(), line)),
        }
    }
    recipes
}

/// `piece`, with one word in place of each `«…»`.
pub fn one_word_each(piece: &str, tape: &mut Tape) -> String {
    let parts = piece.split(['«', '»']).enumerate().map(|(index, part)| match index % 2 {
        0 => part,
        _ => tape.pick(&part.split(' ').collect::<Vec<_>>()).trim_matches('@'),
    });
    parts.collect()
}

/// Whether `text` has a method that only the type of its result decides.
pub fn needs_types(text: &str) -> bool {
    text.contains("or_default") || text.contains("concat")
}

impl Generator<'_> {
    /// `None` if the recipe that was picked needs a variable that is not there.
    pub(super) fn recipe(&mut self, ty: &Ty, size: usize) -> Option<String> {
        // The recipes for any type would crowd out the rest.
        let is_general = self.tape.one_in(4);
        let fitting = RECIPES.iter().filter_map(|(result, line)| {
            let is_letter = matches!(result, Ty::Letter(_));
            let letters = result.matching(ty, &Letters::new())?;
            let is_allowed = self.family != Family::Untyped || !needs_types(line);
            (is_allowed && is_letter == (is_general && ty.is_value())).then_some((*line, letters))
        });
        let fitting: Vec<_> = fitting.collect();
        let (line, letters) = (!fitting.is_empty()).then(|| self.tape.pick(&fitting))?;
        self.fill(line, letters, size.saturating_sub(1))
    }

    /// A chain, or what `zip` and `extend` take.
    pub(super) fn iterated(&mut self, ty: &Ty, size: usize) -> String {
        let written = if size > 0 { self.recipe(ty, size) } else { None };
        written.unwrap_or_else(|| {
            format!("{}.iter()", self.operand(&Ty::applied("Vec", ty.arguments()), 0))
        })
    }

    fn fill(&mut self, line: &'static str, mut letters: Letters, size: usize) -> Option<String> {
        let holes = line.matches('`').count() / 2;
        let mut text = String::new();
        for (index, piece) in line.split('`').enumerate() {
            text += &match index % 2 {
                0 => one_word_each(piece, self.tape),
                // A stage of a chain would otherwise leave too little for those before it.
                _ if piece.starts_with("Chain") => self.hole(piece, &mut letters, size * 3 / 4)?,
                _ => self.hole(piece, &mut letters, size / holes)?,
            };
        }
        Some(text)
    }

    fn hole(&mut self, hole: &'static str, letters: &mut Letters, size: usize) -> Option<String> {
        match hole {
            "index" => return Some(self.index(size)),
            "count" => return Some(self.count(size)),
            _ => {}
        }
        let wanted = Ty::parse(hole.trim_start_matches("&mut ").trim_start_matches("type "));
        let fits = |ty: &Ty| wanted.matching(ty, letters).is_some();
        if hole.starts_with("&mut ") {
            let (path, ty) = self.written_path(fits, size)?;
            *letters = wanted.matching(&ty, letters)?;
            return Some(path);
        }
        // The types of the variables at hand come first, so that those are used.
        if self.tape.below(4) > 0
            && let Some(ty) = self.type_at_hand(fits)
        {
            *letters = wanted.matching(&ty, letters)?;
        }
        let ty = wanted.replacing(&mut |letter| {
            letters.entry(letter).or_insert_with(|| self.type_for(letter)).clone()
        });
        Some(match &ty {
            _ if hole.starts_with("type ") => ty.to_string(),
            // The library says what the parameters are.
            Ty::Function(signature) if hole.starts_with("fn") && self.tape.below(4) > 0 => {
                tight(self.closure_with(signature, size, false))
            }
            _ if ty.is_value() => self.operand(&ty, size),
            _ => self.iterated(&ty, size),
        })
    }

    fn type_for(&mut self, letter: char) -> Ty {
        let mut tries = (0..4).map(|_| self.any_type());
        tries.find(|ty| ty.suits(letter)).unwrap_or(Ty::Int)
    }

    pub(super) fn index(&mut self, size: usize) -> String {
        match self.tape.below(10) {
            0..6 => "0".to_owned(),
            6 | 7 => "1".to_owned(),
            8 => format!("({} % 2).abs()", self.operand(&Ty::Int, size)),
            _ => format!("({} % 4)", self.operand(&Ty::Int, size)),
        }
    }

    fn count(&mut self, size: usize) -> String {
        match self.tape.one_in(6) {
            true => format!("({} % 5)", self.operand(&Ty::Int, size)),
            false => self.tape.pick(&[1, 2, 2, 3, 3, 4, 0]).to_string(),
        }
    }
}
