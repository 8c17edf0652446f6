enum Chain { End, Link(Box<Chain>) }
enum Pair { Unit, Both(Box<Pair>, Box<Pair>) }

fn chain(length: i64) -> Chain { (0..length).fold(Chain::End, |rest, _| Chain::Link(Box::new(rest))) }

fn long_chains_are_equal(length: i64) -> bool {
    format!("{:?}", chain(length)).len() > length && chain(length) == chain(length)
}

fn nested_closures(count: i64) -> i64 {
    let mut f = |x: i64| x;
    for _ in 0..count { let inner = f; f = |x| inner(x) + 1; }
    f(0)
}

fn down(n: i64) -> i64 { if n == 0 { 0 } else { down(n - 1) + 1 } }

fn doubled(times: i64) -> Pair { (0..times).fold(Pair::Unit, |half, _| Pair::Both(Box::new(half), Box::new(half))) }

fn doubled_are_equal(times: i64) -> bool { doubled(times) == doubled(times) }

fn hoard(kind: i64) {
    let mut items = vec![];
    let mut text = "x";
    let mut entries = BTreeMap::new();
    let mut links = Chain::End;
    loop {
        match kind {
            0 => items.push(1),
            1 => text += text,
            2 => { entries.insert(entries.len(), 0); }
            3 => links = Chain::Link(Box::new(links)),
            _ => items = vec![0; i64::MAX],
        }
    }
}

fn churn(turns: i64) -> i64 { (0..turns).map(|n| vec![n; 1000].len() + format!("{n:1000}").len()).sum() }

fn append(state: (Vec<i64>, i64)) -> (Vec<i64>, i64) {
    let (mut items, count) = state;
    items.push(count);
    (items, count + 1)
}

fn appended(count: i64) -> i64 { (0..count).fold((vec![], 0), |state, _| append(state)).0.len() }
