//! Rust, with checked arithmetic. What is written by hand takes the same arguments as the typed code.

use std::collections::HashMap;

use super::each;
use crate::included::{self, policy, quote};
use crate::workload::{self, Run, Workload};
use crate::{lookup, records};

pub fn run(workload: Workload) -> Option<Run> {
    Some(match workload {
        Workload::Program("fib", size) => workload::program(size, fib),
        Workload::Program("collatz", size) => workload::program(size, collatz),
        Workload::Program("mandel", size) => workload::program(size, mandel),
        Workload::Program("closures", size) => workload::program(size, closures),
        Workload::Program("catch", size) => workload::program(size, catch),
        Workload::Program("strings", size) => workload::program(size, strings),
        Workload::Program("folds", size) => workload::program(size, folds),
        Workload::Rule => workload::rule(|b| rule(b.origin, b.country, b.value, b.adults)),
        Workload::Formula => workload::formula(|point| formula(point.x, point.y, point.z)),
        Workload::Data(name) => workload::timed(|| included::rust(name)),
        Workload::Quote => {
            workload.calls(records::orders(records::NESTED), |order| quote::MAIN(order))
        }
        Workload::Policy => workload.calls(records::pods(), |pod| policy::MAIN(pod).into()),
        Workload::List(size) => {
            let keys = positions(size);
            workload.calls(lookup::queries(size), move |q| keys.contains_key(&q.word).into())
        }
        Workload::Match(size) => {
            let keys = positions(size);
            workload.calls(lookup::queries(size), move |q| *keys.get(&q.word).unwrap_or(&-1))
        }
        Workload::Each => each::rust(),
        Workload::Program(..) | Workload::Load => return None,
    })
}

fn positions(size: usize) -> HashMap<String, i64> {
    lookup::keys(size).into_iter().zip(0..).collect()
}

fn fib(n: i64) -> i64 {
    if n < 2 { n } else { fib(n.strict_sub(1)).strict_add(fib(n.strict_sub(2))) }
}

fn collatz(size: i64) -> i64 {
    let mut total = 0_i64;
    for mut n in 1..=size {
        while n != 1 {
            n = if n % 2 == 0 { n / 2 } else { n.strict_mul(3).strict_add(1) };
            total = total.strict_add(1);
        }
    }
    total
}

fn mandel(size: i64) -> i64 {
    let mut inside = 0_i64;
    for py in 0..size {
        let ci = -1.5 + 3.0 * py as f64 / size as f64;
        for px in 0..size {
            let cr = -2.0 + 3.0 * px as f64 / size as f64;
            let (mut zr, mut zi, mut k) = (0.0, 0.0, 0_i64);
            while k < 100 && zr * zr + zi * zi <= 4.0 {
                (zr, zi) = (zr * zr - zi * zi + cr, 2.0 * zr * zi + ci);
                k = k.strict_add(1);
            }
            if k == 100 {
                inside = inside.strict_add(1);
            }
        }
    }
    inside
}

fn closures(size: i64) -> i64 {
    let make_adder = |i: i64| move |x: i64| x.strict_add(i);
    (0..size).fold(0, |acc, i| make_adder(i)(acc) % 1_000_003)
}

fn catch(size: i64) -> i64 {
    (0..size).fold(0, |acc: i64, i| acc.strict_add(100_i64.checked_div(i % 4).unwrap_or(1)))
}

fn strings(size: i64) -> i64 {
    let (mut found, mut line) = (0_i64, String::new());
    for i in 0..size {
        let word = format!("item-{}", i % 1000);
        line.push_str(&word);
        line.push(',');
        if word.ends_with('7') || word.to_uppercase().contains("M-9") {
            found = found.strict_add(1);
        }
        let length = line.chars().count() as i64;
        if length > 200 {
            found = found.strict_add(length);
            line.clear();
        }
    }
    found
}

fn folds(size: i64) -> i64 {
    (1..=size).fold(0, |total, round| {
        let scale = |x: i64| x.strict_mul(round) % 10_007;
        let shifted = |x: i64| scale(x).strict_add(round);
        let shape: &dyn Fn(i64) -> i64 = if total % 3 == 0 { &shifted } else { &scale };
        (0..100).fold(total, |acc: i64, i| acc.strict_add(shape(i)) % 1_000_003)
    })
}

fn rule(origin: &str, country: &str, value: i64, adults: i64) -> bool {
    (origin == "MOW" || country == "RU") && (value >= 100 || adults == 1)
}

fn formula(x: f64, y: f64, z: f64) -> f64 {
    x * 0.2 * 5.0 / 4.0 + x * 2.0 * 4.0 * y + 3.0 * y * y - z / (1.0 + x * x)
}
