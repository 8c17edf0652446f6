//! Interleaved timing.

use std::time::{Duration, Instant};

use crate::engines::Engine;
use crate::workload::Workload;

/// An engine sits out further rounds once it has had this many and used this much time.
const LEAST_ROUNDS: usize = 3;
const ENOUGH_TIME: Duration = Duration::from_secs(2);

/// A short run is repeated to fill its turn, since one sample of it is mostly noise.
const TURN: Duration = Duration::from_millis(40);

/// The best time of each engine on each workload, in seconds for one run, call or load.
pub struct Times {
    pub engines: Vec<&'static str>,
    pub rows: Vec<(Workload, Vec<Option<f64>>)>,
}

impl Times {
    pub fn measure(workloads: &[Workload], engines: &[Engine], rounds: usize) -> Times {
        let rows = workloads.iter().map(|&workload| (workload, race(workload, engines, rounds)));
        Times { engines: engines.iter().map(|(name, _)| *name).collect(), rows: rows.collect() }
    }

    pub fn get(&self, workload: &str, engine: &str) -> Option<f64> {
        let (_, times) = self.rows.iter().find(|(row, _)| row.name() == workload)?;
        times[self.engines.iter().position(|&name| name == engine)?]
    }
}

/// Takes turns, so that a slow spell of the machine falls on every engine alike.
fn race(workload: Workload, engines: &[Engine], rounds: usize) -> Vec<Option<f64>> {
    eprintln!("{}…", workload.name());
    let mut entrants: Vec<_> =
        engines.iter().map(|(name, prepare)| (name, prepare(workload), Vec::new())).collect();
    let mut agreed = None;
    for round in 0..rounds {
        for (name, run, times) in &mut entrants {
            let Some(run) = run
                .as_mut()
                .filter(|_| round < LEAST_ROUNDS || times.iter().sum::<Duration>() < ENOUGH_TIME)
            else {
                continue;
            };
            let turn = Instant::now();
            while turn.elapsed() < TURN {
                let (time, answer) = run();
                let expected: f64 = *agreed.get_or_insert(answer);
                // A peer may add floats in another order.
                let agrees = (answer - expected).abs() <= expected.abs() * 1e-12;
                assert!(agrees, "{name} gave {answer} for {}, not {expected}", workload.name());
                times.push(time);
            }
        }
    }
    let best = entrants.into_iter().map(|(_, _, times)| times.into_iter().min());
    best.map(|time| Some(time?.as_secs_f64() / workload.repeats() as f64)).collect()
}
