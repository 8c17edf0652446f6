#[derive(stackwell::Inputs)]
struct Order {
    cents: i64,
}

fn main() {
    let rule = stackwell::Program::<Order, bool>::compile("cents > 500").unwrap();
    assert_eq!(rule.run(&Order { cents: 900 }), Ok(true));
}
