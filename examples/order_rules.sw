// A shop's rules. `order_rules.rs` runs them on its own structs, and the command runs them on JSON:
//   stackwell test examples/order_rules.sw
//   stackwell run examples/order_rules.sw --entry quote --each order=examples/orders.jsonl
//
// The types have only the fields that the rules read.

struct Line { sku: String, price: Decimal, quantity: i64 }
enum Tier { Basic, Gold { since: i64 } }
struct Order { lines: Vec<Line>, tier: Tier, coupon: Option<String>, country: String }
struct Quote { total: Decimal, notes: Vec<String> }

const BULK: i64 = 10;
const FREE_SHIPPING: Decimal = dec!(50);

fn net(order: &Order) -> Decimal {
    order.lines.iter().map(|line| line.price * Decimal::from(line.quantity)).sum()
}

fn ships_free(order: &Order) -> bool {
    matches!(order.tier, Tier::Gold { .. }) || (order.country == "DE" && net(order) >= FREE_SHIPPING)
}

fn quote(order: &Order) -> Quote {
    let rate = match (&order.tier, order.coupon.as_deref()) {
        (Tier::Gold { since }, _) if *since < 2020 => dec!(0.15),
        (_, Some("SPRING" | "AUTUMN")) => dec!(0.10),
        _ => Decimal::ZERO,
    };
    Quote {
        total: (net(order) * (Decimal::ONE - rate)).round_dp(2),
        notes: order.lines.iter().filter(|line| line.quantity >= BULK).map(|line| format!("bulk: {}", line.sku)).collect(),
    }
}

fn teas(quantity: i64) -> Order {
    let lines = vec![Line { sku: "TEA".into(), price: dec!(5.00), quantity }];
    Order { lines, tier: Tier::Basic, coupon: None, country: "DE".into() }
}

#[test]
fn shipping_is_free_from_fifty_in_germany() {
    assert!(ships_free(&teas(10)));
    assert!(!ships_free(&teas(9)));
    assert!(!ships_free(&Order { country: "FR".into(), ..teas(10) }));
}

#[test]
fn discounts_do_not_add_up() {
    let order = Order { tier: Tier::Gold { since: 2019 }, coupon: Some("SPRING".into()), ..teas(2) };
    assert_eq!(quote(&order).total, dec!(8.50));
}

#[test]
fn a_bulk_line_is_noted() {
    assert_eq!(quote(&teas(BULK)).notes, ["bulk: TEA"]);
}
