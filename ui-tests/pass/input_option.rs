#[derive(stackwell::Inputs)]
struct Order {
    #[stackwell(rename = "cents")]
    price: i64,
}

fn main() {
    let rule = stackwell::Program::<Order, bool>::compile("cents > 500").unwrap();
    assert_eq!(rule.run(&Order { price: 900 }), Ok(true));
}
