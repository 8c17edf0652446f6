fn main() {
    let prices: Vec<Decimal> = ["19.99", "0.015", "n/a"].iter().filter_map(|it| it.parse::<Decimal>().ok()).collect();
    let mut total: Decimal = prices.iter().sum();
    total /= dec!(2);
    println!("{total} {}", total.round_dp_with_strategy(2, RoundingStrategy::ToZero));
    println!("{:?} {}", "2024-03".captures(r"(\d+)-(\d+)"), "a-b".replace_all("-", "+"));
    print(total / (total - total));
}
