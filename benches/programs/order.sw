// The types of quote.sw, for the command, which has no host to take them from.
struct Line { price: i64, quantity: i64, discount: Option<i64> }
#[serde(tag = "kind")]
enum Tier { Basic, Gold { since: i64 } }
struct Order { lines: Vec<Line>, tier: Tier, coupon: Option<String> }
