use stackwell::{Inputs, Program};

#[derive(Inputs)]
struct Order {
    cents: i64,
}

fn main() {
    let rule = Program::<Order, i64>::compile("cents / 2").unwrap();
    assert_eq!(rule.run(&Order { cents: 900 }), Ok(450));
}
