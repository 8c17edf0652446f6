//! What is measured. Every engine gets the same sizes and the same records.

use std::hint::black_box;
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::Value as Json;

use crate::records::{self, Booking, Point};

pub const RULE: &str = r#"(origin == "MOW" || country == "RU") && (value >= 100 || adults == 1)"#;
pub const FORMULA: &str = "x*0.2*5.0/4.0 + x*2.0*4.0*y + 3.0*y*y - z/(1.0+x*x)";

#[derive(Clone, Copy, PartialEq)]
pub enum Workload {
    /// The file with this name in `programs/`, and its input `size`.
    Program(&'static str, i64),
    /// The file with this name in `programs/`. It is also Rust, and prints its answer.
    Data(&'static str),
    Rule,
    Formula,
    /// `programs/quote.sw`, on each order.
    Quote,
    /// `programs/policy.sw`, on each pod.
    Policy,
    /// Whether a word is in a literal list of this many.
    List(usize),
    /// Which arm a word takes in a `match` of this many.
    Match(usize),
    /// From the rule's text to something that can be called.
    Load,
    /// The quote of each order in a file of JSON Lines.
    Each,
}

/// One timed run, and its answer.
pub type Run = Box<dyn FnMut() -> (Duration, f64)>;

impl Workload {
    pub const ALL: [Workload; 22] = [
        Workload::Program("fib", 30),
        Workload::Program("collatz", 100_000),
        Workload::Program("mandel", 300),
        Workload::Program("closures", 2_000_000),
        Workload::Program("catch", 1_000_000),
        Workload::Program("strings", 200_000),
        Workload::Program("folds", 10_000),
        Workload::Data("sieve"),
        Workload::Data("nbody"),
        Workload::Data("orders"),
        Workload::Data("trees"),
        Workload::Data("words"),
        Workload::Rule,
        Workload::Formula,
        Workload::Quote,
        Workload::Policy,
        Workload::Load,
        Workload::List(10),
        Workload::List(1000),
        Workload::Match(10),
        Workload::Match(1000),
        Workload::Each,
    ];

    pub fn name(self) -> String {
        match self {
            Workload::Program(name, _) | Workload::Data(name) => name.into(),
            Workload::Rule => "rule".into(),
            Workload::Formula => "formula".into(),
            Workload::Quote => "quote".into(),
            Workload::Policy => "policy".into(),
            Workload::List(size) => format!("list{size}"),
            Workload::Match(size) => format!("match{size}"),
            Workload::Load => "load".into(),
            Workload::Each => "each".into(),
        }
    }

    /// How many calls or loads one run makes.
    pub fn repeats(self) -> usize {
        match self {
            Workload::Program(..) | Workload::Data(_) | Workload::Each => 1,
            Workload::Rule | Workload::Formula => 1_000_000,
            Workload::Quote | Workload::Policy | Workload::List(_) | Workload::Match(_) => 50_000,
            Workload::Load => 1_000,
        }
    }

    /// This workload's text in a peer's language.
    pub fn source_in(self, language: &str) -> String {
        source(&format!("{language}/{}.{language}", self.name()))
    }

    /// The records as JSON objects, for a peer to convert before it is timed.
    pub fn documents(self) -> Vec<Json> {
        fn json(records: Vec<impl Serialize>) -> Vec<Json> {
            records.iter().map(|record| serde_json::to_value(record).unwrap()).collect()
        }
        match self {
            Workload::Rule => json(records::bookings()),
            Workload::Formula => json(records::points()),
            Workload::Quote => json(records::orders(records::NESTED)),
            Workload::Policy => json(records::pods()),
            _ => panic!("{} has no records", self.name()),
        }
    }

    /// Calls `call` on the records in turn. The answer is the sum of the results.
    pub fn calls<T: 'static>(
        self,
        mut records: Vec<T>,
        mut call: impl FnMut(&mut T) -> i64 + 'static,
    ) -> Run {
        let (calls, mask) = (self.repeats(), mask(&records));
        timed(move || {
            let results = (0..calls).map(|n| call(black_box(&mut records[n & mask])));
            results.fold(0, i64::wrapping_add) as f64
        })
    }
}

/// The text of a file in `programs/`.
pub fn source(file: &str) -> String {
    let path = path(file);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

pub fn path(file: &str) -> String {
    format!("{}/programs/{file}", env!("CARGO_MANIFEST_DIR"))
}

pub fn program(size: i64, mut run: impl FnMut(i64) -> i64 + 'static) -> Run {
    timed(move || run(black_box(size)) as f64)
}

/// The answer is the number that `run` prints, which it gives as text.
pub fn printing(mut run: impl FnMut() -> String + 'static) -> Run {
    timed(move || run().parse().expect("the program prints a number"))
}

/// The answer is how many bookings pass.
pub fn rule(mut passes: impl FnMut(&Booking) -> bool + 'static) -> Run {
    Workload::Rule.calls(records::bookings(), move |booking| passes(booking).into())
}

/// The answer is the sum of the values.
pub fn formula(value: impl FnMut(&Point) -> f64 + 'static) -> Run {
    formula_on(records::points(), value)
}

/// [`formula`], on points that a peer has converted.
pub fn formula_on<T: 'static>(points: Vec<T>, mut value: impl FnMut(&T) -> f64 + 'static) -> Run {
    let (calls, mask) = (Workload::Formula.repeats(), mask(&points));
    timed(move || (0..calls).map(|n| value(black_box(&points[n & mask]))).sum())
}

/// The answer is how many loads succeed. Freeing what was loaded is part of the time.
pub fn load<T>(mut load: impl FnMut() -> Option<T> + 'static) -> Run {
    timed(move || (0..Workload::Load.repeats()).filter_map(|_| black_box(load())).count() as f64)
}

pub fn timed(mut run: impl FnMut() -> f64 + 'static) -> Run {
    Box::new(move || {
        let start = Instant::now();
        let answer = black_box(run());
        (start.elapsed(), answer)
    })
}

/// Wraps an index around the records. A division would cost more than Rust's whole call.
fn mask<T>(records: &[T]) -> usize {
    assert!(records.len().is_power_of_two());
    records.len() - 1
}
