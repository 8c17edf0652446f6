// Writes documents of made-up words, counts the words, and ranks them.
use std::collections::BTreeMap;

const SYLLABLES: [&str; 12] = ["ka", "lo", "mi", "ren", "to", "shu", "an", "vel", "or", "ni", "que", "stra"];

fn document(start: usize) -> String {
    let mut seed = start;
    let mut text = String::new();
    for i in 1..=20_000 {
        for _ in 0..seed % 3 + 1 {
            seed = seed * 16807 % 2147483647;
            text.push_str(SYLLABLES[seed % 1009 % 12]);
        }
        text.push(if i % 12 == 0 { '\n' } else { ' ' });
    }
    text
}

fn ranking(text: &str) -> Vec<(&str, usize)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for word in text.split_whitespace() {
        *counts.entry(word).or_insert(0) += 1;
    }
    let mut ranked: Vec<(&str, usize)> = counts.into_iter().collect();
    ranked.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
    ranked
}

fn answer() -> usize {
    let mut checksum = 0;
    for round in 1..=50 {
        let text = document(round * 7919);
        for (word, count) in ranking(&text) {
            checksum = (checksum * 31 + word.len() * count) % 1_000_000_007;
        }
    }
    checksum
}

fn main() {
    println!("{}", answer());
}
