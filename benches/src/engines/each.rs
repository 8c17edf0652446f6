//! From a file of orders in JSON Lines to a line with the quote of each.

use std::fs::File;
use std::hash::{DefaultHasher, Hasher};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::included::quote;
use crate::process::{self, STACKWELL, Scratch};
use crate::records;
use crate::workload::{self, Run, Workload};

const RECORDS: usize = 200_000;

/// serde_json, on one thread of this process.
pub fn rust() -> Run {
    over_orders(|orders| {
        let mut output = Vec::new();
        for line in BufReader::new(File::open(orders).unwrap()).lines() {
            let order = serde_json::from_str(&line.unwrap()).unwrap();
            writeln!(output, "{}", quote::MAIN(&order)).unwrap();
        }
        output
    })
}

pub fn command(workload: Workload) -> Option<Run> {
    (workload == Workload::Each).then(|| {
        let stackwell = &*STACKWELL;
        let rule = Scratch::new(["order.sw", "quote.sw"].map(workload::source).concat());
        over_orders(move |orders| {
            let each = format!("--each=order={}", orders.display());
            process::finish(Command::new(stackwell).args(["run", &each]).arg(&rule.0)).stdout
        })
    })
}

pub fn jq(workload: Workload) -> Option<Run> {
    (workload == Workload::Each && process::installed("jq")).then(|| {
        let filter = workload::path("jq/quote.jq");
        over_orders(move |orders| {
            process::finish(Command::new("jq").args(["-c", "-f", &filter]).arg(orders)).stdout
        })
    })
}

/// The answer is a hash of the whole output.
fn over_orders(quotes: impl Fn(&Path) -> Vec<u8> + 'static) -> Run {
    let orders = records::orders(RECORDS);
    let lines = orders.iter().map(|order| serde_json::to_string(order).unwrap() + "\n");
    let file = Scratch::new(lines.collect::<String>());
    Box::new(move || {
        let start = Instant::now();
        let output = quotes(&file.0);
        let (time, mut hasher) = (start.elapsed(), DefaultHasher::new());
        hasher.write(&output);
        (time, hasher.finish() as f64)
    })
}
