fn fold(count: i64, start: i64, step: fn(i64, i64) -> i64) -> i64 {
    let mut acc = start;
    for i in 0..count { acc = step(acc, i); }
    acc
}
fn compose(f: fn(i64) -> i64, g: fn(i64) -> i64) -> fn(i64) -> i64 { |x| g(f(x)) }

let mut total = 0;
for round in 1..=size {
    let scale = |x: i64| x * round % 10007;
    // Which closure this is depends on the data, so calls of it cannot be inlined.
    let shape = if total % 3 == 0 { compose(scale, |x| x + round) } else { scale };
    total = fold(100, total, |acc, i| (acc + shape(i)) % 1000003);
}
total
