//! A literal list and a `match` of many strings, and words to look up in them.

use stackwell::Inputs;

use crate::records::{self, Dice};

#[derive(Inputs)]
pub struct Query {
    pub word: String,
}

/// Distinct words of five to twelve letters.
pub fn keys(size: usize) -> Vec<String> {
    let letter = |dice: &mut Dice| char::from(b'a' + dice.below(26) as u8);
    records::sample(size, |dice| (0..5 + dice.below(8)).map(|_| letter(dice)).collect())
}

/// Half are keys, drawn evenly. The rest are words of the same kind.
pub fn queries(size: usize) -> Vec<Query> {
    let words = keys(2 * size);
    records::sample(records::FLAT, |dice| Query { word: dice.pick(&words) })
}

pub fn list(size: usize) -> String {
    format!("{:?}.contains(&word)", keys(size))
}

/// Gives the key's position, or -1.
pub fn arms(size: usize) -> String {
    let arms = keys(size).into_iter().enumerate().map(|(n, key)| format!("{key:?} => {n},\n"));
    format!("match word {{\n{}_ => -1,\n}}", arms.collect::<String>())
}
