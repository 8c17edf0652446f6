use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

const MOVES: [(i64, i64); 4] = [(0, 1), (1, 0), (0, -1), (-1, 0)];
const MAZE: &[&str] = &["..#..", ".##.#", "....#", "#.#..", "...#."];

fn distances(start: (i64, i64)) -> BTreeMap<(i64, i64), usize> {
    let grid: Vec<Vec<bool>> = MAZE.iter().map(|row| row.chars().map(|c| c == '.').collect()).collect();
    let is_open = |(r, c): (i64, i64)| (0..5).contains(&r) && (0..5).contains(&c) && grid[r as usize][c as usize];
    let mut seen = BTreeMap::from([(start, 0)]);
    let mut queue = vec![start];
    while !queue.is_empty() {
        let here = queue.remove(0);
        for next in MOVES.iter().map(|(dr, dc)| (here.0 + dr, here.1 + dc)).filter(|&p| is_open(p)) {
            if !seen.contains_key(&next) {
                seen.insert(next, seen[&here] + 1);
                queue.push(next);
            }
        }
    }
    seen
}

fn order(edges: &[(&str, &str)]) -> Option<Vec<String>> {
    let mut waiting = BTreeMap::new();
    let mut after = HashMap::new();
    for &(from, to) in edges {
        waiting.entry(from).or_insert(0);
        *waiting.entry(to).or_insert(0) += 1;
        after.entry(from).or_insert_with(Vec::new).push(to);
    }
    let mut ready: BTreeSet<&str> = waiting.iter().filter(|(_, n)| **n == 0).map(|(k, _)| *k).collect();
    let mut out = vec![];
    while let Some(&next) = ready.iter().next() {
        ready.remove(next);
        out.push(next.to_uppercase());
        for to in after.get(next).into_iter().flatten() {
            let left = waiting[to] - 1;
            waiting.insert(to, left);
            if left == 0 { ready.insert(to); }
        }
    }
    (out.len() == waiting.len()).then_some(out)
}

fn main() {
    let all = distances((0, 0));
    println!("{:?} {:?}", all.iter().max_by_key(|(_, d)| **d), all.values().sum::<usize>());
    println!("{:?}", order(&[("a", "c"), ("b", "c"), ("c", "d"), ("a", "d")]));
    println!("{:?}", order(&[("a", "b"), ("b", "a")]));

    let mut table = vec![vec![0; 6]; 4];
    for i in 0..4 { for j in 0..6 { table[i][j] = if i == 0 || j == 0 { 1 } else { table[i - 1][j] + table[i][j - 1] }; } }
    let turned: Vec<Vec<_>> = (0..6).rev().step_by(2).map(|j| table.iter().map(|row| row[j]).collect()).collect();
    println!("{turned:?}");

    let mut seen = HashSet::new();
    let mut firsts = Vec::new();
    for n in [3, 1, 3, 2, 1] { if seen.insert(n) { firsts.push(n); } }
    let (a, b) = (firsts[0], firsts[firsts.len() - 1]);
    let (mut x, mut y) = (a, b);
    while y != 0 { let rest = x % y; x = y; y = rest; }
    println!("{firsts:?} {x} {}", firsts.windows(2).all(|w| w[0] != w[1]));
}
