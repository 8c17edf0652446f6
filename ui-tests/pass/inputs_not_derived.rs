use stackwell::Program;

#[derive(Debug, stackwell::Inputs)]
struct Order {
    cents: i64,
}

fn main() {
    let rule = Program::<Order, bool>::compile("cents > 500").unwrap();
    assert_eq!(rule.run(&Order { cents: 900 }), Ok(true));
}
