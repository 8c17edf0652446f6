struct Item { grams: i64 }
struct Parcel { country: String, items: Vec<Item>, express: Option<bool> }

fn main(parcel: &Parcel) -> i64 {
    let grams: i64 = parcel.items.iter().map(|item| item.grams).sum();
    let base = match parcel.country.as_str() {
        "DE" | "AT" => 395,
        _ => 795,
    };
    base + grams / 500 * 100 + if parcel.express.unwrap_or(false) { 600 } else { 0 }
}

#[test]
fn an_empty_parcel_pays_the_base_rate() {
    assert_eq!(main(&Parcel { country: "AT".into(), items: vec![], express: None }), 395);
}
