//! The results as Markdown.

use crate::measure::Times;
use crate::memory::{self, Peaks};
use crate::targets::{self, Bound, Results};
use crate::workload::Workload;

/// A table for each kind of workload that ran.
pub fn tables(times: &Times) -> String {
    let groups = times.rows.chunk_by(|(a, _), (b, _)| group(*a) == group(*b));
    groups.map(|rows| format!("### {}\n\n{}\n", group(rows[0].0), table(times, rows))).collect()
}

fn group(workload: Workload) -> &'static str {
    match workload {
        Workload::Program(..) => "Scalar programs",
        Workload::Data(_) => "Programs on data",
        Workload::Rule | Workload::Formula | Workload::Quote | Workload::Policy => "Rules",
        Workload::Load => "Rules",
        Workload::List(_) | Workload::Match(_) => "Looking up a string",
        Workload::Each => "JSON Lines",
    }
}

/// Each engine's time as a multiple of Rust's, or else of the first engine that ran the workload.
fn table(times: &Times, rows: &[(Workload, Vec<Option<f64>>)]) -> String {
    let unit = |(workload, row): &(Workload, Vec<Option<f64>>)| {
        // No Rust code loads text, so that column is in units of Rhai.
        let usual = ["Rust", "Rhai"].iter().find_map(|engine| times.get(&workload.name(), engine));
        usual.or(row.iter().find_map(|time| *time))
    };
    let mut text = header(rows.iter().map(|(workload, _)| workload.name()).collect());
    let units = rows.iter().map(|row| unit(row).map(|unit| format!("*{}*", duration(unit))));
    text += &line("*1 =*", units.map(Option::unwrap_or_default));
    for (column, engine) in times.engines.iter().enumerate() {
        let cells = rows.iter().map(|row| Some(figure(row.1[column]? / unit(row)?)));
        if cells.clone().any(|cell| cell.is_some()) {
            text += &line(engine, cells.map(Option::unwrap_or_default));
        }
    }
    text
}

pub fn memory(peaks: &[Peaks]) -> String {
    if peaks.is_empty() {
        return String::new();
    }
    let mut text = header(peaks.iter().map(|peaks| peaks.program.to_owned()).collect());
    for (column, engine) in memory::ENGINES.iter().enumerate() {
        text += &line(engine, peaks.iter().map(|peaks| figure(peaks.sizes[column])));
    }
    format!("### Peak memory, in MiB\n\n{text}\n")
}

/// The targets, and then the figures to quote.
pub fn ratios(results: &Results) -> String {
    let mut text = "### Targets\n\n| | Target | Measured | |\n|---|---|--:|---|\n".to_owned();
    for target in targets::all(results) {
        let bound = match target.bound {
            Bound::AtMost(bound) => format!("at most {bound}"),
            Bound::AtLeast(bound) => format!("at least {bound}"),
        };
        let verdict = if target.is_met() { "met" } else { "**missed**" };
        text += &line(&target.what, [bound, figure(target.measured), verdict.into()].into_iter());
    }
    text += "\n### Over all whole programs\n\n";
    text += &header(["Programs", "Median", "Least", "Most"].map(String::from).into());
    text += &spread("`vm`'s speed over Lua 5.4's", &results.times, "Lua 5.4", "vm");
    text + spread("`jit`'s time over Rust's", &results.times, "jit", "Rust").as_str()
}

/// The median and the range of one engine's time over another's. A mean would lean on the
/// programs that an optimiser all but removes.
fn spread(what: &str, times: &Times, first: &str, second: &str) -> String {
    let mut ratios: Vec<_> = (times.rows.iter())
        .filter(|(workload, _)| matches!(workload, Workload::Program(..) | Workload::Data(_)))
        .map(|(workload, _)| workload.name())
        .filter_map(|name| Some((times.get(&name, first)? / times.get(&name, second)?, name)))
        .collect();
    ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some(last) = ratios.len().checked_sub(1) else { return String::new() };
    let median = ratios[last / 2].0.midpoint(ratios[last.div_ceil(2)].0);
    let named = |(ratio, name): &(f64, String)| format!("{} ({name})", figure(*ratio));
    let cells = [ratios.len().to_string(), figure(median), named(&ratios[0]), named(&ratios[last])];
    line(what, cells.into_iter())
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

fn header(names: Vec<String>) -> String {
    format!("| | {} |\n|---|{}\n", names.join(" | "), "--:|".repeat(names.len()))
}

fn line(head: &str, cells: impl Iterator<Item = String>) -> String {
    format!("| {head} | {} |\n", cells.collect::<Vec<_>>().join(" | "))
}
