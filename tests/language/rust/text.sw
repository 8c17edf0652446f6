use std::cmp::Ordering;
use std::collections::BTreeMap;

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Clone)]
struct Version(i64, i64, i64);

#[derive(Debug)]
struct Blank;

fn version(text: &str) -> Option<Version> {
    let parts = text.strip_prefix('v').unwrap_or(text).split('.').map(|p| p.parse().ok()).collect::<Option<Vec<i64>>>()?;
    match parts[..] {
        [major] => Some(Version(major, 0, 0)),
        [major, minor] => Some(Version(major, minor, 0)),
        [major, minor, patch, ..] => Some(Version(major, minor, patch)),
        [] => None,
    }
}

fn capitalised(word: &str) -> String {
    word.chars().enumerate().map(|(i, c)| if i == 0 { c.to_ascii_uppercase() } else { c }).collect()
}

fn runs(text: &str) -> String {
    let mut all: Vec<(char, usize)> = vec![];
    for c in text.chars() {
        match all.last() {
            Some(&(last, _)) if last == c => { let at = all.len() - 1; all[at].1 += 1 }
            _ => all.push((c, 1)),
        }
    }
    all.iter().map(|(c, n)| format!("{n}{c}")).collect::<Vec<_>>().concat()
}

fn blank(Blank: Blank, Blank: Blank) -> Blank { Blank }

fn main() {
    let settings = "# demo\nname = Ada \r\n\nlevel=3\nbroken\npath = a=b";
    let map: BTreeMap<&str, &str> = settings
        .lines()
        .map(str::trim)
        .filter(|l| !l.is_empty() && !l.starts_with('#'))
        .filter_map(|l| l.split_once('='))
        .map(|(k, v)| (k.trim_end(), v.trim_start()))
        .collect();
    println!("{map:?} {}", map.get("level").and_then(|l| l.parse::<i64>().ok()).map_or(0, |l| l * 2));

    let mut versions: Vec<_> = ["v1.10", "1.9.3", "x", "2", "1.9.3.1"].into_iter().filter_map(version).collect();
    versions.sort();
    versions.dedup();
    println!("{versions:?} {:?}", versions[0].cmp(&versions[1]) == Ordering::Less);

    let sentence = "the quick brown fox  jumps over the lazy dog the end";
    let mut counts = BTreeMap::new();
    for word in sentence.split_whitespace() { *counts.entry(word.len()).or_insert(0) += 1; }
    let mut ranked: Vec<_> = counts.into_iter().collect();
    ranked.sort_by_key(|&(len, n)| (-n, len));
    println!("{ranked:?}");
    println!("{}", sentence.split(' ').rev().take(3).map(capitalised).collect::<Vec<_>>().join("_"));
    println!("{} {:?} {:?}", runs("aaabccdd"), "a,b,,c".splitn(3, ',').collect::<Vec<_>>(), "ab".split("").collect::<Vec<_>>());
    println!("{:?}", ["", "/", "aa"].iter().map(|at| "é/aaa/".rsplit(at).collect()).collect::<Vec<Vec<_>>>());
    let width = 9;
    println!("[{:^width$}] [{:+.1e}] [{:08.3}] [{:#x}] [{:#06b}] [{:5}] {{}}", "mid", 1234.5, -3.14159, 255, 5, true);
    println!("{:?} {:?} {:?} {}", "tab\t\"é\u{7f}", (1,), [0.1 + 0.2, 1e21, -0.0], 1e21);
    println!("{:5?} {:.1?} {:?}", Some(1), vec![(0.25, "a")], blank(Blank, Blank));
}
