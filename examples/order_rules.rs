//! Loads a file of order rules, refuses the faulty ones, and runs the rest on several threads.
//!
//! `cargo run --release --example order_rules [FILE]`

use std::error::Error;
use std::{env, fs, thread};

use stackwell::{Effect, Inputs, Limits, Loader, Program, Silent, Stop};

#[derive(Inputs)]
struct Order {
    cents: i64,
    items: u16,
    country: &'static str,
    #[stackwell(rename = "returning")]
    is_returning_customer: bool,
}

type Rule = Program<Order, bool>;

const ORDERS: i64 = 200_000;
const THREADS: usize = 4;

fn main() -> Result<(), Box<dyn Error>> {
    let file = match env::args().nth(1) {
        Some(path) => fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?,
        None => include_str!("order_rules.txt").to_owned(),
    };
    let rules = load(&file);
    let orders: Vec<Order> = (0..ORDERS).map(order).collect();
    for (name, rule) in &rules {
        let matches = thread::scope(|scope| {
            let shares = orders.chunks(orders.len().div_ceil(THREADS));
            let workers: Vec<_> = shares.map(|share| scope.spawn(|| count(rule, share))).collect();
            workers.into_iter().map(|worker| worker.join().unwrap()).sum::<Result<usize, Stop>>()
        });
        match matches {
            Ok(matches) => println!("{name}: {matches} of {ORDERS} orders"),
            Err(stop) => println!("{name} stopped:\n{}", stop.render()),
        }
    }
    Ok(())
}

/// Each rule is a `[name]` line and the text under it.
fn load(file: &str) -> Vec<(&str, Rule)> {
    let vat = |country: &str| match country {
        "DE" => Ok(0.19),
        "FR" => Ok(0.20),
        other => Err(format!("no VAT rate for {other}")),
    };
    // With every effect denied, a rule that loads always ends, touches nothing and cannot throw.
    let loader = Effect::ALL.iter().copied().fold(Loader::new().function("vat", vat), Loader::deny);
    let mut rules = Vec::new();
    for (name, text) in file.split('[').skip(1).filter_map(|section| section.split_once(']')) {
        match loader.clone().name(name).program(text.trim()) {
            Ok(rule) => rules.push((name, rule)),
            Err(error) => println!("{name} is refused:\n{error}\n"),
        }
    }
    rules
}

fn count(rule: &Rule, orders: &[Order]) -> Result<usize, Stop> {
    let limits = Limits::new().fuel(10_000).max_memory(1 << 20);
    let matches = |order| rule.run_with(order, &mut Silent::new(), &limits).into_result();
    orders.iter().map(|order| matches(order).map(usize::from)).sum()
}

fn order(number: i64) -> Order {
    Order {
        cents: number * 7919 % 30_000,
        items: (number % 7) as u16,
        country: ["DE", "FR", "CH"][(number % 3) as usize],
        is_returning_customer: number % 5 < 2,
    }
}
