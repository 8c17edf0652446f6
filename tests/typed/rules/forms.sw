#[derive(Debug, Clone, PartialEq)]
enum Tree { Leaf, Node(Box<Tree>, i64, Box<Tree>) }
struct Link { label: String, next: Option<Box<Link>> }
struct Point { x: f64, y: f64 }
struct Stock { counts: BTreeMap<String, i64>, seen: BTreeSet<i64>, at: (Point, Option<String>) }

const DAYS: [&str; 3] = ["Mon", "Tue", "Wed"];
const SEED: Tree = Tree::Node(Box::new(Tree::Leaf), 4, Box::new(Tree::Leaf));

fn insert(tree: Tree, value: i64) -> Tree {
    match tree {
        Tree::Leaf => Tree::Node(Box::new(Tree::Leaf), value, Box::new(Tree::Leaf)),
        Tree::Node(left, own, right) if value < own => Tree::Node(Box::new(insert(*left, value)), own, right),
        Tree::Node(left, own, right) => Tree::Node(left, own, Box::new(insert(*right, value))),
    }
}

fn relabel(link: &Link) -> Link {
    let mut copy = link;
    copy.label.push_str("!");
    Link { label: "head".to_string(), next: Some(Box::new(copy)) }
}

fn restock(stock: &Stock, name: &str) -> Stock {
    let mut stock = stock;
    *stock.counts.entry(name).or_insert(0) += 1;
    stock.seen.insert(stock.counts.len());
    stock.at.0.x *= 2.0;
    stock
}

fn total(prices: &[i64], extra: Option<i64>) -> i64 { prices.iter().sum::<i64>() + extra.unwrap_or(0) }

fn day(at: usize) -> String { DAYS[at] }

fn day_or_none(at: usize) -> String { catch(day(at), "none") }

fn twice(f: impl Fn(i64) -> i64, x: i64) -> i64 { f(f(x)) }

fn copies() {
    let mut grid = vec![vec![1, 2], vec![3]];
    let row = grid[0];
    let before = grid;
    grid[0][1] += 10;
    grid.push(grid[0]);
    println!("{row:?} {before:?} {grid:?} {:?}", (grid[1], { grid[1].clear(); grid[1] }));
    let mut text = "ab".to_string() + "cd";
    let word = text.strip_prefix("a").unwrap();
    text.push_str(text);
    let tail = || word + text;
    text = "";
    println!("{word} {} {text:?}", tail());
}

fn chains() {
    let words: Vec<&str> = "the cat saw the other cat".split_whitespace().collect();
    let mut counts = BTreeMap::new();
    for word in words.iter() { *counts.entry(word).or_insert(0) += 1; }
    let mut ranked: Vec<(&str, i64)> = counts.into_iter().collect();
    ranked.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(b.0)));
    println!("{ranked:?} {:>8.2}|{:#?}", 2.0.sqrt(), words.first());
    print([5, 1, 9].iter().fold(SEED, insert));
}

fn control() {
    let step = set(3);
    let tests: Vec<Box<dyn Fn(i64) -> i64>> = vec![Box::new(|x| x + step), Box::new(|x| 10 / x)];
    for x in -1..3 {
        if x == 1 { continue; }
        print(catch(twice(tests[1], x) + tests[0](get()), { if x == 2 { break; } -1 }));
    }
    print(catch(["a"][0 - step], "below zero"));
    print(i64::MAX - step + twice(|x| x + 1, 2));
}

fn rate(rates: &BTreeMap<i64, i64>, band: i64) -> i64 {
    let base = rates[&1];
    base + rates.get(&band).unwrap_or(&0)
}
