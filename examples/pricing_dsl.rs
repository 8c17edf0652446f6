//! A pricing rule written in the typed DSL. rustc checks its types and proves that it cannot throw.
//!
//! Run with `cargo run --example pricing_dsl`.

use stackwell::typed::prelude::*;

struct Order {
    cents: i64,
    items: i64,
    country: &'static str,
    coupon: &'static str,
}

/// Any Rust function can be called. This one's error is an exception.
fn vat_percent(country: &str) -> Result<i64, String> {
    match country {
        "DE" => Ok(19),
        "FR" => Ok(20),
        _ => Err(format!("no VAT rate for {country}")),
    }
}

/// The `True` says that this part may throw: an order can have no items.
fn discount_percent(order: &Order) -> Exp<i64, True, impl Expression<i64, True> + Erase> {
    expr! {
        let per_item = order.cents / order.items;
        let bulk = if order.items >= 10 { 10 } else if per_item > 5_000 { 5 } else { 0 };
        let coupon = if order.coupon.to_uppercase().starts_with("SPRING") { 15 } else { 0 };
        (bulk + coupon).min(20)
    }
}

/// The `False` says that the whole cannot. Take out either `catch`, and this does not compile.
fn total_cents(order: &Order) -> Exp<i64, False, impl Expression<i64> + Erase> {
    let discount = discount_percent(order);
    expr! {
        let percent_of = |cents, percent| (cents * percent + 50) / 100;
        let net = order.cents - percent_of(order.cents, catch(discount, 0));
        net + percent_of(net, catch(vat_percent(order.country), 0))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let orders = [
        Order { cents: 12_000, items: 2, country: "DE", coupon: "" },
        Order { cents: 30_000, items: 12, country: "FR", coupon: "spring-sale" },
        Order { cents: 500, items: 0, country: "US", coupon: "" },
    ];
    for order in &orders {
        let Order { cents, items, country, .. } = order;
        // No `Option` or `Result`: there is nothing left to go wrong but overflow.
        let hlist_pat![total] = total_cents(order).compile().exec(hlist![]);
        println!("{items:>2} items, {cents:>5} cents, to {country}: {total:>5} to pay");
    }

    let rule = total_cents(&orders[0]);
    println!("\nThe first order's code:\n{}", rule.compile());
    let script = rule.erase()?;
    println!("\nErased, it is a script:\n{}", script.text());
    println!(
        "\nThat gives {} on `{}`, and `eval` gives {}.",
        script.run(&[])?,
        script.machine(),
        rule.eval()
    );
    Ok(())
}
