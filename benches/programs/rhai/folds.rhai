fn fold(count, acc, step) {
    for i in 0..count { acc = step.call(acc, i); }
    acc
}
fn compose(f, g) { |x| g.call(f.call(x)) }

let total = 0;
for turn in 1..=size {
    let round = turn;
    let scale = |x| x * round % 10007;
    let shape = if total % 3 == 0 { compose(scale, |x| x + round) } else { scale };
    total = fold(100, total, |acc, i| (acc + shape.call(i)) % 1000003);
}
total
