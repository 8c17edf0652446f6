fn noisy(label: &str, n: i64) -> i64 {
    println!("{label} {n}");
    n
}

fn compose(f: impl Fn(i64) -> i64, g: impl Fn(i64) -> i64) -> impl Fn(i64) -> i64 {
    move |x| g(f(x))
}

fn main() {
    let v = vec![5i64, 3, 8, 1, 9, 2];
    let first = v.iter().map(|&n| noisy("map", n)).filter(|&n| noisy("filter", n) > 5).next();
    println!("{first:?}");
    println!("{:?}", (1..).map(|n| noisy("square", n * n)).take_while(|n| *n < 10).last());
    println!("{:?}", v.iter().skip_while(|n| **n > 2).zip(10..).map(|(a, b)| a * b).collect::<Vec<_>>());
    println!("{:?}", v.chunks(4).map(|c| c.iter().sum()).collect::<Vec<i64>>());
    println!("{:?}", v.iter().enumerate().rev().skip(1).step_by(2).collect::<Vec<_>>());
    println!("{:?}", (1..4).flat_map(|a| (a..4).map(move |b| a * b)).chain([0]).collect::<Vec<_>>());
    println!("{:?}", v.iter().fold((i64::MAX, i64::MIN), |(low, high), &n| (low.min(n), high.max(n))));
    println!("{:?} {:?}", v.iter().min_by_key(|n| *n % 2), v.iter().max_by_key(|n| *n % 2));
    let mean = v.iter().map(|&n| n as f64).sum::<f64>() / v.len() as f64;
    let far = v.iter().map(|&n| (n as f64 - mean).abs()).max_by(|a, b| a.partial_cmp(b).unwrap());
    println!("{mean:.3} {far:.3?} {}", v.iter().map(|&n| n as f64).fold(f64::NEG_INFINITY, f64::max));
    let all: Result<Vec<i64>, String> = v.iter().map(|&n| if noisy("check", n) < 8 { Ok(n) } else { Err(format!("{n}!")) }).collect();
    println!("{all:?}");
    let (evens, odds): (Vec<_>, Vec<_>) = v.iter().map(|n| (n * 2, n * 2 + 1)).unzip();
    println!("{:?} {:?} {}", &evens[1..3], &odds[4..], (1..=5).product::<i64>());

    let steps: Vec<Box<dyn Fn(i64) -> i64>> = vec![Box::new(|x| x + 1), Box::new(compose(|x| x * 2, i64::abs))];
    println!("{}", steps.iter().fold(-4, |x, step| step(x)));
    let mut kept = v.clone();
    let before = kept.clone();
    kept.swap(0, 5);
    kept.insert(1, 0);
    kept.extend(before.iter().filter(|n| *n % 3 == 0));
    kept.resize(10, 7);
    println!("{} {:?} {:?}", kept.swap_remove(1), before.split_last(), (before.is_sorted(), Some(1).xor(None)));
    kept.truncate(8);
    println!("{before:?} {kept:?} {}", before < kept);
    let total = kept.iter().rev().take(2).sum::<i64>();
    println!("{}", kept[8 + total as usize]);
}
