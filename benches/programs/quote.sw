// What an order costs, in hundredths of a cent.
fn main(order: &Order) -> i64 {
    let net: i64 = order.lines.iter().map(|l| (l.price - l.discount.unwrap_or(0)) * l.quantity).sum();
    let percent = match (&order.tier, order.coupon.as_deref()) {
        (Tier::Gold { since }, _) if *since < 2020 => 15,
        (_, Some("SPRING" | "AUTUMN")) => 10,
        (Tier::Gold { .. }, _) => 5,
        _ => 0,
    };
    net * (100 - percent)
}
