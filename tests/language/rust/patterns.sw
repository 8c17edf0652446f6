// Arms that overlap, and the ends of ranges.
fn table(n: i64) -> i64 {
    match n {
        1 | 2 | 3 => 10,
        4 | 5 | 2 => 20,
        6 | 7 | 8 | 4 => 30,
        _ => 0,
    }
}

fn range(n: i64) -> i64 {
    match n {
        ..0 => -1,
        0..3 => 0,
        3..=5 => 1,
        _ => 2,
    }
}

fn first_above(pair: (i64, i64), least: i64) -> Option<i64> {
    match pair {
        (n, _) | (_, n) if n > least => Some(n),
        _ => None,
    }
}

fn main() {
    for n in -1..10 {
        println!("{} {} {:?}", table(n), range(n), first_above((2, 6), n));
    }
}
