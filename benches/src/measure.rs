//! Interleaved timing.

use std::time::Duration;

use crate::allocations;
use crate::engines::Engine;
use crate::workload::{Run, Workload};

/// A short run is repeated to fill its turn, since one sample of it is mostly noise.
const TURN: Duration = Duration::from_millis(25);

/// What an engine earns each round. It sits out while it has used more than it has earned, so a
/// slow engine's turns are few, and spread over the whole race.
const ALLOWANCE: Duration = Duration::from_millis(200);

/// These take seconds on most workloads, and no close comparison rests on them.
const SLOW: [&str; 6] = ["stack", "register", "tree", "eval", "Rhai Grain", "Rhai"];
const SLOW_ALLOWANCE: Duration = Duration::from_millis(40);

/// The best time of each engine on each workload, in seconds for one run, call or load.
pub struct Times {
    pub engines: Vec<&'static str>,
    pub rows: Vec<(Workload, Vec<Option<f64>>)>,
}

struct Entrant {
    name: &'static str,
    run: Run,
    used: Duration,
    best: Duration,
}

impl Times {
    pub fn measure(workloads: &[Workload], engines: &[Engine], rounds: u32) -> Times {
        let rows = workloads.iter().map(|&workload| (workload, race(workload, engines, rounds)));
        Times { engines: engines.iter().map(|(name, _)| *name).collect(), rows: rows.collect() }
    }

    pub fn get(&self, workload: &str, engine: &str) -> Option<f64> {
        let (_, times) = self.rows.iter().find(|(row, _)| row.name() == workload)?;
        times[self.engines.iter().position(|&name| name == engine)?]
    }
}

/// How many allocations a call makes, on average, once the engine is warm.
pub fn allocations(workload: Workload, (_, prepare): Engine) -> Option<f64> {
    let mut run = prepare(workload)?;
    run();
    Some(allocations::during(run) as f64 / workload.repeats() as f64)
}

/// Takes turns, so that a slow spell of the machine falls on every engine alike.
fn race(workload: Workload, engines: &[Engine], rounds: u32) -> Vec<Option<f64>> {
    eprintln!("{}…", workload.name());
    let enter = |&(name, prepare): &Engine| {
        Some(Entrant { name, run: prepare(workload)?, used: Duration::ZERO, best: Duration::MAX })
    };
    let mut entrants: Vec<_> = engines.iter().map(enter).collect();
    // A peer may round floats differently. Every other answer is an integer.
    let tolerance = if workload == Workload::Formula { 1e-12 } else { 0.0 };
    let mut first = None;
    for round in 0..rounds {
        for Entrant { name, run, used, best } in entrants.iter_mut().flatten() {
            if *used > allowance(workload, name) * round {
                continue;
            }
            let end = *used + TURN;
            while *used < end {
                let (time, answer) = run();
                let (other, expected) = *first.get_or_insert((*name, answer));
                assert!(
                    (answer - expected).abs() <= expected.abs() * tolerance,
                    "on {}, {name} gave {answer} and {other} gave {expected}",
                    workload.name(),
                );
                *used += time;
                *best = time.min(*best);
            }
        }
    }
    let seconds = |entrant: Entrant| entrant.best.as_secs_f64() / workload.repeats() as f64;
    entrants.into_iter().map(|entrant| entrant.map(seconds)).collect()
}

fn allowance(workload: Workload, engine: &str) -> Duration {
    match workload {
        Workload::Program(..) | Workload::Rule | Workload::Formula if SLOW.contains(&engine) => {
            SLOW_ALLOWANCE
        }
        // jq takes seconds, and has a target against it.
        Workload::Each => ALLOWANCE * 3,
        _ => ALLOWANCE,
    }
}
