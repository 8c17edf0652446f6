//! Times Stackwell beside its peers, checks that all answers agree, and prints the ratios.
//!
//! Arguments name the workloads and engines to keep; with none of a kind, all are kept.
//! `--rounds=N` sets the rounds, and `--chart=FILE` also writes an SVG chart.

mod chart;
mod engines;
mod measure;
mod report;
mod typed;
mod workload;

use std::error::Error;

use self::measure::Times;
use self::workload::Workload;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut workloads, mut engines, mut rounds, mut chart) = (Vec::new(), Vec::new(), 20, None);
    for argument in std::env::args().skip(1) {
        if let Some(count) = argument.strip_prefix("--rounds=") {
            rounds = count.parse()?;
        } else if let Some(path) = argument.strip_prefix("--chart=") {
            chart = Some(path.to_owned());
        } else if let Some(workload) = Workload::ALL.iter().find(|known| known.name() == argument) {
            workloads.push(*workload);
        } else {
            let engine = engines::ALL.iter().find(|(name, _)| *name == argument);
            engines.push(*engine.ok_or(format!("`{argument}` is no workload, engine or option"))?);
        }
    }
    let workloads = if workloads.is_empty() { &Workload::ALL[..] } else { &workloads };
    let engines = if engines.is_empty() { &engines::ALL[..] } else { &engines };
    let times = Times::measure(workloads, engines, rounds);
    println!("{}\n{}", report::table(&times), report::ratios(&times));
    if let Some(path) = chart {
        std::fs::write(path, chart::svg(&times)?)?;
    }
    Ok(())
}
