// Each write is to a value that has a second holder, or is inside one.
use std::collections::BTreeMap;

fn row(n: i64) -> Vec<i64> {
    (0..n).collect()
}

fn grown(mut first: Vec<i64>, second: Vec<i64>, depth: i64) -> Vec<Vec<i64>> {
    first[0] += 1;
    if depth == 0 { vec![first, second] } else { grown(first.clone(), first.clone(), depth - 1) }
}

fn bumped(mut list: Vec<i64>) -> Vec<i64> {
    list[0] += 1;
    list
}

fn main() {
    let twice = row(2);
    let mut rows = vec![twice.clone(), twice.clone()];
    rows[0][1] = 7;
    println!("{rows:?} {:?}", grown(row(2), row(3), 3));

    let mut rows = vec![row(2), row(3)];
    let before = rows.clone();
    rows[1][0] = 7;
    println!("{before:?} {rows:?}");

    let mut groups = BTreeMap::new();
    groups.insert(2, row(3));
    let before = groups.clone();
    groups.entry(2).or_default()[0] = 7;
    println!("{before:?} {groups:?}");

    // The caller cannot know that these write to their parameter.
    let edits: Vec<fn(Vec<i64>) -> Vec<i64>> = vec![bumped, |mut list| { list.reverse(); list }];
    for edit in edits {
        let before = row(3);
        println!("{:?} {before:?}", edit(before.clone()));
    }
}
