use stackwell::{Inputs, Program};

#[derive(Inputs)]
struct Order {
    cents: u32,
}

fn main() {
    let rule = Program::<Order, bool>::compile("cents > 500").unwrap();
    assert_eq!(rule.run(&Order { cents: 900 }), Ok(true));
}
