//! Runs a file of rules on a shop's own structs, and replaces the rules while other threads use them.
//!
//! `cargo run --release --example order_rules [FILE]`

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, RwLock};
use std::{env, fs, thread};

use stackwell::{Decimal, Effect, Inputs, Loader, Output, Program, Stop};

#[derive(Inputs)]
struct Line {
    sku: String,
    price: Decimal,
    quantity: u32,
}

#[derive(Inputs)]
enum Tier {
    Basic,
    Gold { since: i64 },
}

#[derive(Inputs)]
struct Order {
    id: u64,
    lines: Vec<Line>,
    tier: Tier,
    coupon: Option<String>,
    country: &'static str,
}

#[derive(Output)]
struct Quote {
    total: Decimal,
    notes: Vec<String>,
}

/// One version of the rules. They are replaced together, so an order never meets two versions.
struct Rules {
    quote: Program<Order, Quote>,
    ships_free: Program<Order, bool>,
}

impl Rules {
    /// Fails unless every rule fits the structs, always ends, and passes the file's tests.
    fn load(text: &str) -> Result<Rules, Box<dyn Error>> {
        let loader = Loader::new().name("order_rules.sw").deny(Effect::Diverges);
        let rules = Rules {
            quote: loader.clone().entry("quote").program(text)?,
            ships_free: loader.clone().entry("ships_free").program(text)?,
        };
        for test in rules.quote.script().tests().iter().filter(|test| !test.is_ignored()) {
            let result = loader.clone().entry(test.name()).script(text)?.run(&[]);
            if !test.passes(result.as_ref()) {
                return Err(format!("the test `{}` fails", test.name()).into());
            }
        }
        Ok(rules)
    }

    fn describe(&self, order: &Order) -> Result<String, Stop> {
        let Quote { total, notes } = self.quote.run(order)?;
        let shipping = if self.ships_free.run(order)? { "free" } else { "paid" };
        Ok(format!("order {}: {total}, {shipping} shipping, {notes:?}", order.id))
    }
}

/// The rules in force. The lock is held only to copy or swap a pointer.
struct InForce(RwLock<Arc<Rules>>);

impl InForce {
    fn get(&self) -> Arc<Rules> {
        Arc::clone(&self.0.read().unwrap())
    }

    /// Keeps the old rules if the new ones do not load.
    fn replace(&self, text: &str) {
        match Rules::load(text) {
            Ok(rules) => *self.0.write().unwrap() = Arc::new(rules),
            Err(error) => println!("keeping the old rules: {error}"),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = match env::args().nth(1) {
        Some(path) => fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))?,
        None => include_str!("order_rules.sw").to_owned(),
    };
    let in_force = InForce(RwLock::new(Arc::new(Rules::load(&text)?)));
    let is_open = AtomicBool::new(true);
    let serve = || {
        let ids = (0..).take_while(|_| is_open.load(Ordering::Relaxed));
        ids.map(|id| in_force.get().describe(&order(id)).map(|_| 1)).sum::<Result<u64, Stop>>()
    };
    let edits = [
        ("the file as it is", "", ""),
        ("a larger coupon", "dec!(0.10)", "dec!(0.20)"),
        ("a field that the shop does not have", "coupon", "voucher"),
        ("a change that breaks a test", "dec!(50)", "dec!(5)"),
    ];
    thread::scope(|scope| {
        let workers: Vec<_> = (0..3).map(|_| scope.spawn(serve)).collect();
        for (what, old, new) in edits {
            println!("\n== {what}");
            in_force.replace(&text.replace(old, new));
            println!(
                "{}",
                in_force.get().describe(&order(11)).unwrap_or_else(|stop| stop.render())
            );
        }
        is_open.store(false, Ordering::Relaxed);
        let served: Result<u64, Stop> = workers.into_iter().map(|it| it.join().unwrap()).sum();
        println!("\nmeanwhile, other threads priced {} orders", served?);
        Ok(())
    })
}

fn order(id: u64) -> Order {
    let line = Line { sku: "TEA".into(), price: Decimal::new(1250, 2), quantity: id as u32 % 16 };
    Order {
        id,
        lines: vec![line],
        tier: if id.is_multiple_of(5) { Tier::Gold { since: 2019 } } else { Tier::Basic },
        coupon: (id % 2 == 1).then(|| "SPRING".into()),
        country: ["FR", "CH", "DE"][id as usize % 3],
    }
}
