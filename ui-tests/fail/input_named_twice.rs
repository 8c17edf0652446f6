// error: two inputs are named `cents`
#[derive(stackwell::Inputs)]
struct Order {
    cents: i64,
    #[stackwell(rename = "cents")]
    tax: i64,
}

fn main() {
}
