//! What is measured. Every engine gets the same sizes and the same records.

use std::hint::black_box;
use std::time::{Duration, Instant};

pub const RULE: &str = r#"(origin == "MOW" || country == "RU") && (value >= 100 || adults == 1)"#;
pub const FORMULA: &str = "x*0.2*5.0/4.0 + x*2.0*4.0*y + 3.0*y*y - z/(1.0+x*x)";

const CALLS: usize = 1_000_000;
const LOADS: usize = 2_000;

/// Few enough records to stay in the cache.
const RECORDS: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq)]
pub enum Workload {
    /// The file with this name in `programs/`, and its input `size`.
    Program(&'static str, i64),
    Rule,
    Formula,
    /// From the rule's text to something that can be called.
    Load,
}

/// One timed run, and its answer.
pub type Run = Box<dyn FnMut() -> (Duration, f64)>;

#[derive(Clone, Copy)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Booking {
    pub origin: &'static str,
    pub country: &'static str,
    pub value: i64,
    pub adults: i64,
}

#[derive(Clone, Copy)]
#[cfg_attr(feature = "peers", derive(stackwell::Inputs))]
pub struct Point {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Workload {
    pub const ALL: [Workload; 10] = [
        Workload::Program("fib", 30),
        Workload::Program("collatz", 100_000),
        Workload::Program("mandel", 300),
        Workload::Program("closures", 2_000_000),
        Workload::Program("catch", 1_000_000),
        Workload::Program("strings", 200_000),
        Workload::Program("folds", 10_000),
        Workload::Rule,
        Workload::Formula,
        Workload::Load,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Workload::Program(name, _) => name,
            Workload::Rule => "rule",
            Workload::Formula => "formula",
            Workload::Load => "load",
        }
    }

    /// How many calls or loads one run makes.
    #[cfg(feature = "peers")]
    pub fn repeats(self) -> usize {
        match self {
            Workload::Program(..) => 1,
            Workload::Rule | Workload::Formula => CALLS,
            Workload::Load => LOADS,
        }
    }
}

/// The text of a file in `programs/`.
pub fn source(path: &str) -> String {
    let path = format!("{}/programs/{path}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

pub fn program(size: i64, mut run: impl FnMut(i64) -> i64 + 'static) -> Run {
    timed(move || run(black_box(size)) as f64)
}

/// The answer is how many bookings pass.
pub fn rule(mut passes: impl FnMut(&Booking) -> bool + 'static) -> Run {
    let bookings = records(|pick| Booking {
        origin: ["MOW", "LED", "BER", "PAR"][pick(4)],
        country: ["RU", "DE", "FR"][pick(3)],
        value: pick(200) as i64,
        adults: 1 + pick(3) as i64,
    });
    timed(move || calls(&bookings).map(|booking| u32::from(passes(booking))).sum::<u32>().into())
}

/// The answer is the sum of the values.
pub fn formula(mut value: impl FnMut(&Point) -> f64 + 'static) -> Run {
    let points = records(|pick| {
        let [x, y, z] = [(); 3].map(|()| pick(1000) as f64 / 100.0);
        Point { x, y, z }
    });
    timed(move || calls(&points).map(&mut value).sum())
}

/// The answer is how many loads succeed. Freeing what was loaded is part of the time.
pub fn load<T>(mut load: impl FnMut() -> Option<T> + 'static) -> Run {
    timed(move || (0..LOADS).filter_map(|_| black_box(load())).count() as f64)
}

fn timed(mut run: impl FnMut() -> f64 + 'static) -> Run {
    Box::new(move || {
        let start = Instant::now();
        let answer = black_box(run());
        (start.elapsed(), answer)
    })
}

fn calls<T>(records: &[T]) -> impl Iterator<Item = &T> {
    (0..CALLS).map(|call| black_box(&records[call % RECORDS]))
}

/// `make` gets a seeded function that picks a number below its argument.
fn records<T>(mut make: impl FnMut(&mut dyn FnMut(u64) -> usize) -> T) -> Vec<T> {
    let mut state = 1_u64;
    let mut pick = |bound: u64| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % bound) as usize
    };
    (0..RECORDS).map(|_| make(&mut pick)).collect()
}
