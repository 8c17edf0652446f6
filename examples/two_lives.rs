//! One text, two lives: a rule ships compiled in, and is replaced at run time over the same types.

use stackwell::{LoadError, Program};

mod shipping {
    stackwell::include_rules!("examples/shipping.sw");
}
use shipping::{Line, Order, Quote, Tier};

/// The rule in force.
enum Pricing {
    Shipped,
    Loaded(Program<Order, Quote>),
}

impl Pricing {
    fn load(text: &str) -> Result<Pricing, LoadError> {
        Program::compile(text).map(Pricing::Loaded)
    }

    fn quote(&self, order: &Order) -> Quote {
        // rustc has checked that this cannot throw, so it is the fallback for a rule that may.
        let shipped = shipping::main(order);
        match self {
            Pricing::Shipped => shipped.eval(),
            Pricing::Loaded(rule) => rule.run(order).unwrap_or_else(|_| shipped.eval()),
        }
    }
}

fn main() -> Result<(), LoadError> {
    let order = |cents, quantity, tier, coupon: Option<&str>| Order {
        lines: vec![Line { sku: "tea".into(), cents, quantity }],
        tier,
        coupon: coupon.map(String::from),
    };
    let orders = [
        order(450, 2, Tier::Basic, None),
        order(450, 8, Tier::Basic, Some("SPRING")),
        order(1200, 5, Tier::Gold { since: 2018 }, None),
    ];

    let text = include_str!("shipping.sw");
    let (same, edited) = (Pricing::load(text)?, Pricing::load(&text.replace("5_000", "3_000"))?);
    println!("shipped  with free postage from 30.00");
    for order in &orders {
        let (before, after) = (Pricing::Shipped.quote(order), edited.quote(order));
        assert_eq!(same.quote(order), before);
        println!("{:7}  {:5}  {}", before.cents, after.cents, after.notes.join(", "));
    }
    Ok(())
}
