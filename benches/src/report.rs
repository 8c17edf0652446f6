//! The results as Markdown.

use crate::engines::PEERS;
use crate::measure::Times;

const FIVE: [&str; 5] = ["fib", "collatz", "mandel", "closures", "catch"];

/// Each engine's time as a multiple of the first engine that ran the workload.
pub fn table(times: &Times) -> String {
    let names: Vec<&str> = times.rows.iter().map(|(workload, _)| workload.name()).collect();
    let unit = |row: &[Option<f64>]| row.iter().flatten().next().copied().unwrap_or(f64::NAN);
    // No Rust code loads text, so that column is in units of Rhai.
    let units: Vec<f64> = (times.rows.iter())
        .map(|(workload, row)| {
            times
                .get(workload.name(), "Rust")
                .or(times.get(workload.name(), "Rhai"))
                .unwrap_or(unit(row))
        })
        .collect();
    let mut text = format!("| | {} |\n|---|{}\n", names.join(" | "), "--:|".repeat(names.len()));
    text += &line("*1 =*", units.iter().map(|&unit| format!("*{}*", duration(unit))));
    for (column, engine) in times.engines.iter().enumerate() {
        let cells = times
            .rows
            .iter()
            .zip(&units)
            .map(|((_, row), unit)| row[column].map(|time| figure(time / unit)));
        text += &line(engine, cells.map(Option::unwrap_or_default));
    }
    text
}

/// The ratios that the project sets itself targets for. Those with a missing time are left out.
pub fn ratios(times: &Times) -> String {
    let ratio = |slow: &str, fast: &str, workload: &str| {
        Some(times.get(workload, slow)? / times.get(workload, fast)?)
    };
    let each = |slow, fast, workloads: &[&str]| -> Option<Vec<f64>> {
        workloads.iter().map(|workload| ratio(slow, fast, workload)).collect()
    };
    let mean = |all: Vec<f64>| all.iter().product::<f64>().powf(1.0 / all.len() as f64);
    let least = |all: Vec<f64>| all.into_iter().fold(f64::INFINITY, f64::min);
    let most = |all: Vec<f64>| all.into_iter().fold(0.0, f64::max);
    let over_peers =
        |workload| PEERS.iter().filter_map(|peer| ratio(peer, "jit", workload)).reduce(f64::min);
    let typed = ["collatz", "mandel", "closures", "catch", "rule", "formula"];
    let limited = [&FIVE[..], &["rule", "formula"]].concat();
    let rows = [
        (
            "typed code's time over Rust's, at worst",
            "at most 1.10",
            each("typed", "Rust", &typed).map(most),
        ),
        (
            "`jit`'s time over Rust's, five programs, geometric mean",
            "at most 1.5",
            each("jit", "Rust", &FIVE).map(mean),
        ),
        (
            "`jit`'s speed over LuaJIT's on fib, collatz and mandel, geometric mean",
            "above 1",
            each("LuaJIT", "jit", &FIVE[..3]).map(mean),
        ),
        ("`jit`'s speed over the fastest peer's, rule", "at least 5", over_peers("rule")),
        ("`jit`'s speed over the fastest peer's, formula", "at least 5", over_peers("formula")),
        (
            "`jit`, milliseconds to load and compile the rule",
            "under 1",
            times.get("load", "jit").map(|time| time * 1e3),
        ),
        (
            "`vm`'s speed over Lua 5.4's, five programs, geometric mean",
            "at least 2",
            each("Lua 5.4", "vm", &FIVE).map(mean),
        ),
        (
            "`vm`'s speed over Lua 5.4's, five programs, at worst",
            "at least 1",
            each("Lua 5.4", "vm", &FIVE).map(least),
        ),
        ("`vm`'s speed over Lua 5.4's, rule", "at least 2", ratio("Lua 5.4", "vm", "rule")),
        ("`vm`'s speed over exmex's, formula", "at least 1.5", ratio("exmex", "vm", "formula")),
        ("time to load the rule, over Rhai's", "at most 3", ratio("vm", "Rhai", "load")),
        (
            "`stack`'s speed over Rhai's, five programs, at worst",
            "at least 3",
            each("Rhai", "stack", &FIVE).map(least),
        ),
        (
            "`jit`'s time with fuel and a handle, over without, at worst",
            "at most 1.15",
            each("jit, limits", "jit", &limited).map(most),
        ),
        (
            "`vm`'s time with fuel and a handle, over without, at worst",
            "at most 1.15",
            each("vm, limits", "vm", &limited).map(most),
        ),
    ];
    let lines = rows.into_iter().filter_map(|(what, target, value)| {
        Some(line(what, [target.to_owned(), figure(value?)].into_iter()))
    });
    lines.fold("| | Target | Measured |\n|---|---|--:|\n".to_owned(), |text, line| {
        text + line.as_str()
    })
}

/// About three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = if value < 10.0 { 2 } else { usize::from(value < 100.0) };
    format!("{value:.decimals$}")
}

fn duration(seconds: f64) -> String {
    let (scale, unit) = [(1e3, "ms"), (1e6, "µs")]
        .into_iter()
        .find(|(scale, _)| seconds * scale >= 0.5)
        .unwrap_or((1e9, "ns"));
    format!("{} {unit}", figure(seconds * scale))
}

fn line(head: &str, cells: impl Iterator<Item = String>) -> String {
    format!("| {head} | {} |\n", cells.collect::<Vec<_>>().join(" | "))
}
