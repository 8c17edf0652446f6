//! How much faster a search is on every core than on one: `cargo run --release --bin search`.

use std::error::Error;
use std::thread::available_parallelism;
use std::time::{Duration, Instant};

use stackwell::{Limits, Loader, Silent, Type, Value};

const QUEENS: &str = include_str!("../../../examples/queens.sw");

/// Many short paths, where the queens have fewer and longer.
const TRIPLES: &str = "
    fn pick(low: i64, high: i64) -> i64 {
        if low == high { low } else { choose(low, pick(low + 1, high)) }
    }
    let a = pick(1, size);
    let b = pick(a, size);
    let c = pick(b, size);
    if a * a + b * b == c * c { c } else { fail() }";

/// The two searches take turns, so that both meet the same load. The best time of each counts.
const ROUNDS: usize = 30;

fn main() -> Result<(), Box<dyn Error>> {
    println!("{} cores, best of {ROUNDS}\n", available_parallelism()?);
    println!("| Search | Results | `all` | `parallel` | Speed-up |\n|---|---|---|---|---|");
    for (name, text, size) in
        [("9 queens", QUEENS, 9), ("Pythagorean triples to 120", TRIPLES, 120)]
    {
        let script = Loader::new().input("size", Type::Int).script(text)?;
        let limits = Limits::new();
        let run = script.start(&[Value::Int(size)], &limits)?;
        let (mut one, mut many, mut results) = (Duration::MAX, Duration::MAX, 0);
        for _ in 0..ROUNDS {
            let expected = best(&mut one, || Vec::from_iter(run.clone().all(&mut Silent::new())));
            let found =
                best(&mut many, || Vec::from_iter(run.clone().parallel(&mut Silent::new())));
            assert!(found == expected, "the searches disagree on {name}");
            results = found.len();
        }
        let ratio = one.div_duration_f64(many);
        println!("| {name} | {results} | {one:.1?} | {many:.1?} | {ratio:.2}× |");
    }
    Ok(())
}

fn best<T>(so_far: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *so_far = start.elapsed().min(*so_far);
    result
}
