// Prices an order. Try:
//   stackwell run examples/invoice.sw --data order=examples/order.json

struct Line { sku: String, price: Decimal, quantity: i64 }
struct Order { country: String, lines: Vec<Line>, coupon: Option<String> }
struct Invoice { net: Decimal, discount: Decimal, vat: Decimal, total: Decimal, notes: Vec<String> }

const BULK: i64 = 10;

fn vat_rate(country: &str) -> Decimal {
    match country {
        "DE" => dec!(0.19),
        "FR" => dec!(0.20),
        _ => panic!("no VAT rate for {country}"),
    }
}

// Invoices round halves up, where `round_dp` would take them to even.
fn to_cents(amount: Decimal) -> Decimal {
    amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero)
}

fn main(order: &Order) -> Invoice {
    let net: Decimal = order.lines.iter().map(|line| line.price * Decimal::from(line.quantity)).sum();
    let discount = match order.coupon.as_deref() {
        Some("SPRING" | "AUTUMN") => to_cents(net * dec!(0.10)),
        _ => Decimal::ZERO,
    };
    let vat = to_cents((net - discount) * vat_rate(&order.country));
    let notes = order.lines.iter().filter(|line| line.quantity >= BULK).map(|line| format!("bulk: {}", line.sku)).collect();
    Invoice { net, discount, vat, total: net - discount + vat, notes }
}

#[test]
fn a_coupon_takes_a_tenth_off_before_vat() {
    let lines = vec![Line { sku: "TEA".into(), price: dec!(10.00), quantity: 1 }];
    let order = Order { country: "FR".into(), lines, coupon: Some("SPRING".into()) };
    assert_eq!(main(&order).total, dec!(10.80));
}
