//! The results as an SVG chart: a panel for each workload, with bars on a logarithmic scale.

use std::fmt::Write;

use crate::engines::PEERS;
use crate::measure::Times;
use crate::report::figure;
use crate::workload::Workload;

const OURS: [&str; 5] = ["typed", "jit", "vm", "stack", "command"];

const COLUMNS: usize = 3;
const PANEL: (usize, usize) = (300, 230);
const HEADER: usize = 36;
const LABEL_WIDTH: usize = 80;
const BAR_PITCH: usize = 16;

/// Bars start at a third of Rust's time, and gain this much for each factor of ten.
const PIXELS_PER_DECADE: f64 = 54.0;

pub fn svg(times: &Times) -> Result<String, std::fmt::Error> {
    let panels: Vec<_> = (times.rows.iter().map(|(workload, _)| *workload))
        // No peer runs these.
        .filter(|workload| !matches!(workload, Workload::List(_) | Workload::Match(_)))
        .filter_map(|workload| Some((workload.name(), times.get(&workload.name(), "Rust")?)))
        .collect();
    let (width, height) = (COLUMNS * PANEL.0, HEADER + panels.len().div_ceil(COLUMNS) * PANEL.1);
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="11">"#
    )?;
    writeln!(svg, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    let title = "Time as a multiple of hand-written Rust. Shorter is faster; the scale is logarithmic. Stackwell is blue.";
    writeln!(svg, r#"<text x="10" y="20" font-size="13">{title}</text>"#)?;
    for (index, (workload, rust)) in panels.into_iter().enumerate() {
        let (left, top) =
            (index % COLUMNS * PANEL.0 + LABEL_WIDTH, HEADER + index / COLUMNS * PANEL.1);
        writeln!(
            svg,
            r#"<text x="{left}" y="{}" font-weight="bold" font-size="13">{workload}</text>"#,
            top + 14
        )?;
        let mut bars: Vec<_> = (OURS.iter().chain(&PEERS))
            .filter_map(|&engine| Some((engine, times.get(&workload, engine)? / rust)))
            .collect();
        bars.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (row, (engine, ratio)) in bars.into_iter().enumerate() {
            let (y, length) = (
                top + 22 + row * BAR_PITCH,
                ((3.0 * ratio).log10() * PIXELS_PER_DECADE).max(1.0) as usize,
            );
            let colour = if OURS.contains(&engine) { "#2563b0" } else { "#a8a8a8" };
            writeln!(
                svg,
                r#"<text x="{}" y="{}" text-anchor="end">{engine}</text>"#,
                left - 5,
                y + 10
            )?;
            writeln!(
                svg,
                r#"<rect x="{left}" y="{y}" width="{length}" height="12" fill="{colour}"/>"#
            )?;
            writeln!(
                svg,
                r#"<text x="{}" y="{}">{}</text>"#,
                left + length + 4,
                y + 10,
                figure(ratio)
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}
