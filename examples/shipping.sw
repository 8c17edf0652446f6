// What an order costs, with its postage. The example `two_lives` compiles this file in.
enum Tier { Basic, Gold { since: i64 } }
struct Line { sku: String, cents: i64, quantity: i64 }
struct Order { lines: Vec<Line>, tier: Tier, coupon: Option<String> }
struct Quote { cents: i64, notes: Vec<String> }

const POSTAGE: i64 = 495;
const FREE_FROM: i64 = 5_000;

fn subtotal(order: &Order) -> i64 {
    order.lines.iter().map(|line| line.cents * line.quantity).sum()
}

fn main(order: &Order) -> Quote {
    let net = subtotal(order);
    let percent = match (&order.tier, order.coupon.as_deref()) {
        (Tier::Gold { since }, _) if *since < 2020 => 15,
        (_, Some("SPRING" | "AUTUMN")) => 10,
        _ => 0,
    };
    let mut notes = Vec::new();
    if percent > 0 {
        notes.push(format!("{percent}% off"));
    }
    if net >= FREE_FROM {
        notes.push("free postage".to_string());
    }
    let postage = if net >= FREE_FROM { 0 } else { POSTAGE };
    Quote { cents: net - net * percent / 100 + postage, notes }
}
