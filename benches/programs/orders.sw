// Reports over orders with nested lines and optional fields.
struct Line { price: i64, quantity: i64, discount: Option<i64> }
struct Order { region: i64, coupon: Option<String>, shipped: Option<i64>, lines: Vec<Line> }

fn total(order: &Order) -> i64 {
    order.lines.iter().map(|l| (l.price - l.discount.unwrap_or(0)) * l.quantity).sum()
}

fn report(orders: &[Order], day: i64) -> i64 {
    let revenue: i64 = orders.iter().filter(|o| o.shipped.is_some_and(|d| d <= day)).map(total).sum();
    let flagged = orders
        .iter()
        .filter(|o| o.coupon.as_deref() == Some("SPRING"))
        .filter(|o| o.lines.iter().any(|l| l.discount.is_some() && l.quantity > day % 10))
        .count();
    let savings: i64 = orders
        .iter()
        .filter(|o| o.region == day % 5)
        .flat_map(|o| &o.lines)
        .filter_map(|l| l.discount.map(|d| d * l.quantity))
        .sum();
    revenue + flagged as i64 + savings
}

fn answer() -> i64 {
    let mut seed: i64 = 99;
    let mut orders = Vec::new();
    for _ in 0..2_000 {
        let mut lines = Vec::new();
        for _ in 0..seed % 8 + 1 {
            seed = seed * 16807 % 2147483647;
            let discount = (seed % 3 == 0).then_some(seed % 97);
            lines.push(Line { price: seed % 4999 + 100, quantity: seed % 11 + 1, discount });
        }
        let coupon = match seed % 7 {
            0 | 1 => Some("SPRING".to_string()),
            2 => Some("AUTUMN".to_string()),
            _ => None,
        };
        orders.push(Order { region: seed % 5, coupon, shipped: (seed % 13 > 2).then_some(seed % 367), lines });
    }
    (0..800).map(|day| report(&orders, day)).sum()
}

fn main() {
    println!("{}", answer());
}
