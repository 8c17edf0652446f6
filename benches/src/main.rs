//! Times Stackwell beside its peers, checks that all answers agree, and prints the ratios.
//!
//! Arguments name the workloads and engines to keep; with none of a kind, all are kept. `memory`
//! counts as a workload. `--rounds=N` sets the rounds, and `--chart=FILE` also writes an SVG chart.

mod allocations;
mod chart;
mod engines;
mod included;
mod lookup;
mod measure;
mod memory;
mod process;
mod records;
mod report;
mod targets;
mod typed;
mod workload;

use std::error::Error;
use std::num::NonZero;

use self::engines::Engine;
use self::measure::Times;
use self::targets::Results;
use self::workload::Workload;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut workloads, mut engines, mut rounds, mut chart) = (Vec::new(), Vec::new(), 16, None);
    let mut memory = false;
    for argument in std::env::args().skip(1) {
        if let Some(count) = argument.strip_prefix("--rounds=") {
            rounds = count.parse::<NonZero<u32>>()?.get();
        } else if let Some(path) = argument.strip_prefix("--chart=") {
            chart = Some(path.to_owned());
        } else if argument == "memory" {
            memory = true;
        } else if let Some(workload) = Workload::ALL.iter().find(|known| known.name() == argument) {
            workloads.push(*workload);
        } else {
            let engine = engines::ALL.iter().find(|(name, _)| *name == argument);
            engines.push(*engine.ok_or(format!("`{argument}` is no workload, engine or option"))?);
        }
    }
    let everything = workloads.is_empty() && !memory;
    let workloads: Vec<_> =
        Workload::ALL.into_iter().filter(|known| everything || workloads.contains(known)).collect();
    let engines = if engines.is_empty() { &engines::ALL[..] } else { &engines };

    let times = Times::measure(&workloads, engines, rounds);
    print!("{}", report::tables(&times));
    if let Some(path) = chart {
        std::fs::write(path, chart::svg(&times)?)?;
    }
    let results = Results {
        times,
        allocations: lookup_allocations(&workloads, engines),
        peaks: if everything || memory { memory::measure() } else { Vec::new() },
    };
    print!("{}{}", report::memory(&results.peaks), report::ratios(&results));
    Ok(())
}

fn lookup_allocations(workloads: &[Workload], engines: &[Engine]) -> Vec<(&'static str, f64)> {
    let most = |engine: &Engine| {
        let long =
            workloads.iter().filter(|w| matches!(w, Workload::List(1000) | Workload::Match(1000)));
        let counts = long.filter_map(|&workload| measure::allocations(workload, *engine));
        Some((engine.0, counts.reduce(f64::max)?))
    };
    engines.iter().filter_map(most).collect()
}
