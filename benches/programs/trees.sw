// Builds, mirrors and folds many short-lived binary trees while a large one stays alive.
enum Tree { Leaf, Node(Box<Tree>, i64, Box<Tree>) }

fn build(depth: i64, seed: i64) -> Tree {
    if depth <= 0 {
        return Tree::Leaf;
    }
    let next = seed * 16807 % 2147483647;
    let left = build(depth - 1, next);
    let right = build(depth - 1 - next % 2, next + 1);
    Tree::Node(Box::new(left), next % 1000, Box::new(right))
}

fn mirror(tree: &Tree) -> Tree {
    match tree {
        Tree::Leaf => Tree::Leaf,
        Tree::Node(left, value, right) => Tree::Node(Box::new(mirror(right)), *value, Box::new(mirror(left))),
    }
}

fn digest(tree: &Tree) -> i64 {
    match tree {
        Tree::Leaf => 1,
        Tree::Node(left, value, right) => (digest(left) * 3 + value + digest(right)) % 1_000_003,
    }
}

fn answer() -> i64 {
    let kept = build(18, 12345);
    let mut checksum = 0;
    for round in 1..=600 {
        let tree = build(8 + round % 8, round);
        checksum += digest(&tree) + digest(&mirror(&tree));
    }
    checksum + digest(&kept)
}

fn main() {
    println!("{}", answer());
}
